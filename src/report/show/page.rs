//! The page that steps through a run. Its stage is also the first step of the lesson.

use super::scene::Scene;
use super::statements;
use crate::job::show::Show;
use crate::problem::Problem;
use crate::report::answer::prose;
use crate::report::escape::escape;
use crate::report::page::{Page, fill};
use crate::{Error, Result};

macro_rules! asset {
    ($name:literal) => {
        include_str!(concat!("../../../assets/show/", $name))
    };
}

/// Back, Play and Next.
pub(crate) const BUTTONS: &str = asset!("buttons.html");
/// The style of the stage, and of its controls.
pub(crate) const STYLE: &str = asset!("stage.css");
/// The scripts that define `Step` and `showRun`.
pub(crate) const MODULES: [&str; 5] =
    [asset!("step.js"), asset!("axes.js"), asset!("pictures.js"), asset!("card.js"), asset!("stage.js")];

/// The controls, the pictures and the tables, for `showRun` to fill.
pub(crate) fn stage() -> String {
    fill(asset!("stage.html"), &[("buttons", BUTTONS)])
}

pub(super) fn html(show: &Show, scene: &Scene) -> Result<String> {
    let (findings, caveats) = (prose(&statements::findings(show)), statements::caveats(show).join(" "));
    let alert = show.refutation.as_ref().zip(statements::refutation(show));
    let alert = alert.map_or(String::new(), |(refutation, statement)| {
        let button = refutation.cell.map_or(String::new(), |id| {
            let objective = refutation.objective;
            format!(r#" <button type="button" data-cell="{id}" data-objective="{objective}">Go to cell {id}</button>"#)
        });
        format!(
            "<p class=\"alert\"><b class=\"bad\">✗</b> {}{button}</p>\n",
            with_subscripts(&escape(&statement.to_string()))
        )
    });
    let title = format!("A run of {} on {}", show.study.algorithm().method().title(), show.instance().name());
    let slots = [
        ("title", &*escape(&title)),
        ("alert", &alert),
        ("findings", &escape(&findings)),
        ("stage", &stage()),
        ("caveats", &escape(&caveats)),
        ("problem", &escape(&problem(show))),
    ];
    let data = serde_json::to_value(scene).map_err(|error| Error::new(format!("cannot write the page: {error}")))?;
    let page = Page {
        title: &title,
        style: &[STYLE, asset!("show.css")].concat(),
        body: &fill(asset!("show.html"), &slots),
        data: &data,
        modules: &[&MODULES[..], &[asset!("main.js")]].concat(),
    };
    Ok(page.html())
}

/// HTML in which the digits after each underscore are lowered.
fn with_subscripts(html: &str) -> String {
    let mut pieces = html.split('_');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        let (index, rest) = piece.split_at(piece.find(|c: char| !c.is_ascii_digit()).unwrap_or(piece.len()));
        format!("{text}<sub>{index}</sub>{rest}")
    })
}

/// The instance as it stands in a study file. A program's command is left out, as it may hold private paths.
fn problem(show: &Show) -> String {
    match show.instance().problem {
        Problem::Program(_) => "An outside program.".to_owned(),
        _ => show.instance().to_toml(),
    }
}
