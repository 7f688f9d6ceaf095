//! The numbers behind a report's figures.
//!
//! Each panel has a list of stops along its axis, and each line has its true value at every stop. The stops are all
//! the places where a line changes, or of a long run a sample of them that is even on the logarithmic axis.

use std::collections::{BTreeSet, HashMap};

use rayon::prelude::*;
use serde::Serialize;

use crate::job::{ClaimKind, Contest, Outcome, Resource, Validation};
use crate::number::{Real, Rounding};
use crate::report::curves::{View, axis_name, panel_title};
use crate::report::page::DIGITS;
use crate::report::wording::is_estimate;

/// About the most values on one axis, which keeps a report well under 2 MB.
const MOST_VALUES: usize = 20_000;
/// The most stops of one panel, apart from the violations and the ends.
const MOST_STOPS: usize = 400;

/// The panels against one axis, each with its title.
pub(super) struct Chart<'a> {
    resource: Resource,
    panels: Vec<(String, Vec<Line<'a>>)>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Measure,
    Bound,
    Level,
    Floor,
}

struct Line<'a> {
    name: String,
    kind: Kind,
    /// 0 for ε, and j for the loss r_j.
    measure: usize,
    /// The model or the choice whose switch hides the line.
    group: Option<usize>,
    /// In ascending order. Of several at one place, the last counts.
    steps: Vec<(u64, &'a Real)>,
    end: u64,
    violation: Option<(u64, &'a Real)>,
}

/// A run on a chosen axis.
struct Run<'a>(&'a Outcome, Resource);

impl<'a> Run<'a> {
    fn place(&self, t: u64) -> u64 {
        self.0.place(t, self.1)
    }

    fn line(&self, name: &str, kind: Kind, measure: usize, steps: impl Iterator<Item = (u64, &'a Real)>) -> Line<'a> {
        let steps = steps.map(|(t, value)| (self.place(t), value)).collect();
        let end = self.place(self.0.measured.trace.iterations.len() as u64);
        Line { name: name.to_owned(), kind, measure, group: None, steps, end, violation: None }
    }

    fn measures(&self, name: &str, group: Option<usize>) -> Vec<Line<'a>> {
        let name = if is_estimate(self.0) { &format!("{name} (estimate)") } else { name };
        let all = [&self.0.measured.epsilon].into_iter().chain(&self.0.measured.loss).enumerate();
        let lines = all.map(|(measure, steps)| {
            self.line(name, Kind::Measure, measure, steps.changes().iter().map(|(t, value)| (*t, value)))
        });
        lines.map(|line| Line { group, ..line }).collect()
    }

    /// The bounds of the study's model number `index`, which is called `model`.
    fn bounds(&self, name: &str, group: usize, (index, model): (usize, &str)) -> Vec<Line<'a>> {
        let line = |measure: usize| {
            let objective = measure.checked_sub(1);
            let steps = self
                .0
                .running_minimum(index, |limits| objective.map_or(limits.epsilon.as_ref(), |j| limits.loss.get(j)));
            let claim = self.0.claim(Some(model), if measure == 0 { ClaimKind::Epsilon } else { ClaimKind::Loss });
            let first = claim.and_then(|claim| claim.verdict.violation()).filter(|first| first.objective == objective);
            let violation = first.map(|first| (self.place(first.t), &first.value));
            Line {
                group: Some(group),
                violation,
                ..self.line(name, Kind::Bound, measure, steps.changes().iter().copied())
            }
        };
        (0..=self.0.measured.loss.len()).map(line).collect()
    }

    /// Each value holds up to the evaluations that it is for, so it is drawn from the ones before.
    fn floor(&self) -> Option<Line<'a>> {
        let curve = self.0.floor_curve(self.1)?;
        let starts = [1].into_iter().chain(curve.iter().map(|(points, _)| points + 1));
        let steps = starts.zip(curve).map(|(start, (_, floor))| (start, floor)).collect();
        Some(Line { steps, ..self.line("floor on ε, for any solver", Kind::Floor, 0, std::iter::empty()) })
    }

    fn psi(&self) -> Option<Line<'a>> {
        let psi = self.0.psi.as_ref().filter(|psi| !psi.is_zero())?;
        Some(self.line("Ψ", Kind::Level, 0, [(0, psi)].into_iter()))
    }
}

impl<'a> Chart<'a> {
    pub fn of_validation(validation: &'a Validation, shown: usize, resource: Resource) -> Self {
        let Validation { study, outcomes, .. } = validation;
        let panel = |(instance, outcome)| {
            let run = Run(outcome, resource);
            let models = study.models.iter().enumerate();
            let bounds = models.flat_map(|(index, model)| run.bounds(model.label(), index, (index, model.name())));
            let lines = run.measures("measured", None).into_iter().chain(bounds).chain(run.psi()).chain(run.floor());
            (panel_title(instance, outcome), lines.collect())
        };
        Self { resource, panels: study.instances.iter().zip(&outcomes[..shown]).map(panel).collect() }
    }

