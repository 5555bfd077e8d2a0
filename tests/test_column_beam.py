"""The search for dense matrices on large sparse devices."""

import networkx as nx
import numpy as np
import pytest
from qiskit.circuit.library import LinearFunction

from checks import assert_implements, circuit_of, connected_graphs
from cnot_nb import BitMatrix, Device, synthesize
from cnot_nb.core._problem import make_problem
from cnot_nb.mapping._regions import Region
from cnot_nb.search.beams import _column_beam
from cnot_nb.search.beams._column_beam import ColumnPlan, reduce_columns
from cnot_nb.search.portfolio._candidates import CnotCandidate
from cnot_nb.search.portfolio._portfolio import plan_stages
from cnot_nb.search.portfolio._resynthesis import resynthesise


def grid(rows, columns):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))


def all_gates(matrix, graph, width):
    reduced = reduce_columns(matrix, Region(Device(graph), np.arange(len(graph))), ColumnPlan(width), keep=1, seed=0)
    return [*reduced.start.tolist(), *reduced.end.tolist()]


def rowcol_start(matrix, graph, **options):
    problem = make_problem(matrix, graph, **options)
    return problem, CnotCandidate(
        np.array(synthesize(matrix, graph, method="rowcol").gates), problem.home, problem.home, ""
    )


@pytest.mark.parametrize("graph", [*connected_graphs(23), nx.cycle_graph(65), grid(8, 8), grid(8, 16)], ids=str)
def test_the_gates_fit_the_graph_and_give_the_matrix(graph):
    n = len(graph)
    for matrix in (BitMatrix.random(n, 1), BitMatrix(np.eye(n, dtype=np.uint8)[::-1])):
        gates = all_gates(matrix, graph, width=2)
        assert all(graph.has_edge(*gate) for gate in gates)
        assert np.array_equal(LinearFunction(circuit_of(gates, n)).linear, matrix.to_array())


def test_threads_do_not_change_the_result(monkeypatch):
    found = []
    for threads in (1, 3):
        monkeypatch.setattr(_column_beam, "num_threads", lambda threads=threads: threads)
        found.append(all_gates(BitMatrix.random(30, 2), grid(5, 6), width=10))
    assert found[0] == found[1]


@pytest.mark.parametrize(("shape", "share"), [((6, 6), 0.75), ((10, 13), 0.85)])
def test_the_stages_join_into_a_circuit_well_below_rowcol(shape, share):
    graph = grid(*shape)
    matrix = BitMatrix.random(len(graph), 3)
    problem, start = rowcol_start(matrix, graph)
    result = resynthesise(problem, start, "column_beam", work=0.1, seed=0).checked(problem)
    assert_implements(result, matrix.to_array(), graph)
    assert result.size < share * len(start.gates)


def test_only_long_circuits_on_large_devices_get_the_beam():
    def planned(matrix, graph, **options):
        return "column_beam" in [stage.method for stage in plan_stages(*rowcol_start(matrix, graph, **options))]

    dense, chain = BitMatrix.random(25, 0), BitMatrix(np.tri(25, dtype=np.uint8) - np.tri(25, k=-2, dtype=np.uint8))
    assert planned(dense, grid(5, 5))
    assert not planned(dense, grid(5, 5), effort="fast")
    assert not planned(dense, nx.complete_graph(25))
    assert not planned(chain, nx.path_graph(25))
    assert not planned(BitMatrix.random(20, 0), grid(4, 5))
