//! The rule `stated`, which stated.md states.

use num_bigint::BigInt;

use super::definition::{Definition, RuleFacts};
use crate::Result;
use crate::measure::Steps;
use crate::number::{Real, rational};
use crate::search::{Algorithm, Method, Select, Start, Trace};
use crate::theory::applied_model::AppliedModel;
use crate::theory::audit::fewer_than_c;
use crate::theory::cell_counts::{CellCounts, Count, LongSum};
use crate::theory::clock::{Clock, Recorded};
use crate::theory::evidence::Authority;
use crate::theory::lapse;
use crate::theory::model_formulas::{Factor, ModelFormulas};
use crate::theory::promise::{Applies, Arrival, Promise, T_DIGITS, Working, short};
use crate::theory::rates::{DepthGrowth, Equation};
use crate::theory::setting::Setting;
use crate::theory::shape::Geometric;

pub(super) struct Stated;

/// Whether a run is of the search that the paper analyses: sweeps from the root that keep every non-dominated node, under
/// an hmax of t that does not fall. With one objective, both operators keep the same nodes.
pub(crate) fn is_as_printed(algorithm: &Algorithm, objectives: usize, trace: &Trace) -> bool {
    let is_of_t = algorithm.depth_limit(1).is_ok_and(|hmax| hmax.require_no_run().is_ok());
    let keeps_all = algorithm.select == Select::NonDominated || objectives == 1;
    algorithm.start == Start::Root && keeps_all && is_of_t && Recorded(&trace.iterations).first_fall().is_none()
}

/// Whether this is MO-SOO with odd K, sweeps from the root and hmax = √t. There the paper's theorems are proved, under
/// either way to select (docs/theory/paper-setting.md).
pub(crate) fn is_favoured_setting(algorithm: &Algorithm) -> bool {
    let limit = algorithm.depth_limit(1).ok().filter(|hmax| hmax.require_no_run().is_ok());
    let law = limit.filter(|_| !["n", "budget"].iter().any(|name| algorithm.hmax.uses(name)));
    let is_square_root = law
        .and_then(|hmax| Geometric::power_law(&hmax.0))
        .is_some_and(|(a, p)| a.is_one() && p.is_same(&Real::ratio(1, 2)));
    is_square_root && algorithm.k % 2 == 1 && (algorithm.method(), algorithm.start) == (Method::MoSoo, Start::Root)
}

/// One more than the depth to which Lemma 1 claims that each optimal cell is expanded: the least h that
/// is above hmax or has hmax · Σ_{l ≤ h} N_l > t.
pub(in crate::theory) fn lemma1_end(cell_counts: &CellCounts, t: u64, hmax: u64, hint: &BigInt) -> Result<BigInt> {
    cell_counts.least(&(hmax + 1).into(), hint, |_, sum| Ok((sum * Real::from(hmax)).order(&t.into())?.is_gt()))
}

/// The factor F of Theorem 1 at iteration `t`: hmax(t), unless the model replaces it.
fn factor(applied: &AppliedModel, clock: &dyn Clock, t: &BigInt, hmax: &BigInt) -> Result<Real> {
    match (&applied.of_time, &applied.formulas.factor) {
        (Some(formula), _) => applied.evaluate(formula, clock, t),
        (None, Factor::Recorded) => Ok(clock.longest_sweep(t, hmax).into()),
        (None, _) => Ok(hmax.clone().into()),
    }
}

/// h(t) under this `factor`, if it is below `end`, and else `end`. A `hint` only shortens the search.
pub(in crate::theory) fn h_of_t(
    cell_counts: &CellCounts,
    t: &BigInt,
    factor: &Real,
    end: BigInt,
    hint: Option<&BigInt>,
) -> Result<BigInt> {
    if factor.sign()?.is_eq() {
        return Ok(end);
    }
    let share = Real::from(t.clone()).checked_div(factor)?;
    cell_counts.least(&end, &hint.cloned().unwrap_or_else(|| cell_counts.guess(&share)), |_, sum| {
        Ok(sum.order(&share)?.is_ge())
    })
}

