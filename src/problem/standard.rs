//! The field's standard test problems, in the language of formulas.
//!
//! | problems | source |
//! |---|---|
//! | ZDT | Zitzler, Deb and Thiele, Evolutionary Computation 8(2), 2000 |
//! | DTLZ | Deb, Thiele, Laumanns and Zitzler, Scalable test problems for evolutionary multiobjective optimization, 2005 |
//! | Schaffer, Fonseca–Fleming, Poloni, Kursawe | as minimised in Deb, Pratap, Agarwal and Meyarivan, IEEE TEVC 6(2), 2002 |
//! | Viennet | the third problem of Viennet, Fonteix and Marc, International Journal of Systems Science 27(2), 1996 |

use std::ops::RangeInclusive;

use super::{DIMENSION_LIMIT, Domain, Formulas, OBJECTIVE_LIMIT, Side};
use crate::formula::{Allowance, Definition, Snippet};
use crate::{Error, Result};

/// A standard problem, at any n and m that it allows.
#[derive(Debug)]
pub(crate) struct Standard {
    pub name: &'static str,
    size: Size,
    /// The range of `x1`, and of every other coordinate.
    ranges: [[&'static str; 2]; 2],
    definitions: &'static [(&'static str, &'static str)],
    /// One formula for each objective. Where m is free: the first, the one for any `{j}` between, and the last.
    objectives: &'static [&'static str],
}

#[derive(Debug)]
enum Size {
    Fixed {
        n: usize,
    },
    FreeN {
        least: usize,
        usual: usize,
    },
    /// m is free too, and usually 3. The last n − m + 1 coordinates, usually `k`, set the distance from the front.
    FreeNAndM {
        k: usize,
    },
}

const UNIT: [[&str; 2]; 2] = [["0", "1"]; 2];

const fn zdt(
    name: &'static str,
    usual: usize,
    definitions: &'static [(&str, &str)],
    objectives: &'static [&str],
) -> Standard {
    Standard { name, size: Size::FreeN { least: 2, usual }, ranges: UNIT, definitions, objectives }
}

const fn dtlz(
    name: &'static str,
    k: usize,
    definitions: &'static [(&str, &str)],
    objectives: &'static [&str],
) -> Standard {
    Standard { name, size: Size::FreeNAndM { k }, ranges: UNIT, definitions, objectives }
}

const MEAN: &[(&str, &str)] = &[("g", "1 + 9 * sum(i = 2..n, x[i]) / (n - 1)")];
const BOWL: &[(&str, &str)] = &[("g", "sum(i = m..n, (x[i] - 0.5)^2)")];
const RIPPLES: &[(&str, &str)] =
    &[("g", "100 * (n - m + 1 + sum(i = m..n, (x[i] - 0.5)^2 - cos(20 * pi * (x[i] - 0.5))))")];

const CONVEX: &[&str] = &["x1", "g * (1 - sqrt(x1 / g))"];
const PLANE: &[&str] = &[
    "0.5 * (1 + g) * prod(i = 1..m - 1, x[i])",
    "0.5 * (1 + g) * prod(i = 1..m - {j}, x[i]) * (1 - x[m - {j} + 1])",
    "0.5 * (1 + g) * (1 - x1)",
];
const SPHERE: &[&str] = &[
    "(1 + g) * prod(i = 1..m - 1, cos(x[i] * pi / 2))",
    "(1 + g) * prod(i = 1..m - {j}, cos(x[i] * pi / 2)) * sin(x[m - {j} + 1] * pi / 2)",
    "(1 + g) * sin(x1 * pi / 2)",
];
const BIASED_SPHERE: &[&str] = &[
    "(1 + g) * prod(i = 1..m - 1, cos(x[i]^100 * pi / 2))",
    "(1 + g) * prod(i = 1..m - {j}, cos(x[i]^100 * pi / 2)) * sin(x[m - {j} + 1]^100 * pi / 2)",
    "(1 + g) * sin(x1^100 * pi / 2)",
];
const ARC: &[&str] = &[
    "(1 + g) * cos(x1 * pi / 2) * prod(i = 2..m - 1, cos((1 + 2 * g * x[i]) / (1 + g) * pi / 4))",
    "(1 + g) * cos(x1 * pi / 2) * prod(i = 2..m - {j}, cos((1 + 2 * g * x[i]) / (1 + g) * pi / 4)) \
     * sin((1 + 2 * g * x[m - {j} + 1]) / (1 + g) * pi / 4)",
    "(1 + g) * sin(x1 * pi / 2)",
];

static PROBLEMS: [Standard; 17] = [
    zdt("zdt1", 30, MEAN, CONVEX),
    zdt("zdt2", 30, MEAN, &["x1", "g * (1 - (x1 / g)^2)"]),
    zdt("zdt3", 30, MEAN, &["x1", "g * (1 - sqrt(x1 / g) - x1 / g * sin(10 * pi * x1))"]),
    Standard {
        ranges: [["0", "1"], ["-5", "5"]],
        ..zdt("zdt4", 10, &[("g", "1 + 10 * (n - 1) + sum(i = 2..n, x[i]^2 - 10 * cos(4 * pi * x[i]))")], CONVEX)
    },
    zdt(
        "zdt6",
        10,
        &[("f1", "1 - exp(-4 * x1) * sin(6 * pi * x1)^6"), ("g", "1 + 9 * (sum(i = 2..n, x[i]) / (n - 1))^0.25")],
        &["f1", "g * (1 - (f1 / g)^2)"],
    ),
    dtlz("dtlz1", 5, RIPPLES, PLANE),
    dtlz("dtlz2", 10, BOWL, SPHERE),
    dtlz("dtlz3", 10, RIPPLES, SPHERE),
    dtlz("dtlz4", 10, BOWL, BIASED_SPHERE),
    dtlz("dtlz5", 10, BOWL, ARC),
    dtlz("dtlz6", 10, &[("g", "sum(i = m..n, x[i]^0.1)")], ARC),
    dtlz(
        "dtlz7",
        20,
        &[("g", "1 + 9 * sum(i = m..n, x[i]) / (n - m + 1)")],
        &["x1", "x{j}", "(1 + g) * m - sum(i = 1..m - 1, x[i] * (1 + sin(3 * pi * x[i])))"],
    ),
    Standard {
        name: "kursawe",
        size: Size::FreeN { least: 2, usual: 3 },
        ranges: [["-5", "5"]; 2],
        definitions: &[],
        objectives: &[
            "sum(i = 1..n - 1, -10 * exp(-0.2 * sqrt(x[i]^2 + x[i + 1]^2)))",
            "sum(i = 1..n, abs(x[i])^0.8 + 5 * sin(x[i]^3))",
        ],
    },
    Standard {
        name: "viennet",
        size: Size::Fixed { n: 2 },
        ranges: [["-3", "3"]; 2],
        definitions: &[("r", "x1^2 + x2^2")],
        objectives: &[
            "0.5 * r + sin(r)",
            "(3 * x1 - 2 * x2 + 4)^2 / 8 + (x1 - x2 + 1)^2 / 27 + 15",
            "1 / (r + 1) - 1.1 * exp(-r)",
        ],
    },
    Standard {
        name: "poloni",
        size: Size::Fixed { n: 2 },
        ranges: [["-pi", "pi"]; 2],
        definitions: &[
            ("A1", "0.5 * sin(1) - 2 * cos(1) + sin(2) - 1.5 * cos(2)"),
            ("A2", "1.5 * sin(1) - cos(1) + 2 * sin(2) - 0.5 * cos(2)"),
            ("B1", "0.5 * sin(x1) - 2 * cos(x1) + sin(x2) - 1.5 * cos(x2)"),
            ("B2", "1.5 * sin(x1) - cos(x1) + 2 * sin(x2) - 0.5 * cos(x2)"),
        ],
        objectives: &["1 + (A1 - B1)^2 + (A2 - B2)^2", "(x1 + 3)^2 + (x2 + 1)^2"],
    },
    Standard {
        name: "schaffer",
        size: Size::Fixed { n: 1 },
        ranges: [["-1000", "1000"]; 2],
        definitions: &[],
        objectives: &["x^2", "(x - 2)^2"],
    },
    Standard {
        name: "fonseca-fleming",
        size: Size::FreeN { least: 1, usual: 3 },
        ranges: [["-4", "4"]; 2],
        definitions: &[],
        objectives: &[
            "1 - exp(-sum(i = 1..n, (x[i] - 1 / sqrt(n))^2))",
            "1 - exp(-sum(i = 1..n, (x[i] + 1 / sqrt(n))^2))",
        ],
    },
];

impl Standard {
    pub fn names() -> impl Iterator<Item = &'static str> {
        PROBLEMS.iter().map(|problem| problem.name)
    }

