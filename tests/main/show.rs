//! `mosoo show`, against a full tree that is built by brute force. `tests/browser` checks its page.

use std::collections::HashMap;

use mosoo::{ErrorKind, Options, Study};
use serde_json::{Value, json};

use crate::common::{Desk, rows};

/// Values that are nearer than this are equal. Those of the cases below are either equal or much further apart.
const TIE: f64 = 1e-9;

/// A problem on the unit cube, as a study file has it and as a function.
struct Case {
    keys: &'static str,
    n: u32,
    values: fn(&[f64]) -> Vec<f64>,
}

const BOWLS: fn(&[f64]) -> Vec<f64> =
    |x| vec![(x[0] - 0.2).powi(2) + (x[1] - 0.3).powi(2), (x[0] - 0.8).powi(2) + (x[1] - 0.6).powi(2)];

const CASES: [Case; 6] = [
    Case {
        keys: "n = 2\noptima = [[0, 0.2], [0.5, 0.6]]\nalpha = 1",
        n: 2,
        values: |x| vec![x[0].max((x[1] - 0.2).abs()), (x[0] - 0.5).abs().max((x[1] - 0.6).abs())],
    },
    Case { keys: "n = 2\noptima = [[0.2, 0.3], [0.8, 0.6]]\nalpha = 2\nnorm = 2", n: 2, values: BOWLS },
    Case {
        keys: "n = 2\ndomain = [0, 1]\nobjectives = ['(x1-0.2)^2 + (x2-0.3)^2', '(x1-0.8)^2 + (x2-0.6)^2']",
        n: 2,
        values: BOWLS,
    },
    Case {
        keys: "n = 1\ndomain = [0, 1]\nobjectives = ['abs(x-0.25) + 0.1*sin(20*x)^2', '(x-0.7)^2']",
        n: 1,
        values: |x| vec![(x[0] - 0.25).abs() + 0.1 * (20.0 * x[0]).sin().powi(2), (x[0] - 0.7).powi(2)],
    },
    // With K = 2 the minimiser's cells wait for shallower ones.
    Case {
        keys: "n = 1\ndomain = [0, 1]\nobjectives = ['min(x, 0.03 + 16*abs(x - 15/16))']",
        n: 1,
        values: |x| vec![x[0].min(0.03 + 16.0 * (x[0] - 15.0 / 16.0).abs())],
    },
    // Whole slices tie, and one coordinate is not used.
    Case {
        keys: "n = 3\ndomain = [0, 1]\nobjectives = ['x1', '1 - x1 + abs(x2 - 1/2)']",
        n: 3,
        values: |x| vec![x[0], 1.0 - x[0] + (x[1] - 0.5).abs()],
    },
];

fn study(desk: &Desk, keys: &str) -> &'static str {
    desk.file("study.toml", &format!("bounds = ['sharp']\n[[instance]]\nname = 'p'\n{keys}\n"))
}

type Row<'a> = HashMap<&'a str, &'a str>;

fn whole(row: &Row, column: &str) -> Option<usize> {
    (!row[column].is_empty()).then(|| row[column].parse().unwrap())
}

fn sides(row: &Row, n: u32) -> Vec<[f64; 2]> {
    (1..=n).map(|i| ["lo", "hi"].map(|end| row[&*format!("x{i}_{end}")].parse().unwrap())).collect()
}

fn centre(sides: &[[f64; 2]]) -> Vec<f64> {
    sides.iter().map(|[lo, hi]| (lo + hi) / 2.0).collect()
}

/// The values at the centres that each depth of the full tree adds to those above it.
fn full_tree(case: &Case, k: usize, deepest: usize) -> Vec<Vec<Vec<f64>>> {
    let mut cells = vec![vec![[0.0, 1.0]; case.n as usize]];
    let mut levels = vec![vec![(case.values)(&centre(&cells[0]))]];
    for depth in 0..deepest {
        let (i, mut children, mut values) = (depth % case.n as usize, Vec::new(), Vec::new());
        for (cell, part) in cells.iter().flat_map(|cell| (0..k).map(move |part| (cell, part))) {
            let ([lo, hi], mut child) = (cell[i], cell.clone());
            child[i] = [part, part + 1].map(|end| lo + (hi - lo) * end as f64 / k as f64);
            values.extend((2 * part + 1 != k).then(|| (case.values)(&centre(&child))));
            children.push(child);
        }
        levels.push(values);
        cells = children;
    }
    levels
}

