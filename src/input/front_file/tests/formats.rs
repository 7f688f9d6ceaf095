//! Packed files, JSON and .npy. Python's gzip and lzma, and NumPy, wrote the stored samples.

use std::io::Write;

use super::{ErrorKind, FrontReader, show, warnings};
use crate::Error;

const GZIP: &[u8] = include_bytes!("../../../../tests/data/fronts/plain.txt.gz");
const XZ: &[u8] = include_bytes!("../../../../tests/data/fronts/plain.txt.xz");
const REPEATED: &[u8] = include_bytes!("../../../../tests/data/fronts/bad-repeated.xz");
const SETS: &[u8] = include_bytes!("../../../../tests/data/fronts/sets.npy");

fn read(contents: impl AsRef<[u8]>) -> String {
    show(&FrontReader::new(), contents)
}

fn refusal(contents: impl AsRef<[u8]>) -> Error {
    FrontReader::new().parse("f", contents).unwrap_err()
}

fn gzip(contents: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(contents).unwrap();
    encoder.finish().unwrap()
}

fn npy(kind: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'shape': {shape}, 'fortran_order': False, 'descr': {kind}}}\n");
    [b"\x93NUMPY\x02\0", &(header.len() as u32).to_le_bytes()[..], header.as_bytes(), data].concat()
}

#[test]
fn every_part_of_a_packed_file_is_read() {
    for packed in [GZIP, XZ] {
        assert_eq!(read(packed.repeat(2)), ["0.1 0.95, 0.35 0.5, 0.6 0.3, 1 0.05, 0.7 0.7"; 2].join(", "));
    }
    assert_eq!(read(gzip(b"[[1, 2]]")), "1 2");
    assert_eq!(read(gzip(SETS)), read(SETS));
    assert_eq!(read([GZIP, &[0; 512]].concat()), read(GZIP));
    assert!(refusal([GZIP, b"\0\x001 2"].concat()).cause().contains("cannot unpack"));
}

#[test]
fn what_cannot_be_read_is_named() {
    assert!(refusal(b"MATLAB 5.0 MAT-file, Platform: posix\0").to_string().contains("writematrix"));
    // The header of the first block, with a dictionary of 2 GiB and a new checksum.
    let (mut greedy, end, mut sum) = (XZ.to_vec(), 12 + 4 * usize::from(XZ[12]), flate2::Crc::new());
    greedy[12 + XZ[12..].windows(2).position(|pair| pair == [0x21, 1]).unwrap() + 2] = 38;
    sum.update(&greedy[12..end]);
    greedy[end..end + 4].copy_from_slice(&sum.sum().to_le_bytes());
    assert_eq!(refusal(greedy).cause(), "unpacking f needs more than 512 MiB of memory");
}

#[test]
fn names_may_be_in_windows_1252() {
    let file = FrontReader::new().parse("f", b"Gr\xF6\xDFe,cost [k\x80] \x9F\n1,2\n").unwrap();
    assert_eq!(Vec::from_iter(file.objective_names().flatten()), ["Größe", "cost [k€] Ÿ"]);
}

