"""Scores a results folder, and writes the small summary that is worth keeping."""

import json
from collections.abc import Iterator, Mapping, Sequence
from importlib import metadata
from itertools import product
from pathlib import Path

from . import figures, tables
from .bootstrap import RESAMPLES
from .claims import CLAIMS, MARGIN, NOT_JUDGED, RIVAL, SUBJECT, Finding, findings, tested_settings, verdict
from .problems import DIMENSIONS, INSTANCES, Pair
from .scoring import INDICATORS, REFERENCE_POINT, TARGETS, Scores, complete_seeds, score
from .solvers import SOLVERS
from .store import AssessmentError, Store, write_atomically

# A summary need not hold these, and must not keep them from an earlier one.
OPTIONAL_FILES = (
    "claims.csv",
    "claims.svg",
    "leads.csv",
    *(f"groups-n{dimension}.svg" for dimension in DIMENSIONS),
)


def summarise(store: Store, seed_counts: Mapping[int, int], pairs: Sequence[Pair], output: Path) -> str:
    """Score the complete seeds, write the summary to `output`, and return a digest."""
    store.check()
    seeds = {n: complete_seeds(store, n, most, pairs) for n, most in seed_counts.items()}
    if lacking := [n for n in seeds if not seeds[n]]:
        raise AssessmentError(
            f"no solver has finished a seed on all {len(pairs)} problems at n = "
            f"{lacking[0]}; run the solvers, or narrow --dimensions or --functions"
        )
    all_scores = [score(store, n, seeds[n], pairs) for n in seeds]
    found = [finding for scores in all_scores for finding in findings(scores)]
    files = _files(all_scores, found)
    for name, content in files.items():
        write_atomically(output / name, content)
    for name in set(OPTIONAL_FILES) - files.keys():
        (output / name).unlink(missing_ok=True)
    return "\n".join([*_digest(all_scores, found), f"Tables and figures: {output}"])


def _files(all_scores: Sequence[Scores], found: Sequence[Finding]) -> dict[str, bytes]:
    rows = {
        "profiles.csv": [row for s in all_scores for row in tables.profile_rows(s)],
        "problems.csv": [row for s in all_scores for row in tables.problem_rows(s)],
        "leads.csv": [row for s in all_scores for row in tables.lead_rows(s)],
        "claims.csv": list(tables.finding_rows(found)),
    }
    drawn = {f"groups-n{s.dimension}.svg": figures.group_profiles(s) for s in all_scores}
    drawn["profiles.svg"] = figures.overall_profiles(all_scores)
    if found:
        drawn["claims.svg"] = figures.claim_intervals(found)
    record = json.dumps(_record(all_scores, found), indent=2) + "\n"
    return {
        **{name: tables.to_csv(table) for name, table in rows.items() if table},
        **{name: figures.to_svg(figure) for name, figure in drawn.items()},
        "summary.json": record.encode(),
    }


def _record(all_scores: Sequence[Scores], found: Sequence[Finding]) -> dict[str, object]:
    return {
        "verdicts": {claim: verdict(claim, found) for claim in CLAIMS},
        "verdicts_by_setting": {
            solver: {claim: verdict(claim, found, solver) for claim in CLAIMS} for solver in tested_settings(found)
        },
        "judged_dimensions": sorted({item.dimension for item in found if item.primary and item.outcome != NOT_JUDGED}),
        "protocol": {
            "problems": len(all_scores[0].pairs),
            "instances": INSTANCES,
            "budget_factor": int(all_scores[0].checkpoints[-1]),
            "reference_point": REFERENCE_POINT,
            "targets": {"count": len(TARGETS), "from": TARGETS[0], "to": TARGETS[-1]},
            "margin": MARGIN,
            "resamples": RESAMPLES,
            "moocore": metadata.version("moocore"),
        },
        "runs": [
            {
                "dimension": scores.dimension,
                "solver": solver,
                "settings": SOLVERS[solver].settings,
                "seeds": result.seeds,
                "fewest_evaluations": result.fewest_evaluations,
                "cpu_seconds": round(result.cpu_seconds, 1),
                "versions": result.versions,
            }
            for scores in all_scores
            for solver, result in scores.solvers.items()
        ],
    }


def _digest(all_scores: Sequence[Scores], found: Sequence[Finding]) -> Iterator[str]:
    yield f"Share of targets reached on {len(all_scores[0].pairs)} problems:"
    yield f"{'n':>4}  {'solver':<17}{'seeds':>6}" + "".join(f"{i:>13}" for i in INDICATORS)
    for scores in all_scores:
        for solver, result in scores.solvers.items():
            name = f"{scores.dimension:>4}  {SOLVERS[solver].label:<17}"
            means = (f"{scores.final(solver, i).mean():>13.3f}" for i in INDICATORS)
            yield f"{name}{len(result.seeds):>6}{''.join(means)}"
    for claim, statement in CLAIMS.items():
        yield f"{statement}: {verdict(claim, found)}"
        for solver, item in product(tested_settings(found), found):
            if (item.claim, item.solver, item.measure) == (claim, solver, "final"):
                lead = item.estimate
                yield (
                    f"  {SOLVERS[solver].label}, n = {item.dimension}, {item.indicator}: {lead.mean:+.3f}, "
                    f"95% interval [{lead.low:+.3f}, {lead.high:+.3f}], {item.outcome}"
                )
    if any(verdict(claim, found) == NOT_JUDGED for claim in CLAIMS):
        yield f"A verdict needs {SUBJECT} and {RIVAL} on all 300 problems at 1000 * n."
