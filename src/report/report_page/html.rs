//! Plain text as HTML.

use crate::report::escape::escape;

/// An element that holds plain text.
pub(super) fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escape(text))
}

pub(super) fn bullets(sentences: &[String]) -> String {
    let items: String = sentences.iter().map(|sentence| element("li", sentence)).collect();
    if items.is_empty() { items } else { format!("<ul>\n{items}</ul>\n") }
}
