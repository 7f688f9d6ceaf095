//! Tables as LaTeX documents.

use crate::report::chart::Label;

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
pub(crate) fn table(rows: &[Vec<String>]) -> String {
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

pub(crate) fn document(heading: &str, tables: &str, notes: &[String]) -> String {
    let notes: String = notes.iter().map(|note| text(note) + "\n\n").collect();
    format!("{PREAMBLE}\\textbf{{{}}}\n\n{tables}{notes}\\end{{document}}\n", text(heading))
}
