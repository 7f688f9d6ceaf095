//! The short text of `audit`: whether δ is admissible, and at what price, or what fails and the least δ.

use super::per_objective;
use crate::job::{Audit, AuditEntry};
use crate::number::Real;
use crate::report::answer::{Budget, Paragraph, Scope, Statement};
use crate::report::render::grid::{grouped, listed};
use crate::report::render::part::{Part, Row};
use crate::report::render::record::{at_most, fields};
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

pub(super) struct Summary<'a> {
    audit: &'a Audit,
    cases: Vec<Case<'a>>,
    has_corrected: bool,
    scope: Scope,
}

impl<'a> Summary<'a> {
    pub fn of(audit: &'a Audit) -> Self {
        let cases: Vec<_> = audit.entries.chunk_by(|a, b| a.instance == b.instance).map(Case::of).collect();
        let has_corrected = cases.iter().flat_map(|case| &case.entries).any(|entry| is_corrected(entry));
        Self { audit, scope: Scope::new(cases.iter().map(|case| case.name), Budget::Any), cases, has_corrected }
    }

    pub fn statements(&self) -> Vec<Paragraph> {
        vec![self.verdict(), Vec::from_iter(self.advice()), self.further_assumptions()]
    }

    pub fn body(&self) -> Vec<Part> {
        let notes = self.witnesses().into_iter().chain([self.key().join(" ")]).map(Part::Paragraph);
        [Part::Table { rows: self.table(), labels: usize::MAX }].into_iter().chain(notes).collect()
    }

    /// The instances on which some check that decides the verdict passes the `test`.
    fn with_any(&self, test: impl Fn(&Check) -> bool) -> Option<Scope> {
        self.scope.only(|place| self.cases[place].deciding(self.has_corrected).any(&test))
    }

    fn deciding(&self) -> impl Iterator<Item = &Check> {
        self.cases.iter().flat_map(|case| case.deciding(self.has_corrected))
    }

    fn verdict(&self) -> Paragraph {
        if self.has_corrected && self.deciding().next().is_none() {
            let template = "There is nothing to audit: on {on} the corrected bounds assume nothing of δ";
            return vec![self.scope.states("nothing-assumed", template, fields! {})];
        }
        let purpose = if self.has_corrected { "for the corrected bounds" } else { "under hypothesis A2" };
        let checks = |place: usize| self.cases[place].deciding(self.has_corrected);
        let passes = |place: usize| checks(place).next().is_some() && checks(place).all(|check| check.finding.passes());
        let failing = self.with_any(fails).map(|scope| {
            let failed = names(self.deciding().filter(|check| fails(check)));
            let values = fields! { _purpose: purpose, failed_hypotheses: failed, _verb: if failed.len() == 1 { "fails" } else { "fail" } };
            scope.states("not-admissible", "Not admissible {_purpose} on {on}, where {failed_hypotheses} {_verb}", values)
        });
        let depths = (0..self.cases.len()).filter(|&place| passes(place)).flat_map(checks).filter_map(|check| {
            match check.finding {
                Finding::Checked(depth) => Some(depth),
                _ => None,
            }
        });
        let depth = depths.min();
        let template = match depth {
            Some(_) => "Admissible {_purpose} on {on}, as far as it was checked, to depth {checked_to}",
            None => "Admissible {_purpose} on {on}",
        };
        let passing = self
            .scope
            .only(passes)
            .map(|scope| scope.states("admissible", template, fields! { _purpose: purpose, checked_to: depth }));
        let open = self.scope.only(|place| !passes(place) && !checks(place).any(fails)).map(|scope| {
            scope.states(
                "unsettled",
                "Whether this is admissible {_purpose} could not be settled on {on}",
                fields! { _purpose: purpose },
            )
        });
        [failing, passing, open].into_iter().flatten().collect()
    }

