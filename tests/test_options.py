"""The options of `optimize` and `synthesize`, against Qiskit's simulators."""

import json
import math
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit, QuantumRegister, qasm2, transpile
from qiskit.circuit.library import PauliEvolutionGate, PermutationGate, PhaseGate, RZZGate, XGate
from qiskit.circuit.random import random_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector, random_clifford, random_statevector
from qiskit.transpiler import Layout
from qiskit_aer import AerSimulator

from checks import assert_implements, circuit_of, random_cnots
from cnot_nb import BitMatrix, Device, InputError, optimize, optimize_many, synthesize, synthesize_many
from cnot_nb.cli.main import main
from cnot_nb.core.errors import VerificationError
from cnot_nb.core.runtime import _progress
from cnot_nb.pauli.beam import _trials
from cnot_nb.transpiler._job import Job, Options
from cnot_nb.transpiler.lowering._variants import variants_of
from cnot_nb.transpiler.routing import _writing
from cnot_nb.transpiler.routing._pipeline import Networks
from cnot_nb.transpiler.routing._writing import written
from stages import by_one_producer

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
    matrix, places = BitMatrix.random(3, seed=4).to_array(), [2, 0, 1]
    placed = matrix[:, np.argsort(places)]
    least = min(synthesize(placed[list(rows)], "line:3").size for rows in permutations(range(3)))
    found = synthesize(matrix, "line:3", layout="free", initial_layout=places)
    assert (found.size, found.optimal) == (least, True)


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


def ghz(size):
    circuit = QuantumCircuit(size)
    circuit.h(0)
    circuit.cx(0, range(1, size))
    return circuit


def count(result):
    return result.metadata["optimize"]["two_qubit_gates"]


def assert_same_state(result, circuit):
    "Global phase included, and with 0 on every spare qubit."
    final = result.layout.final_index_layout()
    wanted = Statevector(QuantumCircuit(result.num_qubits).compose(circuit, final))
    assert np.allclose(Statevector(result).data, wanted.data, atol=1e-7)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_ghz_state_takes_the_fewest_gates_on_any_connected_graph(layout):
    for graph in nx.star_graph(6), nx.path_graph(8), nx.random_labeled_tree(9, seed=1), nx.petersen_graph():
        result = optimize(ghz(len(graph)), graph, layout=layout, qubits_initially_zero=True, effort="fast")
        assert count(result) == len(graph) - 1
        assert_same_state(result, ghz(len(graph)))


def test_a_wide_ghz_state():
    result = optimize(ghz(80), nx.random_labeled_tree(90, seed=0), qubits_initially_zero=True, effort="fast")
    assert count(result) == 79
    result.measure_all()
    ones = set(result.layout.final_index_layout())
    wanted = "".join("01"[qubit in ones] for qubit in reversed(range(90)))
    counts = AerSimulator(method="stabilizer").run(result, shots=20, seed_simulator=0).result().get_counts()
    assert set(counts) == {"0" * 90, wanted}


@pytest.mark.parametrize("seed", range(9))
def test_from_zero_every_version_makes_the_same_state(seed):
    circuit = random_clifford(4, seed=seed).to_circuit() if seed % 2 else QuantumCircuit(4, global_phase=0.3)
    circuit.x(seed % 4)
    circuit.compose(random_circuit(4, seed % 5, max_operands=3, seed=seed), inplace=True)
    options = Options(LAYOUTS[seed % 3], effort="fast", qubits_initially_zero=True)
    job = Job(circuit, Device("grid:2x3"), options, np.array([5, 0, 2, 3]) if seed < 4 or seed == 6 else None)
    for variant in variants_of(job, circuit):
        for found in map(written, Networks(job, variant).routings(job)):
            wanted = Statevector(QuantumCircuit(6).compose(circuit, found.ends[found.initial[:4]].tolist()))
            assert np.allclose(Statevector(found.circuit).data, wanted.data, atol=1e-7)


def test_a_wrong_state_preparation_is_caught(monkeypatch):
    right = _writing.assemble_encoding
    monkeypatch.setattr(
        _writing, "assemble_encoding", lambda *given: (whole := right(*given))._replace(gates=whole.gates[:-3])
    )
    with pytest.raises(VerificationError):
        optimize(ghz(4), "line:4", qubits_initially_zero=True, effort="fast")


