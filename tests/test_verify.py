"`verify`, on results whose equality is known from Qiskit's operators or by construction."

import math
from itertools import product

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm3, transpile
from qiskit.circuit import AnnotatedOperation, ControlModifier, Gate, InverseModifier, Parameter, PowerModifier
from qiskit.circuit.classical import expr, types
from qiskit.circuit.library import (
    LinearFunction,
    PauliEvolutionGate,
    PermutationGate,
    QFTGate,
    RYGate,
    UnitaryGate,
    XGate,
    qaoa_ansatz,
)
from qiskit.circuit.random import random_circuit, random_clifford_circuit
from qiskit.quantum_info import DensityMatrix, Operator, SparsePauliOp, random_clifford, random_unitary
from qiskit.transpiler import CouplingMap
from scipy.linalg import expm
from test_structure import IMPORTS

from cnot_nb import InputError, load, optimize, synthesize, verify
from cnot_nb.core.runtime._internals import set_layout
from cnot_nb.formats._save import write_circuit
from cnot_nb.transpiler.simulation._comparison import compare

FLOW = ["if_else", "switch_case", "for_loop", "while_loop"]


def routed(circuit, width=None, level=1, gate="cz", **options):
    return transpile(
        circuit,
        coupling_map=CouplingMap.from_line(width or circuit.num_qubits),
        basis_gates=["rz", "sx", "x", gate, *FLOW],
        optimization_level=level,
        seed_transpiler=1,
        **{"qubits_initially_zero": False} | options,
    )


def without(circuit, k):
    result = circuit.copy()
    del result.data[k]
    return result


def built(qubits, bits, *steps):
    circuit = QuantumCircuit(qubits, bits)
    for name, *arguments in steps:
        getattr(circuit, name)(*arguments)
    return circuit


@pytest.mark.parametrize(("level", "measure"), list(product(range(4), [False, True])))
def test_results_of_transpile(level, measure):
    for seed in range(3):
        circuit = random_circuit(4, 5, max_operands=3, measure=measure, seed=seed)
        compiled = routed(circuit, 6, level)
        assert verify(circuit, compiled).equal is True
        first = next(k for k, step in enumerate(compiled.data) if step.name == "sx")
        assert verify(circuit, without(compiled, first)).equal is False


def test_every_missing_gate_is_noticed():
    circuit = random_circuit(3, 4, max_operands=2, seed=5)
    compiled = optimize(circuit, "manila", effort="fast")
    assert verify(circuit, compiled)
    assert {verify(circuit, without(compiled, k)).equal for k in range(len(compiled))} == {False}


def test_layouts_and_spare_qubits():
    circuit = built(2, 0, ("ry", 0.4, 0), ("cx", 0, 1))
    compiled = routed(circuit, 4, initial_layout=[0, 3])
    assert verify(circuit, compiled)
    spare = next(q for q in range(4) if q not in compiled.layout.final_index_layout())
    compiled.t(spare)
    assert verify(circuit, compiled).equal is False
    assert verify(circuit, compiled, qubits_initially_zero=True)
    set_layout(compiled, None)
    assert verify(circuit, compiled, qubits_initially_zero=True).equal is False
    assert verify(QuantumCircuit(3), routed(circuit, 4)).equal is False


def test_some_qubits_start_at_zero():
    answers = [compare(built(2, 0, ("cx", 1, 0)), QuantumCircuit(2), qubits_initially_zero=[q]).equal for q in (0, 1)]
    assert answers == [False, True]


def test_compiled_twice():
    circuit = random_circuit(4, 6, max_operands=2, seed=2)
    once = routed(circuit, 6, initial_layout=[5, 0, 2, 3])
    ours, theirs = optimize(once, "line:7", effort="fast"), routed(once, 7)
    for first, second in [(circuit, ours), (once, ours), (once, theirs), (once, circuit)]:
        assert verify(first, second)
        assert verify(first, without(second, 5)).equal is False
    once.h(next(q for q in range(6) if q not in once.layout.final_index_layout()))
    assert verify(once, optimize(once, "line:7", effort="fast")).equal is not False


def test_idle_qubits_left_out_and_matrices():
    circuit = built(40, 0, ("h", 30), ("ccx", 30, 2, 17))
    compiled = optimize(circuit, "quito", effort="fast")
    assert verify(circuit, compiled)
    circuit.x(5)
    assert verify(circuit, compiled).equal is False
    linear = built(4, 0, ("cx", 0, 3), ("cx", 2, 0), ("cx", 1, 3))
    assert verify(linear, synthesize(linear, "line:6", layout="free", effort="fast").to_qiskit())


