//! Reads and writes the keys `domain` and `n`.

use super::document::{Item, Table, list, quoted};
use crate::number::rational;
use crate::problem::{DIMENSION_LIMIT, Domain, Side};
use crate::{Error, Result};

const EXAMPLE: &str = "domain = [[-1, 1], [0, 5]], with one [lower, upper] per coordinate";

/// In a table of ranges, the key for every coordinate that is not named.
const REST: &str = "rest";

/// A list of ranges; or for `n` coordinates, one range or a table of them.
pub(super) fn read(table: &Table) -> Result<Domain> {
    let domain = table.require("domain", EXAMPLE)?;
    let n = table.get("n").map(|item| item.whole().map(|n| (item, n))).transpose()?;
    if let Some((item, _)) = n.filter(|(_, n)| !(1..=DIMENSION_LIMIT as u64).contains(n)) {
        return Err(item.locate(Error::limit(format!("n must be from 1 to the limit of {DIMENSION_LIMIT}"))));
    }
    let ranges = domain.list()?;
    let sides = if domain.is_table() {
        read_named_sides(domain, table.require("n", "n = 10, the number of coordinates")?.whole()? as usize)?
    } else if ranges.iter().any(Item::is_list) {
        ranges.iter().map(read_side).collect::<Result<_>>()?
    } else {
        vec![read_side(&domain)?; n.map_or(1, |(_, n)| n as usize)]
    };
    if let Some((item, n)) = n.filter(|&(_, n)| n != sides.len() as u64) {
        let error = Error::new(format!("n is {n}, but the domain has {} range(s)", sides.len()));
        let remedy = format!("remove n, or write domain = [0, 1] or domain = {{ x1 = [0, 1], {REST} = [-5, 5] }}");
        return Err(item.locate(error.remedy(remedy)));
    }
    domain.check(Domain::new(sides))
}

fn read_side(range: &Item) -> Result<Side> {
    match range.list()?[..] {
        [lo, hi] => Side::parse(lo.formula()?, hi.formula()?),
        _ => Err(range.locate(Error::new("a range has two ends").remedy(format!("write {EXAMPLE}")))),
    }
}

fn read_named_sides(domain: Item, n: usize) -> Result<Vec<Side>> {
    let names: Vec<_> = (1..=n).map(|i| format!("x{i}")).collect();
    let ranges = domain.table(&[REST].into_iter().chain(names.iter().map(String::as_str)).collect::<Vec<_>>())?;
    let rest = ranges.get(REST).as_ref().map(read_side).transpose()?;
    let missing = |name| Error::new(format!("{name} has no range")).remedy(format!("add {REST} = [lower, upper]"));
    let side = |name| match ranges.get(name) {
        Some(range) => read_side(&range),
        None => rest.clone().ok_or_else(|| domain.locate(missing(name))),
    };
    names.iter().map(String::as_str).map(side).collect()
}

/// A range that many coordinates share is written once.
pub(super) fn to_toml(domain: &Domain) -> String {
    const MANY: usize = 4;
    let end = |text: &String| match rational::parse(text).map(|number| rational::exact_text(&number)) {
        Ok(decimal) if !decimal.contains('/') && decimal.len() < 18 => decimal,
        _ => quoted(text),
    };
    let range = |side: &Side| list(side.text.iter().map(end));
    let (sides, n) = (domain.sides(), domain.dimension());
    let mut sorted: Vec<_> = sides.iter().collect();
    sorted.sort_by_key(|side| &side.text);
    match sorted.chunk_by(|a, b| a.text == b.text).max_by_key(|same| same.len()).filter(|same| same.len() >= MANY) {
        None => format!("domain = {}\n", list(sides.iter().map(range))),
        Some(same) if same.len() == n => format!("n = {n}\ndomain = {}\n", range(same[0])),
        Some(same) => {
            let others = (1..).zip(sides).filter(|(_, side)| side.text != same[0].text);
            let others: String = others.map(|(i, side)| format!("x{i} = {}, ", range(side))).collect();
            format!("n = {n}\ndomain = {{ {others}{REST} = {} }}\n", range(same[0]))
        }
    }
}
