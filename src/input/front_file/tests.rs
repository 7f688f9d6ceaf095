//! Exactness against rational arithmetic, and layouts that must be read or refused.

mod formats;
mod rules;
mod tools;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::ErrorKind;
use crate::measure::indicator::tests::{naive_epsilon, naive_nondominated, naive_psi};
use crate::number::{Rational, rational};

/// The sets as text, such as "1 2, 3 4 | 5 6".
fn show(reader: &FrontReader, contents: impl AsRef<[u8]>) -> String {
    let text = String::from_utf8_lossy(contents.as_ref());
    shown(reader.parse("f", &contents).unwrap_or_else(|error| panic!("{text:?}: {error}")))
}

fn shown(file: FrontFile) -> String {
    let exact = |value: &crate::Real| rational::exact_text(value.as_rational().unwrap());
    let point = |point: Vec<crate::Real>| point.iter().map(exact).collect::<Vec<_>>().join(" ");
    let set = |set: &PointSet| set.points().map(point).collect::<Vec<_>>().join(", ");
    file.sets().iter().map(set).collect::<Vec<_>>().join(" | ")
}

/// The warnings on `text`, without their advice.
fn warnings(reader: &FrontReader, text: &str) -> String {
    let file = reader.parse("f", text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    file.keyed_warnings.iter().map(crate::Error::cause).collect::<Vec<_>>().join("; ")
}

/// Families of numbers that doubles conflate, order wrongly after subtraction, or cannot hold.
#[rustfmt::skip]
const HARD_NUMBERS: [&[&str]; 6] = [
    &["0.1", "0.2", "0.3", "0.30000000000000001", "3e-1", "0.4", "1/10", "0.29999999999999999999", "0", "-0"],
    &["1/3", "0.3333333333333333", "0.33333333333333333333", "0.33333333333333333334", "2/3", "1", "1.0"],
    &["1e400", "2e400", "1.5e400", "1e308", "1.7e308", "1", "1e400/3"],
    &["1e-400", "2e-400", "5e-324", "3e-324", "1e-300", "0.99999999999999999999e-300", "1/1e300", "0"],
    &["9007199254740992", "9007199254740993", "9007199254740994", "18014398509481986/2", "1", "0.5"],
    &["1e300", "1", "1.00000000000000000001", "1e-20", "2e-20", "0"],
];

/// `values` with the ideal point of `reference` taken to 0 and its nadir point to 1, if the two differ throughout.
fn normalized(values: &[Rational], reference: &[Rational], m: usize) -> Option<Vec<Rational>> {
    let front = naive_nondominated(reference, m);
    let scale = |(at, value): (usize, &Rational)| {
        let column = || front.iter().map(|index| &reference[index * m + at % m]);
        let (ideal, nadir) = (column().min()?, column().max()?);
        (ideal < nadir).then(|| (value - ideal) / (nadir - ideal))
    };
    values.iter().enumerate().map(scale).collect()
}

#[test]
fn results_are_exact_for_the_typed_numbers() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for family in HARD_NUMBERS {
        for m in [1, 2, 3, 4, 10] {
            for count in [1, 2, 3, 5, 20] {
                let mut draw = || {
                    let (mut text, mut values) = (String::new(), Vec::<Rational>::new());
                    for at in 1..=count * m {
                        let number = family[random.random_range(0..family.len())];
                        let sign = if random.random_bool(0.2) && !number.starts_with('-') { "-" } else { "" };
                        values.push(rational::parse(&format!("{sign}{number}")).unwrap());
                        text.extend([sign, number, if at % m == 0 { "\n" } else { " " }]);
                    }
                    (FrontReader::new().parse("f", &text).unwrap().union(), values, text)
                };
                let ((set, values, text), (reference, targets, other)) = (draw(), draw());
                assert_eq!(set.nondominated(), naive_nondominated(&values, m), "{text}");
                assert_eq!(set.conflict_dimension().as_rational(), Some(&naive_psi(&values, m)), "{text}");
                let epsilon = set.additive_epsilon(&reference).unwrap();
                assert_eq!(epsilon.as_rational(), Some(&naive_epsilon(&values, &targets, m)), "{text}\n{other}");
                let scaled = normalized(&values, &targets, m).zip(normalized(&targets, &targets, m));
                let expected = scaled.map(|(a, b)| [naive_epsilon(&a, &b, m), naive_psi(&a, m)]);
                let found = [set.normalized_epsilon(&reference), set.normalized_conflict_dimension(&reference)];
                let found = found.map(|value| value.ok().and_then(|value| value.as_rational().cloned()));
                assert_eq!(found, expected.map_or([None, None], |pair| pair.map(Some)), "{text}\n{other}");
            }
        }
    }
}