    /// The least δ if δ is at fault, and otherwise what δ costs in d.
    fn advice(&self) -> Option<Statement> {
        let is_at_fault = |check: &Check| check.hypothesis == Hypothesis::A2 && fails(check);
        if let Some(scope) = self.with_any(is_at_fault) {
            let at_fault = self.cases.iter().filter(|case| case.deciding(self.has_corrected).any(is_at_fault));
            let (template, delta) = match &grouped(at_fault.map(|case| (case.least_delta(), ())))[..] {
                [(none, _)] if none.is_empty() => ("Leave δ out, and mosoo derives one from the formulas", None),
                [(delta, _)] => ("The least admissible δ is '{delta}'", Some(delta.clone())),
                _ => ("The table gives the least admissible δ", None),
            };
            return Some(scope.states("least-delta", template, fields! { delta: delta }));
        }
        // Only for the corrected rule with Ψ is it known that the least δ has d = 0.
        let counts = |entry: &&AuditEntry| is_corrected(entry) && entry.rule.facts().needs_psi;
        let ds = self
            .cases
            .iter()
            .map(|case| case.least(|best| best.d.as_ref()).filter(|_| case.entries.iter().any(counts)));
        let d = Real::largest(&ds.collect::<Option<Vec<_>>>()?)?;
        let template = match d.is_zero() {
            true => "The near-optimality dimension d is 0, the best that there is",
            false => "The price: the near-optimality dimension d rises from 0, with the least δ, to {d}",
        };
        Some(self.scope.states("dimension", template, fields! { d: at_most(&d) }))
    }

    /// The needed checks of the models that have no proof of ours.
    fn of_the_papers_rule(&self) -> impl Iterator<Item = &Check> {
        let entries = self.cases.iter().flat_map(|case| &case.entries).filter(|entry| !is_corrected(entry));
        entries.flat_map(|entry| &entry.checks).filter(|check| check.needed)
    }

    /// What becomes of the further assumptions of the paper's own rule.
    fn further_assumptions(&self) -> Paragraph {
        let is = |place: usize, test: &dyn Fn(&Check) -> bool| {
            let entries = self.cases[place].entries.iter().filter(|entry| !is_corrected(entry));
            entries.flat_map(|entry| &entry.checks).any(|check| check.needed && test(check))
        };
        // A1 is kept apart, as it does not depend on δ. The others share a sentence if they fail on the same instances.
        let group = |name: &'static str| {
            let fails_at = |&place: &usize| is(place, &|check| fails(check) && check.hypothesis.name() == name);
            ((name == "A1", (0..self.cases.len()).filter(fails_at).collect::<Vec<_>>()), name)
        };
        let failure = |((is_a1, places), names): ((bool, Vec<usize>), Vec<&str>)| {
            let template = match names.len() {
                _ if is_a1 => "A1 fails on {on} whatever δ is, so that is no verdict on yours",
                1 => "With the δ, C, d and s given, the hypothesis {failed_hypotheses} fails on {on}",
                _ => "With the δ, C, d and s given, the hypotheses {failed_hypotheses} fail on {on}",
            };
            let scope = self.scope.only(|place| places.contains(&place))?;
            Some(scope.states("fails", template, fields! { failed_hypotheses: names }))
        };
        let failing = names(self.of_the_papers_rule().filter(|check| fails(check)));
        let failures: Paragraph = grouped(failing.into_iter().map(group)).into_iter().filter_map(failure).collect();
        let template = match self.of_the_papers_rule().any(is_open) {
            _ if !failures.is_empty() => "The paper's own theorems assume more",
            true => "The paper's own theorems assume more, and not all of that could be checked",
            false => "The paper's own theorems assume more, and that passes too",
        };
        let opening = self
            .scope
            .only(|place| is(place, &|_| true))
            .map(|scope| scope.states("assumes-more", template, fields! {}));
        opening.into_iter().chain(failures).collect()
    }

    fn table(&self) -> Vec<Row> {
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
            let number = |value: Option<Real>| value.map_or("none".to_owned(), |value| at_most(&value).cell(3));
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
            let names = grouped(entries.map(|entry| ((), &entry.label))).pop()?.1;
            let column = if corrected { "corrected bounds" } else { "paper's theorems" };
            Some(format!("Audited as the {column}: {}.", names.into_iter().cloned().collect::<Vec<_>>().join("; ")))
        };
        let silent = self.audit.entries.iter().filter(|entry| !applies(entry));
        let silent = grouped(silent.filter_map(|entry| Some((entry.checks.first()?.explanation()?, &entry.label))));
        let silent = silent.iter().map(|(reason, models)| format!("Not audited, since {reason}: {}.", listed(models)));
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