def test_parameters_by_name_in_saved_files(tmp_path):
    circuit = qaoa_ansatz(SparsePauliOp(["ZZI", "ZIZ"], [1, 0.5]), reps=2)
    path = tmp_path / "saved.qasm"
    path.write_text(write_circuit(routed(circuit, 4), str(path))[0], encoding="utf-8")
    assert verify(circuit, load(path))
    assert verify(circuit, qasm3.loads(qasm3.dumps(circuit.decompose())))
    a, b = Parameter("a"), Parameter("b")
    first = built(1, 0, ("rx", a, 0), ("rz", b, 0))
    assert verify(first, built(1, 0, ("rx", Parameter("a"), 0), ("rz", Parameter("b"), 0)))
    assert verify(first, built(1, 0, ("rx", b, 0), ("rz", a, 0))).equal is False
    assert verify(first, built(1, 0, ("rx", a, 0), ("rz", Parameter("c"), 0))).equal is None


PHASED = built(2, 0, ("h", 0), ("cry", 0.3, 0, 1))
PHASED.global_phase = 0.7
OPERATIONS = [
    PermutationGate([2, 0, 1, 3]),
    LinearFunction([[1, 1, 0], [0, 1, 0], [1, 0, 1]]),
    QFTGate(3),
    random_clifford(3, seed=1),
    UnitaryGate(random_unitary(8, seed=1)),
    XGate().control(4, ctrl_state=5, annotated=False),
    XGate().control(1, ctrl_state=0),
    PHASED.to_gate().control(2, ctrl_state=1, annotated=False),
    AnnotatedOperation(PHASED.to_gate(), [ControlModifier(2, 1), InverseModifier(), ControlModifier(1, 0)]),
    AnnotatedOperation(PHASED.to_gate(), [PowerModifier(0.5), ControlModifier(1), PowerModifier(-2)]),
]


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.name)
def test_an_operation_means_its_matrix(operation):
    qubits = list(np.random.default_rng(0).permutation(6)[: operation.num_qubits])
    circuit, matrix = built(6, 0, ("append", operation, qubits)), Operator(operation).data
    assert verify(circuit, built(6, 0, ("unitary", matrix, qubits)))
    assert verify(circuit, built(6, 0, ("unitary", matrix, qubits[::-1]))).equal is False


def test_gates_mean_their_definitions():
    hamiltonian = SparsePauliOp(["XX", "ZI"])
    evolution = built(2, 0, ("append", PauliEvolutionGate(hamiltonian, 0.5), [0, 1]))
    assert verify(evolution, built(2, 0, ("rxx", 1, 0, 1), ("rz", 1, 1)))
    assert verify(evolution, built(2, 0, ("unitary", expm(-0.5j * hamiltonian.to_matrix()), [0, 1]))).equal is False
    impostor = Gate("x", 1, [])
    assert "no definition" in verify(built(1, 0, ("append", impostor, [0])), built(1, 0, ("x", 0))).reason
    impostor.definition = built(1, 0, ("z", 0))
    answers = [verify(built(1, 0, ("append", impostor, [0])), built(1, 0, (name, 0))).equal for name in "xz"]
    assert answers == [False, True]
    assert verify(built(30, 0, ("barrier",), ("delay", 16, range(30)), ("t", 0)), built(30, 0, ("t", 0)))


def test_a_fault_under_many_controls():
    rare = AnnotatedOperation(RYGate(0.02), ControlModifier(14))
    assert verify(built(15, 0, ("append", rare, range(15))), QuantumCircuit(15)).equal is False


def test_the_tolerance():
    def steps(count, angle):
        return built(2, 0, *[("rzz", angle, 0, 1)] * count)

    empty = QuantumCircuit(2)
    assert verify(steps(1, 7e-5), empty) and verify(steps(30, 7e-5), empty)
    assert verify(steps(1, 1e-3), empty).equal is False
    assert verify(steps(3000, 0.2 / 3000), empty).equal is False
    assert compare(steps(5, 0.01), empty, angle_tolerance=0.01).equal is True
    assert compare(steps(5, 0.03), empty, angle_tolerance=0.01).equal is False
    assert compare(steps(50, 0.01), empty, angle_tolerance=0.01).equal is None


