//! A matrix as Python, NumPy or PyTorch prints it. Each innermost pair of brackets is a row, on however many lines.

use crate::Result;
use crate::input::front_file::COLUMN_LIMIT;
use crate::input::front_file::table::{Place, Source, is_among};

/// What may stand before the brackets of a matrix or of a row.
const TYPES: &str = "array( np.array( matrix( tensor(";

/// Whether `text` opens with one of the [`TYPES`], perhaps inside a list.
pub(super) fn has_type(text: &str) -> bool {
    TYPES.split(' ').any(|name| text.trim_start_matches('[').starts_with(name))
}

/// The set, the text and the cells of each row, if the text is rows in brackets that all close.
pub(super) fn rows<'a>(source: &'a Source) -> Option<impl Iterator<Item = Result<(usize, &'a str, Vec<&'a str>)>>> {
    let (text, mut set, mut ends_set) = (source.text.trim(), 0, false);
    let [opened, closed] = [['[', '('], [']', ')']].map(|brackets| text.matches(brackets).count());
    let is_matrix = opened == closed && opened > 1 + usize::from(has_type(text)) && !text.contains(['{', '"']);
    let row = move |piece: &'a str| {
        let inside = piece.strip_suffix([']', ')']).unwrap_or(piece);
        let (before, row) = inside.rsplit_once(['[', '(']).map_or((inside, None), |(before, row)| (before, Some(row)));
        let is_stray = |word: &&str| !word.is_empty() && !is_among(word, TYPES) && !word.starts_with("dtype=");
        if let Some(word) = before.split(|c: char| c.is_whitespace() || c == '[' || c == ',').find(is_stray) {
            let advice = "a long print leaves rows out and all round their digits, so save the array with numpy.save";
            return Some(Err(source.refusal(Place::Text(word), "this is not a point in brackets", advice)));
        }
        ends_set |= row.is_none() && piece.ends_with(']');
        let row = row?.trim().trim_end_matches(',');
        set += usize::from(std::mem::take(&mut ends_set));
        let has_commas = row.contains(',');
        let cells = row.split(|c: char| if has_commas { c == ',' } else { c.is_whitespace() }).map(str::trim);
        Some(Ok((set, row, cells.filter(|cell| has_commas || !cell.is_empty()).take(COLUMN_LIMIT + 1).collect())))
    };
    is_matrix.then(|| text.split_inclusive([']', ')']).filter_map(row))
}
