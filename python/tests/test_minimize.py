"""`minimize` and ask and tell: every way to evaluate gives the same run."""

import multiprocessing
import pickle
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

import distributed
import moocore
import numpy as np
import pytest
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.problems import get_problem
from scipy.optimize import Bounds

import mosoo

BOX = [(-1, 1), (-1, 1)]


def wells(x):
    """One point, or rows of them."""
    x1, x2 = x.T
    rest = (x2 - 0.66) * (x2 - 0.66)
    return np.stack([(x1 - 0.25) * (x1 - 0.25) + rest, (x1 + 0.35) * (x1 + 0.35) + rest], axis=-1)


class Wells(ElementwiseProblem):
    def __init__(self):
        super().__init__(n_var=2, n_obj=2, xl=-1, xu=1)

    def _evaluate(self, x, out):
        out["F"] = wells(x)


@pytest.fixture(scope="module")
def serial():
    return mosoo.minimize(wells, BOX, budget=151)


def assert_same(result, expected):
    for name in ["x", "f", "all_x", "all_f"]:
        np.testing.assert_array_equal(getattr(result, name), getattr(expected, name))
    np.testing.assert_equal(vars(result.trace), vars(expected.trace))


def test_the_run_starts_as_by_hand_and_keeps_moocores_front(serial):
    np.testing.assert_allclose(serial.all_x[:3], [[0, 0], [-2 / 3, 0], [2 / 3, 0]], atol=1e-15)
    np.testing.assert_array_equal(serial.all_f, wells(serial.all_x))
    kept = moocore.is_nondominated(serial.all_f)
    np.testing.assert_array_equal(serial.x, serial.all_x[kept])
    np.testing.assert_array_equal(serial.f, serial.all_f[kept])
    assert (serial.evaluations, serial.trace.stop) == (151, "budget")
    assert_same(pickle.loads(pickle.dumps(serial)), serial)


@pytest.mark.parametrize(
    "settings",
    [{}, {"K": 2, "hmax": "t^(2/3)"}, {"start": "shallowest", "select": "min"}],
)
def test_the_run_is_that_of_exact_arithmetic(settings):
    optima = [0.2137, 0.8109]
    instance = {"name": "a", "n": 1, "optima": optima, "alpha": [1, 1]}
    exact = mosoo.validate({"instance": [instance]}, budget=60, samples=0, **settings)["a"]
    result = mosoo.minimize(lambda x: abs(x - optima), [(0, 1)], budget=60, **settings)
    np.testing.assert_equal(vars(result.trace), vars(exact.trace))
    np.testing.assert_allclose(result.f.min(axis=0), exact.loss[-1], atol=1e-15)


@pytest.mark.parametrize(
    ("f", "options"),
    [
        (wells, {"bounds": BOX, "vectorized": True}),
        (wells, {"bounds": BOX, "vectorized": True, "chunk_size": 3}),
        (wells, {"bounds": [("-1", Fraction(1)), (-1.0, np.int8(1))]}),
        (Wells(), {}),
    ],
)
def test_every_kind_of_objective_gives_the_same_run(f, options, serial):
    assert_same(mosoo.minimize(f, budget=151, **options), serial)


def test_an_objective_may_reuse_its_argument_and_its_answer(serial):
    answer = np.zeros(2)

    def careless(x):
        answer[:] = wells(x)
        x[:] = np.nan
        return answer

    with ThreadPoolExecutor(1) as pool:
        assert_same(
            mosoo.minimize(careless, BOX, budget=151, executor=pool, chunk_size=4),
            serial,
        )


def test_one_objective_may_be_a_plain_number():
    for options in [{}, {"vectorized": True}]:
        result = mosoo.minimize(lambda x: abs(x[..., 0] - 0.3), [(0, 1)], budget=500, **options)
        assert result.f.shape == (1, 1)
        assert result.x[0, 0] == pytest.approx(0.3, abs=1e-6)


def test_a_pymoo_problem_nears_its_known_front():
    problem = get_problem("zdt1", n_var=3)
    result = mosoo.minimize(problem, budget=3000)
    assert mosoo.epsilon(result.f, problem.pareto_front()) < 0.05


def test_ask_and_tell_survives_mistakes(serial):
    optimizer = mosoo.Optimizer(BOX, budget=151)
    assert optimizer.result().evaluations == 0
    with pytest.raises(mosoo.MosooError, match="call ask before"):
        optimizer.tell([[1, 2]])
    while (points := optimizer.ask()) is not None:
        np.testing.assert_array_equal(optimizer.ask(), points)
        for wrong in [wells(points)[1:], wells(points) * np.nan, [wells(points)]]:
            with pytest.raises(mosoo.MosooError):
                optimizer.tell(wrong)
        optimizer.tell(wells(points))
    assert_same(optimizer.result(), serial)


