//! The findings of a validation: one thing in each statement.

use crate::input::{Instance, Study, algorithm};
use crate::job::{Claim, ClaimKind, Grade, Outcome, Validation, Verdict};
use crate::report::answer::{Budget, Paragraph, Scope, Statement};
use crate::report::render::grid::grouped;
use crate::report::render::record::{Record, at_most, fields, list};
use crate::report::wording::{is_estimate, looseness, papers_name};
use crate::theory::{Blame, Model, is_as_printed, is_favoured_setting};

/// The built-in study and model behind the paper's figure.
const FIGURE: (&str, &str) = ("paper", "published");

/// The one iteration at which Lemma 1 can fail with odd K and hmax = √t (docs/theory/paper-setting.md).
const LEMMA_1_EXCEPTION: u64 = 3;

/// What is to blame for a failure: its name in JSON, and the sentence.
type Cause = (&'static str, &'static str);

struct Findings<'a> {
    study: &'a Study,
    outcomes: &'a [Outcome],
    scope: Scope,
}

/// Some claims that one sentence is about. Each is a place in [`Outcome::claims`].
#[derive(Clone)]
struct Subject {
    claims: Vec<usize>,
    words: Vec<String>,
}

impl Subject {
    /// Chooses the form of a sentence that agrees with the subject.
    fn agree(&self, singular: &'static str, plural: &'static str) -> &'static str {
        if self.words.len() > 1 || self.words[0].starts_with("Theorems ") { plural } else { singular }
    }
}

