//! Closed forms and rates for δ = c·γ^h (or γ^⌊h/n⌋) and hmax = a·t^p.

use super::audit::growth_per_depth;
use super::sequence::common_geometry;
use super::series::Tail;
use super::shape::Geometric;
use super::{Bounds, Factor, Rule};
use crate::Result;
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
}

/// Fills `{0}`, `{1}`… in the text, and `#0`, `#1`… in the LaTeX.
fn equation(text: &str, latex: &str, numbers: &[&Real]) -> Equation {
    let mut equation = Equation { text: text.to_owned(), latex: latex.to_owned() };
    for (index, number) in numbers.iter().enumerate() {
        if number.is_one() {
            equation.text = equation.text.replace(&format!("{{{index}}} * "), "");
            equation.latex = equation.latex.replace(&format!("#{index}\\,"), "");
        }
        equation.text = equation.text.replace(&format!("{{{index}}}"), &number.notation());
        equation.latex = equation.latex.replace(&format!("#{index}"), &number.latex());
    }
    equation
}

/// The terms as A·R^⌊l/b⌋, given as `(A·R^q, b)`, if one objective leads at every depth and they have that form.
fn in_blocks(residues: &[Vec<(num_bigint::BigInt, Geometric)>]) -> Option<(&Geometric, usize)> {
    let first = &residues[0][0].1;
    let is_alike = |stretches: &Vec<(_, Geometric)>| matches!(&stretches[..], [(_, only)] if only.first.is_same(&first.first) && only.ratio.is_same(&first.ratio));
    residues.iter().all(is_alike).then_some((first, residues.len()))
}

/// Solves F · Σ_{l ≤ h} A·R^⌊l/b⌋ ≥ t for the least h.
fn closed_form(terms: &Geometric, block: usize, a: &Real, p: &Real) -> Result<Vec<Equation>> {
    let (first, ratio, b) = (&terms.first, &terms.ratio, &Real::from(block));
    let mut lines = vec![equation("F = floor({0} * t^{1})", r"F = \lfloor #0\,t^{#1} \rfloor", &[a, p])];
    if ratio.is_one() {
        lines.push(equation(
            "h(t) = ceil(t / ({0} * F)) - 1",
            r"h(t) = \left\lceil \frac{t}{#0\,F} \right\rceil - 1",
            &[first],
        ));
        return Ok(lines);
    }
    let excess = ratio - Real::from(1);
    let name = if block == 1 { "h(t)" } else { "q" };
    lines.push(equation(
        &format!("{name} = ceil(ln(1 + {{0}} * t / ({{1}} * F)) / ln({{2}})) - 1"),
        &format!(
            r"{name} = \left\lceil \frac{{\ln\left(1 + \frac{{#0\,t}}{{#1\,F}}\right)}}{{\ln #2}} \right\rceil - 1"
        ),
        &[&excess, &(first * b), ratio],
    ));
    if block > 1 {
        lines.push(equation(
            "h(t) = {0} * q + ceil((t / ({1} * F) - {2} * ({3}^q - 1)) / {3}^q) - 1",
            r"h(t) = #0\,q + \left\lceil \frac{t / (#1\,F) - #2\,\left(\left(#3\right)^q - 1\right)}{\left(#3\right)^q} \right\rceil - 1",
            &[b, first, &b.checked_div(&excess)?, ratio],
        ));
    }
    Ok(lines)
}

