//! The short text of `bound`: for each question and instance, the best guarantee that any model gives.

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::job::{Forecast, ForecastEntry, ForecastRow};
use crate::number::{Real, Rounding};
use crate::report::render::grid::{align, grouped, wrap};
use crate::report::render::json::{lower, upper};
use crate::report::wording::{instances, listed};
use crate::theory::{Arrival, Guarantee, Hypothesis};
use crate::words::counted;

/// The most digits of a number in a sentence, and of a floor, which is only known to 1%.
const FEW_DIGITS: usize = 3;

/// What is asked of every model on every instance.
#[derive(Clone, Copy, PartialEq)]
enum Question {
    /// What so many iterations give, by the place of its row.
    Iterations(usize),
    /// The same for a budget.
    Budget(usize),
    Target,
}

/// What one model says to one question on one instance. There is no row if the target is never promised.
#[derive(Clone, Copy)]
struct Reply<'a> {
    entry: &'a ForecastEntry,
    row: Option<&'a ForecastRow>,
}

/// A count in full, or if it is huge to a few digits.
fn whole(value: &BigInt, rounding: Rounding) -> String {
    if value.bits() < 60 { value.to_string() } else { Real::from(value.clone()).decimal(FEW_DIGITS, rounding) }
}

/// A count that is enough for something.
fn enough(value: &BigInt) -> String {
    whole(value, Rounding::Up)
}

/// Less comes first, and what is missing last.
fn order(a: Option<&Real>, b: Option<&Real>) -> Ordering {
    match a.zip(b) {
        Some((a, b)) => a.compare_within(b, 256).unwrap_or(Ordering::Equal),
        None => a.is_none().cmp(&b.is_none()),
    }
}

impl<'a> Reply<'a> {
    /// The most reliable reply of these models, and of several the strongest, or the last of equals.
    fn best(entries: &'a [ForecastEntry], question: Question) -> Self {
        let reply = |entry: &'a ForecastEntry| match question {
            Question::Iterations(place) | Question::Budget(place) => Self { entry, row: entry.rows.get(place) },
            Question::Target => Self { entry, row: entry.target_row() },
        };
        let strength = |a: &Self, b: &Self| match question {
            Question::Target => {
                let key = |own: &Self| (!own.entry.rule.facts().targets_epsilon, own.row.map(|row| &row.t));
                key(a).cmp(&key(b))
            }
            _ => order(a.epsilon(), b.epsilon()).then_with(|| order(a.loss().as_ref(), b.loss().as_ref())),
        };
        let replies = entries.iter().rev().map(reply);
        replies.min_by(|a, b| a.doubt().cmp(&b.doubt()).then_with(|| strength(a, b))).unwrap_or(reply(&entries[0]))
    }

    /// 0 if it is proved, 1 if it rests on an assumption, 2 if it has no guarantee, and 3 if there is no bound at all.
    fn doubt(&self) -> u8 {
        match self.row.filter(|row| row.promise.is_ok()).map(|row| &row.guarantee) {
            Some(Guarantee::Proved) => 0,
            Some(Guarantee::Assumed(_)) => 1,
            Some(Guarantee::None) => 2,
            None => 3,
        }
    }

    fn epsilon(&self) -> Option<&'a Real> {
        self.row?.promise.as_ref().ok()?.limits.epsilon.as_ref()
    }

    fn loss(&self) -> Option<Real> {
        Real::largest(&self.row?.promise.as_ref().ok()?.limits.loss)
    }

    fn status(&self) -> &'static str {
        ["proved", "assumed", "no guarantee", "no bound"][usize::from(self.doubt())]
    }

    /// What the table cannot show: why it is not proved, or why mosoo cannot make the run.
    fn caveat(&self) -> Option<String> {
        let words = match (self.row, &self.entry.arrival) {
            (None, Some(Arrival::Never(reason))) => format!("does not promise the target, since {reason}"),
            (None, _) => return None,
            (Some(ForecastRow { promise: Err(reason), .. }), _) => format!("gives no bound, since {reason}"),
            (Some(ForecastRow { guarantee: Guarantee::Assumed(open), .. }), _) => {
                format!("assumes {}, which could not be settled", Hypothesis::names(open))
            }
            (Some(ForecastRow { guarantee: Guarantee::None, failed_hypotheses, .. }), _) => {
                match &failed_hypotheses[..] {
                    [] => "gives no guarantee, since its rule has no proof".to_owned(),
                    failed => {
                        format!("gives no guarantee, since {} fails (see `mosoo audit`)", Hypothesis::names(failed))
                    }
                }
            }
            (Some(row), _) => return Some(format!("mosoo itself may not get so far: {}", row.beyond_limits.as_ref()?)),
        };
        Some(format!("`{}` {words}", self.entry.model))
    }

    fn cells(&self, digits: usize) -> Vec<String> {
        let promise = self.row.and_then(|row| row.promise.as_ref().ok());
        let floor = self.row.and_then(|row| row.floor.as_ref());
        let numbers = [
            self.row.and_then(|row| row.evaluations.as_ref()).map(enough),
            self.row.map(|row| enough(&row.t)),
            promise.map(|promise| whole(&promise.limits.depth, Rounding::Down)),
            self.loss().map(|loss| upper(&loss, digits)),
            self.epsilon().map(|epsilon| upper(epsilon, digits)),
            floor.map(|floor| lower(floor, FEW_DIGITS)),
        ];
        let labels = [self.entry.instance.clone(), self.entry.model.clone(), self.status().to_owned()];
        labels.into_iter().chain(numbers.map(|number| number.unwrap_or("-".to_owned()))).collect()
    }
}

