//! Reads and writes the keys of an instance outside the test family: a standard problem, formulas, or a program.

use std::path::Path;
use std::time::Duration;

use num_traits::ToPrimitive;

use super::document::{Item, Table, list, quoted};
use super::domain;
use crate::formula::{Allowance, Definition, Snippet};
use crate::problem::{Domain, Formulas, OBJECTIVE_LIMIT, Problem, Program, Standard};
use crate::{Error, Result};

/// The keys that only such an instance has.
pub(super) const KEYS: [&str; 8] =
    ["problem", "m", "domain", "define", "objectives", "command", "arithmetic", "timeout"];

/// The longest time limit, in seconds: more than a year.
const TIMEOUT_LIMIT: f64 = 1e8;

pub(super) fn read(table: &Table, name: &str, folder: &Path, allowance: &Allowance) -> Result<Problem> {
    let arithmetic = table.get("arithmetic");
    let double = match arithmetic.map(|item| item.text().map(|word| (item, word.trim()))).transpose()? {
        None | Some((_, "exact")) => false,
        Some((_, "double")) => true,
        Some((item, word)) => return Err(item.locate(Error::unknown("arithmetic", word, &["exact", "double"]))),
    };
    if let Some(problem) = table.get("problem") {
        return Ok(Problem::Formulas(Formulas { double, ..read_standard(table, problem, allowance)? }));
    }
    refuse(table, &["m"], "applies only to a `problem`")?;
    let domain = domain::read(table)?;
    if let Some(command) = table.get("command") {
        refuse(table, &["define"], "does not go with a `command`")?;
        if let Some(item) = arithmetic.filter(|_| !double) {
            return Err(item.locate(Error::new("an outside program works in doubles").remedy("remove `arithmetic`")));
        }
        return read_program(table, name, command, domain, folder).map(Problem::Program);
    }
    refuse(table, &["timeout"], "applies only to a `command`")?;
    let objectives = table.require("objectives", "objectives = [\"x1^2\", \"(x1 - 2)^2\"], or a command")?;
    if !objectives.is_list() && objectives.text().is_err() {
        let error = Error::new("without a `command`, `objectives` takes formulas");
        return Err(objectives.locate(error.remedy("write objectives = [\"x1^2\", \"(x1 - 2)^2\"]")));
    }
    let objectives = objectives.list()?.iter().map(Item::formula).collect::<Result<_>>()?;
    let definitions = table.get("define").map(read_definitions).transpose()?.unwrap_or_default();
    Ok(Problem::Formulas(Formulas { double, ..Formulas::define(domain, definitions, objectives, allowance)? }))
}

