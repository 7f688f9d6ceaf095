//! Several formulas as one graph, in which equal sub-formulas are one term however they were bracketed or ordered.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

use num_bigint::BigUint;

use crate::formula::{Binary, Constant, Node, Orders, Unary};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Head {
    /// By its place in [`Graph::constants`].
    Constant(usize),
    Variable(usize),
    Unary(Unary),
    /// A quotient, a remainder or a power.
    Ordered(Binary),
    /// A sum, product, minimum or maximum of any number of operands.
    Chain(Binary),
    /// An `if`, by its comparison and whether its branches meet.
    Choice(Orders, bool),
}

impl Hash for Head {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match *self {
            Self::Constant(place) | Self::Variable(place) => place.hash(state),
            Self::Unary(function) => (function as u8).hash(state),
            Self::Ordered(operator) | Self::Chain(operator) => (operator as u8).hash(state),
            Self::Choice(holds, _) => holds.hash(state),
        }
    }
}

/// A term by its place in [`Graph::terms`]. Only a sum has negated operands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Operand {
    pub term: usize,
    pub negated: bool,
}

impl Operand {
    fn plain(term: usize) -> Self {
        Self { term, negated: false }
    }

    pub fn negated_if(self, flip: bool) -> Self {
        Self { negated: self.negated != flip, ..self }
    }
}

pub(super) struct Term {
    pub head: Head,
    pub operands: Vec<Operand>,
    /// A bit for each variable that it uses.
    pub variables: BigUint,
    /// How often a variable stands in it when it is written out.
    pub leaves: u64,
    /// Whether it holds an operation that may not be continuous where it is defined.
    pub may_jump: bool,
}

/// A term comes after its operands. The operands of a chain that are linked by shared variables form a chain of their
/// own, so that the others have no variable in common.
#[derive(Default)]
pub(super) struct Graph {
    pub terms: Vec<Term>,
    pub constants: Vec<Constant>,
    known_terms: HashMap<(Head, Vec<Operand>), usize>,
    /// The constants by the bits of their enclosures.
    known_constants: HashMap<[u64; 2], Vec<usize>>,
}

impl Graph {
    /// Adds a formula, unless it calls `hmax` or has a branch with no value.
    pub fn add(&mut self, node: &Node) -> Option<usize> {
        let (head, operands) = match node {
            Node::Constant(constant) => (Head::Constant(self.constant(constant)), Vec::new()),
            Node::Variable(slot) => (Head::Variable(*slot), Vec::new()),
            Node::Unary(Unary::Neg, _) | Node::Binary(Binary::Sub, ..) => return self.chain(Binary::Add, node),
            Node::Unary(function, a) => (Head::Unary(*function), vec![self.add(a)?]),
            Node::Binary(operator @ (Binary::Div | Binary::Mod | Binary::Pow), a, b) => {
                (Head::Ordered(*operator), vec![self.add(a)?, self.add(b)?])
            }
            Node::Binary(operator, ..) => return self.chain(*operator, node),
            Node::Choice(choice) => {
                let parts = choice.parts.iter().map(|part| self.add(part)).collect::<Option<_>>()?;
                (Head::Choice(choice.holds, choice.branches_meet()), parts)
            }
            Node::Hmax(_) | Node::Undefined(_) => return None,
        };
        Some(self.term(head, operands.into_iter().map(Operand::plain).collect()))
    }

    fn constant(&mut self, constant: &Constant) -> usize {
        let alike = self
            .known_constants
            .entry([constant.in_doubles.lo(), constant.in_doubles.hi()].map(f64::to_bits))
            .or_default();
        // Looking back only a short way keeps the work linear. A constant that is missed only hides a shared term.
        let found = alike.iter().rev().take(16).find(|&&known| self.constants[known].exact.is_same(&constant.exact));
        found.copied().unwrap_or_else(|| {
            alike.push(self.constants.len());
            self.constants.push(constant.clone());
            self.constants.len() - 1
        })
    }

    fn term(&mut self, head: Head, operands: Vec<Operand>) -> usize {
        if let (Head::Chain(_), [Operand { term, negated: false }]) = (head, &operands[..]) {
            return *term;
        }
        *self.known_terms.entry((head, operands.clone())).or_insert_with(|| {
            let may_jump = matches!(
                head,
                Head::Unary(Unary::Floor | Unary::Ceil | Unary::Round | Unary::Sign)
                    | Head::Ordered(Binary::Mod)
                    | Head::Choice(_, false)
            );
            let mut term = Term { head, operands, variables: BigUint::ZERO, leaves: 0, may_jump };
            if let Head::Variable(slot) = head {
                term.variables.set_bit(slot as u64, true);
                term.leaves = 1;
            }
            for operand in term.operands.iter().map(|operand| &self.terms[operand.term]) {
                term.variables |= &operand.variables;
                term.leaves += operand.leaves;
                term.may_jump |= operand.may_jump;
            }
            self.terms.push(term);
            self.terms.len() - 1
        })
    }

    fn flatten(&mut self, operator: Binary, node: &Node, negated: bool, operands: &mut Vec<Operand>) -> Option<()> {
        match node {
            Node::Unary(Unary::Neg, a) if operator == Binary::Add => self.flatten(operator, a, !negated, operands)?,
            Node::Binary(outer, a, b) if *outer == operator || (*outer, operator) == (Binary::Sub, Binary::Add) => {
                self.flatten(operator, a, negated, operands)?;
                self.flatten(operator, b, negated != (*outer == Binary::Sub), operands)?;
            }
            _ => operands.push(Operand { term: self.add(node)?, negated }),
        }
        Some(())
    }

    fn chain(&mut self, operator: Binary, node: &Node) -> Option<usize> {
        let mut operands = Vec::new();
        self.flatten(operator, node, false, &mut operands)?;
        let (constants, varying): (Vec<_>, Vec<_>) =
            operands.into_iter().partition(|operand| self.terms[operand.term].leaves == 0);
        let mut linked: Vec<(BigUint, Vec<Operand>)> = Vec::new();
        for operand in varying {
            let used = &self.terms[operand.term].variables;
            let shares = |other: &BigUint| other.iter_u64_digits().zip(used.iter_u64_digits()).any(|(a, b)| a & b != 0);
            let met: Vec<_> = linked.extract_if(.., |(variables, _)| shares(variables)).collect();
            let joined = met.into_iter().chain([(used.clone(), vec![operand])]).reduce(|mut all, (variables, more)| {
                all.1.extend(more);
                (all.0 | variables, all.1)
            });
            linked.extend(joined);
        }
        let mut operands = constants;
        for (_, mut members) in linked {
            members.sort();
            let negated = members[0].negated;
            let members = members.into_iter().map(|member| member.negated_if(negated)).collect();
            operands.push(Operand { term: self.term(Head::Chain(operator), members), negated });
        }
        operands.sort();
        Some(self.term(Head::Chain(operator), operands))
    }
}
