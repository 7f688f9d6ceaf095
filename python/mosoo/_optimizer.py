"""MO-SOO and the other searches on objectives of your own, in floats."""

import threading
import warnings
from collections.abc import Sequence
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Unpack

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

Bounds = Sequence[Sequence[Number]] | NDArray[Any]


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
    """Their values."""
    trace: Trace
    certificate: float | None = None
    """An upper bound on the additive ε against the true front, if `omega` was given and holds."""
    warning: str | None = None
    """A sentence, if hmax has kept a coordinate from being cut more than a few times."""

    @property
    def evaluations(self) -> int:
        """The number of evaluations."""
        return len(self.all_x)

    def __repr__(self) -> str:
        return (
            f"<mosoo.Result: {len(self.x)} non-dominated of {self.evaluations} points, "
            f"{len(self.trace)} iterations, stop: {self.trace.stop or 'not yet'}>"
        )


class Optimizer:
    """A search as ask and tell. It is deterministic, and minimises every objective.

    Args:
        bounds: A pair (lower, upper) for each variable.
        budget: The most evaluations, up to 10^7.
        **settings: `method` ("mo-soo", "soo" or "optimistic"), `K` (3), `hmax` ("sqrt(t)";
            "auto" is recommended), `omega`, `iterations`, `start`, `ties`, `select` and
            `split`, as in a study's `[algorithm]`. The optimistic search needs `omega`.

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
        self._search = _native.Optimizer(box, flags)
        self._dimension = len(box)
        self._asked = np.empty((0, len(box)))
        # The point and values of each evaluation of a batch that is not yet whole, by
        # its place in the run.
        self._held: dict[int, tuple[Floats, Floats]] = {}

    def ask(self) -> Floats | None:
        """Give the next points as rows, or None once the run has ended.

        They may be evaluated in parallel. Until `tell`, it gives the same points again.
        """
        self._asked = np.frombuffer(self._search.ask()).reshape(-1, self._dimension)
        return self._asked.copy() if len(self._asked) else None

    def tell(self, values: ArrayLike) -> None:
        """Take a row of finite values for each point of the last `ask`, in its order.

        After an error nothing has changed, and `tell` may be tried again.
        """
        if not len(self._asked):
            raise MosooError("no point is waiting for its values; call ask before tell")
        rows = checked_values(values, self._asked, self._search.objectives())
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
        points, values = (np.frombuffer(data) for data in self._search.evaluations())
        x = np.vstack([points.reshape(told, self._dimension), *(x for x, _ in held)])
        f = np.vstack([values.reshape(told, m), *(f for _, f in held)])
        front = _native.nondominated(f.tobytes(), m) if m else []
        return Result(
            x[front], f[front], x, f, self._search.trace(), self._search.certificate(), self._search.warning()
        )

    def _objectives(self) -> int | None:
        held = next((len(values) for _, values in self._held.values()), None)
        return self._search.objectives() or held

    def _hold(self, chunk: list[int], values: object) -> None:
        points, told = self._asked[chunk], self._search.told()
        rows = checked_values(values, points, self._objectives())
        for index, x, row in zip(chunk, points, rows, strict=True):
            self._held[told + index] = x, row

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


def _box(bounds: Bounds) -> list[tuple[float, float]]:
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
            problem without constraints.
        bounds: A pair (lower, upper) for each variable. A pymoo problem has its own.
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
