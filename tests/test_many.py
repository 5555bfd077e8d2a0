"""Batches give what a loop gives, wherever they run."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster

from checks import random_cnots
from cnot_nb import (
    BitMatrix,
    InputError,
    count_commuting_compositions,
    optimize,
    optimize_many,
    synthesize,
    synthesize_many,
)


@pytest.fixture(params=["default", "threads", "dask"])
def executor(request):
    if request.param == "dask":
        loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
        with LocalCluster(n_workers=1, threads_per_worker=2, **loopback) as cluster, Client(cluster) as client:
            yield client.get_executor()
    else:
        with ThreadPoolExecutor(3) as threads:
            yield threads if request.param == "threads" else None


def test_results_equal_a_serial_run(executor):
    sources = [BitMatrix.random(7, 0), [[1, 1], [1, 1]], random_cnots(6, 20, 0)]
    with pytest.warns(UserWarning, match="input 1 failed.*singular"):
        first, bad, last = synthesize_many(sources, "jakarta", layout="free", effort="fast", executor=executor)
    serial = [synthesize(source, "jakarta", layout="free", effort="fast") for source in sources[::2]]
    assert isinstance(bad, InputError)
    assert [(each.gates, each.final_layout) for each in (first, last)] == [
        (each.gates, each.final_layout) for each in serial
    ]
    circuit = random_cnots(4, 6, 1)
    circuit.ccx(0, 1, 3)
    (ours,), alone = (
        optimize_many([circuit], "quito", effort="fast", executor=executor),
        optimize(circuit, "quito", effort="fast"),
    )
    assert ours == alone and ours.layout.final_index_layout() == alone.layout.final_index_layout()
    assert count_commuting_compositions(4, executor=executor) == 13_536


def test_a_bad_option_raises_at_once():
    with pytest.raises(InputError, match="Did you mean 'layout'"):
        synthesize_many([np.eye(2)], layuot="free")
    with pytest.raises(InputError, match="unknown device"):
        optimize_many([], "quitoo")
