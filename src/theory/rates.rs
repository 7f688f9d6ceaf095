//! Rates in iterations and in evaluations, for δ = c·γ^h (or γ^⌊h/n⌋) and hmax = a·t^p.

use super::audit::growth_per_depth;
use super::basis::Basis;
use super::cost::Width;
use super::sequence::{Sequence, common_geometry};
use super::series::{Series, Tail, Terms};
use super::shape::Geometric;
use crate::number::Real;
use crate::words::counted;

/// One line of mathematics.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// As `left = right` or `left ~ right`, where the right side is a formula that mosoo can read.
    pub text: String,
    /// The same in LaTeX, without delimiters.
    pub latex: String,
}

impl Equation {
    /// A number as text and in LaTeX.
    pub(super) fn number(value: &Real) -> [String; 2] {
        [value.notation(), value.latex()]
    }

    /// The same in front of what it multiplies, where a 1 is left out.
    pub(super) fn factor(value: &Real) -> [String; 2] {
        if value.is_one() { Default::default() } else { [value.notation() + " * ", value.latex() + r"\,"] }
    }
}

/// How a bound behaves as t grows.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rates {
    /// h(t) exactly, in steps of which the last defines it. Only the stated rule with C and d has one.
    pub closed_form: Vec<Equation>,
    /// What ĥ(t) is asymptotic to.
    pub depth: Equation,
    /// What the logarithm of each objective's loss bound is asymptotic to.
    pub loss: Vec<Equation>,
    /// The p that makes the loss bound fall fastest: `1/2`, or `0` when every smaller positive p is better.
    pub best_p: &'static str,
    /// The rate and the best p in words.
    pub summary: String,
    /// What the logarithm of the bound on ε is asymptotic to. A bound that stops at Ψ has none.
    pub epsilon: Option<Equation>,
    /// The same for what a budget of v evaluations is sure to buy.
    pub in_evaluations: Option<EvaluationRates>,
}

/// How a bound behaves as the budget v grows.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EvaluationRates {
    /// What ĥ is asymptotic to.
    pub depth: Equation,
    /// What the logarithm of each objective's loss bound is asymptotic to.
    pub loss: Vec<Equation>,
    /// What the logarithm of the bound on ε is asymptotic to. A bound that stops at Ψ has none.
    pub epsilon: Option<Equation>,
    /// The p that makes the bounds fall fastest: `1/3`, `1/2`, or `0` when every smaller positive p is better.
    pub best_p: &'static str,
    /// The rate and the best p in words.
    pub summary: String,
}

/// What a rule knows of how its ĥ grows. While p < 1/2 and the counts are bounded, ĥ ~ hmax under every rule.
pub(super) struct Pace {
    pub closed_form: Vec<Equation>,
    /// The sweeps that the rule credits by t, in units of t / hmax(t).
    pub sweeps: Real,
    /// ĥ / √t at p = 1/2, from a and the mean count.
    pub balanced: fn(&Real, &Real) -> Option<Real>,
}

/// ĥ ~ `scale` / `divisor` times a function of t or v.
struct Law {
    scale: Real,
    divisor: Real,
    /// The function as text and in LaTeX.
    function: [String; 2],
}

impl Law {
    fn power(scale: Real, [base, base_tex]: [&str; 2], exponent: &Real) -> Self {
        let [power, power_tex] = Equation::number(exponent);
        Self { scale, divisor: 1.into(), function: [format!("{base}^{power}"), format!("{base_tex}^{{{power_tex}}}")] }
    }

    fn logarithm(scale: Real, divisor: Real, function: [&str; 2]) -> Self {
        Self { scale, divisor, function: function.map(str::to_owned) }
    }

    /// The law of `slope` times ĥ, which goes by `name`.
    fn equation(&self, [name, name_tex]: [&str; 2], slope: &Real) -> Option<Equation> {
        let [factor, factor_tex] = Equation::factor(&(slope.checked_div(&self.divisor).ok()? * &self.scale));
        let [function, function_tex] = &self.function;
        Some(Equation {
            text: format!("{name} ~ {factor}{function}"),
            latex: format!(r"{name_tex} \sim {factor_tex}{function_tex}"),
        })
    }

    fn losses(&self, slopes: &[Real]) -> Option<Vec<Equation>> {
        let loss =
            |(j, slope)| self.equation([&format!("ln(loss_{j})"), &format!(r"\ln \delta_{{{j}}}(\hat h)")], slope);
        (1..).zip(slopes).map(loss).collect()
    }

    fn epsilon(&self, slope: Option<&Real>) -> Option<Equation> {
        self.equation(["ln(epsilon)", r"\ln \omega(\hat h)"], slope?)
    }
}

fn is_below(x: &Real, y: &Real) -> bool {
    x.compare(y).is_some_and(|order| order.is_lt())
}

/// ln γ of each sequence, if all of them fall geometrically.
fn slopes(sequences: &[Sequence], round: u32) -> Option<Vec<Real>> {
    let one = Real::from(1);
    let slope = |shape: Vec<Geometric>| {
        let is_even = is_below(&shape[0].ratio, &one) && shape.iter().all(|terms| terms.ratio.is_same(&shape[0].ratio));
        Some(Real::ratio(-1, shape.len()) * one.checked_div(&shape[0].ratio).ok().filter(|_| is_even)?.ln().ok()?)
    };
    common_geometry(sequences, round)?.into_iter().map(slope).collect()
}

