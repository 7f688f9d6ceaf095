//! `report.html`, for `validate` and for `compare`. It is the same on every run: it has no date and no path.

mod chart;
mod inputs;
mod sentences;
mod tables;

use super::page::{Page, fill};
use crate::job::{Contest, Validation};
use crate::report::escape::escape;
use crate::words::counted;
use chart::Chart;
use inputs::Inputs;

const TEMPLATE: &str = include_str!("../../../assets/report/report.html");
const STYLE: &str = include_str!("../../../assets/report/report.css");
const SCRIPT: &str = include_str!("../../../assets/report/report.js");

/// The tables and figures stop at the instance that would bring the bounds shown past this number.
const MOST_BOUNDS: usize = 1500;

struct Report<'a> {
    title: String,
    /// The study whose instances are shown, and how many of them are.
    first: &'a Validation,
    shown: usize,
    setting: String,
    findings: Vec<String>,
    /// HTML.
    verdicts: String,
    /// HTML.
    audit: String,
    /// How to read the lines of the figures.
    key: &'static str,
    chart: Chart<'a>,
    inputs: Inputs,
}

impl Report<'_> {
    fn html(&self) -> String {
        let (all, shown) = (self.first.outcomes.len(), self.shown);
        let omission = (shown < all).then(|| {
            format!("The findings cover all {all} instances, and the tables and figures the first {shown}. The JSON file has all.")
        });
        let introduction = self.first.study.description.iter().chain([&self.setting]).chain(&omission);
        let slots = [
            ("title", &*escape(&self.title)),
            ("introduction", &introduction.map(|text| element("p", text)).collect::<String>()),
            ("findings", &bullets(&self.findings)),
            ("verdicts", &self.verdicts),
            ("key", self.key),
            ("audit", &self.audit),
            ("version", env!("CARGO_PKG_VERSION")),
            ("command", &escape(&self.inputs.command)),
            ("files", &self.inputs.html()),
        ];
        let (body, data) = (fill(TEMPLATE, &slots), self.chart.data());
        Page { title: &self.title, style: STYLE, body: &body, data: &data, modules: &[SCRIPT] }.html()
    }
}

/// An element that holds plain text.
fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escape(text))
}

fn bullets(sentences: &[String]) -> String {
    let items: String = sentences.iter().map(|sentence| element("li", sentence)).collect();
    if items.is_empty() { items } else { format!("<ul>\n{items}</ul>\n") }
}

/// How many instances fit on the page, if each has this many models or choices.
fn instances_shown(validation: &Validation, groups: usize) -> usize {
    let bounds = validation.outcomes.iter().scan(0, |sum, outcome| {
        *sum += groups * (outcome.measured.loss.len() + 1);
        Some(*sum)
    });
    bounds.take_while(|&sum| sum <= MOST_BOUNDS).count().max(1)
}

impl Validation {
    pub(super) fn report(&self) -> String {
        let (study, algorithm) = (&self.study, &self.study.algorithm);
        let shown = instances_shown(self, study.models.len());
        let outcomes = &self.outcomes[..shown];
        let audit = |(index, model): (usize, &crate::Model)| tables::audit(&model.name, outcomes, index);
        let report = Report {
            title: format!("Do the bounds hold on the study “{}”?", study.name),
            first: self,
            shown,
            setting: format!(
                "{} of MO-SOO with K = {}, hmax = {} and a budget of {}. Every claim is judged at every complete \
                 iteration. “Holds” is about these runs, and is not a proof.",
                counted(self.outcomes.len(), "run"),
                algorithm.k,
                algorithm.hmax.text(),
                counted(algorithm.budget, "evaluation"),
            ),
            findings: [sentences::claims(self), self.remarks()].concat(),
            verdicts: tables::verdicts(outcomes),
            audit: study.models.iter().enumerate().map(audit).collect(),
            key: "The measure is solid, and each model’s bound on it is dashed. A ring marks a first violation.",
            chart: Chart::of_validation(self, shown),
            inputs: Inputs::of_validation(self),
        };
        report.html()
    }
}

impl Contest {
    pub(super) fn report(&self) -> String {
        let first = &self.choices[0].validation;
        let shown = instances_shown(first, 2 * self.choices.len());
        let audit = |choice: &crate::job::Choice| tables::audit(&choice.label, &choice.validation.outcomes[..shown], 0);
        let report = Report {
            title: format!("Which choice is best on the study “{}”?", first.study.name),
            first,
            shown,
            setting: format!(
                "{} on {}, with K = {} and a budget of {}, ranked at equal {}.",
                counted(self.choices.len(), "choice"),
                counted(first.outcomes.len(), "instance"),
                first.study.algorithm.k,
                counted(first.study.algorithm.budget, "evaluation"),
                self.resource,
            ),
            findings: self.findings().into_iter().chain(self.choices.iter().map(sentences::choice)).collect(),
            verdicts: tables::ranking(self, shown),
            audit: self.choices.iter().map(audit).collect(),
            key: "What a choice measures is solid, and what it promises is dashed. A ring marks a first violation.",
            chart: Chart::of_contest(self, shown),
            inputs: Inputs::of_contest(self),
        };
        report.html()
    }
}
