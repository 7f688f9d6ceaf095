//! Unpacking gzip and xz, which are known by their first bytes.

use std::io::{self, Read};

use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;

use crate::input::front_file::BYTE_LIMIT;
use crate::{Error, Result};

/// A packed file may grow to this many times its size, and by [`ALLOWANCE`] bytes more. Numbers pack about threefold,
/// but xz packs a repeated row 7,000-fold, and a small file must not cost what the largest allowed one does.
const RATIO_LIMIT: u64 = 200;
const ALLOWANCE: u64 = 1 << 20;

/// The first bytes of files that are not read, what they are, and what to do.
const OTHERS: [(&[u8], &str, &str); 5] = [
    (b"PK\x03\x04", "a zip archive, as .npz and .xlsx files are", "take one file out of it, or save the sheet as CSV"),
    (b"BZh", "packed with bzip2", "unpack it first: of packed files, gzip and xz are read"),
    (b"\x28\xB5\x2F\xFD", "packed with zstd", "unpack it first: of packed files, gzip and xz are read"),
    (b"MATLAB 5.0 MAT", "a .mat file of MATLAB", "save the points with writematrix(F, 'front.csv')"),
    (b"MATLAB 7.3 MAT", "a .mat file of MATLAB", "save the points with writematrix(F, 'front.csv')"),
];

/// Reads every member, up to `most` bytes in all. Like gzip itself, it lets zeros fill the last block.
fn gunzip(mut rest: &[u8], most: u64, contents: &mut Vec<u8>) -> io::Result<usize> {
    while rest.iter().any(|&byte| byte != 0) && (contents.len() as u64) < most {
        GzDecoder::new(&mut rest).take(most - contents.len() as u64).read_to_end(contents)?;
    }
    Ok(contents.len())
}

/// The contents of a packed file, or else `bytes` themselves. Only one layer is taken off.
pub(crate) fn unpack(name: &str, bytes: Vec<u8>) -> Result<Vec<u8>> {
    if let Some((_, what, remedy)) = OTHERS.iter().find(|(start, ..)| bytes.starts_with(start)) {
        return Err(Error::new(format!("{name} is {what}")).remedy(*remedy));
    }
    let (mut contents, limit) = (Vec::new(), BYTE_LIMIT.min(ALLOWANCE + RATIO_LIMIT * bytes.len() as u64));
    let xz = || XzReader::new_mem_limit(&bytes[..], true, (BYTE_LIMIT >> 10) as u32);
    let (format, outcome) = match &bytes[..] {
        [0x1F, 0x8B, ..] => ("gzip", gunzip(&bytes, limit + 1, &mut contents)),
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => ("xz", xz().take(limit + 1).read_to_end(&mut contents)),
        _ => return Ok(bytes),
    };
    outcome.map_err(|error| match error.kind() {
        io::ErrorKind::OutOfMemory => Error::limit(format!("unpacking {name} needs more than 512 MiB of memory"))
            .remedy(format!("unpack it first, with {format} -d")),
        _ => Error::new(format!("cannot unpack {name} as {format}: {error}")).remedy("copy or pack the file again"),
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
