//! NumPy's .npy files, as `numpy.lib.format` describes them, written out as a table.

use super::{NEW_SET, VALUE_LIMIT};
use crate::{Error, Result};

/// The points as CSV, or `None` if this is no .npy file. An array of three dimensions holds several sets.
pub(super) fn as_table(name: &str, bytes: &[u8]) -> Result<Option<String>> {
    let table = bytes.strip_prefix(b"\x93NUMPY").map(|rest| Array::parse(rest).map(Array::table));
    table.transpose().map_err(|error| error.context(name))
}

/// Appends the number whose bytes are the low ones of a word.
type Printer = fn(u64, &mut String);

struct Array<'a> {
    /// Sets, points and columns.
    shape: [usize; 3],
    /// Whether the first index varies fastest.
    is_fortran: bool,
    is_big_endian: bool,
    /// The bytes of one number.
    size: usize,
    print: Printer,
    data: &'a [u8],
}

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

/// The size and the printer of a type such as `f8`. A float is written as NumPy prints it.
fn number_type(code: &str) -> Option<(usize, Printer)> {
    let print: Printer = match code {
        "f8" => |bits, out| out.push_str(ryu::Buffer::new().format(f64::from_bits(bits))),
        "f4" => |bits, out| out.push_str(ryu::Buffer::new().format(f32::from_bits(bits as u32))),
        "i8" => |bits, out| *out += &(bits as i64).to_string(),
        "i4" => |bits, out| *out += &(bits as i32).to_string(),
        "i2" => |bits, out| *out += &(bits as i16).to_string(),
        "i1" => |bits, out| *out += &(bits as i8).to_string(),
        "u1" | "u2" | "u4" | "u8" => |bits, out| *out += &bits.to_string(),
        _ => return None,
    };
    Some((code[1..].parse().ok()?, print))
}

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

impl<'a> Array<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self> {
        let (header, data) = split(bytes).ok_or_else(damaged)?;
        let quoted = after(header, "descr")?.strip_prefix(['\'', '"']).and_then(|rest| rest.split(['\'', '"']).next());
        let Some((size, print)) = quoted.and_then(|text| number_type(text.strip_prefix(['<', '>', '|'])?)) else {
            let error = Error::new("the array holds neither integers, float32 nor float64");
            return Err(error.remedy("convert it with astype(float) before saving it"));
        };
        let shape = shape(header)?;
        let count = shape.iter().fold(1usize, |count, &length| count.saturating_mul(length));
        if count > VALUE_LIMIT {
            return Err(Error::limit(format!("an array may have at most {VALUE_LIMIT} values")).remedy("split it"));
        }
        if data.len() != count * size {
            let error =
                Error::new(format!("the array needs {} bytes, but {} follow its header", count * size, data.len()));
            return Err(error.remedy("save one array to the file with numpy.save"));
        }
        let is_fortran = after(header, "fortran_order")?.starts_with("True");
        Ok(Self {
            shape,
            is_fortran,
            is_big_endian: quoted.is_some_and(|text| text.starts_with('>')),
            size,
            print,
            data,
        })
    }

    fn table(self) -> String {
        let ([sets, points, columns], mut table) = (self.shape, String::new());
        for at in 0..sets * points * columns {
            let (set, point, column) = (at / columns / points, at / columns % points, at % columns);
            if set > 0 && (point, column) == (0, 0) {
                table += NEW_SET;
            }
            let place = if self.is_fortran { set + sets * (point + points * column) } else { at };
            let (bytes, join) =
                (self.data[place * self.size..][..self.size].iter(), |bits, &byte| bits << 8 | u64::from(byte));
            (self.print)(if self.is_big_endian { bytes.fold(0, join) } else { bytes.rfold(0, join) }, &mut table);
            table.push(if column + 1 == columns { '\n' } else { ',' });
        }
        table
    }
}
