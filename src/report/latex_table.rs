//! The tables of `validate` and `compare` as LaTeX documents.

use super::chart::Label;
use super::verdict_table;
use crate::job::{Contest, Validation};

/// The most instances side by side, and the most characters of their names together.
const BLOCK: (usize, usize) = (8, 80);

/// A longer table is split, so that each part fits a page.
const PAGE_ROWS: usize = 36;

const PREAMBLE: &str = r"% Compile with pdflatex, or copy the table into a document that loads booktabs.
\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{booktabs}
\pagestyle{empty}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\begin{document}
\small
";

fn text(plain: &str) -> String {
    Label::from(plain).latex()
}

/// The first row is the header. The first two columns are set flush left, and the rest flush right.
fn table(rows: &[Vec<String>]) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let line = |row: &Vec<String>| row.iter().map(|cell| text(cell.trim())).collect::<Vec<_>>().join(" & ") + " \\\\\n";
    let (right, header) = ("r".repeat(columns.saturating_sub(2)), line(&rows[0]));
    let part = |rows: &[Vec<String>]| {
        let body: String = rows.iter().map(line).collect();
        format!(
            "\\begin{{tabular}}{{ll{right}}}\n\\toprule\n{header}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}\n\n"
        )
    };
    rows[1..].chunks(PAGE_ROWS).map(part).collect()
}

fn document(heading: &str, tables: &str, notes: &[String]) -> String {
    let notes: String = notes.iter().map(|note| text(note) + "\n\n").collect();
    format!("{PREAMBLE}\\textbf{{{}}}\n\n{tables}{notes}\\end{{document}}\n", text(heading))
}

impl Validation {
    pub(super) fn latex_table(&self) -> String {
        let longest = self.outcomes.iter().map(|outcome| outcome.name.chars().count()).max().unwrap_or(1);
        let blocks = self.outcomes.chunks((BLOCK.1 / longest).clamp(1, BLOCK.0));
        let tables: String = blocks.map(|outcomes| table(&verdict_table::rows(outcomes))).collect();
        let key = "N%: the bound holds at every iteration, and the measure comes up to N% of it. t=N: the claim first fails \
                   at iteration N. t=N?: there the two sides are too close to tell apart.";
        document(&self.heading(), &tables, &[vec![key.to_owned()], self.blames(), self.remarks()].concat())
    }
}

impl Contest {
    pub(super) fn latex_table(&self) -> String {
        let heading = format!("{}: choices ranked at equal {}", self.choices[0].validation.study.name, self.resource);
        document(&heading, &table(&self.table()), &[&self.findings()[..], &[super::contest::KEY.to_owned()]].concat())
    }
}
