//! Rates in iterations and in evaluations, for δ = c·γ^h (or γ^⌊h/n⌋) and hmax = a·t^p.

use super::applied_model::AppliedModel;
use super::audit::growth_per_depth;
use super::cell_counts::{CellCounts, CountSource, LongSum};
use super::cost::ExpandedAtOnce;
use super::sequence::{Sequence, common_geometry};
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
        if value.is_one() { Default::default() } else { [value.notation_as_factor() + " * ", value.latex() + r"\,"] }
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
    /// The p that makes the loss bound fall fastest: `1/2`, or `0` or `1` when p is the better the nearer it is to that.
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
    /// A p at which this rule's bounds fall fastest: `1/3` or `1/2`, or `0` or `1` when p is the better the nearer it is
    /// to that. Only the rule `sharp` is tight enough to say what is best for the search itself.
    pub best_p: &'static str,
    /// The rate and the best p in words.
    pub summary: String,
    /// Whether the rate pays for every cell of each depth, as no better bound on an iteration's cost is known.
    pub pays_for_every_cell: bool,
}

/// What a rule knows of how its ĥ grows. While p < 1/2 and the counts are bounded, ĥ ~ hmax under every rule.
pub(super) struct DepthGrowth {
    pub closed_form: Vec<Equation>,
    /// The number of sweeps that the rule can count on by iteration t, as a multiple of t / hmax(t).
    pub sweeps: Real,
    /// ĥ / √t at p = 1/2, from a and the mean of the sweeps that a depth takes.
    pub balanced: fn(&Real, &Real) -> Option<Real>,
    /// Whether a depth takes as many sweeps as its rank, which is one less than its count.
    pub counts_ranks: bool,
    /// For a rule whose ĥ stays within a constant of hmax for every p < 1/2: the condition, in words, on which it still
    /// does at p = 1/2. It is `None` for a rule whose ĥ does so only up to p = 1/3.
    pub keeps_up_at_one_half: Option<&'static str>,
}

impl DepthGrowth {
    /// For a rule that charges each counted cell a whole sweep, from the time at which hmax allows the deepest.
    pub fn new(balanced: fn(&Real, &Real) -> Option<Real>) -> Self {
        Self { closed_form: Vec::new(), sweeps: 1.into(), balanced, counts_ranks: false, keeps_up_at_one_half: None }
    }
}

/// ĥ ~ `scale` / `divisor` times a function of t or v.
struct Asymptote {
    scale: Real,
    divisor: Real,
    /// The function as text and in LaTeX.
    function: [String; 2],
}

impl Asymptote {
    fn power(scale: Real, [base, base_tex]: [&str; 2], exponent: &Real) -> Self {
        let [power, power_tex] = Equation::number(exponent);
        Self { scale, divisor: 1.into(), function: [format!("{base}^{power}"), format!("{base_tex}^{{{power_tex}}}")] }
    }

    fn logarithm(scale: Real, divisor: Real, function: [&str; 2]) -> Self {
        Self { scale, divisor, function: function.map(str::to_owned) }
    }