def test_final_measurements():
    start = [("ry", 0.4, 0), ("cx", 0, 1), ("rx", 0.9, 2)]
    circuit = built(3, 2, *start, ("t", 0), ("swap", 1, 2), ("measure", [0, 1], [0, 1]))
    assert verify(circuit, built(3, 2, *start, ("measure", [0, 2], [0, 1])))
    for qubits, bits in [([0, 1], [0, 1]), ([0, 2], [1, 0]), ([0], [0])]:
        assert verify(circuit, built(3, 2, *start, ("measure", qubits, bits))).equal is False
    assert verify(circuit, built(3, 2, *start, ("t", 1), ("measure", [0, 2], [0, 1]))).equal is False


def dynamic(fault=None):
    "A circuit with every kind of control flow, and one angle changed in the part named `fault`."
    qubits, bits = QuantumRegister(3), ClassicalRegister(3, "c")
    circuit = QuantumCircuit(qubits, bits)

    def turn(part, qubit):
        circuit.ry(0.7 + 0.01 * (part == fault), qubit)

    circuit.cx(0, 2)
    circuit.measure([0, 1], [0, 1])
    circuit.reset(0)
    flag = circuit.add_var("flag", expr.bit_xor(bits[0], bits[1]))
    with circuit.if_test(flag) as otherwise:
        turn("if", 2)
    with otherwise:
        turn("else", 0)
    with circuit.switch(bits) as case:
        with case(1, 2):
            turn("case", 1)
        with case(case.DEFAULT):
            turn("default", 0)
    with circuit.for_loop(range(1, 3)) as k:
        circuit.rx(k * 0.3, 2)
        with circuit.if_test((bits, 3)):
            circuit.break_loop()
        with circuit.if_test((bits[0], 1)):
            circuit.continue_loop()
        turn("for", 2)
    with circuit.while_loop(flag):
        turn("while", 0)
        circuit.store(flag, False)
    circuit.cx(0, 2)
    circuit.measure(2, 2)
    return circuit


def test_control_flow():
    verdict = verify(dynamic(), optimize(dynamic(), "line:4", effort="fast"))
    assert verdict and "all 4 branches" in verdict.method
    for fault in ["if", "else", "case", "default", "for", "while"]:
        assert verify(dynamic(), dynamic(fault)).equal is False, fault


def test_repeat_until_success_and_inputs():
    def repeated(angle):
        circuit = built(2, 1, ("measure", 0, 0))
        with circuit.while_loop((0, 1)):
            circuit.ry(angle, 0)
            circuit.cx(0, 1)
            circuit.measure(0, 0)
        return circuit

    verdict = compare(repeated(2), routed(repeated(2)), most_seconds=0.1)
    assert verdict and "sampled" in verdict.method
    assert verify(repeated(2), repeated(2.01)).equal is False
    circuit = QuantumCircuit(1)
    with circuit.if_test(expr.equal(circuit.add_input("n", types.Uint(3)), 5)):
        circuit.t(0)
    assert verify(circuit, circuit) and verify(circuit, QuantumCircuit(1)).equal is False


def test_measurements_in_another_order():
    start, end = [("ry", 0.3, 0), ("cx", 0, 1)], [("rx", 0.2, [0, 1])]
    circuit = built(2, 2, *start, ("measure", [0, 1], [0, 1]), *end)
    for zero in (False, True):
        assert verify(circuit, built(2, 2, *start, ("measure", [1, 0], [1, 0]), *end), qubits_initially_zero=zero)
    assert verify(circuit, built(2, 2, *start, ("measure", [1, 0], [0, 1]), *end)).equal is False


def test_a_rare_branch_hides_no_fault():
    def rare(angle, gate):
        circuit = built(2, 1, ("ry", angle, 0), ("measure", 0, 0))
        with circuit.if_test((0, 1)):
            getattr(circuit, gate)(1)
        return circuit

    def from_zero(first, second):
        return verify(first, second, qubits_initially_zero=True).equal

    assert [from_zero(rare(angle, "x"), rare(angle, "h")) for angle in (1e-2, 2e-5, 0)] == [False, False, True]
    assert [from_zero(rare(0, "x"), rare(angle, "x")) for angle in (1e-2, 6e-5)] == [False, True]

    def one_in_many(gate):
        circuit = QuantumCircuit(2, 14)
        for bit in range(14):
            circuit.h(0)
            circuit.measure(0, bit)
        with circuit.if_test((circuit.cregs[0], 12345)):
            getattr(circuit, gate)(1)
        return circuit

    assert compare(one_in_many("t"), one_in_many("s"), most_seconds=0.1).equal is False
    assert "sampled" in compare(one_in_many("t"), one_in_many("t"), most_seconds=0.1).method


