//! The findings of `bound`: the best that any model gives, for the last t, the last budget and the target.

use num_bigint::BigInt;

use crate::job::rank::{BestBound, order, unreliability};
use crate::job::{Forecast, ForecastRow, Question, Reply};
use crate::number::Real;
use crate::report::answer::{Budget, Paragraph, Scope};
use crate::report::render::grid::grouped;
use crate::report::render::record::{at_least, at_most, fields, huge, measured};
use crate::theory::{Arrival, Guarantee};

/// The instances whose best bounds rest on the same and are about the same measure.
struct Group<'a> {
    scope: Scope,
    guarantee: &'a Guarantee,
    is_epsilon: bool,
    members: Vec<(&'a Reply<'a>, &'a ForecastRow, &'a BestBound)>,
}

impl Group<'_> {
    /// Of three forms of a sentence, the one for what is proved, what is assumed, or what has no guarantee.
    fn choose(&self, templates: [&'static str; 3]) -> &'static str {
        templates[usize::from(unreliability(self.guarantee))]
    }

    fn rows(&self) -> impl Iterator<Item = &ForecastRow> {
        self.members.iter().map(|(_, row, _)| *row)
    }

    /// The limit on iterations that the runs need, if their own would end them too soon.
    fn iterations_needed(&self) -> Paragraph {
        let most = self
            .rows()
            .filter(|row| row.beyond_limits.is_none())
            .filter_map(|row| row.iterations_needed.as_ref())
            .max();
        let states = |t: &BigInt| self.scope.states("iterations", "Give that run --iterations {t}", fields! { t: t });
        Vec::from_iter(most.map(states))
    }

    /// The bound that all these instances share, and then the least of them or the floor.
    fn bound(&self, question: Question) -> Paragraph {
        let value = |place: usize| {
            if self.is_epsilon { &self.members[place].2.epsilon } else { &self.members[place].2.loss }.as_ref()
        };
        let by_size = |a: &usize, b: &usize| order(value(*a), value(*b));
        let places = || 0..self.members.len();
        let [least, most] = [places().min_by(by_size), places().max_by(by_size)].map(|place| place.unwrap_or(0));
        let values = |place| {
            fields! {
                _preposition: if question == Question::Budget { "with" } else { "after" }, measure: if self.is_epsilon { "ε" } else { "loss" },
                bound: at_most(value(place)), guarantee: self.guarantee.name(),
            }
        };
        let template = self.choose([
            "{_preposition} {budget}, {measure} ≤ {bound} is proved on {on}",
            "{_preposition} {budget}, {measure} ≤ {bound} holds on {on}",
            "{_preposition} {budget}, {measure} ≤ {bound} is claimed with no guarantee on {on}",
        ]);
        let mut statements = vec![self.scope.states("bound", template, values(most))];
        if at_most(value(least)).cell(3) != at_most(value(most)).cell(3) {
            statements.push(self.scope.at(&[least]).states(
                "bound",
                "On {on} the bound is {measure} ≤ {bound}",
                values(least),
            ));
        }
        if let [(_, ForecastRow { floor: Some(floor), .. }, _)] = self.members[..]
            && !floor.is_zero()
        {
            let template = "No solver gets ε below {floor} there with {budget}";
            statements.push(self.scope.states("floor", template, fields! { floor: at_least(floor) }));
        }
        [statements, self.iterations_needed()].concat()
    }

    /// From when the target is reached on all these instances, and at what cost.
    fn target(&self, target: &Real) -> Paragraph {
        let horizon = |reply: &Reply| {
            if let Some(Arrival::Between(_, horizon)) = &reply.entry.arrival { Some(horizon.clone()) } else { None }
        };
        let until = self.members.iter().filter_map(|(reply, ..)| horizon(reply)).min();
        let values = fields! {
            measure: if self.is_epsilon { "ε" } else { "loss" }, target: measured(target),
            t: huge(self.rows().map(|row| &row.t).max()), guarantee: self.guarantee.name(),
        };
        let template = self.choose([
            "The target {measure} ≤ {target} is proved on {on} from t = {t} on",
            "The target {measure} ≤ {target} holds on {on} from t = {t} on",
            "The target {measure} ≤ {target} is claimed with no guarantee on {on} from t = {t} on",
        ]);
        let mut statements = vec![self.scope.states("target", template, values).with_digits(6)];
        let states = |until: BigInt| {
            self.scope.states(
                "until",
                "That is checked only up to t = {t}",
                fields! { t: at_least(&Real::from(until)) },
            )
        };
        statements.extend(until.map(states));
        let costs = self.rows().map(|row| row.evaluations.as_ref()).collect::<Option<Vec<_>>>();
        if let Some(cost) =
            costs.and_then(|costs| costs.into_iter().max()).filter(|_| *self.guarantee == Guarantee::Proved)
        {
            let template = match self.members.len() > 1 && self.members[0].0.entry.budget_sets_hmax {
                true => "Each instance needs its own budget, of at most {evaluations} evaluations",
                false => "For that, {evaluations} evaluations suffice",
            };
            statements.push(self.scope.states("cost", template, fields! { evaluations: huge(cost) }));
            statements.extend(self.iterations_needed());
        }
        statements
    }
}

fn paragraph(forecast: &Forecast, question: Question, replies: &[Reply]) -> Paragraph {
    let budget = match (question, replies[0].row) {
        (Question::Iterations, Some(row)) => Budget::Iterations(row.t.clone()),
        (Question::Budget, Some(ForecastRow { evaluations: Some(budget), .. })) => Budget::Evaluations(budget.clone()),
        _ => Budget::Any,
    };
    let scope = Scope::new(replies.iter().map(|reply| reply.entry.instance.as_str()), budget);
    let key = |(place, reply): (usize, &'_ Reply)| {
        let bound = reply.bound.as_ref()?;
        let is_epsilon = if question == Question::Target {
            reply.entry.rule.facts().targets_epsilon
        } else {
            bound.epsilon.is_some()
        };
        Some(((bound.guarantee.clone(), is_epsilon), place))
    };
    let mut groups = grouped(replies.iter().enumerate().filter_map(key));
    groups.sort_by_key(|((guarantee, _), _)| unreliability(guarantee));
    let mut statements = Vec::new();
    for ((guarantee, is_epsilon), places) in &groups {
        let member = |&place: &usize| Some((&replies[place], replies[place].row?, replies[place].bound.as_ref()?));
        let scope = scope.at(places).assuming(guarantee.assumed().iter().map(|open| open.name()));
        let group =
            Group { scope, guarantee, is_epsilon: *is_epsilon, members: places.iter().filter_map(member).collect() };
        statements.extend(match forecast.target.as_ref().filter(|_| question == Question::Target) {
            Some(target) => group.target(target),
            None => group.bound(question),
        });
    }
    let template = match question {
        Question::Target => "No model promises the target on {on}",
        _ => "With {budget}, no model gives a bound on {on}",
    };
    let silent = scope.only(|place| replies[place].bound.is_none());
    statements.extend(silent.map(|scope| scope.states("no-bound", template, fields! {})));
    statements
}

pub(super) fn of(forecast: &Forecast) -> Vec<Paragraph> {
    let replies = forecast.replies();
    let last_of_each = replies.chunk_by(|(a, _), (b, _)| a == b).filter_map(<[_]>::last);
    last_of_each.map(|(question, replies)| paragraph(forecast, *question, replies)).collect()
}