    /// The equation that says what `slope` times ĥ is asymptotic to, with `name` as its left side.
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
fn growth(cell_counts: &CellCounts) -> Option<Real> {
    match (cell_counts.tail(), &cell_counts.terms) {
        (LongSum::Geometric(residues), _) => {
            let ratios = residues.iter().filter_map(|stretches| stretches.last()).map(|(_, terms)| &terms.ratio);
            Some(Real::largest(ratios)?.ln().ok()? * Real::ratio(1, residues.len()))
        }
        (_, CountSource::OfRule(count)) => count.growth(),
        (_, CountSource::Exact) => growth_per_depth(cell_counts),
        _ => None,
    }
}

/// A law with its best p and its summary.
type Described = (Asymptote, &'static str, String);

/// The laws in t and in v when the counts have this `mean`, so that ĥ is a power of t.
///
/// V(t) ~ c·M·t if an iteration expands at most M cells. If M_l grows like e^(g·l), then ln V(t) ~ g·a·t^p.
fn with_bounded_counts(
    applied: &AppliedModel,
    depth_growth: &DepthGrowth,
    (a, p): (&Real, &Real),
    mean: &Real,
) -> Option<[Described; 2]> {
    let (one, setting) = (Real::from(1), applied.setting());
    let sweeps = if depth_growth.counts_ranks { mean - &one } else { mean.clone() };
    let never_waits = sweeps.is_zero();
    let (scale, power) = match p.compare(&Real::ratio(1, 2))? {
        order if order.is_lt() || never_waits => (a.clone(), p.clone()),
        order if order.is_gt() => (depth_growth.sweeps.checked_div(&(a * &sweeps)).ok()?, &one - p),
        _ => ((depth_growth.balanced)(a, &sweeps)?, p.clone()),
    };
    let cells = match () {
        () if depth_growth.counts_ranks => format!("a mean rank of {}", sweeps.brief(4)),
        () if matches!(applied.cell_counts.terms, CountSource::OfRule(_)) => {
            counted(mean.brief(4), "counted cell") + " per depth"
        }
        () => counted(mean.brief(4), "near-optimal cell") + " per depth",
    };
    let (best_p, fastest) =
        if never_waits { ("1", "the faster the nearer p is to 1") } else { ("1/2", "fastest at p = 1/2") };
    let summary = format!("With {cells}, the loss falls as a stretched exponential, {fastest}.");
    let in_evaluations = match ExpandedAtOnce::of(setting) {
        ExpandedAtOnce::Fixed(width) => {
            let cost = Real::from(width) * Real::from(setting.partition.cost());
            let summary = format!("An iteration has a bounded cost, so in evaluations too the loss falls {fastest}.");
            (Asymptote::power(&scale * cost.pow(&-&power).ok()?, ["v"; 2], &power), best_p, summary)
        }
        width => {
            let (exponent, growth) = (power.checked_div(p).ok()?, width.growth(setting)?);
            let law = match exponent.is_one() {
                true => Asymptote::logarithm(scale.checked_div(a).ok()?, growth, ["ln(v)", r"\ln v"]),
                false => {
                    Asymptote::power(&scale * (growth * a).pow(&-&exponent).ok()?, ["ln(v)", r"(\ln v)"], &exponent)
                }
            };
            let (best_p, when) = match depth_growth.keeps_up_at_one_half {
                _ if never_waits => ("1/2", "It does for every p, so the paper's 1/2 is as good as any.".to_owned()),
                Some(condition) => ("1/2", format!("It does for every p below 1/2, and at 1/2 if {condition}.")),
                None => (
                    "1/3",
                    "Under this rule it does only up to p = 1/3. That is slack in its count: see `sharp`.".to_owned(),
                ),
            };
            let why = "The cost grows geometrically with hmax, so in evaluations all that matters is whether ĥ stays within a constant of hmax.";
            let caveat = match width {
                ExpandedAtOnce::Level => {
                    " This rate pays for every cell of each depth, as no better bound on an iteration's cost is known here."
                }
                _ => "",
            };
            (law, best_p, format!("{why} {when}{caveat}"))
        }
    };
    Some([(Asymptote::power(scale, ["t"; 2], &power), best_p, summary), in_evaluations])
}

/// The same when the counts multiply with the depth, so that ĥ is a multiple of ln t.
fn with_growing_counts(applied: &AppliedModel, p: &Real) -> Option<[Described; 2]> {
    let (rest, growth) = (Real::from(1) - p, growth(&applied.cell_counts)?);
    let in_evaluations = match ExpandedAtOnce::of(applied.setting()) {
        ExpandedAtOnce::Fixed(_) => Asymptote::logarithm(rest.clone(), growth.clone(), ["ln(v)", r"\ln v"]),
        _ => Asymptote::logarithm(rest.checked_div(p).ok()?, growth.clone(), ["ln(ln(v))", r"\ln \ln v"]),
    };
    let summary = "The near-optimal cells multiply with the depth, so the loss falls as a power of t, the faster the nearer p is to 0.";
    Some([
        (Asymptote::logarithm(rest, growth, ["ln(t)", r"\ln t"]), "0", summary.to_owned()),
        (in_evaluations, "0", "In evaluations too, the nearer p is to 0 the better.".to_owned()),
    ])
}

/// `(a, p)` if hmax is a·t^p with a > 0 and 0 < p < 1.
fn power_law(applied: &AppliedModel) -> Option<(Real, Real)> {
    let (a, p) = Geometric::power_law(&applied.setting().hmax.0)?;
    (a.sign().ok()?.is_gt() && p.sign().ok()?.is_gt() && is_below(&p, &1.into())).then_some((a, p))
}

/// Why there are no [`rates`], where there are none.
pub(super) fn why_none(
    applied: &AppliedModel,
    depth_growth: impl FnOnce(&Real, &Real) -> Option<DepthGrowth>,
) -> String {
    let (algorithm, round) = (&applied.setting().algorithm, applied.setting().partition.round());
    let reason = match power_law(applied) {
        None if algorithm.method().has_sweeps() => {
            return format!("hmax = {} is not of the form a·t^p with 0 < p < 1", algorithm.hmax.text());
        }
        law if law.as_ref().and_then(|(a, p)| depth_growth(a, p)).is_none() => "none is worked out for this rule",
        _ if slopes(applied.delta(), round).is_none() => "δ is not known to be geometric, of the form c·γ^h",
        _ => "the counts of cells are not known to repeat or to grow geometrically",
    };
    reason.to_owned()
}

/// The rates of a rule with this `depth_growth`. Its bound on ε has a rate only if that bound `is_omega`, with no Ψ
/// added.
pub(super) fn rates(
    applied: &AppliedModel,
    is_omega: bool,
    depth_growth: impl FnOnce(&Real, &Real) -> Option<DepthGrowth>,
) -> Option<Rates> {
    let (one, round) = (Real::from(1), applied.setting().partition.round());
    let (a, p) = power_law(applied)?;
    let (depth_growth, delta) = (depth_growth(&a, &p)?, slopes(applied.delta(), round)?);
    let omega =
        applied.one_optimum_losses().map_or_else(|| slopes(&applied.omega, round), |losses| slopes(&losses, round));
    let omega = omega.filter(|_| is_omega).and_then(|slopes| Real::largest(&slopes));
    let [(in_t, best_p, summary), (in_v, best_in_v, summary_in_v)] = match applied.cell_counts.mean() {
        Some(mean) => with_bounded_counts(applied, &depth_growth, (&a, &p), &mean)?,
        None => with_growing_counts(applied, &p)?,
    };
    let in_evaluations = || {
        let (depth, loss) = (in_v.equation(["depth", r"\hat h(v)"], &one)?, in_v.losses(&delta)?);
        Some(EvaluationRates {
            depth,
            loss,
            epsilon: in_v.epsilon(omega.as_ref()),
            best_p: best_in_v,
            summary: summary_in_v,
            pays_for_every_cell: matches!(ExpandedAtOnce::of(applied.setting()), ExpandedAtOnce::Level),
        })
    };
    Some(Rates {
        closed_form: depth_growth.closed_form,
        depth: in_t.equation(["depth", r"\hat h(t)"], &one)?,
        loss: in_t.losses(&delta)?,
        best_p,
        summary,
        epsilon: in_t.epsilon(omega.as_ref()),
        in_evaluations: in_evaluations().filter(|_| !applied.setting().algorithm.method().expands_one()),
    })
}
