//! Commas that separate two values, but may have been meant as part of one number, as in `max(0, x - 13,600)`.

use std::ops::Range;

use super::Snippet;
use crate::Error;

/// The warnings about a `formula` that is the value of the setting `key`, such as `hmax`. Show these to the user.
///
/// A comma between digits always separates two values. It gets a warning if another comma in the same brackets has a
/// space after it, or if what follows it is like `000` or `05`.
///
/// ```
/// assert!(mosoo::formula_warnings("hmax", "min(t, 1,500)")[0].cause().contains("`1,500`"));
/// assert!(mosoo::formula_warnings("hmax", "min(t,1,500)").is_empty());
/// ```
pub fn formula_warnings(key: &str, formula: &str) -> Vec<Error> {
    Snippet::new(key, formula).warning().into_iter().collect()
}

impl Snippet {
    /// A warning about the first doubtful comma.
    pub fn warning(&self) -> Option<Error> {
        let (mut open, mut doubtful) = (vec![Vec::new()], Vec::new());
        for (at, symbol) in self.text.char_indices() {
            match symbol {
                '(' | '[' | '{' => open.push(Vec::new()),
                ')' | ']' | '}' => doubtful.extend(doubtful_comma(&self.text, &open.pop()?)),
                ',' => open.last_mut()?.push(at),
                _ => {}
            }
        }
        let number = doubtful.into_iter().min_by_key(|number| number.start)?;
        Some(self.locate_part(comma_warning(&self.text[number.clone()]), number))
    }
}

/// The first of the `commas` of one list in `text` that may be part of a number, with the digits on both sides.
pub(crate) fn doubtful_comma(text: &str, commas: &[usize]) -> Option<Range<usize>> {
    let has_spaces = commas.iter().any(|&at| text[at + 1..].starts_with(char::is_whitespace));
    commas.iter().find_map(|&at| {
        let before = text[..at].trim_end_matches(|c: char| c.is_ascii_digit());
        let after = text[at + 1..].split(|c: char| !c.is_ascii_digit()).next()?;
        let ends_name = before.ends_with(|c: char| c.is_alphabetic() || c == '_');
        let is_padded = after.len() > 1 && after.starts_with('0');
        let is_doubtful = before.len() < at && !after.is_empty() && !ends_name && (has_spaces || is_padded);
        is_doubtful.then_some(before.len()..at + 1 + after.len())
    })
}

/// The words for a `number` such as `13,600`.
pub(crate) fn comma_warning(number: &str) -> Error {
    let remedy = "write one number with a decimal point and no other commas, or two with a space after the comma";
    Error::new(format!("the comma in `{number}` separates two values")).remedy(remedy)
}
