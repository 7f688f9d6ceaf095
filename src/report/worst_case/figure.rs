//! Three panels: the depths up to t, the losses over the first iterations, and the witness itself.

use crate::job::{Sample, WorstCase, WorstProblem};
use crate::measure::Steps;
use crate::number::Real;
use crate::report::chart::{Axis, Colour, Figure, Mark, Panel, Series, Shape, Style};

const GUARANTEED: Colour = Colour::Index(0);
const WITNESS: Colour = Colour::Index(1);
const CLAIMED: Colour = Colour::Index(2);

/// The panel of losses shows at least so many iterations.
const FIRST_ITERATIONS: u64 = 100;

/// The panel of the witness shows so many depths.
const FIRST_DEPTHS: usize = 7;

fn log(value: u64) -> f64 {
    libm::log10(value as f64)
}

/// The steps from iteration 1 to `last`.
fn points<T>(steps: &Steps<T>, last: u64, place: impl Fn(u64, &T) -> (f64, f64)) -> Vec<(f64, f64)> {
    let times = steps.changes().iter().map(|(t, _)| (*t).max(1)).filter(|&t| t <= last).chain([last]);
    times.filter_map(|t| Some(place(t, steps.at(t)?))).collect()
}

/// The witness, the guarantee and the model's claim, the last two from the `samples`.
fn lines(
    found: &WorstCase,
    samples: &[Sample],
    witness: Option<Vec<(f64, f64)>>,
    place: impl Fn(u64, &Real, &Real) -> (f64, f64),
) -> Vec<Series> {
    let guaranteed = samples.iter().map(|sample| place(sample.t, &sample.depth.into(), &sample.loss)).collect();
    let claims = samples.iter().filter_map(|sample| sample.claim.as_ref().map(|claim| (sample.t, claim)));
    let claimed: Vec<_> = claims.map(|(t, (depth, loss))| place(t, &depth.clone().into(), loss)).collect();
    let claim = format!("claimed by {}", found.model.name());
    let lines = [
        witness.map(|points| Series::new("the witness", WITNESS, Style::Solid, points)),
        Some(Series::new("guaranteed on every problem", GUARANTEED, Style::Dashed, guaranteed)),
        (!claimed.is_empty()).then(|| Series::new(claim, CLAIMED, Style::Dotted, claimed)),
    ];
    lines.into_iter().flatten().map(Series::steps).collect()
}

fn depths(found: &WorstCase) -> Panel {
    let witness =
        found.witness.as_ref().map(|witness| points(&witness.depths, witness.t, |t, &depth| (log(t), log(depth))));
    let series = lines(found, &found.samples, witness, |t, depth, _| (log(t), depth.log10()));
    let title = "The depth of the optimal cell".into();
    Panel { title, x: Axis::log("iteration t"), y: Axis::log("depth"), series, ..Panel::default() }
}

fn losses(found: &WorstCase) -> Panel {
    let violation = found.ruling.as_ref().and_then(|ruling| ruling.violation.as_ref());
    let last = violation.map_or(0, |first| 2 * first.t).max(FIRST_ITERATIONS).min(found.t);
    let samples = &found.samples[..found.samples.partition_point(|sample| sample.t <= last)];
    let witness = found
        .witness
        .as_ref()
        .map(|witness| points(&witness.loss, witness.t.min(last), |t, loss| (t as f64, loss.log10())));
    let mark = violation.map(|first| Mark {
        x: first.t as f64,
        y: first.value.log10(),
        label: "first violation".into(),
        caption: format!("t = {}", first.t).into(),
        group: None,
    });
    Panel {
        title: format!("The loss, up to t = {last}").into(),
        x: Axis::linear("iteration t").whole(),
        y: Axis::log("loss"),
        series: lines(found, samples, witness, |t, _, loss| (t as f64, loss.log10())),
        marks: mark.into_iter().collect(),
        ..Panel::default()
    }
}

/// f, on which a dip is too narrow to have a width.
fn graph(witness: &WorstProblem) -> Panel {
    let ramp: Vec<_> = witness.ramp.iter().take(FIRST_DEPTHS + 1).map(|(x, f)| (x.log10(), f.log10())).collect();
    let (left, lowest) = ramp.last().copied().unwrap_or_default();
    let dips = witness.dips.iter().map(|dip| dip.each_ref().map(Real::log10));
    let dips: Vec<_> = dips.filter(|[x, _, bottom]| *x >= left && *bottom > lowest - 0.01).collect();
    let cuts = dips.iter().flat_map(|&[x, top, bottom]| [(f64::NAN, f64::NAN), (x, top), (x, bottom)]);
    let bottoms: Vec<_> = dips.iter().map(|&[x, _, bottom]| (x, bottom)).collect();
    let mut series = vec![Series::new("the witness", WITNESS, Style::Solid, ramp.into_iter().chain(cuts).collect())];
    if !bottoms.is_empty() {
        series.push(Series::new(
            "a centre that beats the optimal cell's",
            WITNESS,
            Style::Markers(Shape::Circle),
            bottoms,
        ));
    }
    let title = "The witness, whose minimum is at 0".into();
    Panel { title, x: Axis::log("x"), y: Axis::log("f(x)"), series, ..Panel::default() }
}

pub(super) fn of(found: &WorstCase) -> Figure {
    let panels: Vec<_> = [depths(found), losses(found)].into_iter().chain(found.witness.as_ref().map(graph)).collect();
    Figure {
        title: format!("The worst case with {}", found.count_text()).into(),
        note: Some(format!("Algorithm 3 with {}.", found.setting_text()).into()),
        columns: panels.len(),
        panels,
    }
}
