//! The tables of a report. A verdict has a sign as well as a colour.

use super::html::{bullets, element};
use crate::input::Study;
use crate::job::{Claim, ClaimKind, Grade, Outcome, Verdict};
use crate::report::escape::escape;
use crate::report::page::DIGITS;
use crate::report::render::grid::grouped;
use crate::report::render::part::side_by_side;
use crate::report::render::record::{at_least, at_most, measured};
use crate::report::wording::{claim_title, excess, is_estimate, looseness, overall, share, word};
use crate::theory::{Check, Finding};

fn cell(text: &str) -> String {
    format!("<td>{}</td>", escape(text))
}

/// A cell with the sign and the colour of `verdict`, and perhaps a second line.
fn judged(verdict: Grade, text: &str, detail: Option<String>) -> String {
    let (class, sign) = match verdict {
        Grade::Holds => ("good", "✓"),
        Grade::Violated => ("bad", "✗"),
        Grade::Undecided => ("open", "?"),
        _ => return cell(text),
    };
    format!(
        r#"<td class="{class}">{sign} {}{}</td>"#,
        escape(text),
        detail.map_or(String::new(), |text| element("small", &text))
    )
}

/// Each row is its heading, and its other cells as HTML. A wide table scrolls, and the keyboard can reach it.
fn table<'a>(label: &str, header: impl IntoIterator<Item = &'a str>, rows: Vec<(String, String)>) -> String {
    let header: String = header.into_iter().map(|name| format!(r#"<th scope="col">{}</th>"#, escape(name))).collect();
    let row =
        |(heading, cells): (String, String)| format!("<tr><th scope=\"row\">{}</th>{cells}</tr>\n", escape(&heading));
    format!(
        "<div class=\"scroll\" tabindex=\"0\" role=\"region\" aria-label=\"{}\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n{}</tbody></table></div>\n",
        escape(label),
        rows.into_iter().map(row).collect::<String>(),
    )
}

fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escape(text))
}

fn claim_cell((outcome, claim): (&Outcome, &Claim)) -> String {
    let text = match &claim.verdict {
        Verdict::Undecided(at) if is_estimate(outcome) => format!("≈{}", share(at)),
        Verdict::Holds(_) if claim.model.is_none() => "holds".to_owned(),
        Verdict::Holds(tightest) => share(tightest),
        Verdict::Violated(first) | Verdict::Undecided(first) => format!("t = {}", first.t),
        Verdict::NotApplicable(_) => "n/a".to_owned(),
    };
    judged(claim.verdict.grade(), &text, excess(claim))
}

fn verdict_block(outcomes: &[Outcome], study: &Study) -> String {
    let fact = |name: &str, text: &dyn Fn(&Outcome) -> String| {
        (name.to_owned(), cell("") + &outcomes.iter().map(|outcome| cell(&text(outcome))).collect::<String>())
    };
    let claim = |(index, claim): (usize, &Claim)| {
        let claims = outcomes.iter().map(|outcome| &outcome.claims[index]);
        let verdict = overall(claims.clone().map(|claim| &claim.verdict));
        (
            claim_title(study, claim),
            judged(verdict, word(verdict), None) + &outcomes.iter().zip(claims).map(claim_cell).collect::<String>(),
        )
    };
    let mut rows: Vec<_> = outcomes[0].claims.iter().enumerate().map(claim).collect();
    rows.extend([
        fact("iterations", &|outcome| outcome.measured.trace.iterations.len().to_string()),
        fact("evaluations", &|outcome| outcome.measured.trace.evaluations().to_string()),
        fact("Ψ", &|outcome| measured(&outcome.psi).cell(DIGITS)),
        fact("final ε", &|outcome| {
            let sign = if is_estimate(outcome) { "≈" } else { "" };
            format!("{sign}{}", measured(outcome.measured.epsilon.last()).cell(DIGITS))
        }),
        fact("best proved bound", &|outcome| at_most(outcome.guaranteed()).cell(DIGITS)),
        fact("that over the final ε", &|outcome| looseness([outcome]).cell(2)),
        fact("floor", &|outcome| at_least(&outcome.floor).cell(DIGITS)),
    ]);
    table("Verdicts", ["claim", "on these"].into_iter().chain(outcomes.iter().map(|outcome| &*outcome.name)), rows)
}

pub(super) fn verdicts(outcomes: &[Outcome], study: &Study) -> String {
    let key = "✓ N%: the bound holds at every iteration, and the measure comes up to N% of it. ✗ t = N: the claim first fails at \
               iteration N, by the margin shown. ? t = N: it could not be decided at iteration N. The floor is the least ε that any solver can have with as many evaluations.";
    let blocks = outcomes.chunks(side_by_side(outcomes.iter().map(|outcome| outcome.name.as_str())));
    blocks.map(|block| verdict_block(block, study)).collect::<String>() + &note(key)
}

