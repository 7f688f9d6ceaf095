//! `report.html` and the LaTeX tables. `tests/browser` drives the report's figures.

use std::process::Command;

use serde_json::Value;

use crate::common::{Desk, real, rows};

fn data(html: &str) -> Value {
    let (_, rest) = html.split_once(r#"id="data">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

/// A study whose free text would break HTML and LaTeX if it were obeyed.
fn write_awkward_study(desk: &Desk) {
    let description = r#"description = '</script><b>&"{{audit}} \input{x} $_#%~'"#;
    std::fs::write(desk.path("verdicts.toml"), format!("{description}\nrule = 'stated'\nC = 1\nd = 0")).unwrap();
    let instance = "[[instance]]\nname = 'a_1 = b'\nn = 1\noptima = [0, 0.5]\nalpha = 1";
    let study = format!("{description}\nbounds = ['verdicts.toml', 'proved']\n[algorithm]\nbudget = 200\n{instance}");
    std::fs::write(desk.path("odd.toml"), study).unwrap();
}

#[test]
fn a_report_is_the_same_wherever_it_is_written() {
    let reports = [Desk::new(), Desk::new()].map(|desk| {
        write_awkward_study(&desk);
        desk.run(
            0,
            &["validate", desk.path("odd.toml").to_str().unwrap(), "--out", desk.path("out").to_str().unwrap()],
        );
        desk.read("out/report.html")
    });
    assert!(reports[0] == reports[1]);
    assert!(reports[0].contains("&lt;/script&gt;&lt;b&gt;&amp;&quot;{{audit}}") && !reports[0].contains("<b>"));
}

#[test]
fn a_thinned_figure_has_the_true_value_at_every_stop() {
    let desk = Desk::new();
    desk.run(
        0,
        &["validate", "algorithm1", "--instance", "d", "--hmax", "t^0.7", "--budget", "40000", "--digits", "4"],
    );
    let (report, trace) = (data(&desk.read("figures/algorithm1/report.html")), desk.read("figures/algorithm1/d.csv"));
    let (panel, mut trace) = (&report["axes"][0]["panels"][0], rows(&trace));
    let stops: Vec<_> = panel["stops"].as_array().unwrap().iter().map(|stop| stop.as_u64().unwrap()).collect();
    assert_eq!((stops[0], stops[stops.len() - 1]), (1, trace.len() as u64));
    let study = mosoo::Study::load("algorithm1").unwrap();
    for line in panel["lines"].as_array().unwrap() {
        let measure = if line["measure"] == 0 { "epsilon".to_owned() } else { format!("loss_{}", line["measure"]) };
        let model = line["group"].as_u64().map(|group| study.models()[group as usize].name());
        let column = model.map_or(measure.clone(), |model| format!("{model}_{measure}"));
        // A promise stands once it is made, and no measure rises.
        let mut least: Vec<&str> = trace.iter().map(|row| row[&*column]).collect();
        for t in 1..least.len() {
            if least[t] != least[t - 1] && real(least[t]).compare(&real(least[t - 1])).unwrap().is_ge() {
                least[t] = least[t - 1];
            }
        }
        for &t in &stops {
            let step = line["steps"].as_array().unwrap().iter().rfind(|step| step[0].as_u64() <= Some(t)).unwrap();
            assert_eq!(step[1], least[t as usize - 1], "{column} at t = {t}");
        }
    }
    trace.dedup_by_key(|row| [row["loss_1"], row["stated_depth"], row["proved_depth"]]);
    assert!(stops.len() < trace.len(), "the run is long enough to be thinned");
}

#[test]
fn a_figure_with_no_bound_says_so_and_why() {
    let desk = Desk::new();
    let instance =
        "name = 'wavy'\nn = 1\ndomain = [0, 1]\nobjectives = ['abs(x - 0.3) + sin(9 * x)^2 / 8', '(x - 0.8)^2']";
    let study = format!("bounds = ['sharp', 'stated']\n[algorithm]\nbudget = 20\n[[instance]]\n{instance}");
    std::fs::write(desk.path("wavy.toml"), study).unwrap();
    desk.run(0, &["validate", "wavy.toml", "--samples", "0", "--tolerance", "1e-2", "--out", "."]);
    let [stated, sharp] = ["stated.svg", "sharp.svg"].map(|name| desk.read(name));
    for words in ["The runs alone", ", no bound<", "No bound for wavy:", "exponents"] {
        assert!(stated.contains(words) && !sharp.contains(words), "{words}");
    }
    for words in ["bound on", "and bounds"] {
        assert!(sharp.contains(words) && !stated.contains(words), "{words}");
    }
}

#[test]
fn a_narrow_violation_is_shown_with_the_digits_that_tell_value_from_bound() {
    let desk = Desk::new();
    // After the first cut the loss is 1/6, and this δ is just below that.
    let instance = "[[instance]]\nname = 'a'\nn = 1\noptima = [0, 0]\nalpha = 1";
    std::fs::write(desk.path("near.toml"), "rule = 'formula'\ndepth = '0'\nC = 1\nd = 0\ndelta = '1/6 - 1e-8'")
        .unwrap();
    std::fs::write(desk.path("s.toml"), format!("bounds = ['near.toml']\n[algorithm]\nbudget = 9\n{instance}"))
        .unwrap();
    desk.run(0, &["validate", "s.toml", "--samples", "0", "--out", "."]);
    let report = desk.read("report.html");
    let row = report.split_once("loss 1</a></td><td>").unwrap().1.split_once("</td></tr>").unwrap().0;
    let (value, bound) = row.split_once("</td><td>").unwrap();
    assert!(real(value).compare(&real(bound)).unwrap().is_gt(), "{row}");
}

#[test]
fn a_report_on_a_wide_study_says_what_it_leaves_out() {
    let desk = Desk::new();
    let instance = |i| format!("[[instance]]\nname = 'i{i}'\nn = 1\noptima = [0, '{i}/200']\nalpha = 1\n");
    let study = format!("[algorithm]\nbudget = 100\n{}", (0..200).map(instance).collect::<String>());
    std::fs::write(desk.path("wide.toml"), study).unwrap();
    desk.run(0, &["validate", "wide.toml", "--samples", "0"]);
    let report = desk.read("figures/wide/report.html");
    let shown = data(&report)["axes"][0]["panels"].as_array().unwrap().len();
    assert!(
        report.len() < 2_000_000
            && report.contains(&format!("all 200 instances, and the tables and figures the first {shown}."))
    );
}

#[test]
#[ignore = "needs pdflatex with pgfplots and booktabs"]
fn the_latex_compiles() {
    let desk = Desk::new();
    write_awkward_study(&desk);
    desk.run(0, &["validate", "--budget", "500", "--format", "tex", "--out", "."]);
    desk.run(0, &["compare", "odd.toml", "--delta", "2^-h", "--delta", "9^-h", "--format", "tex", "--out", "."]);
    desk.run(0, &["validate", "odd.toml", "--format", "tex", "--out", "odd"]);
    for name in ["verdicts.tex", "stated.tex", "ranking.tex", "odd/verdicts.tex", "odd/verdicts_.tex"] {
        let mut latex = Command::new("pdflatex");
        let output = latex
            .args(["-halt-on-error", "-interaction=nonstopmode", name])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && !log.contains("Overfull"), "{name}: {log}");
    }
}

#[test]
fn the_latex_table_has_the_verdicts_and_keeps_clear_of_a_figure() {
    let desk = Desk::new();
    desk.run(0, &["validate", "counterexample-theorem1", "--format", "tex", "--out", "."]);
    assert!(desk.read("verdicts.tex").contains("Theorem 1 & t=27 \\\\\n{}by & ${\\times}$3 \\\\"));
    write_awkward_study(&desk);
    desk.run(0, &["validate", "odd.toml", "--format", "tex", "--out", "."]);
    assert!(desk.read("verdicts.tex").contains("groupplot") && desk.read("verdicts_.tex").contains(r"a\_1 = b"));
}

#[test]
fn an_enclosure_is_shown_as_a_range_and_an_estimate_as_an_estimate() {
    let desk = Desk::new();
    desk.run(0, &["validate", "worked-example", "--tolerance", "1e-3", "--out", "."]);
    let report = desk.read("report.html");
    let epsilon = data(&report)["axes"][0]["panels"][0]["lines"][0].clone();
    assert!(epsilon["steps"].as_array().unwrap().last().unwrap()[1].as_str().unwrap().contains(" to "));
    assert!(report.contains("--tolerance 1e-3") && !report.contains("--reference"));

    desk.run(0, &["validate", "worked-example", "--reference", "sampled", "--samples", "999", "--out", "."]);
    let report = desk.read("report.html");
    assert_eq!(data(&report)["axes"][0]["panels"][0]["lines"][0]["name"], "measured (estimate)");
    assert!(report.contains("--samples 999 --reference sampled") && report.contains("? ≈"));
}