def test_threads_and_processes_give_the_serial_run(serial):
    for pool in [
        ThreadPoolExecutor(3),
        ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
    ]:
        with pool:
            assert_same(mosoo.minimize(wells, BOX, budget=151, executor=pool), serial)


def test_a_dask_cluster_gives_the_serial_run_and_its_exceptions(serial):
    def fails_on_the_right(x):
        if x[0] > 0:
            raise ZeroDivisionError("on a worker")
        return wells(x)

    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster) as client,
    ):
        executor = client.get_executor()
        for f, options in [
            (wells, {}),
            (wells, {"vectorized": True, "chunk_size": 5}),
            (Wells(), {}),
        ]:
            assert_same(mosoo.minimize(f, BOX, budget=151, executor=executor, **options), serial)
        with pytest.raises(ZeroDivisionError, match="on a worker"):
            mosoo.minimize(fails_on_the_right, BOX, budget=151, executor=executor)
        assert mosoo.unfinished().result().evaluations == 2
        assert_same(mosoo.unfinished().run(wells, executor=executor), serial)


@pytest.mark.parametrize("count", [0, 2, 100])
@pytest.mark.parametrize("kind", [RuntimeError, StopIteration, KeyboardInterrupt])
def test_an_exception_arrives_unchanged_and_the_run_resumes(kind, count, serial):
    error, calls = kind("mine"), []

    def fails_once(x):
        calls.append(x)
        if len(calls) == count + 1:
            if kind is KeyboardInterrupt:
                signal.default_int_handler(signal.SIGINT, None)
            raise error
        return wells(x)

    with pytest.raises(kind) as caught:
        mosoo.minimize(fails_once, BOX, budget=151)
    assert caught.value is error or kind is KeyboardInterrupt
    assert not vars(caught.value)
    np.testing.assert_array_equal(mosoo.unfinished().result().all_x, serial.all_x[:count])
    assert_same(mosoo.unfinished().run(fails_once), serial)
    assert len(calls) == 152
    mosoo.minimize(wells, BOX, budget=1)
    with pytest.raises(LookupError):
        mosoo.unfinished()


def test_what_an_executor_finished_after_a_failure_is_kept(serial):
    class Eager(ThreadPoolExecutor):
        def submit(self, *arguments):
            future = super().submit(*arguments)
            future.exception()
            return future

    with Eager(1) as pool, pytest.raises(ZeroDivisionError):
        mosoo.minimize(lambda x: 1 / 0 if x[0] < 0 else wells(x), BOX, budget=151, executor=pool)
    np.testing.assert_array_equal(mosoo.unfinished().result().all_x, serial.all_x[[0, 2]])
    assert_same(mosoo.unfinished().run(wells), serial)


def test_bounds_may_be_scipys_and_may_fix_a_variable(serial):
    assert_same(mosoo.minimize(wells, Bounds(*np.transpose(BOX)), budget=151), serial)
    result = mosoo.minimize(lambda x: wells(x[[0, 2]]), [BOX[0], (1, 1), BOX[1]], budget=151)
    np.testing.assert_array_equal(result.all_x, np.insert(serial.all_x, 1, 1, axis=1))
    np.testing.assert_array_equal(result.f, serial.f)
    only = mosoo.minimize(sum, Bounds([1, 2], [1, 2]), budget=9)
    assert (only.all_x.tolist(), only.f.tolist()) == ([[1, 2]], [[3]])


def has_values(x):
    """The root has none, so m is unknown at first."""
    return x[..., 0] + x[..., 1] < -0.1


def masked_wells(x):
    return np.ma.masked_where(np.stack([~has_values(x)] * 2, axis=-1), wells(x))


