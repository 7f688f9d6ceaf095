//! Gives a named constant another value, wherever a study has it.

use crate::formula::{Allowance, Definition, Formula, Snippet};
use crate::input::Study;
use crate::number::{Rational, rational};
use crate::problem::{Formulas, Problem};
use crate::{Error, Result};

/// Where the name `word` first stands in a formula.
fn find_word(formula: &str, word: &str) -> Option<usize> {
    let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_';
    formula.match_indices(word).map(|(start, _)| start).find(|&start| {
        // Digits before it are a factor, as in 2p, unless they end another name.
        let before = formula[..start].trim_end_matches(|c: char| c.is_ascii_digit());
        !before.ends_with(is_letter)
            && !formula[start + word.len()..].starts_with(|c| is_letter(c) || c.is_ascii_digit())
    })
}

/// A formula's part before `where`, and each definition after it.
fn split(formula: &str) -> (&str, Vec<&str>) {
    let Some(start) = find_word(formula, "where") else { return (formula, Vec::new()) };
    let mut open = 0;
    let definitions = formula[start + "where".len()..].split(|c| {
        open += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        c == ',' && open == 0
    });
    (&formula[..start], definitions.collect())
}

fn is_definition_of(name: &str, definition: &str) -> bool {
    definition.split_once('=').is_some_and(|(head, _)| head.trim() == name)
}

/// The formula with `name = value` first after its `where`, in place of any definition of that name. It is `None` if the
/// formula does not have the name.
pub(super) fn with_constant(formula: &str, name: &str, value: &Rational) -> Option<String> {
    find_word(formula, name)?;
    let (body, definitions) = split(formula);
    let others = definitions.iter().filter(|text| !is_definition_of(name, text));
    let others: String = others.map(|text| format!(",{text}")).collect();
    Some(format!("{} where {name} = {}{others}", body.trim_end(), rational::exact_text(value)))
}

/// The problem with the value in place of its definition of `name`, if it has one.
fn redefined(formulas: &Formulas, name: &str, value: &Rational) -> Result<Option<Formulas>> {
    let Some(place) = formulas.definitions.iter().position(|(head, _)| head.text.trim() == name) else {
        return Ok(None);
    };
    let mut definitions = formulas.definitions.clone();
    let read = |definitions, objectives| {
        Formulas::define(formulas.domain.clone(), definitions, objectives, &Allowance::default())
    };
    let alone = vec![Snippet::new("over", name); formulas.objectives.len()];
    if !read(definitions.clone(), alone).is_ok_and(|problem| problem.objectives[0].as_constant().is_some()) {
        return Err(definitions[place].0.locate(Error::new(format!("`{name}` is not defined as one constant"))));
    }
    definitions[place].1 = Definition::Formula(Snippet::new("over", &rational::exact_text(value)));
    let Formulas { objectives, definitions, .. } =
        read(definitions, formulas.objectives.iter().map(Formula::snippet).collect())?;
    Ok(Some(Formulas { objectives, definitions, standard: None, ..formulas.clone() }))
}

/// Sets the constant in hmax, in the models and in the instances, and says whether any of them has it.
pub(super) fn set(study: &mut Study, name: &str, value: &Rational) -> Result<bool> {
    let mut is_found = false;
    let changed = |key: &str, formula: &Formula| {
        split(formula.text()).1.iter().find(|text| is_definition_of(name, text))?;
        Some(Snippet::new(key, &with_constant(formula.text(), name, value)?))
    };
    if let Some(hmax) = changed("hmax", &study.algorithm.hmax) {
        (study.algorithm, is_found) = (study.algorithm.clone().with_hmax_from(hmax)?, true);
    }
    for model in &mut study.models {
        for (key, list) in model.formulas.clone().lists() {
            if list.iter().any(|formula| changed(key, formula).is_some()) {
                model.set(key, list.iter().map(|old| changed(key, old).unwrap_or_else(|| old.snippet())).collect())?;
                is_found = true;
            }
        }
    }
    for instance in &mut study.instances {
        if let Problem::Formulas(formulas) = &instance.problem
            && let Some(formulas) = redefined(formulas, name, value)?
        {
            (instance.problem, is_found) = (Problem::Formulas(formulas), true);
        }
    }
    Ok(is_found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constant_is_defined_once_and_only_where_it_is_used() {
        let set = |formula| with_constant(formula, "p", &rational::ratio(1, 3));
        assert_eq!(set("t^(2p)").unwrap(), "t^(2p) where p = 1/3");
        assert_eq!(
            set("f(t) where w = [1, 2], p = min(1, 2), f(y) = y^p").unwrap(),
            "f(t) where p = 1/3, w = [1, 2], f(y) = y^p"
        );
        assert_eq!(["exp(t)", "p2 + pi", "a1p"].map(set), [None, None, None]);
    }
}
