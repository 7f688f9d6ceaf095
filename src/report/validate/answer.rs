//! The short text of `validate`: the conclusion, and one table of the claims and the best proved bound.

use super::table::{self, BLOCK, Row};
use crate::job::{Claim, ClaimKind, Grade, Outcome, Validation, Verdict};
use crate::report::render::grid::{align, grouped, wrap};
use crate::report::wording::{heading, is_estimate, label, listed, looseness, remarks};
use crate::theory::Model;

/// The proved models that hold on every instance, if there are several. A sentence stands in for their rows.
fn unremarkable(Validation { study, outcomes, .. }: &Validation) -> Vec<&Model> {
    let holds = |model: &&Model| {
        let claims = outcomes.iter().flat_map(|outcome| &outcome.claims);
        let mut own = claims.filter(|claim| claim.model.as_ref() == Some(&model.name));
        model.rule.facts().is_proved && own.all(|claim| claim.verdict.grade() == Grade::Holds)
    };
    Some(study.models.iter().filter(holds).collect::<Vec<_>>()).filter(|models| models.len() > 1).unwrap_or_default()
}

/// A claim by the paper's name for it, if it has one.
fn title(claim: &Claim, model: Option<&Model>) -> String {
    let Some(model) = model else { return label(claim) };
    let name = match (model.rule.is_from_the_paper(), claim.kind == ClaimKind::Loss) {
        (true, true) => "Theorem 1",
        (true, false) => "Theorem 2",
        (false, true) => "loss bound",
        (false, false) => "ε bound",
    };
    format!("{name} ({})", model.name)
}

fn rows(validation: &Validation, outcomes: &[Outcome], hidden: &[&str]) -> Vec<Row> {
    let models = &validation.study.models;
    let row = |title: &str, cell: &dyn Fn(&Outcome) -> String| -> Row {
        [title.to_owned()].into_iter().chain(outcomes.iter().map(cell)).collect()
    };
    let mut rows = vec![row("instance", &|outcome| outcome.name.clone())];
    for (index, claim) in outcomes[0].claims.iter().enumerate() {
        let model = models.iter().find(|model| Some(&model.name) == claim.model.as_ref());
        let cell = |outcome: &Outcome| match &outcome.claims[index] {
            Claim { verdict: Verdict::Holds(_), .. } => "holds".to_owned(),
            claim => table::cell(outcome, claim),
        };
        if model.is_none_or(|model| !hidden.contains(&model.name())) {
            rows.push(row(&title(claim, model), &cell));
        }
    }
    rows.extend([Vec::new(), row("final ε", &table::final_epsilon)]);
    if outcomes.iter().any(|outcome| outcome.best_guarantee().is_some()) {
        let source = |outcome: &Outcome| Some(models[outcome.best_guarantee()?.0].name.clone());
        let sources = grouped(outcomes.iter().filter_map(source).map(|name| (name, ())));
        let only = if let [(name, _)] = &sources[..] { format!(" ({name})") } else { String::new() };
        rows.extend([
            row(&format!("best proved bound{only}"), &table::guaranteed),
            row("  over the final ε", &|outcome| looseness(outcome).map_or("-".to_owned(), |(_, text)| text)),
        ]);
        rows.extend(only.is_empty().then(|| row("  from", &|outcome| source(outcome).unwrap_or("-".to_owned()))));
    }
    rows.extend(outcomes.iter().any(|outcome| outcome.floor.is_some()).then(|| row("floor", &table::floor)));
    rows
}

pub(super) fn text(validation: &Validation) -> String {
    let outcomes = &validation.outcomes;
    let hidden: Vec<_> = unremarkable(validation).into_iter().map(Model::name).collect();
    let mut text: String = validation.summary().iter().map(|sentence| wrap(sentence, "  ")).collect();
    text.extend(outcomes.chunks(BLOCK).map(|block| format!("\n{}", align(&rows(validation, block, &hidden), 1))));
    let any = |grade| {
        let outcomes = outcomes.iter().filter(|outcome| grade != Grade::Undecided || !is_estimate(outcome));
        outcomes.flat_map(|outcome| &outcome.claims).any(|claim| claim.verdict.grade() == grade)
    };
    let keys = [
        (any(Grade::Violated), "At t=N a claim first fails: a finding, not a failure of this tool."),
        (any(Grade::Undecided), "At t=N? it could not be decided."),
        (outcomes.iter().any(|outcome| outcome.floor.is_some()), "No solver beats the floor with as many evaluations."),
    ];
    let keys = keys.into_iter().filter(|(is_used, _)| *is_used).map(|(_, key)| key.to_owned());
    let shown = validation.study.models.iter().filter(|model| !hidden.contains(&model.name()));
    let models = shown.map(|model| format!("`{}` is {}.", model.name, model.about()));
    let quoted: Vec<_> = hidden.iter().map(|name| format!("`{name}`")).collect();
    let others = (!hidden.is_empty()).then(|| format!("The corrected bounds {} hold throughout.", listed(&quoted)));
    let notes: Vec<_> = [heading(validation)].into_iter().chain(keys).chain(models).chain(others).collect();
    let remarks: String = remarks(validation).iter().map(|remark| wrap(remark, "  ")).collect();
    format!("{text}\n{}{remarks}", wrap(&notes.join(" "), ""))
}
