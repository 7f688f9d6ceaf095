//! The tables of `validate`, and the notes on how to read them.

use crate::job::{Claim, Grade, Outcome, Validation, Verdict};
use crate::report::render::grid::{grouped, listed};
use crate::report::render::part::{Part, Row, row, side_by_side};
use crate::report::render::record::{Record, Recorded, at_least, at_most, measured};
use crate::report::wording::{
    RANKS, claim_title, described, excess, is_estimate, looseness, ranks, remarks, share, study_title,
};
use crate::theory::Blame;
use crate::words::counted;

/// The title of a row, and its cell for each run. A row with no cell at all is left out.
type Line<'a> = (String, Box<dyn Fn(&Outcome) -> Option<String> + 'a>);

fn line<'a>(title: impl Into<String>, cell: impl Fn(&Outcome) -> Option<String> + 'a) -> Line<'a> {
    (title.into(), Box::new(cell))
}

fn number<'a>(title: &str, digits: usize, value: impl Fn(&Outcome) -> Record + 'a) -> Line<'a> {
    line(title, move |outcome| {
        Some(value(outcome)).filter(|value| !matches!(value, Record::Null)).map(|value| value.cell(digits))
    })
}

/// A table for each block of instances. The `sections` have a blank row between them.
fn tables(outcomes: &[Outcome], sections: &[Vec<Line>]) -> Vec<Part> {
    let table = |block: &[Outcome]| {
        let cells = |(title, cell): &Line| {
            let cells: Vec<_> = block.iter().map(cell).collect();
            let is_used = cells.iter().any(Option::is_some);
            is_used.then(|| {
                row([title.clone()].into_iter().chain(cells.into_iter().map(|cell| cell.unwrap_or("-".to_owned()))))
            })
        };
        let sections: Vec<Vec<Row>> = sections.iter().map(|lines| lines.iter().filter_map(cells).collect()).collect();
        let header = row(["instance"].into_iter().chain(block.iter().map(|outcome| outcome.name.as_str())));
        Part::Table { rows: [vec![header], sections.join(&Row::new())].concat(), labels: 1 }
    };
    outcomes.chunks(side_by_side(outcomes.iter().map(|outcome| outcome.name.as_str()))).map(table).collect()
}

fn verdict(outcome: &Outcome, claim: &Claim) -> String {
    match &claim.verdict {
        Verdict::Undecided(at) if is_estimate(outcome) => format!("≈{}", share(at)),
        Verdict::Holds(_) => "holds".to_owned(),
        Verdict::Violated(first) => format!("t={}", first.t),
        Verdict::Undecided(first) => format!("t={}?", first.t),
        Verdict::NotApplicable(_) => "n/a".to_owned(),
    }
}

