//! What `show --json` holds.

use super::scene::best_bounds;
use crate::job::show::{Show, ShowCell};
use crate::report::render::record::{Record, at_most, enclosure, fields, list, measured};
use crate::search::Iteration;

pub(super) fn of(show: &Show) -> Record {
    let refutation = show.refutation.as_ref().map(|refutation| {
        fields! {
            hypothesis: refutation.hypothesis, objective: Record::Objective(refutation.objective), text: refutation.text,
            cell: refutation.cell, cell_is_made: refutation.is_made,
        }
    });
    fields! {
        study: show.study.name(), instance: show.instance().name(), model: show.model.as_ref().map(|model| model.name()),
        guarantee: show.guarantee().map(|guarantee| guarantee.name()),
        delta: list(show.levels.iter().map(|levels| list(levels.iter().map(|level| at_most(&level.delta))))),
        refutation: refutation, stop: show.trace.stop.map(|stop| stop.name()), horizon: show.horizon, notes: show.notes,
        iterations: iterations(show), cells: list(show.cells.iter().map(|one| cell(show, one))),
    }
}

fn iterations(show: &Show) -> Record {
    let (run, m) = (show.outcome.as_ref().map(|outcome| &outcome.measured), show.objectives());
    let bounds = best_bounds(show);
    let row = |(t, iteration): (u64, &Iteration)| {
        let bound = |index: usize| bounds[index].at(t).map(|bound| at_most(*bound));
        fields! {
            t: t, depth: iteration.depth, hmax: iteration.hmax, expanded: iteration.expanded, evaluations: iteration.evaluations,
            epsilon_enclosure: enclosure(run.and_then(|run| run.epsilon.at(t))), epsilon_bound: bound(m),
            loss_enclosure: run.map(|run| list(run.loss.iter().map(|loss| enclosure(loss.at(t))))),
            loss_bound: (0..m).map(bound).collect::<Option<Vec<_>>>(),
        }
    };
    list((1..).zip(&show.trace.iterations).map(row))
}

fn cell(show: &Show, cell: &ShowCell) -> Record {
    let (values, rank) = (show.values(cell), cell.rank.as_ref());
    fields! {
        id: cell.id, parent: cell.parent, depth: cell.depth, created: cell.created, expanded: cell.expanded, rank: rank,
        due: cell.due, sides: list(show.sides(cell).iter().map(|(lo, hi)| list([measured(lo), measured(hi)]))),
        f: (!values.is_empty()).then(|| list(values.iter().map(measured))), near_optimal: cell.near_optimal,
        optimal: cell.optimal, rank_is_exact: rank.map(|_| cell.rank_is_exact()),
        rank_at_least: rank.map(|_| &cell.rank_at_least), point: cell.point,
    }
}