/// Solves F · Σ_{l ≤ h} A·R^⌊l/b⌋ ≥ t for the least h, if one objective leads at every depth and has that form.
fn closed_form(cell_counts: &CellCounts, a: &Real, p: &Real) -> Option<Vec<Equation>> {
    let LongSum::Geometric(residues) = cell_counts.tail() else { return None };
    let Geometric { first, ratio } = &residues[0][0].1;
    let is_alike = |stretches: &Vec<(_, Geometric)>| matches!(&stretches[..], [(_, only)] if only.first.is_same(first) && only.ratio.is_same(ratio));
    residues.iter().all(is_alike).then_some(())?;
    let (block, excess) = (Real::from(residues.len()), ratio - Real::from(1));
    let ([a, a_tex], [p, p_tex], [r, r_tex]) = (Equation::factor(a), Equation::number(p), Equation::number(ratio));
    let [each, each_tex] = Equation::factor(first);
    let mut lines = vec![Equation {
        text: format!("F = floor({a}t^{p})"),
        latex: format!(r"F = \lfloor {a_tex}t^{{{p_tex}}} \rfloor"),
    }];
    if ratio.is_one() {
        lines.push(Equation {
            text: format!("h(t) = ceil(t / ({each}F)) - 1"),
            latex: format!(r"h(t) = \left\lceil \frac{{t}}{{{each_tex}F}} \right\rceil - 1"),
        });
        return Some(lines);
    }
    let name = if block.is_one() { "h(t)" } else { "q" };
    let ([gain, gain_tex], [all, all_tex]) = (Equation::factor(&excess), Equation::factor(&(first * &block)));
    lines.push(Equation {
        text: format!("{name} = ceil(ln(1 + {gain}t / ({all}F)) / ln({r})) - 1"),
        latex: format!(
            r"{name} = \left\lceil \frac{{\ln\left(1 + \frac{{{gain_tex}t}}{{{all_tex}F}}\right)}}{{\ln {r_tex}}} \right\rceil - 1"
        ),
    });
    if !block.is_one() {
        let ([b, b_tex], [share, share_tex]) =
            (Equation::factor(&block), Equation::factor(&block.checked_div(&excess).ok()?));
        let power = format!(r"\left({r_tex}\right)^q");
        lines.push(Equation {
            text: format!("h(t) = {b}q + ceil((t / ({each}F) - {share}({r}^q - 1)) / {r}^q) - 1"),
            latex: format!(
                r"h(t) = {b_tex}q + \left\lceil \frac{{t / ({each_tex}F) - {share_tex}\left({power} - 1\right)}}{{{power}}} \right\rceil - 1"
            ),
        });
    }
    Some(lines)
}

