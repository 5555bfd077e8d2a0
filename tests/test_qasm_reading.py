"""OpenQASM files mean what they say, whoever wrote them, and a bad one is refused by name and line."""

import random
import re
from contextlib import suppress

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import Gate, Parameter, library
from qiskit.circuit.library import ECRGate, UGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator
from scipy.linalg import block_diag, expm, sqrtm

from cnot_nb import InputError, load
from cnot_nb.formats._save import write_circuit
from cnot_nb.formats.qasm import _text as _qasm_text

V2 = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
V3 = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
ONE, X, Y, Z = np.eye(2), np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "input").write_text(text, encoding="utf-8")
        return load(tmp_path / "input")

    return from_text


def matrix(circuit):
    "With the first qubit most significant, after a translation that goes by names."
    plain = transpile(circuit, basis_gates=["u", "cx"], optimization_level=0, qubits_initially_zero=False)
    return Operator(plain).reverse_qargs().data


def turn(generator, angle):
    return expm(-0.5j * angle * generator)


def axis(angle):
    return np.cos(angle) * X + np.sin(angle) * Y


DIALECTS = [
    ("OPENQASM 3.0;\nqubit[1] q;\nv q[0]; si q[0]; ti q[0]; i q[0];", np.diag([1, 1j**-1.5]) @ sqrtm(X + 0j)),
    ("qubit[1] q;\ngpi(0.3) q[0]; gpi2(0.4) q[0];", turn(axis(0.4), np.pi / 2) @ axis(0.3)),
    ("qubit[2] q;\nms(0.1, 0.2, 0.3) q[0], q[1];", turn(np.kron(axis(0.1), axis(0.2)), 0.3)),
    ("qubit[2] q;\nxy(0.3) q[0], q[1];", turn(np.kron(X, X) + np.kron(Y, Y), -0.15)),
    ("qubit[2] q;\npswap(0.3) q[0], q[1];", block_diag(1, np.exp(0.3j) * X, 1)),
    ("qubit[2] q;\ncphaseshift01(0.3) q[0], q[1];", np.diag([1, np.exp(0.3j), 1, 1])),
    (
        "qubit[2] q;\n"
        "#pragma braket unitary([[0, -1im, 0, 0], [1im, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]) q[0], q[1]\n",
        block_diag(Y, ONE),
    ),
    ("qubit[2] q;\ncnot q[0], q[1];\n#pragma braket result probability all\n", block_diag(ONE, X)),
    ('OPENQASM 2.0;\ninclude "hqslib1.inc";\nqreg q[1];\nU1q(0.5*pi,1/2) q[0];', turn(axis(0.5), np.pi / 2)),
    ('OPENQASM 2.0;\ninclude "hqslib1.inc";\nqreg q[2];\nZZ q[0],q[1];', turn(np.kron(Z, Z), np.pi / 2)),
    (V2 + "qreg q[3];\nccz q[0], q[1], q[2];", np.diag([1] * 7 + [-1])),
    (V2 + "qreg q[1];\nry(2*3^2) q[0];\ngphase(0.25) ;", np.exp(0.25j) * turn(Y, 18)),
    (V2 + "qreg p[1];\ncreg h[1];\np(0.3) p[0];", np.diag([1, np.exp(0.3j)])),
    (V2 + "gate h a { y a; }\nqreg q[1];\ngphase(0);\nh q;", Y),
    ("OPENQASM 2.0;\n// global phase: 0.5\nqreg q[1];\nx q;", np.exp(0.5j) * X),
    (V3 + "gate g(b, a) r { rx(b) r; rz(a) r; }\nqubit q;\ng(0.1, 0.2) q;", turn(Z, 0.2) @ turn(X, 0.1)),
    (V3 + "qubit[2] q;\nnegctrl @ ctrl @ gphase(0.3) q[0], q[1];", np.diag([1, np.exp(0.3j), 1, 1])),
    (V3 + "qubit[2] q;\nctrl @ negctrl @ inv @ gphase(0.3) q[0], q[1];", np.diag([1, 1, np.exp(-0.3j), 1])),
    (V3 + "qubit q;\npow(1/2) @ z q;", np.diag([1, 1j])),
    (V3 + "gate sxdg a { s a; h a; s a; }\nqubit q;\nsxdg q;", np.array([[1, 1j], [1j, 1]]) / 2**0.5),
]


