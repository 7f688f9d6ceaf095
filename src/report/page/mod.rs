//! One self-contained HTML file: its frame, its scripts and data, and typeset mathematics.

pub(crate) mod mathematics;

use serde_json::Value;

use super::escape::escape;

const FRAME: &str = include_str!("../../../assets/page/frame.html");
const STYLE: &str =
    concat!(include_str!("../../../assets/page/page.css"), include_str!("../../../assets/page/plot.css"));
const MODULES: [&str; 2] = [include_str!("../../../assets/page/page.js"), include_str!("../../../assets/page/plot.js")];

/// The significant digits of the numbers on a page.
pub(crate) const DIGITS: usize = 4;

pub(crate) struct Page<'a> {
    /// Plain text.
    pub title: &'a str,
    pub style: &'a str,
    /// HTML.
    pub body: &'a str,
    /// What `pageData()` gives the scripts.
    pub data: &'a Value,
    /// JavaScript modules, each after those that it imports. See [`inline`].
    pub modules: &'a [&'a str],
}

impl Page<'_> {
    pub fn html(&self) -> String {
        // JSON has `<` only within strings, where its escape reads the same and cannot end the element.
        let data = self.data.to_string().replace('<', "\\u003c");
        let script: String = MODULES.iter().chain(self.modules).map(|module| inline(module)).collect();
        let slots = [
            ("title", &*escape(self.title)),
            ("style", &format!("{STYLE}\n{}", self.style)),
            ("body", self.body),
            ("version", env!("CARGO_PKG_VERSION")),
            ("data", &data),
            ("script", &script),
        ];
        fill(FRAME, &slots)
    }
}

/// Replaces each `{{name}}` of the template. What is put in is not read again, so it may hold any text.
pub(crate) fn fill(template: &str, slots: &[(&str, &str)]) -> String {
    let mut pieces = template.split("{{");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let filled =
            |(name, value): &(&str, &str)| Some([*value, piece.strip_prefix(name)?.strip_prefix("}}")?].concat());
        text += &slots.iter().find_map(filled).unwrap_or_else(|| ["{{", piece].concat());
    }
    text
}

/// A module as part of one script, since a single file has nothing to import from. Each import must be one line.
/// Modules that export share a scope, and any other gets a block of its own.
fn inline(module: &str) -> String {
    let lines = module.lines().filter(|line| !line.starts_with("import "));
    let body: String = lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect();
    if module.contains("\nexport ") { body } else { format!("{{\n{body}}}\n") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_never_read_as_a_slot_or_as_markup() {
        assert_eq!(fill("{{a}} {{ab}} {{c}}", &[("a", "{{ab}}"), ("ab", "2")]), "{{ab}} 2 {{c}}");
        let text = "</script><!--{{body}}";
        let html = Page { title: text, style: "", body: "BODY", data: &text.into(), modules: &[] }.html();
        assert_eq!((html.matches("</script>").count(), html.matches("BODY").count()), (2, 1));
        assert!(!html.contains("<!--"));
    }
}
