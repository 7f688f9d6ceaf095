"""MO-SOO and the other searches on objectives of your own, in floats."""

import math
import threading
import warnings
from collections.abc import Sequence
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Protocol, Unpack, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import MosooError
from ._numbers import Floats, Number, typed
from ._objective import (
    Objective,
    PymooProblem,
    Task,
    check_supported,
    checked_values,
    own_bounds,
    takes_batches,
)
from ._records import Trace
from ._studies import Numbers, Search, flag, given


@runtime_checkable
class ScipyBounds(Protocol):
    """What is used of `scipy.optimize.Bounds`, so that SciPy need not be installed."""

    lb: Any
    ub: Any


Bounds = Sequence[Sequence[Number]] | NDArray[Any] | ScipyBounds


class Settings(Search, total=False):
    """The settings of the search, but for the budget."""

    hmax: Number
    omega: Numbers


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The evaluations of a run. Each array has a row per point."""

    x: Floats
    """The non-dominated points, oldest first. Of equal values the oldest is kept."""
    f: Floats
    """Their values."""
    all_x: Floats
    """Every point that was evaluated, in the order of a serial run."""
    all_f: Floats
    """Their values, which are NaN where the evaluation failed."""
    trace: Trace
    certificate: float | None = None
    """An upper bound on the additive ε against the true front, if `omega` was given and holds."""
    warning: str | None = None
    """A sentence, if hmax has kept a coordinate from being cut more than a few times."""

    @property
    def evaluations(self) -> int:
        """The number of evaluations, failed ones included."""
        return len(self.all_x)

    @property
    def failures(self) -> int:
        """The number of evaluations that failed."""
        return self.evaluations - int(_has_values(self.all_f).sum())

    def __repr__(self) -> str:
        failures = f"{self.failures} failed, " if self.failures else ""
        return (
            f"<mosoo.Result: {len(self.x)} non-dominated of {self.evaluations} points, {failures}"
            f"{len(self.trace)} iterations, stop: {self.trace.stop or 'not yet'}>"
        )


class Optimizer:
    """A search as ask and tell. It is deterministic, and minimises every objective.

    Args:
        bounds: A pair (lower, upper) for each variable, or SciPy's `Bounds`. Equal ends
            fix a variable, and the `n` of formulas counts only the others.
        budget: The most evaluations, up to 10^7.
        **settings: `method` ("mo-soo", "soo" or "optimistic"), `K` (3), `hmax` ("sqrt(t)";
            keep it unless `tune` finds better), `omega`, `iterations`, `start`, `ties`, `select`, `split`
            and `on_failure` ("stop" or "retry"), as in a study's `[algorithm]`. The
            optimistic search needs `omega`.

    >>> optimizer = Optimizer([(-10, 10)], budget=101, hmax="auto")
    >>> while (points := optimizer.ask()) is not None:
    ...     optimizer.tell([(x**2, (x - 2) ** 2) for (x,) in points])
    >>> optimizer.result().evaluations
    101
    """

    def __init__(self, bounds: Bounds, *, budget: Number, **settings: Unpack[Settings]) -> None:
        box = _box(bounds)
        chosen = {"budget": budget, **given(settings, Settings.__annotations__)}
        flags = [(key, flag(key, value)) for key, value in chosen.items()]
        self._lower = np.array([lower for lower, _ in box])
        self._free = [i for i, (lower, upper) in enumerate(box) if lower != upper or math.isinf(lower)]
        # A stand-in for each fixed variable lets an error name the others by their places.
        whole = [side if i in self._free else (0.0, 1.0) for i, side in enumerate(box)]
        self._search = _native.Optimizer(whole, flags)
        if not self._free:
            self._search = _native.Optimizer(whole[:1], [*flags, ("budget", "1")])
        elif len(self._free) < len(box):
            self._search = _native.Optimizer([box[i] for i in self._free], flags)
        self._retries = settings.get("on_failure") == "retry"
        self._dimension = len(box)
        self._asked = np.empty((0, len(box)))
        # The point and values of each evaluation of a batch that is not yet whole, by
        # its place in the run. A failure has no values.
        self._held: dict[int, tuple[Floats, Floats | None]] = {}

    def ask(self) -> Floats | None:
        """Give the next points as rows, or None once the run has ended.

        They may be evaluated in parallel. Until `tell`, it gives the same points again.
        """
        self._asked = self._points(self._search.ask())
        return self._asked.copy() if len(self._asked) else None

    def tell(self, values: ArrayLike | Sequence[ArrayLike | None] | None) -> None:
        """Take a row of values for each point of the last `ask`, in its order.

        None, a masked value or one that is not finite is a failure. It is an error, unless
        `on_failure` is "retry": the next `ask` then gives other points of those cells.
        After an error nothing has changed, and `tell` may be tried again.
        """
        if not len(self._asked):
            raise MosooError("no point is waiting for its values; call ask before tell")
        rows = checked_values(values, self._asked, self._search.objectives(), self._retries)
        self._search.tell(rows.tobytes(), rows.shape[1])
        self._asked = self._asked[:0]
        self._held.clear()

    def run(
        self,
        f: Objective,
        *,
        vectorized: bool = False,
        executor: Executor | None = None,
        chunk_size: int | None = None,
    ) -> Result:
        """Ask, evaluate and tell until the run ends. The arguments are `minimize`'s.

        After an exception, `result` has the evaluations so far, and calling `run` again
        goes on without repeating any of them.
        """
        check_supported(f)
        if isinstance(f, PymooProblem) and f.n_var != self._dimension:
            raise MosooError(f"the problem has {f.n_var} variables, and the bounds {self._dimension}")
        if chunk_size is not None and chunk_size < 1:
            raise MosooError(f"chunk_size must be at least 1, but is {chunk_size}")
        is_batched = takes_batches(f, vectorized)
        if executor is None:
            chunk_size = chunk_size if is_batched else 1
        task = Task(f, vectorized)
        while (points := self.ask()) is not None:
            places = range(self._search.told(), self._search.told() + len(points))
            missing = [i for i, place in enumerate(places) if place not in self._held]
            size = chunk_size or (len(points) if executor is None else 1)
            chunks = [missing[i : i + size] for i in range(0, len(missing), size)]
            if executor is None:
                for chunk in chunks:
                    self._hold(chunk, task(points[chunk]))
            else:
                self._spread(task, chunks, executor)
            self.tell([self._held[place][1] for place in places])
        return self.result()

    def result(self) -> Result:
        """Give the evaluations so far, and the non-dominated among them."""
        told, m = self._search.told(), self._objectives() or 0
        held = [self._held[place] for place in sorted(self._held) if place >= told]
        points, values = self._search.evaluations()
        x = np.vstack([self._points(points), *(x for x, _ in held)])
        f = np.full((len(x), m), np.nan)
        if values:
            f[:told] = np.frombuffer(values).reshape(told, m)
        for place, (_, row) in enumerate(held, told):
            f[place] = np.nan if row is None else row
        valued = np.flatnonzero(_has_values(f))
        front = valued[_native.nondominated(f[valued].tobytes(), m)] if len(valued) else valued
        return Result(
            x[front], f[front], x, f, self._search.trace(), self._search.certificate(), self._search.warning()
        )

    def _points(self, searched: bytes) -> Floats:
        """Give the search's points as rows, with the fixed variables put back."""
        free = np.frombuffer(searched).reshape(-1, len(self._free) or 1)
        if len(self._free) == self._dimension:
            return free
        points = np.tile(self._lower, (len(free), 1))
        points[:, self._free] = free[:, : len(self._free)]
        return points

    def _objectives(self) -> int | None:
        held = next((len(values) for _, values in self._held.values() if values is not None), None)
        return self._search.objectives() or held

    def _hold(self, chunk: list[int], values: object) -> None:
        points, told = self._asked[chunk], self._search.told()
        rows = checked_values(values, points, self._objectives(), self._retries)
        for index, x, row in zip(chunk, points, rows, strict=True):
            self._held[told + index] = x, None if self._retries and not np.isfinite(row).all() else row

    def _spread(self, task: Task, chunks: list[list[int]], executor: Executor) -> None:
        """Take the results in order, so that the first failure is a serial run's too."""
        futures: list[Future[Any]] = []
        try:
            for chunk in chunks:
                futures.append(executor.submit(task, self._asked[chunk]))
            for chunk, future in zip(chunks, futures, strict=True):
                self._hold(chunk, future.result())
        except BaseException:
            for future in futures:
                if not future.done():
                    future.cancel()
            for chunk, future in zip(chunks, futures, strict=False):
                if future.done() and not future.cancelled() and not future.exception():
                    with suppress(MosooError):
                        self._hold(chunk, future.result())
            raise


