//! What `lesson` writes: the page, its numbers, and the first step as a figure and as text.

mod figure;
mod trace;

use serde_json::Value;

use crate::lesson::Lesson;
use crate::report::escape::escape;
use crate::report::json::document;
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
    asset!("counterexample.js"),
    asset!("navigation.js"),
];

const EXERCISES: &[(&str, &str)] = &exercises!("delta", "count", "target", "race", "parts", "limit");

impl Lesson {
    fn data(&self) -> Result<Value> {
        serde_json::to_value(self).map_err(|error| Error::new(format!("cannot write the lesson's numbers: {error}")))
    }

    pub(crate) fn to_json(&self) -> Result<String> {
        self.data().map(document)
    }

    pub(crate) fn html(&self) -> Result<String> {
        let slots = [("buttons", asset!("buttons.html")), ("exercises", &self.exercises_html()?)];
        let page = Page {
            title: "Why MO-SOO converges, and how fast",
            style: &(mathematics::font_face() + asset!("lesson.css")),
            body: &mathematics::typeset(&fill(asset!("lesson.html"), &slots))?,
            data: &self.data()?,
            modules: MODULES,
        };
        Ok(page.html())
    }

    fn exercises_html(&self) -> Result<String> {
        let mut html = String::new();
        for exercise in &self.exercises {
            let text = EXERCISES.iter().find(|(name, _)| *name == exercise.name);
            let (name, text) = text.ok_or_else(|| Error::new(format!("the exercise {} has no text", exercise.name)))?;
            let answer = |(slot, value): (&'_ String, &Value)| {
                let value = value.as_str().map_or_else(|| value.to_string(), escape);
                format!(r#"<b data-answer="{slot}">{value}</b>"#)
            };
            let (command, answers): (_, Vec<_>) =
                (escape(exercise.command), exercise.answers.iter().map(answer).collect());
            let slots = exercise.answers.keys().zip(&answers).map(|(slot, answer)| (&**slot, &**answer));
            let slots: Vec<_> = slots.chain([("command", &*command)]).collect();
            html += &format!("<li id=\"exercise-{name}\">\n{}</li>\n", fill(text, &slots));
        }
        Ok(html)
    }
}
