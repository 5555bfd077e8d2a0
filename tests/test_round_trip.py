"""What we write, we read back the same: gates, durations, registers, bit order, layouts and phase."""

import json
from functools import cache

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3
from qiskit.circuit import Clbit, Gate, IfElseOp, Parameter, ParameterVector, Qubit
from qiskit.circuit.classical import expr
from qiskit.circuit.library import (
    LinearFunction,
    MCXGate,
    PauliEvolutionGate,
    QFTGate,
    UnitaryGate,
    ZGate,
    get_standard_gate_name_mapping,
)
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, Pauli, random_clifford, random_unitary
from qiskit.utils import apply_prefix

from cnot_nb import InputError, load, optimize
from cnot_nb.cli.main import main
from cnot_nb.formats._save import write_circuit

GATES = [gate for gate in get_standard_gate_name_mapping().values() if isinstance(gate, Gate) and gate.num_qubits]


@pytest.fixture
def reread(tmp_path):
    def through_file(circuit, name="out.qasm"):
        written = write_circuit(circuit, name)
        (tmp_path / name).write_text(written.text, "utf-8")
        return load(tmp_path / name), written

    return through_file


def steps(circuit, outer=None):
    """Every instruction, with its bits as numbers."""
    outer = outer or {bit: circuit.find_bit(bit).index for bit in [*circuit.qubits, *circuit.clbits]}
    found = []
    for step in circuit.data:
        operation, places = step.operation, [outer[bit] for bit in [*step.qubits, *step.clbits]]
        if step.is_control_flow():
            tested, value = operation.condition
            bits = [outer[bit] for bit in ([tested] if isinstance(tested, Clbit) else tested)]
            blocks = [steps(b, outer | dict(zip(b.qubits + b.clbits, places, strict=True))) for b in operation.blocks]
            found.append((step.name, bits, int(value), blocks))
        else:
            found.append((operation.base_class, places, list(step.params), getattr(operation, "unit", None)))
    return [*found, round(float(circuit.global_phase), 12)]


def registers(circuit):
    return {each.name: [circuit.find_bit(bit).index for bit in each] for each in circuit.qregs + circuit.cregs}


def layouts(circuit):
    if circuit.layout is None:
        return [list(range(circuit.num_qubits))] * 2
    return [circuit.layout.initial_index_layout(filter_ancillas=True), circuit.layout.routing_permutation()]


@cache
def backend(native):
    couplers = [[0, 1], [2, 1], [2, 3], [4, 3]]
    couplers += [] if native == "ecr" else [pair[::-1] for pair in couplers]
    device = GenericBackendV2(5, [native, "rz", "sx", "x"], coupling_map=couplers, seed=0)
    device.target.add_instruction(IfElseOp, name="if_else")
    return device


def random_circuit(rng, dynamic):
    circuit = QuantumCircuit(int(rng.integers(3, 6)), global_phase=rng.uniform(0, 6))
    names = rng.permutation(["c", "meas", "résultat", "Out"] if dynamic else ["c", "meas"]).tolist()
    for name in names[:2]:
        circuit.add_bits([Clbit()] * int(dynamic and rng.random() < 0.5))
        circuit.add_register(ClassicalRegister(int(rng.integers(1, 3)), name))
    unit = rng.choice(["dt", "us", "ns"]).item()

    def add_gate(widest):
        narrow = [gate for gate in GATES if gate.num_qubits <= widest]
        gate = narrow[rng.integers(len(narrow))]
        qubits = rng.permutation(circuit.num_qubits)[: gate.num_qubits].tolist()
        circuit.append(gate.base_class(*rng.uniform(-4, 4, len(gate.params))), qubits)

    for kind in rng.choice(["gate", "gate", "delay", "measure", "if"] if dynamic else ["gate"], 10):
        qubit, bit = int(rng.integers(circuit.num_qubits)), circuit.clbits[rng.integers(circuit.num_clbits)]
        if kind == "gate":
            add_gate(3)
        elif kind == "delay":
            circuit.delay(16 * int(rng.integers(1, 50)), qubit, unit)
        elif kind == "measure":
            circuit.measure(qubit, bit)
        else:
            with circuit.if_test((bit if rng.random() < 0.5 else circuit.cregs[0], int(rng.integers(2)))) as otherwise:
                add_gate(2)
            if rng.random() < 0.3:
                with otherwise:
                    add_gate(1)
    return circuit


