//! TOML with its positions kept, so that numbers are read as typed and errors can point at their cause.

use std::ops::Range;
use std::sync::Arc;

use num_traits::{Signed, ToPrimitive};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::formula::{Snippet, comma_warning, doubtful_comma};
use crate::number::{Rational, rational};
use crate::{Error, Result};

/// The most bytes of a study or model file.
pub(super) const FILE_LIMIT: u64 = 1 << 20;

/// The most warnings about the commas of one file. More would say nothing new.
pub(super) const WARNING_LIMIT: usize = 10;

/// The version of the study and model formats.
const FORMAT: u64 = 1;

/// The text of a file, and the name that errors give it.
pub(super) struct Document {
    name: String,
    text: Arc<str>,
}

impl Document {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), text: text.into() }
    }

    /// Parses the file, whose top level may hold `keys` and `format`, and hands it to `read`.
    pub fn read<T>(&self, keys: &[&str], read: impl FnOnce(Table<'_>) -> Result<T>) -> Result<T> {
        if self.text.len() as u64 > FILE_LIMIT {
            return Err(Error::limit(format!("{} is longer than the limit of {FILE_LIMIT} bytes", self.name)));
        }
        let root = DeTable::parse(&self.text).map_err(|error| {
            Error::new(format!("this is not valid TOML: {}", error.message().trim()))
                .at(&self.name, &self.text, error.span().unwrap_or(0..0))
                .remedy(
                    "put formulas and fractions in straight quotes, write decimals with a point, and use plain spaces",
                )
        })?;
        let table = Table { document: self, entries: root.get_ref(), span: 0..0 };
        if let Some(format) = table.get("format")
            && format.whole()? != FORMAT
        {
            let error = Error::new(format!("this version of mosoo reads format {FORMAT}")).remedy("upgrade mosoo");
            return Err(format.locate(error));
        }
        table.allow(&[keys, &["format"]].concat())?;
        read(table)
    }

    fn locate(&self, error: Error, span: Range<usize>) -> Error {
        error.at(&self.name, &self.text, span)
    }
}

pub(super) struct Table<'a> {
    document: &'a Document,
    entries: &'a DeTable<'a>,
    span: Range<usize>,
}

impl<'a> Table<'a> {
    fn allow(&self, keys: &[&str]) -> Result<()> {
        let unknown = self.entries.keys().filter(|key| !keys.contains(&key.get_ref().as_ref()));
        match unknown.min_by_key(|key| key.span().start) {
            Some(key) if matches!(key.get_ref().as_ref(), "constraints" | "constraint") => {
                Err(self.document.locate(constraints_error(), key.span()))
            }
            Some(key) => Err(self.document.locate(Error::unknown("key", key.get_ref(), keys), key.span())),
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &'a str) -> Option<Item<'a>> {
        self.entries.get(key).map(|value| Item { document: self.document, key, value })
    }

    /// The value of `key`. If it is missing, the error shows `example`.
    pub fn require(&self, key: &'a str, example: &str) -> Result<Item<'a>> {
        self.get(key).ok_or_else(|| {
            self.locate(Error::new(format!("`{key}` is missing")).about(key).remedy(format!("add {example}")))
        })
    }

    pub fn locate(&self, error: Error) -> Error {
        self.document.locate(error, self.span.clone())
    }

    /// A warning for each list such as `[0,5, 2]`, at any depth, in which a comma may be meant as part of a number.
    pub fn list_warnings(&self) -> Vec<Error> {
        let (text, mut numbers, mut pending) =
            (&*self.document.text, Vec::new(), Vec::from_iter(self.entries.values()));
        while let Some(value) = pending.pop() {
            pending.extend(value.get_ref().as_table().into_iter().flat_map(|table| table.values()));
            if let Some(members) = value.get_ref().as_array() {
                let ends = members.iter().map(|member| member.span().end).take(members.len().saturating_sub(1));
                numbers.extend(doubtful_comma(text, &Vec::from_iter(ends.filter(|&end| text[end..].starts_with(',')))));
                pending.extend(members.iter());
            }
        }
        numbers.sort_by_key(|number| number.start);
        let warning = |number: Range<usize>| self.document.locate(comma_warning(&text[number.clone()]), number);
        numbers.into_iter().take(WARNING_LIMIT).map(warning).collect()
    }
}

fn constraints_error() -> Error {
    Error::new("MO-SOO handles no constraints but the domain").about("constraints").remedy(
        "add a penalty to each objective. For x1 + x2 <= 1, write\n        \
         define = { penalty = \"1000 * max(0, x1 + x2 - 1)\" }\n        \
         objectives = [\"x1^2 + penalty\", \"(x2 - 1)^2 + penalty\"]",
    )
}

/// A value, with the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    document: &'a Document,
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Item<'a> {
    pub fn locate(&self, error: Error) -> Error {
        self.document.locate(error.about(self.key), self.value.span())
    }

    /// Points the error of `result`, if it has one, at this value.
    pub fn check<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.locate(error))
    }