@pytest.mark.parametrize(
    ("f", "vectorized"),
    [
        (lambda x: wells(x) if has_values(x) else None, False),
        (lambda x: wells(x) if has_values(x) else np.inf, False),
        (lambda x: wells(x) if has_values(x) else (0.0, None), False),
        (lambda x: list(masked_wells(x)), False),
        (masked_wells, False),
        (masked_wells, True),
        (lambda xs: [wells(x) if has_values(x) else None for x in xs], True),
    ],
)
def test_every_kind_of_failure_is_retried_as_in_ask_and_tell(f, vectorized):
    result = mosoo.minimize(f, BOX, budget=151, vectorized=vectorized, on_failure="retry")
    optimizer, asked = mosoo.Optimizer(BOX, budget=151, on_failure="retry"), []
    while (points := optimizer.ask()) is not None:
        asked.extend(points)
        optimizer.tell([wells(x) if has_values(x) else None for x in points])
        assert optimizer.result().evaluations == len(asked)
    assert_same(result, optimizer.result())
    np.testing.assert_array_equal(result.all_x, asked)
    np.testing.assert_array_equal(result.all_f, masked_wells(result.all_x).filled(np.nan))
    np.testing.assert_array_equal(result.f, wells(result.x))
    assert has_values(result.x).all()
    assert 0 < result.failures == (~has_values(result.all_x)).sum()
    assert 150 <= result.evaluations == result.trace.evaluations[-1] <= 151


def test_a_run_of_failures_ends_with_an_error_and_keeps_its_points():
    with pytest.raises(mosoo.MosooError, match="evaluations failed"):
        mosoo.minimize(lambda x: None, BOX, budget=10_000, on_failure="retry")
    result = mosoo.unfinished().result()
    assert (len(result.x), result.failures) == (0, result.evaluations)
    assert 50 < result.evaluations < 100


class MixedCoco:
    number_of_integer_variables = 1
    __call__ = staticmethod(wells)


@pytest.mark.parametrize(
    ("f", "bounds", "words"),
    [
        (get_problem("bnh"), None, r"BNH has constraints \(n_ieq_constr = 2\)"),
        (Problem(n_var=1, n_eq_constr=1, xl=0, xu=1), None, "n_eq_constr = 1"),
        (Problem(n_var=1, xl=0, xu=9, vtype=int), None, "discrete or mixed"),
        (Wells(), [(0, 1)], "has 2 variables"),
        (wells, (0, 1), "one pair"),
        (wells, [(1, 0), (0, 1)], "x1"),
        (wells, [(0, 1), (0, np.inf)], "x2"),
        (lambda x: None, BOX, 'not finite.*on_failure="retry"'),
        (np.ma.sqrt, [(-1, 1)], r"x = \[-0.66.*not finite"),
        (MixedCoco(), BOX, "discrete or mixed"),
        (wells, [(1, 1), (1, 0)], "x2"),
        (wells, [(0, 1), (np.inf, np.inf)], "x2"),
        (wells, Bounds([0, 0]), "x1.*not finite"),
        (lambda x: [1j, 2], BOX, "not rows of real numbers"),
        (lambda x: [], BOX, "shape"),
        (lambda x: [1] * (2 + int(x[0] > 0)), BOX, r"\(1, 3\), not \(1, 2\)"),
        (lambda x: [1, np.nan], BOX, r"x = \[0.0, 0.0\] are not finite"),
    ],
)
def test_what_cannot_be_minimised_is_refused(f, bounds, words):
    with pytest.raises(mosoo.MosooError, match=words):
        mosoo.minimize(f, bounds, budget=20)


def test_the_optimistic_search_is_steered_by_omega_and_certifies_its_front():
    def line(x):
        return x[0], 1 - x[0]

    result = mosoo.minimize(line, [(0, 1)], budget=27, method="optimistic", omega=["rho", "rho"])
    assert result.certificate == pytest.approx(1 / 54)
    assert np.sort(result.x[:, 0]) == pytest.approx((np.arange(27) + 0.5) / 27)
    assert mosoo.minimize(line, [(0, 1)], budget=27).certificate is None
    with pytest.raises(mosoo.MosooError, match="omega"):
        mosoo.minimize(line, [(0, 1)], budget=27, method="optimistic")


def test_soo_counts_expansions_and_can_stall():
    result = mosoo.minimize(lambda x: [abs(x[0] - 0.3)], [(0, 1)], budget=99, method="soo", K=2)
    assert (len(result.trace), result.trace.stop) == (7, "exhausted")


def test_a_starved_search_is_told_of_auto(recwarn):
    def sphere(x):
        return [np.sum((x - 0.3) ** 2)]

    mosoo.minimize(sphere, [(0, 1)] * 20, budget=500, hmax="auto")
    assert not recwarn
    with pytest.warns(UserWarning, match='hmax = "auto"') as caught:
        result = mosoo.minimize(sphere, [(0, 1)] * 20, budget=500)
    assert (caught[0].filename, str(caught[0].message)) == (__file__, result.warning)
