//! The one error type: a kind, a cause, where it lies, and what to do about it.
//!
//! An error names a setting by its key, such as `hmax`. The command and Python spell that as their own flag or keyword.

use std::fmt;
use std::ops::Range;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Input is malformed, out of range, or does not go with other input.
    Invalid,
    /// A name is not one of those that are valid in its place.
    UnknownName,
    /// Input, or the work that it asks for, is past a stated limit.
    Limit,
    /// A value is undefined, too large, or could not be decided.
    Arithmetic,
    /// A file or a stream could not be read or written.
    Io,
    /// An outside program could not be started, or did not answer as it must.
    Program,
    /// The job would start a program or replace a log, and was not told that it may.
    NotAllowed,
    /// The job was told to stop.
    Interrupted,
}

impl ErrorKind {
    /// The name in Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Invalid => "invalid",
            Self::UnknownName => "unknown-name",
            Self::Limit => "limit",
            Self::Arithmetic => "arithmetic",
            Self::Io => "io",
            Self::Program => "program",
            Self::NotAllowed => "not-allowed",
            Self::Interrupted => "interrupted",
        }
    }
}

/// Why a job could not be done. Its `Display` form is the whole message.
///
/// ```
/// use mosoo::{ErrorKind, Study};
///
/// let error = Study::load("paper")?.with("ties", "frist").unwrap_err();
/// assert_eq!((error.kind(), error.key(), error.value()), (ErrorKind::UnknownName, Some("ties"), Some("frist")));
/// # Ok::<(), mosoo::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    key: Option<String>,
    value: Option<String>,
    cause: String,
    place: Option<Place>,
    notes: Vec<String>,
    remedy: Vec<Phrase>,
}

/// A piece of a message.
#[derive(Debug, Clone, PartialEq, Eq)]
enum Phrase {
    Text(String),
    /// A key, and perhaps a value for it.
    Setting(String, Option<String>),
}

/// A stretch of one line of input.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Place {
    /// The file; `None` if the input is the value of the key, on its own.
    file: Option<String>,
    line: usize,
    column: usize,
    excerpt: String,
    /// The marked characters of `excerpt`.
    marked: Range<usize>,
}

/// Characters of a long line that are shown on each side of the mark.
const EXCERPT_MARGIN: usize = 50;

impl Error {
    /// An error of the kind [`ErrorKind::Invalid`] with this cause.
    pub fn new(cause: impl Into<String>) -> Self {
        Self::of(ErrorKind::Invalid, cause)
    }

    pub(crate) fn of(kind: ErrorKind, cause: impl Into<String>) -> Self {
        let (cause, notes, remedy) = (cause.into(), Vec::new(), Vec::new());
        Self(Box::new(Details { kind, key: None, value: None, cause, place: None, notes, remedy }))
    }

    pub(crate) fn limit(cause: impl Into<String>) -> Self {
        Self::of(ErrorKind::Limit, cause)
    }

    pub(crate) fn io(cause: impl Into<String>) -> Self {
        Self::of(ErrorKind::Io, cause)
    }

    pub(crate) fn program(cause: impl Into<String>) -> Self {
        Self::of(ErrorKind::Program, cause)
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The setting that is at fault, or that would put things right, if there is one.
    pub fn key(&self) -> Option<&str> {
        let mut advised = self
            .0
            .remedy
            .iter()
            .filter_map(|phrase| if let Phrase::Setting(key, _) = phrase { Some(key) } else { None });
        self.0.key.as_ref().or_else(|| advised.next()).map(String::as_str)
    }

    /// The piece of input that is at fault, if there is one: its first 50 characters.
    pub fn value(&self) -> Option<&str> {
        self.0.value.as_deref()
    }

    /// The whole message. `spell` writes a key, and perhaps a value for it, as the caller's users type them.
    pub fn message(&self, spell: impl Fn(&str, Option<&str>) -> String) -> String {
        let Details { key, cause, place, notes, remedy, .. } = &*self.0;
        let mut text = cause.clone();
        if let Some(Place { file, line, column, excerpt, marked }) = place {
            let source = file.clone().or_else(|| Some(spell(key.as_ref()?, None))).unwrap_or_default();
            let (indent, mark) = (" ".repeat(marked.start), "^".repeat(marked.len()));
            text += &format!("\n  --> {source}:{line}:{column}\n   | {excerpt}\n   | {indent}{mark}");
        }
        text.extend(notes.iter().map(|note| format!("\n  note: {note}")));
        text.extend(remedy.first().map(|_| "\n  help: "));
        text.extend(remedy.iter().map(|phrase| match phrase {
            Phrase::Text(words) => words.clone(),
            Phrase::Setting(key, value) => spell(key, value.as_deref()),
        }));
        text
    }

    /// What went wrong, without the place or the remedy.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// Adds what the user can do about it.
    pub(crate) fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = vec![Phrase::Text(remedy.into())];
        self
    }

    /// [`Error::remedy`] for one that names settings, as `{key}` or `{key=value}`. It must hold no user's text.
    pub(crate) fn advice(mut self, template: &str) -> Self {
        let phrase = |(place, piece): (usize, &str)| match piece.split_once('=') {
            _ if place % 2 == 0 => Phrase::Text(piece.to_owned()),
            Some((key, value)) => Phrase::Setting(key.to_owned(), Some(value.to_owned())),
            None => Phrase::Setting(piece.to_owned(), None),
        };
        self.0.remedy = template.split(['{', '}']).enumerate().map(phrase).collect();
        self
    }

