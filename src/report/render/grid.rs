//! Aligned columns and wrapped sentences for the terminal.

/// The width that sentences are wrapped to.
const WIDTH: usize = 100;

/// Rows in aligned columns. The first `labels` columns are set flush left, and the rest flush right.
pub(crate) fn align(rows: &[Vec<String>], labels: usize) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cell = |(column, cell): (usize, &String)| match widths[column] {
            width if column < labels => format!("{cell:<width$}"),
            width => format!("{cell:>width$}"),
        };
        row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// `text` broken into lines, of which all but the first start with `indent`. Control characters become spaces.
pub(crate) fn wrap(text: &str, indent: &str) -> String {
    let (mut wrapped, mut column) = (String::new(), 0);
    let words: Vec<&str> = text.split(|c: char| c == ' ' || c.is_control()).filter(|word| !word.is_empty()).collect();
    // A relation stays on one line with its two sides.
    for word in words.chunk_by(|a, b| [a, b].iter().any(|word| ["=", "≤"].contains(word))).map(|words| words.join(" "))
    {
        let length = word.chars().count();
        if column > 0 && column + 1 + length > WIDTH {
            wrapped += &format!("\n{indent}");
            column = indent.len();
        } else if column > 0 {
            wrapped.push(' ');
            column += 1;
        }
        wrapped += &word;
        column += length;
    }
    wrapped + "\n"
}

/// Gathers the names that share a key, in order of first appearance.
pub(crate) fn grouped<K: PartialEq, N: PartialEq>(pairs: impl IntoIterator<Item = (K, N)>) -> Vec<(K, Vec<N>)> {
    let mut groups: Vec<(K, Vec<N>)> = Vec::new();
    for (key, name) in pairs {
        match groups.iter_mut().find(|(known, _)| *known == key) {
            Some((_, names)) if names.contains(&name) => {}
            Some((_, names)) => names.push(name),
            None => groups.push((key, vec![name])),
        }
    }
    groups
}

/// Names as a sentence lists them. Past eight, the rest are only counted.
pub(crate) fn listed(names: &[impl AsRef<str>]) -> String {
    const MOST: usize = 8;
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match &names[..] {
        _ if names.len() > MOST => format!("{} and {} more", names[..MOST].join(", "), names.len() - MOST),
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}
