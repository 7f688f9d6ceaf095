//! Plain text and figures as HTML.

use crate::Result;
use crate::report::chart::Figure;
use crate::report::render::escape::escape;

/// An element that holds plain text.
pub(super) fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escape(text))
}

/// A figure above its caption. As an image, it is out of reach of the page's styles.
pub(super) fn picture(figure: &Figure, caption: &str) -> Result<String> {
    let source = figure.svg()?.replace('%', "%25").replace('#', "%23").replace('\n', " ");
    let image =
        format!(r#"<img alt="The figure that the caption describes" src="data:image/svg+xml,{}">"#, escape(&source));
    Ok(format!("<figure id=\"opening\">{image}{}</figure>\n", element("figcaption", caption)))
}

pub(super) fn bullets(sentences: &[String]) -> String {
    let items: String = sentences.iter().map(|sentence| element("li", sentence)).collect();
    if items.is_empty() { items } else { format!("<ul>\n{items}</ul>\n") }
}
