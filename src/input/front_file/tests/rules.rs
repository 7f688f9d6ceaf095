//! Which rows count and which columns are objectives, whatever the format.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Cell, FrontReader, show, shown, warnings};

const POINTS: &str = "1.5 7.5, 6.5 2.5";

/// The two `POINTS` around the row `odd`, each after the cells `others`.
fn around(header: &str, others: [&str; 2], odd: &str) -> String {
    format!("{header}\n{},1.5,7.5\n{odd}\n{},6.5,2.5\n", others[0], others[1])
}

#[test]
fn a_trial_that_is_unfinished_or_infeasible_is_skipped() {
    for (column, kept, skipped) in [
        ("trial_status", "COMPLETED", "ABANDONED,0.1,0.1"),
        ("trial_status", "TrialStatus.COMPLETED", "TrialStatus.EARLY_STOPPED,0.1,0.1"),
        ("Trial Status", "completed", "failed,,"),
        ("STATE", "COMPLETE", "RUNNING"),
        ("is_feasible", "True", "False,0.1,0.1"),
        ("feasible", "T", "F,0.1,0.1"),
        ("Feasible", "1.0", "0.0,0.1,0.1"),
    ] {
        let text = around(&format!("{column},cost,error"), [kept; 2], skipped);
        for reader in [FrontReader::new(), FrontReader::new().columns(["Cost", "ERROR"])] {
            assert_eq!(show(&reader, &text), POINTS, "{text}");
            assert!(warnings(&reader, &text).starts_with("f:3: skipped a"), "{text}");
        }
    }
    let (reader, states) = (FrontReader::new().columns(["2-3"]), around("state,a,b", ["Ohio"; 2], "Utah,3,3"));
    assert_eq!((&*show(&reader, &states), &*warnings(&reader, &states)), ("1.5 7.5, 3 3, 6.5 2.5", ""));
    assert_eq!(show(&FrontReader::new().columns(["feasible"]), "feasible\n0\n1\n"), "0, 1");
}

#[test]
fn a_state_that_is_not_understood_counts_with_a_warning() {
    for (column, kept, odd) in [("status", "done", "KILLED"), ("feasible", "yes", "nein"), ("feasible", "1", "nan")] {
        let text = around(&format!("{column},cost,error"), [kept; 2], &format!("{odd},3,3"));
        assert_eq!(show(&FrontReader::new(), &text), "1.5 7.5, 3 3, 6.5 2.5");
        assert_eq!(
            warnings(&FrontReader::new(), &text),
            "f:3: counted a row whose state or feasibility is not understood"
        );
    }
}

#[test]
fn a_total_is_skipped_but_a_setting_of_the_same_name_is_not() {
    let reader = FrontReader::new().columns(["yield", "life"]);
    for last in ["Total,8,10", "TOTAL:,8,", "Mean,4,5\nSum,8,10", "Grand Total,8,10"] {
        let text = format!("design,yield,life\na,1.5,7.5\nb,6.5,2.5\n{last}\n");
        assert_eq!(show(&reader, &text), POINTS);
        assert!(warnings(&reader, &text).starts_with("f:4: skipped a total"));
    }
    assert_eq!(show(&reader, "pool,yield,life\nmax,1.5,7.5\nmean,6.5,2.5\n"), POINTS);
    assert_eq!(show(&reader, "pool,yield,life\nnone,1,1\nmax,2,2\nnone,3,3\n"), "1 1, 2 2, 3 3");
    assert_eq!(show(&FrontReader::new(), "1.5 7.5\n6.5 2.5\nTotal 8 10\n"), POINTS);
}

