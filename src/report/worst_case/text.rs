//! The answer of `worst-case` in words, and its table.

use std::fmt;

use crate::job::{ClassVerdict, Comparison, Ruling, Sample, WorstCase};
use crate::number::Real;
use crate::report::render::grid::{align, wrap};
use crate::report::render::json::{nearest, upper};
use crate::theory::is_the_papers;
use crate::words::counted;

/// The significant digits of a loss.
const DIGITS: usize = 3;

fn excess(first: &Comparison) -> String {
    format!("at t = {} its loss is {} and the bound {}", first.t, nearest(&first.value, 5), upper(&first.bound, 5))
}

impl WorstCase {
    /// The count, in words.
    pub(super) fn count_text(&self) -> String {
        let (c, d) = (self.count.0.brief(6), self.count.1.brief(6));
        let most = if self.count.1.is_zero() { c } else { format!("{c} δ^(−{d})") };
        format!("at most {} at each depth", counted(most, "near-optimal cell"))
    }

    fn verdict(&self, ruling: &Ruling) -> String {
        let (name, class, t) = (self.model.name(), self.count_text(), self.t);
        let Some(first) = &ruling.violation else {
            return match (ruling.verdict, ruling.proved_until) {
                (ClassVerdict::Proved, _) => format!(
                    "Proved: the loss bound of {name} holds at every iteration up to {t}, on every problem with {class}."
                ),
                (_, until) => format!(
                    "Unsettled: at t = {} the loss bound of {name} first claims more than can be proved of every problem with \
                     {class}, but no problem that was run exceeds it.",
                    until + 1
                ),
            };
        };
        let paper = match &ruling.counterexample {
            Some(found) => {
                let alpha = found.study.instances[0].family().map(|family| Real::from(family.alpha()[0].clone()));
                let power = alpha
                    .filter(|alpha| !alpha.is_one())
                    .map_or(String::new(), |alpha| format!("^({})", alpha.brief(6)));
                format!(
                    " So does f = x{power}, which meets all of the paper's assumptions and so refutes its Theorem 1, as mosoo \
                     reads Algorithm 3: {}.",
                    excess(&found.violation)
                )
            }
            None if is_the_papers(self.model.rule, &self.model.formulas) => {
                " This does not refute the paper, as the witness is not shown to meet all of its assumptions."
                    .to_owned()
            }
            None => " That refutes a conjecture, and nothing in the paper.".to_owned(),
        };
        format!("Refuted: a problem with {class} breaks the loss bound of {name}: {}.{paper}", excess(first))
    }

    /// How near the witness comes to the walk.
    fn tightness(&self) -> String {
        let Some(witness) = &self.witness else {
            return "No witness could be built for this δ and count, so the bound may not be tight.".to_owned();
        };
        let leads = witness.depths.beside(&self.depths, witness.t).map(|(_, own, walk)| own.saturating_sub(*walk));
        let run = format!("A witness, run to t = {},", witness.t);
        match leads.max().unwrap_or(0) {
            0 => format!(
                "{run} is at the guaranteed depth at every iteration, so up to there no true bound can claim more."
            ),
            lead => format!(
                "{run} is at the guaranteed depth up to t = {} and then at most {} ahead, so the worst case lies between the two.",
                self.attained_until(),
                counted(lead, "depth")
            ),
        }
    }

    fn table(&self) -> String {
        let landmarks = self.landmarks();
        let row = |sample: &Sample| {
            let witness = self.witness.as_ref().filter(|witness| sample.t <= witness.t);
            let seen = witness.and_then(|witness| witness.depths.at(sample.t).zip(witness.loss.at(sample.t)));
            let seen = seen
                .map_or(["-".to_owned(), "-".to_owned()], |(depth, loss)| [depth.to_string(), nearest(loss, DIGITS)]);
            let walk =
                [sample.t.to_string(), sample.hmax.to_string(), sample.depth.to_string(), upper(&sample.loss, DIGITS)];
            let claim = sample.claim.iter().flat_map(|(depth, loss)| [depth.to_string(), upper(loss, DIGITS)]);
            walk.into_iter().chain(seen).chain(claim).collect()
        };
        let header =
            ["t", "hmax", "guaranteed depth", "loss ≤", "witness's depth", "its loss", "claimed depth", "loss ≤"];
        let header =
            header.iter().take(if self.ruling.is_some() { 8 } else { 6 }).map(|&name| name.to_owned()).collect();
        let rows = self.samples.iter().filter(|sample| landmarks.contains(&sample.t)).map(row);
        align(&[header].into_iter().chain(rows).collect::<Vec<_>>(), 0)
    }

    /// The search and δ, with the sizes at which the model's formulas were read.
    pub(super) fn setting_text(&self) -> String {
        let given = &self.model.formulas;
        let formulas =
            || given.lists().into_iter().flat_map(|(_, list)| list).chain(&given.depth).chain([&self.algorithm.hmax]);
        let names = [("n", "n"), ("m", "m"), ("alpha", "α"), ("beta", "β")].into_iter();
        let names = names.filter(|(name, _)| {
            formulas().any(|formula| formula.uses(name)) && (*name != "beta" || given.beta.is_empty())
        });
        let read: String = names.map(|(_, symbol)| format!("{symbol} = ")).collect();
        let read = if read.is_empty() { read } else { format!(", with {read}1") };
        let delta = if self.delta_text() == "rho" { "K^-h / 2" } else { self.delta_text() };
        format!("{} and δ(h) = {delta}{read}", self.algorithm.summary())
    }
}

/// The verdict or the worst case, how tight it is, and the depths at a few iterations.
impl fmt::Display for WorstCase {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let answer = match &self.ruling {
            Some(ruling) => self.verdict(ruling),
            None => format!(
                "On every problem with {}, the optimal cells reach depth {} by t = {}, so the loss is at most {}.",
                self.count_text(),
                self.depths.last().unwrap_or(&0),
                self.t,
                upper(&self.loss, DIGITS)
            ),
        };
        let key = format!(
            "This is Algorithm 3 with {}. A cell is near-optimal if f at its centre is within δ of the minimum, as every \
             optimal cell must be. The witness is one such problem, built to hold the search back.",
            self.setting_text()
        );
        write!(out, "{}{}\n{}\n{}", wrap(&answer, ""), wrap(&self.tightness(), ""), self.table(), wrap(&key, ""))
    }
}