def controlled(gate, controls):
    circuit = QuantumCircuit(controls + 1)
    circuit.ry(2.0, range(controls + 1))
    circuit.append(gate.control(controls, annotated=False), range(controls + 1))
    return circuit


@pytest.mark.parametrize("gate", [XGate(), PhaseGate(0.7)])
def test_spare_qubits_are_clean_ancillas(gate):
    circuit = controlled(gate, 7)
    result = optimize(circuit, "grid:3x4", qubits_initially_zero=True, effort="fast")
    assert count(result) < transpile(circuit, basis_gates=["cx", "u"]).count_ops()["cx"]
    assert_same_state(result, circuit)


@pytest.mark.parametrize("layout", ["fixed", "free"])
def test_spare_qubits_are_dirty_ancillas_without_the_promise(layout):
    circuit = controlled(XGate(), 6)
    result = optimize(circuit, "full:9", layout=layout, effort="fast")
    assert count(result) < count(optimize(circuit, "full:7", effort="fast"))
    state = random_statevector(2**9, seed=0)
    before = QuantumCircuit(9).compose(circuit, starts(result))
    before.append(PermutationGate(np.argsort(result.layout.routing_permutation())), range(9))
    assert state.evolve(result) == state.evolve(before)


def faint_circuits(angle):
    circuits = [QuantumCircuit(3) for _ in range(5)]
    circuits[0].rzz(angle, 0, 1)
    circuits[1].crx(2 * angle, 0, 1)
    circuits[2].unitary(RZZGate(angle).to_matrix(), [0, 1])
    circuits[3].append(PauliEvolutionGate(SparsePauliOp("XYZ"), angle / 2), range(3))
    circuits[4].cx(0, 1)
    circuits[4].rz(angle, 1)
    circuits[4].cx(0, 1)
    return circuits


@pytest.mark.parametrize("layout", ["fixed", "free"])
def test_angle_tolerance_decides_what_is_dropped(layout):
    def compiled(circuit, tolerance):
        return optimize(circuit, "line:3", layout=layout, angle_tolerance=tolerance, effort="fast")

    for circuit in faint_circuits(1e-7):
        assert count(compiled(circuit, None)) == count(compiled(circuit, 1e-6)) == 0
        for tolerance in 0, 1e-8:
            kept = Operator.from_circuit(compiled(circuit, tolerance))
            assert np.allclose(kept.data, Operator(circuit.decompose("PauliEvolution")).data, rtol=0, atol=1e-11)
    for circuit in faint_circuits(0.01):
        assert count(compiled(circuit, 0.011)) == 0 < count(compiled(circuit, 0.009))


def conditional_toffoli():
    circuit = QuantumCircuit(3, 2)
    circuit.h([0, 2])
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.ccx(0, 2, 1)
    circuit.measure(1, 1)
    return circuit


def test_a_conditional_toffoli_is_placed_and_optimised():
    result = optimize(conditional_toffoli(), [(qubit, qubit + 1) for qubit in range(20)], effort="fast")
    assert count(result) <= 10 and result.metadata["optimize"]["checked"]


def dynamic_circuit(seed):
    "Classical gates under nested control flow, so that every shot gives the same answer."
    rng, circuit = np.random.default_rng(seed), QuantumCircuit(4, 4)

    def scramble():
        a, b, c, d = rng.permutation(4).tolist()
        circuit.x(a)
        circuit.ccx(a, b, c)
        circuit.cx(c, d)

    scramble()
    circuit.measure(0, 0)
    with circuit.if_test((0, seed % 2)) as otherwise:
        scramble()
    with otherwise:
        circuit.swap(0, 3)
    with circuit.for_loop(range(3)):
        scramble()
        circuit.measure(1, 1)
        with circuit.if_test((1, 1)):
            circuit.cx(3, 0)
            circuit.break_loop()
        circuit.cx(0, 2)
    with circuit.switch(circuit.clbits[1]) as case, case(0):
        scramble()
    circuit.cx(1, 3)
    circuit.measure(range(4), range(4))
    return circuit