#[test]
fn ranks_are_those_of_the_full_tree_and_no_cell_is_late() {
    const LAST: usize = 24;
    let (desk, mut waited_in_full) = (Desk::new(), 0);
    let searches = [("2", "root", "min(6, t)"), ("3", "root", "min(4, sqrt(t))"), ("4", "shallowest", "min(3, t)")];
    for (case, (k, start, hmax)) in CASES.iter().flat_map(|case| searches.map(|search| (case, search))) {
        let flags = ["--csv-only", "--iterations", "24", "--budget", "400", "--K", k, "--start", start, "--hmax", hmax];
        let found = desk.json(&[&["show", study(&desk, case.keys)][..], &flags].concat());
        let depths: Vec<_> = found["iterations"].as_array().unwrap().iter().map(|row| &row["depth"]).collect();
        let last = depths.len() - usize::from(found["stop"] == "budget");
        let table = desk.read("figures/study/show/p.cells.csv");
        let cells = rows(&table);
        let deepest = cells.iter().filter_map(|cell| whole(cell, "depth")).max().unwrap();
        let tree = full_tree(case, k.parse().unwrap(), deepest);
        assert!(cells.len() > 12 && last <= LAST, "{} with K = {k}", case.keys);
        for cell in &cells {
            let about = format!("{cell:?} of {} with K = {k}", case.keys);
            let (depth, values) = (whole(cell, "depth").unwrap(), (case.values)(&centre(&sides(cell, case.n))));
            let is_no_worse = |other: &&Vec<f64>| other.iter().zip(&values).all(|(a, b)| *a <= b + TIE);
            let rank = tree[..=depth].iter().flatten().filter(is_no_worse).count() - 1;
            assert_eq!((whole(cell, "rank"), cell["rank_is_exact"]), (Some(rank), "true"), "{about}");
            assert!((cell["f1"].parse::<f64>().unwrap() - values[0]).abs() < TIE, "{about}");

            let after = whole(cell, "parent").map_or(Some(0), |parent| whole(&cells[parent], "due"));
            let by_waiting = after.and_then(|after| (after + 1..=last).filter(|t| *depths[t - 1] == depth).nth(rank));
            let (due, expanded) = (whole(cell, "due").filter(|&due| due <= last), whole(cell, "expanded"));
            // A sweep that starts below a depth shows that all its cells are expanded, which can be sooner.
            let is_sooner = start == "shallowest" && due.is_some_and(|due| by_waiting.is_none_or(|t| due < t));
            assert!(due == by_waiting || is_sooner, "{about}");
            assert!(due.is_none() || expanded.is_some() && expanded <= due, "{about}");
            waited_in_full += usize::from(rank > 0 && due.is_some() && due == expanded);
        }
    }
    assert!(waited_in_full > 20, "only {waited_in_full} cells show that a due time cannot be earlier");
}

#[test]
fn bowls_in_the_most_variables_have_ranks() {
    let desk = Desk::new();
    let file = study(&desk, "n = 1000\noptima = [0.1, 0.2]\nalpha = 2\nnorm = 2");
    let found = desk.json(&["show", file, "--csv-only", "--budget", "3"]);
    assert_eq!([1, 2, 3].map(|id| &found["cells"][id]["rank"]), [0, 1, 2]);
}

#[test]
fn a_rank_that_is_not_settled_is_enclosed_and_labelled() {
    // Intervals cannot tell that the objective is constant, and no exact comparison proves it.
    let desk = Desk::new();
    let file = study(&desk, "n = 1\ndomain = [0, 1]\nobjectives = ['sin(x)^2 + cos(x)^2']");
    let (text, _) = desk.run(0, &["show", file, "--csv-only", "--iterations", "2", "--budget", "9"]);
    assert!(text.replace("\n  ", " ").contains("The rank of 6 cells is known only between two bounds"), "{text}");
    for cell in &rows(&desk.read("figures/study/show/p.cells.csv"))[1..] {
        let others = 3usize.pow(cell["depth"].parse().unwrap()) - 1;
        assert_eq!((whole(cell, "rank"), cell["rank_is_exact"], cell["rank_at_least"]), (Some(others), "false", "0"));
    }
}

