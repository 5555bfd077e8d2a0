"The gates of .real files and the subcircuits of .qc files, against matrices and circuits built by hand."

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator
from scipy.linalg import expm, sqrtm

from cnot_nb import InputError, load
from cnot_nb.formats._save import write_circuit
from cnot_nb.formats._sources import load_linear

X, Y, Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
MATRICES = {
    "h#": (X + Z) / np.sqrt(2),
    "y#": Y,
    "z#": Z,
    "s#": np.diag([1, 1j]),
    "v#": sqrtm(X + 0j),
    "q#:4": np.diag([1, np.exp(1j * np.pi / 4)]),
    "Q#:-1": Z,
    "rx#:2": expm(-1j * np.pi / 4 * X),
    "ry#:-0.5e1": expm(1j * np.pi / 10 * Y),
    "rz#:1.5": expm(-1j * np.pi / 3 * Z),
    **dict.fromkeys(["x#", "n#", "c", "t"], X),
    **dict.fromkeys(["si#", "s+#", "sp#"], np.diag([1, -1j])),
    **dict.fromkeys(["vi#", "v+", "vp#"], sqrtm(X + 0j).conj()),
    **dict.fromkeys(["id#", "0#"], np.eye(2)),
}


@pytest.fixture
def read(tmp_path):
    def parse(text):
        (tmp_path / "input").write_text(text)
        return load(tmp_path / "input")

    return parse


@pytest.mark.parametrize("controls", ["", "b", "-b c", "b -c d e"])
@pytest.mark.parametrize("word", MATRICES)
def test_real_gates(read, word, controls):
    size = len(controls.split()) + 1
    line = f"{word.replace('#', str(size))} {controls} a"
    circuit = read(f".variables {' '.join('abcde'[:size])}\n.begin\n{line}\n.end")
    start = sum(2 << k for k, wire in enumerate(controls.split()) if wire[0] != "-")
    expected = np.eye(2**size, dtype=complex)
    expected[start : start + 2, start : start + 2] = MATRICES[word]
    assert Operator(circuit) == Operator(expected)


@pytest.mark.parametrize("line", ["f6 a -b c d e f", "ry5:3 a -b c d e", "z5 a b c d e", "v5 a b c d e"])
def test_gates_with_many_controls_compile_and_save(read, line):
    circuit = read(f".variables a b c d e f\n.begin\n{line}\n.end")
    lowered = transpile(circuit, basis_gates=["u", "cx"], optimization_level=0, qubits_initially_zero=False)
    for other in (lowered, read(write_circuit(circuit).text), circuit.inverse().inverse()):
        assert Operator(other).equiv(circuit)


def test_subcircuits(read):
    circuit = read(
        ".v a b c\nBEGIN outer (a, b, c)\nH2^2 c a; T b\nH2 b c\nEND outer\nBEGIN H2(x y)\nH x\ntof x' y\nEND H2\n"
        "BEGIN own\nS c\nEND\nBEGIN\nouter b c a\nown\nT^3 a\nouter^0 a b c\nouter b c a\nEND"
    )
    outer, expected = QuantumCircuit(3), QuantumCircuit(3)
    for x, y in [(0, 1), (0, 1), (2, 0)]:
        if x == 2:
            outer.t(2)
        outer.h(x)
        outer.cx(x, y, ctrl_state=0)
    expected.compose(outer, inplace=True)
    expected.s(2)
    expected.p(3 * np.pi / 4, 0)
    assert circuit.size() == 18 and Operator(circuit) == Operator(expected.compose(outer))


def nested(levels, copies, innermost="tof x y"):
    blocks = "".join(f"BEGIN g{i + 1}(x y)\n" + f"g{i} y x\n" * copies + "END\n" for i in range(levels))
    return f".v a b\nBEGIN g0(x y)\n{innermost}\nEND\n{blocks}BEGIN\ng{levels} a b\nEND"


def test_nesting(read):
    assert (read(nested(10, 2)).size(), read(nested(60, 2, innermost="")).size()) == (1024, 0)


REFUSED = [
    (nested(60, 2), "line 99: 16,777,216 gates after expansion"),
    (nested(2000, 1), "limit of 100 levels"),
    (nested(2, 1, innermost="g2 x y"), r"line \d+: subcircuit 'g\d' calls itself"),
    (nested(1, 1, innermost="tof x a"), "line 3: wire 'a' is not declared"),
    (nested(1, 1).replace("g1 a b", "g1 a"), "line 9: subcircuit 'g1' acts on 2 wires, not 1"),
    (nested(1, 1).replace("g1(", "g0("), "line 5: subcircuit 'g0' is defined twice"),
    (".v a b\nBEGIN f\nH a\nEND\nBEGIN\nf b\nEND", "line 6: subcircuit 'f' lists no wires"),
    (".v a\nBEGIN f(x)\nH x\nEND", "only subcircuits"),
    (".v a\nBEGIN\nEND\nBEGIN\nEND", "line 4: .*one circuit"),
    (".v a\nBEGIN\nH^99999999999 a\nEND", "line 3: .*beyond the limit"),
    (".variables a\n.begin\nq1:0 a\n.end", "line 3: .*divisor"),
    (".variables a\n.begin\nh1:2 a\n.end", "line 3: .*takes no angle"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_calls_and_repeats_reach_the_limit_on_gates(tmp_path):
    (tmp_path / "a.qc").write_text(".v a b c\nBEGIN\nH a\ntof^9999999 a b c\nEND")
    assert load(tmp_path / "a.qc").count_ops() == {"ccx": 9_999_999, "h": 1}
    (tmp_path / "a.qc").write_text(".v a b c\nBEGIN\nH a\ntof^10000000 a b c\nEND")
    with pytest.raises(InputError, match="line 4: 10,000,001 gates"):
        load(tmp_path / "a.qc")


@pytest.mark.parametrize("length", [1, 2, 5, 1_000])
def test_packed_repeats_keep_their_order_and_wires(tmp_path, monkeypatch, length):
    monkeypatch.setattr("cnot_nb.formats._revlib.PACKED_LENGTH", length)
    inner, outer = "BEGIN f(x y)\nH x; tof^3 x' y\nEND f", "BEGIN g(x y z)\nf^7 z x; X y; f y z\nEND g"
    (tmp_path / "a.qc").write_text(f".v a b c\n{inner}\n{outer}\nBEGIN\ng^3 c a b; Z^11 a; g a b c\nEND")

    def f(x, y):
        return [("h", x)] + [("cx_o0", x, y)] * 3

    def g(x, y, z):
        return [*f(z, x) * 7, ("x", y), *f(y, z)]

    circuit = load(tmp_path / "a.qc")
    found = [(step.name, *(circuit.find_bit(qubit).index for qubit in step.qubits)) for step in circuit.data]
    assert found == g(2, 0, 1) * 3 + [("z", 0)] * 11 + g(0, 1, 2)


@pytest.mark.parametrize("long", [0, 100])
def test_synthesis_refuses_the_same_files_by_counts_as_by_walking(tmp_path, monkeypatch, long):
    def linear(gates):
        (tmp_path / "a.qc").write_text(f".v a b c\nBEGIN\ntof^2 a b; swap b c; id a; {gates}\nEND")
        return load_linear(tmp_path / "a.qc")[1]

    monkeypatch.setattr("cnot_nb.formats._sources.LONG_CIRCUIT", long)
    assert len(linear("")) == 5
    for gates, name in [("H a", "h"), ("tof a b c", "ccx"), ("tof a' b", "cx_o0")]:
        with pytest.raises(InputError, match=f"a.qc: gate '{name}'.* is not linear"):
            linear(gates)
