"""`encoder` on random and named codes, checked by Stim and by state vectors."""

from itertools import product

import networkx as nx
import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.quantum_info import Pauli, StabilizerState, Statevector, random_clifford

import cnot_nb.transpiler.encoder as encoder_module
from cnot_nb import Device, InputError, encoder, to_stim
from cnot_nb.benchmarks.inputs._css_codes import CODES, colour_code, golay_code, hamming_code, shuffled
from cnot_nb.core.errors import VerificationError
from cnot_nb.core.runtime import _kernels
from cnot_nb.pauli.algebra._circuit import Gate
from cnot_nb.pauli.encoders import _search

FIVE = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"]


def words_of(code):
    return [
        "".join(letter if bit else "I" for bit in row) for letter, rows in zip("XZ", code, strict=True) for row in rows
    ]


def random_code(size, checks, seed):
    "Signed strings, with qubit 0 first."
    return [label[0] + label[:0:-1] for label in random_clifford(size, seed).to_labels(mode="S")[:checks]]


def assert_encodes(result, words, device=None):
    "In Stim, each data qubit starts as half of a Bell pair. Returns the report."
    report, places, width = result.metadata["encoder"], result.layout.final_index_layout(), result.num_qubits
    data, simulator = report["data_qubits"], stim.TableauSimulator()

    def value(word, partner=None, letter="I"):
        given, string = stim.PauliString(word), stim.PauliString(width + len(data))
        for qubit, place in enumerate(places):
            string[place] = given[qubit]
        if partner is not None:
            string[width + partner] = letter
        return simulator.peek_observable_expectation(string * given.sign)

    for partner, qubit in enumerate(data):
        simulator.h(qubit)
        simulator.cx(qubit, width + partner)
    simulator.do(to_stim(result))
    assert all(value(word) == 1 for word in words)
    assert all(simulator.peek_z(qubit) == 1 for qubit in set(range(width)) - set(places))
    for letter, operators in (("X", report["logical_x"]), ("Z", report["logical_z"])):
        assert all(value(word, k if data else None, letter) == 1 for k, word in enumerate(operators))
    pairs = [[result.find_bit(q).index for q in step.qubits] for step in result.data if len(step.qubits) == 2]
    assert len(pairs) == report["two_qubit_gates"]
    if device is not None:
        graph = Device(device).to_networkx()
        assert all(graph.has_edge(*pair) for pair in pairs)
    return report


@pytest.mark.parametrize("seed", range(24))
def test_random_codes_on_any_device(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 9))
    checks = int(rng.integers(1, size + 1))
    device = [None, "line:9", "guadalupe", nx.star_graph(8), "grid:3x3", nx.DiGraph(nx.path_graph(9).edges)][seed % 6]
    state, objective = rng.choice([None, "zero", "plus"]), str(rng.choice(["size", "depth", "fidelity"]))
    words = random_code(size, checks, seed)
    result = encoder(words, device, state=state, objective=objective, effort="fast", seed=seed)
    report = assert_encodes(result, words, device)
    assert len(report["data_qubits"]) == (0 if state else size - checks)
    assert len(report["logical_x" if state == "plus" else "logical_z"]) == size - checks


@pytest.mark.parametrize(("state", "parity"), [("zero", 0), ("plus", None)])
def test_logical_states_of_steanes_code(state, parity):
    hamming = hamming_code(3).x_checks
    words = [bits for bits in product((0, 1), repeat=7) if not (hamming @ bits % 2).any()]
    wanted = np.zeros(128)
    wanted[[int("".join(map(str, bits[::-1])), 2) for bits in words if parity in (None, sum(bits) % 2)]] = 1
    result = encoder((hamming, hamming), state=state)
    assert result.layout.final_index_layout() == list(range(7))
    assert Statevector(result).equiv(Statevector(wanted / np.linalg.norm(wanted)))
    assert result.count_ops()["cx"] == 8


def test_a_css_code_has_css_logical_operators():
    report = assert_encodes(encoder(code := hamming_code(4), "grid:4x4", effort="fast"), words_of(code), "grid:4x4")
    assert set("".join(report["logical_x"])) == set("+XI") and set("".join(report["logical_z"])) == set("+ZI")


def test_the_benchmarks_codes_have_their_distances():
    for code, distance in [(golay_code(), 7), (colour_code(5), 5)]:
        rows = code.x_checks
        sums = (np.arange(2 ** len(rows))[:, None] >> np.arange(len(rows)) & 1) @ rows % 2
        assert (1 - sums).sum(axis=1).min() == distance  # the string of all Xs is the logical X


@pytest.mark.parametrize(("name", "record"), [("15-1-3", 22), ("19-1-5", 27)])
def test_small_records_are_matched(name, record):
    code = shuffled(CODES[name](), 5)
    assert assert_encodes(encoder(code, state="zero"), words_of(code))["two_qubit_gates"] <= record


def test_depth_is_lower_under_its_objective():
    code = CODES["19-1-5"]()
    small, shallow = (encoder(code, objective=goal, effort="fast").metadata["encoder"] for goal in ("size", "depth"))
    assert shallow["two_qubit_depth"] < small["two_qubit_depth"]