impl Definition for Stated {
    fn facts(&self) -> &'static RuleFacts {
        &RuleFacts {
            about: "Theorems 1 and 2 of the paper",
            note: Some(
                "Theorems 1 and 2 are proved only for odd K with hmax = sqrt(t). Elsewhere they have counterexamples\n\
                 (`mosoo falsify --model stated`).",
            ),
            methods: &[Method::MoSoo],
            is_proved: false,
            is_strict: true,
            needs_psi: true,
            needs_count: true,
            needs_non_dominated: false,
            hmax_may_fall: true,
            targets_epsilon: false,
            exclusive_key: Some("factor"),
        }
    }

    fn has_proof(&self, applied: &AppliedModel) -> bool {
        matches!(applied.formulas.factor, Factor::Hmax) && is_favoured_setting(&applied.setting().algorithm)
    }

    fn depth_can_fall(&self) -> bool {
        true
    }

    /// A failure can be blamed on the paper only with the paper's factor, its search, and a C that meets its
    /// definition.
    fn authority(&self, applied: &AppliedModel, trace: &Trace, depth: u32) -> Result<Authority> {
        let is_the_paper_s = matches!(applied.formulas.factor, Factor::Hmax)
            && is_as_printed(&applied.setting().algorithm, applied.setting().objectives, trace);
        Ok(if is_the_paper_s && fewer_than_c(applied, depth)? { Authority::Paper } else { Authority::Guess })
    }

    fn count_of_rule(&self, _: &ModelFormulas, _: &Setting) -> Result<Option<Box<dyn Count>>> {
        Ok(None)
    }

    fn epsilon(&self, applied: &AppliedModel, depth: &BigInt, loss: &[Real]) -> Result<Option<Real>> {
        let setting = applied.setting();
        let can_count = !applied.formulas.c.is_empty() || setting.family.is_some() || setting.derived.is_some();
        let Some(psi) = setting.psi.as_ref().filter(|_| can_count) else { return Ok(None) };
        let factor = Real::from(1) + Real::from(2) * applied.cell_counts.term(depth)?;
        Ok(Real::largest(loss).map(|delta| psi + factor * delta))
    }

    fn depths(&self, applied: &AppliedModel, trace: &Trace) -> Result<Applies<Steps<BigInt>>> {
        let clock = Recorded(&trace.iterations);
        clock
            .depths(|t, hmax, hint| {
                h_of_t(&applied.cell_counts, t, &factor(applied, &clock, t, hmax)?, hmax + 1u32, Some(hint))
            })
            .map(Ok)
    }

    fn objection(&self, applied: &AppliedModel, _: &BigInt) -> Result<Option<String>> {
        let is_recorded = matches!(applied.formulas.factor, Factor::Recorded);
        Ok(is_recorded.then(|| "the factor is recorded during a run: use `mosoo validate`".to_owned()))
    }

    fn depth(&self, applied: &AppliedModel, t: &BigInt, hmax: &BigInt) -> Result<BigInt> {
        h_of_t(&applied.cell_counts, t, &factor(applied, &applied.setting().hmax, t, hmax)?, hmax + 1u32, None)
    }

    fn arrival(&self, applied: &AppliedModel, depth: &BigInt) -> Result<Arrival> {
        let factor = |t: &BigInt| factor(applied, &applied.setting().hmax, t, &applied.hmax(t)?);
        lapse::arrival(applied, depth, factor, |cost, allowed| Ok((cost.floor()? + 1u32).max(allowed.clone())))
    }

    fn depth_growth(&self, applied: &AppliedModel, a: &Real, p: &Real) -> Option<DepthGrowth> {
        matches!(applied.formulas.factor, Factor::Hmax).then(|| DepthGrowth {
            closed_form: closed_form(&applied.cell_counts, a, p).unwrap_or_default(),
            keeps_up_at_one_half: Some("a² C is at most 1"),
            ..DepthGrowth::new(|a, count| Some(Real::from(1).checked_div(&(a * count)).ok()?.min(a)))
        })
    }

    fn working(&self, applied: &AppliedModel, Promise { t, hmax, limits }: &Promise) -> Result<Option<Working>> {
        let (cell_counts, factor) = (&applied.cell_counts, factor(applied, &applied.setting().hmax, t, hmax)?);
        let working = Working::new(cell_counts, factor, hmax, &limits.depth);
        if !working.hmax_binds {
            return Ok(Some(working));
        }
        // Far enough for any t, unless the terms are tiny.
        let far = rational::power_of_ten(T_DIGITS + 100);
        let crossing =
            h_of_t(cell_counts, t, &working.factor, far.clone(), None).ok().filter(|crossing| *crossing < far);
        Ok(Some(Working { sums: crossing.as_ref().and_then(|h| cell_counts.sums_around(h)), crossing, ..working }))
    }

    fn explain(&self, promise: &Promise, working: Option<&Working>) -> String {
        let Some(working) = working else { return String::new() };
        let factor = short(&working.factor);
        working.around(match (&working.crossing, &working.sums) {
            (Some(h), Some((before, at))) => format!(
                "h(t) = {}: F·S(h − 1) = {factor}·{} < t ≤ F·S(h) = {factor}·{}",
                short(&h.clone().into()),
                short(before),
                short(at)
            ),
            _ => format!("h(t) is past hmax + 1: F·S({}) < t with F = {factor}", short(&promise.hmax.clone().into())),
        })
    }
}

/// Whether a model is the paper's theorems themselves: this rule, with the factor hmax.
pub(crate) fn is_the_papers(rule: super::Rule, formulas: &ModelFormulas) -> bool {
    rule == super::Rule::Stated && matches!(formulas.factor, Factor::Hmax)
}
