import joblib
import numpy as np
import pytest

import tighten
from tighten import studies
from tighten.base import progress
from tighten.base.subspace import distance
from tighten.studies import accuracy, dependence, large_samples, rate, tails
from tighten.studies.catalogue import SIMULATIONS
from tighten.studies.study import OURS, Check, Study, means
from tighten.theory.synthetic import planted_model


def holds(checks):
    return [check.holds for check in checks]


@pytest.mark.parametrize(("setting", "printed"), [("(i)", 0.32), ("(ii)", 0.064)])
def test_the_default_fit_is_as_accurate_as_pca_on_the_true_support(setting, printed):
    n, eigenvalues = accuracy.SETTINGS[setting]
    errors = []
    for seed in range(50):
        rng = np.random.default_rng(seed)
        model = planted_model(200, 10, eigenvalues, rng)
        x = model.sample(n, rng)
        told = np.linalg.eigh(np.cov(x[:, model.support].T))[1][:, -5:]
        found = tighten.fit(x, k=5, sparsity=10).basis
        errors.append((distance(model.basis, found), distance(model.basis[model.support], told)))
    ours, floor = np.mean(errors, axis=0)
    assert ours == pytest.approx(floor, rel=0.1)
    assert ours == pytest.approx(printed, rel=0.1)


def test_table_1_has_every_method_and_ours_at_the_floor():
    error = means(studies.run("accuracy", runs=1).rows, "error", "setting", "method")
    for setting, printed in accuracy.PRINTED.items():
        assert error[setting, OURS] == pytest.approx(error[setting, accuracy.FLOOR])
        assert all(error[setting, OURS] < error[setting, name] for name in printed.keys() - {OURS})


@pytest.mark.parametrize("name", ["blessing", "tails"])
def test_the_plain_effects_show_in_two_runs(name):
    assert studies.run(name, runs=2).verdict == "agrees"


def test_the_error_falls_as_the_root_of_n():
    assert studies.run("rate", runs=1).checks[1].holds


@pytest.fixture(scope="module")
def alone():
    return studies.run("dependence", runs=1)


def test_the_numbers_depend_on_the_seed_and_not_on_the_workers(alone):
    for backend, workers in [("loky", 2), ("threading", 3)]:
        with joblib.parallel_config(backend, n_jobs=workers):
            assert studies.run("dependence", runs=1) == alone
    assert studies.run("dependence", runs=1, seed=1).rows != alone.rows
    assert studies.run("dependence", runs=2).rows[:10] == alone.rows


def test_a_dask_cluster_gives_the_same_numbers(alone):
    distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",  # so that tasks and results are still pickled
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, distributed.Client(cluster) as client, joblib.parallel_config("dask"):
        assert cluster.scheduler.http_server.address == "127.0.0.1"
        remote = studies.run("dependence", runs=1)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0
    assert remote == alone


def test_a_listener_follows_a_study_and_can_stop_it():
    shares = []

    def listen(task, share):
        shares.append(share)
        if share > 0.01:
            raise InterruptedError

    with progress.listening(listen), pytest.raises(InterruptedError):
        studies.run("dependence", full=True)
    assert shares == sorted(shares)
    assert len(shares) == 5


@pytest.mark.parametrize("arguments", [{"name": "table"}, {"runs": 0}, {"runs": 1.5}, {"seed": -1}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(ValueError, match=r"Choose from|whole number"):
        studies.run(**{"name": "rate", **arguments})


@pytest.mark.parametrize(
    ("held", "verdict"), [((True, True), "agrees"), ((True, False), "partly agrees"), ((False,), "disagrees")]
)
def test_the_verdict_follows_the_checks(held, verdict):
    assert Study("", tuple(Check("", "", "", one) for one in held), ()).verdict == verdict


def made_up(name, value, measure, methods=(None,)):
    """The rows of a full study in which `measure` gives each result."""
    return [
        {**case, "run": 50, "method": method, "reached": True, value: measure(method=method, **case)}
        for case in SIMULATIONS[name].full.cases
        for method in methods
    ]


@pytest.mark.parametrize(("factor", "expected"), [(1, [True, True, True]), (4, [False, False, True])])
def test_table_1_is_judged_by_its_numbers(factor, expected):
    def error(method, setting):
        return accuracy.PRINTED[setting][method][0] * (factor if method == OURS else 1)

    assert holds(accuracy.judge(made_up("accuracy", "error", error, accuracy.PRINTED["(i)"]))) == expected


@pytest.mark.parametrize("power", [0.5, 1.0])
def test_the_rate_is_judged_by_its_powers(power):
    rows = made_up("rate", "error", lambda sparsity, d, n, **_: sparsity**power * (np.log(d) / n) ** 0.5)
    rows = [{**row, "rate": (row["sparsity"] * np.log(row["d"]) / row["n"]) ** 0.5} for row in rows]
    checks = rate.judge(rows)
    assert holds(checks[1:]) == [True, power == 0.5, True]
    assert f"{power:.2f} ± 0.00" in checks[2].found


def test_absent_effects_are_not_reported():
    assert holds(large_samples.judge(made_up("blessing", "steps", lambda **_: 5))) == [False]
    methods = (tails.KENDALL, tails.SAMPLE, tails.STANDARDISED)
    rows = made_up("tails", "error", lambda freedom, **_: 0.1 + 1 / freedom, methods)
    assert holds(tails.judge(rows)) == [False, False]
    for power, expected in [(-0.5, [True, True]), (-1, [True, False]), (1, [False, True])]:
        rows = made_up("dependence", "error", lambda **case: 1 - case["dependence"], [dependence.MATCHED])
        assert holds(dependence.judge([{**row, "error": row["error"] ** power} for row in rows])) == expected
