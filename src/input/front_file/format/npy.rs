//! NumPy's .npy files, as `numpy.lib.format` describes them. An array of three dimensions holds several sets.

use crate::input::front_file::table::{Cell, Place, Row, Rows, Source, Table};
use crate::input::front_file::{COLUMN_LIMIT, VALUE_LIMIT};
use crate::{Error, Result};

fn damaged() -> Error {
    Error::new("the header of this .npy file is damaged").remedy("save it again with numpy.save")
}

/// The header and the data, from what follows the magic string.
fn split(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match bytes {
        [1, 0, a, b, rest @ ..] => ([*a, *b, 0, 0], rest),
        [2 | 3, 0, a, b, c, d, rest @ ..] => ([*a, *b, *c, *d], rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(u32::from_le_bytes(length) as usize)?;
    Some((std::str::from_utf8(header).ok()?, data))
}

/// The header, which is a Python dict, from the value of `key` on.
fn after<'a>(header: &'a str, key: &str) -> Result<&'a str> {
    let rest = header.split_once(key).and_then(|(_, rest)| rest.split_once(':'));
    Ok(rest.ok_or_else(damaged)?.1.trim_start())
}

/// Makes a cell of the number whose bytes are the low ones of a word.
type Decoder = fn(u64) -> Cell<'static>;

/// The size and the decoder of a type such as `f8`. A double could not hold every integer.
fn number_type(code: &str) -> Option<(usize, Decoder)> {
    let decoder: Decoder = match code {
        "f8" => |bits| Cell::Double(f64::from_bits(bits)),
        "f4" => |bits| f32::from_bits(bits as u32).into(),
        "i8" => |bits| Cell::Text((bits as i64).to_string().into()),
        "i4" => |bits| Cell::Text((bits as i32).to_string().into()),
        "i2" => |bits| Cell::Text((bits as i16).to_string().into()),
        "i1" => |bits| Cell::Text((bits as i8).to_string().into()),
        "u1" | "u2" | "u4" | "u8" => |bits| Cell::Text(bits.to_string().into()),
        _ => return None,
    };
    Some((code[1..].parse().ok()?, decoder))
}

/// The numbers of sets, points and columns.
fn shape(header: &str) -> Result<[usize; 3]> {
    let (lengths, _) =
        after(header, "shape")?.strip_prefix('(').and_then(|rest| rest.split_once(')')).ok_or_else(damaged)?;
    // Python 2 wrote an L after long integers.
    let lengths = lengths.split([',', 'L', ' ']).filter(|length| !length.is_empty()).take(4).map(str::parse);
    match lengths.collect::<Result<Vec<usize>, _>>().map_err(|_| damaged())?[..] {
        [points, columns] if points.min(columns) > 0 => Ok([1, points, columns]),
        [sets, points, columns] if sets.min(points).min(columns) > 0 => Ok([sets, points, columns]),
        _ => Err(Error::new("the array is empty, or has neither 2 nor 3 dimensions")
            .remedy("save one of shape (points, objectives) or (sets, points, objectives)")),
    }
}

/// `bytes` are those after the magic string.
pub(crate) fn decode<'a>(source: &'a Source<'a>, bytes: &'a [u8]) -> Result<(Table<'a>, Rows<'a>)> {
    Table::new(source, Vec::new(), rows(bytes).map_err(|error| error.context(source.name))?.map(Ok))
}

fn rows(bytes: &[u8]) -> Result<impl Iterator<Item = Row<'_>>> {
    let (header, data) = split(bytes).ok_or_else(damaged)?;
    let code = after(header, "descr")?.split(['\'', '"']).nth(1).filter(|_| !header.contains('[')).unwrap_or("");
    let Some((size, decoder)) = code.strip_prefix(['<', '>', '|']).and_then(number_type) else {
        let error = Error::new("the array holds neither integers, float32 nor float64");
        return Err(error.remedy("convert it with astype(float) before saving it"));
    };
    let [sets, points, columns] = shape(header)?;
    let count = sets.saturating_mul(points).saturating_mul(columns);
    if count > VALUE_LIMIT || columns > COLUMN_LIMIT {
        let cause = format!("an array may have at most {VALUE_LIMIT} values and {COLUMN_LIMIT} columns");
        return Err(Error::limit(cause).remedy("split it, and give each point a row"));
    }
    if data.len() != count * size {
        let error = Error::new(format!("the array needs {} bytes, but {} follow its header", count * size, data.len()));
        return Err(error.remedy("save one array to the file with numpy.save"));
    }
    let is_fortran = after(header, "fortran_order")?.starts_with("True");
    Ok((0..sets * points).map(move |row| {
        let (set, point) = (row / points, row % points);
        let cell = |column: usize| {
            let at = if is_fortran { set + sets * (point + points * column) } else { row * columns + column };
            let (bytes, join) = (data[at * size..][..size].iter(), |bits, &byte| bits << 8 | u64::from(byte));
            decoder(if code.starts_with('>') { bytes.fold(0, join) } else { bytes.rfold(0, join) })
        };
        Row { place: Place::Row(row + 1), set, cells: (0..columns).map(cell).collect(), ..Row::default() }
    }))
}