@pytest.mark.parametrize(("text", "expected"), DIALECTS)
def test_gates_have_their_published_matrices(read, text, expected):
    assert np.allclose(matrix(read(text)), expected)


@pytest.mark.parametrize("name", ["sxdg", "x", "s", "x_dg", "unitary", "mine"])
def test_modifiers_act_on_the_files_own_definition(read, name):
    own = np.exp(0.2j) * UGate(0.3, 0.4, 0.5).to_matrix()
    head = f"{V3}gate {name} a {{ U(0.3, 0.4, 0.5) a; gphase(0.2); }}\ngate outer a {{ {name} a; }}\nqubit[2] q;\n"
    for statement, expected in {
        "{} q[1];": np.kron(ONE, own),
        "ctrl @ {} q[0], q[1];": block_diag(ONE, own),
        "negctrl @ inv @ {} q[0], q[1];": block_diag(own.conj().T, ONE),
        "pow(-2) @ ctrl @ {} q[0], q[1];": block_diag(ONE, np.linalg.matrix_power(own, -2)),
        "ctrl @ pow(0.5) @ {} q[0], q[1];": block_diag(ONE, sqrtm(own)),
    }.items():
        for gate in (name, "outer"):
            assert np.allclose(matrix(read(head + statement.format(gate))), expected), statement


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
def test_every_gate_that_qiskit_writes(read, dumps):
    for gate in get_standard_gate_name_mapping().values():
        if isinstance(gate, Gate) and gate.num_qubits:
            circuit = QuantumCircuit(gate.num_qubits)
            circuit.append(gate.base_class(*[0.3, 0.5, 0.7, 1.1][: len(gate.params)]), circuit.qubits[::-1])
            assert Operator(read(dumps(circuit))).equiv(circuit), gate.name


def test_definitions_after_an_opaque_gate_stay_in_step(read):
    text = (
        V2 + "opaque delay(t) a;\nopaque sx a;\nopaque box a;\ngate one a { x a; }\ngate two a { z a; }\nqreg q[1];\n"
    )
    delay, two, box = read(text + "delay(16) q[0];\ntwo q[0];\nbox q[0];").data
    assert (delay.name, delay.params, box.name) == ("delay", [16], "box")
    assert np.allclose(Operator(two.operation).data, Z)


@pytest.mark.parametrize("dumps", [qasm2.dumps, qasm3.dumps])
def test_ecr_after_a_delay(read, dumps):
    circuit = QuantumCircuit(2)
    circuit.delay(160, 0)
    circuit.ecr(1, 0)
    loaded = read(dumps(circuit))
    assert loaded.data == circuit.data and isinstance(loaded.data[1].operation, ECRGate)


def test_durations_names_and_physical_qubits(read):
    circuit = read(V3 + "const duration d = 20us;\ndelay[d] $2;\ndelay[2 * 80dt] $0;\ndelay[d + 5ns] $0;")
    assert [(step.params[0], step.operation.unit) for step in circuit.data] == [(20, "us"), (160, "dt"), (20005, "ns")]
    assert circuit.num_qubits == 3 and circuit.find_bit(circuit.data[0].qubits[0]).index == 2
    for text in [V3 + "qubit q;\nbit flag;\nbit[2] résultat;", V2 + "qreg q[1];\ncreg flag[1];\ncreg résultat[2];"]:
        circuit = read(text)
        assert [register.name for register in circuit.cregs] == ["flag", "résultat"]
        assert circuit.clbits == [bit for register in circuit.cregs for bit in register]