fn questions(Forecast { target, entries }: &Forecast) -> Vec<Question> {
    let first = &entries[0];
    let asked = first.rows.iter().take(first.rows.len() - usize::from(first.target_row().is_some())).enumerate();
    let question = |(place, row): (usize, &ForecastRow)| match row.evaluations {
        Some(_) => Question::Budget(place),
        None => Question::Iterations(place),
    };
    asked.map(question).chain(target.as_ref().map(|_| Question::Target)).collect()
}

/// The `replies` that are the most reliable, where they are, and the verb that goes with them.
fn surest<'a>(replies: &[Reply<'a>]) -> Option<(Vec<Reply<'a>>, String, &'static str)> {
    let doubt = replies.iter().map(Reply::doubt).min()?;
    let verb = ["is proved", "follows from assumptions that could not be settled", "is claimed with no guarantee"];
    let surest: Vec<_> = replies.iter().copied().filter(|reply| reply.doubt() == doubt).collect();
    let names: Vec<_> = surest.iter().map(|reply| reply.entry.instance.as_str()).collect();
    let on = instances(&names, replies.len());
    Some((surest, on, verb.get(usize::from(doubt))?))
}

/// The flag that the runs behind these replies need, if their own limit on iterations would end them too soon.
fn iterations_flag(replies: &[Reply]) -> String {
    let rows = replies.iter().filter_map(|reply| reply.row).filter(|row| row.beyond_limits.is_none());
    let most = rows.filter_map(|row| row.iterations_needed.as_ref()).max();
    most.map_or(String::new(), |t| format!(" (with --iterations {t})"))
}

/// The bound that all the instances share after a number of iterations or evaluations, and the least of them.
fn bound_sentence(question: Question, replies: &[Reply]) -> Option<String> {
    let row = replies[0].row?;
    let opening = match question {
        Question::Budget(_) => format!("With {}", counted(enough(row.evaluations.as_ref()?), "evaluation")),
        _ => format!("After {}", counted(enough(&row.t), "iteration")),
    };
    let Some((surest, on, verb)) = surest(replies) else { return Some(format!("{opening}, no model gives a bound.")) };
    let is_epsilon = surest.iter().all(|reply| reply.epsilon().is_some());
    let bound = |reply: &Reply| if is_epsilon { reply.epsilon().cloned() } else { reply.loss() };
    let by_size = |a: &&Reply, b: &&Reply| order(bound(a).as_ref(), bound(b).as_ref());
    let (best, worst) = (surest.iter().min_by(by_size)?, surest.iter().max_by(by_size)?);
    let measure = if is_epsilon { "ε" } else { "loss" };
    let claim = |reply: &Reply| Some(format!("{measure} ≤ {}", upper(&bound(reply)?, FEW_DIGITS)));
    let (least, most) = (claim(best)?, claim(worst)?);
    let rest = match best.row?.floor.as_ref().filter(|floor| surest.len() == 1 && !floor.is_zero()) {
        Some(floor) => format!(", where no solver gets ε below {}", lower(floor, FEW_DIGITS)),
        None if least == most => String::new(),
        None => format!(", and {least} on {}", best.entry.instance),
    };
    Some(format!("{opening}, {most} {verb} on {on}{}{rest}.", iterations_flag(&surest)))
}

/// When the target is reached on all the instances that reach it.
fn target_sentence(target: &Real, replies: &[Reply]) -> Option<String> {
    let target = target.brief(FEW_DIGITS);
    let Some((surest, on, verb)) = surest(replies) else {
        return Some(format!("No model promises a loss of {target}."));
    };
    let covers_epsilon = surest.iter().all(|reply| reply.entry.rule.facts().targets_epsilon);
    let goal = if covers_epsilon { format!("ε ≤ {target}") } else { format!("A loss of at most {target}") };
    let rows = || surest.iter().filter_map(|reply| reply.row);
    let horizons = surest.iter().filter_map(|reply| match &reply.entry.arrival {
        Some(Arrival::Between(_, horizon)) => Some(horizon),
        _ => None,
    });
    let lasting =
        horizons.min().map_or(String::new(), |horizon| format!(", at least to t = {}", whole(horizon, Rounding::Down)));
    let costs = rows().map(|row| row.evaluations.as_ref().filter(|_| row.guarantee == Guarantee::Proved));
    let cost = costs.collect::<Option<Vec<_>>>().and_then(|costs| costs.into_iter().max());
    let cost = match cost.map(enough) {
        Some(_) if surest.len() > 1 && surest[0].entry.budget_sets_hmax => ", each under its own budget".to_owned(),
        Some(cost) => format!(", and {cost} evaluations suffice{}", iterations_flag(&surest)),
        None => String::new(),
    };
    Some(format!("{goal} {verb} on {on} from t = {} on{lasting}{cost}.", enough(rows().map(|row| &row.t).max()?)))
}