#[test]
fn keys_that_are_numbers_are_names() {
    assert_eq!(read(r#"[{"0": 10.5, "1": 90.5}, {"0": 30.5, "1": 40.5}]"#), "10.5 90.5, 30.5 40.5");
    for text in [
        r#"{"0": {"0": 1, "1": 3, "2": 5}, "1": {"0": 2, "1": 4, "2": 6}}"#,
        r#"{"0": {"0": 1, "1": 2}, "1": {"0": 3, "1": 4}, "2": {"0": 5, "1": 6}}"#,
    ] {
        assert_eq!(read(text), "1 2, 3 4, 5 6");
        assert!(warnings(&FrontReader::new(), text).contains("the outer keys are taken as"));
    }
}

#[test]
fn the_lists_of_a_trial_may_be_missing() {
    let trials = r#"[{"values": null, "system_attrs_constraints": null, "state": "FAIL"},
        {"values": [0, 0], "system_attrs_constraints": [-1, 0.5], "state": "COMPLETE"},
        {"values": [1, 2], "system_attrs_constraints": [-1], "state": "COMPLETE"}]"#;
    assert_eq!(read(trials), "1 2");
}

#[test]
fn a_damaged_file_is_refused_or_read_alike() {
    for whole in [GZIP, XZ, SETS] {
        let expected = read(whole);
        for at in 0..whole.len() {
            assert!(FrontReader::new().parse("f", &whole[..at]).is_err(), "cut at {at}");
            let mut changed = whole.to_vec();
            changed[at] ^= 4;
            // A .npy file has no checksum.
            if FrontReader::new().parse("f", &changed).is_ok() && whole != SETS {
                assert_eq!(read(changed), expected, "changed at {at}");
            }
        }
    }
}

#[test]
fn a_small_file_may_not_unpack_to_a_large_one() {
    for packed in [REPEATED, &REPEATED.repeat(3), &gzip(&[b'\n'; 1 << 21])] {
        assert_eq!(refusal(packed).kind(), ErrorKind::Limit);
    }
    assert!(refusal(gzip(GZIP)).cause().contains("not UTF-8"));
    assert!(refusal(b"PK\x03\x04").cause().contains("zip"));
}

#[test]
fn arrays_of_numpy() {
    // Big-endian float32 in Fortran order.
    assert_eq!(read(SETS), "0 0.1, 0.2 0.3, 0.4 0.5 | 0.6 0.7, 0.8 0.9, 1 1.1");
    assert_eq!(read(npy("'|i1'", "(2L, 2L)", &[0, 1, 255, 3])), "0 1, -1 3");
    assert_eq!(read(npy("'<i2'", "(1, 2)", &[0, 1, 254, 255])), "256 -2");
    assert_eq!(read(npy("'>i4'", "(1, 1)", &(-70_000i32).to_be_bytes())), "-70000");
    assert_eq!(read(npy("'<i8'", "(1, 1)", &(i64::MIN + 1).to_le_bytes())), "-9223372036854775807");
    assert_eq!(read(npy("'<u8'", "(1, 1)", &[255; 8])), "18446744073709551615");
    for (contents, cause) in [
        (npy("'|O'", "(1, 1)", &[0; 8]), "neither integers"),
        (npy("[('a', '<f8')]", "(1, 1)", &[0; 8]), "neither integers"),
        (npy("'|u1'", "(2,)", &[1, 2]), "neither 2 nor 3 dimensions"),
        (npy("'|u1'", "(99999999999, 0)", &[]), "empty"),
        (npy("'|u1'", "(4294967296, 4294967296)", &[]), "at most"),
        (npy("'|u1'", "(1, 2)", &[1, 2, 3]), "needs 2 bytes"),
        (npy("'<f8'", "(1, 1)", &f64::NAN.to_le_bytes()), "not a finite number"),
    ] {
        assert!(refusal(&contents).cause().contains(cause), "{}", refusal(&contents));
    }
}

#[test]
fn json_keeps_its_numbers_as_typed() {
    for text in [
        "[[0, 1], [0.10000000000000000001, 5e-1]]",
        "\u{FEFF} [\r\n [\r\n  0,\r\n  1\r\n ],\r\n [\"0.10000000000000000001\", \"1/2\"]\r\n]\r\n",
        "[0, 1]\n[0.10000000000000000001, 0.5]\n",
        r#"[{"a": 0, "b": 1}, {"b": 0.5, "a": 0.10000000000000000001}]"#,
        r#"{"x": [7], "f": [0, 1]} {"x": [7], "f": [0.10000000000000000001, 0.5]}"#,
    ] {
        assert_eq!((&*read(text), &*warnings(&FrontReader::new(), text)), ("0 1, 0.10000000000000000001 0.5", ""));
    }
    assert_eq!(read("[[[1, 2], [3, 4]], [[5, 6]]]"), "1 2, 3 4 | 5 6");
    assert_eq!(read("[results]\n1 2\n"), "1 2");
    let runs = r#"[{"run": "a,\"\n#", "cost": 1, "note": {"k": []}}, {"run": "b", "cost": 2, "note": null}]"#;
    assert_eq!(show(&FrontReader::new().set_column("run").columns(["cost"]), runs), "1 | 2");
}

#[test]
fn json_of_another_shape_is_refused_at_its_place() {
    for (text, cause, place) in [
        ("[[1, 2],\n [NaN, 4]]", "not a finite number", "f:2:3"),
        ("[[1, 2], [3, 4]", "not valid JSON", "f:1:15"),
        ("[1, 2]", "not an array of points", "f:1:1"),
        ("[]", "not an array of points", "f:1:1"),
        (r#"{"front": [[1, 2]]}"#, "not an array of points", "f:1:1"),
        ("[[1, 2], 3]", "not a point", "f:1:10"),
        ("[[1, 2], [], [3, 4]]", "not a point", "f:1:10"),
        ("[[[1, 2]], 3]", "not a set", "f:1:12"),
        ("[[true, false], [1, 2]]", "not a number", "f:1:3"),
        (r#"[{"a": 1}, {"b": 2}]"#, "missing", "f:1:2"),
        (r#"[{"a": 1}, [2]]"#, "other keys", "f:1:12"),
        (r#"{"a": {"0": 1, "1": 2}, "b": {"1": 3, "0": 4}}"#, "the same rows", "f:1:8"),
        (r#"{"a": {"0": 1, "1": 2}, "b": {"0": 3}}"#, "missing", "f:1:16"),
        (r#"[{"a": 1, "a": 2}]"#, "a key twice", "f:1:2"),
        ("[[1, 2], [3, null]]", "not a finite number", "f:1:14"),
        ("[[1, 2], [3, 4], [5]]", "expected 2 columns", "f:1:18"),
        (&format!("[[{}1]]", "1,".repeat(2000)), "at most 2000", "f:1:2"),
        (&["[".repeat(50_000), "]".repeat(50_000)].concat(), "not a number", "f:1:4"),
    ] {
        let message = refusal(text).to_string();
        assert!(message.contains(cause) && message.contains(place), "{message}");
    }
}

#[test]
fn a_matrix_is_read_as_it_is_printed() {
    for text in [
        "[[ 0.5 -2. ]\n [ 3.   4. ]]\n",
        "array([[ 0.5, -2. ],\n       [ 3. ,  4. ]], dtype=float32)\n",
        "tensor([[ 0.5000, -2.0000],\n        [ 3.0000,  4.0000]], dtype=torch.float64)",
        "[array([ 0.5, -2. ]), array([3., 4.])]",
        "[(0.5, -2), (3, 4)]",
        "# the front\n[[0.5, -2], [3, 4]]",
        "```csv\na,b\n0.5,-2\n3,4\n```\n",
        "[ 0.5 -2. ]\n[3. 4.]\n",
        // NumPy breaks a long row.
        "[[ 5.e-01\n  -2.e+00]\n [ 3.e+00\n   4.e+00]]",
        "     [,1] [,2]\n[1,]  0.5   -2\n[2,]  3.0    4\n",
        "       a  b\n [9,] 0.5 -2\n[10,] 3.0  4\n",
        "     [,1] [,2]\nleft  0.5   -2\nright 3.0    4\n",
        "+-----+----+\n| a   | b  |\n+=====+====+\n| 0.5 | -2 |\n+-----+----+\n| 3   |  4 |\n+-----+----+\n",
        "┌─────┬────┐\n│ 0.5 │ -2 │\n├─────┼────┤\n│ 3   │  4 │\n└─────┴────┘\n",
        "|    |   a |   b |\n|---:|----:|----:|\n|  0 | 0.5 |  -2 |\n|  1 | 3   |   4 |\n",
        "  a    b\n---  ---\n0.5   -2\n3      4\n",
    ] {
        assert_eq!((&*read(text), &*warnings(&FrontReader::new(), text)), ("0.5 -2, 3 4", ""), "{text}");
    }
    for text in ["[[[1 2]\n  [3 4]]\n\n [[5 6]]]", "[array([[1, 2], [3, 4]]), array([[5, 6]])]", "1 2\n3 4\n---\n5 6"] {
        assert_eq!(read(text), "1 2, 3 4 | 5 6", "{text}");
    }
}

#[test]
fn a_print_that_is_not_the_whole_matrix_is_refused() {
    for (text, place) in [
        ("[[1. 2.]\n ...\n [3. 4.]]", "f:2:2"),
        ("[[1. ... 2.]\n [3. ... 4.]]", "f:1:6"),
        ("[[1. 2.]\n [3. 4.]", "f:1:5"),
        ("[[1. 2.]\n [3. 4.]] 5", "f:2:11"),
        ("[[1,5 2,5]\n [3,5 4,5]]", "f:1:5"),
        ("[1 2\n 3 4]", "f:1:4"),
        ("[[np.float64(1.0), np.float64(2.0)]]", "f:1:3"),
        ("[(array([7.]), array([1.]))]", "f:1:2"),
        // R goes on with the later columns below.
        ("     [,1] [,2]\n[1,] 1 2\n[2,] 3 4\n     [,3] [,4]\n[1,] 5 6\n[2,] 7 8\n", "f:4:1"),
    ] {
        assert!(refusal(text).to_string().contains(place), "{}", refusal(text));
    }
}
