//! What an answer shows under its statements, and how that looks in the terminal, in LaTeX and in HTML.

use super::grid::{align, wrap};
use crate::report::chart::Label;
use crate::report::escape::escape;

/// A longer table is split in LaTeX, so that each part fits a page.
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

pub(crate) type Row = Vec<String>;

pub(crate) enum Part {
    /// The first row is the header. The first `labels` columns are set flush left, and the rest flush right.
    Table {
        rows: Vec<Row>,
        labels: usize,
    },
    Paragraph(String),
    /// Lines that keep their breaks and their indents.
    Lines(String),
}

/// A row of these cells.
pub(crate) fn row(cells: impl IntoIterator<Item: Into<String>>) -> Row {
    cells.into_iter().map(Into::into).collect()
}

/// How many instances with these `names` a table has side by side: eight, or fewer if that many would not fit a page.
pub(crate) fn side_by_side<'a>(names: impl Iterator<Item = &'a str>) -> usize {
    (80 / names.map(|name| name.chars().count()).fold(1, usize::max)).clamp(1, 8)
}

/// A LaTeX document of the `parts`.
pub(crate) fn latex(heading: &str, parts: &[Part]) -> String {
    let parts: String = parts.iter().map(Part::latex).collect();
    format!("{PREAMBLE}\\textbf{{{}}}\n\n{parts}\\end{{document}}\n", Label::from(heading).latex())
}

impl Part {
    pub fn text(&self) -> String {
        match self {
            Self::Table { rows, labels } => align(rows, *labels) + "\n",
            Self::Paragraph(text) => wrap(text, "  "),
            Self::Lines(text) => text.clone(),
        }
    }

    fn latex(&self) -> String {
        let text = |plain: &str| Label::from(plain.trim()).latex();
        let (rows, labels) = match self {
            Self::Table { rows, labels } => (rows, *labels),
            Self::Paragraph(paragraph) => return text(paragraph) + "\n\n",
            Self::Lines(lines) => return lines.lines().map(|line| text(line) + "\n\n").collect(),
        };
        let columns = 0..rows.iter().map(Vec::len).max().unwrap_or(0);
        let columns: String = columns.map(|column| if column < labels { 'l' } else { 'r' }).collect();
        // A row that starts with a bracket or a star would be read as an option of the line break before it.
        let line =
            |row: &Row| format!("{{}}{} \\\\\n", row.iter().map(|cell| text(cell)).collect::<Vec<_>>().join(" & "));
        let page = |body: &[Row]| {
            let (header, body) = (line(&rows[0]), body.iter().map(line).collect::<String>());
            format!(
                "\\begin{{tabular}}{{{columns}}}\n\\toprule\n{header}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}\n\n"
            )
        };
        rows[1..].chunks(PAGE_ROWS).map(page).collect()
    }

    /// A wide table scrolls, and the keyboard can reach it.
    pub fn html(&self) -> String {
        let (rows, labels) = match self {
            Self::Table { rows, labels } => (rows, *labels),
            Self::Paragraph(text) => return format!("<p>{}</p>\n", escape(&text.replace('`', ""))),
            Self::Lines(text) if text.trim().is_empty() => return String::new(),
            Self::Lines(text) => return format!("<pre>{}</pre>\n", escape(text)),
        };
        let line = |row: &Row, tag: &str| {
            let cell = |(column, text): (usize, &String)| {
                let side = if column < labels { "left" } else { "right" };
                format!(r#"<{tag} style="text-align: {side}">{}</{tag}>"#, escape(text))
            };
            format!("<tr>{}</tr>\n", row.iter().enumerate().map(cell).collect::<String>())
        };
        format!(
            "<div class=\"scroll\" tabindex=\"0\" role=\"region\" aria-label=\"Table\"><table>\n<thead>{}</thead>\n<tbody>\n{}</tbody></table></div>\n",
            line(&rows[0], "th"),
            rows[1..].iter().map(|row| line(row, "td")).collect::<String>()
        )
    }
}
