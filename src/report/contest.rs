//! The answer of `compare`: as a table, as JSON and as a figure.

use std::fmt;
use std::path::Path;

use serde_json::{Value, json};

use super::chart::{Axis, Colour, Figure, Format, Panel, Series, Shape, Style};
use super::grid::{align, wrap};
use super::json::{document, nearest, upper};
use super::validation_figure::columns;
use crate::job::{Contest, Outcome, Resource, Standing};
use crate::measure::Steps;
use crate::number::{Real, Rounding};
use crate::{Result, files};

/// How to read the table.
pub(super) const KEY: &str = "A promise is ranked by its loss bound, and last if it is flawed; practice by the measured ε. \"loss\" is the \
                   largest over the objectives, and \"tight\" is the measured loss over the promised one.";

impl Contest {
    fn instance_names(&self) -> impl Iterator<Item = (usize, &str)> {
        self.choices[0].validation.outcomes.iter().map(|outcome| outcome.name.as_str()).enumerate()
    }

    /// The choices with the least sum of `rank` over the instances.
    fn winners(&self, resource: Resource, rank: fn(&Standing) -> usize) -> Vec<&str> {
        let mut totals = vec![0; self.choices.len()];
        for standing in self.instance_names().flat_map(|(index, _)| self.standings(index, resource)) {
            totals[standing.choice] += rank(&standing);
        }
        let best = self.choices.iter().zip(&totals).filter(|(_, total)| Some(*total) == totals.iter().min());
        best.map(|(choice, _)| choice.label.as_str()).collect()
    }

    /// Which choice is best over all instances, by the chosen resource and then by the other.
    pub(crate) fn findings(&self) -> [String; 2] {
        let other = if self.resource == Resource::Iterations { Resource::Evaluations } else { Resource::Iterations };
        [self.resource, other].map(|resource| {
            let name = |winners: Vec<&str>| {
                if winners.len() == self.choices.len() { "all alike".to_owned() } else { winners.join(" and ") }
            };
            let (promise, practice) =
                (self.winners(resource, |own| own.promise_rank), self.winners(resource, |own| own.practice_rank));
            format!("At equal {resource}, the best in promise: {}; in practice: {}.", name(promise), name(practice))
        })
    }

    /// One JSON document, with real numbers to `digits` significant digits.
    pub fn to_json(&self, digits: usize) -> String {
        let row = |instance: &str, standing: Standing| {
            json!({
                "instance": instance,
                "choice": self.choices[standing.choice].label,
                "promise_rank": standing.promise_rank,
                "practice_rank": standing.practice_rank,
                "t": standing.t,
                "evaluations": standing.evaluations,
                "promised_loss": standing.promised_loss.as_ref().map(|bound| upper(bound, digits)),
                "promised_epsilon": standing.promised_epsilon.as_ref().map(|bound| upper(bound, digits)),
                "loss": nearest(&standing.loss, digits),
                "epsilon": nearest(&standing.epsilon, digits),
                "tightness": standing.tightness().map(|ratio| nearest(&ratio, digits)),
                "flaw": standing.flaw,
            })
        };
        let rows = self.instance_names().flat_map(|(index, name)| {
            self.standings(index, self.resource).into_iter().map(move |standing| row(name, standing))
        });
        let choices = self.choices.iter().map(|choice| {
            let (algorithm, model) = (&choice.validation.study.algorithm, &choice.validation.study.models[0]);
            let delta: Vec<_> = model.delta.iter().map(|formula| formula.text()).collect();
            json!({ "label": choice.label, "model": model.name, "hmax": algorithm.hmax.text(), "delta": delta })
        });
        document(json!({
            "study": self.choices[0].validation.study.name,
            "by": self.resource.to_string(),
            "choices": choices.collect::<Value>(),
            "best_in_promise": self.winners(self.resource, |own| own.promise_rank),
            "best_in_practice": self.winners(self.resource, |own| own.practice_rank),
            "rows": rows.collect::<Value>(),
        }))
    }