#[test]
fn differences_that_doubles_put_in_the_wrong_order_are_compared_exactly() {
    // In doubles 0.4 − 0.1 is above 0.3 + 10^−20.
    for scale in ["", "e-5", "e-30", "e30"] {
        let set = |a: &str, b: &str| FrontReader::new().parse("f", format!("{a}{scale} {b}{scale}")).unwrap().union();
        for (a, b) in (1..9).flat_map(|a| (1..a).map(move |b| (a, b))) {
            let larger = format!("0.{}0000000000000000001", a - b);
            let epsilon = set(&format!("0.{a}"), &larger).additive_epsilon(&set(&format!("0.{b}"), "0")).unwrap();
            assert_eq!(epsilon.as_rational(), Some(&rational::parse(&format!("{larger}{scale}")).unwrap()));
        }
    }
}

#[test]
fn layouts_that_need_no_setting() {
    for text in [
        "0.5 -2\n3 4",
        "\n\n  +.5\t−2.\n 3e0\t4 \n\n",
        "0.5 -2 # best, so far\n3 4 # worst, so far\n",
        "0,5 -2\n3,0 4\n",
        "0.5, -2,\n3, 4,\n",
        "\"0,5\",\"-2\"\n\"3\",\"4\"\n",
        "sep=;\na;b\n0,5;-2\n3;4\n",
        "Results of run 7\n0.5 -2\n3 4\n",
        "Results\n0.5 -2\n3 4\n",
        ",0,1\n0,0.5,-2\n1,3,4\n",
        "\ta\tb\nleft\t0.5\t-2\nright\t3\t4\n",
        ",f1,f2\n-,kg,m\n0,0.5,-2\n1,3,4\n",
        "0.5 -2\t\n3 4\t\n",
        "0.5,\t-2\n3,\t4\n",
        "a b\n1 0.5 -2\n2 3 4\n",
        ",,a,b\n,,0.5,-2\n,,3,4\n",
        "x1,f1,f2\n9,1/2,-2\n9,3,4\n",
        "# x_1 f_1 f_2\n9 0.5 -2\n9 3 4\n",
        "(0.5, -2),\n(3, 4)\n",
        "0.5\u{A0} \u{A0} -2\n3\u{A0}4\n",
        "0.05D+01 -0.2d1\n30D-1 4\n",
        "2D,3D\n0.5,-2\n3,4\n",
        ",number,values,values,params,state\n,,0,1,x,\n0,0,0.5,-2,9,COMPLETE\n1,1,3,4,9,COMPLETE\n",
        "number,values,values,state\n,cost,mass,\n0,0.5,-2,COMPLETE\n1,3,4,COMPLETE\n",
        "#NOTE!\n# REALLY?, yes\n#really?,\n0.5 -2\n3 4\n",
        "# first run\n0.5 -2\n3 4\n",
        "number,values_a,values_b,note,state\n0,7,7,,PRUNED\n1,0.5,-2,\"a\n\"\"b\"\"\",COMPLETE\n2,3,4,,COMPLETE\n",
    ] {
        assert_eq!(show(&FrontReader::new(), text), "0.5 -2, 3 4", "{text:?}");
    }
    assert_eq!(show(&FrontReader::new(), "a,b\n1,2\na,b\n3,4\n5,6\n"), "1 2 | 3 4, 5 6");
}

