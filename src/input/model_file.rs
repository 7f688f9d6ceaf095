//! Reads and writes model files.

use std::path::Path;

use super::document::{Document, quoted};
use super::library::{MODELS, check_name, find};
use crate::theory::{Factor, LABEL_LIMIT, Model, Rule};
use crate::{Error, Result};

const FORMULA_KEYS: [&str; 8] = ["delta", "C", "d", "s", "omega", "beta", "factor", "depth"];

fn read_label(text: &str) -> Result<String> {
    if text.trim().is_empty() || text.contains(char::is_control) || text.chars().count() > LABEL_LIMIT {
        let error = Error::new(format!("a label is one line of 1 to {LABEL_LIMIT} characters"));
        return Err(error.remedy("put longer text under `description`"));
    }
    Ok(text.to_owned())
}

impl Model {
    /// Reads a built-in model, or a model file.
    pub fn load(name_or_path: &str) -> Result<Self> {
        let found = find("model", MODELS, name_or_path, Path::new(""))?;
        Self::read(&found.name, &Document::new(&found.source, &found.text))
    }

    /// Reads the text of a model file.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        check_name(name)?;
        Self::read(name, &Document::new(name, text))
    }

    pub(super) fn read(name: &str, document: &Document) -> Result<Self> {
        document.read(&[&["rule", "label", "description", "count"], &FORMULA_KEYS[..]].concat(), |table| {
            let rules: Vec<_> = Rule::ALL.iter().map(|rule| format!("\"{rule}\"")).collect();
            let mut model =
                Self::new(name, table.require("rule", &format!("rule = one of {}", rules.join(", ")))?.word()?);
            model.description = table.get("description").map(|item| item.text().map(str::to_owned)).transpose()?;
            model.label = table.get("label").map(|item| item.check(read_label(item.text()?))).transpose()?;
            for key in FORMULA_KEYS {
                if let Some(item) = table.get(key) {
                    model.set(key, item.list()?.iter().map(|member| member.formula()).collect::<Result<_>>()?)?;
                }
            }
            if let Some(error) = model.missing() {
                return Err(table.locate(error));
            }
            match (table.get("count"), table.get("d")) {
                (Some(count), _) if count.text()? != "exact" => {
                    return Err(count.locate(Error::unknown("count", count.text()?, &["exact"])));
                }
                (Some(_), _) => (model.formulas.c, model.formulas.d) = (Vec::new(), Vec::new()),
                (None, Some(d)) if model.formulas.c.is_empty() => {
                    return Err(
                        d.locate(Error::new("d is given without C").remedy("add C, or write count = \"exact\""))
                    );
                }
                _ => {}
            }
            Ok(model)
        })
    }

    /// The warnings about its formulas.
    pub(crate) fn warnings(&self) -> Vec<Error> {
        let factor = if let Factor::Formula(formula) = &self.formulas.factor { Some(formula) } else { None };
        let listed = self.formulas.lists().into_iter().flat_map(|(_, list)| list);
        listed.chain(factor).chain(&self.formulas.depth).filter_map(|formula| formula.snippet().warning()).collect()
    }

    /// The text of a model file that reads back as this model.
    pub fn to_toml(&self) -> String {
        let mut lines = vec![("rule", quoted(&self.rule.to_string()))];
        lines.extend(self.label.as_deref().map(|text| ("label", quoted(text))));
        lines.extend(self.description.as_deref().map(|text| ("description", quoted(text))));
        for (key, list) in self.formulas.lists() {
            match &list.iter().map(|formula| quoted(formula.text())).collect::<Vec<_>>()[..] {
                [] => {}
                [only] => lines.push((key, only.clone())),
                several => lines.push((key, format!("[{}]", several.join(", ")))),
            }
        }
        match &self.formulas.factor {
            Factor::Hmax => {}
            Factor::Recorded => lines.push(("factor", quoted("recorded"))),
            Factor::Formula(formula) => lines.push(("factor", quoted(formula.text()))),
        }
        lines.extend(self.formulas.depth.as_ref().map(|formula| ("depth", quoted(formula.text()))));
        lines.iter().map(|(key, value)| format!("{key} = {value}\n")).collect()
    }
}