    pub fn of_contest(contest: &'a Contest, shown: usize, resource: Resource) -> Self {
        let panel = |(instance, first): (usize, &'a Outcome)| {
            let lines = contest.choices.iter().enumerate().flat_map(|(group, choice)| {
                let run = Run(&choice.validation.outcomes[instance], resource);
                let best_model = choice.best_model(instance);
                let model = (best_model, choice.validation.study.models[best_model].name());
                let bounds = run.bounds(&format!("bound for {}", choice.title), group, model);
                run.measures(&choice.title, Some(group)).into_iter().chain(bounds)
            });
            let outcomes = contest.choices.iter().map(|choice| &choice.validation.outcomes[instance]);
            let longest = outcomes.max_by_key(|outcome| outcome.measured.trace.evaluations()).unwrap_or(first);
            let solvers = contest.solvers.iter().zip(contest.choices.len()..).map(|(solver, group)| Line {
                name: solver.name.clone(),
                kind: Kind::Measure,
                measure: 0,
                group: Some(group),
                steps: solver.epsilon.changes().iter().map(|(count, value)| (*count, value)).collect(),
                end: solver.evaluations,
                violation: None,
            });
            (first.name.clone(), lines.chain(solvers).chain(Run(longest, resource).floor()).collect())
        };
        let outcomes = &contest.choices[0].validation.outcomes[..shown];
        Self { resource, panels: outcomes.iter().enumerate().map(panel).collect() }
    }

    fn data(&self) -> AxisData<'_> {
        let lines: usize = self.panels.iter().map(|(_, lines)| lines.len()).sum();
        let most_stops = (MOST_VALUES / lines.max(1)).clamp(2, MOST_STOPS);
        let panel = |index: usize| {
            let (title, lines) = &self.panels[index];
            let stops = stops(lines, most_stops);
            let lines = lines.iter().filter(|line| !line.steps.is_empty()).map(|line| line.data(&stops)).collect();
            PanelData { title, stops, lines }
        };
        AxisData { name: axis_name(self.resource), panels: (0..self.panels.len()).into_par_iter().map(panel).collect() }
    }
}

/// What the script draws: a chart for each axis, the names of the `groups` of lines, and what to show first.
pub(super) fn data<'a>(charts: &'a [Chart], groups: &'a [String], view: &View) -> impl Serialize + use<'a> {
    let lines = charts[0].panels.iter().flat_map(|(_, lines)| lines);
    let losses = (1..=lines.map(|line| line.measure).max().unwrap_or(0)).map(|j| format!("loss {j}"));
    let axis = charts.iter().position(|chart| chart.resource == view.axis).unwrap_or(0);
    PageData {
        measures: std::iter::once("ε".to_owned()).chain(losses).collect(),
        groups,
        opening: Opening { losses: view.has_losses, axis, group: view.model },
        axes: charts.iter().map(Chart::data).collect(),
    }
}

#[derive(Serialize)]
struct PageData<'a> {
    measures: Vec<String>,
    groups: &'a [String],
    opening: Opening,
    axes: Vec<AxisData<'a>>,
}

#[derive(Serialize)]
struct Opening {
    losses: bool,
    axis: usize,
    group: Option<usize>,
}

#[derive(Serialize)]
struct AxisData<'a> {
    name: &'static str,
    panels: Vec<PanelData<'a>>,
}

#[derive(Serialize)]
struct PanelData<'a> {
    title: &'a str,
    stops: Vec<u64>,
    lines: Vec<LineData<'a>>,
}

#[derive(Serialize)]
struct LineData<'a> {
    name: &'a str,
    kind: Kind,
    measure: usize,
    group: Option<usize>,
    end: u64,
    steps: Vec<(u64, String)>,
    violation: Option<(u64, String)>,
}

fn stops(lines: &[Line], most: usize) -> Vec<u64> {
    let mut changes: Vec<u64> = lines.iter().flat_map(|line| &line.steps).map(|(x, _)| *x).collect();
    changes.sort_unstable();
    changes.dedup();
    if let Some(&last) = changes.last().filter(|_| changes.len() > most) {
        changes.dedup_by_key(|x| (most as f64 * libm::log(*x as f64) / libm::log(last as f64)) as usize);
    }
    let fixed = lines.iter().flat_map(|line| [line.end, line.violation.map_or(line.end, |(x, _)| x)]);
    changes.into_iter().chain(fixed).collect::<BTreeSet<_>>().into_iter().collect()
}

impl Line<'_> {
    fn data(&self, stops: &[u64]) -> LineData<'_> {
        // A bound returns to the same few values again and again, and printing one is what takes the time.
        let (mut steps, mut printed) = (Vec::<(u64, String)>::new(), HashMap::new());
        for &x in stops.iter().take_while(|&&x| x <= self.end) {
            let Some(&(_, value)) = self.steps[..self.steps.partition_point(|(start, _)| *start <= x)].last() else {
                continue;
            };
            let text = printed.entry(std::ptr::from_ref(value)).or_insert_with(|| print(value, self.kind));
            if steps.last().is_none_or(|(_, before)| before != text) {
                steps.push((x, text.clone()));
            }
        }
        let violation = self.violation.map(|(x, value)| (x, print(value, Kind::Measure)));
        LineData {
            name: &self.name,
            kind: self.kind,
            measure: self.measure,
            group: self.group,
            end: self.end,
            steps,
            violation,
        }
    }
}

fn print(value: &Real, kind: Kind) -> String {
    match kind {
        Kind::Bound => value.decimal(DIGITS, Rounding::Up),
        Kind::Floor => value.decimal(DIGITS, Rounding::Down),
        _ if value.converges() => value.decimal(DIGITS, Rounding::Nearest),
        _ => [Rounding::Down, Rounding::Up].map(|way| value.decimal(DIGITS, way)).join(" to "),
    }
}