/// The logarithm of the factor by which counts that do not repeat grow per depth.
fn growth(series: &Series) -> Option<Real> {
    match (series.tail(), &series.terms) {
        (Tail::Geometric(residues), _) => {
            let ratios = residues.iter().filter_map(|stretches| stretches.last()).map(|(_, terms)| &terms.ratio);
            Some(Real::largest(ratios)?.ln().ok()? * Real::ratio(1, residues.len()))
        }
        (_, Terms::Own(count)) => count.growth(),
        (_, Terms::Exact) => growth_per_depth(series),
        _ => None,
    }
}

/// A law with its best p and its summary.
type Described = (Law, &'static str, String);

/// The laws in t and in v when the counts have this `mean`, so that ĥ is a power of t.
///
/// V(t) ~ c·M·a·t^(1 + p) if an iteration expands at most M cells. If M_l grows like e^(g·l), then ln V(t) ~ g·a·t^p.
fn with_bounded_counts(basis: &Basis, pace: &Pace, (a, p): (&Real, &Real), mean: &Real) -> Option<[Described; 2]> {
    let (one, setting) = (Real::from(1), basis.setting());
    let scale = match p.compare(&Real::ratio(1, 2))? {
        order if order.is_lt() => a.clone(),
        order if order.is_gt() => pace.sweeps.checked_div(&(a * mean)).ok()?,
        _ => (pace.balanced)(a, mean)?,
    };
    let power = p.min(&(&one - p));
    let thing = if matches!(basis.series.terms, Terms::Own(_)) { "counted cell" } else { "near-optimal cell" };
    let cells = counted(mean.brief(4), thing);
    let summary = format!("With {cells} per depth, the loss falls as a stretched exponential, fastest at p = 1/2.");
    let in_evaluations = match Width::of(setting) {
        Width::Fixed(width) => {
            let (exponent, cost) =
                (power.checked_div(&(&one + p)).ok()?, Real::from(width) * Real::from(setting.partition.cost()));
            let summary = "An iteration has a bounded cost, so in evaluations too the best p is 1/2.";
            (Law::power(&scale * (cost * a).pow(&-&exponent).ok()?, ["v"; 2], &exponent), "1/2", summary.to_owned())
        }
        width => {
            let (exponent, growth) = (power.checked_div(p).ok()?, width.growth(setting)?);
            let law = match exponent.is_one() {
                true => Law::logarithm(scale.checked_div(a).ok()?, growth, ["ln(v)", r"\ln v"]),
                false => Law::power(&scale * (growth * a).pow(&-&exponent).ok()?, ["ln(v)", r"(\ln v)"], &exponent),
            };
            let summary = "The cost grows geometrically with hmax, so in evaluations the best p is 1/3: the largest at which ĥ stays within a constant of hmax.";
            (law, "1/3", summary.to_owned())
        }
    };
    Some([(Law::power(scale, ["t"; 2], &power), "1/2", summary), in_evaluations])
}

/// The same when the counts multiply with the depth, so that ĥ is a multiple of ln t.
fn with_growing_counts(basis: &Basis, p: &Real) -> Option<[Described; 2]> {
    let (one, growth) = (Real::from(1), growth(&basis.series)?);
    let rest = &one - p;
    let in_evaluations = match Width::of(basis.setting()) {
        Width::Fixed(_) => Law::logarithm(rest.checked_div(&(one + p)).ok()?, growth.clone(), ["ln(v)", r"\ln v"]),
        _ => Law::logarithm(rest.checked_div(p).ok()?, growth.clone(), ["ln(ln(v))", r"\ln \ln v"]),
    };
    let summary = "The near-optimal cells multiply with the depth, so the loss falls as a power of t, the faster the nearer p is to 0.";
    Some([
        (Law::logarithm(rest, growth, ["ln(t)", r"\ln t"]), "0", summary.to_owned()),
        (in_evaluations, "0", "In evaluations too, the nearer p is to 0 the better.".to_owned()),
    ])
}

/// The rates of a rule with this `pace`, and of its bound on ε if that `is_omega` alone.
pub(super) fn rates(basis: &Basis, is_omega: bool, pace: impl FnOnce(&Real, &Real) -> Option<Pace>) -> Option<Rates> {
    let (one, round) = (Real::from(1), basis.setting().partition.round());
    let (a, p) = Geometric::power_law(&basis.setting().hmax.0)?;
    (a.sign().ok()?.is_gt() && p.sign().ok()?.is_gt() && is_below(&p, &one)).then_some(())?;
    let (pace, delta) = (pace(&a, &p)?, slopes(&basis.series.delta, round)?);
    let omega = slopes(&basis.omega, round).filter(|_| is_omega).and_then(|slopes| Real::largest(&slopes));
    let [(in_t, best_p, summary), (in_v, best_in_v, summary_in_v)] = match basis.series.mean() {
        Some(mean) => with_bounded_counts(basis, &pace, (&a, &p), &mean)?,
        None => with_growing_counts(basis, &p)?,
    };
    let in_evaluations = || {
        let (depth, loss) = (in_v.equation(["depth", r"\hat h(v)"], &one)?, in_v.losses(&delta)?);
        Some(EvaluationRates {
            depth,
            loss,
            epsilon: in_v.epsilon(omega.as_ref()),
            best_p: best_in_v,
            summary: summary_in_v,
        })
    };
    Some(Rates {
        closed_form: pace.closed_form,
        depth: in_t.equation(["depth", r"\hat h(t)"], &one)?,
        loss: in_t.losses(&delta)?,
        best_p,
        summary,
        epsilon: in_t.epsilon(omega.as_ref()),
        in_evaluations: in_evaluations().filter(|_| !basis.setting().algorithm.method().expands_one()),
    })
}