    /// [`Error::advice`] as an alternative to the remedy so far.
    pub(crate) fn or_advice(mut self, template: &str) -> Self {
        let mut remedy = std::mem::take(&mut self.0.remedy);
        remedy.extend((!remedy.is_empty()).then(|| Phrase::Text("; or ".to_owned())));
        self = self.advice(template);
        self.0.remedy.splice(..0, remedy);
        self
    }

    /// Names the setting that is at fault.
    pub(crate) fn about(mut self, key: &str) -> Self {
        self.0.key = Some(key.to_owned());
        self
    }

    /// Adds a fact that is shown below the cause.
    pub(crate) fn note(mut self, note: impl fmt::Display) -> Self {
        self.0.notes.push(note.to_string());
        self
    }

    /// Puts what was being done in front of the cause.
    pub(crate) fn context(mut self, context: impl fmt::Display) -> Self {
        self.0.cause = format!("{context}: {}", self.0.cause);
        self
    }

    /// Points at the bytes `span` of the `text` of `file`.
    pub(crate) fn at(self, file: &str, text: &str, span: Range<usize>) -> Self {
        self.marking(Some(file), text, span)
    }

    /// Points at the bytes `span` of `text`, which is a file's, or with no file the value of the error's key.
    pub(crate) fn marking(mut self, file: Option<&str>, text: &str, span: Range<usize>) -> Self {
        let start = (0..=span.start.min(text.len())).rfind(|&i| text.is_char_boundary(i)).unwrap_or(0);
        let line_start = text[..start].rfind('\n').map_or(0, |i| i + 1);
        let line = text[line_start..].lines().next().unwrap_or("");
        let column = text[line_start..start].chars().count();
        let width = line.char_indices().skip(column).take_while(|(i, _)| line_start + i < span.end).count();
        let width = width.clamp(1, EXCERPT_MARGIN);
        let skipped = column.saturating_sub(EXCERPT_MARGIN);
        let shown = line.chars().skip(skipped).take(column - skipped + width + EXCERPT_MARGIN);
        self.0.value.get_or_insert_with(|| line.chars().skip(column).take(width).collect());
        self.0.place = Some(Place {
            file: file.map(str::to_owned),
            line: text[..start].matches('\n').count() + 1,
            column: column + 1,
            excerpt: shown.map(|c| if c.is_control() { ' ' } else { c }).collect(),
            marked: column - skipped..column - skipped + width,
        });
        self
    }

    /// "unknown `kind` `word`", with the nearest of the `valid` words as the remedy.
    pub(crate) fn unknown(kind: &str, word: &str, valid: &[impl AsRef<str>]) -> Self {
        let word: String = word.chars().take(EXCERPT_MARGIN).collect();
        let mut error = Self::of(ErrorKind::UnknownName, format!("unknown {kind} `{}`", word.escape_debug()));
        error.0.value = Some(word.clone());
        let valid: Vec<&str> = valid.iter().map(AsRef::as_ref).collect();
        let lower = word.to_lowercase();
        let distance = |other: &str| {
            let other = other.to_lowercase();
            let edits = strsim::damerau_levenshtein(&lower, &other);
            (edits, std::cmp::Reverse((strsim::jaro_winkler(&lower, &other) * 1e6) as u64))
        };
        let more = if valid.len() > 40 { ", …" } else { "" };
        let choices = format!("{}{more}", valid[..valid.len().min(40)].join(", "));
        match valid.iter().min_by_key(|other| distance(other)) {
            Some(nearest) if distance(nearest).0 <= word.len().max(nearest.len()).div_ceil(2) => {
                error.remedy(format!("did you mean `{nearest}`? Valid here: {choices}"))
            }
            Some(_) => error.remedy(format!("valid here: {choices}")),
            None => error,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message(|key, value| value.map_or(key.to_owned(), |value| format!("{key} = {value}"))))
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_the_span_in_characters() {
        let error = Error::unknown("name", "alpah", &["n", "alpha"]).at("m.toml", "a\nδ = alpah\n", 7..12);
        assert_eq!(
            error.to_string(),
            "unknown name `alpah`\n  --> m.toml:2:5\n   | δ = alpah\n   |     ^^^^^\n  help: did you mean `alpha`? Valid here: n, alpha"
        );
    }

    #[test]
    fn a_caller_spells_the_keys() {
        let error = Error::limit("too wide").advice("use {reference=sampled} or {tolerance}");
        assert_eq!((error.kind(), error.key()), (ErrorKind::Limit, Some("reference")));
        assert_eq!(error.to_string(), "too wide\n  help: use reference = sampled or tolerance");
        let message = error.about("t").marking(None, "1.5", 0..3).message(|key, value| format!("<{key} {value:?}>"));
        assert!(
            message.contains("--> <t None>:1:1")
                && message.ends_with(r#"<reference Some("sampled")> or <tolerance None>"#)
        );
    }

    #[test]
    fn a_long_line_is_cut_around_the_mark() {
        let text = "(".repeat(10_000);
        assert!(Error::new("x").at("f", &text, 5000..9000).to_string().len() < 400);
        assert!(Error::new("x").at("f", "", 3..9).to_string().contains("f:1:1"));
    }
}