#[test]
fn near_optimal_and_optimal_cells_are_those_of_their_definitions() {
    let desk = Desk::new();
    for (case, minimisers) in [(&CASES[0], [[0.0, 0.2], [0.5, 0.6]]), (&CASES[2], [[0.2, 0.3], [0.8, 0.6]])] {
        desk.run(0, &["show", study(&desk, case.keys), "--csv-only", "--budget", "150", "--delta", "0.7^h"]);
        let (table, mut seen) = (desk.read("figures/study/show/p.cells.csv"), Vec::new());
        for (cell, j) in rows(&table).iter().flat_map(|cell| [(cell, 0), (cell, 1)]) {
            let (sides, depth) = (sides(cell, 2), cell["depth"].parse().unwrap());
            let is_near = (case.values)(&centre(&sides))[j] <= 0.7f64.powi(depth);
            let is_optimal = sides.iter().zip(minimisers[j]).all(|([lo, hi], x)| (*lo..=*hi).contains(&x));
            let found = ["near_optimal", "optimal"].map(|column| cell[&*format!("{column}_{}", j + 1)] == "true");
            assert_eq!(found, [is_near, is_optimal], "{cell:?}");
            seen.push(found);
        }
        assert!([[true, true], [true, false], [false, false]].iter().all(|kind| seen.contains(kind)));
    }
}

#[test]
fn every_iteration_has_a_frame_with_the_same_axes() {
    let desk = Desk::new();
    desk.run(0, &["show", "--instance", "g", "--iterations", "7"]);
    let found = desk.json(&["show", "--instance", "g", "--iterations", "5", "--format", "svg,tex"]);
    let mut names: Vec<_> =
        desk.path("figures/algorithm3/show").read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    let frames = (1..=5).flat_map(|t| ["svg", "tex"].map(|format| format!("g-00{t}.{format}")));
    assert_eq!(
        names,
        frames.chain(["g.cells.csv", "g.html"].map(String::from)).map(std::ffi::OsString::from).collect::<Vec<_>>()
    );

    let frame = |t: u32| desk.read(&format!("figures/algorithm3/show/g-00{t}.svg"));
    let axes = |svg: &str| -> Vec<String> {
        svg.split("<g class=\"panel\"").skip(1).map(|panel| panel[..panel.find('>').unwrap()].to_owned()).collect()
    };
    assert_eq!(axes(&frame(1)).len(), 4);
    assert!(axes(&frame(1))[0].contains("data-x-range"));
    (2..=5).for_each(|t| assert!(axes(&frame(t)) == axes(&frame(1)) && frame(t) != frame(t - 1), "frame {t}"));

    let table = desk.read("figures/algorithm3/show/g.cells.csv");
    assert!(
        table.starts_with("id,parent,depth,created,expanded,rank,due,x1_lo,x1_hi,x2_lo,x2_hi,f1,f2,near_optimal_1,")
    );
    assert_eq!(rows(&table).len(), found["cells"].as_array().unwrap().len());
    assert_eq!((&found["model"], &found["guarantee"]), (&json!("sharp"), &json!("proved")));

    desk.run(
        0,
        &["validate", "algorithm3", "--instance", "g", "--iterations", "5", "--model", "sharp", "--samples", "0"],
    );
    let trace = desk.read("figures/algorithm3/g.csv");
    for (row, shown) in rows(&trace).iter().zip(found["iterations"].as_array().unwrap()) {
        let double = |value: &Value| value.as_str().unwrap().parse::<f64>().unwrap();
        assert!((double(&shown["epsilon_enclosure"]["hi"]) - row["epsilon"].parse::<f64>().unwrap()).abs() < TIE);
        assert_eq!(
            (&shown["epsilon_bound"], &shown["loss_bound"][1]),
            (&json!(row["sharp_epsilon"]), &json!(row["sharp_loss_2"]))
        );
    }
}

