"""ROWCOL and the default method, with every qubit staying where it is."""

import numba
import numpy as np
import pytest

from checks import assert_implements, circuit_of, connected_graphs, random_cnots
from cnot_nb import BitMatrix, synthesize

METHODS = [{"method": "rowcol"}, {"effort": "fast"}]


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize("n", [2, 3, 6, 13, 67])
def test_any_connected_graph_within_the_bound(n, options):
    for seed, graph in enumerate(connected_graphs(n, seed=n)):
        matrix = BitMatrix.random(n, seed)
        result = synthesize(matrix, graph, **options)
        assert_implements(result, matrix, graph)
        assert result.initial_layout == result.final_layout == list(range(n))
        assert result.size <= 2 * n * n
        assert result.depth == result.to_qiskit().depth()


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize(("device", "n"), [("guadalupe", 7), ("grid:5x5", 8), ("fez", 18), (None, 9)])
def test_devices_larger_than_the_circuit(device, n, options):
    circuit = random_cnots(n, 30, seed=n)
    assert_implements(synthesize(circuit, device, **options), circuit)


@pytest.mark.parametrize("options", METHODS)
def test_a_device_in_pieces_works_within_each(options):
    circuit = circuit_of([(0, 2), (5, 3)], 6)
    assert_implements(synthesize(circuit, [(0, 1), (1, 2), (2, 3, 1.0), (3, 4), (4, 5)], **options), circuit)


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize("n", [1, 4])
def test_the_identity_takes_no_gates(n, options):
    result = synthesize(np.eye(n), "quito", **options)
    assert (result.gates, result.depth, result.fidelity) == ([], 0, 1.0)


def test_a_circuit_that_fits_never_gets_longer():
    rng = np.random.default_rng(0)
    for size in (5, 20, 60):
        circuit = circuit_of([(q, q + 1)[:: rng.choice([1, -1])] for q in rng.integers(0, 23, size).tolist()], 24)
        assert synthesize(circuit, "line:24", effort="fast").size <= size


def test_the_result_does_not_depend_on_the_threads(monkeypatch):
    matrix, found = BitMatrix.random(16, seed=5), []
    for threads in (1, 2, 3):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        found.append(synthesize(matrix, "grid:4x4", effort="fast", seed=7).gates)
    assert found[0] == found[1] == found[2]
