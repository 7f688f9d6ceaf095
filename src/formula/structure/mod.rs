//! Finds the separate parts of some formulas: those whose variables appear nowhere but in that part.
//!
//! A part may stand many times, and in several formulas. It may also be some of the terms of a longer sum, product,
//! minimum or maximum, if they always stand together.

mod graph;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use graph::{Graph, Head, Operand};

use super::{Binary, Choice, Formula, Node, Unary};

impl Formula {
    fn with_root(&self, root: Node) -> Self {
        Self { root, variables: self.variables.clone(), snippet: self.snippet.clone() }
    }

    pub fn negated(&self) -> Self {
        self.with_root(Node::Unary(Unary::Neg, self.root.clone().into()))
    }
}

/// The formulas with their variables moved to the first places, and the places that those had, in rising order.
pub(crate) fn compacted(formulas: &[Formula]) -> (Vec<Formula>, Vec<usize>) {
    fn each_variable(node: &mut Node, visit: &mut impl FnMut(&mut usize)) {
        match node {
            Node::Constant(_) | Node::Undefined(_) => {}
            Node::Variable(slot) => visit(slot),
            Node::Unary(_, a) | Node::Hmax(a) => each_variable(a, visit),
            Node::Binary(_, a, b) => [a, b].into_iter().for_each(|operand| each_variable(operand, visit)),
            Node::Choice(choice) => choice.parts.iter_mut().for_each(|part| each_variable(part, visit)),
        }
    }
    let (mut formulas, mut used) = (formulas.to_vec(), BTreeSet::new());
    for formula in &mut formulas {
        each_variable(&mut formula.root, &mut |slot| _ = used.insert(*slot));
    }
    let used = Vec::from_iter(used);
    for formula in &mut formulas {
        each_variable(&mut formula.root, &mut |slot| *slot = used.partition_point(|other| other < slot));
    }
    (formulas, used)
}

/// The formulas with separate parts replaced by variables, or `None` if there is none to replace.
///
/// `replace` is offered each part that cannot jump, inner ones first, in the form that [`compacted`]
/// gives. If it accepts, the first of the part's variables stands for the part from then on.
pub(crate) fn replace_separate_parts(
    formulas: &[Formula],
    replace: &mut dyn FnMut(Formula, &[usize]) -> bool,
) -> Option<Vec<Formula>> {
    let mut graph = Graph::default();
    let roots: Vec<usize> = formulas.iter().map(|formula| graph.add(&formula.root)).collect::<Option<_>>()?;
    let is_separate = separate_terms(&graph, &roots);
    let groups = groups(&graph, &roots, &is_separate);
    let (template, written, replaced) = (formulas.first()?, HashMap::new(), false);
    let mut writer = Writer { graph: &graph, is_separate, groups, template, replace, written, replaced };
    let rewritten = formulas.iter().zip(roots).map(|(formula, root)| Some(formula.with_root(writer.term(root)?)));
    rewritten.collect::<Option<_>>().filter(|_| writer.replaced)
}

/// Whether each term has no jump, and accounts for every use of its variables.
fn separate_terms(graph: &Graph, roots: &[usize]) -> Vec<bool> {
    let mut uses = vec![0u64; graph.terms.len()];
    roots.iter().for_each(|&root| uses[root] += 1);
    let mut variable_uses = Vec::new();
    for (index, term) in graph.terms.iter().enumerate().rev() {
        term.operands.iter().for_each(|operand| uses[operand.term] += uses[index]);
        if let Head::Variable(slot) = term.head {
            variable_uses.push((slot as u64, uses[index]));
        }
    }
    let is_separate = |(term, uses): (&graph::Term, u64)| {
        let everywhere = variable_uses.iter().filter(|(slot, _)| term.variables.bit(*slot)).map(|(_, uses)| uses);
        term.leaves > 0 && !term.may_jump && uses * term.leaves == everywhere.sum::<u64>()
    };
    graph.terms.iter().zip(uses).map(is_separate).collect()
}