    /// The cells of the table, header first, with each instance's choices in order of promise.
    pub(crate) fn table(&self) -> Vec<Vec<String>> {
        let header = ["instance", "choice", "promise", "loss ≤", "ε ≤", "practice", "loss", "ε", "tight", "t", "evals"];
        let mut rows = vec![header.map(str::to_owned).to_vec()];
        for (index, name) in self.instance_names() {
            let mut standings = self.standings(index, self.resource);
            standings.sort_by_key(|standing| (standing.promise_rank, standing.practice_rank));
            for own in standings {
                let number =
                    |value: Option<&Real>, rounding| value.map_or("n/a".to_owned(), |value| value.decimal(3, rounding));
                let mut row =
                    vec![name.to_owned(), self.choices[own.choice].label.clone(), format!("#{}", own.promise_rank)];
                row.extend(
                    [&own.promised_loss, &own.promised_epsilon].map(|bound| number(bound.as_ref(), Rounding::Up)),
                );
                row.push(format!("#{}", own.practice_rank));
                row.extend(
                    [Some(&own.loss), Some(&own.epsilon), own.tightness().as_ref()]
                        .map(|value| number(value, Rounding::Nearest)),
                );
                row.extend([own.t.to_string(), own.evaluations.to_string()].into_iter().chain(own.flaw));
                rows.push(row);
            }
        }
        rows
    }

    /// Two panels per instance, for the largest loss and for ε: measured solid and promised dashed.
    pub(crate) fn figure(&self) -> Figure {
        let mut panels = Vec::new();
        for ((index, name), is_loss) in self.instance_names().flat_map(|instance| [(instance, true), (instance, false)])
        {
            let mut series = Vec::new();
            for (place, choice) in self.choices.iter().enumerate() {
                let outcome = &choice.validation.outcomes[index];
                let measures =
                    if is_loss { &outcome.measured.loss[..] } else { std::slice::from_ref(&outcome.measured.epsilon) };
                let measured =
                    self.curve(outcome, measures, |t| Real::largest(measures.iter().filter_map(|steps| steps.at(t))));
                let promised = self.curve(outcome, &outcome.bounds, |t| {
                    outcome.bounds[0]
                        .at(t)
                        .and_then(|limits| if is_loss { Real::largest(&limits.loss) } else { limits.epsilon.clone() })
                });
                let line = |kind: &str, style, points| {
                    Series::new(format!("{}: {kind}", choice.label), Colour::Index(place), style, points)
                        .steps()
                        .group(&choice.label)
                };
                series.extend([
                    line("measured", Style::Solid, measured).symbol(Shape::nth(place)),
                    line("promised", Style::Dashed, promised),
                ]);
            }
            let title = format!("{name}: {}", if is_loss { "largest loss" } else { "ε" }).into();
            panels.push(Panel {
                title,
                x: Axis::log(self.resource.to_string()),
                y: Axis::log("measure and bound"),
                series,
                ..Panel::default()
            });
        }
        let title = format!("Choices compared on the study {}", self.choices[0].validation.study.name).into();
        Figure { title, note: None, columns: columns(panels.len()).next_multiple_of(2), panels }
    }

    /// `value` against the resource, at each iteration where one of `steps` changes.
    fn curve<T>(&self, outcome: &Outcome, steps: &[Steps<T>], value: impl Fn(u64) -> Option<Real>) -> Vec<(f64, f64)> {
        let iterations = &outcome.measured.trace.iterations;
        let mut times: Vec<u64> =
            steps.iter().flat_map(Steps::changes).map(|(t, _)| *t).chain([1, iterations.len() as u64]).collect();
        times.sort_unstable();
        times.dedup();
        let point = |t: u64| {
            let evaluations = iterations.get((t as usize).checked_sub(1)?)?.evaluations;
            let x = if self.resource == Resource::Iterations { t as f64 } else { evaluations.into() };
            Some((libm::log10(x), value(t)?.log10()))
        };
        times.into_iter().filter_map(point).collect()
    }

    /// The figure, as SVG.
    pub fn svg(&self) -> Result<String> {
        self.figure().svg()
    }

    /// Writes `compare.json`, `compare.svg` and `report.html` into `folder`.
    pub fn write(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_as(folder, digits, &[Format::Svg])
    }

    pub(crate) fn write_as(&self, folder: &Path, digits: usize, formats: &[Format]) -> Result<()> {
        files::prepare_folder(folder)?;
        let figure = self.figure();
        for &format in formats {
            files::write(&folder.join(format!("compare.{}", format.extension())), figure.render(format)?)?;
        }
        if formats.contains(&Format::Tex) {
            files::write(&folder.join("ranking.tex"), self.latex_table())?;
        }
        files::write(&folder.join("report.html"), self.report())?;
        files::write(&folder.join("compare.json"), self.to_json(digits))
    }
}

/// The ranked table, and the winners.
impl fmt::Display for Contest {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", align(&self.table(), 2))?;
        self.findings()
            .iter()
            .map(String::as_str)
            .chain([KEY])
            .try_for_each(|sentence| out.write_str(&wrap(sentence, "  ")))
    }
}
