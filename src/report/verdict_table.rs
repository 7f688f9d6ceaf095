//! The table that `validate` prints.

use std::fmt;

use super::grid::{align, grouped, wrap};
use crate::input::Arithmetic;
use crate::job::{Claim, ClaimKind, Comparison, Outcome, Reference, Validation, Verdict};
use crate::number::{Real, Rounding};
use crate::search::Stop;
use crate::theory::{Blame, Hypothesis};
use crate::words::counted;

/// The most instances side by side.
const BLOCK: usize = 8;

impl Claim {
    /// The claim's name in a table.
    pub(crate) fn label(&self) -> String {
        let model = self.model.as_deref().unwrap_or("");
        match self.kind {
            ClaimKind::Loss => format!("{model} loss"),
            ClaimKind::Epsilon => format!("{model} ε"),
            ClaimKind::Lemma1 => "Lemma 1".to_owned(),
            ClaimKind::Lemma2 => "Lemma 2".to_owned(),
        }
    }

    /// By how much a violated claim fails: a factor, or for Lemma 1 the depths that are missing.
    pub(crate) fn excess(&self) -> Option<String> {
        let first = self.verdict.violation()?;
        Some(match first.ratio() {
            _ if self.kind == ClaimKind::Lemma1 => format!("{} short", &first.value - &first.bound),
            Some(ratio) => format!("×{}", ratio.decimal(3, Rounding::Nearest)),
            None => "×∞".to_owned(),
        })
    }
}

/// The share of its bound that a measure uses, rounded up to a whole percent.
pub(super) fn share(at: &Comparison) -> String {
    let percent = at.ratio().unwrap_or_else(|| 1.into()) * Real::from(100);
    let percent = percent.ceil().map_or_else(|_| percent.decimal(2, Rounding::Up), |percent| percent.to_string());
    format!("{percent}%")
}

/// A number to `digits` digits, or the two ends of an enclosure that is too wide for that.
fn briefly(value: &Real, digits: usize) -> String {
    let rough = value.rough();
    if value.converges() || rough.hi - rough.lo <= rough.lo / 100.0 {
        return format!("{value:.digits$}");
    }
    format!("[{}, {}]", value.decimal(2, Rounding::Down), value.decimal(2, Rounding::Up))
}

pub(super) fn is_estimate(outcome: &Outcome) -> bool {
    outcome.measured.reference == Reference::Sampled
}

fn cell(outcome: &Outcome, claim: &Claim) -> String {
    match &claim.verdict {
        Verdict::Undecided(at) if is_estimate(outcome) => format!("≈{}", share(at)),
        Verdict::Holds(_) if claim.model.is_none() => "holds".to_owned(),
        Verdict::Holds(tightest) => share(tightest),
        Verdict::Violated(first) => format!("t={}", first.t),
        Verdict::Undecided(first) => format!("t={}?", first.t),
        Verdict::NotApplicable(_) => "n/a".to_owned(),
    }
}

/// The gravest of the verdicts on one claim.
pub(super) fn overall<'a>(verdicts: impl Iterator<Item = &'a Verdict> + Clone) -> &'static str {
    let found = |name: &&str| verdicts.clone().any(|verdict| verdict.name() == *name);
    ["violated", "undecided", "holds"].into_iter().find(found).unwrap_or("n/a")
}

/// The cells of the table for these instances, header first.
pub(super) fn rows(outcomes: &[Outcome]) -> Vec<Vec<String>> {
    let row = |label: &str, verdict: &str, cell: &dyn Fn(&Outcome) -> String| {
        [label.to_owned(), verdict.to_owned()].into_iter().chain(outcomes.iter().map(cell)).collect::<Vec<_>>()
    };
    let mut rows = vec![
        row("instance", "", &|outcome| outcome.name.clone()),
        row("iterations", "", &|outcome| outcome.measured.trace.iterations.len().to_string()),
        row("Ψ", "", &|outcome| match (&outcome.psi, outcome.psi_sampled.and_then(Real::from_f64)) {
            (Some(psi), _) => briefly(psi, 3),
            (None, estimate) => estimate.map_or("?".to_owned(), |psi| format!("≈{psi:.3}")),
        }),
        row("final ε", "", &|outcome| {
            let sign = if is_estimate(outcome) { "≈" } else { "" };
            outcome.measured.epsilon.last().map_or("?".to_owned(), |last| format!("{sign}{}", briefly(last, 2)))
        }),
    ];
    for (index, claim) in outcomes[0].claims.iter().enumerate() {
        let verdict = overall(outcomes.iter().map(|outcome| &outcome.claims[index].verdict));
        rows.push(row(&claim.label(), verdict, &|outcome| cell(outcome, &outcome.claims[index])));
        if verdict == "violated" {
            rows.push(row("", "  by", &|outcome| outcome.claims[index].excess().unwrap_or_default()));
        }
    }
    rows
}

