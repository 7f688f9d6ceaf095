//! Text with subscripts and superscripts, measured in the built-in font.

mod latex;

use std::fmt;
use std::ops::Add;
use std::sync::LazyLock;

use ttf_parser::Face;

use crate::report::escape::printable;

/// The raised forms of the digits and the minus sign.
pub(super) const SUPERSCRIPTS: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];

pub(super) const FONT: &[u8] = include_bytes!("../../../../assets/DejaVuSans-subset.ttf");
pub(super) const FONT_FAMILY: &str = "DejaVu Sans";
/// The size of a subscript or superscript, relative to its line.
pub(super) const SCRIPT_SIZE: f64 = 0.75;

static FACE: LazyLock<Face<'static>> = LazyLock::new(|| Face::parse(FONT, 0).expect("the built-in font is valid"));

/// Where a character stands on its line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Level {
    Base,
    Sub,
    Super,
}

type Letter = (char, Level);

/// Text for a figure. A string converts to a label letter for letter, which is right for anything a user wrote; only
/// [`Label::markup`] reads `_` and `^`. Join the two with `+`: `Label::from(name) + Label::markup(": h_max")`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Label(Vec<Letter>);

impl Label {
    /// Reads `_` and `^` as the start of a subscript or superscript. It is the text in braces (`t^{1/3}`), or else
    /// an optional sign and the letters and digits that follow (`h_max`, `10^-5`). Its hyphens become minus signs.
    pub(crate) fn markup(text: &str) -> Self {
        let mut letters = Vec::new();
        let mut rest = text.chars().map(printable).peekable();
        while let Some(next) = rest.next() {
            let level = match next {
                '_' => Level::Sub,
                '^' => Level::Super,
                _ => Level::Base,
            };
            let mut script = Vec::new();
            if level != Level::Base && rest.next_if_eq(&'{').is_some() {
                script.extend(rest.by_ref().take_while(|&c| c != '}'));
            } else if level != Level::Base {
                script.extend(rest.next_if(|&c| matches!(c, '-' | '−' | '+')));
                script.extend(std::iter::from_fn(|| rest.next_if(|c| c.is_alphanumeric())));
            }
            if script.is_empty() {
                letters.push((next, Level::Base));
            }
            letters.extend(script.into_iter().map(|c| (if c == '-' { '−' } else { c }, level)));
        }
        Self(letters)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The longest stretches that keep one level.
    pub(super) fn runs(&self) -> impl Iterator<Item = (String, Level)> {
        self.0.chunk_by(|a, b| a.1 == b.1).map(|run| (run.iter().map(|letter| letter.0).collect(), run[0].1))
    }

    /// The width at a font size, in the same unit.
    pub(super) fn width(&self, size: f64) -> f64 {
        self.0.iter().map(advance).sum::<f64>() * size
    }

    /// Breaks into at most `most` lines no wider than `width`, at spaces where there are any. Text that is still too
    /// long loses its middle to "…", since both the start and the end of a name tell it from others.
    pub(super) fn wrap(&self, size: f64, width: f64, most: usize) -> Vec<Self> {
        let room = width / size;
        let mut lines = Vec::new();
        let mut rest = &self.0[..];
        while !rest.is_empty() {
            let fits = fitting(rest.iter(), room).max(1);
            if fits == rest.len() {
                lines.push(Self(rest.to_vec()));
                break;
            }
            if lines.len() + 1 >= most {
                let room = room - advance(&('…', Level::Base));
                let head_room = if lines.is_empty() { room / 2.0 } else { 0.0 };
                let head = &rest[..fitting(rest.iter(), head_room)];
                let tail = &rest[rest.len() - fitting(rest.iter().rev(), room - head_room)..];
                lines.push(Self([head, &[('…', Level::Base)], tail].concat()));
                break;
            }
            let space = rest[..=fits].iter().rposition(|letter| letter.0 == ' ').filter(|&at| at > fits / 3);
            lines.push(Self(rest[..space.unwrap_or(fits)].to_vec()));
            rest = &rest[space.map_or(fits, |at| at + 1)..];
        }
        lines
    }
}

/// The width in ems. A character that the font lacks counts as one em, as an ideograph does.
fn advance(&(c, level): &Letter) -> f64 {
    let units = FACE.glyph_index(c).and_then(|glyph| FACE.glyph_hor_advance(glyph));
    let ems = units.map_or(1.0, |units| f64::from(units) / f64::from(FACE.units_per_em()));
    if level == Level::Base { ems } else { ems * SCRIPT_SIZE }
}

/// How many of the letters fit in `room` ems.
fn fitting<'a>(letters: impl Iterator<Item = &'a Letter>, mut room: f64) -> usize {
    let fits = |letter: &&Letter| {
        room -= advance(letter);
        room >= 0.0
    };
    letters.take_while(fits).count()
}

impl<T: AsRef<str>> From<T> for Label {
    fn from(text: T) -> Self {
        Self(text.as_ref().chars().map(|c| (printable(c), Level::Base)).collect())
    }
}

impl<T: Into<Label>> Add<T> for Label {
    type Output = Self;

    fn add(mut self, more: T) -> Self {
        self.0.extend(more.into().0);
        self
    }
}

/// Plain text, with `_` or `^` before each script: the form in the SVG's data attributes.
impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.runs().try_for_each(|(text, level)| match level {
            Level::Base => write!(out, "{text}"),
            Level::Sub => write!(out, "_{text}"),
            Level::Super => write!(out, "^{text}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_markup_makes_scripts() {
        let runs: Vec<_> = (Label::from("a_b^c ") + Label::markup("h_max, 10^-5 t^{1/3} _")).runs().collect();
        let expected = [
            ("a_b^c h", Level::Base),
            ("max", Level::Sub),
            (", 10", Level::Base),
            ("−5", Level::Super),
            (" t", Level::Base),
            ("1/3", Level::Super),
            (" _", Level::Base),
        ];
        assert_eq!(runs, expected.map(|(text, level)| (text.to_owned(), level)));
    }

    #[test]
    fn wrapping_keeps_both_ends_within_the_width() {
        let label = Label::from(format!("start{} end", "W".repeat(500)));
        for most in 1..4 {
            let lines = label.wrap(12.0, 150.0, most);
            assert_eq!(lines.len(), most);
            assert!(lines.iter().all(|line| line.width(12.0) <= 150.0));
            assert!(lines[0].to_string().starts_with("start") && lines[most - 1].to_string().ends_with(" end"));
        }
        assert_eq!(Label::from("two words").wrap(12.0, 45.0, 3), ["two".into(), "words".into()]);
    }

    #[test]
    fn the_font_has_the_signs_of_the_theory() {
        assert!("Ψεδωρατℓĥ₁₀⁴−×≤√∞…⌊".chars().all(|c| FACE.glyph_index(c).is_some()));
    }
}