    /// The problem of this name, in upper or lower case.
    pub fn find(name: &str) -> Result<&'static Self> {
        let found = PROBLEMS.iter().find(|problem| problem.name.eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| Error::unknown("problem", name, &Self::names().collect::<Vec<_>>()).about("problem"))
    }

    /// The problem with n coordinates and m objectives, or the usual numbers. An error about either has its key.
    pub fn formulas(&self, n: Option<u64>, m: Option<u64>, allowance: &Allowance) -> Result<Formulas> {
        let m = match self.size {
            Size::FreeNAndM { .. } => self.count("m", m, 2..=OBJECTIVE_LIMIT, 3)?,
            _ => self.count("m", m, self.objectives.len()..=self.objectives.len(), self.objectives.len())?,
        };
        let n = match self.size {
            Size::Fixed { n: only } => self.count("n", n, only..=only, only)?,
            Size::FreeN { least, usual } => self.count("n", n, least..=DIMENSION_LIMIT, usual)?,
            Size::FreeNAndM { k } => self.count("n", n, m..=DIMENSION_LIMIT, m - 1 + k)?,
        };
        let snippet = |text: &str| Snippet { source: Some(self.name.to_owned()), ..Snippet::new("problem", text) };
        let [first, other] = self.ranges.map(|[lo, hi]| Side::parse(snippet(lo), snippet(hi)));
        let domain = Domain::new([vec![first?], vec![other?; n - 1]].concat())?;
        let definitions =
            self.definitions.iter().map(|(name, formula)| (snippet(name), Definition::Formula(snippet(formula))));
        let objectives = (1..=m).map(|j| {
            let place = if j == m { self.objectives.len() } else { j.min(2) };
            snippet(&self.objectives[place - 1].split("{j}").collect::<Vec<_>>().join(&j.to_string()))
        });
        let formulas = Formulas::define(domain, definitions.collect(), objectives.collect(), allowance)?;
        Ok(Formulas { standard: Some(self.name), ..formulas })
    }

    fn count(&self, key: &str, given: Option<u64>, allowed: RangeInclusive<usize>, usual: usize) -> Result<usize> {
        let (name, (least, most)) = (self.name, allowed.into_inner());
        let error = match given.unwrap_or(usual as u64) {
            count if (least as u64..=most as u64).contains(&count) => return Ok(count as usize),
            _ if least == most => Error::new(format!("{name} is defined only for {key} = {least}")),
            count if count < least as u64 => Error::new(format!("{name} needs {key} to be at least {least}")),
            _ => Error::limit(format!("{key} is past the limit of {most}")),
        };
        Err(error.about(key).advice(&format!("leave out {{{key}}} for the usual {usual}")))
    }
}
