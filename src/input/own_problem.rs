//! Reads and writes the keys of an instance that brings its own problem: formulas, or an outside program.

use std::path::Path;
use std::time::Duration;

use num_traits::ToPrimitive;

use super::document::{Item, Table, quoted};
use crate::number::rational;
use crate::problem::{DIMENSION_LIMIT, Domain, Formulas, OBJECTIVE_LIMIT, Problem, Program, Side};
use crate::{Error, Result};

/// The keys that only such an instance has.
pub(super) const KEYS: [&str; 5] = ["domain", "objectives", "command", "arithmetic", "timeout"];

const DOMAIN_EXAMPLE: &str = "domain = [[-1, 1], [0, 5]], with one [lower, upper] per coordinate";

/// The longest time limit, in seconds: more than a year.
const TIMEOUT_LIMIT: f64 = 1e8;

pub(super) fn read(table: &Table, name: &str, folder: &Path) -> Result<Problem> {
    let domain = read_domain(table)?;
    let arithmetic = table.get("arithmetic");
    let double = match arithmetic.map(|item| item.text().map(|word| (item, word.trim()))).transpose()? {
        None | Some((_, "exact")) => false,
        Some((_, "double")) => true,
        Some((item, word)) => return Err(item.blame(Error::unknown("arithmetic", word, &["exact", "double"]))),
    };
    if let Some(command) = table.get("command") {
        if let Some(item) = arithmetic.filter(|_| !double) {
            return Err(item.blame(Error::new("an outside program works in doubles").remedy("remove `arithmetic`")));
        }
        return read_program(table, name, command, domain, folder).map(Problem::Program);
    }
    if let Some(timeout) = table.get("timeout") {
        return Err(timeout.blame(Error::new("`timeout` applies only to a `command`").remedy("remove it")));
    }
    let objectives = table.require("objectives", "objectives = [\"x1^2\", \"(x1 - 2)^2\"], or a command")?;
    if !objectives.is_list() && objectives.text().is_err() {
        let error = Error::new("without a `command`, `objectives` takes formulas");
        return Err(objectives.blame(error.remedy("write objectives = [\"x1^2\", \"(x1 - 2)^2\"]")));
    }
    let objectives = objectives.list()?.iter().map(Item::formula).collect::<Result<_>>()?;
    Formulas::parse(domain, objectives, double).map(Problem::Formulas)
}

/// A list of ranges, or one range for each of `n` coordinates.
fn read_domain(table: &Table) -> Result<Domain> {
    let domain = table.require("domain", DOMAIN_EXAMPLE)?;
    let read_side = |range: &Item| match range.list()?[..] {
        [lo, hi] => Side::parse(lo.formula()?, hi.formula()?),
        _ => Err(range.blame(Error::new("a range has two ends").remedy(format!("write {DOMAIN_EXAMPLE}")))),
    };
    let n = table.get("n").map(|item| item.whole().map(|n| (item, n))).transpose()?;
    if let Some((item, _)) = n.filter(|(_, n)| !(1..=DIMENSION_LIMIT as u64).contains(n)) {
        return Err(item.blame(Error::limit(format!("n must be from 1 to the limit of {DIMENSION_LIMIT}"))));
    }
    let ranges = domain.list()?;
    let sides = match ranges.iter().any(Item::is_list) {
        true => ranges.iter().map(read_side).collect::<Result<_>>()?,
        false => vec![read_side(&domain)?; n.map_or(1, |(_, n)| n as usize)],
    };
    if let Some((item, n)) = n.filter(|&(_, n)| n != sides.len() as u64) {
        let error = Error::new(format!("n is {n}, but the domain has {} range(s)", sides.len()));
        return Err(item.blame(error.remedy("remove n, or write domain = [lower, upper] for every coordinate")));
    }
    domain.check(Domain::new(sides))
}

fn read_program(table: &Table, name: &str, command: Item, domain: Domain, folder: &Path) -> Result<Program> {
    let words = command.list()?.iter().map(|word| word.text().map(str::to_owned)).collect::<Result<Vec<_>>>()?;
    if !command.is_list() || words[0].is_empty() {
        let error = Error::new("`command` takes a list: the program, then each argument");
        return Err(command.blame(error.remedy("write command = [\"python3\", \"simulate.py\"]; no shell is used")));
    }
    let read_count = |item: Item| match item.whole() {
        Ok(m) if (1..=OBJECTIVE_LIMIT as u64).contains(&m) => Ok(m as usize),
        _ => Err(item.blame(
            Error::new(format!("beside a `command`, `objectives` is their number, from 1 to {OBJECTIVE_LIMIT}"))
                .remedy("give either formulas or a command"),
        )),
    };
    let read_timeout = |item: Item| match item.number()?.to_f64() {
        Some(seconds) if (1e-3..=TIMEOUT_LIMIT).contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err(item.blame(Error::new(format!("`timeout` is in seconds, from 0.001 to {TIMEOUT_LIMIT:e}")))),
    };
    Ok(Program {
        name: name.to_owned(),
        domain,
        command: words,
        folder: folder.to_owned(),
        objectives: table.get("objectives").map(read_count).transpose()?,
        timeout: table.get("timeout").map(read_timeout).transpose()?.unwrap_or(Program::DEFAULT_TIMEOUT),
    })
}

fn list(members: impl Iterator<Item = String>) -> String {
    format!("[{}]", members.collect::<Vec<_>>().join(", "))
}

fn domain_toml(domain: &Domain) -> String {
    let end = |text: &String| match rational::parse(text).map(|number| rational::exact_text(&number)) {
        Ok(decimal) if !decimal.contains('/') && decimal.len() < 18 => decimal,
        _ => quoted(text),
    };
    format!("domain = {}\n", list(domain.sides().iter().map(|side| list(side.text.iter().map(end)))))
}

pub(super) fn formulas_toml(formulas: &Formulas) -> String {
    let objectives = list(formulas.objectives.iter().map(|objective| quoted(objective.text())));
    let arithmetic = if formulas.double { "arithmetic = \"double\"\n" } else { "" };
    format!("{}objectives = {objectives}\n{arithmetic}", domain_toml(&formulas.domain))
}

pub(super) fn program_toml(program: &Program) -> String {
    let command = list(program.command.iter().map(|word| quoted(word)));
    let objectives = program.objectives.map(|m| format!("objectives = {m}\n")).unwrap_or_default();
    let timeout = program.timeout.as_secs_f64();
    format!("{}command = {command}\n{objectives}timeout = {timeout}\n", domain_toml(&program.domain))
}

#[cfg(test)]
mod tests {
    use crate::Study;

    #[test]
    fn an_instance_is_written_as_it_was_read() {
        for keys in [
            "domain = [[\"-pi\", 0.25], [\"1/3\", \"1e30\"]]\nobjectives = [\"sin(x1)\", \"x2\"]\narithmetic = \"double\"\n",
            "domain = [[-1, 1]]\ncommand = [\"./my program\", \"$x\"]\nobjectives = 2\ntimeout = 0.5\n",
        ] {
            let text = format!("name = \"p\"\n{keys}");
            let study = Study::parse("s", &format!("[[instance]]\n{text}"), "".as_ref()).unwrap();
            assert_eq!(study.instances[0].to_toml(), text);
        }
    }
}