def test_a_block_that_no_sample_enters_is_undecided():
    circuit = QuantumCircuit(1, 20)
    for bit in range(20):
        circuit.ry(1, 0)
        circuit.measure(0, bit)
    with circuit.if_test(expr.equal(expr.bit_xor(circuit.cregs[0], 77777), 12345)):
        circuit.x(0)
    assert "none enters" in compare(circuit, circuit, most_seconds=0.1).reason


def stabilizer_circuit(rng):
    circuit = QuantumCircuit(3, 2)
    for name in rng.choice(["h", "s", "x", "cx", "cz", "swap", "reset", "measure"], 7):
        a, b = rng.permutation(3)[:2].tolist()
        getattr(circuit, name)(*{"cx": (a, b), "cz": (a, b), "swap": (a, b), "measure": (a, b % 2)}.get(name, (a,)))
    return circuit


def channel(circuit, zero):
    "The state left for each record of outcomes, from zeros or from halves of Bell pairs."
    start = built(6, 0, *[] if zero else [("h", [3, 4, 5]), ("cx", [3, 4, 5], [0, 1, 2])])
    states = {(): DensityMatrix(start)}
    for step in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in step.qubits]
        if step.name == "measure":
            bit = circuit.find_bit(step.clbits[0]).index
            states = {
                tuple(sorted([*record, (bit, k)], key=lambda entry: entry[0])): state.evolve(
                    np.diag([1 - k, k]), qubits
                )
                for record, state in states.items()
                for k in (0, 1)
            }
        else:
            states = {record: state.evolve(step.operation, qubits) for record, state in states.items()}
    return states


@pytest.mark.parametrize("zero", [False, True])
def test_both_methods_agree_with_density_matrices(zero):
    rng, answers = np.random.default_rng(3), []
    for _ in range(40):
        first = stabilizer_circuit(rng)
        second = without(first, int(rng.integers(7)))
        a, b = channel(first, zero), channel(second, zero)
        answers.append(a.keys() == b.keys() and all(a[record] == b[record] for record in a))
        assert compare(first, second, qubits_initially_zero=zero, most_qubits=0).equal is answers[-1]
        for circuit in (first, second):
            circuit.ry(0.3, range(3))
        assert verify(first, second, qubits_initially_zero=zero).equal is answers[-1]
    assert set(answers) == {False, True}


@pytest.mark.parametrize(("gate", "level"), [("cz", 1), ("ecr", 1), ("cx", 2), ("cz", 3), ("ecr", 3)])
def test_wide_clifford_circuits(gate, level):
    circuit = random_clifford_circuit(30, 80, seed=level)
    compiled = routed(circuit, 32, level, gate)
    verdict = verify(circuit, compiled)
    assert (verdict.equal, verdict.method) == (True, "tableaux")
    compiled.z(7)
    assert verify(circuit, compiled).equal is False


def test_limits():
    circuit = built(6, 0, ("rx", 0.3, range(6)))
    assert [compare(circuit, circuit, most_qubits=most).equal for most in (5, 6)] == [None, True]
    assert [compare(circuit, circuit, most_seconds=most).equal for most in (1e-5, 1)] == [None, True]
    wide = built(25, 0, ("t", range(25)))
    verdict = verify(wide, wide)
    assert verdict.equal is None and not verdict and "24" in verdict.reason
    endless = QuantumCircuit(1, 1)
    with endless.while_loop((0, 0)):
        endless.t(0)
    assert "still running" in verify(endless, endless).reason
    assert verify(built(1, 0, ("rx", math.nan, 0)), QuantumCircuit(1)).equal is None
    assert verify(QuantumCircuit(), QuantumCircuit())


@pytest.mark.parametrize("arguments", [{"compiled": "b.qasm"}, {"seed": -1}, {"qubits_initially_zero": "no"}])
def test_bad_input(arguments):
    with pytest.raises(InputError):
        verify(**{"circuit": QuantumCircuit(1), "compiled": QuantumCircuit(1)} | arguments)


def test_no_code_is_shared_with_the_compiler():
    reached, waiting = set(), ["cnot_nb.transpiler.verify"]
    while waiting:
        reached.add(module := waiting.pop())
        waiting += {entry.source for entry in IMPORTS if entry.importer == module} - reached
    own = "verify _comparison _verdict _steps _classical _alignment _amplitudes _branches _stabilizers _orders"
    assert {module.split(".")[-1] for module in reached if ".core." not in module} == set(own.split())