impl Findings<'_> {
    fn claim(&self, instance: usize, claim: usize) -> &Claim {
        &self.outcomes[instance].claims[claim]
    }

    /// The values that say what a statement is about.
    fn about(&self, subject: &Subject) -> Record {
        let claim =
            |&place: &usize| fields! { model: self.claim(0, place).model, claim: self.claim(0, place).kind.name() };
        fields! { subject: subject.words, claims: list(subject.claims.iter().map(claim)) }
    }

    /// Where every claim of the `subject` has this grade.
    fn graded(&self, subject: &Subject, grade: Grade) -> Option<Scope> {
        self.scope
            .only(|instance| subject.claims.iter().all(|&claim| self.claim(instance, claim).verdict.grade() == grade))
    }

    fn is_variant(&self, instance: usize) -> bool {
        let run = &self.outcomes[instance].measured;
        !is_as_printed(&self.study.algorithm, run.loss.len(), &run.trace)
    }

    /// Whether these are the runs of the paper's figure beside its curve. A study without that curve has no statement.
    fn figure(&self) -> Option<Statement> {
        let model = self.study.models.iter().find(|model| model.name == FIGURE.1)?;
        let (paper, curve) = (Study::load(FIGURE.0).ok()?, Model::load(FIGURE.1).ok()?);
        let is_known = |ours: &Instance| paper.instances.iter().any(|known| known.to_toml() == ours.to_toml());
        let is_same = algorithm::to_toml(&self.study.algorithm) == algorithm::to_toml(&paper.algorithm)
            && model.to_toml() == curve.to_toml()
            && self.study.instances.iter().all(is_known);
        let template = match (is_same, self.outcomes.len() == paper.instances.len()) {
            (true, true) => "The paper's figure is reproduced",
            (true, false) => "The paper's figure is reproduced on {on}",
            (false, _) => "The runs or the curve differ from those of the paper's figure, so it is not reproduced here",
        };
        Some(self.scope.states("figure", template, fields! { reproduced: is_same }))
    }

    fn holds(&self, subject: &Subject) -> Option<Statement> {
        let template = subject.agree("{subject} holds on {on}", "{subject} hold on {on}");
        Some(self.graded(subject, Grade::Holds)?.states("holds", template, self.about(subject)))
    }

    fn undecided(&self, subject: &Subject) -> Option<Statement> {
        let template = match self.outcomes.iter().all(is_estimate) {
            true => "{subject} could not be decided on {on}, as the measures are only estimates",
            false => "{subject} could not be decided on {on}",
        };
        Some(self.graded(subject, Grade::Undecided)?.states("undecided", template, self.about(subject)))
    }

    /// Why nothing is known of a subject that applies to none of the instances.
    fn unchecked(&self, subject: &Subject) -> Paragraph {
        let reason = |(instance, outcome): (usize, &Outcome)| match &outcome.claims[subject.claims[0]].verdict {
            Verdict::NotApplicable(reason) => Some((reason.clone(), instance)),
            _ => None,
        };
        let reasons = self.outcomes.iter().enumerate().map(reason).collect::<Option<Vec<_>>>().unwrap_or_default();
        let template = subject.agree(
            "{subject} is not checked on {on}, since {reason}",
            "{subject} are not checked on {on}, since {reason}",
        );
        let states = |(reason, on): (String, Vec<usize>)| {
            self.scope.at(&on).states("not-applicable", template, self.about(subject).and(fields! { reason: reason }))
        };
        grouped(reasons).into_iter().map(states).collect()
    }

    /// Where a subject of one claim fails.
    fn violated(&self, subject: &Subject) -> Option<Statement> {
        let violations =
            self.outcomes.iter().filter_map(|outcome| outcome.claims[subject.claims[0]].verdict.violation());
        let template = match self.claim(0, subject.claims[0]).model {
            Some(_) => "{subject} is exceeded on {on}, first at t = {t}",
            None => "{subject} fails on {on}, first at t = {t}",
        };
        let values = self.about(subject).and(fields! { t: violations.map(|first| first.t).min() });
        Some(self.graded(subject, Grade::Violated)?.states("violated", template, values))
    }

    /// What follows from the failures of a subject. `cause` gives that for an instance and a claim that fails there.
    fn blames(&self, subject: &Subject, cause: impl Fn(usize, usize) -> Option<Cause>) -> Paragraph {
        let pairs =
            (0..self.outcomes.len()).flat_map(|instance| subject.claims.iter().map(move |&claim| (instance, claim)));
        let failures = pairs.filter(|&(instance, claim)| self.claim(instance, claim).verdict.violation().is_some());
        let causes = grouped(failures.map(|(instance, claim)| (cause(instance, claim), instance)));
        let statement = |(cause, on): &(Option<Cause>, Vec<usize>)| {
            let ((blame, template), scope) = ((*cause)?, self.scope.at(on));
            let place = if causes.len() == 1 { "there".to_owned() } else { format!("on {}", scope.instances()) };
            Some(scope.states("blame", template, self.about(subject).and(fields! { blame: blame, _place: place })))
        };
        causes.iter().filter_map(statement).collect()
    }

    /// What follows if a `model`'s claim fails on an instance.
    fn blame(&self, model: &Model, instance: usize, claim: usize) -> Option<Cause> {
        let (blame, is_the_papers) = (self.claim(instance, claim).blame.as_ref()?, model.rule.is_from_the_paper());
        let template = match blame {
            Blame::Hypotheses(_) if is_the_papers && self.is_variant(instance) => {
                "That is no refutation: the runs use a variant of the paper's algorithm, and the assumptions fail {_place}"
            }
            Blame::Hypotheses(_) => "That is no refutation, as the assumptions fail {_place}",
            Blame::Theorem => "Every assumption is met {_place}, so the paper is wrong",
            Blame::Conjecture if is_the_papers => {
                "The paper's own theorem is not refuted {_place}, as it is about another search, factor or C"
            }
            Blame::Conjecture => "No theorem makes this claim {_place}, so that refutes only a conjecture",
            Blame::Mosoo => "It is proved {_place}, so this is a fault in mosoo; please report it",
            Blame::Unknown if self.outcomes[instance].measured.is_rounded => {
                "The search saw rounded values {_place}, so the cause is unknown"
            }
            Blame::Unknown => "The assumptions could not all be checked {_place}, so the cause is unknown",
        };
        Some((blame.name(), template))
    }

    /// The model number `index` as one subject if its two claims fare alike and do not fail, and else as two.
    fn subjects(&self, index: usize, model: &Model) -> Vec<Subject> {
        let claims = [2 * index, 2 * index + 1];
        let fare_alike = |outcome: &Outcome| {
            let [loss, epsilon] = claims.map(|claim| outcome.claims[claim].verdict.grade());
            loss == epsilon && loss != Grade::Violated
        };
        if self.outcomes.iter().all(fare_alike) {
            return vec![Subject { claims: claims.into(), words: vec![model.subject()] }];
        }
        let alone = |claim: usize| {
            let kind = self.claim(0, claim).kind;
            let plain =
                || format!("for {}, {}", if kind == ClaimKind::Loss { "the loss" } else { "ε" }, model.subject());
            Subject { claims: vec![claim], words: vec![papers_name(kind, Some(model)).unwrap_or_else(plain)] }
        };
        claims.map(alone).into()
    }

    /// A paragraph for each model. Proved models that fare alike and do not fail share one.
    fn models(&self) -> Vec<Paragraph> {
        let grades = |index: usize| {
            Vec::from_iter(self.outcomes.iter().map(|outcome| outcome.claims[2 * index].verdict.grade()))
        };
        let keyed = self.study.models.iter().enumerate().map(|(index, model)| {
            let is_checked = grades(index).iter().any(|grade| *grade != Grade::NotApplicable);
            let may_share = model.rule.facts().is_proved && is_checked && self.subjects(index, model).len() == 1;
            (if may_share { Ok(grades(index)) } else { Err(index) }, index)
        });
        let paragraph = |(_, indices): (_, Vec<usize>)| {
            let model = &self.study.models[indices[0]];
            let mut subjects = self.subjects(indices[0], model);
            for other in indices[1..].iter().flat_map(|&index| self.subjects(index, &self.study.models[index])) {
                subjects[0].claims.extend(other.claims);
                subjects[0].words.extend(other.words);
            }
            let blames = |subject: &Subject| self.blames(subject, |instance, claim| self.blame(model, instance, claim));
            let (failing, others): (Vec<_>, Vec<_>) =
                subjects.iter().partition(|subject| self.violated(subject).is_some());
            let claims = failing.iter().flat_map(|subject| subject.claims.clone()).collect();
            // A cause that all the failures share is given once.
            let shared = Some(blames(&Subject { claims, words: vec![model.subject()] })).filter(|all| all.len() == 1);
            let failure = |subject: &&Subject| {
                let apart = if shared.is_some() { Vec::new() } else { blames(subject) };
                self.violated(subject).into_iter().chain(apart)
            };
            let failures: Paragraph = failing.iter().flat_map(failure).collect();
            // Where a claim fails on some instances, the table shows the others.
            let holds = others.iter().filter_map(|subject| self.holds(subject));
            let open =
                subjects.iter().flat_map(|subject| self.undecided(subject).into_iter().chain(self.unchecked(subject)));
            failures.into_iter().chain(shared.into_iter().flatten()).chain(holds).chain(open).collect()
        };
        grouped(keyed).into_iter().map(paragraph).collect()
    }

    /// A paragraph for each lemma that does not hold.
    fn lemmas(&self) -> Vec<Paragraph> {
        let paragraph = |claim: usize| {
            let kind = self.claim(0, claim).kind;
            let subject = Subject { claims: vec![claim], words: Vec::from_iter(papers_name(kind, None)) };
            // Lemma 1 is judged with exact counts, so no hypothesis causes its failure. But the paper is accused only
            // of a case that it covers.
            let cause = |instance: usize, _| match self.claim(instance, claim).verdict.violation()?.t {
                _ if kind != ClaimKind::Lemma1 => None,
                _ if self.is_variant(instance) => {
                    Some(("variant", "That is no refutation, as the runs use a variant of the paper's algorithm"))
                }
                LEMMA_1_EXCEPTION if is_favoured_setting(&self.study.algorithm) => Some((
                    "erratum",
                    "That is a known erratum, and the lemma's only exception with odd K and hmax = √t",
                )),
                _ if is_steep(&self.study.instances[instance]) => Some((
                    "out-of-scope",
                    "That alone is no refutation, as the paper assumes A1, and α > 1 breaks it {_place}",
                )),
                _ => None,
            };
            self.violated(&subject)
                .into_iter()
                .chain(self.blames(&subject, cause))
                .chain(self.undecided(&subject))
                .collect()
        };
        (2 * self.study.models.len()..self.outcomes[0].claims.len()).map(paragraph).collect()
    }

    /// How near the best proved bound ends to the measured ε.
    fn best_bound(&self) -> Paragraph {
        let bound = |instance: usize| self.outcomes[instance].guaranteed();
        let has_factor = |instance: usize| !matches!(looseness([&self.outcomes[instance]]), Record::Null);
        let largest = |test: &dyn Fn(usize) -> bool| {
            at_most(&crate::Real::largest((0..self.outcomes.len()).filter(|&place| test(place)).filter_map(bound)))
        };
        let is_exact = |instance: usize| bound(instance).is_some() && !has_factor(instance);
        let near = self.scope.only(has_factor).map(|scope| {
            let template = match self.outcomes.len() {
                1 => "The best proved bound is ε ≤ {epsilon}, which is {factor} times the final ε",
                _ => "The best proved bound is {factor} times the final ε on {on}",
            };
            let runs = (0..self.outcomes.len()).filter(|&place| has_factor(place)).map(|place| &self.outcomes[place]);
            let values = fields! { epsilon: largest(&has_factor), factor: looseness(runs) };
            scope.states("best-bound", template, values).with_digits(2)
        });
        let template = "The best proved bound is ε ≤ {epsilon} on {on}, where the final ε is 0";
        let exact = self
            .scope
            .only(is_exact)
            .map(|scope| scope.states("best-bound", template, fields! { epsilon: largest(&is_exact) }));
        let template = "No bound on ε is both proved and confirmed on {on}";
        let none = self
            .scope
            .only(|instance| bound(instance).is_none())
            .map(|scope| scope.states("no-bound", template, fields! {}));
        [near, exact, none].into_iter().flatten().collect()
    }
}

/// Whether some α is above 1. Lemma 1 is judged with δ = ρ^α, and no semi-metric that allows this then meets A1.
fn is_steep(instance: &Instance) -> bool {
    instance.family().is_some_and(|family| family.alpha().iter().any(|alpha| alpha.numer() > alpha.denom()))
}

/// The paragraphs on the paper's figure, on the claims, and on the best proved bound.
pub(super) fn by_topic(Validation { study, outcomes, .. }: &Validation) -> [Vec<Paragraph>; 3] {
    let names = outcomes.iter().map(|outcome| outcome.name.as_str());
    let findings =
        Findings { study, outcomes, scope: Scope::new(names, Budget::Evaluations(study.algorithm.budget.into())) };
    [
        vec![Vec::from_iter(findings.figure())],
        [findings.models(), findings.lemmas()].concat(),
        vec![findings.best_bound()],
    ]
}