def _has_values(rows: Floats) -> NDArray[np.bool_]:
    return np.asarray(np.isfinite(rows).any(axis=1))


def _box(bounds: Bounds) -> list[tuple[float, float]]:
    if isinstance(bounds, ScipyBounds):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    pairs = np.asarray(bounds, dtype=object)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise MosooError(
            "bounds must be one pair (lower, upper) for each variable, as in "
            f"[(0, 1), (-5, 5)], but their shape is {pairs.shape}"
        )

    def end(value: object) -> float:
        text = typed("a bound", value)
        if isinstance(value, float):
            return value
        try:
            return float(_native.number("a bound", text))
        except OverflowError:
            raise MosooError(f"the bound {text:.40} is too large for a float") from None

    return [(end(lower), end(upper)) for lower, upper in pairs]


_latest = threading.local()


def minimize(
    f: Objective,
    bounds: Bounds | None = None,
    *,
    budget: Number,
    vectorized: bool = False,
    executor: Executor | None = None,
    chunk_size: int | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Minimise every value of `f` over a box, by default with MO-SOO.

    An exception in `f`, or Ctrl-C, reaches the caller unchanged. `unfinished()` then has
    the evaluations so far. A `UserWarning` says if hmax has starved the search.

    Args:
        f: A function from a point (an array of n floats) to its m values, or a pymoo
            problem without constraints. Where it fails it may give None, NaN or a masked
            value, which ends the run unless `on_failure` is "retry".
        bounds: As for `Optimizer`. A pymoo problem has its own.
        budget: The most evaluations, up to 10^7.
        vectorized: Whether `f` takes k points as a k × n array, and gives k × m values.
        executor: Any `concurrent.futures.Executor`, such as Dask's
            `client.get_executor()`. The result is that of a serial run.
        chunk_size: The most points in one task of the executor (default 1), or without
            one in a vectorised call (default: all of an iteration's).
        **settings: As for `Optimizer`.

    >>> result = minimize(lambda x: [x[0] ** 2, (x[0] - 2) ** 2], [(-10, 10)], budget=99)
    >>> result.f.shape[1], result.evaluations
    (2, 99)
    """
    _latest.optimizer = None
    check_supported(f)
    box = own_bounds(f) if bounds is None else bounds
    optimizer = Optimizer(box, budget=budget, **settings)
    try:
        result = optimizer.run(f, vectorized=vectorized, executor=executor, chunk_size=chunk_size)
    except BaseException:
        _latest.optimizer = optimizer
        raise
    _latest.optimizer = None  # `f` may have called minimize itself.
    if result.warning:
        warnings.warn(result.warning, stacklevel=2)
    return result


def unfinished() -> Optimizer:
    """Give the optimiser of this thread's last `minimize`, which an exception ended.

    Its `result()` has the evaluations so far, and its `run(f)` goes on from them.
    """
    optimizer: Optimizer | None = getattr(_latest, "optimizer", None)
    if optimizer is None:
        raise LookupError("this thread's last call of minimize left no unfinished run")
    return optimizer