STATIC = [  # each flips these qubits, in this order
    ("const int n = 2; for int i in [0:n] x q[i + 1];", [1, 2, 3]),
    ("for int i in [4:-2:0] { x q[i]; } for uint i in {3, 1} x q[i];", [4, 2, 0, 3, 1]),
    ("for int i in [0:2] { for int j in [i + 1:2] { x q[i + j]; } }", [1, 2, 3]),
    ("for int i in [0:9] { if (i == 1) continue; if (i > 3) break; x q[i]; }", [0, 2, 3]),
    ("int k = 1; while (k < 5) { x q[k]; k *= 2; }", [1, 2, 4]),
    ("uint[3] a = 13; for int i in [0:2] { if (a[i]) x q[i]; if (~a[i]) x q[4]; }", [0, 4, 2]),
    ("if (true) { x q[7 / 2]; } else { x q[0]; } if (!true || 1 > 2) x q[0];", [3]),
    ("let r = q[3:4] ++ q[{0}]; x r; x q[-2];", [3, 4, 0, 3]),
    ("array[int, 2] a = {4, 2}; for int i in a x q[i]; x q[sizeof(a)];", [4, 2, 2]),
    ("def f(qubit[2] r, int k) { x r[k]; } f(q[2:3], 1);", [3]),
    ("switch (1 + 1) { case 0, 1 { x q[0]; } case 2 { x q[2]; } default { x q[4]; } }", [2]),
]


@pytest.mark.parametrize(("text", "flipped"), STATIC)
def test_what_is_known_is_worked_out(read, text, flipped):
    expected = QuantumCircuit(5)
    expected.x(flipped)
    assert read(f"{V3}const uint size = 2 ** 2 + 1;\nqubit[size] q;\n{text}") == expected


def test_a_long_loop_stays_a_loop(read):
    (loop,) = read(V3 + "qubit q;\nfor int i in [1:1000000] { rz(i * 0.1) q; }").data
    assert loop.params[0] == range(1, 1_000_001) and loop.params[2].count_ops() == {"rz": 1}


def outcome(circuit):
    (bits,) = AerSimulator().run(circuit, shots=4, seed_simulator=0).result().get_counts()
    return bits


CONDITIONS = {
    "c[0] == 1": lambda c: c & 1,
    "c[1] != true": lambda c: c < 2,
    "!c[0]": lambda c: not c & 1,
    "c != 0": lambda c: c != 0,
    "2 == c": lambda c: c == 2,
    "c >= 2": lambda c: c >= 2,
    "c < 4": lambda c: True,
    "c != 7": lambda c: True,
    'c == "01"': lambda c: c == 1,
    "uint[2](c) == 3": lambda c: c == 3,
    "c[0] == c[1]": lambda c: c in (0, 3),
    "c[0] && c[1] == 0": lambda c: c == 1,
    "c[1:-1:0] == 1": lambda c: c == 2,
}


@pytest.mark.parametrize("head", [V2, V3])
@pytest.mark.parametrize("test", CONDITIONS)
def test_conditions_on_measured_bits(read, head, test):
    for c in range(4):
        text = head + "qreg q[2]; qreg a[1]; creg c[2]; creg r[1];" + "x q[0];" * (c & 1) + "x q[1];" * (c >> 1)
        circuit = read(f"{text} measure q -> c; if ({test}) x a[0]; measure a -> r;")
        assert outcome(circuit) == f"{int(CONDITIONS[test](c))} {c:02b}"


DYNAMIC = [
    ("def m(qubit a) -> bit { bit b; x a; measure a -> b; return b; }\nc[0] = m(q[0]); c[1] = m(q[1]) ^ 1;", "01"),
    ("x q[0]; measure q[0] -> c[0]; c[1] = c[0] ^ 0;", "11"),
    ("for int i in [0:3] { x q[0]; c[0] = measure q[0]; if (c[0]) break; }", "01"),
    ("while (!c[1]) { x q[1]; c[1] = measure q[1]; } c = measure q;", "10"),
    ("x q[1]; c = measure q; int v; v = c; switch (v) { case 2 { x q[0]; } default { x q[1]; } } c = measure q;", "11"),
]


@pytest.mark.parametrize(("text", "bits"), DYNAMIC)
def test_what_waits_for_a_measurement(read, text, bits):
    assert outcome(read(f"{V3}qubit[2] q;\nbit[2] c;\n{text}")) == bits


