"""The summary's tables, as rows that become CSV."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from itertools import product

from .bootstrap import estimate
from .claims import MEASURES, SETTINGS, Finding, groups
from .scoring import INDICATORS, Scores

Row = dict[str, object]


def profile_rows(scores: Scores) -> Iterator[Row]:
    """Give the data profiles, with a column for each budget per variable."""
    for (group, mask), indicator, solver in product(groups(scores.pairs).items(), INDICATORS, scores.solvers):
        profile = scores.curves(solver, indicator)[mask].mean(axis=0)
        yield {
            "dimension": scores.dimension,
            "group": group,
            "indicator": indicator,
            "solver": solver,
            **{f"at_{b}n": y for b, y in zip(scores.checkpoints, profile, strict=True)},
        }


def problem_rows(scores: Scores) -> Iterator[Row]:
    """Give each problem's final scores, from which the verdicts can be recomputed."""
    for (row, pair), indicator in product(enumerate(scores.pairs), INDICATORS):
        yield {
            "dimension": scores.dimension,
            "problem": pair,
            "indicator": indicator,
            **{name: scores.final(name, indicator)[row] for name in scores.solvers},
        }


def lead_rows(scores: Scores) -> Iterator[Row]:
    """Give each setting of MO-SOO's lead over each peer, overall and by function group."""
    settings = [solver for solver in scores.solvers if solver in SETTINGS]
    peers = [solver for solver in scores.solvers if solver not in SETTINGS]
    for solver, (group, mask), indicator, (measure, per_problem), peer in product(
        settings, groups(scores.pairs).items(), INDICATORS, MEASURES.items(), peers
    ):
        own = per_problem(scores, solver, indicator)
        theirs = per_problem(scores, peer, indicator)
        yield {
            "dimension": scores.dimension,
            "group": group,
            "problems": int(mask.sum()),
            "indicator": indicator,
            "measure": measure,
            "peer": peer,
            "own_score": own[mask].mean(),
            "peer_score": theirs[mask].mean(),
            **asdict(estimate(own - theirs, scores.pairs, mask)),
            "solver": solver,
        }


def finding_rows(found: Iterable[Finding]) -> Iterator[Row]:
    """Give the tests of the claims."""
    for finding in found:
        row = asdict(finding)
        result = row.pop("estimate")
        yield row | result


def to_csv(rows: Sequence[Row]) -> bytes:
    """Write rows with four decimals, leaving blank the columns that a row lacks."""
    buffer = io.StringIO()
    columns = list(dict.fromkeys(column for row in rows for column in row))
    writer = csv.DictWriter(buffer, columns, lineterminator="\n")
    writer.writeheader()
    for row in rows:
        rounded = {k: f"{v:.4f}" for k, v in row.items() if isinstance(v, float)}
        writer.writerow(row | rounded)
    return buffer.getvalue().encode()
