"""The criteria for the two halves of the paper's claim.

A solver's score on a problem is the share of the targets that it reaches with the whole
budget. MO-SOO's lead is its score less SMS-EMOA's. A half is judged in each dimension
and by each indicator, from the 95% interval of the paired bootstrap over problems:

comparable
    The mean lead over all problems. Supported if the interval lies above -MARGIN,
    contradicted if it lies below, otherwise undecided.
weak
    MO-SOO's mean score on the problems with a weakly structured multi-modal objective,
    less that on the others. Supported if the interval lies below 0; failing that,
    contradicted if it lies above -MARGIN; otherwise undecided.
relatively_weak
    The same test on its lead. "weak" is what the paper says, but such problems may be
    hard for every solver; this asks whether they cost MO-SOO more than SMS-EMOA.

The verdicts rest on the authors' setting of MO-SOO. The same tests on its other settings,
and on the anytime score, are secondary readings.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .bootstrap import Estimate, Mask, estimate
from .problems import GROUPS, WEAKLY_STRUCTURED, Pair, pairs
from .scoring import INDICATORS, Scores

SUBJECT, RIVAL = "mo-soo-authors", "sms-emoa"
SETTINGS = (SUBJECT, "mo-soo-auto", "mo-soo")
# Two of the forty targets: a factor of 1.6 in the indicator.
MARGIN = 0.05
FULL_BUDGET_FACTOR = 1000
CLAIMS = {
    "comparable": "MO-SOO is comparable with SMS-EMOA",
    "weak": "MO-SOO is weak on weakly structured multi-modal problems",
    "relatively_weak": "Those problems cost MO-SOO more than SMS-EMOA",
}
MEASURES = {"final": Scores.final, "anytime": Scores.anytime}
NOT_JUDGED = "not judged"


@dataclass(frozen=True)
class Finding:
    """One test of one claim. Only the primary findings enter its verdict."""

    claim: str
    dimension: int
    indicator: str
    measure: str
    primary: bool
    estimate: Estimate
    outcome: str
    solver: str


def groups(problems: Sequence[Pair]) -> dict[str, Mask]:
    """Select all problems, and for each function group those with an objective in it.

    The groups overlap. Those with no problem are left out.
    """
    masks = {"all": np.ones(len(problems), dtype=np.bool_)}
    for group in GROUPS:
        masks[group] = np.array([pair.objectives_in(group) > 0 for pair in problems])
    return {name: mask for name, mask in masks.items() if mask.any()}


def judge_comparable(lead: Estimate) -> str:
    """Apply the criterion for "comparable"."""
    if lead.low > -MARGIN:
        return "supported"
    return "contradicted" if lead.high < -MARGIN else "undecided"


def judge_weak(contrast: Estimate) -> str:
    """Apply the criterion for "weak" and "relatively_weak"."""
    if contrast.high < 0:
        return "supported"
    return "contradicted" if contrast.low > -MARGIN else "undecided"


def findings(scores: Scores) -> Iterator[Finding]:
    """Test the claims in one dimension, for each setting that has run beside SMS-EMOA.

    Anything but the 300 problems at the full budget is measured but not judged.
    """
    for solver in SETTINGS:
        if {solver, RIVAL} <= scores.solvers.keys():
            yield from _findings_on(solver, scores)


def _findings_on(solver: str, scores: Scores) -> Iterator[Finding]:
    full = list(scores.pairs) == pairs()
    full = full and scores.checkpoints[-1] == FULL_BUDGET_FACTOR
    masks = groups(scores.pairs)
    weak = masks.get(WEAKLY_STRUCTURED)
    for indicator in INDICATORS:
        for measure, per_problem in MEASURES.items():
            own = per_problem(scores, solver, indicator)
            lead = own - per_problem(scores, RIVAL, indicator)
            tests = {"comparable": estimate(lead, scores.pairs, masks["all"])}
            if weak is not None and not weak.all():
                tests["weak"] = estimate(own, scores.pairs, weak, ~weak)
                tests["relatively_weak"] = estimate(lead, scores.pairs, weak, ~weak)
            for claim, result in tests.items():
                judge = judge_comparable if claim == "comparable" else judge_weak
                yield Finding(
                    claim,
                    scores.dimension,
                    indicator,
                    measure,
                    primary=measure == "final" and solver == SUBJECT,
                    estimate=result,
                    outcome=judge(result) if full else NOT_JUDGED,
                    solver=solver,
                )


def tested_settings(found: Sequence[Finding]) -> list[str]:
    """List the settings of MO-SOO that have findings."""
    return [solver for solver in SETTINGS if any(item.solver == solver for item in found)]


def verdict(claim: str, found: Sequence[Finding], solver: str = SUBJECT) -> str:
    """Give the outcome that a claim's tests of one setting's final score share, or else "mixed"."""
    outcomes = {item.outcome for item in found if (item.claim, item.solver, item.measure) == (claim, solver, "final")}
    if len(outcomes) > 1:
        return "mixed"
    return outcomes.pop() if outcomes else NOT_JUDGED
