"""The figures: data profiles, and the tests of the claims."""

import io
from collections.abc import Sequence
from textwrap import fill

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from .bootstrap import Mask
from .claims import CLAIMS, MARGIN, Finding, groups, tested_settings
from .problems import GROUPS
from .scoring import INDICATORS, Scores
from .solvers import SOLVERS

# Okabe and Ito's colour-blind-safe colours. MO-SOO is solid, and each peer has its own dashes.
STYLES = {
    "mo-soo-authors": ("#000000", ()),
    "mo-soo-auto": ("#56B4E9", ()),
    "mo-soo": ("#999999", ()),
    "sms-emoa": ("#D55E00", (5, 1.5)),
    "moea-d": ("#0072B2", (5, 1.5, 1, 1.5)),
    "mo-cma-es": ("#009E73", (2, 1)),
    "random": ("#CC79A7", (1, 2)),
}
INDICATOR_LABELS = {"hypervolume": "hypervolume", "epsilon": "additive ε"}
CLAIM_AXES = {
    "comparable": "lead over SMS-EMOA (share of targets)",
    "weak": "score on those problems − score on the others",
    "relatively_weak": "lead on those problems − lead on the others",
}


def overall_profiles(all_scores: Sequence[Scores]) -> Figure:
    """Draw the data profiles over all problems, one column for each dimension."""
    columns = [(f"n = {scores.dimension}", scores, groups(scores.pairs)["all"]) for scores in all_scores]
    return _profile_grid(f"Share of targets reached on {_count(len(all_scores[0].pairs))}", columns)


def group_profiles(scores: Scores) -> Figure:
    """Draw the data profiles in one dimension, one column for each function group."""
    columns = [
        (f"{fill(name, 18)}\nf{GROUPS[name][0]}–f{GROUPS[name][-1]}, {_count(mask.sum())}", scores, mask)
        for name, mask in groups(scores.pairs).items()
        if name in GROUPS
    ]
    title = f"Share of targets reached at n = {scores.dimension}, on the problems with an objective in each group"
    return _profile_grid(title, columns)


def claim_intervals(found: Sequence[Finding]) -> Figure:
    """Draw the tests of the final score: the authors' setting's, or else the first that has run."""
    solver = tested_settings(found)[0]
    shown = [item for item in found if (item.solver, item.measure) == (solver, "final")]
    claims = [name for name in CLAIMS if any(item.claim == name for item in shown)]
    height = 1 + 0.9 * len(claims) + 0.25 * len(shown)
    figure = Figure(figsize=(8, height), layout="constrained")
    figure.suptitle(f"Tests of the claims, with their outcomes ({SOLVERS[solver].label})")
    panels = figure.subplots(len(claims), squeeze=False)[:, 0]
    for axes, claim in zip(panels, claims, strict=True):
        _draw_intervals(axes, [item for item in shown if item.claim == claim])
        axes.set_title(CLAIMS[claim], fontsize="medium", loc="left")
        axes.set_xlabel(CLAIM_AXES[claim])
    _add_legend(figure)
    return figure


def to_svg(figure: Figure) -> bytes:
    """Render a figure; the same figure always gives the same bytes."""
    buffer = io.BytesIO()
    with rc_context({"svg.hashsalt": "mosoo", "svg.fonttype": "none"}):
        figure.savefig(buffer, format="svg", metadata={"Date": None})
    return buffer.getvalue()


def _count(problems: int) -> str:
    return "1 problem" if problems == 1 else f"{problems} problems"


def _profile_grid(title: str, columns: Sequence[tuple[str, Scores, Mask]]) -> Figure:
    figure = Figure(figsize=(max(10, 2 * len(columns)), 6.5), layout="constrained")
    grid = figure.subplots(len(INDICATORS), len(columns), sharex=True, sharey=True, squeeze=False)
    for panels, (name, scores, mask) in zip(grid.T, columns, strict=True):
        for axes, indicator in zip(panels, INDICATORS, strict=True):
            _draw_profile(axes, scores, indicator, mask)
        panels[0].set_title(name, fontsize="medium")
        panels[-1].set_xlabel("evaluations / n")
    for axes, indicator in zip(grid[:, 0], INDICATORS, strict=True):
        axes.set_ylabel(INDICATOR_LABELS[indicator])
    grid[0, 0].set_ylim(bottom=0)
    figure.suptitle(title)
    _add_legend(figure)
    return figure


def _draw_profile(axes: Axes, scores: Scores, indicator: str, mask: Mask) -> None:
    for solver in scores.solvers:
        colour, dashes = STYLES[solver]
        profile = scores.curves(solver, indicator)[mask].mean(axis=0)
        label = SOLVERS[solver].label
        axes.plot(scores.checkpoints, profile, c=colour, dashes=dashes, label=label)
    axes.set(xscale="log", xlim=(1, scores.checkpoints[-1]))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.tick_params(which="minor", labelbottom=False)
    axes.grid(color="#e4e4e4")
    axes.spines[["top", "right"]].set_visible(False)


def _draw_intervals(axes: Axes, found: Sequence[Finding]) -> None:
    rows = range(len(found))
    results = [item.estimate for item in found]
    axes.axvline(0, color="#999999", linewidth=0.8)
    axes.axvline(-MARGIN, color="#D55E00", dashes=(4, 2), label="margin")
    lows, highs = [r.low for r in results], [r.high for r in results]
    axes.hlines(rows, lows, highs, "#56B4E9", linewidth=7, label="95%, by problem")
    lows, highs = [r.function_low for r in results], [r.function_high for r in results]
    axes.hlines(rows, lows, highs, "#000000", linewidth=1, label="95%, by function")
    axes.plot([r.mean for r in results], rows, "ko", markersize=5, label="mean")
    names = [f"n = {f.dimension}, {INDICATOR_LABELS[f.indicator]}" for f in found]
    axes.set_yticks(rows, names)
    axes.set_ylim(len(found) - 0.5, -0.5)
    axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    axes.secondary_yaxis("right").set_yticks(rows, [item.outcome for item in found])


def _add_legend(figure: Figure) -> None:
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(
        entries.values(),
        entries.keys(),
        loc="outside lower center",
        ncols=len(entries),
        frameon=False,
        handlelength=2.4,
        columnspacing=1.0,
        fontsize="small",
    )
