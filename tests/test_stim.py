"""Stim circuits, tableaux and files, and the files of `cnot-nb encoder`."""

import json
import sys

import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.random import random_clifford_circuit
from qiskit.quantum_info import Clifford, random_clifford
from test_encoder import FIVE, assert_encodes

from cnot_nb import Device, InputError, encoder, load, optimize, to_stim, verify
from cnot_nb.cli.main import main
from cnot_nb.core.inputs._stim_circuits import from_stim
from cnot_nb.formats.codes._stim_files import _MOST_NESTED

ENCODER = "R 1 2 3\nTICK\nH 1\nCX 1 0 0 2 0 3 2 3 1 3\n"


def test_every_unitary_gate_keeps_its_tableau():
    for name, gate in stim.gate_data().items():
        if gate.is_unitary:
            targets = "X0*Y1*!Z2" if gate.takes_pauli_targets else "2 0"
            circuit = stim.Circuit(f"I 2\n{name} {targets}")
            assert to_stim(from_stim(circuit)).to_tableau() == circuit.to_tableau(), name


def test_measurements_and_later_resets_keep_their_flows():
    names = [name for name, gate in stim.gate_data().items() if gate.produces_measurements and name[0] == "M"]
    lines = [f"{name} !0 1" for name in names if name not in ("MPP", "MPAD")]
    for line in [*lines, "RY 1", "MPP !X0*Y1 Z0*Z1", "MPP !Y0", "MYY 0 !1"]:
        circuit = stim.Circuit(f"CX 0 1\n{line}\nH 0")
        compiled = to_stim(optimize(circuit, "line:2", layout="fixed", effort="fast"))
        assert compiled.has_all_flows(circuit.flow_generators()), line


@pytest.mark.parametrize("device", ["kolkata", "fez", "brisbane"])
def test_what_qiskit_makes_of_a_clifford_can_be_written(device):
    for seed in range(8):
        circuit = random_clifford_circuit(2 + seed, 10 + 20 * seed, ["cx", "cz", "h", "s", "swap"], seed)
        routed = transpile(circuit, target=Device(device).target, optimization_level=3, seed_transpiler=seed)
        written = from_stim(to_stim(routed))
        assert verify(routed, written).equal
        assert written.num_nonlocal_gates() <= routed.num_nonlocal_gates()


def test_opening_resets_are_a_promise_that_the_result_keeps():
    circuit = stim.Circuit(ENCODER)
    result = optimize(circuit, "line:4", layout="fixed")
    assert to_stim(result)[0] == circuit[0] and to_stim(result).has_all_flows(circuit.flow_generators())
    assert result.count_ops()["cx"] < optimize(circuit[1:], "line:4", layout="fixed").count_ops()["cx"]
    assert verify(circuit, result).equal and verify(circuit, to_stim(result)).equal
    assert verify(circuit[1:], circuit).equal is False


def test_a_tableau_is_a_whole_clifford():
    tableau = stim.Circuit("H 0\nSQRT_Y 1\nCXSWAP 0 2\nYCZ 1 2\nS 2").to_tableau()
    assert to_stim(optimize(tableau, "line:3", layout="fixed", effort="fast")).to_tableau() == tableau


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("DEPOLARIZE2(0.1) 0 1", "DEPOLARIZE2"),
        ("HERALDED_ERASE(0.1) 0", "HERALDED_ERASE"),
        ("M(0.1) 0", "noise on M"),
        ("DETECTOR rec[-1]", "DETECTOR"),
        ("OBSERVABLE_INCLUDE(0) rec[-1]", "OBSERVABLE_INCLUDE"),
        ("QUBIT_COORDS(1, 2) 0", "QUBIT_COORDS"),
        ("CX rec[-1] 1", "a measurement"),
        ("H[slow] 0", "tag"),
    ],
)
def test_what_cannot_be_kept_is_refused_by_name(tmp_path, line, name):
    text = f"M 0\nREPEAT 2 {{\n{line}\n}}\n"
    with pytest.raises(InputError, match=name):
        optimize(stim.Circuit(text))
    (path := tmp_path / "a.stim").write_text(text)
    with pytest.raises(InputError, match=f"line 3: .*{name}"):
        load(path)


def test_limits_of_stim_files(tmp_path):
    path = tmp_path / "a.stim"
    path.write_text("REPEAT 1 {\n" * _MOST_NESTED + "H 0\n" + "}\n" * _MOST_NESTED)
    assert load(path).size() == 1
    too_deep = "REPEAT 1 {\n" * (_MOST_NESTED + 1) + "H 0\n" + "}\n" * (_MOST_NESTED + 1)
    for text, message in [(too_deep, "nested"), ("REPEAT 99999999999 {\nH 0\n}", "gates"), ("H 999999", "qubits")]:
        path.write_text(text)
        with pytest.raises(InputError, match=message):
            load(path)


def test_stim_cannot_hold_everything():
    circuit = QuantumCircuit(1, 2)
    circuit.measure(0, 1)
    with pytest.raises(InputError, match="measurements"):
        to_stim(circuit)


def test_without_stim_the_message_says_what_to_install(tmp_path, monkeypatch):
    (path := tmp_path / "a.stim").write_text(ENCODER)
    monkeypatch.setitem(sys.modules, "stim", None)
    assert encoder(FIVE, effort="fast").metadata["encoder"]["checked"]
    with pytest.raises(InputError, match="pip install stim"):
        load(path)


@pytest.mark.parametrize("output", ["b.stim", "b.qasm"])
def test_a_stim_file_through_the_command_line(tmp_path, monkeypatch, output):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.stim").write_text(ENCODER)
    assert main(["optimize", "a.stim", "-d", "guadalupe", "--effort", "fast", "-o", output]) == 0
    assert main(["verify", "a.stim", output]) == 0
    assert load(output).metadata["qubits_initially_zero"]


@pytest.mark.parametrize("output", ["out.stim", "out.qasm"])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"x_checks": [[1, 1, 1, 1]], "z_checks": [[1, 1, 0, 0]]}', ["XXXX", "ZZII"]),
        (json.dumps(FIVE), FIVE),
        ("\ufeff# a comment\r\n-XZ_\r\nZ X I\r\n", ["-XZI", "ZXI"]),
    ],
)
def test_the_encoder_command(tmp_path, monkeypatch, capsys, text, words, output):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "code").write_text(text)
    assert main(["encoder", "code", "-d", "guadalupe", "--effort", "fast", "-o", output, "--json"]) == 0
    result = load(output)
    result.metadata["encoder"] = json.loads(capsys.readouterr().out)
    assert_encodes(result, words, "guadalupe")


def test_a_bad_code_file_leaves_the_output_alone(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "code").write_text("XI\nZI\n")
    (tmp_path / "out.stim").write_text("kept")
    assert main(["encoder", "code", "-o", "out.stim"]) == 2
    assert "row 0 (XI) and row 1 (ZI) do not commute" in capsys.readouterr().err
    assert (tmp_path / "out.stim").read_text() == "kept"


def test_an_unbound_angle_is_refused_by_name():
    circuit = QuantumCircuit(1)
    circuit.rz(Parameter("theta"), 0)
    with pytest.raises(InputError, match="unbound angle theta"):
        to_stim(circuit)


def test_a_clifford_object_inside_a_circuit_is_written():
    circuit, clifford = QuantumCircuit(3), random_clifford(3, seed=1)
    circuit.append(clifford, range(3))
    assert Clifford(from_stim(to_stim(circuit))) == clifford
