//! What `lesson` writes: the page, and the first step as a figure and as text.

mod figure;
mod trace;

pub(crate) use figure::figure;
pub(crate) use trace::Narration;

use super::content::Lesson;
use super::exercises::Exercise;
use crate::report::escape::escape;
use crate::report::page::{Page, fill, mathematics};
use crate::report::show;
use crate::{Error, Result};

macro_rules! asset {
    ($($part:literal),+) => {
        include_str!(concat!("../../../assets/lesson/", $($part),+))
    };
}

macro_rules! exercises {
    ($($name:literal),+) => {
        [$(($name, asset!("exercises/", $name, ".html"))),+]
    };
}

const MODULES: &[&str] = &[
    asset!("lesson.js"),
    asset!("line.js"),
    asset!("search.js"),
    asset!("smoothness.js"),
    asset!("waiting.js"),
    asset!("walk.js"),
    asset!("near-optimal.js"),
    asset!("adversary.js"),
    asset!("trade-off.js"),
    asset!("conflict.js"),
    asset!("rivals.js"),
    asset!("budget.js"),
    asset!("counting.js"),
    asset!("comparison.js"),
    asset!("counterexample.js"),
    asset!("navigation.js"),
];

const EXERCISES: &[(&str, &str)] =
    &exercises!("delta", "count", "witness", "target", "race", "budget", "parts", "limit");

/// The whole page.
pub(crate) fn html(lesson: &Lesson) -> Result<String> {
    let exercises = lesson.exercises.iter().map(exercise_html).collect::<Result<String>>()?;
    let slots = [
        ("stage", &*show::page::stage()),
        ("buttons", show::page::BUTTONS),
        ("proofs", asset!("proofs.html")),
        ("exercises", &exercises),
    ];
    let unwritable = |error| Error::new(format!("cannot write the lesson's numbers: {error}"));
    let mut data = serde_json::to_value(lesson).map_err(unwritable)?;
    data["search"] = serde_json::to_value(&lesson.search.scene).map_err(unwritable)?;
    let page = Page {
        title: "Why MO-SOO converges, and how fast",
        style: &(mathematics::font_face() + show::page::STYLE + asset!("lesson.css")),
        body: &mathematics::typeset(&fill(asset!("lesson.html"), &slots))?,
        data: &data,
        modules: &[&show::page::MODULES[..], MODULES].concat(),
    };
    Ok(page.html())
}

fn exercise_html(exercise: &Exercise) -> Result<String> {
    let text = EXERCISES.iter().find(|(name, _)| *name == exercise.name);
    let (name, text) = text.ok_or_else(|| Error::new(format!("the exercise {} has no text", exercise.name)))?;
    let mut slots = vec![("command", escape(exercise.command))];
    for (slot, value) in exercise.answers.quoted() {
        slots.push((slot, format!("<samp>{}</samp>", escape(&value))));
    }
    let slots: Vec<_> = slots.iter().map(|(slot, html)| (*slot, html.as_str())).collect();
    Ok(format!("<li id=\"exercise-{name}\">\n{}</li>\n", fill(text, &slots)))
}