#[test]
fn a_delta_that_is_too_small_leads_to_its_cell() {
    let desk = Desk::new();
    // A cell's radius is 3^−h / 2, which first exceeds 5^−h at depth 2.
    let file = study(&desk, "n = 1\noptima = [0.3, 0.8]\nalpha = 1");
    let found = desk.json(&["show", file, "--delta", "5^-h", "--iterations", "5"]);
    let refutation = &found["refutation"];
    let cell = &found["cells"][refutation["cell"].as_u64().unwrap() as usize];
    assert_eq!((&refutation["hypothesis"], &refutation["cell_is_made"]), (&json!("A2"), &json!(true)));
    assert_eq!((&cell["depth"], &cell["optimal"][0], &found["guarantee"]), (&json!(2), &json!(true), &json!("none")));
    let early = desk.json(&["show", file, "--delta", "5^-h", "--iterations", "1"]);
    assert_eq!((&early["refutation"]["cell"], &early["refutation"]["cell_is_made"]), (&json!(1), &json!(false)));
    assert!(desk.json(&["show", file, "--iterations", "5"])["refutation"].is_null());

    // With β = 2, δ = ρ² meets A2, and it is A1 that fails. At the root f_2 is 0.3, and δ is 1/4.
    let steep = desk.json(&["show", file, "--model", "stated", "--beta", "2", "--delta", "rho^2", "--iterations", "2"]);
    let cell = &steep["cells"][steep["refutation"]["cell"].as_u64().unwrap() as usize];
    assert!(steep["refutation"]["hypothesis"].is_null(), "{}", steep["refutation"]);
    assert_eq!((&cell["optimal"][1], &cell["near_optimal"][1]), (&json!(true), &json!(false)));
}

#[test]
fn what_cannot_be_drawn_or_promised_is_said() {
    let desk = Desk::new();
    let file = study(&desk, "n = 3\noptima = [0.2, 0.5, 0.9]\nalpha = 1");
    let text = desk.run(0, &["show", file, "--iterations", "3", "--select", "min"]).0;
    let frame = desk.read("figures/study/show/p-003.svg");
    for sentence in
        ["as there are 3 variables", "as there are 3 objectives", "No cell has a due time", "no model applies"]
    {
        assert!(text.replace("\n  ", " ").contains(sentence), "{text}");
        assert!(desk.read("figures/study/show/p.html").contains(sentence), "{sentence}");
    }
    assert_eq!(frame.matches("<g class=\"panel\"").count(), 2);
    assert!(rows(&desk.read("figures/study/show/p.cells.csv")).iter().all(|cell| cell["due"].is_empty()));
    assert!(desk.run(2, &["show"]).1.contains("--instance"));
    assert!(desk.run(2, &["show", file, "--objective", "4"]).1.contains("--objective from 1 to 3"));
}

#[cfg(unix)]
#[test]
fn an_outside_program_is_run_once_and_only_with_leave() {
    let desk = Desk::new();
    let keys = "domain = [[0, 1]]\ncommand = ['sh', '-c', 'while read x; do echo $x >> calls; echo $x -$x; done']";
    let command = ["show", study(&desk, keys), "--iterations", "2"];
    assert!(desk.run(2, &command).1.contains("--allow-command") && !desk.path("calls").exists());
    let found = desk.json(&[&command[..], &["--allow-command"]].concat());
    assert_eq!((desk.read("calls").lines().count(), found["cells"].as_array().unwrap().len()), (9, 13));
    assert!(found["cells"][1]["rank"].is_null() && found["iterations"][0]["epsilon_enclosure"].is_null());
}

#[test]
fn past_the_limit_only_the_table_is_written() {
    let desk = Desk::new();
    let command = ["show", "--instance", "b", "--K", "5001", "--budget", "5001"];
    assert!(desk.run(2, &command).1.contains("5002 cells, past the limit of 5000"));
    let wide = ["show", "--instance", "b", "--K", "101", "--iterations", "4"];
    let error = desk.run(2, &wide).1;
    assert!(error.contains("--iterations 1,") && error.contains("--csv-only"), "{error}");
    assert_eq!(desk.path("figures/algorithm3/show").read_dir().unwrap().count(), 0);
    desk.run(0, &[&wide[..], &["--csv-only"]].concat());
    assert!(desk.read("figures/algorithm3/show/b.cells.csv").lines().count() > 5001);
    assert_eq!(desk.path("figures/algorithm3/show").read_dir().unwrap().count(), 1);

    let long = Study::load("counterexample-robust").unwrap().with("iterations", "1000").unwrap();
    let show = mosoo::show(&long, &Options::default()).unwrap();
    assert_eq!(show.to_html().unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(show.to_csv(6).lines().count(), show.cells.len() + 1);
}
