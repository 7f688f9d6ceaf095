//! A counterexample as a Coq file.

use num_traits::{One, Zero};

use crate::input::Study;
use crate::job::{ClaimKind, Comparison, Counterexample, Options, validate};
use crate::number::{Rational, Real, rational};
use crate::search::{Iteration, Method, Select, Start, Ties};
use crate::theory::{Model, Rule, is_the_papers};
use crate::{Error, Result};

/// The most iterations, evaluations and hmax of a run. Coq counts in unary, and compares every pair of leaves.
const RUN_LIMIT: u64 = 2000;

fn require(is_covered: bool, scope: &str) -> Result<()> {
    if is_covered { Ok(()) } else { Err(not_covered(scope)) }
}

fn not_covered(scope: &str) -> Error {
    Error::new(format!("this counterexample is not covered by the Coq definitions, which are for {scope}"))
}

impl Counterexample {
    /// A Coq file that proves the paper's assumptions for this case, and refutes each of Theorems 1 and 2 that
    /// fails on its run. After `make -C proofs`, check it with `coqc -Q proofs Mosoo FILE`.
    ///
    /// The definitions cover the rule `stated` on Algorithm 3, with n = 1, α = 1, δ = ρ and d = 0. For any other
    /// case the error says what lies outside them.
    pub fn to_coq(&self) -> Result<String> {
        let (model, algorithm) = (&self.study.models()[0], self.study.algorithm());
        require(
            is_the_papers(model.rule, &model.formulas),
            "the paper's own theorems: the rule `stated`, with the factor hmax",
        )?;
        let is_algorithm_3 = (algorithm.method(), algorithm.start, algorithm.select)
            == (Method::MoSoo, Start::Root, Select::NonDominated);
        require(is_algorithm_3, "the paper's Algorithm 3: method = \"mo-soo\", start = \"root\" and select = \"nd\"")?;
        let optima = self.optima()?;
        let c = self.ball_count(&optima)?;

        let paper = Model::new("paper", Rule::Stated).with_delta(&["rho"])?.with_count(&[&c.to_string()], &["0"])?;
        let study = Study::new("coq", algorithm.clone(), self.study.instances()[..1].to_vec(), vec![paper])?;
        let outcome = validate(&study, &Options::default().with_samples(0)?)?.outcomes.swap_remove(0);
        let failure = |kind| outcome.claim(Some("paper"), kind)?.verdict.violation();
        let is_same = |found: &Comparison| found.t == self.violation.t && found.bound.is_same(&self.violation.bound);
        require(failure(self.claim).is_some_and(is_same), "δ = ρ and d = 0")?;

        let run = &outcome.measured.trace.iterations;
        let is_short = |found: &&Comparison| {
            let is_small = |step: &Iteration| step.hmax.max(step.evaluations.into()) <= RUN_LIMIT;
            found.t <= RUN_LIMIT && run[..found.t as usize].iter().all(is_small)
        };
        require(is_short(&&self.violation), &format!("runs with t, hmax and evaluations of at most {RUN_LIMIT}"))?;
        let [loss, epsilon] = [ClaimKind::Loss, ClaimKind::Epsilon].map(|kind| failure(kind).filter(is_short));
        let last = loss.iter().chain(&epsilon).map(|found| found.t).max().unwrap_or(1);

        let mut text = format!(
            "(** A counterexample to the paper's bounds for MO-SOO, found by mosoo falsify. The terms are defined in\n    \
             proofs/Statements.v. Run make -C proofs, and then coqc -Q proofs Mosoo on this file. *)\n\n\
             From Mosoo Require Import Refute.\n\n\
             Definition counterexample : Case := {{|\n  \
               case_K := {};\n  case_optima := [{}]%Q;\n  case_hmax := fun t => {};\n  case_C := ({c})%Q;\n  \
               case_ties := {} |}}.\n",
            algorithm.k,
            optima.iter().map(Rational::to_string).collect::<Vec<_>>().join("; "),
            step_function(&run[..last as usize]),
            if algorithm.ties == Ties::First { "First" } else { "All" },
        );
        text.extend(loss.map(|found| theorem(1, "the loss", found, "refute_theorem_1")));
        let lemma = format!("(refute_theorem_2 _ ({})%Q)", conflict_dimension(optima));
        text.extend(epsilon.map(|found| theorem(2, "epsilon", found, &lemma)));
        Ok(text)
    }

    fn optima(&self) -> Result<Vec<Rational>> {
        let family = self.study.instances()[0].family();
        let family = family.filter(|family| family.dimension() == 1 && family.alpha().iter().all(One::is_one));
        let family = family.ok_or_else(|| not_covered("the problems |x − o_j|, with n = 1 and alpha = 1"))?;
        Ok(family.optima().iter().map(|optimum| optimum[0].clone()).collect())
    }

    /// The largest C_j, if it exceeds the number of disjoint open balls of radius e that can be centred within e of
    /// an optimum: one at an end of the domain, and two elsewhere.
    fn ball_count(&self, optima: &[Rational]) -> Result<Rational> {
        let k = self.study.algorithm().k;
        let known = [("K", k.into()), ("n", 1.into()), ("m", optima.len().into()), ("alpha", Real::from(1))];
        let constants = self.study.models()[0].formulas.c.iter();
        let constants = constants.map(|c| c.bind(&known).ok()?.as_constant()?.as_rational().cloned());
        let c = constants.collect::<Option<Vec<_>>>().and_then(|all| all.into_iter().max());
        let c = c.ok_or_else(|| not_covered("a model with a rational C"))?;
        let balls = if optima.iter().all(|optimum| optimum.is_zero() || optimum.is_one()) { 1 } else { 2 };
        let scope = format!("C > {balls} with these optima, since the paper needs fewer than C disjoint balls");
        require(c > rational::integer(balls), &scope).map(|()| c)
    }
}

/// Ψ on a line: half the widest gap between neighbouring optima.
fn conflict_dimension(mut optima: Vec<Rational>) -> Rational {
    optima.sort();
    optima.windows(2).map(|pair| &pair[1] - &pair[0]).max().unwrap_or_default() / rational::integer(2)
}

/// The recorded hmax as an expression of `t`. It keeps its last value after the run.
fn step_function(run: &[Iteration]) -> String {
    let changes = (2..).zip(run.windows(2)).filter(|(_, pair)| pair[0].hmax != pair[1].hmax);
    let branches = changes.map(|(t, pair)| format!("if t <? {t} then {} else ", pair[0].hmax));
    branches.chain(run.last().map(|last| last.hmax.to_string())).collect()
}

fn theorem(number: u8, measure: &str, found: &Comparison, lemma: &str) -> String {
    let (t, value, bound) = (found.t, found.value.brief(6), found.bound.brief(6));
    format!(
        "\n(** At t = {t}, {measure} is {value}, and the bound of Theorem {number} is {bound}. *)\n\
         Theorem theorem_{number}_fails : fails theorem_{number} counterexample {t} {t}.\n\
         Proof. apply {lemma}. compute_it. Qed.\n\
         Print Assumptions theorem_{number}_fails.\n"
    )
}
