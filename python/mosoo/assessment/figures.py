"""The figures: data profiles, and the tests of the claims."""

import io
from collections.abc import Sequence

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from .bootstrap import Mask
from .claims import CLAIMS, MARGIN, Finding, groups
from .problems import GROUPS
from .scoring import INDICATORS, Scores
from .solvers import SOLVERS

# Okabe and Ito's colour-blind-safe colours, each with a dash pattern of its own.
STYLES = {
    "mo-soo": ("#000000", ()),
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
    """Draw the data profiles over all problems, one row for each dimension."""
    rows = [
        (
            f"n = {scores.dimension}, {_count(len(scores.pairs))}",
            scores,
            groups(scores.pairs)["all"],
        )
        for scores in all_scores
    ]
    return _profile_grid("Data profiles", rows, row_height=2.9)


def group_profiles(scores: Scores) -> Figure:
    """Draw the data profiles in one dimension, one row for each function group."""
    rows = [
        (
            f"{name}\nf{GROUPS[name][0]}–f{GROUPS[name][-1]}, {_count(mask.sum())}",
            scores,
            mask,
        )
        for name, mask in groups(scores.pairs).items()
        if name in GROUPS
    ]
    title = f"Data profiles at n = {scores.dimension}: problems with at least one objective in each group"
    return _profile_grid(title, rows, row_height=2.2)


def claim_intervals(found: Sequence[Finding]) -> Figure:
    """Draw the primary findings, one panel for each claim."""
    primary = [item for item in found if item.primary]
    claims = [name for name in CLAIMS if any(item.claim == name for item in primary)]
    height = 1 + 0.9 * len(claims) + 0.35 * len(primary)
    figure = Figure(figsize=(8, height), layout="constrained")
    figure.suptitle("Tests of the claims (the verdict of each is on its right)")
    panels = figure.subplots(len(claims), squeeze=False)[:, 0]
    for axes, claim in zip(panels, claims, strict=True):
        _draw_intervals(axes, [item for item in primary if item.claim == claim])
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


def _profile_grid(title: str, rows: Sequence[tuple[str, Scores, Mask]], row_height: float) -> Figure:
    figure = Figure(figsize=(8, 1 + row_height * len(rows)), layout="constrained")
    grid = figure.subplots(len(rows), len(INDICATORS), sharey=True, squeeze=False)
    for panels, (name, scores, mask) in zip(grid, rows, strict=True):
        for axes, indicator in zip(panels, INDICATORS, strict=True):
            _draw_profile(axes, scores, indicator, mask)
            axes.set_title(f"{name}: {INDICATOR_LABELS[indicator]}", fontsize="medium")
        panels[0].set_ylabel("share of targets reached")
    for axes in grid[-1]:
        axes.set_xlabel("evaluations / n")
    figure.suptitle(title)
    _add_legend(figure)
    return figure


def _draw_profile(axes: Axes, scores: Scores, indicator: str, mask: Mask) -> None:
    for solver in scores.solvers:
        colour, dashes = STYLES[solver]
        profile = scores.curves(solver, indicator)[mask].mean(axis=0)
        label = SOLVERS[solver].label
        axes.plot(scores.checkpoints, profile, c=colour, dashes=dashes, label=label)
    axes.set(xscale="log", xlim=(1, scores.checkpoints[-1]), ylim=(0, 1))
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
        handlelength=2.8,
        columnspacing=1.2,
    )
