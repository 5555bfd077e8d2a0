"""GF(2) matrices, devices, Steiner trees and the replay check."""

import pickle
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate
from qiskit.transpiler import CouplingMap, Target

from checks import circuit_of
from cnot_nb import BitMatrix, Device, InputError, synthesize
from cnot_nb.core._problem import make_problem
from cnot_nb.core.errors import VerificationError
from cnot_nb.core.steiner import steiner_tree
from cnot_nb.core.synthesis import Synthesis


@pytest.mark.parametrize("n", [1, 2, 63, 64, 65, 200])
def test_inverse_and_product_agree_with_numpy(n):
    matrix = BitMatrix.random(n, seed=n)
    assert np.array_equal(matrix.to_array().astype(int) @ matrix.inverse().to_array() % 2, np.eye(n))
    assert (matrix @ matrix).transpose() == matrix.transpose() @ matrix.transpose()


def test_rank_is_the_dimension_of_the_row_space():
    rng = np.random.default_rng(0)
    for _ in range(50):
        rows = rng.integers(0, 2, rng.integers(1, 7, 2))
        span = {(0,) * rows.shape[1]}
        for row in rows:
            span |= {tuple(row ^ vector) for vector in span}
        assert 2 ** BitMatrix(rows).rank() == len(span)


def test_random_matrices_are_uniform():
    counts = Counter(BitMatrix.random(2, seed) for seed in range(1200))
    assert len(counts) == 6
    assert all(150 < count < 250 for count in counts.values())


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float32, complex, object])
def test_any_dtype_is_accepted_and_left_unchanged(dtype):
    matrix = np.array([[1, 0], [1, 1]], dtype=dtype)
    assert synthesize(matrix, method="rowcol").gates == [(0, 1)]
    assert np.array_equal(matrix, [[1, 0], [1, 1]])


def test_every_form_of_a_backend_gives_the_same_device():
    named = Device("quito")
    backend = named.backend
    for spec in [backend, backend.target, named.to_networkx(), named.errors, named, "FakeQuitoV2"]:
        assert Device(spec).errors == named.errors
    assert Device(backend.coupling_map).edges == named.edges == [(0, 1), (1, 2), (1, 3), (3, 4)]
    assert named.errors[0, 1] == backend.target["cx"][0, 1].error


@pytest.mark.parametrize(("name", "largest"), [("sherbrooke", 122), ("torino", 129), ("fez", 154)])
def test_dead_couplers_are_left_out(name, largest):
    device = Device(name)
    assert max(map(len, nx.connected_components(device.to_networkx()))) == largest
    assert not any(device.fits([edge]) for edge in device.dead_edges)


def test_a_target_without_a_graph_is_all_to_all():
    target = Target(num_qubits=4)
    target.add_instruction(CXGate())
    assert Device(target).edges == list(combinations(range(4), 2))


def test_isolated_qubits_count():
    coupling = CouplingMap([(0, 1)])
    coupling.add_physical_qubit(2)
    assert Device(coupling).num_qubits == Device(coupling).coupling_map().size() == 3


@pytest.mark.parametrize("weighted", [False, True])
def test_steiner_trees_are_within_twice_the_optimum(weighted):
    rng = np.random.default_rng(1)
    for seed in range(15):
        graph = nx.connected_watts_strogatz_graph(9, 4, 0.5, seed=seed)
        for a, b in graph.edges:
            error = rng.uniform(0.001, 0.2)
            graph[a][b].update(error=error, weight=-np.log1p(-error) if weighted else 1)
        terminals = rng.choice(9, 4, replace=False).tolist()
        others = set(graph) - set(terminals)
        pieces = (graph.subgraph([*terminals, *more]) for k in range(6) for more in combinations(others, k))
        best = min(nx.minimum_spanning_tree(piece).size("weight") for piece in pieces if nx.is_connected(piece))
        tree = graph.edge_subgraph(steiner_tree(graph, terminals, weighted=weighted))
        assert nx.is_tree(tree) and set(terminals) <= set(tree)
        assert tree.size("weight") < 2 * best


def test_the_replay_notices_any_missing_gate():
    matrix = BitMatrix.random(5, seed=3)
    gates = synthesize(matrix, "line:7", method="rowcol").gates
    for skipped in range(len(gates)):
        with pytest.raises(VerificationError):
            Synthesis(make_problem(matrix, "line:7"), gates[:skipped] + gates[skipped + 1 :], "damaged")


def test_results_can_be_pickled():
    result = synthesize(BitMatrix.random(4), "ring:4", method="rowcol")
    assert pickle.loads(pickle.dumps(result)).gates == result.gates


def with_gate(add):
    circuit = QuantumCircuit(3, 1)
    add(circuit)
    return circuit


def disguised_cx(circuit):
    inner = QuantumCircuit(2, name="cx")
    inner.cz(0, 1)
    circuit.append(inner.to_gate(), [0, 1])


@pytest.mark.parametrize(
    ("source", "device", "options", "message"),
    [
        ([[1, 1], [1, 1]], None, {}, "singular"),
        ([[1, 0, 0], [0, 1, 0]], None, {}, "not square"),
        ([[1, 0.5], [0, 1]], None, {}, "not binary"),
        ([[1, np.nan], [0, 1]], None, {}, "not binary"),
        ([["1", "0"], ["0", "1"]], None, {}, "numbers 0 and 1"),
        ([], None, {}, "two dimensions"),
        (None, None, {}, "expected a matrix"),
        ("circuit.qasm", None, {}, "cnot_nb.load"),
        (QuantumCircuit(0), None, {}, "no qubits"),
        (QuantumCircuit(5000), None, {}, "limit of 4,096"),
        (with_gate(lambda c: c.ccx(0, 1, 2)), None, {}, "'ccx' is not linear"),
        (with_gate(lambda c: c.x(0)), None, {}, "'x' is not linear"),
        (with_gate(lambda c: c.measure(0, 0)), None, {}, "'measure' is not linear"),
        (with_gate(lambda c: c.cx(0, 1, ctrl_state=0)), None, {}, "open control"),
        (with_gate(disguised_cx), None, {}, "'cx' is not linear"),
        (BitMatrix.random(6), "line:5", {}, "too small"),
        (circuit_of([(0, 3)], 4), [(0, 1), (1, 2, 1.0), (2, 3)], {}, "qubit 3 is cut off from qubit 0"),
        ([[1]], "tokio", {}, "Did you mean 'tokyo'"),
        ([[1]], "lines:4", {}, "Did you mean 'line'"),
        ([[1]], "line:0", {}, "needs a size"),
        ([[1]], "grid:999x999", {}, "limit of 20,000"),
        ([[1]], [], {}, "no qubits"),
        ([[1]], [(0, 0)], {}, "to itself"),
        ([[1]], [(0, -1)], {}, "whole number"),
        ([[1]], [(0, 1, 1.5)], {}, "between 0 and 1"),
        ([[1]], 5, {}, "a device is a name"),
        ([[1]], None, {"method": "rowcool"}, "Did you mean 'rowcol'"),
        ([[1]], None, {"seed": -1}, "seed must be"),
    ],
)
def test_bad_input_names_its_cause(source, device, options, message):
    with pytest.raises(InputError, match=message):
        synthesize(source, device, **options)
