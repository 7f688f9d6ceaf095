//! Any text as LaTeX that pdflatex prints and never obeys. It needs no package, and no font but Computer Modern.

use super::{Label, Level, SUPERSCRIPTS};

/// The letters from α and from Α on, in Unicode's order, as mathematics.
const SMALL_GREEK: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
const CAPITAL_GREEK: &str =
    r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega";

impl Label {
    /// The label in LaTeX's text mode. A character that pdflatex lacks is shown by its code, as `[U+4E2D]`.
    pub(crate) fn latex(&self) -> String {
        let run = |(text, level): (String, Level)| {
            let text: String = text.chars().map(letter).collect();
            match level {
                Level::Base => text,
                Level::Sub => format!(r"\textsubscript{{{text}}}"),
                Level::Super => format!(r"\textsuperscript{{{text}}}"),
            }
        };
        self.runs().map(run).collect()
    }
}

fn letter(c: char) -> String {
    if let Some(sign) = mathematics(c) {
        return format!("${{{sign}}}$");
    }
    if let Some(digit) = SUPERSCRIPTS.iter().position(|&raised| raised == c) {
        return if digit < 10 { format!("$^{digit}$") } else { "$^-$".to_owned() };
    }
    match c {
        '#' | '%' | '&' | '_' | '{' | '}' => format!(r"\{c}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '$' => r"{\char36}".to_owned(),
        '^' | '~' | '"' | '`' => format!(r"\texttt{{\char{}}}", c as u32),
        '\u{A0}' => "~".to_owned(),
        // These would join their neighbours in a ligature, or be read as an argument after a line break.
        '-' | ',' | '\'' | '[' | ']' | '*' => format!("{{{c}}}{{}}"),
        '₀'..='₉' => format!("$_{}$", c as u32 - '₀' as u32),
        ' '..='~' | '–' | '—' | '‘' | '’' | '“' | '”' | '…' => c.to_string(),
        'À'..='ž' if !"ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(c) => c.to_string(),
        _ => format!("{{[U+{:04X}]}}", c as u32),
    }
}

fn mathematics(c: char) -> Option<&'static str> {
    Some(match c {
        'α'..='ω' => SMALL_GREEK.split(' ').nth(c as usize - 'α' as usize)?,
        'Α'..='Ω' => CAPITAL_GREEK.split(' ').nth(c as usize - 'Α' as usize)?,
        'ϵ' => r"\epsilon",
        'ϕ' => r"\phi",
        'ℓ' => r"\ell",
        '<' => "<",
        '>' => ">",
        '|' => "|",
        '±' => r"\pm",
        '÷' => r"\div",
        '°' => r"^\circ",
        'µ' => r"\mu",
        '−' => "-",
        '×' => r"\times",
        '·' => r"\cdot",
        '≤' => r"\leq",
        '≥' => r"\geq",
        '≠' => r"\neq",
        '≈' => r"\approx",
        '→' => r"\to",
        '√' => r"\surd",
        '∞' => r"\infty",
        '‖' => r"\|",
        '⌊' => r"\lfloor",
        '⌋' => r"\rfloor",
        '⌈' => r"\lceil",
        '⌉' => r"\rceil",
        _ => return None,
    })
}
