"""The options of `optimize` and `synthesize`, against Qiskit's simulators."""

import json
import math

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit, QuantumRegister, qasm2
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator
from qiskit.transpiler import Layout

from checks import assert_implements, circuit_of, random_cnots
from cnot_nb import BitMatrix, InputError, optimize, optimize_many, synthesize, synthesize_many
from cnot_nb.cli.main import main

LAYOUTS = ["fixed", "placed", "free"]


def padded(circuit, size):
    return QuantumCircuit(size).compose(circuit, range(circuit.num_qubits))


def starts(result):
    return result.layout.initial_index_layout(filter_ancillas=True)


def assert_same_unitary(result, circuit):
    "Spare qubits are wires on which nothing happens."
    assert Operator.from_circuit(result) == Operator(padded(circuit, result.num_qubits))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("device", ["line:5", "quito", "full:5"])
def test_optimize_starts_on_the_initial_layout(device, layout):
    for circuit in random_circuit(3, 5, max_operands=3, seed=1), random_cnots(3, 6, 0):
        result = optimize(circuit, device, layout=layout, initial_layout=[4, 0, 2], effort="fast")
        assert starts(result) == [4, 0, 2]
        assert layout == "free" or result.layout.final_index_layout() == [4, 0, 2]
        assert_same_unitary(result, circuit)


def test_every_form_of_initial_layout():
    circuit = QuantumCircuit(QuantumRegister(1, "a"), QuantumRegister(1, "b"))
    circuit.cx(0, 1)
    a, b = circuit.qubits
    earlier = optimize(circuit, "line:4", initial_layout=[3, 2]).layout.initial_layout
    forms = [(3, 2), range(3, 1, -1), np.array([3, 2]), [None, None, b, a], {a: 3, b: 2}, {3: a, 2: b, 0: None}]
    for form in [*forms, Layout({a: 3, b: 2}), earlier]:
        assert starts(optimize(circuit, "line:4", initial_layout=form, effort="fast")) == [3, 2]
        assert synthesize(circuit, "line:4", initial_layout=form, effort="fast").gates == [(3, 2)]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("device", "places"), [("quito", [4, 0, 2]), ("grid:3x3", [8, 0, 5, 2, 3, 7]), ("full:4", [3, 1, 0])]
)
def test_synthesize_starts_on_the_initial_layout(device, places, layout):
    for source in BitMatrix.random(len(places), seed=2), random_cnots(len(places), 5, 1):
        result = synthesize(source, device, layout=layout, initial_layout=places, effort="fast")
        assert result.initial_layout == places and (layout == "free" or result.final_layout == places)
        assert_implements(result, source)


@pytest.mark.parametrize("method", ["exact", "steiner_gauss", "rowcol", "sbe", "directed", "pmh"])
def test_published_methods_take_an_initial_layout(method):
    matrix, device = BitMatrix.random(3, seed=1), "full:4" if method == "pmh" else "line:4"
    result = synthesize(matrix, device, method=method, initial_layout=[3, 0, 1])
    assert result.initial_layout == result.final_layout == [3, 0, 1]
    assert_implements(result, matrix)


def test_a_given_start_with_a_free_end_is_searched_exactly():
    swap = [[0, 1], [1, 0]]
    assert synthesize(swap, "line:3", layout="free", initial_layout=[2, 0]).final_layout == [0, 2]
    far = synthesize([[1, 0], [1, 1]], "line:3", layout="free", initial_layout=[2, 0])
    assert (far.size, far.optimal) == (3, True)


def test_an_initial_layout_may_leave_out_idle_qubits_that_do_not_fit():
    circuit = circuit_of([(3, 1)], 4)
    assert synthesize(circuit, "line:2", initial_layout=[None, 0, None, 1]).gates == [(1, 0)]
    result = optimize(circuit, "line:2", initial_layout=[None, 1, None, 0])
    assert (starts(result), result.metadata["optimize"]["left_out"]) == ([1, 0], [0, 2])


@pytest.mark.parametrize("call", [optimize, synthesize])
@pytest.mark.parametrize(
    ("layout", "cause"),
    [
        ([0], "1 entries"),
        ([1, 1], "two qubits on physical qubit 1"),
        ([0, 3], "names qubit 3"),
        ([0, -1], "whole number"),
        ([0, 1.5], "whole number"),
        ([0, None], "qubit 1 of the circuit no place"),
        ({0: 1, 1: 0}, "Qubit objects"),
        ("01", "must be a list"),
        (2, "must be a list"),
    ],
)
def test_a_bad_initial_layout_is_refused(call, layout, cause):
    with pytest.raises(InputError, match=cause):
        call(circuit_of([(0, 1)], 2), "line:3", initial_layout=layout)


@pytest.mark.parametrize(
    "option",
    [
        {"time_limit": -1},
        {"time_limit": "1"},
        {"angle_tolerance": math.nan},
        {"angle_tolerance": -0.1},
        {"scheduling_method": "late"},
        {"qubits_initially_zero": "no"},
    ],
)
def test_a_bad_value_is_refused_by_name(option):
    for call, source in (optimize, QuantumCircuit(1)), (optimize_many, [QuantumCircuit(1)]):
        with pytest.raises(InputError, match=next(iter(option))):
            call(source, **option)


def test_qubits_that_are_cut_off_by_the_initial_layout_are_refused():
    for call in optimize, synthesize:
        with pytest.raises(InputError, match="cut off"):
            call(circuit_of([(0, 1)], 2), nx.Graph([(0, 1), (2, 3)]), initial_layout=[0, 3])


def test_batches_and_the_command_line_take_an_initial_layout(tmp_path, capsys):
    circuit = circuit_of([(0, 1)], 2)
    assert starts(optimize_many([circuit], "line:3", initial_layout=[2, 1], time_limit=9)[0]) == [2, 1]
    assert synthesize_many([circuit], "line:3", initial_layout=[2, 1])[0].gates == [(2, 1)]
    qasm2.dump(circuit, file := tmp_path / "in.qasm")
    for command in "synth", "optimize":
        assert main([command, str(file), "-d", "line:3", "--initial-layout", "2,1", "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["initial_layout"] == [2, 1]
