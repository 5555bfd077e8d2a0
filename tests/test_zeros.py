"""The promise that some qubits start in state 0, in `optimize`, `verify`, batches and the command line."""

import numpy as np
import pytest
from qiskit import QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit.random import random_clifford_circuit
from qiskit.quantum_info import Operator, Statevector, random_statevector

from cnot_nb import InputError, encoder, load, optimize, optimize_many, verify
from cnot_nb.benchmarks._codes import textbook_encoder
from cnot_nb.benchmarks.inputs._css_codes import hamming_code
from cnot_nb.cli.main import main
from cnot_nb.core.errors import VerificationError
from cnot_nb.formats._save import write_circuit
from cnot_nb.transpiler.routing import _segments


def assert_same_on_data(circuit, result, zeros):
    "Qiskit's state vectors agree, global phase included, for a random state of the other qubits."
    data, states = [q for q in range(circuit.num_qubits) if q not in zeros], []
    starts, ends = result.layout.initial_index_layout(True), result.layout.final_index_layout()
    for places in (ends, starts):
        vector = np.zeros(2**result.num_qubits, complex)
        for number, amplitude in enumerate(random_statevector(2 ** len(data), 1).data if data else [1]):
            vector[sum((number >> k & 1) << places[q] for k, q in enumerate(data))] = amplitude
        states.append(Statevector(vector))
    assert np.allclose(states[0].evolve(circuit, ends).data, states[1].evolve(result).data, atol=1e-6)


def gates(result):
    return result.metadata["optimize"]["two_qubit_gates"]


@pytest.mark.parametrize("seed", range(36))
def test_random_circuits_with_some_zeros(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(4, 7))
    circuit = random_clifford_circuit(size, 30, ["cx"] if seed % 5 == 0 else ["cx", "cz", "h", "s", "x", "swap"], seed)
    if seed % 2:
        circuit.t(range(size))
        circuit.mcx([0, 1, 2], 3)
        circuit.compose(random_clifford_circuit(size, 6, ["cx", "h"], seed), inplace=True)
    zeros = rng.choice(size, rng.integers(size + 1), replace=False).tolist()
    options = {"layout": ["free", "placed", "fixed"][seed % 3], "objective": ["size", "depth"][seed // 18]}
    if seed % 4 == 3:
        options["initial_layout"] = rng.permutation(8)[:size].tolist()
    device = ["line:8", "grid:2x4", "ring:8", "full:8"][rng.integers(4)]
    result = optimize(circuit, device, qubits_initially_zero=zeros, effort="fast", seed=seed, **options)
    assert_same_on_data(circuit, result, zeros)
    assert verify(circuit, result, qubits_initially_zero=zeros).equal
    if options["layout"] != "free":
        assert result.layout.initial_index_layout(True) == result.layout.final_index_layout()


def test_a_textbook_encoder_gains_from_the_promise():
    circuit, zeros = textbook_encoder(hamming_code(3), None)
    plain, promised = (optimize(circuit, "grid:3x3", qubits_initially_zero=each) for each in (False, zeros))
    assert gates(promised) < gates(plain)
    assert_same_on_data(circuit, promised, zeros)
    assert verify(circuit, promised).equal is False
    assert verify(circuit, promised, qubits_initially_zero=zeros[1:]).equal is False


def wide_encoder():
    "Too wide to simulate, and not a Clifford circuit, so that it is checked link by link."
    circuit, zeros = textbook_encoder(hamming_code(4), None)
    circuit.t(range(15))
    return circuit, zeros


def test_a_wide_circuit_is_checked_link_by_link():
    circuit, zeros = wide_encoder()
    result = optimize(circuit, "grid:4x4", qubits_initially_zero=zeros, effort="fast")
    assert result.metadata["optimize"]["check"] == "link by link"
    assert verify(circuit, result, qubits_initially_zero=zeros).equal


def test_counting_on_a_data_qubit_is_caught(monkeypatch):
    right, (circuit, zeros) = _segments.code_of, wide_encoder()
    monkeypatch.setattr(_segments, "code_of", lambda network, data, **options: right(network, (), **options))
    with pytest.raises(VerificationError, match="not promised"):
        optimize(circuit, "grid:4x4", qubits_initially_zero=zeros, effort="fast")


def test_numbers_qubits_and_registers_mean_the_same():
    data, work = QuantumRegister(1), QuantumRegister(3)
    circuit = QuantumCircuit(data, work)
    circuit.cx([1, 0, 0, 0], [0, 1, 2, 3])
    forms = [[1, 2, 3], work, list(work), [work], range(1, 4), np.array([3, 2, 1]), {1, 2, 3}]
    results = [optimize(circuit, "line:4", qubits_initially_zero=form, effort="fast") for form in forms]
    results += optimize_many([circuit] * 2, "line:4", qubits_initially_zero=iter([1, 2, 3]), effort="fast")
    assert all(result == results[0] for result in results) and gates(results[0]) == 3


@pytest.mark.parametrize("zeros", [[4], [-1], [0.5], "01", [True, False], None, 1, QuantumRegister(1)])
def test_bad_lists_are_refused(zeros):
    circuit = QuantumCircuit(4)
    for call in (optimize, verify):
        with pytest.raises(InputError, match="qubits_initially_zero"):
            call(circuit, circuit if call is verify else None, qubits_initially_zero=zeros)


def test_the_command_line_takes_a_list_or_none(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    circuit = QuantumCircuit(4)
    circuit.cx([1, 0, 0, 0], [0, 1, 2, 3])
    (tmp_path / "a.qasm").write_text(write_circuit(circuit).text)
    flag, common = "--qubits-initially-zero", ["-d", "line:4", "--effort", "fast", "-o"]
    assert main(["optimize", flag, "1,2-3", "a.qasm", *common, "some.qasm"]) == 0
    assert main(["optimize", flag, "a.qasm", *common, "all.qasm"]) == 0
    assert [load(name).count_ops().get("cx", 0) for name in ("some.qasm", "all.qasm")] == [3, 0]
    assert main(["verify", "a.qasm", "some.qasm", flag, "1-3"]) == 0
    assert main(["verify", "a.qasm", "some.qasm"]) == 3
    assert main(["verify", "a.qasm", "all.qasm", flag, "1-3"]) == 3
    assert main(["verify", flag, "a.qasm", "all.qasm"]) == 0
    assert main(["optimize", "a.qasm", flag, "3-1", *common, "bad.qasm"]) == 2


def test_a_verdict_says_when_it_depends_on_zeros():
    circuit = QuantumCircuit(8)
    circuit.h(range(5))
    circuit.mcx(list(range(5)), 5)
    borrowed = transpile(circuit, basis_gates=["cx", "u"], seed_transpiler=0)
    verdict = verify(circuit, borrowed)
    assert verdict.equal is False and "they do agree if all qubits start in state 0" in verdict.reason
    assert "8 of the 8 qubits start in state 0" in verify(circuit, borrowed, qubits_initially_zero=True).reason
    assert "state 0" not in verify(circuit, circuit).reason + verify(circuit, QuantumCircuit(8)).reason


def test_a_circuits_own_promise_is_named_and_can_be_withdrawn():
    circuit = encoder(["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"], effort="fast")
    assert "4 of the 5 qubits start in state 0" in verify(circuit, optimize(circuit, effort="fast")).reason
    del circuit.metadata["qubits_initially_zero"]
    assert Operator(optimize(circuit, layout="fixed", effort="fast")).equiv(Operator(circuit))
