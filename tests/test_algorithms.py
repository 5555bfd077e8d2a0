"""The published methods on every kind of graph, checked with Qiskit."""

import numpy as np
import pytest

from checks import assert_implements, connected_graphs, random_cnots
from cnot_nb import BitMatrix, Device, InputError, synthesize
from cnot_nb.algorithms.dep_anc_grid import dep_anc_grid
from cnot_nb.algorithms.fan_out import nash
from cnot_nb.algorithms.lcnns import lcnns
from cnot_nb.algorithms.sbe import sbe
from cnot_nb.algorithms.steiner_gauss import steiner_gauss

PLACING = {"genetic_steiner", "lcnns"}
GENERAL = ["steiner_gauss", "sbe", "directed", *sorted(PLACING)]


def run(method, source, device):
    return synthesize(source, device, method=method, layout="placed" if method in PLACING else "fixed", effort="fast")


@pytest.mark.parametrize("method", GENERAL)
@pytest.mark.parametrize("n", [2, 3, 7, 12, 66])
def test_lines_stars_trees_and_random_graphs(method, n):
    for seed, graph in enumerate(connected_graphs(n, n)):
        source = BitMatrix.random(n, seed) if n < 20 else random_cnots(n, 3 * n, seed)
        assert_implements(run(method, source, graph), source, graph)


@pytest.mark.parametrize("method", GENERAL)
def test_spare_and_idle_qubits(method):
    for source in [BitMatrix.random(5, 1), np.eye(3), np.eye(40), [[1]], random_cnots(9, 2, 0)]:
        assert_implements(run(method, source, "guadalupe"), source)


def test_variants():
    for seed, graph in enumerate(connected_graphs(13) + connected_graphs(6, 1)):
        matrix = BitMatrix.random(len(graph), seed)
        results = [steiner_gauss(matrix, graph, hamiltonian=False), nash(matrix, graph)]
        for result in results + [sbe(matrix, graph, block_size=s, seed=seed) for s in (2, 3, 7)]:
            assert_implements(result, matrix, graph)


def test_pmh_beats_qiskits_and_needs_all_pairs():
    from qiskit.synthesis import synth_cnot_count_full_pmh

    for n in (2, 16, 70):
        matrix = BitMatrix.random(n, n)
        result = synthesize(matrix, method="pmh")
        assert_implements(result, matrix)
        assert result.size <= len(synth_cnot_count_full_pmh(matrix.to_array() == 1))
    with pytest.raises(InputError, match="all pairs"):
        synthesize(np.eye(3), "line:3", method="pmh")


@pytest.mark.parametrize("name", "manila quito jakarta guadalupe tokyo almaden kolkata sherbrooke".split())
def test_lcnns_on_ibm_devices(name):
    n = min(Device(name).num_qubits, 70)
    for matrix in (BitMatrix.random(n, 0), BitMatrix.random(4, 1)):
        result = lcnns(matrix, name, iterations=1)
        assert_implements(result, matrix)
        assert result.size <= 2 * len(matrix) ** 2


@pytest.mark.parametrize("layout", ["fixed", "placed"])
@pytest.mark.parametrize("n", [1, 2, 4, 5, 7])
def test_dep_anc_grid_on_every_small_grid(n, layout):
    matrix = BitMatrix.random(n, n)
    shapes = [(a, b) for a in range(1, 26) for b in range(1, 26) if 3 * n <= a * b <= max(n * n, 3 * n + 2)]
    for sides in [*shapes, (3, 3, 3), (2, 5, 3), (2, 2, 3, 2)]:
        result = dep_anc_grid(matrix, "grid:" + "x".join(map(str, sides)), layout=layout)
        assert_implements(result, matrix, clean=True)
        if layout == "placed" and len(sides) == 2:
            assert result.depth <= 70 * n * n / min(*sides, n)


@pytest.mark.parametrize("n", [13, 20, 33])
def test_dep_anc_grid_takes_at_most_16_layers_a_qubit_on_the_square(n):
    for matrix in [BitMatrix.random(n, seed) for seed in range(3)] + [BitMatrix(np.tri(n, dtype=int))]:
        result = dep_anc_grid(matrix, f"grid:{n}x{n}")
        assert result.to_qiskit().depth() <= 16 * n
    assert_implements(result, matrix, clean=True)


def test_dep_anc_grid_beyond_64_qubits_and_its_refusals():
    matrix = BitMatrix.random(66)
    assert_implements(synthesize(matrix, "grid:15x20", method="dep_anc_grid", ancillas="clean"), matrix, clean=True)
    for device, message in [("grid:3x3", "needs 12 qubits"), ("tokyo", "whole grid"), ("full:20", "whole grid")]:
        with pytest.raises(InputError, match=message):
            dep_anc_grid(BitMatrix.random(4), device)
    with pytest.raises(InputError, match="ancillas='clean'"):
        synthesize(np.eye(2), "grid:3x3", method="dep_anc_grid")
