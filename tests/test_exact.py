"""Exact search against published values and a plain breadth-first search."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest

from checks import assert_implements, circuit_of, distances
from cnot_nb import BitMatrix, InputError, synthesize
from cnot_nb.search.exact import exact
from cnot_nb.search.proofs._distance_tables import Table
from cnot_nb.search.proofs._meeting import meet
from cnot_nb.search.tables import size_distribution


def fewest_gates(matrix, graph, layout, clean):
    size, n = len(graph), len(matrix)
    rows = [int(row @ (1 << np.arange(n))) for row in matrix] + [0 if clean else 1 << i for i in range(n, size)]
    units = [1 << i for i in range(n)] + rows[n:]
    orders = [tuple(range(size))] if layout == "fixed" else list(permutations(range(size)))
    best = np.inf
    for first in orders:
        reached = distances(graph, tuple(units[i] for i in first))
        for last in orders if layout == "free" else [first]:
            best = min(best, reached.get(tuple(rows[i] for i in last), np.inf))
    return best


def test_published_distributions():
    all_to_all = [1, 20, 260, 2570, 19680, 117860, 540470, 1769710, 3571175, 3225310, 736540, 15740, 24]
    assert size_distribution("full:5") == all_to_all
    assert size_distribution("line:3") == [1, 4, 10, 22, 44, 44, 36, 6, 1]
    for n, most, mean in [(4, 15, 9.119), (5, 24, 15.504)]:
        counts = size_distribution(f"line:{n}")
        assert len(counts) - 1 == most
        assert round(np.average(range(most + 1), weights=counts), 3) == mean


@pytest.mark.parametrize("layout", ["fixed", "placed", "free"])
@pytest.mark.parametrize(
    ("graph", "n", "clean"),
    [
        (nx.path_graph(3), 3, False),
        (nx.cycle_graph(3, nx.DiGraph), 3, False),
        (nx.Graph([(0, 2), (2, 1)]), 2, False),
        (nx.Graph([(0, 3), (1, 3), (2, 3)]), 3, True),
        (nx.Graph([(0, 2), (2, 3), (3, 1)]), 2, True),
    ],
)
def test_layouts_and_ancillas_against_brute_force(graph, n, clean, layout):
    for seed in range(2):
        matrix = BitMatrix.random(n, seed).to_array()
        result = synthesize(matrix, graph, method="exact", layout=layout, ancillas="clean" if clean else "dirty")
        assert_implements(result, matrix, graph, clean)
        assert (result.size, result.optimal) == (fewest_gates(matrix, graph, layout, clean), True)


def test_meeting_in_the_middle_agrees_with_the_table():
    arcs = tuple(nx.path_graph(5).to_directed().edges)
    table, identity = Table(5, arcs), np.eye(5, dtype=np.uint8)[None]
    for seed in range(12):
        matrix = BitMatrix.random(5, seed).to_array()
        size = int(table.sizes(matrix))
        assert len(meet(arcs, identity, matrix[None], 1e9)[0]) == size
        assert len(meet(arcs, identity, matrix[None], 1e9, below=size + 1)[0]) == size
        assert meet(arcs, identity, matrix[None], 1e9, below=size) is None


def test_a_random_matrix_on_six_qubits_is_proved():
    matrix = BitMatrix.random(6, seed=0)
    result = exact(matrix, "line:6")
    assert_implements(result, matrix)
    assert result.optimal
    assert result.size == exact(matrix.inverse().transpose(), "line:6").size


def test_eight_qubits_use_the_whole_key():
    circuit = circuit_of([(7, 6), (6, 7), (0, 7), (3, 4), (7, 0), (2, 1), (3, 4)], 8)
    result = exact(circuit, "ring:8")
    assert_implements(result, circuit)
    assert (result.size, result.optimal) == (5, True)


def test_no_proof_is_claimed_when_qubits_were_left_out():
    result = exact(BitMatrix.random(4, seed=3), "guadalupe")
    assert not result.optimal


def test_refusals():
    with pytest.raises(InputError, match="no circuit"):
        exact([[1, 1], [0, 1]], nx.DiGraph([(0, 1)]))
    with pytest.raises(InputError, match="memory limit"):
        exact(BitMatrix.random(8), "line:8", memory_limit=1e6)
    with pytest.raises(InputError, match="memory_limit must be"):
        exact([[1]], memory_limit=0)
