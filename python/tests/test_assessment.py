"""The assessment, against COCO's own suite, naive twins and hand-computed values."""

import csv
import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from itertools import product
from xml.etree import ElementTree

import cocoex
import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.util.reference_direction import default_ref_dirs

import mosoo
from mosoo.assessment import bootstrap, claims, figures, runner, scoring, tables, tuning
from mosoo.assessment.cli import main
from mosoo.assessment.counting import Archive, BudgetSpent, CountedObjective
from mosoo.assessment.problems import GROUPS, INSTANCES, WEAKLY_STRUCTURED, Pair, Problem, pairs
from mosoo.assessment.solvers import SOLVERS, run_pymoo
from mosoo.assessment.store import AssessmentError, Job, Run, Store, write_atomically

PEERS = ["sms-emoa", "moea-d", "mo-cma-es", "random"]
SLICE = ["--functions", "1", "21", "--dimensions", "2", "--budget-factor", "80"]


def read_csv(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def stored(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*.npz")}


def test_there_are_300_pairs_and_the_groups_partition_the_functions():
    assert len(set(pairs())) == 300
    assert sorted(i for group in GROUPS.values() for i in group) == list(range(1, 25))
    sizes = [int(mask.sum()) for mask in claims.groups(pairs()).values()]
    assert sizes == [300, 110, 90, 110, 110, 110]


@pytest.mark.parametrize("dimension", [2, 5])
def test_values_and_nadir_points_equal_those_of_cocos_biobjective_suite(dimension):
    x = np.random.default_rng(1).uniform(-5, 5, dimension)
    compared = 0
    for theirs in cocoex.Suite("bbob-biobj", "instances: 1", f"dimensions: {dimension}"):
        numbers = [int(part[len("bbob_f") :][:3]) for part in theirs.name.split("__")]
        ours = Problem(Pair(*numbers), dimension)
        assert ours(x) == pytest.approx(theirs(x), rel=1e-12)
        assert ours.nadir == pytest.approx(theirs.largest_fvalues_of_interest, rel=1e-12)
        compared += 1
    assert compared == 55


@pytest.mark.parametrize("dimension", [2, 5])
def test_every_ideal_point_is_the_pair_of_known_minima(dimension):
    for pair in pairs():
        problem = Problem(pair, dimension)
        first = cocoex.BareProblem("bbob", pair.first, dimension, 2)
        second = cocoex.BareProblem("bbob", pair.second, dimension, 4)
        minima = [first.best_value(), second.best_value()]
        assert problem.ideal == pytest.approx(minima, abs=1e-9)
        corners = problem.normalise(np.array([problem.ideal, problem.nadir]))
        assert corners.tolist() == [[0, 0], [1, 1]]


@pytest.mark.parametrize("seed", range(20))
def test_the_archive_equals_a_naive_one_with_ties(seed):
    generator = np.random.default_rng(seed)
    first = generator.integers(-5, 6, 80)
    points = np.column_stack([first, np.clip(generator.integers(0, 6, 80) - first, -5, 5)])
    objective = CountedObjective(lambda x: x, 2, len(points))
    for point in points:
        objective(point)
    kept = [i for i, p in enumerate(points) if not (points[:i] <= p).all(axis=1).any()]
    assert objective.archive().entered.tolist() == [i + 1 for i in kept]
    assert objective.archive().values.tolist() == points[kept].tolist()


@pytest.mark.parametrize("point", [[0, 5.000001], [-6, 0], [np.nan, 0], [0], [[0, 0]]])
def test_a_point_outside_the_box_is_refused_unevaluated(point):
    objective = CountedObjective(lambda x: pytest.fail("evaluated"), 2, 10)
    with pytest.raises(ValueError, match="is not a point of"):
        objective(point)


@pytest.mark.parametrize("solver", PEERS)
def test_each_peer_is_cut_off_at_the_budget_in_mid_generation(solver):
    # The linear slope has its minimum in a corner, which draws solvers out of the box.
    problem, seen = Problem(Pair(5, 5), 3), []
    objective = CountedObjective(lambda x: seen.append(x) or problem(x), 3, 237)
    with suppress(BudgetSpent):
        SOLVERS[solver].run(objective, 1)
    assert len(seen) == objective.evaluations == 237
    assert 4.5 < np.abs(seen).max() <= 5
    archive = objective.archive()
    true_values = [problem(seen[count - 1]) for count in archive.entered]
    assert np.array_equal(archive.values, true_values)


@pytest.mark.parametrize("solver", PEERS)
def test_a_run_depends_on_its_seed_alone(solver):
    first, other, again = (runner.perform(Job(2, solver, seed, Pair(1, 8)), 250).archive.values for seed in (1, 2, 1))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("solver", PEERS[:3])
def test_each_peer_beats_random_search_on_two_spheres(solver):
    # The normalised front of two spheres is (t^2, (1 - t)^2).
    t = np.linspace(0, 1, 500)
    front, problem = np.column_stack([t**2, (1 - t) ** 2]), Problem(Pair(1, 1), 5)

    def gap(name):
        archive = runner.perform(Job(5, name, 1, Pair(1, 1)), 2000).archive
        normalised = Archive(archive.entered, problem.normalise(archive.values))
        return scoring.gaps(normalised, front, [2000])[0, 0]

    assert 0 < gap(solver) < 0.6 * gap("random")


@pytest.mark.parametrize(("dimension", "pair"), [(2, Pair(5, 5)), (5, Pair(7, 21)), (20, Pair(2, 15))])
def test_moea_d_evaluates_the_same_points_as_pymoos(dimension, pair):
    def points(run):
        problem, seen = Problem(pair, dimension), []
        with suppress(BudgetSpent):
            run(CountedObjective(lambda x: seen.append(x) or problem(x), dimension, 700), dimension)
        return np.array(seen)

    theirs = MOEAD(default_ref_dirs(2), n_neighbors=15, prob_neighbor_mating=0.7)
    expected = points(lambda objective, seed: run_pymoo(theirs, objective, seed))
    assert expected.shape == (700, dimension)
    assert points(SOLVERS["moea-d"].run) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("solver", "settings"),
    [
        ("mo-soo", {}),
        ("mo-soo-auto", {"hmax": "1.5 * n * t^(1/3)"}),
        (
            "mo-soo-authors",
            {"start": "shallowest", "hmax": "shallowest + ceil(ln(600 - 2 * evaluations) / ln(3) + sqrt(27))"},
        ),
    ],
)
def test_mo_soo_runs_at_its_stated_settings(solver, settings):
    run = runner.perform(Job(3, solver, 1, Pair(1, 2)), 300)
    direct = mosoo.minimize(Problem(Pair(1, 2), 3), [(-5, 5)] * 3, budget=300, **settings)
    assert run.evaluations == direct.evaluations == 299
    assert np.array_equal(run.archive.values, direct.all_f[run.archive.entered - 1])
    assert set(map(tuple, direct.f)) <= set(map(tuple, run.archive.values))


def test_the_plan_is_seed_major_with_one_seed_of_mo_soo():
    jobs = runner.plan({2: 3, 5: 2}, ["mo-soo", "random"], pairs([1, 2]))
    blocks = [(job.seed, job.dimension) for job in jobs]
    assert blocks == [(1, 2)] * 6 + [(1, 5)] * 6 + [(2, 2)] * 3 + [(2, 5)] * 3 + [(3, 2)] * 3


def test_workers_have_one_blas_thread_and_the_parent_keeps_its_setting(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "7")
    with runner._worker_pool(1) as pool:
        assert pool.submit(os.getenv, "OPENBLAS_NUM_THREADS").result() == "1"
    assert os.environ["OPENBLAS_NUM_THREADS"] == "7"


def test_a_failed_run_is_named_and_not_stored(tmp_path):
    with pytest.raises(AssessmentError, match="random failed on f01-f99 at n = 2"):
        runner.run_missing(Store(tmp_path, 10), [Job(2, "random", 1, Pair(1, 99))], 1)
    assert not stored(tmp_path)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    write_atomically(tmp_path / "file", b"old")
    with pytest.raises(TypeError):
        write_atomically(tmp_path / "file", None)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_gaps_equal_hand_computed_values():
    best = np.array([[0.1, 0.6], [0.6, 0.1]])  # Its hypervolume is 0.75.
    values = np.array([[2.0, 2.0], [0.6, 0.6], [0.1, 0.6], [0.6, 0.1]])
    archive = Archive(np.array([2, 3, 5, 9]), values)
    volume, epsilon = scoring.gaps(archive, best, [1, 2, 4, 5, 8, 9, 100])
    assert volume == pytest.approx([np.inf, 1, 2 / 3, 1 / 3, 1 / 3, 0, 0])
    assert epsilon == pytest.approx([np.inf, 1.9, 0.5, 0.5, 0.5, 0, 0])
    assert scoring.gaps(archive, values[:1], [2])[0, 0] == 1


def test_scores_use_the_union_and_average_over_complete_seeds(tmp_path):
    store, pair = Store(tmp_path, 10), Pair(1, 2)
    problem = Problem(pair, 2)

    def save(solver, seed, entered, level):
        values = problem.ideal + level * (problem.nadir - problem.ideal)
        run = Run(Archive(np.array([entered]), values[np.newaxis]), 20, 1.5, "")
        store.save(Job(2, solver, seed, pair), run)

    save("sms-emoa", 1, 7, 0.1)
    save("random", 1, 1, 0.13)
    save("random", 3, 1, 3.0)
    seeds = scoring.complete_seeds(store, 2, 3, [pair])
    assert seeds == {"sms-emoa": [1], "random": [1, 3]}
    assert scoring.complete_seeds(store, 2, 3, [pair, Pair(1, 3)]) == {}
    scores = scoring.score(store, 2, seeds, [pair])
    assert scores.checkpoints.tolist() == [1, 2, 3, 4, 5, 6, 8, 10]
    assert scores.curves("sms-emoa", "epsilon").tolist() == [[0] * 3 + [1] * 5]
    # Seed 1 reaches 15 targets with epsilon = 0.03, and 12 with 1 - 0.97^2 = 0.0591.
    assert scores.final("random", "epsilon") == pytest.approx([15 / 80])
    assert scores.final("random", "hypervolume") == pytest.approx([12 / 80])
    assert scores.anytime("sms-emoa", "epsilon") == pytest.approx([1 - np.log10(12) / 2])
    assert scores.solvers["random"].cpu_seconds == 3


def test_bootstrap_intervals_match_normal_theory():
    values = np.random.default_rng(3).normal(size=300)
    masks = claims.groups(pairs())
    weak = masks[WEAKLY_STRUCTURED]
    result = bootstrap.estimate(values, pairs(), weak, ~weak)
    mean = values[weak].mean() - values[~weak].mean()
    half = 1.96 * np.sqrt(values[weak].var() / 110 + values[~weak].var() / 190)
    expected = [mean, mean - half, mean + half]
    assert [result.mean, result.low, result.high] == pytest.approx(expected, abs=0.01)
    shared = np.array([values[pair.first] + values[pair.second] for pair in pairs()])
    result = bootstrap.estimate(shared, pairs(), masks["all"])
    assert result.function_high - result.function_low > 3 * (result.high - result.low)


def synthetic_scores(lead_on_weak, lead_elsewhere, noise=0.02, budget_factor=1000, solver="mo-soo-authors"):
    weak = claims.groups(pairs())[WEAKLY_STRUCTURED]
    rival = np.where(weak, 0.3, 0.6)
    own = rival + np.where(weak, lead_on_weak, lead_elsewhere)
    own += noise * (-1) ** np.arange(300)
    solvers = {
        name: scoring.SolverScores([1], np.tile(final[:, None, None], (2, 2)), 0, 0, [])
        for name, final in [(solver, own), ("sms-emoa", rival)]
    }
    return scoring.Scores(2, pairs(), np.array([1, budget_factor]), solvers)


@pytest.mark.parametrize(
    ("arguments", "verdicts"),
    [
        ((0.0, 0.0), ["supported", "supported", "contradicted"]),
        ((0.1, 0.2), ["supported", "supported", "supported"]),
        ((-0.2, -0.05), ["contradicted", "supported", "supported"]),
        ((0.1, -0.3), ["contradicted", "contradicted", "contradicted"]),
        ((-0.06, -0.04, 0.25), ["undecided", "supported", "undecided"]),
        ((0.1, 0.2, 0.02, 100), ["not judged"] * 3),
    ],
)
def test_the_criteria_recover_planted_effects(arguments, verdicts):
    found = list(claims.findings(synthetic_scores(*arguments)))
    assert [claims.verdict(claim, found) for claim in claims.CLAIMS] == verdicts


def test_findings_that_disagree_are_mixed_and_all_are_shown():
    ahead, behind = synthetic_scores(0.1, 0.1), synthetic_scores(-0.2, -0.2)
    found = [*claims.findings(ahead), *claims.findings(behind)]
    assert claims.verdict("comparable", found) == "mixed"
    picture = figures.to_svg(figures.claim_intervals(found))
    assert (picture.count(b">supported<"), picture.count(b">contradicted<")) == (6, 6)
    leads = [row["mean"] for row in tables.lead_rows(behind) if row["group"] == "all"]
    assert leads == pytest.approx([-0.2] * 4)


def test_the_verdict_rests_on_the_authors_setting_alone():
    other = list(claims.findings(synthetic_scores(-0.2, -0.2, solver="mo-soo")))
    assert claims.verdict("comparable", other) == "not judged"
    assert b">contradicted<" in figures.to_svg(figures.claim_intervals(other))
    found = [*other, *claims.findings(synthetic_scores(0.1, 0.1))]
    assert claims.verdict("comparable", found) == "supported"
    assert claims.verdict("comparable", found, "mo-soo") == "contradicted"
    assert {item.solver for item in found if item.primary} == {"mo-soo-authors"}


def test_the_tuning_set_shares_no_instance_with_the_assessment_and_favours_no_function():
    assert not set(tuning.INSTANCES) & set(INSTANCES)
    assert sorted(pair.second for pair in tuning.PAIRS) == [pair.first for pair in tuning.PAIRS] == list(range(1, 25))


def test_tuning_ranks_a_starved_search_last():
    first_of_each = {case.suite: case for case in reversed(list(tuning.cases()))}
    chosen = [first_of_each[suite] for suite in ("bbob_n5", "zdt", "dtlz")]
    # DTLZ1's front is the plane where the normalised objectives add up to 1.
    assert chosen[2].normalise(chosen[2].evaluate(np.full((1, 7), 0.5))).sum() == pytest.approx(1)
    deep, starved = tuning.ranking(chosen, {"starved": {"hmax": "2"}, "deep": {"hmax": "n * t^(1/3)"}}, 100)
    assert (deep["hmax"], starved["hmax"]) == ("deep", "starved")
    assert all(starved[case.suite] < deep[case.suite] <= 1 for case in chosen)


def test_a_slice_runs_and_a_solver_can_be_added_later(tmp_path, capsys):
    command = [str(tmp_path), *SLICE, "--seeds", "2", "--workers", "2", "--solvers"]
    assert main([*command, *PEERS[1:], "--only", "run"]) == 0
    before = stored(tmp_path)
    assert len(before) == 18
    assert main([*command, "sms-emoa"]) == 0
    assert before.items() < stored(tmp_path).items()
    assert "SMS-EMOA: not judged" in capsys.readouterr().out

    summary = tmp_path / "summary"
    runs = json.loads((summary / "summary.json").read_text())["runs"]
    facts = [(run["solver"], run["seeds"], run["fewest_evaluations"]) for run in runs]
    assert facts == [(solver, [1, 2], 160) for solver in PEERS]
    profiles = read_csv(summary / "profiles.csv")
    assert len(profiles) == 3 * 2 * 4
    for row in profiles:
        curve = [float(value) for key, value in row.items() if key.startswith("at_")]
        assert curve == sorted(curve)
        assert 0 <= curve[0] < curve[-1] <= 1
    for name in ["profiles.svg", "groups-n2.svg"]:
        assert "MO-CMA-ES" in ElementTree.parse(summary / name).getroot().itertext()

    written = {path: path.read_bytes() for path in summary.iterdir()}
    (summary / "claims.csv").write_text("stale")
    assert main([*command, "random", "--only", "score"]) == 0
    assert {path: path.read_bytes() for path in summary.iterdir()} == written


def test_a_slice_with_mo_soo_measures_both_claims(tmp_path):
    assert main([str(tmp_path), *SLICE, "--seeds", "2", "--workers", "2"]) == 0
    runs = json.loads((tmp_path / "summary/summary.json").read_text())["runs"][:3]
    facts = [(run["solver"], run["seeds"], run["fewest_evaluations"]) for run in runs]
    assert facts == [(solver, [1], 159) for solver in claims.SETTINGS]
    rows = read_csv(tmp_path / "summary/claims.csv")
    assert {(row["claim"], row["solver"]) for row in rows} == set(product(claims.CLAIMS, claims.SETTINGS))


def test_a_killed_command_resumes_to_the_same_results(tmp_path):
    arguments = [str(tmp_path), *SLICE, "--solvers", "moea-d", "--seeds", "6"]
    arguments += ["--workers", "1", "--only", "run"]
    command = [sys.executable, "-m", "mosoo.assessment", *arguments]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        while not stored(tmp_path) and process.poll() is None:
            time.sleep(0.01)
        process.kill()
        process.communicate()  # The pipe closes only when the workers have gone too.
    before = stored(tmp_path)
    assert before
    assert main(arguments) == 0
    assert before.items() <= stored(tmp_path).items()
    for job in runner.plan({2: 6}, ["moea-d"], pairs([1, 21])):
        resumed = Store(tmp_path, 80).load(job).archive
        assert np.array_equal(resumed.values, runner.perform(job, 160).archive.values)


def test_faults_in_the_folder_are_explained(tmp_path, capsys, monkeypatch):
    def error(*arguments):
        assert main([str(tmp_path), *SLICE, *arguments]) == 2
        return capsys.readouterr().err

    assert "holds no assessment" in error("--only", "score")
    store = Store(tmp_path, 80)
    store.prepare()
    assert "no solver has finished" in error("--only", "score")
    assert "same --budget-factor" in error("--solvers", "random", "--budget-factor", "90")
    for content in [b"", b"text", b"PK\x03\x04 cut short"]:
        write_atomically(store.path(Job(2, "random", 1, Pair(1, 1))), content)
        assert "f01-f01.npz is damaged" in error("--only", "score", "--functions", "1")
    monkeypatch.setitem(sys.modules, "deap", None)
    assert "leave mo-cma-es out of --solvers" in error()


@pytest.mark.parametrize(
    "arguments",
    ["--dimensions 1", "--functions 25", "--seeds 0", "--seeds 1 2 3", "--workers x"],
)
def test_bad_arguments_are_refused_before_any_work(arguments, tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([str(tmp_path / "runs"), *arguments.split()])
    assert arguments.split()[0] in capsys.readouterr().err.splitlines()[-1]
    assert not (tmp_path / "runs").exists()
