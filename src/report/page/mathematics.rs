//! Typesets the LaTeX in a template as MathML, which browsers draw with no script.

use base64::Engine;
use pulldown_latex::config::DisplayMode;
use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};

use crate::{Error, Result};

const FONT: &[u8] = include_bytes!("../../../assets/DejaVuMath-subset.woff");

/// The CSS rule for the font "Lesson Math". Many systems have no font that can set a radical or a script.
pub(crate) fn font_face() -> String {
    let font = base64::engine::general_purpose::STANDARD.encode(FONT);
    format!("@font-face {{ font-family: \"Lesson Math\"; src: url(data:font/woff;base64,{font}); }}\n")
}

/// Replaces `$…$` and `$$…$$`. It is for the program's own text, never a user's.
pub(crate) fn typeset(html: &str) -> Result<String> {
    let (mut out, mut rest) = (String::new(), html);
    while let Some(start) = rest.find('$') {
        out += &rest[..start];
        let fence = if rest[start..].starts_with("$$") { "$$" } else { "$" };
        let (latex, after) =
            rest[start + fence.len()..].split_once(fence).ok_or_else(|| Error::new("a formula is not closed"))?;
        if fence == "$$" {
            out += &formula(latex, DisplayMode::Block)?;
            rest = after;
            continue;
        }
        // A line may break after any <math>, which would strand a comma or an equals sign.
        let tied = [",", ".", "?", ":", " = "].into_iter().find(|sign| after.starts_with(sign)).unwrap_or("");
        let math = formula(latex, DisplayMode::Inline)?;
        out += &format!(r#"<span class="tied">{math}{}</span>"#, tied.replace(' ', "&nbsp;"));
        rest = &after[tied.len()..];
    }
    Ok(out + rest)
}

fn formula(latex: &str, display_mode: DisplayMode) -> Result<String> {
    let failed = |error: &dyn std::fmt::Display| Error::new(format!("cannot typeset `{latex}`: {error}"));
    let storage = Storage::new();
    let events = Parser::new(latex, &storage).collect::<Result<Vec<_>, _>>().map_err(|error| failed(&error))?;
    let events = events.into_iter().map(Ok::<_, std::convert::Infallible>);
    let (mut math, config) = (String::new(), RenderConfig { display_mode, ..RenderConfig::default() });
    push_mathml(&mut math, events, config).map_err(|error| failed(&error))?;
    // Browsers space a slash like a plus sign, and TeX does not.
    Ok(math.replace("<mo>/</mo>", r#"<mo lspace="0" rspace="0">/</mo>"#))
}
