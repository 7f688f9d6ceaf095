//! The witness that plays against the search.
//!
//! The function is built while the search runs. It starts as the [`Ramp`], whose minimum is at 0. While the cell at 0
//! is a leaf at depth g, each new centre of that depth gets a narrow *dip*, down to just under the value of that cell,
//! for as many centres as C δ^(−d) allows. The search expands one of them at each visit, and the cell at 0 waits. Each
//! dip stays above δ(g + 1) and is narrower than any cell of the run, so it adds one near-optimal cell, and changes no
//! other value that the search sees.

use std::cmp::Ordering;
use std::path::Path;

use super::ramp::{MAGNITUDE, Ramp, radius};
use super::{LONGEST_RUN, WorstProblem};
use crate::input::Study;
use crate::job::Comparison;
use crate::measure::Steps;
use crate::number::{Rational, Real, rational};
use crate::problem::Domain;
use crate::search::{Algorithm, Centres, Guide, Search, Value};
use crate::theory::Class;
use crate::{Error, Result};

/// The most dips, and the most bytes of them, that one formula has room for.
const DIP_LIMIT: usize = 250;
const BYTE_LIMIT: usize = 18_000;

/// The operations that a replay may take: its evaluations times the size of the formula. While a claim is in doubt and not yet
/// refuted, the run may go on for [`PATIENCE`] times as long.
const WORK_LIMIT: usize = 3_000_000;
const PATIENCE: usize = 10;

/// The operations of one dip, and those that an evaluation costs whatever the formula.
const DIP_SIZE: usize = 10;
const OVERHEAD: usize = 150;

/// A value of the witness.
struct Exact(Rational);

impl Value for Exact {
    fn order(&self, other: &Self) -> Ordering {
        rational::compare(&self.0, &other.0)
    }
}

/// The function, as far as it has been chosen.
struct Player<'a> {
    class: &'a Class,
    k: u32,
    ramp: Ramp,
    /// The depth at which the cell at 0 is a leaf, and the dips made there.
    depth: usize,
    made: u64,
    dips: Vec<[Real; 3]>,
    /// The dips as formulas, each after a comma.
    text: String,
}

impl Player<'_> {
    fn is_full(&self) -> bool {
        self.dips.len() >= DIP_LIMIT || self.text.len() >= BYTE_LIMIT
    }

    fn wants_dip_at(&self, depth: usize) -> bool {
        depth == self.depth && self.made < self.ramp.room[depth]
    }

    /// f at `x`, a new centre of this `depth`. The centre of the cell at 0 comes before its siblings.
    fn choose(&mut self, x: &Real, depth: usize) -> Result<Real> {
        let (k, top) = (self.k, self.ramp.at(x)?);
        if x.is_same(&radius(k, depth)) {
            (self.depth, self.made) = (depth, 0);
        } else if self.wants_dip_at(depth) && !self.is_full() {
            let ((height, formula), share) = (&self.ramp.heights[depth], 999_999 - self.made);
            let bottom = height * Real::ratio(share, 1_000_000);
            if bottom.compare(&self.class.delta(depth + 1)?).is_some_and(|order| order.is_gt()) {
                let place = x.checked_div(&radius(k, depth))?.floor()?;
                self.text += &format!(", 0.{share} * {formula} + slope * abs(x - {place} / (2 * {k}^{depth}))");
                self.dips.push([x.clone(), top, bottom.clone()]);
                self.made += 1;
                return Ok(bottom);
            }
        }
        Ok(top)
    }

    /// The study of the function, for a run whose cells are at most `deepest`.
    fn study(&self, algorithm: Algorithm, deepest: u32) -> Result<Study> {
        // Two centres are at least K^−deepest apart, and over that distance a dip rises above all of the ramp.
        let (ramp, top) = (self.ramp.formula.text(), self.ramp.at(&1.into())?.ceil()?);
        let objective = match &*self.text {
            "" => format!("objectives = ['{ramp}']"),
            dips => format!(
                "define.ramp = '{ramp}'\ndefine.slope = '{top} * {}^{deepest}'\nobjectives = ['min(ramp{dips})']",
                self.k
            ),
        };
        let text = format!("[[instance]]\nname = 'witness'\ndomain = [[0, 1]]\n{objective}");
        let instances = Study::parse("witness", &text, Path::new(""))?.instances;
        let description =
            "A problem that keeps the optimal cell waiting, by narrow dips at the centres of other cells.";
        let study = Study::new("witness", algorithm, instances, vec![self.class.model.clone()])?;
        Ok(Study { description: Some(description.to_owned()), ..study })
    }
}

