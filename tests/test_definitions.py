"""A gate is what it is defined to be, whatever its name, its class or the circuit that it came from."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import AnnotatedOperation, ControlledGate, Gate, InverseModifier, Parameter, PowerModifier
from qiskit.circuit.library import (
    CXGate,
    LinearFunction,
    MCMTGate,
    MCXGate,
    PauliEvolutionGate,
    QFTGate,
    SwapGate,
    UnitaryGate,
    XGate,
)
from qiskit.quantum_info import Clifford, Operator, Pauli, random_clifford
from qiskit.transpiler.passes import HLSConfig

from cnot_nb import InputError, optimize, simplify, synthesize
from cnot_nb.core._definitions import unmasked


def body(width):
    circuit = QuantumCircuit(width, global_phase=0.3)
    circuit.ry(0.7, 0)
    circuit.t(width - 1)
    for qubit in range(1, width):
        circuit.cx(qubit, 0)
    return circuit


def holding(*operations, width=None):
    circuit = QuantumCircuit(width or operations[0].num_qubits)
    for operation in operations:
        circuit.append(operation, range(operation.num_qubits))
    return circuit


def named(name, definition):
    gate = Gate(name, definition.num_qubits, list(definition.parameters))
    gate.definition = definition
    return gate


class OwnS(Gate):
    def __init__(self):
        super().__init__("s", 1, [])

    def _define(self):
        self.definition = body(1)


class MatrixOnly(Gate):
    def __init__(self):
        super().__init__("h", 1, [])

    def __array__(self, dtype=None, copy=None):
        return Operator(body(1)).data


class OwnX(XGate):
    def _define(self):
        self.definition = body(1)

    def __array__(self, dtype=None, copy=None):
        return Operator(body(1)).data


class OwnSwap(SwapGate):
    def _define(self):
        self.definition = body(2)

    def __array__(self, dtype=None, copy=None):
        return Operator(body(2)).data


IMPOSTORS = {
    "x": lambda: named("x", body(1)),
    "swap": lambda: named("swap", body(2)),
    "qft": lambda: named("qft", body(2)),
    "barrier": lambda: named("barrier", body(2)),
    "inside": lambda: named("outer", holding(named("cx", body(2)))),
    "subclass": OwnS,
    "matrix": MatrixOnly,
    "standard subclass": OwnX,
    "swap subclass": OwnSwap,
}


def controlled(matrix, state):
    return np.kron(matrix, np.diag([1 - state, state])) + np.kron(np.eye(len(matrix)), np.diag([state, 1 - state]))


MODIFIED = {
    "plain": (lambda gate: gate, lambda u: u),
    "annotated control": (lambda gate: Gate.control(gate, 1, annotated=True), lambda u: controlled(u, 1)),
    "open control": (lambda gate: Gate.control(gate, 1, ctrl_state=0, annotated=False), lambda u: controlled(u, 0)),
    "inverse": (lambda gate: AnnotatedOperation(gate, InverseModifier()), lambda u: u.conj().T),
    "power": (lambda gate: AnnotatedOperation(gate, PowerModifier(3)), lambda u: u @ u @ u),
}
# Qiskit itself cannot build a controlled gate from these
CASES = [(a, b) for a in IMPOSTORS for b in MODIFIED if (a, b) != ("barrier", "open control")]


@pytest.mark.parametrize(("impostor", "modifier"), CASES)
def test_optimize_follows_the_definition(impostor, modifier):
    gate, (modify, expect) = IMPOSTORS[impostor](), MODIFIED[modifier]
    expected = Operator(expect(Operator(body(gate.num_qubits)).data))
    assert Operator.from_circuit(optimize(holding(modify(gate)), effort="fast")) == expected


def test_controls_on_several_targets_and_bound_parameters():
    expected = QuantumCircuit(3)
    for target in (1, 2):
        expected.unitary(controlled(Operator(body(1)).data, 1), [0, target])
    assert Operator(unmasked(holding(MCMTGate(named("x", body(1)), 1, 2)))) == Operator(expected)
    turn = QuantumCircuit(1)
    turn.ry(Parameter("a"), 0)
    expected = QuantumCircuit(2)
    expected.cry(0.4, 0, 1)
    for annotated in (False, True):
        bound = holding(named("rz", turn).control(1, annotated=annotated)).assign_parameters([0.4])
        assert Operator.from_circuit(optimize(bound, effort="fast")) == Operator(expected)


def test_inside_control_flow():
    circuit = QuantumCircuit(2, 1)
    with circuit.for_loop(range(2)), circuit.if_test((0, 1)):
        circuit.append(OwnS().control(1, annotated=True), [0, 1])
    block = unmasked(circuit).data[0].operation.blocks[0].data[0].operation.blocks[0]
    lowered = transpile(block, basis_gates=["cx", "u"], optimization_level=0)
    assert Operator(lowered) == Operator(controlled(Operator(body(1)).data, 1))


def test_high_level_objects_stay_whole():
    whole = [PauliEvolutionGate(Pauli("XZ"), 0.2), MCXGate(5), QFTGate(3), random_clifford(2, seed=0)]
    circuit = holding(*whole, UnitaryGate(np.eye(2)), CXGate(ctrl_state=0), width=6)
    assert unmasked(circuit) == circuit


def test_simplify_cancels_no_impostors():
    by_hand = ControlledGate("cx", 2, [], num_ctrl_qubits=1, definition=body(2), base_gate=XGate())
    for gate in (OwnX(), named("x", body(1)), by_hand):
        circuit = holding(gate, XGate(), gate, gate, width=2)
        matrix = UnitaryGate(Operator(body(gate.num_qubits)))
        assert Operator(simplify(circuit)) == Operator(holding(matrix, XGate(), matrix, matrix, width=2))


@pytest.mark.parametrize("reuse", ["cx", "h", "itself"])
def test_a_linear_function_is_its_matrix(reuse):
    scratch = QuantumCircuit(3)
    scratch.cx([0, 1], [1, 2])
    expected, function = Operator(scratch), LinearFunction(scratch)
    scratch.clear()
    scratch.append(*{"cx": (CXGate(), [2, 0]), "h": (OwnS(), [0]), "itself": (function, range(3))}[reuse])
    assert Operator(synthesize(function, effort="fast").to_qiskit()) == expected
    assert Operator(synthesize(holding(function), effort="fast").to_qiskit()) == expected
    assert Operator.from_circuit(optimize(holding(function), effort="fast")) == expected
    if reuse == "itself":  # `transpile` cannot copy such a circuit
        return
    config = HLSConfig(linear_function=[("cnot_nb", {"effort": "fast"})])
    assert (
        Operator(transpile(holding(function), basis_gates=["cx"], hls_config=config, optimization_level=0)) == expected
    )


def test_synthesize_reads_definitions_modifiers_and_cliffords():
    chain = QuantumCircuit(3)
    chain.cx([0, 1], [1, 2])
    gate, flip = named("ccx", chain), named("z", holding(XGate()))
    for source, expected in [
        (Clifford(chain), chain),
        (holding(Clifford(chain)), chain),
        (LinearFunction(holding(Clifford(chain))), chain),
        (holding(gate.inverse(annotated=True)), chain.inverse()),
        (holding(gate.power(-2, annotated=True)), chain.inverse().compose(chain.inverse())),
        (holding(flip.control(1, annotated=False)), holding(CXGate())),
    ]:
        assert Operator(synthesize(source, effort="fast").to_qiskit()) == Operator(expected)
    for source in (Clifford(holding(XGate())), holding(OwnSwap()), holding(gate.power(0.5, annotated=True))):
        with pytest.raises(InputError, match="is not linear"):
            synthesize(source)
