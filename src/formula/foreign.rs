//! The spellings of MATLAB, NumPy and LaTeX: those that are read, and our own for those that are refused.

/// The Python modules whose names may stand before a function or a constant, as in `np.sqrt`.
pub(super) const MODULES: [&str; 3] = ["np", "numpy", "math"];

/// The names that mean the same in those modules as here. `round` does not: NumPy takes halves to the even side.
const SHARED: &str = "floor ceil abs sqrt exp log log2 log10 sin cos tan asin acos atan sinh cosh tanh sign mod pow \
                      sum prod pi e";

/// Other names of built-in functions, and ours.
const SYNONYMS: [(&str, &str); 9] = [
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arctan", "atan"),
    ("absolute", "abs"),
    ("fabs", "abs"),
    ("sgn", "sign"),
    ("power", "pow"),
    ("minimum", "min"),
    ("maximum", "max"),
];

/// Names that are not read, and how to write the same thing. Their arguments are called a and b.
const REFUSED: [(&str, &str); 23] = [
    ("atan2 arctan2", "for atan2(a, b), write if(a < 0, -1, 1) * acos(b / sqrt(a^2 + b^2))"),
    ("lg", "write log10(a) or log2(a), whichever base is meant"),
    ("ld lb log_2", "write log2(a)"),
    ("log_10", "write log10(a)"),
    ("log_", "for the logarithm of a to the base b, write ln(a) / ln(b)"),
    ("log1p", "write ln(1 + a)"),
    ("expm1", "write exp(a) - 1"),
    ("square", "write a^2"),
    ("cbrt", "write sign(a) * abs(a)^(1/3)"),
    ("nthroot", "write sign(a) * abs(a)^(1/b)"),
    ("hypot", "write sqrt(a^2 + b^2)"),
    ("fix trunc int", "write sign(a) * floor(abs(a))"),
    ("rem fmod", "write sign(a) * mod(abs(a), abs(b))"),
    ("cot", "write cos(a) / sin(a)"),
    ("round rint", "write round(a), which takes halves away from zero, and not to the even side"),
    ("max amax", "write max(a, b), or max(i = 1..n, x[i])"),
    ("min amin", "write min(a, b), or min(i = 1..n, x[i])"),
    ("norm", "write sqrt(sum(i = 1..n, x[i]^2))"),
    ("mean", "write sum(i = 1..n, x[i]) / n"),
    ("dot", "write sum(i = 1..n, w[i] * x[i])"),
    ("end len length numel size", "write n for the number of coordinates"),
    ("where", "give the names of an objective under the key `define`, and choose with if(condition, a, b)"),
    ("else elseif lambda", "write only the value, and choose with if(condition, a, b)"),
];

/// The built-in function or constant that `name` is another spelling of, or else `name` itself.
pub(super) fn our_name(name: &str) -> &str {
    let bare = match name.split_once('.') {
        Some((_, "where")) => return "if",
        Some((_, bare)) => bare,
        None => name,
    };
    let synonym = SYNONYMS.iter().find(|(other, _)| *other == bare).map(|(_, ours)| *ours);
    synonym.or_else(|| SHARED.split(' ').find(|shared| *shared == bare)).unwrap_or(name)
}

/// What to write for an unknown `name`, if it is one of those that other languages have.
pub(super) fn help_for_name(name: &str) -> Option<&'static str> {
    let bare = name.rsplit('.').next()?;
    REFUSED.iter().find(|(names, _)| names.split(' ').any(|known| known == bare)).map(|(_, help)| *help)
}

/// What to write for a `symbol` that has no meaning, given the text `after` it.
pub(super) fn help_for_symbol(symbol: char, after: &str) -> String {
    let help = match symbol {
        '\\' => return help_for_latex(after.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("")),
        ':' if after.trim_start().starts_with(',') => {
            "a formula is of one point: write x1 for MATLAB's x(:,1) and for NumPy's x[:, 0], then x2, and so on"
        }
        ':' => "write a range with two dots, which includes both ends and counts from 1, as in sum(i = 2..n, x[i])",
        '|' if after.starts_with('|') => "join comparisons with `or`, and write a norm as sqrt(sum(i = 1..n, x[i]^2))",
        '|' | '∣' => "write abs(a) for |a|, and join comparisons with `or`",
        '‖' | '∥' => "write a norm as sqrt(sum(i = 1..n, x[i]^2))",
        '∑' | 'Σ' => "write sum(i = 1..n, x[i])",
        '∏' | 'Π' => "write prod(i = 1..n, x[i])",
        '%' => "write mod(a, b)",
        '?' => "write if(condition, a, b)",
        '&' => "join comparisons with the words `and` and `or`",
        '~' => "write != for ~=",
        '@' => "leave out @(x), and write a product of vectors as sum(i = 1..n, w[i] * x[i])",
        ';' | '$' => "remove it, and give each formula on its own",
        _ => "use + - * / ^, round brackets, and functions such as floor(…) and abs(…)",
    };
    help.to_owned()
}

fn help_for_latex(command: &str) -> String {
    let ours = match command {
        "frac" | "dfrac" | "tfrac" => return r"write (a) / (b) for \frac{a}{b}".to_owned(),
        "cdot" | "times" => "*",
        "left" | "right" => "the bracket alone",
        "sum" => "sum(i = 1..n, x[i])",
        "prod" => "prod(i = 1..n, x[i])",
        "lfloor" | "rfloor" => "floor(…)",
        "lceil" | "rceil" => "ceil(…)",
        "lvert" | "rvert" => "abs(…)",
        "le" | "leq" => "<=",
        "ge" | "geq" => ">=",
        _ => return r"leave out the backslash and use round brackets, as in sqrt(pi) for \sqrt{\pi}".to_owned(),
    };
    format!(r"write {ours} for \{command}")
}
