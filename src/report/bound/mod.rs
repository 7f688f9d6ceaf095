//! The answer of `bound`.

mod rates;
mod record;
mod statements;
mod text;

use super::answer::{Paragraph, Report, answers, whole};
use super::render::grid::{grouped, listed};
use super::render::part::{Part, Row, row};
use super::render::record::{Record, at_least, at_most};
use crate::job::rank::unreliability;
use crate::job::{Forecast, ForecastEntry, ForecastRow, Question, Reply};
use crate::number::Rounding;
use crate::theory::{Arrival, Guarantee, Hypothesis};

/// The digits of the table unless more are asked for, and of a floor, which is only known to 1%.
const FEW_DIGITS: usize = 3;

answers!(Forecast, details, to_json);

impl Forecast {
    /// [`Forecast::details`] with real numbers to `digits` digits.
    pub fn to_text(&self, digits: usize) -> String {
        self.answer().details(digits)
    }

    /// The closed forms and rates as `align*` environments, which need amsmath.
    pub fn to_latex(&self) -> String {
        rates::latex(self)
    }
}

fn cells(Reply { entry, row: found, bound }: &Reply, digits: usize) -> Row {
    let count = |count: Option<_>, rounding| count.map_or("-".to_owned(), |count| whole(count, rounding));
    let status = bound.as_ref().map_or(3, |bound| unreliability(&bound.guarantee));
    let bound = bound.as_ref();
    vec![
        entry.instance.clone(),
        bound.map_or("-", |_| &entry.label).to_owned(),
        ["proved", "assumed", "no guarantee", "no bound"][usize::from(status)].to_owned(),
        count(found.and_then(|row| row.evaluations.as_ref()), Rounding::Up),
        count(found.map(|row| &row.t), Rounding::Up),
        count(bound.map(|bound| &bound.depth), Rounding::Down),
        at_most(bound.and_then(|bound| bound.loss.as_ref())).cell(digits),
        at_most(bound.and_then(|bound| bound.epsilon.as_ref())).cell(digits),
        at_least(found.and_then(|row| row.floor.as_ref())).cell(FEW_DIGITS),
    ]
}

/// What neither the statements nor the table show: why there is no bound or no guarantee, or why mosoo cannot make the run.
fn caveat(Reply { entry, row, bound }: &Reply) -> Option<String> {
    Some(match (row, bound.as_ref().map(|bound| &bound.guarantee), &entry.arrival) {
        (None, _, Some(Arrival::Never(reason))) => format!("the target is not promised, since {reason}"),
        (Some(ForecastRow { promise: Err(reason), .. }), None, _) => format!("there is no bound, since {reason}"),
        (Some(row), Some(Guarantee::None), _) => match &row.failed_hypotheses[..] {
            [] => "there is no guarantee, since the rule is not proved for this search".to_owned(),
            failed => format!("there is no guarantee, since {} fails (see `mosoo audit`)", Hypothesis::names(failed)),
        },
        _ => format!("mosoo itself may not get so far: {}", row.as_ref()?.beyond_limits.as_ref()?),
    })
}

/// How the best model's bound falls in the long run, or why that has no closed form.
fn long_run(question: Question, replies: &[Reply]) -> String {
    let rate = |reply: &Reply| {
        let rates = reply.entry.rates.as_ref()?;
        let (epsilon, depth, is_coarse) = match question {
            Question::Budget => {
                rates.in_evaluations.as_ref().map(|rates| (&rates.epsilon, &rates.depth, rates.pays_for_every_cell))?
            }
            _ => (&rates.epsilon, &rates.depth, false),
        };
        let caveat = if is_coarse { ", paying for every cell of each depth," } else { "" };
        Some(format!("{}{caveat}", epsilon.as_ref().unwrap_or(depth).text))
    };
    let bounded = || replies.iter().filter(|reply| reply.bound.is_some());
    let known = bounded().filter_map(|reply| Some((rate(reply)?, reply.entry.instance.as_str())));
    let lines: String = grouped(known).iter().map(|(rate, names)| format!("  {rate} on {}\n", listed(names))).collect();
    let clock = if question == Question::Budget { "the evaluations v grow" } else { "t grows" };
    let heading = if lines.is_empty() { String::new() } else { format!("In the long run, as {clock}:\n") };
    heading + &lines + &rates::missing(bounded().map(|reply| reply.entry))
}

impl Report for Forecast {
    fn statements(&self) -> Vec<Paragraph> {
        statements::of(self)
    }

    fn body(&self, digits: Option<usize>) -> Vec<Part> {
        let replies = self.replies();
        let Some((question, last)) = replies.last() else { return Vec::new() };
        let all = || replies.iter().flat_map(|(_, replies)| replies);
        let mut rows =
            vec![row(["instance", "best model", "guarantee", "evaluations", "t", "depth", "loss ≤", "ε ≤", "floor"])];
        rows.extend(all().map(|reply| cells(reply, digits.unwrap_or(FEW_DIGITS))));
        for column in (3..rows[0].len()).rev() {
            if rows[1..].iter().all(|row| row[column] == "-") {
                rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        let caveats = grouped(all().filter_map(|reply| Some((caveat(reply)?, reply.entry.instance.as_str()))));
        let caveats = caveats.iter().map(|(caveat, names)| Part::Paragraph(format!("On {}, {caveat}.", listed(names))));
        let any = |test: fn(&ForecastEntry, &ForecastRow) -> bool| {
            all().any(|of| of.row.is_some_and(|row| test(of.entry, row)))
        };
        let keys = [
            (
                true,
                "Each row has the best bounds of the most reliable models, at that t or before. The loss is the largest over the objectives, and never exceeds ε.",
            ),
            (
                any(|_, row| row.working.as_ref().is_some_and(|working| working.walk_shortened)),
                "Where the sharp bound cannot be followed iteration by iteration, it takes a depth that is valid but may be less.",
            ),
            (any(|_, row| row.floor.is_some()), "No solver beats the floor with as many evaluations."),
            (
                any(|entry, row| entry.budget_sets_hmax && row.evaluations.is_some()),
                "The budget sets hmax, so a row is about a run with exactly its evaluations as the budget.",
            ),
        ];
        let key = keys.iter().filter(|(is_used, _)| *is_used).map(|(_, key)| *key).collect::<Vec<_>>().join(" ");
        let rest = [Part::Lines(long_run(*question, last)), Part::Paragraph(key)];
        [Part::Table { rows, labels: 3 }].into_iter().chain(caveats).chain(rest).collect()
    }

    fn more(&self, digits: usize) -> Vec<Part> {
        vec![Part::Lines(text::of(self, digits) + &rates::text(self))]
    }

    fn record(&self) -> Record {
        record::of(self)
    }
}