def test_fidelity_is_no_lower_than_under_size():
    small, likely = (encoder(FIVE, "kolkata", objective=goal, effort="fast") for goal in ("size", "fidelity"))
    assert likely.metadata["encoder"]["estimated_success"] >= small.metadata["encoder"]["estimated_success"] > 0
    target = Device("kolkata").target
    assert all(target.instruction_supported(s.name, tuple(likely.find_bit(q).index for q in s.qubits)) for s in likely)


@pytest.mark.parametrize("size", [_search._MOST_VERTICES, _search._MOST_VERTICES + 1])
def test_wide_repetition_codes(size):
    checks = np.eye(size - 1, size, dtype=int) + np.eye(size - 1, size, 1, dtype=int)
    report = assert_encodes(encoder(([], checks), f"line:{size}", effort="fast"), words_of(([], checks)))
    assert report["two_qubit_gates"] == size - 1


def test_every_form_of_one_code_gives_it():
    words = ["XXXX", "-ZZII", "IIZZ"]
    full = stim.Tableau.from_stabilizers([stim.PauliString(word) for word in [*words, "IZZI"]])
    forms = [
        [*words, "-ZZZZ", "IIII"],
        iter(words),
        [stim.PauliString(word) for word in words],
        [Pauli("XXXX"), Pauli("-IIZZ"), Pauli("ZZII")],
        full,
        full.to_circuit(),
        stim.Circuit("R 0 1 2") + full.to_circuit(),
    ]
    for form, data in zip(forms, [1, 1, 1, 1, 0, 0, 1], strict=True):
        assert len(assert_encodes(encoder(form, effort="fast"), words)["data_qubits"]) == data
    bell = QuantumCircuit(2)
    bell.h(0)
    bell.cx(0, 1)
    assert_encodes(encoder(StabilizerState(bell)), ["XX", "ZZ"])


def test_codes_that_need_no_gates():
    assert assert_encodes(encoder(["III"]), [])["data_qubits"] == [0, 1, 2]
    assert assert_encodes(encoder("-Y", "line:2"), ["-Y"])["two_qubit_gates"] == 0


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ([["XXI", "IZZ", "ZZZ"]], {}, r"row 0 \(XXI\) and row 1 \(IZZ\) do not commute"),
        ([["ZZI", "IZZ", "XXX", "-ZIZ"]], {}, r"row 0 \(ZZI\), row 1 \(IZZ\) and row 3 \(-ZIZ\) contradict"),
        ([["-II"]], {}, "row 0 .* is minus the identity"),
        ([([[1, 1, 0]], [[1, 1, 0], [0, 1, 1]])], {}, "X check 0 and Z check 1 do not commute"),
        ([([[1, 1]], [[1, 1, 0]])], {}, "2 columns, but the Z checks have 3"),
        ([([[1, 2]], [[1, 1]])], {}, "the X checks"),
        ([["XX", "ZZZ"]], {}, "row 1 has 3 letters"),
        ([["iXX"]], {}, "row 0 must be a sign"),
        ([[]], {}, "pair of matrices"),
        ([None], {}, "pair of matrices"),
        ([([], [])], {}, "no checks"),
        ([["Z" * 4097]], {}, "4,096"),
        ([FIVE, "line:4"], {}, "too small"),
        ([FIVE, [(0, 1), (1, 2), (3, 4)]], {}, "3 connected qubits"),
        ([FIVE], {"state": "one"}, "state"),
        ([FIVE], {"objective": "gates"}, "objective"),
    ],
)
def test_bad_input_is_named(arguments, options, message):
    with pytest.raises(InputError, match=message):
        encoder(*arguments, **options)


@pytest.mark.parametrize("fault", ["x", "z", "h", "s"])
def test_a_planted_fault_is_caught(monkeypatch, fault):
    right = encoder_module.encoding_circuit

    def wrong(code, route):
        circuit = right(code, route)
        return circuit._replace(gates=[*circuit.gates, Gate(fault, (2,))])

    monkeypatch.setattr(encoder_module, "encoding_circuit", wrong)
    with pytest.raises(VerificationError, match="does not make"):
        encoder(FIVE, effort="fast")


def test_a_wrong_logical_operator_is_caught(monkeypatch):
    right = encoder_module.encoding_circuit

    def wrong(code, route):
        circuit = right(code, route)
        return circuit._replace(gates=[Gate("x", (int(route.start[code.data_wires[0]]),)), *circuit.gates])

    monkeypatch.setattr(encoder_module, "encoding_circuit", wrong)
    with pytest.raises(VerificationError, match="logical operator"):
        encoder(FIVE, effort="fast")


def test_the_result_does_not_depend_on_the_threads(monkeypatch):
    first = encoder(hamming_code(4), "grid:4x4", effort="fast", seed=3)
    monkeypatch.setattr(_kernels, "num_threads", lambda: 1)
    assert encoder(hamming_code(4), "grid:4x4", effort="fast", seed=3) == first


def test_a_time_limit_gives_the_best_so_far():
    code = CODES["31-21-3"]()
    assert_encodes(encoder(code, "grid:6x6", effort="high", time_limit=0), words_of(code), "grid:6x6")
