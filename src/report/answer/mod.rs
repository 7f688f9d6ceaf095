//! The one type that every result turns into, and that text, JSON, LaTeX, HTML and Python read.

mod statement;

use std::fmt;

pub use statement::Statement;
pub(crate) use statement::{Budget, Scope, whole};

use super::chart::Figure;
use super::render::folder::Destination;
use super::render::json;
use super::render::part::{self, Part};
use super::render::record::{Record, fields, list};
use crate::{Error, Result};

/// Statements that are read together.
pub(crate) type Paragraph = Vec<Statement>;

/// What a result has to say. Each piece is worked out only when it is asked for.
pub(crate) trait Report: Sync {
    /// The findings, the main one first.
    fn statements(&self) -> Vec<Paragraph>;

    /// The tables and notes under them. `digits` is for a table that can show more than a few.
    fn body(&self, digits: Option<usize>) -> Vec<Part>;

    /// What `--details` adds.
    fn more(&self, _digits: usize) -> Vec<Part> {
        Vec::new()
    }

    /// The fields of the JSON, but for the statements.
    fn record(&self) -> Record;

    /// The figure that is written as `<stem>.svg`.
    fn figure(&self, _stem: &str) -> Option<Figure> {
        None
    }

    /// Writes the command's files into a folder that exists.
    fn files(&self, _: &Destination) -> Result<()> {
        Err(Error::new("there is nothing to write"))
    }
}

/// What a job found, for people and for programs: statements, tables, figures and a record. It prints as the command does.
///
/// ```
/// let study = mosoo::Study::load("algorithm3")?.select_instances(&["b"])?;
/// let forecast = mosoo::bound(&study, &[100.into()], None)?;
/// let first = &forecast.answer().statements()[0];
/// assert!(first.kind() == "bound" && first.to_string().starts_with("After 100 iterations, ε ≤ "));
/// # Ok::<(), mosoo::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Answer<'a>(pub(crate) &'a dyn Report);

/// Gives a result that is a [`Report`] its `answer` and its `Display`, and those of the short cuts `details`, `to_json` and
/// `write` that are named.
macro_rules! answers {
    ($result:ty $(, $method:ident)*) => {
        impl $result {
            /// What the command says of this result, in every format.
            pub fn answer(&self) -> $crate::report::answer::Answer<'_> {
                $crate::report::answer::Answer(self)
            }

            $($crate::report::answer::answers!(@$method);)*
        }

        /// The findings and one table, as the command prints them.
        impl std::fmt::Display for $result {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.answer().fmt(out)
            }
        }
    };
    (@details) => {
        /// What the command prints under `--details`.
        pub fn details(&self) -> String {
            self.answer().details(12)
        }
    };
    (@to_json) => {
        /// One JSON document, with real numbers to `digits` significant digits.
        pub fn to_json(&self, digits: usize) -> String {
            self.answer().to_json(digits)
        }
    };
    (@write) => {
        /// Writes the command's files into `folder`, with its figures as SVG.
        pub fn write(&self, folder: &std::path::Path, digits: usize) -> $crate::Result<()> {
            self.answer().write(&$crate::report::render::folder::Destination::new(folder, digits))
        }

        /// The same with no title and no footer on the figures, as under `--bare`.
        pub fn write_bare(&self, folder: &std::path::Path, digits: usize) -> $crate::Result<()> {
            self.answer().write(&$crate::report::render::folder::Destination::new(folder, digits).with_bare(true))
        }
    };
}
pub(crate) use answers;

/// The sentences of a paragraph, as one text.
pub(crate) fn prose(statements: &[Statement]) -> String {
    statements.iter().map(Statement::to_string).collect::<Vec<_>>().join(" ")
}

impl Answer<'_> {
    /// The findings, the main one first.
    pub fn statements(&self) -> Vec<Statement> {
        self.0.statements().concat()
    }

    /// What the JSON holds, with no number rounded.
    pub fn record(&self) -> Record {
        self.with_statements(self.0.record())
    }

    /// One JSON document, with real numbers to `digits` significant digits.
    pub fn to_json(&self, digits: usize) -> String {
        self.json_with(self.0.record(), digits)
    }

    /// The short text, and then all that it leaves out.
    pub fn details(&self, digits: usize) -> String {
        let more: String = self.0.more(digits).iter().map(Part::text).collect();
        format!("{self}\n{more}").trim_end().to_owned() + "\n"
    }

    /// [`Answer::details`] as a LaTeX document under this `heading`.
    pub fn to_latex(&self, heading: &str) -> String {
        part::latex(heading, &Vec::from_iter(self.parts(None).into_iter().chain(self.0.more(3))))
    }

    /// The short text as a piece of HTML.
    pub fn to_html(&self) -> String {
        self.parts(None).iter().map(Part::html).collect()
    }

    /// The figure that [`Answer::write`] calls `<stem>.svg`, if there is one.
    pub fn svg(&self, stem: &str) -> Result<Option<String>> {
        self.0.figure(stem).map(|figure| figure.svg()).transpose()
    }

    /// Writes the command's files.
    pub fn write(&self, destination: &Destination) -> Result<()> {
        destination.prepare()?;
        self.0.files(destination)
    }

    /// The tables and notes of [`Answer::details`] as HTML.
    pub(crate) fn tables_html(&self) -> String {
        self.0.body(None).iter().chain(&self.0.more(3)).map(Part::html).collect()
    }

    /// Each paragraph of statements as one text.
    pub(crate) fn paragraphs(&self) -> Vec<String> {
        self.0
            .statements()
            .iter()
            .filter(|statements| !statements.is_empty())
            .map(|statements| prose(statements))
            .collect()
    }

    /// The short text, with so many `digits` in a table that can show more than a few.
    pub(crate) fn text(&self, digits: Option<usize>) -> String {
        self.parts(digits).iter().map(Part::text).collect::<String>().trim_end().to_owned() + "\n"
    }

    /// The JSON with another `record`, which names the files that were written.
    pub(crate) fn json_with(&self, record: Record, digits: usize) -> String {
        json::document(json::value(&self.with_statements(record), digits))
    }

    fn with_statements(&self, record: Record) -> Record {
        record.and(fields! { statements: list(self.statements().iter().map(Statement::record)) })
    }

    fn parts(&self, digits: Option<usize>) -> Vec<Part> {
        let gap = Part::Lines("\n".to_owned());
        self.paragraphs().into_iter().map(Part::Paragraph).chain([gap]).chain(self.0.body(digits)).collect()
    }
}

impl fmt::Display for Answer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text(None))
    }
}

impl fmt::Debug for Answer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Answer").field(&self.paragraphs()).finish()
    }
}