/// Runs the search against the witness, as far as a study can replay it. From the iteration `doubt` on, it also gives
/// the first at which the loss exceeds the model's bound.
pub(super) fn play(
    algorithm: &Algorithm,
    class: &Class,
    doubt: Option<u64>,
) -> Result<(Option<WorstProblem>, Option<Comparison>)> {
    let k = algorithm.k;
    let Some(ramp) = Ramp::new(k, class)? else { return Ok((None, None)) };
    let mut player = Player { class, k, ramp, depth: 0, made: 0, dips: Vec::new(), text: String::new() };
    let algorithm = algorithm.clone().with_budget(10_000_000)?.with_iterations(class.last.min(LONGEST_RUN))?;
    let guide = Guide {
        omega: Box::new(|_| Err(Error::new("MO-SOO needs no ω"))),
        enclose: Box::new(|_, value: &Exact| Real::from(value.0.clone()).to_interval()),
    };
    let mut search = Search::new(&algorithm, 1, guide)?;
    let mut centres = Centres::new(&Domain::unit_cube(1), algorithm.partition(1)?);
    let (mut depths, mut loss, mut violation) = (Steps::default(), Steps::<Real>::default(), None);
    let (mut t, mut points) = (0, 0);
    while let Some(probes) = search.ask()? {
        centres.extend(probes);
        let depth = probes.first().filter(|_| points > 0).map_or(0, |probe| probe.depth as usize + 1);
        let xs: Vec<Real> =
            (points..points + probes.len() as u32).map(|point| centres.centre(point).swap_remove(0)).collect();
        let moves_on = xs.first().is_some_and(|x| x.is_same(&radius(k, depth)));
        let is_past_ramp = moves_on && depth >= player.ramp.room.len() || -radius(k, depth).log10() > MAGNITUDE;
        if is_past_ramp || player.is_full() && (moves_on || !xs.is_empty() && player.wants_dip_at(depth)) {
            break;
        }
        let values = xs.iter().map(|x| player.choose(x, depth)).collect::<Result<Vec<_>>>()?;
        (t, points) = (t + u64::from(points > 0), points + xs.len() as u32);
        let least = values.iter().cloned().reduce(|a, b| a.min(&b));
        if let Some(least) =
            least.filter(|least| loss.last().is_none_or(|best| least.compare(best) == Some(Ordering::Less)))
        {
            loss.push(t, least);
        }
        if moves_on && t > 0 {
            depths.push(t, depth as u64);
        }
        search.tell(values.iter().filter_map(Real::as_rational).cloned().map(Exact));
        if let Some(value) = loss.last().filter(|_| violation.is_none() && doubt.is_some_and(|first| first <= t)) {
            let bound = class.delta(class.claimed_depth(t)?)?;
            if value.compare(&bound) == Some(Ordering::Greater) {
                violation = Some(Comparison { t, objective: Some(0), value: value.clone(), bound });
            }
        }
        let work = points as usize * (OVERHEAD + player.ramp.formula.size() + DIP_SIZE * player.dips.len());
        let is_seeking = doubt.is_some_and(|first| first <= LONGEST_RUN) && violation.is_none();
        let share = if is_seeking { 1 } else { PATIENCE };
        if work * share > WORK_LIMIT * PATIENCE || t * share as u64 >= LONGEST_RUN {
            break;
        }
    }
    if t == 0 {
        return Ok((None, None));
    }
    // A run ends as soon as it could not afford another expansion.
    let study = player.study(algorithm.with_iterations(t)?.with_budget((points + k).into())?, search.tree().depth())?;
    let heights = player.ramp.heights.iter().take(player.depth + 1).enumerate();
    let ramp = heights.map(|(depth, (height, _))| (radius(k, depth), height.clone()));
    let ramp = [(Real::from(1), player.ramp.at(&1.into())?)].into_iter().chain(ramp).collect();
    Ok((Some(WorstProblem { study, t, depths, loss, ramp, dips: player.dips }), violation))
}