/// The table, without the columns that are empty.
fn table(replies: &[(Question, Vec<Reply>)], digits: usize) -> String {
    let header = ["instance", "best model", "guarantee", "evaluations", "t", "depth", "loss ≤", "ε ≤", "floor"];
    let mut rows = vec![header.map(str::to_owned).to_vec()];
    rows.extend(replies.iter().flat_map(|(_, replies)| replies).map(|reply| reply.cells(digits)));
    for column in (0..header.len()).rev() {
        if rows[1..].iter().all(|row| row[column] == "-") {
            rows.iter_mut().for_each(|row| drop(row.remove(column)));
        }
    }
    align(&rows, 3)
}

/// How the best model's bound falls in the long run, or why that has no closed form.
fn rates(question: Question, replies: &[Reply]) -> String {
    let is_budget = matches!(question, Question::Budget(_));
    let rate = |reply: &Reply| {
        let rates = reply.entry.rates.as_ref()?;
        let (epsilon, depth) = match is_budget {
            true => rates.in_evaluations.as_ref().map(|rates| (&rates.epsilon, &rates.depth))?,
            false => (&rates.epsilon, &rates.depth),
        };
        Some(epsilon.as_ref().unwrap_or(depth).text.clone())
    };
    let known = replies.iter().filter_map(|reply| Some((rate(reply)?, reply.entry.instance.as_str())));
    let lines: String = grouped(known).iter().map(|(rate, names)| format!("  {rate} on {}\n", listed(names))).collect();
    let clock = if is_budget { "the evaluations v grow" } else { "t grows" };
    let heading = if lines.is_empty() { String::new() } else { format!("In the long run, as {clock}:\n") };
    let bounded = replies.iter().filter(|reply| reply.row.is_some_and(|row| row.promise.is_ok()));
    heading + &lines + &super::rates::missing(bounded.map(|reply| reply.entry))
}

pub(super) fn text(forecast: &Forecast, digits: usize) -> String {
    let instances = || forecast.entries.chunk_by(|a, b| a.instance == b.instance);
    let answered = |question| (question, instances().map(|entries| Reply::best(entries, question)).collect::<Vec<_>>());
    let replies: Vec<_> = questions(forecast).into_iter().map(answered).collect();
    let Some((last, last_replies)) = replies.last() else { return String::new() };
    // Of several values of t, or several budgets, the last has the sentence.
    let kinds = replies.chunk_by(|(a, _), (b, _)| std::mem::discriminant(a) == std::mem::discriminant(b));
    let sentences = kinds.filter_map(<[_]>::last).filter_map(|(question, replies)| match question {
        Question::Target => target_sentence(forecast.target.as_ref()?, replies),
        _ => bound_sentence(*question, replies),
    });
    let opening: String = sentences.map(|sentence| wrap(&sentence, "  ")).collect();
    let all = || replies.iter().flat_map(|(_, replies)| replies);
    let caveats = grouped(all().filter_map(|reply| Some((reply.caveat()?, reply.entry.instance.as_str()))));
    let caveats: String =
        caveats.iter().map(|(caveat, names)| wrap(&format!("On {}, {caveat}.", listed(names)), "  ")).collect();
    let any = |test: fn(&ForecastEntry, &ForecastRow) -> bool| {
        all().any(|own| own.row.is_some_and(|row| test(own.entry, row)))
    };
    let keys = [
        (true, "The bounds are taken at the depth shown, and the loss is the largest over the objectives."),
        (
            any(|_, row| row.working.as_ref().is_some_and(|working| working.walk_shortened)),
            "Where `sharp` cannot be followed iteration by iteration, it takes a depth that is valid but may be less.",
        ),
        (any(|_, row| row.floor.is_some()), "No solver beats the floor with as many evaluations."),
        (
            any(|entry, row| entry.budget_sets_hmax && row.evaluations.is_some()),
            "The budget sets hmax, so a row is about a run with exactly its evaluations as the budget.",
        ),
    ];
    let key = keys.iter().filter(|(is_used, _)| *is_used).map(|(_, key)| *key).collect::<Vec<_>>().join(" ");
    format!("{opening}\n{}\n{caveats}{}{}", table(&replies, digits), rates(*last, last_replies), wrap(&key, ""))
}
