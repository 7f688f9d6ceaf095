//! The short text of `audit`: whether δ is admissible, and at what price, or what fails and the least δ.

use super::per_objective;
use crate::job::{Audit, AuditEntry};
use crate::number::{Real, Rounding};
use crate::report::render::grid::{align, grouped, wrap};
use crate::report::wording::{instances, listed};
use crate::theory::{Check, Finding, Hypothesis, Suggestion};

/// What each hypothesis says, by its name.
const MEANINGS: [(&str, &str); 5] = [
    ("A1", "the objectives are as smooth as assumed, everywhere"),
    ("A2", "δ covers each cell, does not increase and tends to 0"),
    ("A3", "each cell holds a ball of radius s·δ"),
    ("count", "a depth has at most C δ^(−d) of the cells that the bound counts"),
    ("omega", "ω covers each cell and does not increase"),
];

/// The audits of one instance, by the models that apply to it.
struct Case<'a> {
    name: &'a str,
    entries: Vec<&'a AuditEntry>,
}

fn is_corrected(entry: &AuditEntry) -> bool {
    entry.rule.facts().is_proved
}

fn applies(entry: &AuditEntry) -> bool {
    entry.checks.iter().any(|check| !matches!(check.finding, Finding::NotApplicable(_)))
}

fn fails(check: &Check) -> bool {
    matches!(check.finding, Finding::Violated(_))
}

fn is_open(check: &Check) -> bool {
    !fails(check) && !check.finding.passes()
}

/// The names of the hypotheses that these checks are about, each once.
fn names<'a>(checks: impl Iterator<Item = &'a Check>) -> Vec<&'static str> {
    let mut names: Vec<_> = checks.map(|check| check.hypothesis.name()).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// What became of some needed checks, in a word or two.
fn cell(checks: &[&Check], passed: &str) -> String {
    let those = |test: fn(&Check) -> bool| names(checks.iter().copied().filter(|check| test(check))).join(", ");
    match (those(fails), those(is_open)) {
        _ if checks.is_empty() => "n/a".to_owned(),
        (failed, _) if !failed.is_empty() => format!("fails {failed}"),
        (_, open) if !open.is_empty() => format!("{open} unsettled"),
        _ => passed.to_owned(),
    }
}

impl<'a> Case<'a> {
    fn of(entries: &'a [AuditEntry]) -> Self {
        Self { name: &entries[0].instance, entries: entries.iter().filter(|entry| applies(entry)).collect() }
    }

    /// The checks that decide whether δ is admissible: all that the corrected bounds need, or without those A2 alone.
    fn deciding(&self, has_corrected: bool) -> impl Iterator<Item = &Check> {
        let entries = self.entries.iter().filter(move |entry| is_corrected(entry) == has_corrected);
        let checks = entries.flat_map(|entry| &entry.checks);
        checks.filter(move |check| check.needed && (has_corrected || check.hypothesis == Hypothesis::A2))
    }

    /// The best constants for the near-optimal cells, which the rules that use Ψ count. A corrected rule's come first.
    fn suggestions(&self) -> &[Suggestion] {
        let entries = self.entries.iter().filter(|entry| !entry.suggestions.is_empty());
        let best = entries.min_by_key(|entry| (!entry.rule.facts().needs_psi, !is_corrected(entry)));
        best.map_or(&[], |entry| &entry.suggestions)
    }

    fn least_delta(&self) -> String {
        per_objective(self.suggestions(), |best| Some(best.delta.clone()))
    }

    /// The largest over the objectives of the least C or d.
    fn least(&self, constant: fn(&Suggestion) -> Option<&Real>) -> Option<Real> {
        Real::largest(self.suggestions().iter().map(constant).collect::<Option<Vec<_>>>()?)
    }
}

struct Answer<'a> {
    audit: &'a Audit,
    cases: Vec<Case<'a>>,
    has_corrected: bool,
}

