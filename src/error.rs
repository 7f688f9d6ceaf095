//! The one error type: a cause, where it lies, and what to do about it.

use std::fmt;
use std::ops::Range;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job could not be done. Its `Display` form is the message that the command prints.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    cause: String,
    place: Option<Place>,
    notes: Vec<String>,
    remedy: Option<String>,
}

/// A stretch of one line of input.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Place {
    source: String,
    line: usize,
    column: usize,
    excerpt: String,
    /// The marked characters of `excerpt`.
    marked: Range<usize>,
}

/// Characters of a long line that are shown on each side of the mark.
const EXCERPT_MARGIN: usize = 50;

impl Error {
    /// An error with this cause.
    pub fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details { cause: cause.into(), place: None, notes: Vec::new(), remedy: None }))
    }

    /// What went wrong, without the place or the remedy.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// Adds what the user can do about it.
    pub(crate) fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(remedy.into());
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

    /// Points at the bytes `span` of `text`, which came from `source` (a file or a flag).
    pub(crate) fn at(mut self, source: &str, text: &str, span: Range<usize>) -> Self {
        let start = (0..=span.start.min(text.len())).rfind(|&i| text.is_char_boundary(i)).unwrap_or(0);
        let line_start = text[..start].rfind('\n').map_or(0, |i| i + 1);
        let line = text[line_start..].lines().next().unwrap_or("");
        let column = text[line_start..start].chars().count();
        let width = line.char_indices().skip(column).take_while(|(i, _)| line_start + i < span.end).count();
        let width = width.clamp(1, EXCERPT_MARGIN);
        let skipped = column.saturating_sub(EXCERPT_MARGIN);
        let shown = line.chars().skip(skipped).take(column - skipped + width + EXCERPT_MARGIN);
        self.0.place = Some(Place {
            source: source.to_owned(),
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
        let error = Self::new(format!("unknown {kind} `{}`", word.escape_debug()));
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
        out.write_str(&self.0.cause)?;
        if let Some(Place { source, line, column, excerpt, marked }) = &self.0.place {
            let (indent, mark) = (" ".repeat(marked.start), "^".repeat(marked.len()));
            write!(out, "\n  --> {source}:{line}:{column}\n   | {excerpt}\n   | {indent}{mark}")?;
        }
        self.0.notes.iter().try_for_each(|note| write!(out, "\n  note: {note}"))?;
        match &self.0.remedy {
            Some(remedy) => write!(out, "\n  help: {remedy}"),
            None => Ok(()),
        }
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
    fn a_long_line_is_cut_around_the_mark() {
        let text = "(".repeat(10_000);
        assert!(Error::new("x").at("f", &text, 5000..9000).to_string().len() < 400);
        assert!(Error::new("x").at("f", "", 3..9).to_string().contains("f:1:1"));
    }
}