#[test]
fn row_numbers_are_no_objective() {
    for name in ["Solution", "No.", "trial_index", "ID", "Design No", "#", "number"] {
        let text = format!("{name},cost,mass\n1,1.5,7.5\n2,6.5,2.5\n");
        assert_eq!(
            (&*show(&FrontReader::new(), &text), &*warnings(&FrontReader::new(), &text)),
            (POINTS, ""),
            "{name}"
        );
    }
    assert_eq!(show(&FrontReader::new(), "cost,mass,Solution\n1.5,7.5,12\n6.5,2.5,7\n"), POINTS);
    // A number of trucks, and nitric oxide.
    for text in ["number,cost\n3,7.5\n7,2.5\n", "NO,cost\n1.5,7.5\n2.5,2.5\n"] {
        assert_eq!(FrontReader::new().parse("f", text).unwrap_err().key(), Some("columns"));
    }
}

#[test]
fn a_column_that_may_be_a_counter_or_a_variable_is_kept_with_a_warning() {
    for (text, warning) in [
        ("features,error\n1,0.5\n2,0.3\n3,0.2\n", "column 1 (features) looks like a counter"),
        ("1 1.5 7.5\n7 6.5 2.5\n12 3.5 3.5\n", "column 1 looks like a counter"),
        ("0.0e0 1.5 7.5\n1.0e0 6.5 2.5\n2.0e0 3.5 3.5\n", "column 1 looks like a counter"),
        ("# The first is the decision variable\n0.1 1.5 7.5\n", "a comment speaks of variables"),
    ] {
        let file = FrontReader::new().parse("f", text).unwrap();
        assert_eq!(file.objectives[0].column, 1);
        assert!(file.warnings()[0].contains(warning) && file.keyed_warnings[0].key() == Some("columns"), "{text}");
        assert_eq!(warnings(&FrontReader::new().columns(["1-2"]), text), "");
    }
    for text in ["1 9\n2 4\n3 1\n", "f1,f2\n1,0.5\n2,0.3\n3,0.2\n", "7 1.5 7.5\n1 6.5 2.5\n12 3.5 3.5\n"] {
        assert_eq!(warnings(&FrontReader::new(), text), "", "{text}");
    }
}

#[test]
fn letter_case_matters_only_between_names_that_differ_in_nothing_else() {
    let read = |name: &str| FrontReader::new().columns([name]).parse("f", "Cost,COST,Größe\n1,2,3\n").ok().map(shown);
    assert_eq!(["Cost", "COST", "größe", "cost"].map(read).map(Option::unwrap_or_default), ["1", "2", "3", ""]);
}

#[test]
fn an_empty_set_keeps_its_number() {
    for text in [
        "# Variables = 1\n# Objectives = 2\n//\n#\n9 1 2\n9 3 4\n#\n//\n#\n9 5 6\n#\n",
        "[[], [[1, 2], [3, 4]], [], [[5, 6]]]",
        "a b feasible\n0 0 no\n#\n1 2 yes\n3 4 yes\n#\n0 0 no\n#\n5 6 yes\n",
    ] {
        let file = FrontReader::new().parse("f", text).unwrap();
        assert!(file.warnings().concat().contains("keeps its number"));
        assert_eq!((file.set_numbers().to_vec(), &*shown(file)), (vec![2, 4], "1 2, 3 4 | 5 6"), "{text}");
    }
    assert_eq!(FrontReader::new().parse("f", "#\n# title\n#\n1 2\n#\n#\n3 4\n#\n").unwrap().set_numbers(), [1, 2]);
}

/// One table as CSV and in five of pandas' orients.
fn written(names: &[&str], rows: &[Vec<String>]) -> [String; 6] {
    let list = |items: Vec<String>| items.join(",");
    let quoted = |cell: &String| if cell.parse::<f64>().is_ok() { cell.clone() } else { format!("{cell:?}") };
    let record = |row: &Vec<String>| list(names.iter().zip(row).map(|(a, b)| format!("{a:?}:{}", quoted(b))).collect());
    let each =
        |item: &dyn Fn(usize, &Vec<String>) -> String| list((0..).zip(rows).map(|(i, row)| item(i, row)).collect());
    let column = |(j, name)| format!("{name:?}:{{{}}}", each(&|i, row| format!("\"{i}\":{}", quoted(&row[j]))));
    let arrays = each(&|_, row| format!("[{}]", list(row.iter().map(quoted).collect())));
    [
        format!("{}\n{}", names.join(","), rows.iter().map(|row| row.join(",") + "\n").collect::<String>()),
        format!("[{}]", each(&|_, row| format!("{{{}}}", record(row)))),
        format!("{{{}}}", each(&|i, row| format!("\"{i}\":{{{}}}", record(row)))),
        format!("{{{}}}", list(names.iter().enumerate().map(column).collect::<Vec<String>>())),
        format!("{{\"columns\":{names:?},\"data\":[{arrays}]}}"),
        format!("{{\"schema\":{{}},\"data\":[{}]}}", each(&|i, row| format!("{{\"index\":{i},{}}}", record(row)))),
    ]
}