@pytest.mark.parametrize("seed", range(6))
def test_loops_and_nested_blocks_give_the_same_answers(seed):
    circuit, start = dynamic_circuit(seed), [0, 5, 1, 3] if seed % 3 == 0 else None
    found = by_one_producer(
        "network search", circuit, "line:6", LAYOUTS[seed % 3], start, qubits_initially_zero=seed > 2
    )
    answers = [AerSimulator().run(each, shots=8, seed_simulator=0).result().get_counts() for each in (circuit, found)]
    assert answers[0] == answers[1]


def test_a_loop_variable_reaches_its_gates():
    circuit = QuantumCircuit(3, 1)
    with circuit.for_loop(range(3)) as turn:
        circuit.rxx(turn * math.pi / 3, 0, 2)
    circuit.measure(2, 0)
    found = by_one_producer("network search", circuit, "line:3", "fixed")
    assert AerSimulator().run(found, shots=8, seed_simulator=0).result().get_counts() == {"1": 8}


def clocked_target():
    target = GenericBackendV2(3, coupling_map=[[0, 1], [1, 2]], dt=1e-9, control_flow=True, seed=0).target
    target.pulse_alignment = target.acquire_alignment = 16
    return target


def test_a_delay_is_lengthened_to_the_alignment():
    circuit = QuantumCircuit(2)
    circuit.delay(200, 0, unit="ns")
    circuit.cx(0, 1)
    (delay,) = optimize(circuit, clocked_target(), effort="fast").get_instructions("delay")
    assert (delay.operation.duration, delay.operation.unit) == (208, "dt")
    circuit = conditional_toffoli()
    with circuit.if_test((1, 1)):
        circuit.delay(20, 0)
    last = optimize(circuit, clocked_target(), effort="fast").get_instructions("if_else")[-1]
    assert [step.operation.duration for step in last.operation.blocks[0].data] == [32]


@pytest.mark.parametrize("method", ["alap", "asap"])
def test_scheduling_fills_idle_time(method):
    circuit, target = ghz(3), GenericBackendV2(3, coupling_map=[[0, 1], [1, 2]], seed=0).target
    result = optimize(circuit, target, scheduling_method=method, effort="fast")
    assert_same_unitary(result, circuit)
    busy, durations = [0] * 3, target.durations()
    for step, time in zip(result.data, result.op_start_times, strict=True):
        qubits = [result.find_bit(qubit).index for qubit in step.qubits]
        for qubit in qubits:
            assert busy[qubit] == time
            busy[qubit] += durations.get(step.operation, qubits)
    assert len(set(busy)) == 1
    with pytest.raises(InputError, match=r"scheduling_method.*durations"):
        optimize(circuit, "line:3", scheduling_method=method)


def toffolis():
    circuit = QuantumCircuit(5)
    for qubits in [(0, 1, 3), (3, 2, 4), (4, 0, 1), (0, 1, 3)]:
        circuit.ccx(*qubits)
    return circuit


def test_no_time_at_all_still_gives_a_right_circuit():
    for circuit in toffolis(), random_cnots(5, 12, 0):
        assert_same_unitary(optimize(circuit, "line:5", time_limit=0), circuit)


def test_the_beam_closes_its_best_outcome_when_time_is_up(monkeypatch):
    rounds, next_trials = [], _trials._next_trials

    def expiring(*given):
        rounds.append(given)
        _progress.current_clock.get().deadline = 0.0
        return next_trials(*given)

    monkeypatch.setattr(_trials, "_next_trials", expiring)
    result = optimize(toffolis(), "line:5", effort="high", time_limit=1e6)
    assert len(rounds) == 1 and result.metadata["optimize"]["method"] == "beam"
    assert_same_unitary(result, toffolis())


def test_the_command_line_takes_the_options(tmp_path, capsys):
    circuit = ghz(5)
    circuit.rzz(0.01, 0, 4)
    circuit.rxx(0.01, 0, 2)
    qasm2.dump(circuit, file := tmp_path / "in.qasm")
    flags = "--qubits-initially-zero --angle-tolerance 0.02 --time-limit 1e6 --effort fast --json".split()
    assert main(["optimize", str(file), "-d", "line:5", *flags]) == 0
    assert json.loads(capsys.readouterr().out)["two_qubit_gates"] == 4
    assert main(["optimize", str(file), "-d", "line:5", "--scheduling-method", "alpa"]) == 2
    assert "Did you mean 'alap'" in capsys.readouterr().err