/// Groups the separate terms that always appear together: in the same chains, and with the same relative signs.
/// A group's first term maps to all its members, with signs that make the first positive. The others map to nothing.
fn groups(graph: &Graph, roots: &[usize], is_separate: &[bool]) -> HashMap<usize, Vec<Operand>> {
    let mut parents: Vec<Vec<Operand>> = vec![Vec::new(); graph.terms.len()];
    for (term, parent) in graph.terms.iter().enumerate() {
        parent.operands.iter().for_each(|operand| parents[operand.term].push(Operand { term, ..*operand }));
    }
    let mut by_parents: BTreeMap<Vec<Operand>, Vec<Operand>> = BTreeMap::new();
    for (term, parents) in parents.iter().enumerate().filter(|(term, _)| is_separate[*term] && !roots.contains(term)) {
        let (head, negated) = (graph.terms[parents[0].term].head, parents[0].negated);
        if matches!(head, Head::Chain(_)) && parents.iter().all(|parent| graph.terms[parent.term].head == head) {
            let key = parents.iter().map(|parent| parent.negated_if(negated)).collect();
            by_parents.entry(key).or_default().push(Operand { term, negated });
        }
    }
    let mut groups = HashMap::new();
    for members in by_parents.into_values().filter(|members| members.len() > 1) {
        groups.extend(members.iter().map(|member| (member.term, Vec::new())));
        groups.insert(members[0].term, members.iter().map(|member| member.negated_if(members[0].negated)).collect());
    }
    groups
}

/// Writes the graph out as trees again.
struct Writer<'a> {
    graph: &'a Graph,
    is_separate: Vec<bool>,
    groups: HashMap<usize, Vec<Operand>>,
    /// The formula whose names and text the parts are given.
    template: &'a Formula,
    replace: &'a mut dyn FnMut(Formula, &[usize]) -> bool,
    /// What each separate term or group became, by its first term and whether it is a group. Each is offered once.
    written: HashMap<(usize, bool), Node>,
    replaced: bool,
}

/// A node, and whether it is subtracted.
type Signed = (Node, bool);

impl Writer<'_> {
    fn offer(&mut self, part: Node) -> Node {
        if matches!(part, Node::Variable(_)) {
            return part;
        }
        let (mut compact, slots) = compacted(&[self.template.with_root(part.clone())]);
        let accepted = (self.replace)(compact.remove(0), &slots);
        self.replaced |= accepted;
        if accepted { Node::Variable(slots[0]) } else { part }
    }

    fn term(&mut self, index: usize) -> Option<Node> {
        if let Some(known) = self.written.get(&(index, false)) {
            return Some(known.clone());
        }
        let term = &self.graph.terms[index];
        let operand = |place: usize| term.operands[place].term;
        let node = match term.head {
            Head::Constant(place) => Node::Constant(self.graph.constants[place].clone().into()),
            Head::Variable(slot) => Node::Variable(slot),
            Head::Unary(function) => Node::Unary(function, self.term(operand(0))?.into()),
            Head::Ordered(operator) => Node::binary(operator, self.term(operand(0))?, self.term(operand(1))?).ok()?,
            Head::Choice(holds, _) => {
                let mut part = |place| self.term(operand(place));
                Choice::node(holds, [part(0)?, part(1)?, part(2)?, part(3)?]).ok()?
            }
            Head::Chain(operator) => {
                let mut operands = Vec::new();
                for operand in &term.operands {
                    match self.groups.get(&operand.term).map(Vec::len) {
                        Some(0) => {}
                        Some(_) => operands.push((self.group(operator, operand.term)?, operand.negated)),
                        None => operands.push((self.term(operand.term)?, operand.negated)),
                    }
                }
                let (node, negated) = self.join(operator, operands, false)?;
                if negated { Node::Unary(Unary::Neg, node.into()) } else { node }
            }
        };
        if !self.is_separate[index] {
            return Some(node);
        }
        let node = self.offer(node);
        self.written.insert((index, false), node.clone());
        Some(node)
    }

    fn group(&mut self, operator: Binary, first: usize) -> Option<Node> {
        if !self.written.contains_key(&(first, true)) {
            let members = self.groups[&first].clone().into_iter();
            let members =
                members.map(|member| Some((self.term(member.term)?, member.negated))).collect::<Option<_>>()?;
            let (node, _) = self.join(operator, members, true)?;
            self.written.insert((first, true), node);
        }
        self.written.get(&(first, true)).cloned()
    }

    /// A balanced tree over the operands, with the sign of the first. If they are `separate`, so is each of its nodes.
    fn join(&mut self, operator: Binary, mut operands: Vec<Signed>, separate: bool) -> Option<Signed> {
        if operands.len() < 2 {
            return operands.pop();
        }
        let later = operands.split_off(operands.len() / 2);
        let (left, right) = (self.join(operator, operands, separate)?, self.join(operator, later, separate)?);
        let node = Node::binary(if left.1 == right.1 { operator } else { Binary::Sub }, left.0, right.0).ok()?;
        Some((if separate { self.offer(node) } else { node }, left.1))
    }
}