/// Every claim but those of several proved models that hold throughout, and the measures at the end of each run.
pub(super) fn short(validation: &Validation) -> Vec<Part> {
    let Validation { study, outcomes, .. } = validation;
    let holds = |claim: usize| outcomes.iter().all(|outcome| outcome.claims[claim].verdict.grade() == Grade::Holds);
    let is_plain =
        |&model: &usize| study.models[model].rule.facts().is_proved && holds(2 * model) && holds(2 * model + 1);
    let plain: Vec<usize> = (0..study.models.len()).filter(is_plain).collect();
    let shown =
        outcomes[0].claims.iter().enumerate().filter(|(claim, _)| plain.len() < 2 || !plain.contains(&(claim / 2)));
    let claims =
        shown.map(|(place, claim)| line(claim_title(study, claim), move |run| Some(verdict(run, &run.claims[place]))));
    let source = |outcome: &Outcome| Some(&study.models[outcome.best_guarantee()?.0]);
    let sources =
        grouped(outcomes.iter().filter_map(|outcome| Some((source(outcome)?.subject(), outcome.name.as_str()))));
    let measures = vec![
        number("Ψ", 3, |outcome| measured(&outcome.psi)),
        number("Ψ from samples", 3, |outcome| outcome.psi_sampled.map(Record::Estimate).record()),
        line("final ε", |run| {
            Some(format!(
                "{}{}",
                if is_estimate(run) { "≈" } else { "" },
                measured(run.measured.epsilon.last()).cell(2)
            ))
        }),
        number("best proved bound", 2, |outcome| at_most(outcome.guaranteed())),
        number("  over the final ε", 2, |outcome| looseness([outcome])),
        number("floor", 2, |outcome| at_least(&outcome.floor)),
    ];
    let any = |grade| {
        let outcomes = outcomes.iter().filter(|outcome| grade != Grade::Undecided || !is_estimate(outcome));
        outcomes.flat_map(|outcome| &outcome.claims).any(|claim| claim.verdict.grade() == grade)
    };
    let keys = [
        (any(Grade::Holds), "A claim holds if it does at every iteration of the run."),
        (any(Grade::Violated), "At t=N it first fails: a finding, not a failure of this tool."),
        (any(Grade::Undecided), "At t=N? it could not be decided."),
        (outcomes.iter().any(|outcome| outcome.floor.is_some()), "No solver beats the floor with as many evaluations."),
    ];
    let (runs, budget) = (counted(outcomes.len(), "run"), counted(study.algorithm.budget, "evaluation"));
    let mut notes = vec![format!(
        "This is {}: {runs} of {} and a budget of {budget}.",
        study_title(study),
        described(&study.algorithm)
    )];
    notes.extend(keys.into_iter().filter(|(is_used, _)| *is_used).map(|(_, key)| key.to_owned()));
    let best = |(model, on): &(String, Vec<&str>)| {
        if sources.len() > 1 { format!("{model} on {}", listed(on)) } else { model.clone() }
    };
    let best: Vec<String> = sources.iter().map(best).collect();
    notes.extend((!best.is_empty()).then(|| format!("The best proved bound comes from {}.", best.join("; "))));
    let notes = [notes.join(" ")].into_iter().chain(remarks(validation)).map(Part::Paragraph);
    tables(outcomes, &[claims.collect(), measures]).into_iter().chain(notes).collect()
}

/// How near every claim comes to failing, or by how much it fails and which hypotheses fail with it.
pub(super) fn full(validation: &Validation) -> Vec<Part> {
    let Validation { study, outcomes, .. } = validation;
    let counts = vec![
        number("iterations", 0, |outcome| outcome.measured.trace.iterations.len().record()),
        number("evaluations", 0, |outcome| outcome.measured.trace.evaluations().record()),
    ];
    let mut claims = Vec::new();
    for (place, claim) in outcomes[0].claims.iter().enumerate() {
        claims.push(line(claim_title(study, claim), move |run| match &run.claims[place] {
            Claim { verdict: Verdict::Holds(tightest), model: Some(_), .. } => Some(share(tightest)),
            claim => Some(verdict(run, claim)),
        }));
        claims.push(line("  by", move |run| excess(&run.claims[place])));
        let failed = move |run: &Outcome| {
            run.claims[place].blame.as_ref().map_or(Vec::new(), |blame| Blame::failed(blame).to_vec())
        };
        for (hypothesis, _) in grouped(outcomes.iter().flat_map(failed).map(|hypothesis| (hypothesis, ()))) {
            let title = format!("  hypothesis {}", hypothesis.name());
            claims.push(line(title, move |run| failed(run).contains(&hypothesis).then(|| "fails".to_owned())));
        }
    }
    let key = "At N%, a bound holds at every iteration, and the measure comes up to N% of it.".to_owned();
    let models =
        study.models.iter().map(|model| format!("{} (--model {}): {}.", model.label(), model.name, model.about()));
    let ranks = ranks(outcomes);
    let meaning = (!ranks.is_empty()).then(|| RANKS.to_owned());
    let notes = [key].into_iter().chain(models).chain(meaning).chain(ranks).map(Part::Paragraph);
    tables(outcomes, &[counts, claims]).into_iter().chain(notes).collect()
}
