//! The modules import only from those above them, and no siblings import from each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The order of docs/design.md, after the helpers that every module may use.
const LAYERS: &str = "error words files number formula problem measure search theory input job report lesson cli";

/// A path from the crate's root.
type Name = Vec<String>;

/// What each module under `path` names by `use`, `crate::` or `super::`. Comments and tests are left out.
fn read(path: &Path, module: Name, imports: &mut BTreeMap<Name, Vec<Name>>) {
    if path.is_dir() {
        for entry in path.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            match entry.file_stem().unwrap().to_str().unwrap() {
                "tests" | "main" => {}
                "mod" | "lib" => read(&entry, module.clone(), imports),
                stem => read(&entry, [&module[..], &[stem.to_owned()]].concat(), imports),
            }
        }
        return;
    }
    let text = std::fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    let code: String = lines.flat_map(|line| [line.split("//").next().unwrap(), " "]).collect();
    let (mut groups, mut name, mut in_use) = (Vec::<Name>::new(), module.clone(), false);
    let mut is_import = false;
    for token in code.split_inclusive(|symbol: char| !symbol.is_alphanumeric() && symbol != '_') {
        let (word, end) = token.split_at(token.char_indices().next_back().unwrap().0);
        match word {
            "" | "self" => {}
            "use" => in_use = true,
            "crate" => (name, is_import) = (Name::new(), end == ":"),
            "super" if end == ":" => is_import = name.pop().is_some(),
            _ => name.push(word.to_owned()),
        }
        if in_use && end == "{" {
            groups.push(name.clone());
        } else if end != ":" {
            if (in_use || is_import) && !word.is_empty() {
                imports.entry(module.clone()).or_default().push(name);
            }
            groups.pop_if(|_| end == "}");
            (name, in_use, is_import) = (groups.last().unwrap_or(&module).clone(), in_use && end != ";", false);
        }
    }
    imports.entry(module).or_default();
}

/// The module that defines `name`, behind any re-exports.
fn home<'a>(name: &'a [String], imports: &'a BTreeMap<Name, Vec<Name>>) -> &'a [String] {
    let length = (0..=name.len()).rfind(|&length| imports.contains_key(&name[..length])).unwrap();
    let (module, item) = (&name[..length], name.get(length));
    let is_elsewhere = |source: &[String]| source.len() != length + 1 && !source.starts_with(&name[..=length]);
    let mut sources = imports[module].iter().filter(|source| item.is_some() && source.last() == item);
    sources.find(|source| is_elsewhere(source)).map_or(module, |source| home(source, imports))
}

/// The pairs of siblings of which the first, or a module within it, imports from the second.
fn edges() -> BTreeSet<(String, String)> {
    let mut imports = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Name::new(), &mut imports);
    let edge = |from: &Name, to: &[String]| {
        let fork = from.iter().zip(to).position(|(a, b)| a != b)?;
        Some((from[..=fork].join("::"), to[..=fork].join("::")))
    };
    imports.iter().flat_map(|(from, names)| names.iter().filter_map(|name| edge(from, home(name, &imports)))).collect()
}

#[test]
fn a_module_imports_only_from_those_above_it() {
    let place = |module: &str| LAYERS.split(' ').position(|layer| layer == module).expect(module);
    let edges = edges();
    assert!(edges.contains(&("job".to_owned(), "theory".to_owned())));
    let upward: Vec<_> = edges.iter().filter(|(from, to)| !from.contains("::") && place(from) < place(to)).collect();
    assert!(upward.is_empty(), "{upward:?}");
}

#[test]
fn siblings_form_no_circle() {
    let mut edges = edges();
    // An edge that none leads to, or none goes on from, is on no circle.
    while let Some(loose) = edges.iter().find(|(from, to)| {
        !edges.iter().any(|(_, before)| before == from) || !edges.iter().any(|(after, _)| after == to)
    }) {
        edges.remove(&loose.clone());
    }
    assert!(edges.is_empty(), "{edges:#?}");
}