    fn expected(&self, kind: &str) -> Error {
        self.locate(Error::new(format!("`{}` takes {kind}, not this {}", self.key, self.value.get_ref().type_str())))
    }

    pub fn table(&self, keys: &[&str]) -> Result<Table<'a>> {
        let entries = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table"))?;
        let table = Table { document: self.document, entries, span: self.value.span() };
        table.allow(keys)?;
        Ok(table)
    }

    /// The entries of a table with any keys, in the order of the file.
    pub fn entries(&self) -> Result<Vec<(Snippet, Self)>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table"))?;
        let entries =
            table.iter().map(|(key, value)| (self.snippet(key.get_ref(), key.span()), Self { value, ..*self }));
        let mut entries: Vec<_> = entries.collect();
        entries.sort_by_key(|(key, _)| key.span.start);
        Ok(entries)
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn is_list(&self) -> bool {
        self.value.get_ref().is_array()
    }

    /// The members of a list that is not empty. Any other value counts as a list of itself.
    pub fn list(&self) -> Result<Vec<Self>> {
        match self.value.get_ref().as_array() {
            Some(members) if members.is_empty() => {
                Err(self.locate(Error::new(format!("`{}` is an empty list", self.key))))
            }
            Some(members) => Ok(members.iter().map(|value| Self { value, ..*self }).collect()),
            None => Ok(vec![*self]),
        }
    }

    pub fn text(&self) -> Result<&'a str> {
        self.value.get_ref().as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    /// One of a few words.
    pub fn word<T: std::str::FromStr<Err = Error>>(&self) -> Result<T> {
        self.check(self.text()?.trim().parse())
    }

    /// A string's contents, or a number as it was typed.
    fn spelling(&self, kind: &str) -> Result<&'a str> {
        match self.value.get_ref() {
            DeValue::String(text) => Ok(text),
            DeValue::Float(number) => Ok(number.as_str()),
            DeValue::Integer(number) if number.radix() == 10 => Ok(number.as_str()),
            _ => Err(self.expected(kind)),
        }
    }

    pub fn formula(&self) -> Result<Snippet> {
        Ok(self.snippet(self.spelling("a formula")?, self.value.span()))
    }

    fn snippet(&self, text: &str, span: Range<usize>) -> Snippet {
        let (source, file) = (Some(self.document.name.clone()), self.document.text.clone());
        Snippet { text: text.to_owned(), key: self.key.to_owned(), source, file, span }
    }

    pub fn number(&self) -> Result<Rational> {
        self.check(rational::parse(self.spelling("a decimal number")?))
    }

    pub fn whole(&self) -> Result<u64> {
        self.check(whole(&self.number()?))
    }
}

/// A count. One that is too large for a `u64` becomes the largest, which is past every limit.
pub(crate) fn whole(value: &Rational) -> Result<u64> {
    if !value.is_integer() || value.is_negative() {
        return Err(Error::new("this must be a whole number that is not negative"));
    }
    Ok(value.numer().to_u64().unwrap_or(u64::MAX))
}

/// `text` as a TOML string.
pub(super) fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

/// A TOML list of `members`, which are TOML already.
pub(super) fn list(members: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", members.into_iter().collect::<Vec<_>>().join(", "))
}