fn refuse(table: &Table, keys: &[&'static str], reason: &str) -> Result<()> {
    match keys.iter().find_map(|&key| Some((key, table.get(key)?))) {
        Some((key, item)) => Err(item.locate(Error::new(format!("`{key}` {reason}")).remedy("remove it"))),
        None => Ok(()),
    }
}

fn read_definitions(define: Item) -> Result<Vec<(Snippet, Definition)>> {
    let entries = define.entries().map_err(|error| error.remedy("write define = { g = \"1 + x2\" }"))?;
    entries.into_iter().map(|(name, item)| Ok((name, read_definition(item)?))).collect()
}

fn read_definition(item: Item) -> Result<Definition> {
    if !item.is_list() {
        return item.formula().map(Definition::Formula);
    }
    let members = item.list()?.into_iter().map(read_definition).collect::<Result<Vec<_>>>()?;
    if members.iter().any(|member| member.depth() != members[0].depth()) {
        let error = Error::new("the members of a list are all formulas, or all lists of one kind");
        return Err(item.locate(error.remedy("write w = [1, 2], or a = [[1, 2], [3, 4]]")));
    }
    Ok(Definition::List(members))
}

fn definition_toml(definition: &Definition) -> String {
    match definition {
        Definition::Formula(formula) => quoted(&formula.text),
        Definition::List(members) => list(members.iter().map(definition_toml)),
    }
}

fn read_standard(table: &Table, problem: Item, allowance: &Allowance) -> Result<Formulas> {
    refuse(table, &["domain", "define", "objectives", "command", "timeout"], "does not go with a `problem`")?;
    let standard = problem.check(Standard::find(problem.text()?))?;
    let [n, m] = ["n", "m"].map(|key| table.get(key).map(|item| item.whole()).transpose());
    standard.formulas(n?, m?, allowance).map_err(|error| {
        let at_fault = ["n", "m"].into_iter().find(|&key| error.key() == Some(key)).and_then(|key| table.get(key));
        at_fault.unwrap_or(problem).locate(error)
    })
}

fn read_program(table: &Table, name: &str, command: Item, domain: Domain, folder: &Path) -> Result<Program> {
    let words = command.list()?.iter().map(|word| word.text().map(str::to_owned)).collect::<Result<Vec<_>>>()?;
    if !command.is_list() || words[0].is_empty() {
        let error = Error::new("`command` takes a list: the program, then each argument");
        return Err(command.locate(error.remedy("write command = [\"python3\", \"simulate.py\"]; no shell is used")));
    }
    let read_count = |item: Item| match item.whole() {
        Ok(m) if (1..=OBJECTIVE_LIMIT as u64).contains(&m) => Ok(m as usize),
        _ => Err(item.locate(
            Error::new(format!("beside a `command`, `objectives` is their number, from 1 to {OBJECTIVE_LIMIT}"))
                .remedy("give either formulas or a command"),
        )),
    };
    let read_timeout = |item: Item| match item.number()?.to_f64() {
        Some(seconds) if (1e-3..=TIMEOUT_LIMIT).contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err(item.locate(Error::new(format!("`timeout` is in seconds, from 0.001 to {TIMEOUT_LIMIT:e}")))),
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

pub(super) fn formulas_toml(formulas: &Formulas) -> String {
    let arithmetic = if formulas.double { "arithmetic = \"double\"\n" } else { "" };
    if let Some(problem) = formulas.standard {
        let (n, m) = (formulas.domain.dimension(), formulas.objectives.len());
        return format!("problem = {}\nn = {n}\nm = {m}\n{arithmetic}", quoted(problem));
    }
    let definition = |(name, definition): &(Snippet, Definition)| {
        let is_bare = name.text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        // JSON's escapes are TOML's too, and keep a key on one line.
        let key = if is_bare { name.text.clone() } else { serde_json::Value::from(&*name.text).to_string() };
        format!("define.{key} = {}\n", definition_toml(definition))
    };
    let definitions: String = formulas.definitions.iter().map(definition).collect();
    let objectives = list(formulas.objectives.iter().map(|objective| quoted(objective.text())));
    format!("{}{definitions}objectives = {objectives}\n{arithmetic}", domain::to_toml(&formulas.domain))
}

pub(super) fn program_toml(program: &Program) -> String {
    let command = list(program.command.iter().map(|word| quoted(word)));
    let objectives = program.objectives.map(|m| format!("objectives = {m}\n")).unwrap_or_default();
    let timeout = program.timeout.as_secs_f64();
    format!("{}command = {command}\n{objectives}timeout = {timeout}\n", domain::to_toml(&program.domain))
}

#[cfg(test)]
mod tests {
    use crate::Study;

    #[test]
    fn an_instance_is_written_as_it_was_read() {
        for keys in [
            "domain = [[\"-pi\", 0.25], [\"1/3\", \"1e30\"]]\nobjectives = [\"sin(x1)\", \"x2\"]\narithmetic = \"double\"\n",
            "domain = [[-1, 1]]\ncommand = [\"./my program\", \"$x\"]\nobjectives = 2\ntimeout = 0.5\n",
            "n = 5\ndomain = [0, 1]\ndefine.z = \"sum(i = 2..n, x[i])\"\ndefine.\"α\" = \"2z\"\nobjectives = [\"alpha\"]\n",
            "domain = [[0, 1]]\ndefine.a = [[\"1\"], [\"2\", \"x\"]]\ndefine.\"f(y)\" = \"y\"\nobjectives = [\"f(a[2][2])\"]\n",
            "n = 6\ndomain = { x1 = [0, 1], x5 = [0, \"pi\"], rest = [-5, 5] }\nobjectives = [\"x[n]\"]\n",
            "problem = \"dtlz2\"\nn = 7\nm = 4\narithmetic = \"double\"\n",
        ] {
            let text = format!("name = \"p\"\n{keys}");
            let study = Study::parse("s", &format!("[[instance]]\n{text}"), "".as_ref()).unwrap();
            assert_eq!(study.instances[0].to_toml(), text);
        }
    }
}