impl Answer<'_> {
    fn those(&self, test: impl Fn(&Case) -> bool) -> Vec<&str> {
        self.cases.iter().filter(|case| test(case)).map(|case| case.name).collect()
    }

    fn deciding(&self) -> impl Iterator<Item = &Check> {
        self.cases.iter().flat_map(|case| case.deciding(self.has_corrected))
    }

    fn verdict(&self) -> String {
        let on = |names: &[&str]| instances(names, self.cases.len());
        let any = |case: &Case, test: fn(&Check) -> bool| case.deciding(self.has_corrected).any(test);
        let failing = self.those(|case| any(case, fails));
        let passing = self.those(|case| any(case, |_| true) && !any(case, |check| !check.finding.passes()));
        let open = self.those(|case| !failing.contains(&case.name) && !passing.contains(&case.name));
        let purpose = if self.has_corrected { "for the corrected bounds" } else { "as a δ (hypothesis A2)" };
        let depths = self.deciding().filter_map(|check| match check.finding {
            Finding::Checked(depth) => Some(depth),
            _ => None,
        });
        let reach = depths.min().map_or(String::new(), |depth| format!(", as far as it was checked, to depth {depth}"));
        let failed = names(self.deciding().filter(|check| fails(check)));
        let verb = if failed.len() == 1 { "fails" } else { "fail" };
        let rest = if open.is_empty() { String::new() } else { format!("; it could not be settled on {}", on(&open)) };
        match (&failing[..], &passing[..]) {
            _ if self.has_corrected && self.deciding().next().is_none() => {
                "There is nothing to audit: on these instances the corrected bounds assume nothing of δ.".to_owned()
            }
            ([], []) => format!("Whether this is admissible {purpose} could not be settled."),
            ([], _) => format!("Admissible {purpose} on {}{reach}{rest}.", on(&passing)),
            _ => format!("Not admissible {purpose}: {} {verb} on {}{rest}.", listed(&failed), on(&failing)),
        }
    }

    /// The least δ if δ is at fault, and otherwise what δ costs in d.
    fn advice(&self) -> Option<String> {
        let is_at_fault = |check: &Check| check.hypothesis == Hypothesis::A2 && fails(check);
        let at_fault = self.cases.iter().filter(|case| case.deciding(self.has_corrected).any(is_at_fault));
        match &grouped(at_fault.map(|case| (case.least_delta(), ())))[..] {
            [] => {}
            [(none, _)] if none.is_empty() => {
                return Some("Leave δ out, and mosoo derives one from the formulas.".to_owned());
            }
            [(delta, _)] => return Some(format!("The least admissible δ is '{delta}'.")),
            _ => return Some("The table gives the least admissible δ.".to_owned()),
        }
        // Only for the corrected rule with Ψ is it known that the least δ has d = 0.
        let counts = |entry: &&AuditEntry| is_corrected(entry) && entry.rule.facts().needs_psi;
        let ds = self
            .cases
            .iter()
            .map(|case| case.least(|best| best.d.as_ref()).filter(|_| case.entries.iter().any(counts)));
        let d = Real::largest(&ds.collect::<Option<Vec<_>>>()?)?;
        Some(match d.is_zero() {
            true => "The near-optimality dimension d is 0, the best that there is.".to_owned(),
            false => format!("The price: the near-optimality dimension d rises from 0, with the least δ, to {d:.2}."),
        })
    }

    /// The needed checks of the models that have no proof of ours.
    fn of_the_papers_rule(&self) -> impl Iterator<Item = &Check> {
        let entries = self.cases.iter().flat_map(|case| &case.entries).filter(|entry| !is_corrected(entry));
        entries.flat_map(|entry| &entry.checks).filter(|check| check.needed)
    }

    /// What becomes of the further assumptions of the paper's own rule.
    fn further_assumptions(&self) -> Option<String> {
        self.of_the_papers_rule().next()?;
        let failed = names(self.of_the_papers_rule().filter(|check| fails(check)));
        let others: Vec<_> = failed.iter().filter(|name| **name != Hypothesis::A1.name()).collect();
        let smoothness =
            (others.len() < failed.len()).then(|| "A1 fails whatever δ is, so that is no verdict on yours".to_owned());
        let verb = if others.len() == 1 { "fails" } else { "fail" };
        let others = (!others.is_empty()).then(|| format!("{} {verb} with the δ, C, d and s given", listed(&others)));
        let finding = match smoothness.into_iter().chain(others).collect::<Vec<_>>() {
            clauses if !clauses.is_empty() => format!(": {}", clauses.join("; ")),
            _ if self.of_the_papers_rule().any(is_open) => ", and not all of that could be checked".to_owned(),
            _ => ", and that passes too".to_owned(),
        };
        Some(format!("The paper's own theorems assume more{finding}."))
    }

    fn table(&self) -> Vec<Vec<String>> {
        let column = |title: &str, cell: &dyn Fn(&Case) -> String| -> Vec<String> {
            [title.to_owned()].into_iter().chain(self.cases.iter().map(cell)).collect()
        };
        let mut columns = vec![
            column("instance", &|case| case.name.to_owned()),
            column(if self.has_corrected { "corrected bounds" } else { "δ" }, &|case| {
                cell(&case.deciding(self.has_corrected).collect::<Vec<_>>(), "admissible")
            }),
        ];
        if self.cases.iter().any(|case| !case.suggestions().is_empty()) {
            let number = |value: Option<Real>| value.map_or("none".to_owned(), |value| value.decimal(3, Rounding::Up));
            columns.extend([
                column("d", &|case| number(case.least(|best| best.d.as_ref()))),
                column("C", &|case| number(case.least(|best| best.c.as_ref()))),
                column("least δ", &|case| case.least_delta()),
            ]);
        }
        let failed = |case: &Case| {
            let entries = case.entries.iter().filter(|entry| !is_corrected(entry));
            cell(&entries.flat_map(|entry| &entry.checks).filter(|check| check.needed).collect::<Vec<_>>(), "passes")
        };
        columns.extend(self.of_the_papers_rule().next().map(|_| column("the paper's theorems", &failed)));
        (0..=self.cases.len()).map(|row| columns.iter().map(|column| column[row].clone()).collect()).collect()
    }

    /// The first witness or reason for each hypothesis that decides the verdict and does not pass.
    fn witnesses(&self) -> Vec<String> {
        let checks =
            self.cases.iter().flat_map(|case| case.deciding(self.has_corrected).map(|check| (check, case.name)));
        let words = checks.filter_map(|(check, name)| {
            let words = format!("{} on {name}: {}.", check.hypothesis.name(), check.explanation()?);
            Some(((check.hypothesis, fails(check)), words))
        });
        grouped(words).into_iter().map(|(_, mut all)| all.swap_remove(0)).collect()
    }

    fn key(&self) -> Vec<String> {
        let models = |corrected: bool| {
            let entries =
                self.cases.iter().flat_map(|case| &case.entries).filter(|entry| is_corrected(entry) == corrected);
            let names = grouped(entries.map(|entry| ((), format!("`{}`", entry.model)))).pop()?.1;
            let column = if corrected { "corrected bounds" } else { "paper's theorems" };
            Some(format!("Audited as the {column}: {}.", listed(&names)))
        };
        let silent = self.audit.entries.iter().filter(|entry| !applies(entry));
        let silent = grouped(
            silent.filter_map(|entry| Some((entry.checks.first()?.explanation()?, format!("`{}`", entry.model)))),
        );
        let silent =
            silent.iter().map(|(reason, models)| format!("For {} nothing is audited, since {reason}.", listed(models)));
        let named = names(self.deciding().chain(self.of_the_papers_rule()).filter(|check| !check.finding.passes()));
        let meanings = MEANINGS.iter().filter(|(name, _)| named.contains(name));
        let constants = self.cases.iter().any(|case| !case.suggestions().is_empty()).then(|| {
            "d and C are the least that go with δ, for the worst objective. In a δ, rho is the cell's radius, and semicolons \
             part the objectives."
                .to_owned()
        });
        let meanings = meanings.map(|(name, meaning)| format!("{name} says that {meaning}."));
        [true, false].into_iter().filter_map(models).chain(silent).chain(meanings).chain(constants).collect()
    }
}

pub(super) fn text(audit: &Audit) -> String {
    let cases: Vec<_> = audit.entries.chunk_by(|a, b| a.instance == b.instance).map(Case::of).collect();
    let has_corrected = cases.iter().flat_map(|case| &case.entries).any(|entry| is_corrected(entry));
    let answer = Answer { audit, cases, has_corrected };
    let lines = |sentences: Vec<String>| sentences.iter().map(|sentence| wrap(sentence, "  ")).collect::<String>();
    let opening = [Some(answer.verdict()), answer.advice(), answer.further_assumptions()];
    format!(
        "{}\n{}\n{}{}",
        lines(opening.into_iter().flatten().collect()),
        align(&answer.table(), usize::MAX),
        lines(answer.witnesses()),
        wrap(&answer.key().join(" "), "")
    )
}