impl Validation {
    /// What was run, in one line.
    pub(super) fn heading(&self) -> String {
        let (study, algorithm) = (&self.study, &self.study.algorithm);
        let (runs, hmax) = (counted(self.outcomes.len(), "run"), algorithm.hmax.text());
        format!("{}: {runs} of MO-SOO with K = {}, hmax = {hmax}, budget {}", study.name, algorithm.k, algorithm.budget)
    }

    /// Sentences on the instances that were not run and measured exactly.
    fn methods(&self) -> Vec<String> {
        let methods = self.study.instances.iter().zip(&self.outcomes).flat_map(|(instance, outcome)| {
            let reference = match outcome.measured.reference {
                Reference::Exact => None,
                Reference::Enclosed => Some(format!(
                    "the measures are enclosed by interval arithmetic, to a tolerance of {:e}. Lemma 2 holds by the \
                     way ε is enclosed.",
                    self.tolerance
                )),
                Reference::Sampled => Some(format!(
                    "the measures are estimates from {} samples, and may be too low. ≈N%: the estimate comes up to \
                     N% of the bound, which proves nothing.",
                    outcome.measured.samples
                )),
            };
            let doubles = "the search ran with arithmetic = \"double\", and may differ from the exact one.";
            let doubles = (instance.arithmetic() == Arithmetic::Double).then(|| doubles.to_owned());
            let ties = "the search took values that agree to 512 bits as equal.";
            let ties = (outcome.measured.trace.unproved_ties > 0).then(|| ties.to_owned());
            [reference, doubles, ties].into_iter().flatten().map(|method| (method, outcome.name.as_str()))
        });
        grouped(methods).iter().map(|(method, names)| format!("On {} {method}", names.join(", "))).collect()
    }

    /// For each model that is violated, a sentence on whether its hypotheses or its rule failed.
    pub(crate) fn blames(&self) -> Vec<String> {
        let sentence = |model: &str| {
            let blames = self.outcomes.iter().flat_map(|outcome| {
                let own = outcome.claims.iter().filter(|claim| claim.model.as_deref() == Some(model));
                own.filter_map(|claim| Some((claim.blame.as_ref()?, outcome.name.as_str())))
            });
            let part = |(blame, names): (&Blame, Vec<&str>)| match (blame, names.join(", ")) {
                (Blame::Hypotheses(failed), names) => {
                    format!("hypothesis {} fails on {names}", Hypothesis::names(failed))
                }
                (Blame::Theorem, names) => format!("every hypothesis holds on {names}, so the theorem itself fails"),
                (Blame::Unknown, names) => format!("the hypotheses could not all be checked on {names}"),
            };
            let parts: Vec<_> = grouped(blames).into_iter().map(part).collect();
            (!parts.is_empty()).then(|| format!("{model}: {}.", parts.join("; ").replace("; hypothesis ", "; ")))
        };
        self.study.models.iter().filter_map(|model| sentence(&model.name)).collect()
    }

    /// Sentences on whatever the table cannot show: early stops, and claims that do not apply.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let stops =
            self.outcomes.iter().filter_map(|outcome| Some((outcome.measured.trace.stop?, outcome.name.as_str())));
        let stops = grouped(stops.filter(|(stop, _)| *stop != Stop::Budget));
        let mut remarks: Vec<_> =
            stops.iter().map(|(stop, names)| format!("Ended on {}: {stop}.", names.join(", "))).collect();
        remarks.extend(self.methods());
        let claims = self.outcomes.iter().flat_map(|outcome| &outcome.claims);
        let reasons = claims.filter_map(|claim| match &claim.verdict {
            Verdict::NotApplicable(reason) => Some((reason, claim.label())),
            _ => None,
        });
        remarks.extend(
            grouped(reasons).iter().map(|(reason, labels)| format!("n/a for {}: {reason}.", labels.join(", "))),
        );
        remarks
    }
}

/// The table of verdicts, with what a newcomer needs to read it.
impl fmt::Display for Validation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&wrap(&self.heading(), "  "))?;
        self.outcomes.chunks(BLOCK).try_for_each(|outcomes| writeln!(out, "{}", align(&rows(outcomes), 2)))?;
        let any = |name| {
            let outcomes = self.outcomes.iter().filter(|outcome| name != "undecided" || !is_estimate(outcome));
            outcomes.flat_map(|outcome| &outcome.claims).any(|claim| claim.verdict.name() == name)
        };
        let keys = [
            ("holds", "N%: holds at every iteration, using up to N% of the bound."),
            (
                "violated",
                "t=N: first fails at iteration N. \"violated\" is a certified finding about the paper (or your model), not a failure of this tool.",
            ),
            ("undecided", "t=N?: at iteration N the two sides are too close to tell apart."),
        ];
        let keys: Vec<_> = keys.into_iter().filter(|(name, _)| any(*name)).map(|(_, key)| key).collect();
        [keys.join(" ")]
            .iter()
            .chain(&self.blames())
            .chain(&self.remarks())
            .try_for_each(|sentence| out.write_str(&wrap(sentence, "")))
    }
}
