"""Lowering keeps the unitary, global phase included, and writes it with few rotations."""

import math

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import (
    MCPhaseGate,
    MCXGate,
    PauliEvolutionGate,
    PauliProductRotationGate,
    PermutationGate,
    QFTGate,
    RYGate,
    UnitaryGate,
    get_standard_gate_name_mapping,
)
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, Pauli, SparseObservable, SparsePauliOp, random_clifford, random_unitary
from qiskit.synthesis import LieTrotter, MatrixExponential, SuzukiTrotter

from cnot_nb.pauli.algebra._circuit import is_clifford
from cnot_nb.transpiler.lowering._variants import lower
from stages import by_one_producer

STANDARD = {name: gate for name, gate in get_standard_gate_name_mapping().items() if isinstance(gate, Gate)}


def lowered_operator(circuit, values=None):
    def number(angle):
        return float(angle.bind(values, allow_unknown_parameters=True) if hasattr(angle, "bind") else angle)

    (piece,), phase = lower(circuit)
    operator = Operator(np.exp(1j * number(phase)) * np.eye(2**circuit.num_qubits))
    for name, qubits, angle, paulis in piece.gates:
        if paulis:
            half = number(angle) / 2
            matrix = math.cos(half) * np.eye(2 ** len(qubits)) - 1j * math.sin(half) * Pauli(paulis[::-1]).to_matrix()
        operator = operator.compose(Operator(matrix if paulis else STANDARD[name]), list(qubits))
    return operator


def rotations(circuit):
    return [gate for gate in lower(circuit)[0][0].gates if not is_clifford(gate)]


def holding(operation, spare=0):
    circuit = QuantumCircuit(operation.num_qubits + spare)
    circuit.append(operation, range(operation.num_qubits)[::-1])
    return circuit


@pytest.mark.parametrize("name", STANDARD)
def test_standard_gates_bound_and_unbound(name):
    circuit = holding(STANDARD[name], spare=1)
    values = dict(zip(circuit.parameters, [0.3, -1.1, 2.5, 7.0], strict=False))
    bound = circuit.assign_parameters(values)
    assert lowered_operator(circuit, values) == lowered_operator(bound) == Operator(bound)


def test_library_objects():
    objects = [MCXGate(4), MCXGate(3, ctrl_state=2), MCPhaseGate(0.7, 3), QFTGate(4), PermutationGate([2, 0, 1])]
    objects += [RYGate(0.4).control(2, annotated=True), PauliProductRotationGate(Pauli("XYZ"), 0.4)]
    objects += [RYGate(0.4).control(1, ctrl_state=0, annotated=False)]
    for operation in objects + [UnitaryGate(random_unitary(2**n, seed=n)) for n in (1, 2, 3)]:
        assert lowered_operator(holding(operation, 1)) == Operator(holding(operation, 1))
    clifford = random_clifford(3, seed=0)
    assert lowered_operator(holding(clifford)).equiv(holding(clifford))


def test_an_evolution_follows_its_own_product_formula():
    terms, time = SparsePauliOp(["XYZ", "IZZ", "III", "XIX", "IYI"], [0.1, 0.2, 0.3, 0.4, 0.5]), Parameter("t")
    formulas = [LieTrotter(), LieTrotter(reps=2, preserve_order=False), SuzukiTrotter(4), MatrixExponential()]
    gates = [PauliEvolutionGate(terms, 0.7, synthesis=formula) for formula in formulas]
    for gate in [*gates, PauliEvolutionGate(SparseObservable("1+Z"), 0.7), PauliEvolutionGate([terms[:2], terms[2:]])]:
        assert lowered_operator(holding(gate)) == Operator(holding(gate).decompose())
    assert lowered_operator(holding(PauliEvolutionGate(terms, time)), {time: 0.7}) == lowered_operator(
        holding(gates[0])
    )
    assert [gate.paulis for gate in rotations(holding(gates[0]))] == ["ZYX", "ZZ", "XX", "Y"]


@pytest.mark.parametrize("count", range(5))
def test_a_one_qubit_gate_takes_the_fewest_rotations(count):
    rng = np.random.default_rng(count)
    for seed in range(30):
        circuit = random_clifford(1, seed).to_circuit()
        for axis in np.resize(rng.permutation(["rx", "ry", "rz"]), count):
            getattr(circuit, axis)(rng.uniform(0.1, 1.4), 0)
        fused = transpile(circuit, basis_gates=["u"], optimization_level=1)
        assert len(rotations(fused)) == min(count, 3) and lowered_operator(fused) == Operator(circuit)


def test_runs_on_a_pair():
    for seed in range(40):
        circuit = random_circuit(2 + seed % 2, 12, max_operands=2, seed=seed)
        assert lowered_operator(circuit) == Operator(circuit)
    long = QuantumCircuit(2)
    for k in range(1, 6):
        long.cu(0.3 * k, 0.2, 0.5 * k, 0.1, k % 2, 1 - k % 2)
    assert [gate.paulis for gate in rotations(long) if len(gate.qubits) == 2] == ["XX", "YY", "ZZ"]
    toffoli = holding(STANDARD["ccx"]).decompose()
    assert [abs(gate.angle) for gate in rotations(toffoli)] == [math.pi / 4] * 7


@pytest.mark.parametrize("angle", [1e-6, 6e-5, 8e-5])
def test_tiny_rotations_are_dropped_as_at_level_3(angle):
    for word in ("Z", "ZZ", "XYZ"):
        circuit = holding(PauliEvolutionGate(SparsePauliOp(word), angle / 2))
        theirs = transpile(circuit.decompose(), basis_gates=["cz", "rz", "sx", "x"], optimization_level=3)
        kept = any(step.name == "rz" and abs(math.sin(2 * step.params[0])) > 1e-9 for step in theirs.data)
        for each in circuit, circuit.decompose():
            ours = by_one_producer("network search", each, f"line:{len(word) + 1}")
            assert any(step.name == "rz" and abs(math.sin(2 * step.params[0])) > 1e-9 for step in ours.data) == kept
