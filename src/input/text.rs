//! Reads text in any common encoding.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::{Error, Result};

/// Reads a text file of at most `limit` bytes. See [`decode`].
pub(crate) fn read_text(path: &Path, limit: u64) -> Result<String> {
    decode(&path.display().to_string(), &read_bytes(path, limit)?)
}

/// Reads a file of at most `limit` bytes.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| cannot_read(&name, &error))?;
    if file.metadata().is_ok_and(|data| data.is_file() && data.len() > limit) {
        return Err(too_long(&name, limit));
    }
    read_stream(&name, file, limit)
}

/// Reads a stream of at most `limit` bytes to its end.
pub(crate) fn read_stream(name: &str, stream: impl Read, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(limit + 1).read_to_end(&mut bytes).map_err(|error| cannot_read(name, &error))?;
    if bytes.len() as u64 > limit {
        return Err(too_long(name, limit));
    }
    Ok(bytes)
}

fn cannot_read(name: &str, error: &io::Error) -> Error {
    Error::io(format!("cannot read {name}: {error}")).remedy("check the path and its permissions")
}

fn too_long(name: &str, limit: u64) -> Error {
    Error::limit(format!("{name} is longer than the limit of {limit} bytes")).remedy("split the file")
}

/// Like [`decode`], but takes text that is not Unicode as Windows-1252, as Excel saves it. In a table, a wrong guess
/// can spoil only the names.
pub(crate) fn decode_or_windows(name: &str, bytes: Vec<u8>) -> Result<String> {
    // The bytes 0x80 to 0x9F. Every other byte is its own code point.
    const SIGNS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    let sign = |&byte: &u8| (0x80..0xA0).contains(&byte).then(|| SIGNS.chars().nth(usize::from(byte - 0x80)))?;
    decode(name, &bytes).or_else(|error| match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] => Err(error),
        _ if bytes.contains(&0) => Err(error),
        _ => decode(
            name,
            bytes.iter().map(|byte| sign(byte).unwrap_or(char::from(*byte))).collect::<String>().as_bytes(),
        ),
    })
}

/// Decodes UTF-8 or UTF-16 (either byte order), with or without a byte-order mark, and turns every
/// line ending into `\n`. Other encodings cannot be told apart, so they are refused. A Markdown fence is dropped.
pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
        let text = String::from_utf16(&units).ok().filter(|_| bytes.len().is_multiple_of(2));
        text.ok_or_else(|| Error::new(format!("{name} is damaged UTF-16")))
    };
    let decoded = match bytes {
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => std::str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
            let at = error.valid_up_to();
            let cause = format!("byte 0x{:02X} is not UTF-8", bytes[at]);
            Error::new(cause).at(name, &String::from_utf8_lossy(bytes), at..at + 1)
        }),
    };
    let remedy = "save the file as UTF-8 text";
    let mut text = decoded.map_err(|error| error.remedy(remedy))?;
    if text.contains('\0') {
        return Err(Error::new(format!("{name} is not UTF-8 or UTF-16 text")).remedy(remedy));
    }
    if text.contains(['\r', '\u{FEFF}']) {
        text = text.replace('\u{FEFF}', "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(unfenced(&text).unwrap_or(text))
}

/// The text without a Markdown fence that stands around all of it. Every line keeps its number.
fn unfenced(text: &str) -> Option<String> {
    let inside = text.trim().strip_prefix("```")?.strip_suffix("\n```")?;
    Some([&text[..text.len() - text.trim_start().len()], &inside[inside.find('\n')?..], "\n"].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_alike() {
        let units = |bom: &str| format!("{bom}α = 1\r\nb\r").replace('α', "aα").encode_utf16().collect::<Vec<_>>();
        for bom in ["", "\u{FEFF}"] {
            let little: Vec<u8> = units(bom).iter().flat_map(|unit| unit.to_le_bytes()).collect();
            let big: Vec<u8> = units(bom).iter().flat_map(|unit| unit.to_be_bytes()).collect();
            for bytes in [little, big, format!("{bom}aα = 1\r\nb\r").into_bytes()] {
                assert_eq!(decode("f", &bytes).unwrap(), "aα = 1\nb\n");
            }
        }
        assert_eq!(decode("f", b"\r\n```toml\r\na = 1\r\n```\r\n").unwrap(), "\n\na = 1\n");
        assert!(decode("f", b"a\nGr\xF6\xDFe").unwrap_err().to_string().contains("f:2:3"));
    }
}
