//! What `lesson` writes: the page, and the first step as a figure and as text.

mod figure;
mod trace;

use serde::Serialize;
use serde_json::Value;

pub(crate) use figure::figure;
pub(crate) use trace::Narration;

use super::content::Lesson;
use super::exercises::Exercise;
use crate::report::escape::escape;
use crate::report::page::{Page, fill, mathematics};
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
    asset!("step.js"),
    asset!("search.js"),
    asset!("smoothness.js"),
    asset!("near-optimal.js"),
    asset!("counting.js"),
    asset!("trade-off.js"),
    asset!("conflict.js"),
    asset!("rivals.js"),
    asset!("counterexample.js"),
    asset!("navigation.js"),
];

const EXERCISES: &[(&str, &str)] = &exercises!("delta", "count", "target", "race", "budget", "parts", "limit");

fn to_value(numbers: &impl Serialize) -> Result<Value> {
    serde_json::to_value(numbers).map_err(|error| Error::new(format!("cannot write the lesson's numbers: {error}")))
}

/// The whole page.
pub(crate) fn html(lesson: &Lesson) -> Result<String> {
    let exercises = lesson.exercises.iter().map(exercise_html).collect::<Result<String>>()?;
    let slots = [("buttons", asset!("buttons.html")), ("exercises", &exercises)];
    let page = Page {
        title: "Why MO-SOO converges, and how fast",
        style: &(mathematics::font_face() + asset!("lesson.css")),
        body: &mathematics::typeset(&fill(asset!("lesson.html"), &slots))?,
        data: &to_value(lesson)?,
        modules: MODULES,
    };
    Ok(page.html())
}

fn exercise_html(exercise: &Exercise) -> Result<String> {
    let text = EXERCISES.iter().find(|(name, _)| *name == exercise.name);
    let (name, text) = text.ok_or_else(|| Error::new(format!("the exercise {} has no text", exercise.name)))?;
    let answers = to_value(&exercise.answers)?;
    let mut slots = vec![("command", escape(exercise.command))];
    for (slot, value) in answers.as_object().into_iter().flatten() {
        let value = value.as_str().map_or_else(|| value.to_string(), escape);
        slots.push((slot, format!(r#"<b data-answer="{slot}">{value}</b>"#)));
    }
    let slots: Vec<_> = slots.iter().map(|(slot, html)| (*slot, html.as_str())).collect();
    Ok(format!("<li id=\"exercise-{name}\">\n{}</li>\n", fill(text, &slots)))
}
