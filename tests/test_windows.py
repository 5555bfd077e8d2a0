"""The SWAP router and the windows give right circuits on any graph, under every option and on any number of threads."""

import math

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator

from cnot_nb import Device, verify
from cnot_nb.core._circuits import depth_of
from cnot_nb.core.runtime import _kernels
from cnot_nb.mapping._regions import Region
from cnot_nb.pauli.algebra._circuit import Circuit, Gate
from cnot_nb.pauli.checks._replay import check_replay
from cnot_nb.pauli.network._assembly import assemble
from cnot_nb.pauli.network._network import inverse, network_of
from cnot_nb.pauli.network._route import Goal, merit, reverse
from cnot_nb.pauli.swaps._router import routed_as_written
from cnot_nb.pauli.windows import _windows
from cnot_nb.pauli.windows._windows import shortened
from stages import by_one_producer

WIDTHS = {"h": 1, "s": 1, "sx": 1, "x": 1, "cx": 2, "cz": 2, "swap": 2, "ccz": 3}


def random_network(num_qubits, size, seed):
    rng, gates = np.random.default_rng(seed), []
    for name in rng.choice([*WIDTHS, "pauli", "pauli", "pauli"], size).tolist():
        qubits = tuple(rng.permutation(num_qubits)[: WIDTHS.get(name) or rng.integers(1, 6)].tolist())
        letters, angle = (
            "".join(rng.choice(list("XYZ"), len(qubits))),
            float(rng.choice([0.3, math.pi / 4, math.pi / 2])),
        )
        gates.append(Gate(name, qubits) if name in WIDTHS else Gate(name, qubits, angle, letters))
    return network_of(Circuit(num_qubits, gates))


def region_of(graph, weighted=False):
    rng = np.random.default_rng(0)
    return Region(Device([(a, b, rng.uniform(0.001, 0.05)) for a, b in graph.edges]), np.arange(len(graph)), weighted)


GRAPHS = {
    "line": nx.path_graph(7),
    "star": nx.star_graph(6),
    "tree": nx.random_labeled_tree(9, seed=1),
    "grid": nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 3)),
    "complete": nx.complete_graph(7),
}


def assert_runs(network, region, route):
    check_replay(network, assemble(network, route), region, route.start, route.end)


@pytest.mark.parametrize("objective", ["size", "depth", "fidelity"])
@pytest.mark.parametrize("graph", GRAPHS)
def test_windows_keep_the_circuit_and_gain(graph, objective):
    for seed, homes in enumerate([None, "start", None]):
        network, goal = random_network(7, 40, seed), Goal(objective, "fast", seed)
        region = region_of(GRAPHS[graph], objective == "fidelity")
        (_, routed), *_ = routed_as_written(inverse(network) if seed == 2 else network, [region], None, homes, goal)
        routed = reverse(routed, network) if seed == 2 else routed
        better = shortened(network, region, routed, goal, 1_000, free=(homes is None, seed == 0))
        assert seed == 0 or (better.end == routed.end).all()
        for route in routed, better:
            assert_runs(network, region, route)
        assert merit(better.moves, region, goal) < merit(routed.moves, region, goal)
        assert homes is None or (better.start == better.end).all()


@pytest.mark.parametrize("rows", [10, 400])
def test_many_stretches_or_one_give_the_same_on_any_number_of_threads(rows, monkeypatch):
    monkeypatch.setattr(_windows, "_ROWS", rows)
    monkeypatch.setattr(_windows, "_ROWS_PER_VERTEX", 0)
    network, region = random_network(7, 25, 0), region_of(GRAPHS["line"])

    def route():
        return shortened(
            network, region, routed_as_written(network, [region], None, None, Goal())[0][1], Goal(), 1_000, (True, True)
        )

    assert_runs(network, region, together := route())
    monkeypatch.setattr(_kernels, "num_threads", lambda: 1)
    assert np.array_equal(route().moves, together.moves)


def test_a_wide_and_long_circuit():
    network, region = (
        random_network(130, 400, 0),
        region_of(nx.convert_node_labels_to_integers(nx.grid_2d_graph(10, 14))),
    )
    (_, routed), *_ = routed_as_written(network, [region], None, None, Goal(effort="fast"))
    assert_runs(network, region, better := shortened(network, region, routed, Goal(), 300, (True, True)))
    assert len(better.moves) < len(routed.moves) and depth_of(better.moves[:, :2]) > 0


def test_a_window_with_more_rotations_than_a_word_holds():
    turns = [Gate(name, (1,), 0.1) for _ in range(40) for name in ("rx", "rz")]
    network, region = (
        network_of(Circuit(3, [Gate("cx", (0, 2)), *turns, Gate("cx", (1, 0)), *turns, Gate("cx", (0, 2))])),
        region_of(nx.path_graph(3)),
    )
    (_, routed), *_ = routed_as_written(network, [region], np.arange(3), np.arange(3), Goal())
    assert_runs(network, region, shortened(network, region, routed, Goal(), 3_000))


def test_a_toffoli_on_a_line_takes_the_published_eight_gates():
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    result = by_one_producer("SWAP routing", circuit, "line:3", "fixed")
    assert Operator(result) == Operator(circuit) and result.count_ops()["cx"] == 8


@pytest.mark.parametrize("layout", ["fixed", "placed", "free"])
def test_swap_routing_with_unbound_angles_and_fences(layout):
    circuit, t = QuantumCircuit(5, 1), Parameter("t")
    circuit.cswap(0, 4, 2)
    circuit.rxx(t, 1, 4)
    circuit.measure(4, 0)
    with circuit.if_test((0, 1)):
        circuit.ccx(3, 0, 1)
        circuit.cry(2 * t, 2, 4)
    circuit.barrier(0, 3)
    circuit.swap(0, 3)
    circuit.cp(t, 3, 2)
    assert verify(circuit, by_one_producer("SWAP routing", circuit, "line:6", layout)).equal
