//! The answer of `worst-case` in words, and its table.

use crate::job::{ClaimKind, ClassVerdict, Comparison, Sample, WorstCase};
use crate::number::Real;
use crate::report::answer::{Budget, Paragraph, Scope, Statement};
use crate::report::render::part::{Part, row};
use crate::report::render::record::{Record, at_most, fields, measured};
use crate::report::wording::papers_name;
use crate::theory::{Factor, is_the_papers};
use crate::words::counted;

/// The significant digits of a loss in the table.
const DIGITS: usize = 3;

/// The variables that a model's formulas may use and the class does not fix, and the assumption that fixes each.
const FIXED: [(&str, &str); 4] = [("n", "n=1"), ("m", "m=1"), ("alpha", "alpha=1"), ("beta", "alpha=1")];

fn excess(first: &Comparison) -> Record {
    fields! { t: first.t, value: measured(&first.value), bound: at_most(&first.bound) }
}

impl WorstCase {
    /// The count, in words.
    pub(super) fn count_text(&self) -> String {
        let (c, d) = (self.count.0.brief(6), self.count.1.brief(6));
        let most = if self.count.1.is_zero() { c } else { format!("{c} δ^(−{d})") };
        format!("at most {} at each depth", counted(most, "near-optimal cell"))
    }

    /// Those of [`FIXED`] that the formulas use.
    fn fixed(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let given = &self.model.formulas;
        let formulas =
            || given.lists().into_iter().flat_map(|(_, list)| list).chain(&given.depth).chain([&self.algorithm.hmax]);
        let factor = if let Factor::Formula(formula) = &given.factor { Some(formula) } else { None };
        FIXED.into_iter().filter(move |(name, _)| {
            formulas().chain(factor).any(|formula| formula.uses(name)) && (*name != "beta" || given.beta.is_empty())
        })
    }

    fn scope(&self) -> Scope {
        Scope::new([], Budget::Iterations(self.t.into()))
    }

    /// The worst case, or what becomes of the model's claim.
    pub(super) fn verdict(&self) -> Paragraph {
        let mut assumed: Vec<_> = self.fixed().map(|(_, assumption)| assumption).collect();
        assumed.dedup();
        let (scope, every_problem) = (self.scope(), self.scope().assuming(assumed));
        let claim = papers_name(ClaimKind::Loss, Some(&self.model))
            .unwrap_or_else(|| format!("the loss bound of {}", self.model.subject()));
        let class = fields! { class: self.count_text(), claim: claim };
        let Some(ruling) = &self.ruling else {
            let values = class.and(fields! { depth: self.depths.last().unwrap_or(&0), bound: at_most(&self.loss) });
            return vec![
                every_problem.states(
                    "depth",
                    "On every problem with {class}, the optimal cells reach depth {depth} in {budget}",
                    values.clone(),
                ),
                every_problem.states("bound", "So the loss is then at most {bound}", values),
            ];
        };
        let Some(first) = &ruling.violation else {
            let template = match ruling.verdict {
                ClassVerdict::Proved => "Proved: {claim} holds for {budget} on every problem with {class}",
                _ => {
                    "Unsettled: at t = {t}, {claim} first claims more than can be proved of every problem with {class}"
                }
            };
            let doubt = (ruling.verdict != ClassVerdict::Proved).then_some(ruling.proved_until + 1);
            let verdict = every_problem.states(
                if doubt.is_some() { "unsettled" } else { "proved" },
                template,
                class.and(fields! { t: doubt }),
            );
            let unrefuted =
                doubt.map(|_| scope.states("not-exceeded", "No problem that was run exceeds it", fields! {}));
            return [verdict].into_iter().chain(unrefuted).collect();
        };
        let sides = scope
            .states("violated", "At t = {t} its loss is {value}, and the bound is {bound}", excess(first))
            .with_digits(5);
        if ruling.verdict != ClassVerdict::Refuted {
            let verdict =
                scope.states("unsettled", "Unsettled: a problem exceeds {claim}, but that is no refutation", class);
            return vec![
                verdict,
                sides,
                scope.states(
                    "blame",
                    "The model breaks its own assumption A2, as its δ does not tend to 0",
                    fields! {},
                ),
            ];
        }
        let mut statements =
            vec![scope.states("refuted", "Refuted: a problem with {class} breaks {claim}", class), sides];
        let template = match &ruling.counterexample {
            Some(found) => {
                let alpha = found.study.instances[0].family().map(|family| Real::from(family.alpha()[0].clone()));
                let power = alpha
                    .filter(|alpha| !alpha.is_one())
                    .map_or(String::new(), |alpha| format!("^({})", alpha.brief(6)));
                let template = "On f = x{_power}, which meets all of the paper's assumptions, the loss at t = {t} is {value} and the bound {bound}";
                statements.push(
                    scope
                        .states("violated", template, excess(&found.violation).and(fields! { _power: power }))
                        .with_digits(5),
                );
                "That refutes the paper's Theorem 1, as mosoo reads Algorithm 3"
            }
            None if is_the_papers(self.model.rule, &self.model.formulas) => {
                "This does not refute the paper, as the witness is not shown to meet all of its assumptions"
            }
            None if self.model.rule.is_from_the_paper() => {
                "This model is the paper's theorem with another factor in place of hmax, so the theorem as stated is not refuted"
            }
            None => "That refutes a conjecture, and nothing in the paper",
        };
        statements.push(scope.states("blame", template, fields! { refutes_paper: ruling.counterexample.is_some() }));
        statements
    }