#[test]
fn an_ambiguous_layout_names_the_key_that_settles_it() {
    let new = FrontReader::new;
    for (text, key, reader, expected) in [
        ("id,a,b\n1,2,3\n", "columns", new().columns(["b", "2"]), "3 2"),
        ("f1,f2,time\n1,2,3\n", "columns", new().columns(["1-2"]), "1 2"),
        ("f2,f1\n1,2\n", "columns", new().columns(["f1", "f2"]), "2 1"),
        ("x1,cost\n1,2\n", "columns", new().columns(["cost"]), "2"),
        ("a,1,2\nb,3,4\n", "columns", new().columns(["2-3"]), "1 2, 3 4"),
        ("# NumberOfObjectives=1\n1 2\n", "columns", new().columns(["2"]), "2"),
        (",a\n0,1\nbest,1\n", "columns", new().columns(["a"]), "1, 1"),
        ("a,run\n1,x\n2,y\n3,x\n", "columns", new().set_column("run"), "1, 3 | 2"),
        ("1,234;2\n", "decimal_mark", new().decimal_comma(true), "1.234 2"),
        ("1.234;2\n", "decimal_mark", new().decimal_comma(false), "1.234 2"),
        ("0,1\n0.5,2.0\n", "numbered_header", new().numbered_header(true), "0.5 2"),
        ("0,1\n0.5,2.0\n", "numbered_header", new().numbered_header(false), "0 1, 0.5 2"),
    ] {
        let error = new().parse("f", text).expect_err(text);
        assert_eq!((error.kind(), error.key()), (ErrorKind::Invalid, Some(key)), "{text:?}: {error}");
        assert_eq!(show(&reader, text), expected);
    }
}

#[test]
fn faults_are_refused_at_their_place() {
    for (text, cause, place) in [
        ("", "has no points", "f:1:1"),
        ("a,b\n", "has no points", "f:1:1"),
        ("nan nan\n1 2\n", "not a finite number", "f:1:1"),
        ("1 2\n3 -inf\n", "not a finite number", "f:2:3"),
        ("O.1 2\n3 4\n", "not a number", "f:1:1"),
        ("1,2\n#N/A,4\n", "not a finite number", "f:2:1"),
        ("1;2\n#WERT!;4\n5;6\n", "not a number", "f:2:1"),
        ("1,2\n#SPILL!,4\n5,6\n", "not a number", "f:2:1"),
        ("1,2,3\n4,,6\n", "missing", "f:2:3"),
        ("a\tb\n1\t\n2\t\n", "missing", "f:2:3"),
        ("1 2\n1_0 4\n", "not a number", "f:2:1"),
        ("1 2\n3\u{A0}456 7\n8 9\n", "not a number", "f:2:1"),
        ("1,2\n(3),(4)\n", "not a number", "f:2:1"),
        ("1 2\n--3 4\n", "not a number", "f:2:1"),
        ("1 2\n3 4 %\n5 6\n", "expected 2 columns", "f:2:1"),
        ("1 2\n3 4\n\n5 6 7\n", "expected 2 columns", "f:4:1"),
        ("1\n2 3\n4 5\n", "expected 2 columns", "f:1:1"),
        ("a,b\n0,1,0,95\n", "2 names for 4 columns", "f:1:1"),
        ("0,5;1.5\n", "earlier ones", "f:1:5"),
        ("1,\"2\n3,4\n", "not closed", "f:1:3"),
        ("1 0e2001\n", "limit", "f:1:3"),
        (&"1".repeat(2001), "at most 2000 characters", "f:1:1"),
        (&"1 ".repeat(COLUMN_LIMIT + 1), "at most 2000 columns", "f:1:1"),
        (&"1\n\n".repeat(SET_LIMIT + 1), "100000 sets", "f:200001:1"),
    ] {
        let error = FrontReader::new().parse("f", text).expect_err(text);
        let message = error.to_string();
        assert_eq!(error.kind() == ErrorKind::Limit, message.contains("at most") || cause == "limit", "{message}");
        assert!(message.contains(cause) && message.contains(place), "{message}");
    }
    assert!(FrontReader::new().parse("f", "1 ".repeat(COLUMN_LIMIT)).is_ok());
}

