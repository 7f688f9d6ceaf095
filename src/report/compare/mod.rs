//! The answer of `compare`.

mod figure;
mod record;

use super::answer::{Budget, Paragraph, Report, Scope, answers};
use super::chart::{Figure, Format};
use super::ranking::{self, Board};
use super::render::folder::Destination;
use super::render::grid::{grouped, listed};
use super::render::part::{Part, row};
use super::render::record::{Record, at_most, measured};
use super::report_page;
use super::wording::study_title;
use crate::Result;
use crate::job::rank::Ranking;
use crate::job::{Contest, Resource};
use crate::words::counted;

/// The most choices that the short table has on each ranking.
const MOST_CHOICES: usize = 10;

answers!(Contest, details, to_json, write);

impl Contest {
    /// The figure of ε, as SVG.
    pub fn svg(&self) -> Result<String> {
        figure::of(self, false).svg()
    }

    /// The figure of the largest loss, as SVG.
    pub fn losses_svg(&self) -> Result<String> {
        figure::of(self, true).svg()
    }

    fn instance_names(&self) -> Vec<&str> {
        self.choices[0].validation.outcomes.iter().map(|outcome| outcome.name.as_str()).collect()
    }

    /// Does `job` with the two rankings at equal `resource`. Each shows its `most` best choices.
    fn with_boards<T>(&self, resource: Resource, most: usize, job: impl Fn(&[(Board, Vec<usize>)]) -> T) -> T {
        let (rankings, titles) = (self.rankings(resource), row(self.titles()));
        let board =
            |ranking| (Board { ranking, titles: &titles }, Ranking::in_order(ranking).into_iter().take(most).collect());
        job(&rankings.each_ref().map(board))
    }

    fn winners(&self, resource: Resource) -> Vec<Paragraph> {
        let run = &self.choices[0].validation;
        let budget = match (resource, &run.outcomes[..]) {
            (Resource::Iterations, [_]) => Budget::Iterations(self.standings(0, resource)[0].t.into()),
            _ => Budget::Evaluations(self.common.unwrap_or(run.study.algorithm.budget).into()),
        };
        let scope = Scope::new(self.instance_names(), budget);
        self.with_boards(resource, 0, |boards| {
            boards.iter().map(|(board, _)| board.statements(&scope, None, None)).collect()
        })
    }

    /// What was compared, and how.
    fn setting(&self) -> String {
        let study = &self.choices[0].validation.study;
        let is_varied = self.varied.iter().any(|(key, _)| key == "K");
        let k = if is_varied { String::new() } else { format!("K = {} and ", study.algorithm.k) };
        let budget = counted(study.algorithm.budget, "evaluation");
        let ran = format!("This is for {}, with {k}a budget of {budget}.", study_title(study));
        let Some(common) = self.common else {
            return format!(
                "{ran} Choices are ranked on each instance at equal {}, and then by the sum of those ranks.",
                self.resource
            );
        };
        let longer = self.solvers.iter().filter(|solver| solver.evaluations > common).map(|solver| {
            let epsilon = measured(solver.epsilon.last()).words(3);
            format!(" {} goes on to {} evaluations, where its ε is {epsilon}.", solver.name, solver.evaluations)
        });
        let (common, longer) = (counted(common, "evaluation"), longer.collect::<String>());
        format!(
            "{ran} All are measured against the true front after exactly {common}.{longer} No bound applies to another solver."
        )
    }

    /// Whose promises these are, and which of them cannot be relied on.
    fn caveats(&self) -> Vec<String> {
        let names = self.instance_names();
        let standings = (0..names.len()).flat_map(|instance| {
            self.standings(instance, self.resource).into_iter().map(move |standing| (instance, standing))
        });
        let (mut models, mut caveats) = (Vec::new(), Vec::new());
        for (instance, standing) in standings {
            let choice = &self.choices[standing.choice];
            let model = choice.validation.study.models.iter().find(|model| model.name == standing.model);
            models.extend(model.map(|model| ((), model.subject())));
            let caveat = match standing.flaw {
                Some(_) => "is violated or breaks a hypothesis (!)",
                None if standing.is_proved => continue,
                None if self.by_proved_epsilon => "is not proved (?)",
                None => "is not proved",
            };
            caveats.push(((&choice.title, caveat), names[instance]));
        }
        let caveats = grouped(grouped(caveats).into_iter().map(|((title, caveat), names)| ((caveat, names), title)));
        let caveats = caveats
            .iter()
            .map(|((caveat, on), titles)| format!("The promise of {} {caveat} on {}.", listed(titles), listed(on)));
        grouped(models)
            .iter()
            .map(|((), models)| format!("The promises are those of {}.", listed(models)))
            .chain(caveats)
            .collect()
    }

