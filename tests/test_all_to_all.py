"""The searches for large and for structured matrices without a coupling graph."""

import numpy as np
import pytest
from qiskit.circuit.library import LinearFunction
from qiskit.synthesis import synth_cnot_count_full_pmh

from checks import assert_implements, circuit_of, random_cnots
from cnot_nb import BitMatrix, synthesize
from cnot_nb.core._circuits import linear_gates
from cnot_nb.search.all_to_all import _annealing
from cnot_nb.search.all_to_all._annealing import anneal_circuit
from cnot_nb.search.all_to_all._triangles import two_triangles
from cnot_nb.search.portfolio import _portfolio


def assert_solves(solution, bits, free):
    gates, starts = solution
    assert np.array_equal(LinearFunction(circuit_of(gates.tolist(), len(bits))).linear[:, starts], bits)
    assert free or starts.tolist() == list(range(len(bits)))


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("n", [1, 2, 7, 63, 64, 65, 129])
def test_two_triangles_solve_dense_matrices_and_permutations(n, free):
    for bits in (BitMatrix.random(n, seed=n).to_array(), np.roll(np.eye(n, dtype=np.uint8), 1, axis=0)):
        assert_solves(two_triangles(BitMatrix(bits), 20, free, seed=0), bits, free)


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("n", [2, 5, 63])
def test_annealing_keeps_the_matrix_and_drops_gates_that_undo_each_other(n, free):
    circuit, detour = random_cnots(n, n, seed=1), random_cnots(n, 10, seed=2)
    found = anneal_circuit(linear_gates(circuit.compose(detour).compose(detour.inverse())), n, 40, free, seed=0)
    assert_solves(found, LinearFunction(circuit).linear, free)
    assert len(found.gates) <= n


def test_annealing_does_not_depend_on_the_order_in_which_chains_run(monkeypatch):
    gates = linear_gates(random_cnots(8, 40, seed=3))
    first = anneal_circuit(gates, 8, 1200, True, seed=0)
    monkeypatch.setattr(_annealing, "parallel_map", lambda func, items: [func(item) for item in items[::-1]][::-1])
    assert np.array_equal(anneal_circuit(gates, 8, 1200, True, seed=0).gates, first.gates)


@pytest.mark.parametrize(
    ("n", "options"),
    [(48, {"layout": "free"}), (64, {}), (64, {"layout": "free", "initial_layout": list(range(63, -1, -1))})],
)
def test_synthesize_decodes_large_random_matrices(n, options, monkeypatch):
    monkeypatch.setitem(_portfolio.WORK, "normal", 0.06)
    bits = BitMatrix.random(n, seed=5).to_array()
    result = synthesize(bits, **options)
    assert_implements(result, bits)
    assert result.method == "syndrome_decoding"
    assert result.size < 0.6 * synth_cnot_count_full_pmh(bits.astype(bool)).size()


def test_synthesize_anneals_a_structured_matrix(monkeypatch):
    monkeypatch.setitem(_portfolio.WORK, "normal", 0.1)
    circuit = random_cnots(24, 70, seed=4)
    result = synthesize(LinearFunction(circuit).linear, layout="free")
    assert_implements(result, circuit)
    assert result.method == "annealing"
    assert result.size < 70