#[test]
fn a_doubtful_opening_line_is_reported() {
    let warnings = |text: &str| warnings(&FrontReader::new(), text);
    assert_eq!(warnings("0.1kg,2m\n3,4\n"), "f:1: this line is taken as the header");
    assert_eq!(warnings("?,?\n3,4\n"), "f:1: this line is taken as a title and skipped");
    assert_eq!(warnings("\ncost (EUR) mass\n3 4\n"), "f:2: this line is taken as a title and skipped");
    assert_eq!(warnings("1 2\n\n3 4\n"), "f: every point is a set of its own");
    assert_eq!(warnings("Results\na,b\n3,4\n"), "");
}

#[test]
fn maximised_objectives_are_counted_among_the_objectives() {
    let (reader, text) = (FrontReader::new().columns(["c", "b"]), "a,b,c\n1,2,-3\n");
    assert_eq!(show(&reader.clone().maximize(["1"]), text), "3 2");
    assert_eq!(show(&reader.clone().maximize(["b"]), text), "-3 -2");
    assert_eq!(show(&reader.clone().maximize_all(), text), "3 -2");
    for wrong in ["0", "3", "a", "", "2-1"] {
        assert!(reader.clone().maximize([wrong]).parse("f", text).is_err(), "{wrong}");
    }
}

#[test]
fn a_number_may_be_negated_however_it_is_written() {
    let longest = "1".repeat(2000);
    assert_eq!(show(&FrontReader::new().maximize_all(), &longest), format!("-{longest}"));
    assert_eq!(FrontReader::new().parse("f", format!("-{longest}")).unwrap_err().kind(), ErrorKind::Limit);
    for text in ["3", "+3", "-3", "−3", " -3", "\n-3\n", "1/-3", "-1/-3", "-0"] {
        let (set, value) = (PointSet::from_texts(&[text], 1).unwrap().maximize(&[0]), rational::parse(text).unwrap());
        assert_eq!(set.ideal()[0].as_rational(), Some(&-&value), "{text:?}");
        assert_eq!(set.maximize(&[0]).ideal()[0].as_rational(), Some(&value), "{text:?}");
    }
}

#[test]
fn scrambled_text_never_panics() {
    #[rustfmt::skip]
    const PIECES: [&str; 42] = [
        "0", "1", "2", "0.5", "1e400", "1/3", "−", "-", ",", ",", ";", " ", " ", "\t", "\n", "\n", "\n", "\"", "#", "f1",
        "x1", "é", "nan", "\u{A0}", "state", "values_0", "FAIL", "% function evaluation | 1 objectives\n",
        "[[", "]", "[{\"a\":", "}", "0,1\n", "system_attrs_constraints", "# of objectives = 1, # of constraints = 1\n",
        "# Variables = 1\n# Objectives = 1\n", "(", ")", "Total", "{\"0\":", "a,a\n", "id",
    ];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    let readers = [FrontReader::new(), FrontReader::new().columns(["2"]), FrontReader::new().set_column("1")];
    let mut read = 0;
    for round in 0..200_000 {
        let text: String = (0..round % 17).map(|_| PIECES[random.random_range(0..PIECES.len())]).collect();
        if let Ok(file) = readers[round % 3].parse("f", &text) {
            let set = file.union();
            assert_eq!(set.points().count(), set.point_count());
            assert!(set.additive_epsilon(&set).unwrap().is_zero(), "{text:?}");
            read += 1;
        }
    }
    assert!(read > 1000, "{read}");
}

