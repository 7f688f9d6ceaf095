"""Plans the runs, and carries out in worker processes those not yet stored."""

import multiprocessing
import os
import signal
import threading
import time
import zlib
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from importlib import import_module, metadata

import numpy as np
from tqdm import tqdm

from .counting import BudgetSpent, CountedObjective
from .problems import Pair, Problem
from .solvers import SOLVERS
from .store import AssessmentError, Job, Run, Store

THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def plan(seed_counts: Mapping[int, int], solvers: Sequence[str], pairs: Sequence[Pair]) -> list[Job]:
    """List the runs seed by seed, so that an interruption leaves whole seeds.

    `seed_counts` maps each dimension to its number of seeds. A deterministic solver
    runs for seed 1 alone.
    """
    return [
        Job(dimension, solver, seed, pair)
        for seed in range(1, max(seed_counts.values()) + 1)
        for dimension, count in seed_counts.items()
        if seed <= count
        for pair in pairs
        for solver in solvers
        if seed == 1 or not SOLVERS[solver].deterministic
    ]


def perform(job: Job, budget: int) -> Run:
    """Run one solver on one problem, with a random stream set by the job alone."""
    solver = SOLVERS[job.solver]
    problem = Problem(job.pair, job.dimension)
    objective = CountedObjective(problem, job.dimension, budget)
    name = zlib.crc32(job.solver.encode())
    entropy = [job.seed, job.dimension, job.pair.first, job.pair.second, name]
    seed = int(np.random.SeedSequence(entropy).generate_state(1)[0])
    start = time.process_time()
    with suppress(BudgetSpent):
        solver.run(objective, seed)
    cpu_seconds = time.process_time() - start
    libraries = sorted({solver.library, "coco-experiment", "numpy"})
    versions = ", ".join(f"{library} {_version(library)}" for library in libraries)
    return Run(objective.archive(), objective.evaluations, cpu_seconds, versions)


def run_missing(store: Store, jobs: Sequence[Job], workers: int) -> None:
    """Carry out the jobs that the store lacks, behind a progress bar.

    A run that fails stops the assessment: it is never skipped or scored as a loss.
    """
    store.prepare()
    missing = [job for job in jobs if not store.path(job).exists()]
    done = len(jobs) - len(missing)
    with (
        _worker_pool(workers) as pool,
        tqdm(desc="running", unit="run", total=len(jobs), initial=done) as bar,
    ):
        futures = {pool.submit(_perform_and_save, store, job): job for job in missing}
        for future in as_completed(futures):
            if error := future.exception():
                job = futures[future]
                raise AssessmentError(
                    f"{job.solver} failed on {job.pair} at n = {job.dimension}, seed "
                    f"{job.seed}: {error!r}; the finished runs are kept"
                ) from error
            bar.update()


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return str(import_module(library).__version__)


def _perform_and_save(store: Store, job: Job) -> None:
    store.save(job, perform(job, store.budget_factor * job.dimension))


@contextmanager
def _worker_pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    # BLAS reads its thread limit once, when loaded, so workers must start afresh.
    before = {name: os.environ[name] for name in THREAD_LIMITS if name in os.environ}
    os.environ.update(dict.fromkeys(THREAD_LIMITS, "1"))
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context, initializer=_follow_parent)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
        for name in THREAD_LIMITS:
            del os.environ[name]
        os.environ.update(before)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent process, and exit if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
