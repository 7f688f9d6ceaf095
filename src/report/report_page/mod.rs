//! `report.html`, for `validate` and for `compare`. It is the same on every run: it has no date and no path.

mod chart;
mod html;
mod inputs;
mod sentences;
mod tables;

use super::chart::Figure;
use super::compare::ranking;
use super::page::{Page, fill};
use super::wording;
use crate::Result;
use crate::job::{Contest, Validation};
use crate::report::render::escape::escape;
use crate::words::counted;
use chart::Chart;
use html::{bullets, element, picture};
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
    summary: Vec<String>,
    /// The picture under the summary, and its caption.
    opening: (Figure, String),
    findings: Vec<String>,
    /// HTML.
    verdicts: String,
    /// HTML: a whole section, or nothing.
    ranks: String,
    /// HTML.
    audit: String,
    /// How to read the lines of the figures.
    key: &'static str,
    chart: Chart<'a>,
    inputs: Inputs,
}

impl Report<'_> {
    fn html(&self) -> Result<String> {
        let (all, shown) = (self.first.outcomes.len(), self.shown);
        let omission = (shown < all).then(|| {
            format!("The findings cover all {all} instances, and the tables and figures the first {shown}. The JSON file has all.")
        });
        let introduction = self.first.study.description.iter().chain([&self.setting]).chain(&omission);
        let slots = [
            ("title", &*escape(&self.title)),
            ("introduction", &introduction.map(|text| element("p", text)).collect::<String>()),
            ("summary", &escape(&self.summary.join(" ").replace('`', ""))),
            ("picture", &picture(&self.opening.0, &self.opening.1)?),
            ("findings", &bullets(&self.findings)),
            ("verdicts", &self.verdicts),
            ("ranks", &self.ranks),
            ("key", self.key),
            ("audit", &self.audit),
            ("version", env!("CARGO_PKG_VERSION")),
            ("command", &escape(&self.inputs.command)),
            ("files", &self.inputs.html()),
        ];
        let (body, data) = (fill(TEMPLATE, &slots), serde_json::to_value(self.chart.data()).unwrap_or_default());
        Ok(Page { title: &self.title, style: STYLE, body: &body, data: &data, modules: &[SCRIPT] }.html())
    }
}

fn ranks_section(ranks: &[String]) -> String {
    if ranks.is_empty() {
        return String::new();
    }
    let (heading, meaning) = (element("h2", "Ranks by depth"), element("p", wording::RANKS));
    format!("<section id=\"ranks\">\n{heading}{meaning}{}</section>", bullets(ranks))
}

/// How many instances fit on the page, if each has this many models or choices.
fn instances_shown(validation: &Validation, groups: usize) -> usize {
    let bounds = validation.outcomes.iter().scan(0, |sum, outcome| {
        *sum += groups * (outcome.measured.loss.len() + 1);
        Some(*sum)
    });
    bounds.take_while(|&sum| sum <= MOST_BOUNDS).count().max(1)
}

pub(super) fn of_validation(validation: &Validation, opening: (Figure, String)) -> Result<String> {
    let (study, algorithm) = (&validation.study, &validation.study.algorithm);
    let shown = instances_shown(validation, study.models.len());
    let outcomes = &validation.outcomes[..shown];
    let audit = |(index, model): (usize, &crate::Model)| tables::audit(&model.name, outcomes, |_| index);
    let report = Report {
        title: format!("Do the bounds hold on {}?", wording::study_title(study)),
        first: validation,
        shown,
        setting: format!(
            "{} of {} and a budget of {}. Every claim is judged at every complete \
                 iteration. “Holds” is about these runs, and is not a proof.",
            counted(validation.outcomes.len(), "run"),
            wording::described(algorithm),
            counted(algorithm.budget, "evaluation"),
        ),
        summary: validation.summary(),
        opening,
        findings: [sentences::claims(validation), wording::remarks(validation)].concat(),
        verdicts: tables::verdicts(outcomes),
        ranks: ranks_section(&wording::ranks(outcomes)),
        audit: study.models.iter().enumerate().map(audit).collect(),
        key: "The measure is solid, and each model’s bound on it is dashed. A ring marks a first violation.",
        chart: Chart::of_validation(validation, shown),
        inputs: Inputs::of_validation(validation),
    };
    report.html()
}

pub(super) fn of_contest(contest: &Contest, opening: (Figure, String)) -> Result<String> {
    let first = &contest.choices[0].validation;
    let shown = instances_shown(first, 2 * contest.choices.len());
    let audit = |choice: &crate::job::Choice| {
        tables::audit(&choice.label, &choice.validation.outcomes[..shown], |instance| choice.promiser(instance))
    };
    let report = Report {
        title: format!("Which choice is best on {}?", wording::study_title(&first.study)),
        first,
        shown,
        setting: ranking::setting(contest),
        findings: ranking::findings(contest).into_iter().chain(contest.choices.iter().map(sentences::choice)).collect(),
        summary: ranking::answer(contest),
        opening,
        verdicts: tables::ranking(contest, shown),
        ranks: String::new(),
        audit: contest.choices.iter().map(audit).collect(),
        key: "What a choice measures is solid, and what it promises is dashed. A ring marks a first violation.",
        chart: Chart::of_contest(contest, shown),
        inputs: Inputs::of_contest(contest),
    };
    report.html()
}