fn objectives(file: &FrontFile) -> Vec<(usize, Option<&str>, bool)> {
    file.objectives.iter().map(|objective| (objective.column, objective.name.as_deref(), objective.maximized)).collect()
}

#[test]
fn a_reference_is_one_set_and_is_read_with_the_columns_and_signs_of_its_front() {
    let reader = FrontReader::default().columns(["cost", "yield"]).maximize(["yield"]);
    let front = reader.parse("f", "size,cost,yield\n9,1,2\n").unwrap();
    assert_eq!(objectives(&front), [(2, Some("cost"), false), (3, Some("yield"), true)]);

    let reader = reader.for_reference(&front);
    let reference = reader.parse("r", "1 2\n\n3 4\n").unwrap();
    assert_eq!(objectives(&reference), [(1, None, false), (2, None, true)]);
    assert_eq!(reference.sets().iter().map(PointSet::objectives).collect::<Vec<_>>(), [2]);
    assert_eq!(reader.parse("r", "id,a,b\n1,2,3\n").unwrap_err().key(), Some("reference_columns"));
}

#[test]
fn column_numbers_pass_to_a_reference_unless_it_shows_its_objectives_elsewhere() {
    let reader = FrontReader::default().columns(["1", "2"]);
    let reader = reader.for_reference(&reader.parse("f", "1 2\n").unwrap());
    let accepted = ["f1,f2,x1\n1,2,3\n", "1 2 3\n", "x1,f1,f2\n1,2,3\n"].map(|text| reader.parse("r", text).is_ok());
    assert_eq!(accepted, [true, true, false]);
}

#[test]
fn a_reference_has_as_many_objectives_as_its_front_and_none_in_another_place() {
    let read = |text| FrontReader::default().parse("f", text).unwrap();
    let fits = |front, reference| read(front).check_reference(&read(reference)).is_ok();
    let references = ["a,b\n1,2\n", "c,d\n1,2\n", "1 2\n", "b,a\n1,2\n", "1 2 3\n"];
    assert_eq!(references.map(|reference| fits("a,b\n1,2\n", reference)), [true, true, true, false, false]);
    let references = ["Unit Cost,Mass\n1,2\n", "Mass,Unit Cost\n1,2\n"];
    assert_eq!(references.map(|reference| fits("unit_cost,mass\n1,2\n", reference)), [true, false]);
    assert_eq!(["a,A\n1,2\n", "A,a\n1,2\n"].map(|reference| fits("a,A\n1,2\n", reference)), [true, false]);
}

#[test]
fn white_space_around_a_row_changes_nothing() {
    let pads = ["", " ", "  ", "\t", " \t", "\t ", "\u{A0}"];
    for delimiter in [",", ", ", ";", "|", " ", "\t"] {
        for (before, after) in pads.into_iter().flat_map(|before| pads.map(|after| (before, after))) {
            for rows in [[["1", "9"], ["5", "4"]], [["0.1", "0.9"], ["0.5", "0.4"]]] {
                let text = rows.map(|row| format!("{before}{}{after}\n", row.join(delimiter))).concat();
                assert_eq!(show(&FrontReader::new(), &text), rows.map(|row| row.join(" ")).join(", "), "{text:?}");
            }
        }
    }
}