#[test]
fn the_same_table_reads_alike_in_every_format() {
    let (mut random, reader) = (Xoshiro256PlusPlus::seed_from_u64(4), FrontReader::new());
    for _ in 0..300 {
        let (mut names, mut rows, mut expected) = (vec!["cost", "mass"], Vec::new(), Vec::new());
        for other in ["Solution", "trial_status", "feasible", "time"] {
            if random.random_bool(0.5) {
                names.insert(random.random_range(0..=names.len()), other);
            }
        }
        for i in 0..random.random_range(2..8) {
            let fault = if i > 0 { random.random_range(0..5) } else { 4 };
            let mut cell = |name: &&str| match *name {
                "Solution" => (i + 1).to_string(),
                "trial_status" => ["FAILED", "COMPLETED"][usize::from(fault != 0)].to_owned(),
                "feasible" => (fault != 1).to_string(),
                _ => (f64::from(2 * random.random_range(-99..99) + 1) / 4.0).to_string(),
            };
            let row: Vec<String> = names.iter().map(&mut cell).collect();
            if !row.iter().any(|cell| cell == "FAILED" || cell == "false") {
                expected.push(row.iter().filter(|cell| cell.contains('.')).cloned().collect::<Vec<_>>().join(" "));
            }
            rows.push(row);
        }
        let (is_skipping, expected) = (expected.len() < rows.len(), expected.join(", "));
        for text in written(&names, &rows) {
            assert_eq!(
                (show(&reader, &text), !warnings(&reader, &text).is_empty()),
                (expected.clone(), is_skipping),
                "{text}"
            );
        }
        let cell = |text: &String| {
            text.parse().ok().filter(|x| *x < 0.0).map_or(Cell::Text(text.clone().into()), Cell::Double)
        };
        let names: Vec<String> = names.into_iter().map(String::from).collect();
        let file = reader.table("f", &names, rows.iter().map(|row| ("", row.iter().map(cell).collect())));
        assert_eq!(shown(file.unwrap()), expected);
    }
}

#[test]
fn a_column_of_remarks_is_no_objective() {
    for (text, warning) in [
        ("cost,mass,Notes\n1.5,7.5,2nd try\n6.5,2.5,\n", ""),
        ("cost,mass,remark\n1.5,7.5\n6.5,2.5,n/a\n", ""),
        ("comment,cost,mass\n,1.5,7.5\n,6.5,2.5\n", ""),
        ("f1,design,f2\n1.5,steel,7.5\n6.5,wood,2.5\n", ""),
        ("1.5,7.5,checked\n6.5,2.5,checked\n", "f: column 3 holds words, and is left out"),
        ("cost,design,mass\n1.5,steel,7.5\n6.5,wood,2.5\n", "f: column 2 (design) holds words, and is left out"),
    ] {
        assert_eq!((&*show(&FrontReader::new(), text), &*warnings(&FrontReader::new(), text)), (POINTS, warning));
    }
    // Numbers with units, a value among words, an objective by its name, and words that may name the sets.
    for text in ["a,b\n1,5 kg\n2,6 kg\n", "a,b\n1,none\n2,6\n", "f1,f2\n1,none\n", "a,b,solver\n1,2,mine\n3,4,yours\n"]
    {
        assert_eq!(FrontReader::new().parse("f", text).unwrap_err().key(), Some("columns"), "{text}");
    }
}