/// A claim on one run, as a row of the table of violations.
pub(super) struct Entry<'a> {
    pub name: String,
    pub claim: &'a Claim,
    pub instance: &'a str,
    /// The numbers of the panel and of the group of lines that show its bound. A lemma has none.
    pub place: Option<(usize, usize)>,
}

/// The first violation of each of these claims that has one. That of a bound links to its ring in the figure.
pub(super) fn violations<'a>(entries: impl Iterator<Item = Entry<'a>>) -> String {
    let row = |Entry { name, claim, instance, place }: Entry| {
        let first = claim.verdict.violation()?;
        let measure = first.objective.map_or(0, |j| j + 1);
        let what = match claim.kind {
            ClaimKind::Epsilon => "ε".to_owned(),
            ClaimKind::Loss => format!("loss {measure}"),
            ClaimKind::Lemma1 => "depth claimed and reached".to_owned(),
            ClaimKind::Lemma2 => format!("loss {measure} and ε"),
        };
        let what = place.map_or(cell(&what), |(panel, group)| {
            format!(r##"<td><a href="#ring-{panel}-{group}-{measure}">{what}</a></td>"##)
        });
        // A narrow violation gets as many more digits as show it.
        let agreement = first.value.log10() - (&first.value - &first.bound).log10();
        let digits = if agreement.is_finite() { (agreement as usize + 3).clamp(DIGITS, 30) } else { DIGITS };
        let [value, bound] = [measured(&first.value), at_most(&first.bound)].map(|side| side.cell(digits));
        Some((name, [cell(instance), cell(&first.t.to_string()), what, cell(&value), cell(&bound)].concat()))
    };
    let rows: Vec<_> = entries.filter_map(row).collect();
    if rows.is_empty() {
        return String::new();
    }
    let table = table("Violations", ["claim", "instance", "first at t", "measure", "value", "bound"], rows);
    format!("<div id=\"violations\">{}{table}</div>\n", element("h3", "Violations"))
}

/// The audit of a model, folded under a line that sums it up. `model` gives its place in the study from an instance's.
pub(super) fn audit(name: &str, outcomes: &[Outcome], model: impl Fn(usize) -> usize) -> String {
    let audits = || outcomes.iter().enumerate().map(|(index, outcome)| (&outcome.name, &outcome.audits[model(index)]));
    let verdict = |check: &Check| match check.finding {
        _ if !check.needed => Grade::NotApplicable,
        Finding::Proved | Finding::Checked(_) => Grade::Holds,
        Finding::Violated(_) => Grade::Violated,
        Finding::Undecided(_) => Grade::Undecided,
        Finding::NotApplicable(_) => Grade::NotApplicable,
    };
    let checks = audits().flat_map(|(name, checks)| checks.iter().map(move |check| (check, &**name)));
    let hypotheses = grouped(checks.clone().map(|(check, _)| (check.hypothesis, ())));
    let row = |(name, checks): (&String, &Vec<Check>)| {
        let cells = hypotheses.iter().map(|(hypothesis, _)| {
            let check = checks.iter().find(|check| check.hypothesis == *hypothesis);
            check.map_or_else(|| cell("n/a"), |check| judged(verdict(check), &check.label(), None))
        });
        (name.clone(), cells.collect())
    };
    let needed = checks.filter(|(check, _)| check.needed);
    let reasons =
        needed.clone().filter_map(|(check, name)| Some(((check.hypothesis.name(), check.explanation()?), name)));
    let mut reasons: Vec<_> = grouped(reasons)
        .iter()
        .map(|((hypothesis, why), names)| format!("{hypothesis} on {}: {why}.", names.join(", ")))
        .collect();
    reasons.sort();
    let failed = needed.clone().filter(|(check, _)| verdict(check) == Grade::Violated);
    let mut failed: Vec<_> = failed.map(|(check, _)| check.hypothesis.name()).collect();
    failed.sort_unstable();
    failed.dedup();
    let summary = match () {
        () if !failed.is_empty() => format!("{name}: breaks {}", failed.join(", ")),
        () if needed.clone().all(|(check, _)| check.finding.passes()) => {
            format!("{name}: what it needs is proved or checked")
        }
        () => format!("{name}: not all that it needs could be checked"),
    };
    let header = ["instance"].into_iter().chain(hypotheses.iter().map(|(hypothesis, _)| hypothesis.name()));
    let table = table(&format!("Audit of {name}"), header, audits().map(row).collect());
    format!("<details>{}{table}{}</details>\n", element("summary", &summary), bullets(&reasons))
}