REFUSED = {
    "defcal x $0 { }": "defcal",
    "extern f(int) -> int;": "extern",
    "stretch s;": "stretch",
    "delay[durationof({ x q; })] q;": "durationof",
    "#pragma braket noise bit_flip(0.1) q[0]": "braket noise bit_flip",
    "int k = 0; if (c[0]) { k = 1; }": "changing variable 'k'",
    "bool b = c[0]; c = measure q; if (b) x q;": "past another measurement",
    "bool b = c[0]; b = measure q[0];": "measuring into variable 'b'",
    "x q[0:2];": "out of range",
    "cx q[0], q[0];": "duplicate",
    "rx(1e999) q;": "finite",
    "x $0;": "physical qubits",
    "const int n = 10 ** 9; qubit[n] r;": "qubits is beyond the limit",
    "for int i in [1:10 ** 30] { }": "gates after expansion is beyond the limit",
    "for int i in [1:9999] { for int j in [1:9999] { x q[0]; } }": "gates after expansion is beyond the limit",
    "qubit[9000] r; for int i in [1:200000] { x r; }": "beyond the limit",
    "gate g a { x a; } pow(1e12) @ g q;": "beyond the limit",
    "while (true) { }": "beyond the limit",
    "def f() { f(); } f();": "nested too deeply",
}


@pytest.mark.parametrize("text", REFUSED)
def test_a_refusal_names_the_feature_and_the_line(read, text):
    with pytest.raises(InputError, match=f"line 5: .*{REFUSED[text]}"):
        read(f"{V3}qubit[2] q;\nbit[2] c;\n{text}\n")


def test_a_calibration_file_is_not_taken_for_a_matrix(read):
    with pytest.raises(InputError, match=r"line 1: .*defcalgrammar"):
        read('defcalgrammar "openpulse";\n')


@pytest.mark.parametrize("head", [V2, V3])
def test_the_gate_limit_is_exact_and_comes_before_parsing(read, monkeypatch, head):
    monkeypatch.setitem(_qasm_text.LIMITS, _qasm_text.GATES, 50)
    text = head + "gate g a { x a; }\nqreg q[1];\n" + "g q[0];\n" * 50
    assert len(read(text)) == 50
    with pytest.raises(InputError, match="line 55: 51 gates"):
        read(text + "x q[0] q[0];")


SAMPLES = [text for text, _ in DIALECTS]
SAMPLES += [f"{V3}qubit[5] q;\nbit[2] c;\n{text}" for text in [*dict(STATIC), *dict(DYNAMIC)]]
SAMPLES += [
    f"{head}qreg q[2];\ncreg c[2];\nmeasure q -> c;\nif ({test}) x q[0];" for head in (V2, V3) for test in CONDITIONS
]
SAMPLES += [
    V2 + "opaque delay(t) a;\ngate rzz(t) a,b { cx a,b; rz(t/2) b; }\nqreg q[2];\ndelay(16) q;\nrzz(ln(2)) q[0],q[1];",
    V3
    + "input float t;\ngate g(a) b { rz(a) b; }\nbox[9ns] { delay[2 * 8dt] $1; }\nctrl(2) @ pow(2) @ g(t) $0, $1, $2;",
]
TOKEN = re.compile(r"\w+|\s+|.")
EXTREMES = ["0", "-1", "1e308", "99999", "9" * 19, "9" * 5000, "(" * 300, "/*", '"', "é", "$7", "1im", "q", "c", "1ns"]


def mutated(rng):
    tokens = TOKEN.findall(rng.choice(SAMPLES))
    for _ in range(rng.choice([1, 1, 2, 3])):
        other, at = TOKEN.findall(rng.choice(SAMPLES)), rng.randrange(len(tokens))
        values = [k for k, token in enumerate(tokens) if k > 12 and token.isalnum()]
        start = rng.randrange(len(other))
        match rng.randrange(4):
            case 0:
                tokens[at : at + rng.randrange(3)] = other[start : start + rng.randrange(1, 9)]
            case 1:
                tokens += re.split(r"(?<=[;}])", "".join(other))[rng.randrange(1, 6) :]
            case kind:
                tokens[rng.choice(values or [at])] = rng.choice(EXTREMES if kind == 2 else other)
    return "".join(tokens)