impl Bounds {
    /// The closed form and the rates, if δ falls geometrically and hmax is a·t^p with 0 < p < 1. The formula
    /// rule, and a factor other than hmax, have none.
    pub fn rates(&self) -> Option<Rates> {
        let (one, half, series) = (Real::from(1), Real::ratio(1, 2), &self.series);
        let (a, p) = Geometric::power_law(&self.setting().hmax.0)?;
        let is_below = |x: &Real, y: &Real| x.compare(y).is_some_and(|order| order.is_lt());
        let is_standard = self.model.rule != Rule::Formula && matches!(self.model.factor, Factor::Hmax);
        (is_standard && a.sign().ok()?.is_gt() && p.sign().ok()?.is_gt() && is_below(&p, &one)).then_some(())?;
        let ln_gamma = |shape: Vec<Geometric>| {
            let is_even =
                is_below(&shape[0].ratio, &one) && shape.iter().all(|terms| terms.ratio.is_same(&shape[0].ratio));
            Some(Real::ratio(-1, shape.len()) * one.checked_div(&shape[0].ratio).ok().filter(|_| is_even)?.ln().ok()?)
        };
        let ln_gammas = common_geometry(&series.delta[..], self.setting().partition.round())?.into_iter().map(ln_gamma);
        let ln_gammas: Vec<Real> = ln_gammas.collect::<Option<_>>()?;
        let closed_form = match series.tail() {
            Tail::Geometric(residues) if self.model.rule == Rule::Stated => {
                in_blocks(residues).and_then(|(terms, block)| closed_form(terms, block, &a, &p).ok())
            }
            _ => None,
        };
        let rest = &one - &p;
        // ĥ grows like `scale` / `divisor` times a power of t, or else times ln t.
        let (scale, divisor, power, best_p, summary) = match series.mean() {
            Some(mean) => {
                let by_sum = one.checked_div(&(&a * &mean)).ok()?;
                let scale = match p.compare(&half)? {
                    order if order.is_lt() => a.clone(),
                    order if order.is_gt() => by_sum,
                    _ if self.model.rule == Rule::Stated => by_sum.min(&a),
                    // The root x of (x / a)² + a·N·x = 1: the wait for hmax, plus the sweeps.
                    _ => {
                        ((&mean * &mean * a.pow(&4.into()).ok()? + Real::from(4)).sqrt().ok()? - &mean * &a * &a)
                            * &a
                            * &half
                    }
                };
                let summary = format!(
                    "With {} per depth, the loss falls as a stretched exponential, fastest at p = 1/2.",
                    counted(mean.brief(4), "near-optimal cell")
                );
                (scale, one.clone(), Some(p.min(&rest)), "1/2", summary)
            }
            None => {
                let growth = match series.tail() {
                    Tail::Geometric(residues) => {
                        let ratios =
                            residues.iter().filter_map(|stretches| stretches.last()).map(|(_, terms)| &terms.ratio);
                        Real::largest(ratios)?.ln().ok()? * Real::ratio(1, residues.len())
                    }
                    _ => growth_per_depth(series).filter(|_| series.constants().is_none())?,
                };
                let summary = "The near-optimal cells multiply with the depth, so the loss falls as a power of t, the faster the nearer p is to 0.";
                (rest, growth, None, "0", summary.to_owned())
            }
        };
        let law = |text: &str, latex: &str, scale: &Real| match &power {
            Some(power) => {
                equation(&format!("{text} ~ {{0}} * t^{{1}}"), &format!(r"{latex} \sim #0\,t^{{#1}}"), &[scale, power])
            }
            None => equation(&format!("{text} ~ {{0}} * ln(t)"), &format!(r"{latex} \sim #0\,\ln t"), &[scale]),
        };
        let loss = |(j, ln_gamma): (usize, &Real)| {
            let slope = ln_gamma.checked_div(&divisor).ok()? * &scale;
            Some(law(&format!("ln(loss_{})", j + 1), &format!(r"\ln \delta_{{{}}}(\hat h)", j + 1), &slope))
        };
        let loss = ln_gammas.iter().enumerate().map(loss).collect::<Option<_>>()?;
        Some(Rates {
            closed_form: closed_form.unwrap_or_default(),
            depth: law("depth", r"\hat h(t)", &scale.checked_div(&divisor).ok()?),
            loss,
            best_p,
            summary,
        })
    }
}