    /// How near the witness comes to the walk.
    pub(super) fn tightness(&self) -> Statement {
        let Some(witness) = &self.witness else {
            let template = "No witness could be built for this δ and count, so the bound may not be tight";
            return self.scope().states("no-witness", template, fields! {});
        };
        let leads = witness.depths.beside(&self.depths, witness.t).map(|(_, depth, walk)| depth.saturating_sub(*walk));
        let lead = leads.max().unwrap_or(0);
        let template = match lead {
            0 => {
                "A witness is at the guaranteed depth at every iteration up to t = {t}, so until then no true bound can claim more"
            }
            _ => {
                "A witness is at the guaranteed depth up to t = {attained_until}, and at most {lead} deeper up to t = {t}, so the worst case lies between the two"
            }
        };
        self.scope().states(
            "witness",
            template,
            fields! { t: witness.t, attained_until: self.attained_until(), lead: lead },
        )
    }

    pub(super) fn table(&self) -> Part {
        let landmarks = self.landmarks();
        let cells = |sample: &Sample| {
            let witness = self.witness.as_ref().filter(|witness| sample.t <= witness.t);
            let seen = witness.and_then(|witness| witness.depths.at(sample.t).zip(witness.loss.at(sample.t)));
            let seen = seen.map_or(["-".to_owned(), "-".to_owned()], |(depth, loss)| {
                [depth.to_string(), measured(loss).cell(DIGITS)]
            });
            let walk = [
                sample.t.to_string(),
                sample.hmax.to_string(),
                sample.depth.to_string(),
                at_most(&sample.loss).cell(DIGITS),
            ];
            let claim = sample.claim.iter().flat_map(|(depth, loss)| [depth.to_string(), at_most(loss).cell(DIGITS)]);
            walk.into_iter().chain(seen).chain(claim).collect()
        };
        let header =
            ["t", "hmax", "guaranteed depth", "loss ≤", "witness's depth", "its loss", "claimed depth", "loss ≤"];
        let header = row(header.into_iter().take(if self.ruling.is_some() { 8 } else { 6 }));
        let rows = self.samples.iter().filter(|sample| landmarks.contains(&sample.t)).map(cells);
        Part::Table { rows: [header].into_iter().chain(rows).collect(), labels: 0 }
    }

    /// The search and δ, with the sizes at which the model's formulas were read.
    pub(super) fn setting_text(&self) -> String {
        let read: String =
            self.fixed().map(|(name, _)| name.replace("alpha", "α").replace("beta", "β") + " = ").collect();
        let read = if read.is_empty() { read } else { format!(", with {read}1") };
        let delta = if self.delta_text() == "rho" { "K^-h / 2" } else { self.delta_text() };
        format!("{} and δ(h) = {delta}{read}", self.algorithm.summary())
    }

    pub(super) fn key(&self) -> String {
        format!(
            "This is Algorithm 3 with {}. A cell is near-optimal if f at its centre is within δ of the minimum, as every \
             optimal cell must be. The witness is built to hold the search back, and keeps to that count at each \
             depth that its run reaches.",
            self.setting_text()
        )
    }
}
