//! `if`: a comparison, and a formula for each of its outcomes.

use std::cmp::Ordering;
use std::sync::OnceLock;

use super::{Algebra, Binary, Fork, Node, Orders, Unary};
use crate::number::{Fault, Real};

#[derive(Debug, Clone)]
pub(super) struct Choice {
    pub holds: Orders,
    /// The two sides of the comparison, the branch where it holds, and the branch where it does not.
    pub parts: [Node; 4],
    branches_meet: OnceLock<bool>,
}

impl Choice {
    /// The outcome of a comparison of two constants.
    pub fn known(holds: Orders, left: &Node, right: &Node) -> Result<Option<bool>, Fault> {
        let (Node::Constant(a), Node::Constant(b)) = (left, right) else { return Ok(None) };
        Ok(holds.outcome(Real::orders(&a.exact, &b.exact)?))
    }

    /// The choice, or one of its branches if the outcome is known.
    pub fn node(holds: Orders, [left, right, then, otherwise]: [Node; 4]) -> Result<Node, Fault> {
        Ok(match Self::known(holds, &left, &right)? {
            Some(true) => then,
            Some(false) => otherwise,
            None => Node::Choice(
                Self { holds, parts: [left, right, then, otherwise], branches_meet: OnceLock::new() }.into(),
            ),
        })
    }

    pub fn substitute(&self, values: &[Option<Node>]) -> Result<Node, Fault> {
        let [left, right, then, otherwise] = &self.parts;
        let (left, right) = (left.substitute(values)?, right.substitute(values)?);
        let branch = |branch: &Node| branch.substitute(values).or_else(Node::undefined);
        match Self::known(self.holds, &left, &right)? {
            Some(holds) => if holds { then } else { otherwise }.substitute(values),
            None => Self::node(self.holds, [left, right, branch(then)?, branch(otherwise)?]),
        }
    }

    /// Evaluates only the branch that is taken, if `A` can tell which that is.
    #[inline(never)]
    pub fn evaluate<A: Algebra>(&self, values: &[A], hmax: &dyn Fn(A) -> Result<A, Fault>) -> Result<A, Fault> {
        let part = |place: usize| self.parts[place].evaluate(values, hmax);
        let compared = [part(0)?, part(1)?];
        match self.holds.outcome(A::orders(&compared[0], &compared[1])?) {
            Some(holds) => part(if holds { 2 } else { 3 }),
            None => A::either(Fork { compared, branches: [part(2), part(3)], branches_meet: self.branches_meet() }),
        }
    }

    /// See [`Fork::branches_meet`].
    pub fn branches_meet(&self) -> bool {
        *self.branches_meet.get_or_init(|| {
            let at_turn = self.values_at_turn();
            at_turn.is_some_and(|[a, b]| a.compare_within(&b, 128).is_some_and(Ordering::is_eq))
        })
    }

    /// The values of the branches where the two sides are equal, if the sides are linear and there is one variable.
    fn values_at_turn(&self) -> Option<[Real; 2]> {
        let [left, right, then, otherwise] = &self.parts;
        let slot = first_variable(left).or_else(|| first_variable(right))?;
        let is_another = |node: &Node| matches!(node, Node::Variable(other) if *other != slot);
        if !is_linear(left) || !is_linear(right) || self.parts.iter().any(|part| part.any(&is_another)) {
            return None;
        }
        let at = |node: &Node, x: &Real| node.evaluate(&vec![x.clone(); slot + 1], &|_| Err(Fault::Undefined)).ok();
        let excess = |x: Real| Some(at(left, &x)? - at(right, &x)?);
        let (at_zero, at_one) = (excess(0.into())?, excess(1.into())?);
        let turn = at_zero.checked_div(&(&at_zero - at_one)).ok()?;
        Some([at(then, &turn)?, at(otherwise, &turn)?])
    }
}

fn first_variable(node: &Node) -> Option<usize> {
    if let Node::Variable(slot) = node { Some(*slot) } else { node.operands().find_map(first_variable) }
}

/// Whether `node` is plainly a constant plus multiples of variables.
fn is_linear(node: &Node) -> bool {
    let is_constant = |node: &Node| matches!(node, Node::Constant(_));
    match node {
        Node::Constant(_) | Node::Variable(_) => true,
        Node::Unary(Unary::Neg, a) => is_linear(a),
        Node::Binary(Binary::Add | Binary::Sub, a, b) => is_linear(a) && is_linear(b),
        Node::Binary(Binary::Mul | Binary::Div, a, b) if is_constant(b) => is_linear(a),
        Node::Binary(Binary::Mul, a, b) => is_constant(a) && is_linear(b),
        _ => false,
    }
}
