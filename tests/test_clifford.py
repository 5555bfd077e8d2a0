"""Clifford synthesis, replayed letter by letter on tableaux that Qiskit makes."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Clifford, random_clifford

from cnot_nb.core.device import Device
from cnot_nb.mapping._regions import Region
from cnot_nb.pauli.algebra._circuit import Circuit, Gate
from cnot_nb.pauli.clifford._clifford import clifford_routes, closing_moves
from cnot_nb.pauli.network._network import network_of
from cnot_nb.pauli.network._route import Goal, merit

FAST = Goal(effort="fast")
GRAPHS = {
    "one": nx.empty_graph(1),
    "two": nx.path_graph(2),
    "line": nx.path_graph(7),
    "ring": nx.cycle_graph(9),
    "star": nx.star_graph(6),
    "tree": nx.random_labeled_tree(12, seed=1),
    "bush": nx.random_labeled_tree(17, seed=2),
    "complete": nx.complete_graph(8),
    "wide": nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 11)),
}


def region_of(graph, weighted=False):
    return Region(Device(graph if len(graph) > 1 else "line:2"), np.arange(len(graph)), weighted)


def rows_of(clifford):
    "The letters of C† X_i C and C† Z_i C, in turn."
    inverse, n = clifford.adjoint(), clifford.num_qubits
    letters = (inverse.x + 2 * inverse.z).astype(np.uint8)
    return letters[np.arange(2 * n).reshape(2, n).T.ravel()]


def circuit_of(n, gates):
    circuit = QuantumCircuit(n)
    for name, *qubits in gates:
        getattr(circuit, name)(*qubits)
    return circuit


def random_gates(pairs, count, rng):
    gates = []
    for a, b in rng.choice(pairs, count).tolist():
        gates += [(str(rng.choice(["h", "s"])), a), (str(rng.choice(["h", "s"])), b), ("cx", a, b)]
    return gates


def assert_finishes(letters, moves, end, graph):
    letters = letters.copy()
    for a, b, p, q in moves.tolist():
        assert graph.has_edge(a, b)
        flips_a, flips_b = ~np.isin(letters[:, b], (0, q)), ~np.isin(letters[:, a], (0, p))
        letters[flips_a, a] ^= p
        letters[flips_b, b] ^= q
    assert np.array_equal(letters != 0, np.eye(len(graph))[end].repeat(2, axis=0))


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("ends", ["free", "fixed", "shuffled"])
def test_random_cliffords_are_finished(name, ends):
    graph, n = GRAPHS[name], len(GRAPHS[name])
    homes = {"free": None, "fixed": np.arange(n), "shuffled": np.random.default_rng(0).permutation(n)}[ends]
    letters = rows_of(random_clifford(n, seed=n))
    given = letters.copy()
    moves, end = closing_moves(letters, region_of(graph), homes, FAST)
    assert np.array_equal(letters, given)
    assert_finishes(letters, moves, end, graph)
    assert homes is None or np.array_equal(end, homes)
    assert len(moves) <= 2 * n * (n - 1)


@pytest.mark.parametrize("name", ["ring", "tree", "complete", "wide"])
@pytest.mark.parametrize("objective", ["size", "depth"])
@pytest.mark.parametrize("free", [False, True])
def test_a_few_gates_take_about_as_many_moves(name, objective, free):
    graph, n, rng = GRAPHS[name], len(GRAPHS[name]), np.random.default_rng(1)
    for count in (0, 1, n // 2, n):
        letters = rows_of(Clifford(circuit_of(n, random_gates(list(graph.edges), count, rng))))
        moves, end = closing_moves(letters, region_of(graph), None if free else np.arange(n), Goal(objective))
        assert_finishes(letters, moves, end, graph)
        assert len(moves) <= 1.25 * count


def test_finished_qubits_are_left_alone():
    graph = nx.path_graph(80)
    letters = rows_of(Clifford(circuit_of(80, [("cx", 30, 32), ("swap", 5, 60), ("cz", 70, 71)])))
    moves, end = closing_moves(letters, region_of(graph), None, FAST)
    assert_finishes(letters, moves, end, graph)
    assert set(moves[:, :2].ravel()) == {30, 31, 32, 70, 71}


@pytest.mark.parametrize("distance", [2, 3, 5])
def test_a_distant_cnot_takes_about_four_moves_a_coupler(distance):
    graph, letters = nx.path_graph(distance + 1), rows_of(Clifford(circuit_of(distance + 1, [("cx", 0, distance)])))
    moves, end = closing_moves(letters, region_of(graph), np.arange(distance + 1), Goal())
    assert_finishes(letters, moves, end, graph)
    assert len(moves) <= 4 * distance - 3


def test_a_fan_in_takes_two_moves_a_control():
    graph, letters = nx.path_graph(15), rows_of(Clifford(circuit_of(15, [("cx", c, 7) for c in range(15) if c != 7])))
    moves, end = closing_moves(letters, region_of(graph), None, Goal())
    assert_finishes(letters, moves, end, graph)
    assert len(moves) <= 2 * 14


def test_sizes_of_random_cliffords():
    letters, guadalupe = rows_of(random_clifford(16, seed=0)), Region(Device("guadalupe"), np.arange(16))
    assert len(closing_moves(letters, guadalupe, np.arange(16), FAST)[0]) <= 220
    assert len(closing_moves(letters, region_of(nx.complete_graph(16)), None, FAST)[0]) <= 85


def test_each_objective_wins_on_its_own_figure():
    graph, rng = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4)), np.random.default_rng(0)
    nx.set_edge_attributes(graph, {edge: rng.choice([0.002, 0.05]) for edge in graph.edges}, "error")
    plain, weighted, letters = region_of(graph), region_of(graph, True), rows_of(random_clifford(12, seed=0))
    smallest = closing_moves(letters, plain, None, FAST)[0]
    for region, goal in [(plain, Goal("depth", "fast")), (weighted, Goal("fidelity", "fast"))]:
        moves, end = closing_moves(letters, region, None, goal)
        assert_finishes(letters, moves, end, graph)
        assert merit(moves, region, goal) < merit(smallest, region, goal)


def test_the_threads_do_not_matter(monkeypatch):
    letters, region = rows_of(random_clifford(17, seed=0)), region_of(GRAPHS["bush"])
    found = []
    for threads in (1, 3):
        monkeypatch.setattr("cnot_nb.pauli.clifford._elimination.num_threads", lambda threads=threads: threads)
        found.append(closing_moves(letters, region, None, FAST)[0])
    assert np.array_equal(*found)


def checked_routes(n, gates, graphs, start=None, homes=None):
    network = network_of(Circuit(n, [Gate(name, tuple(qubits)) for name, *qubits in gates]))
    regions = {region_of(graph): graph for graph in graphs}
    found = clifford_routes(network, list(regions), start, homes, FAST)
    for region, route in found:
        letters = rows_of(Clifford(circuit_of(region.size, gates)))[:, np.argsort(route.start)]
        assert sorted(route.start) == list(range(region.size))
        assert_finishes(letters, route.moves, route.end, regions[region])
    return [route for _, route in found]


@pytest.mark.parametrize("count", [0, 6, 60])
def test_routes_keep_to_the_layouts(count):
    rng = np.random.default_rng(count)
    gates, graphs = random_gates(list(nx.complete_graph(7).edges), count, rng), [GRAPHS["line"], GRAPHS["tree"]]
    sizes = [len(route.moves) for route in checked_routes(7, gates, graphs)]
    assert len(sizes) == 2 and sizes == sorted(sizes)
    for route in checked_routes(7, gates, graphs, homes="start"):
        assert np.array_equal(route.start, route.end)
    start, homes = rng.permutation(12), rng.permutation(12)
    [route] = checked_routes(7, gates, graphs[1:], start, homes)
    assert np.array_equal(route.start, start) and np.array_equal(route.end, homes)


def test_a_shuffled_chain_is_laid_along_the_line():
    wires = np.random.default_rng(0).permutation(70).tolist()
    gates = [("h", wires[0]), *(("cx", a, b) for a, b in pairwise(wires))]
    assert len(checked_routes(70, gates, [nx.path_graph(70)])[0].moves) == 69