    /// Every number of every choice, with each instance's choices in order of promise.
    fn full_table(&self) -> Part {
        let mut rows = vec![row([
            "instance", "choice", "promise", "loss ≤", "ε ≤", "practice", "loss", "ε", "tight", "t", "evals", "",
        ])];
        for (instance, name) in self.instance_names().into_iter().enumerate() {
            let mut standings = self.standings(instance, self.resource);
            standings.sort_by_key(|standing| (standing.promise_rank, standing.practice_rank));
            for of in standings {
                let promise = [at_most(&of.promised_loss), at_most(&of.promised_epsilon)].map(|bound| bound.cell(3));
                let practice =
                    [measured(&of.loss), measured(&of.epsilon), measured(&of.tightness())].map(|value| value.cell(3));
                let first = [name.to_owned(), self.choices[of.choice].title.clone(), format!("#{}", of.promise_rank)];
                let last = [of.t.to_string(), of.evaluations.to_string(), of.flaw.unwrap_or_default()];
                rows.push([&first[..], &promise, &[format!("#{}", of.practice_rank)], &practice, &last].concat());
            }
            for (solver, rank, common) in self.ranked_solvers() {
                let [loss, epsilon] = [&solver.loss, &solver.epsilon].map(|steps| measured(steps.at(common)).cell(3));
                rows.push(row([
                    name,
                    &solver.name,
                    "-",
                    "-",
                    "-",
                    &format!("#{rank}"),
                    &loss,
                    &epsilon,
                    "-",
                    "-",
                    &common.to_string(),
                ]));
            }
        }
        Part::Table { rows, labels: 2 }
    }
}

impl Report for Contest {
    fn statements(&self) -> Vec<Paragraph> {
        self.winners(self.resource)
    }

    fn body(&self, _: Option<usize>) -> Vec<Part> {
        let mut parts = self
            .with_boards(self.resource, MOST_CHOICES, |boards| ranking::first_table(boards, &self.instance_names()));
        let omission = (self.titles().count() > MOST_CHOICES).then(|| format!("The best {MOST_CHOICES} are shown."));
        let notes: Vec<_> = [self.setting()].into_iter().chain(omission).chain(self.caveats()).collect();
        parts.push(Part::Paragraph(notes.join(" ")));
        parts
    }

    fn more(&self, _: usize) -> Vec<Part> {
        let key =
            "\"loss\" is the largest over the objectives, and \"tight\" is the measured loss over the promised one.";
        let other = if self.resource == Resource::Iterations { Resource::Evaluations } else { Resource::Iterations };
        let first = |ranking: Ranking| {
            listed(&Vec::from_iter(
                self.titles().zip(ranking.ranks).filter(|(_, rank)| *rank == 1).map(|(title, _)| title),
            ))
        };
        let [promise, practice] = self.rankings(other).map(first);
        let otherwise = format!("At equal {other}, first in promise: {promise}. First in practice: {practice}.");
        let notes = [key.to_owned()].into_iter().chain(self.solvers.is_empty().then_some(otherwise));
        [self.full_table()].into_iter().chain(notes.map(Part::Paragraph)).collect()
    }

    fn record(&self) -> Record {
        record::of(self)
    }

    fn figure(&self, stem: &str) -> Option<Figure> {
        ["compare", "compare.losses"].contains(&stem).then(|| figure::of(self, stem != "compare"))
    }

    fn files(&self, destination: &Destination) -> Result<()> {
        destination.figure("compare", &figure::of(self, false))?;
        destination.figure("compare.losses", &figure::of(self, true))?;
        if destination.formats.contains(&Format::Tex) {
            let heading = format!("Choices on {}", study_title(&self.choices[0].validation.study));
            destination.text("ranking.tex", self.answer().to_latex(&heading))?;
        }
        destination.text("report.html", report_page::of_contest(self, figure::opening(self))?)?;
        destination.text("compare.json", self.to_json(destination.digits))
    }
}