@pytest.mark.parametrize("native", ["cx", "cz", "ecr"])
@pytest.mark.parametrize("seed", range(8))
def test_compiled_circuits(reread, native, seed):
    dynamic = seed > 1
    source = random_circuit(np.random.default_rng([seed, len(native), ord(native[1])]), dynamic)
    compiled = optimize(source, backend(native), effort="fast", seed=seed)
    for name in ("out.qasm", "out.qasm3"):
        again, written = reread(compiled, name)
        assert steps(again) == steps(compiled)
        scalars = {f"bit{k}": [k] for k, bit in enumerate(compiled.clbits) if not compiled.find_bit(bit).registers}
        assert registers(again) == registers(compiled) | scalars  # a scalar is read as a register of one bit
        assert layouts(again) == layouts(compiled)
        assert bool(written.remarks) == (written.format == "qasm3" and name == "out.qasm")
        assert write_circuit(again, name).text.count("\n") == written.text.count("\n")
        if not dynamic:
            assert written.format == ("qasm2" if name == "out.qasm" else "qasm3")
            assert Operator.from_circuit(again) == Operator(QuantumCircuit(5, source.num_clbits).compose(source))


@pytest.mark.parametrize("name", ["out.qasm", "out.qasm3"])
def test_every_standard_gate(reread, name):
    circuit, rng = QuantumCircuit(4, global_phase=1e-7), np.random.default_rng(0)
    for gate in GATES:
        circuit.append(gate.base_class(*rng.uniform(-4, 4, len(gate.params))), range(gate.num_qubits))
    circuit.rz(np.pi / 2 + 1e-13, 0)
    again, written = reread(circuit, name)
    assert Operator(again) == Operator(circuit) and steps(again) == steps(circuit)
    if name == "out.qasm":
        theirs = qasm2.loads(written.text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    else:
        theirs = qasm3.loads(written.text)
    assert Operator(theirs).equiv(circuit)


def own(name, angle, phase=0):
    body = QuantumCircuit(1, name=name, global_phase=phase)
    body.ry(angle, 0)
    return body.to_gate()


OTHERS = [
    [own("x", 0.3), own("x", 0.4), own("if", 0.5), own("q", 0.6)],
    [own("mine", 0.3, phase=0.2)],
    [own("mine", 0.3).control(2, annotated=True), own("mine", 0.2).power(3, annotated=True)],
    [MCXGate(3), MCXGate(4)],
    [MCXGate(5, ctrl_state=0b10011), ZGate().control(3, annotated=False)],
    [QFTGate(3), PauliEvolutionGate(Pauli("XY"), 0.3), UnitaryGate(random_unitary(4, seed=1))],
    [LinearFunction([[1, 0], [1, 1]])],
]


@pytest.mark.parametrize("operations", OTHERS)
def test_other_gates(reread, operations):
    circuit = QuantumCircuit(6)
    for operation in operations:
        circuit.append(operation, range(operation.num_qubits))
    for name in ("out.qasm", "out.qasm3"):
        again, _ = reread(circuit, name)
        assert Operator(again) == Operator(circuit)
        assert again.count_ops().get("mcx") == circuit.count_ops().get("mcx")


def test_a_clifford_and_a_borrowed_name_under_a_control(reread):
    circuit, expected = QuantumCircuit(2), QuantumCircuit(2)
    circuit.append(own("x", 0.3).control(1, annotated=False), [0, 1])
    expected.cry(0.3, 0, 1)
    for each in (circuit, expected):
        each.append(random_clifford(2, seed=0), [1, 0])
    assert Operator(reread(circuit)[0]).equiv(expected)


def test_names_are_kept_or_reported(reread):
    for name, kind, kept in [
        ("p", "qasm2", True),
        ("résultat", "qasm3", True),
        ("a b", "qasm2", False),
        ("x", "qasm2", False),
    ]:
        again, written = reread(QuantumCircuit(QuantumRegister(1, "q"), ClassicalRegister(2, name)))
        assert (written.format, again.cregs[0].name == name) == (kind, kept)
        assert (repr(name) in "".join(written.remarks)) == (name != "p")


def test_bits_keep_their_order(reread):
    register = QuantumRegister(2, "a")
    circuit = QuantumCircuit([Qubit()], register, [Qubit()])
    circuit.add_register(QuantumRegister(name="back", bits=register[::-1]))
    circuit.cx([0, 1, 2], [1, 2, 3])
    assert steps(reread(circuit)[0]) == steps(circuit)


def test_parameters_loops_and_expressions(reread):
    circuit, angles = QuantumCircuit(2, 2), [*ParameterVector("θ", 1), Parameter("a")]
    circuit.rz(2 * angles[0] - angles[1] / 3, 0)
    again, written = reread(circuit)
    values = {"a": 0.3}
    bound = [c.assign_parameters({p: values.get(p.name, 0.7) for p in c.parameters}) for c in (again, circuit)]
    assert Operator(bound[0]) == Operator(bound[1]) and "'θ[0]' is written as" in written.remarks[1]
    circuit = QuantumCircuit(2, 2)
    with circuit.while_loop((0, 0)):
        circuit.measure(0, 0)
    with circuit.if_test(expr.not_equal(circuit.cregs[0], 2)):
        circuit.x(1)
    with circuit.for_loop(range(1, 6, 2)) as index:
        circuit.rx(index, 0)
    again, written = reread(circuit)
    assert "for int" in written.text and "in [1:2:5]" in written.text
    assert [step.name for step in again.data[:2]] == ["while_loop", "if_else"]
    assert again.data[1].operation.condition == expr.not_equal(again.cregs[0], 2)


def test_opaque_gates_need_version_2(reread):
    circuit = QuantumCircuit(1)
    circuit.append(Gate("magic", 1, [0.5]), [0])
    circuit.delay(16, 0)
    assert steps(reread(circuit)[0]) == steps(circuit)
    circuit.delay(1, 0, "us")
    with pytest.raises(InputError, match="'magic', which has no definition"):
        reread(circuit)


LAYOUTS = """OPENQASM 2.0;
include "qelib1.inc";
// initial layout (physical qubit of each logical qubit): 2 - 0
// final layout (physical qubit of each logical qubit): 1 - 0
qreg q[3];
"""


def test_layout_comments(tmp_path, reread):
    (path := tmp_path / "in.qasm").write_text(LAYOUTS)
    circuit = load(path)
    assert (circuit.layout.final_index_layout(), circuit.metadata["left_out"]) == ([1, 0], [1])
    for name in ("out.qasm", "out.real"):
        again, written = reread(circuit, name)
        assert ": 2 - 0\n" in written.text and again.layout.routing_permutation() == [0, 2, 1]
    for text, message in [
        (LAYOUTS.replace("1 - 0", "7 - 0"), "line 3: the layout comments do not fit"),
        (LAYOUTS + "// spare qubits that move (start>end, version 2): ?", "line 6: a later version"),
    ]:
        path.write_text(text)
        with pytest.raises(InputError, match=message):
            load(path)


def test_the_command_line_says_what_it_wrote(tmp_path, capsys):
    source, output = tmp_path / "in.qasm", tmp_path / "out.qasm"
    head = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\n'
    source.write_text(head + "bit flag;\nbit[1] c;\ndelay[20us] q[0];\nflag = measure q[0];\nc[0] = measure q[1];\n")
    assert main(["optimize", str(source), "-d", "line:2", "--effort", "fast", "-o", str(output)]) == 0
    assert "Written as OpenQASM 3, since OpenQASM 2 cannot hold" in capsys.readouterr().out
    assert [each.name for each in load(output).cregs] == ["flag", "c"]
    delay = next(step.operation for step in load(output).data if step.name == "delay")
    assert apply_prefix(delay.duration, delay.unit) == pytest.approx(20e-6)
    source.write_text(head + "gphase(0.5);\ncx q[0], q[1];\n")
    assert main(["synth", str(source), "-d", "line:2", "--effort", "fast", "-o", str(output), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["output_format"] == "qasm2" and load(output).global_phase == 0.5
