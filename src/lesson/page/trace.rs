//! `lesson --trace`: the first step as text.

use std::fmt;

use crate::lesson::worked_example::{ExaminedLeaf, ExplainedIteration, WorkedExample};
use crate::report::render::grid::{align, wrap};
use crate::words::counted;

/// The most leaves of one iteration, and members of one set, that are listed.
const LISTED: usize = 10;

fn set(members: &[u32]) -> String {
    let listed: Vec<_> = members.iter().take(LISTED).map(u32::to_string).collect();
    let rest = if members.len() > LISTED { format!(", and {} more", members.len() - LISTED) } else { String::new() };
    format!("{{{}{rest}}}", listed.join(", "))
}

fn reason(leaf: &ExaminedLeaf) -> String {
    let Some(dominator) = &leaf.dominator else { return "expanded: nothing dominates it".to_owned() };
    let relation = if dominator.equal { "ties with" } else { "dominated by" };
    format!("{relation} {}{}", dominator.point, if dominator.above { ", kept from above" } else { "" })
}

/// The worked example, told iteration by iteration.
pub(crate) struct Narration<'a>(pub &'a WorkedExample);

impl Narration<'_> {
    fn tell(&self, iteration: &ExplainedIteration, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ExplainedIteration { t, sweep, depth, hmax, leaves, kept, expanded, evaluations, .. } = iteration;
        writeln!(out, "\nIteration {t}: sweep {sweep}, depth {depth}, hmax {hmax}")?;
        if leaves.is_empty() {
            return writeln!(out, "  No leaf is left at this depth. The iteration still counts.");
        }
        writeln!(out, "  P = {}", set(&leaves.iter().map(|leaf| leaf.point).collect::<Vec<_>>()))?;
        let row = |leaf: &ExaminedLeaf| {
            let point = self.0.point(leaf.point);
            let ([x1, x2], [f1, f2]) = (&point.x, &point.f);
            let x = format!("x = ({}, {})", x1.value.brief(4), x2.value.brief(4));
            vec![format!("    {}", leaf.point), x, format!("f = ({f1}, {f2})"), reason(leaf)]
        };
        out.write_str(&align(&leaves.iter().take(LISTED).map(row).collect::<Vec<_>>(), 4))?;
        if let Some(rest) = leaves.get(LISTED..).filter(|rest| !rest.is_empty()) {
            let chosen = rest.iter().filter(|leaf| leaf.dominator.is_none()).count();
            writeln!(out, "    and {} more, with {chosen} expanded", rest.len())?;
        }
        writeln!(out, "  V = {}\n  Q = {}\n  {} so far", set(kept), set(expanded), counted(evaluations, "evaluation"))
    }
}

impl fmt::Display for Narration<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "MO-SOO on the worked example: on [-1, 1]^2, minimise")?;
        (1..).zip(&self.0.objectives).try_for_each(|(j, formula)| writeln!(out, "  f{j} = {formula}"))?;
        out.write_str(&wrap(
            "An iteration takes the leaves P at one depth, keeps V = ND(P ∪ V), and expands Q = P ∩ V. Each sweep \
             starts with V empty. A leaf is named by its centre, and centres are numbered as they are evaluated. \
             A middle child has its parent's centre, and so its number.",
            "",
        ))?;
        self.0.iterations.iter().try_for_each(|iteration| self.tell(iteration, out))
    }
}
