//! `report.html`, for `validate` and for `compare`. It is the same on every run: it has no date and no path.

mod chart;
mod html;
mod inputs;
mod tables;

use super::answer::prose;
use super::curves::View;
use super::page::{Page, fill};
use super::wording;
use crate::job::{ClaimKind, Contest, Resource, Validation};
use crate::report::escape::escape;
use crate::words::counted;
use crate::{Error, Result};
use chart::Chart;
use html::{bullets, element};
use inputs::Inputs;
use tables::Entry;

const TEMPLATE: &str = include_str!("../../../assets/report/report.html");
const STYLE: &str = include_str!("../../../assets/report/report.css");
const SCRIPT: &str = include_str!("../../../assets/report/report.js");

const AXES: [Resource; 2] = [Resource::Iterations, Resource::Evaluations];

/// The tables and figures stop at the instance that would bring the bounds shown past this number.
const MOST_BOUNDS: usize = 1500;

struct Report<'a> {
    title: String,
    /// The study whose instances are shown, and how many of them are.
    first: &'a Validation,
    shown: usize,
    setting: String,
    summary: Vec<String>,
    /// HTML: the tables of verdicts and of violations.
    findings: String,
    /// Whatever the tables cannot show.
    remarks: Vec<String>,
    /// HTML: a whole section, or nothing.
    ranks: String,
    /// HTML.
    audit: String,
    /// One for each axis that the reader can choose.
    charts: Vec<Chart<'a>>,
    /// The models or choices that can be switched on and off.
    groups: Vec<String>,
    opening: View,
    inputs: Inputs,
}

impl Report<'_> {
    fn html(&self) -> Result<String> {
        let (all, shown) = (self.first.outcomes.len(), self.shown);
        let omission = (shown < all).then(|| {
            format!("The summary covers all {all} instances, and the tables and figures the first {shown}. The JSON file has all.")
        });
        let introduction = self.first.study.description.iter().chain([&self.setting]).chain(&omission);
        let slots = [
            ("title", &*escape(&self.title)),
            ("introduction", &introduction.map(|text| element("p", text)).collect::<String>()),
            ("summary", &self.summary.iter().map(|text| element("p", &text.replace('`', ""))).collect::<String>()),
            ("findings", &self.findings),
            ("remarks", &bullets(&self.remarks)),
            ("ranks", &self.ranks),
            ("audit", &self.audit),
            ("version", env!("CARGO_PKG_VERSION")),
            ("command", &escape(&self.inputs.command)),
            ("files", &self.inputs.html()),
        ];
        let data = serde_json::to_value(chart::data(&self.charts, &self.groups, &self.opening))
            .map_err(|error| Error::new(format!("cannot write the report's figures: {error}")))?;
        Ok(Page { title: &self.title, style: STYLE, body: &fill(TEMPLATE, &slots), data: &data, modules: &[SCRIPT] }
            .html())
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

pub(super) fn of_validation(validation: &Validation, opening: View) -> Result<String> {
    let (study, models) = (&validation.study, &validation.study.models);
    let shown = instances_shown(validation, models.len());
    let outcomes = &validation.outcomes[..shown];
    let labels: Vec<String> = models.iter().map(|model| model.label().to_owned()).collect();
    let entries = (0..outcomes[0].claims.len()).flat_map(|index| {
        outcomes.iter().enumerate().map(move |(panel, outcome)| {
            let claim = &outcome.claims[index];
            let group = models.iter().position(|model| claim.model.as_deref() == Some(model.name()));
            let place = group.map(|group| (panel, group));
            Entry { name: wording::claim_title(study, claim), claim, instance: &outcome.name, place }
        })
    });
    let meanings = models
        .iter()
        .map(|model| format!("{} (“{}” in files and flags): {}.", model.label(), model.name(), model.about()));
    let report = Report {
        title: format!("Do the bounds hold on {}?", wording::study_title(study)),
        first: validation,
        shown,
        setting: format!(
            "{} of {} and a budget of {}. Every claim is judged at every complete iteration. “Holds” is about these runs, \
             and is not a proof.",
            counted(validation.outcomes.len(), "run"),
            wording::described(&study.algorithm),
            counted(study.algorithm.budget, "evaluation"),
        ),
        summary: validation.answer().paragraphs(),
        findings: tables::verdicts(outcomes, study) + &tables::violations(entries),
        remarks: wording::remarks(validation).into_iter().chain(meanings).collect(),
        ranks: ranks_section(&wording::ranks(outcomes)),
        audit: labels.iter().enumerate().map(|(index, label)| tables::audit(label, outcomes, |_| index)).collect(),
        charts: AXES.map(|axis| Chart::of_validation(validation, shown, axis)).into(),
        groups: labels,
        opening,
        inputs: Inputs::of_validation(validation),
    };
    report.html()
}

pub(super) fn of_contest(contest: &Contest, opening: View) -> Result<String> {
    let first = &contest.choices[0].validation;
    let shown = instances_shown(first, 2 * contest.choices.len());
    let (mut entries, mut remarks, mut audit) = (Vec::new(), Vec::new(), String::new());
    for (group, choice) in contest.choices.iter().enumerate() {
        let (validation, outcomes) = (&choice.validation, &choice.validation.outcomes[..shown]);
        let model = |instance| validation.study.models[choice.best_model(instance)].name();
        for (panel, outcome) in outcomes.iter().enumerate() {
            let claims = [ClaimKind::Loss, ClaimKind::Epsilon].map(|kind| outcome.claim(Some(model(panel)), kind));
            let (instance, place) = (&*outcome.name, Some((panel, group)));
            let entry = |claim| Entry { name: choice.title.clone(), claim, instance, place };
            entries.extend(claims.into_iter().flatten().map(entry));
        }
        let statements = validation.answer().statements().into_iter();
        let failures = statements.filter(|statement| ["violated", "blame"].contains(&statement.kind()));
        let failures = Some(prose(&failures.collect::<Vec<_>>())).filter(|text| !text.is_empty());
        remarks.extend(
            failures.into_iter().chain(wording::remarks(validation)).map(|text| format!("{}. {text}", choice.title)),
        );
        audit += &tables::audit(&choice.title, outcomes, |instance| choice.best_model(instance));
    }
    // The points of another solver have no iterations.
    let axes = AXES.into_iter().filter(|&axis| contest.solvers.is_empty() || axis == Resource::Evaluations);
    let report = Report {
        title: format!("Which choice is best on {}?", wording::study_title(&first.study)),
        first,
        shown,
        setting: "A choice is ranked in promise by its bound, and in practice by the ε of its run.".to_owned(),
        summary: contest.answer().paragraphs(),
        findings: contest.answer().tables_html() + &tables::violations(entries.into_iter()),
        remarks,
        ranks: String::new(),
        audit,
        charts: axes.map(|axis| Chart::of_contest(contest, shown, axis)).collect(),
        groups: contest.titles().map(str::to_owned).collect(),
        opening,
        inputs: Inputs::of_contest(contest),
    };
    report.html()
}
