//! What is said of a run, in the terminal and on the page.

use crate::job::Verdict;
use crate::job::show::Show;
use crate::report::answer::{Budget, Paragraph, Scope, Statement};
use crate::report::render::record::{Record, fields};
use crate::search::Stop;
use crate::theory::Guarantee;
use crate::words::counted;

fn scope(show: &Show) -> Scope {
    Scope::new([show.instance().name()], Budget::Iterations(show.trace.iterations.len().into()))
}

/// What the run did, and how it compares with the due times and the bounds.
pub(super) fn findings(show: &Show) -> Paragraph {
    let (scope, deepest) = (scope(show), show.cells.iter().map(|cell| cell.depth).max());
    let values = fields! {
        search: show.study.algorithm().summary(), cells: show.cells.len(), depth: deepest, evaluations: show.trace.evaluations(),
    };
    let tree = match show.cells.len() {
        1 => "The run on {on} ({search}) evaluates only the root",
        _ => {
            "The run on {on} ({search}) makes {cells} cells down to depth {depth}, in {budget} and {evaluations} evaluations"
        }
    };
    let stop = show.trace.stop.filter(|&stop| stop != Stop::IterationLimit);
    let stop = stop.map(|stop| scope.states("stop", "It ends because {reason}", fields! { reason: stop.to_string() }));
    [Some(scope.states("tree", tree, values)), stop, due_times(show), bounds(show)].into_iter().flatten().collect()
}

fn due_times(show: &Show) -> Option<Statement> {
    let last = show.trace.complete();
    let due = || show.cells.iter().filter_map(|cell| Some((cell, cell.due.filter(|&due| due <= last)?)));
    let count = Some(due().count()).filter(|&count| count > 0)?;
    let (kind, template, values) = match due().find(|(cell, due)| cell.expanded.is_none_or(|t| t > *due)) {
        Some((cell, due)) => {
            let template = "Cell {cell} is not expanded by iteration {due}, when it is due; that is a fault in mosoo";
            ("late", template, fields! { cell: cell.id, due: due })
        }
        None => {
            let template =
                "The ranks promise that {cells} of the cells will be expanded by then, and none of them is late";
            ("on-time", template, fields! { cells: count })
        }
    };
    Some(scope(show).states(kind, template, values))
}

fn bounds(show: &Show) -> Option<Statement> {
    let (model, outcome) = show.model.as_ref().zip(show.outcome.as_ref())?;
    let (scope, named) = (scope(show), fields! { model: model.name(), subject: model.subject() });
    let verdicts = || outcome.claims[..2].iter().map(|claim| &claim.verdict);
    if let Some(first) = verdicts().filter_map(Verdict::violation).min_by_key(|first| first.t) {
        let template = match first.objective {
            Some(_) => "Under {subject}, the loss of objective {objective} exceeds its bound at iteration {t}",
            None => "Under {subject}, ε exceeds its bound at iteration {t}",
        };
        let values = named.and(fields! { objective: first.objective.map(Record::Objective), t: first.t });
        return Some(scope.states("violated", template, values));
    }
    if let Verdict::NotApplicable(reason) = &outcome.claims[0].verdict {
        return Some(scope.states("no-bound", "There is no bound, as {reason}", named.and(fields! { reason: reason })));
    } else if verdicts().any(Verdict::is_failure) {
        return Some(scope.states(
            "undecided",
            "Under {subject}, it is undecided whether the run keeps to its bounds",
            named,
        ));
    }
    let guarantee = show.guarantee()?;
    let template = match guarantee {
        Guarantee::None => "The losses and ε keep to {subject}, though nothing proves that they must",
        _ => "The losses and ε keep to {subject}, as it is proved that they must",
    };
    Some(scope.assuming(guarantee.assumed().iter().map(|open| open.name())).states("holds", template, named))
}

/// Why δ is wrong, and at which cell.
pub(super) fn refutation(show: &Show) -> Option<Statement> {
    let refutation = show.refutation.as_ref()?;
    let template = match refutation.cell {
        _ if refutation.hypothesis.is_none() => "δ is too small for cell {cell}: {witness}",
        Some(_) if refutation.is_made => "δ breaks assumption {hypothesis} at cell {cell}: {witness}",
        Some(_) => {
            "δ breaks assumption {hypothesis} within cell {cell}, deeper than these iterations go there: {witness}"
        }
        None => "δ breaks assumption {hypothesis}: {witness}",
    };
    let values = fields! { hypothesis: refutation.hypothesis, cell: refutation.cell, witness: refutation.text };
    Some(scope(show).states("refuted", template, values))
}

/// What is not known, or not drawn.
pub(super) fn caveats(show: &Show) -> Vec<String> {
    let inexact = show.cells.iter().filter(|cell| cell.rank.is_some() && !cell.rank_is_exact()).count();
    let ranks =
        (inexact > 0).then(|| format!("The rank of {} is known only between two bounds.", counted(inexact, "cell")));
    show.notes.iter().cloned().chain(ranks).chain(missing_pictures(show)).collect()
}

pub(super) fn missing_pictures(show: &Show) -> impl Iterator<Item = String> {
    let (n, m) = (show.instance().dimension(), show.objectives());
    let partition = (n > 2).then(|| format!("The partition is not drawn, as there are {n} variables."));
    let space = match m {
        1 => Some("The objective space is not drawn, as there is only one objective.".to_owned()),
        2 => None,
        _ => Some(format!("The objective space is not drawn, as there are {m} objectives.")),
    };
    partition.into_iter().chain(space)
}
