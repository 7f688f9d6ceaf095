//! Unpacking gzip and xz, which are known by their first bytes.

use std::io::Read;

use flate2::read::MultiGzDecoder;
use lzma_rust2::XzReader;

use super::BYTE_LIMIT;
use crate::{Error, Result};

/// A packed file may grow to this many times its size, and by [`ALLOWANCE`] bytes more. Numbers pack about threefold,
/// but xz packs a repeated row 7,000-fold, and a small file must not cost what the largest allowed one does.
const RATIO_LIMIT: u64 = 200;
const ALLOWANCE: u64 = 1 << 20;

/// The contents of a packed file, or else `bytes` themselves. Only one layer is taken off.
pub(super) fn unpack(name: &str, bytes: Vec<u8>) -> Result<Vec<u8>> {
    let other = |format: &str| {
        let remedy = "unpack it first: of packed files, gzip and xz are read";
        Err(Error::new(format!("{name} is {format}")).remedy(remedy))
    };
    let (format, decoder): (_, Box<dyn Read>) = match &bytes[..] {
        [0x1F, 0x8B, ..] => ("gzip", Box::new(MultiGzDecoder::new(&bytes[..]))),
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => {
            ("xz", Box::new(XzReader::new_mem_limit(&bytes[..], true, (BYTE_LIMIT >> 10) as u32)))
        }
        [b'P', b'K', 3, 4, ..] => {
            let error = Error::new(format!("{name} is a zip archive, as .npz and .xlsx files are"));
            return Err(error.remedy("take one file out of it, or save the sheet as CSV"));
        }
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => return other("packed with bzip2"),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => return other("packed with zstd"),
        _ => return Ok(bytes),
    };
    let (mut contents, limit) = (Vec::new(), BYTE_LIMIT.min(ALLOWANCE + RATIO_LIMIT * bytes.len() as u64));
    decoder.take(limit + 1).read_to_end(&mut contents).map_err(|error| {
        Error::new(format!("cannot unpack {name} as {format}: {error}")).remedy("copy or pack the file again")
    })?;
    if contents.len() as u64 <= limit {
        Ok(contents)
    } else if limit == BYTE_LIMIT {
        Err(Error::limit(format!("{name} unpacks to more than the limit of {limit} bytes")).remedy("split the file"))
    } else {
        let cause = format!("{name} unpacks to more than the limit of {RATIO_LIMIT} times its size");
        Err(Error::limit(cause).remedy("unpack it first"))
    }
}