def test_mutated_files_load_or_are_refused(read):
    rng, loaded = random.Random(0), 0
    for _ in range(200):
        with suppress(InputError):
            loaded += isinstance(read(mutated(rng)), QuantumCircuit)
    assert 0 < loaded < 200


def holding(*gates):
    circuit = QuantumCircuit(max(2, *(gate.num_qubits for gate in gates)))
    for gate in gates:
        circuit.append(gate, range(gate.num_qubits))
    return circuit


T = Parameter("angle_t")
PHASED = holding(library.GlobalPhaseGate(0.3), library.HGate(), library.GlobalPhaseGate(0.5))
EXPORTED = [
    PHASED,
    holding(PHASED.to_gate()),
    holding(library.GlobalPhaseGate(2 * T)),
    holding(library.GlobalPhaseGate(0.3).control(2, ctrl_state=1, annotated=False)),
    holding(library.PauliGate("XY")),
    holding(library.PermutationGate([1, 2, 0])),
    holding(library.RZGate(abs(T) + T.sign() + T.conjugate()), library.RXGate(T.arccos() * T.arcsin() / T.arctan())),
]


@pytest.mark.parametrize("circuit", EXPORTED, ids=range(len(EXPORTED)))
def test_phases_labels_and_functions_as_qiskit_and_we_write_them(read, circuit):
    def bound(circuit):
        return Operator(circuit.assign_parameters([-0.4] * circuit.num_parameters))

    assert bound(read(write_circuit(circuit).text)) == bound(circuit)
    if "permutation" not in circuit.count_ops():  # Qiskit does not write one
        assert bound(read(qasm3.dumps(circuit))) == bound(circuit)


def test_arguments_that_are_not_angles_in_version_2(read):
    circuit = holding(library.StatePreparation([0.6, 0.8j]), library.PauliGate("ZY"), library.DiagonalGate([1, 1j]))
    assert Operator(read(qasm2.dumps(circuit))).equiv(circuit)


@pytest.mark.parametrize(
    ("text", "diagonal"),
    [
        ("gate global_phase(t) { }\nglobal_phase(0.3) ;", [0.3, 0.3]),
        ("gate global_phase(t) { }\nnegctrl @ inv @ global_phase(0.3) q[0];", [-0.3, 0]),
        ("gate global_phase(t) { gphase(2 * t); }\nctrl @ global_phase(0.3) q[0];", [0, 0.6]),
        ("gate nothing(t) { }\ngate empty { }\nnothing(0.3);\nempty ;", [0, 0]),
        ("gate rz(t) a { gphase(0.2 - t / 2); p(t) a; }\nrz(1) q[0];", [-0.3, 0.7]),
        ("gate rz(t) a { p(t) a; }\nrz(1) q[0];", [0, 1]),
    ],
)
def test_the_phase_of_a_defined_gate(read, text, diagonal):
    assert np.allclose(Operator(read(f"{V3}qreg q[1];\n{text}")).data, np.diag(np.exp(1j * np.array(diagonal))))


def test_a_doubling_definition_is_refused_by_its_whole_size(read):
    doubling = "".join(f"gate g{k + 1} a {{ g{k} a; inv @ g{k} a; }}\n" for k in range(60))
    with pytest.raises(InputError, match=f"line 65: {2**60:,} gates"):
        read(f"{V3}qubit q;\ngate g0 a {{ t a; }}\n{doubling}g60 q;")


@pytest.mark.parametrize("name", ["x", "h", "cy", "cswap", "cp(0.3)", "cu(0.1, 0.2, 0.3, 0.4)"])
def test_nested_controls(read, name):
    qubits = [f"${k}" for k in range({"x": 1, "h": 1, "cswap": 3}.get(name, 2) + 2)]
    inner = matrix(read(f"{V3}{name} {', '.join(qubits[:-2])};"))
    same = np.eye(len(inner))
    outer = matrix(read(f"{V3}ctrl @ inv @ negctrl @ {name} {', '.join(qubits)};"))
    assert np.allclose(outer, block_diag(same, same, inner.conj().T, same))