#[test]
fn a_first_row_of_column_numbers_is_a_point_where_it_fits_the_front() {
    let reader = FrontReader::new();
    let front = "0\t1\n0.25\t0.5\n0.85\t-0.7\n";
    assert_eq!(show(&reader, front), "0 1, 0.25 0.5, 0.85 -0.7");
    assert!(warnings(&reader, front).starts_with("f:1: this row is taken as a point"));
    assert_eq!(warnings(&reader.clone().numbered_header(false), front), "");
    assert_eq!(warnings(&reader, &format!("0,1\n{}1,0\n", "0.5,0.5\n".repeat(300))), "");
    assert_eq!(show(&reader, "0,1,2\n0.5,0.5,2.5\n1.5,1.5,1.5\n"), "0 1 2, 0.5 0.5 2.5, 1.5 1.5 1.5");
    for header in ["0,1\n12.5,80.0\n17.5,60.0\n", "0,1\n-1.5,0.5\n-0.5,0.25\n", "0,1,2\n0.6,0.8,0.1\n0.1,0.6,0.8\n"] {
        assert_eq!(reader.parse("f", header).unwrap_err().key(), Some("numbered_header"), "{header}");
    }
}

#[test]
fn an_empty_row_in_a_spreadsheet_starts_a_set_only_if_asked() {
    for text in ["1,2\n\n3,4\n", "1,2\n,\n3,4\n", "1;2\n \n3;4\n", "a b\n1 2\n\n3 4\n"] {
        let new = FrontReader::new;
        let found = [new(), new().split_sets(false), new().split_sets(true)].map(|reader| show(&reader, text));
        assert_eq!(found, ["1 2, 3 4", "1 2, 3 4", "1 2 | 3 4"]);
        assert!(new().parse("f", text).unwrap().warnings()[0].contains("sets = split"));
        assert_eq!(warnings(&new().split_sets(false), text), "");
    }
}

#[test]
fn rows_may_differ_in_length_if_all_have_the_chosen_columns() {
    for (text, columns) in [
        ("1 2\n3 4 9\n5 6 9 9\n", "1-2"),
        ("1,2,9\n3,4\n5,6,9\n", "1-2"),
        ("a,b\n1,2\n3,4,9\n5,6,9\n", "a,b"),
        ("a b c\n1 2 9\n3 4\n5 6\n", "a,b"),
    ] {
        let reader = FrontReader::new().columns(columns.split(','));
        assert_eq!(show(&reader, text), "1 2, 3 4, 5 6");
        assert!(warnings(&reader, text).contains("a row that does not have"), "{text}");
        assert_eq!(FrontReader::new().parse("f", text).unwrap_err().key(), Some("columns"));
    }
    for reader in [FrontReader::new().columns(["2-3"]), FrontReader::new().columns(["1"]).set_column("3")] {
        let error = reader.parse("f", "1 2 3\n4 5\n6 7 8\n").unwrap_err();
        assert_eq!(error.cause(), "expected 3 columns, but this row has 2");
    }
}

#[test]
fn sets_keep_their_names() {
    let names = |reader: &FrontReader, text| reader.parse("f", text).unwrap().set_names().join(" | ");
    let (new, runs) = (FrontReader::new, "a,run,f1\nx,1,5\nx,2,6\ny,1,7\nx,1,8\n");
    for reader in [new().set_columns(["a", "run"]), new().set_column("a,run"), new().set_column("1-2")] {
        assert_eq!((&*show(&reader, runs), &*names(&reader, runs)), ("5, 8 | 6 | 7", "x, 1 | x, 2 | y, 1"));
    }
    assert_eq!(names(&new().set_column("a,b"), "\"a,b\",f1\nx,5\n"), "x");
    assert_eq!(new().set_column("2").columns(["2"]).parse("f", runs).unwrap_err().key(), Some("set_column"));
    assert_eq!(names(&new(), "# all runs\n# run 1\n# a b\n1 2\n\n# run 2\n#\n# a b\n3 4\n"), "run 1 | run 2");
    for unnamed in ["# only\n1 2\n", "1 2\n# end of 1\n3 4\n# end of 2\n", "# a b\n1 2\n# a b\n3 4\n"] {
        assert_eq!(names(&new(), unnamed), "");
    }
}
