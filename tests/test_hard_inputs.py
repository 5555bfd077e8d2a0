"""Valid circuits and targets on which a compiler easily goes wrong without a word, crashes or stalls."""

import logging

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import BreakLoopOp, ContinueLoopOp, Gate, Parameter, ParameterVector
from qiskit.circuit.library import CXGate, CZGate, Measure, PauliEvolutionGate, RZGate, RZZGate, SXGate, UGate
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector
from qiskit.synthesis import LieTrotter, SuzukiTrotter
from qiskit.transpiler import Target, TranspilerError
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime.fake_provider import FakeFractionalBackend
from qiskit_ibm_runtime.utils.utils import is_isa_circuit

from cnot_nb import Device, optimize, verify
from cnot_nb.cli.main import main
from cnot_nb.transpiler._job import Job, Options
from cnot_nb.transpiler.lowering._tolerance import safe_tolerance
from cnot_nb.transpiler.routing import _pipeline
from cnot_nb.transpiler.selection import _baseline
from cnot_nb.transpiler.selection._candidate import Score


def evolution(words, time, formula=None):
    circuit = QuantumCircuit(len(words[0]))
    circuit.append(PauliEvolutionGate(SparsePauliOp(words), time, synthesis=formula), circuit.qubits)
    return circuit


def gates_of(result):
    return result.metadata["optimize"]["two_qubit_gates"]


def assert_same(result, wanted, atol=1e-7):
    padded = QuantumCircuit(result.num_qubits).compose(wanted)
    assert Operator.from_circuit(result).equiv(Operator(padded), atol=atol)


@pytest.mark.parametrize("tolerance", [None, 1e-3])
@pytest.mark.parametrize("as_gates", [False, True])
def test_small_steps_fold_before_any_is_dropped(as_gates, tolerance):
    circuit = evolution(["ZZZ"], 0.1, LieTrotter(reps=3_000))
    if as_gates:
        circuit = QuantumCircuit(3)
        for _ in range(3_000):
            circuit.compose(evolution(["ZZZ"], 0.1 / 3_000), inplace=True)
    result = optimize(circuit, "line:3", effort="fast", angle_tolerance=tolerance)
    assert_same(result, evolution(["ZZZ"], 0.1).decompose())
    assert gates_of(result) <= 4


@pytest.mark.parametrize("kind", ["rotations", "matrices", "loop", "one qubit"])
def test_small_rotations_that_cannot_fold_are_kept_once_they_add_up(kind):
    step, circuit = QuantumCircuit(3), QuantumCircuit(3)
    if kind == "matrices":
        step.unitary(RZZGate(6e-5).to_matrix(), [0, 1])
    elif kind == "one qubit":
        step.rz(6e-5, 0)
        step.cz(0, 1)
    else:
        step.rzz(6e-5, 0, 1)
    step.rxx(6e-5, 1, 2)
    if kind == "loop":
        circuit.for_loop(range(100), None, step, range(3), [])
        assert gates_of(optimize(circuit, "line:3", effort="fast")) == 4
        return
    for _ in range(100):
        circuit.compose(step, inplace=True)
    assert_same(optimize(circuit, "line:3", effort="fast"), circuit, atol=1e-5)


@pytest.mark.parametrize(("count", "is_lowered"), [(39, False), (41, True)])
def test_the_budget_for_small_rotations(count, is_lowered):
    circuit = evolution(["ZZ"], 2.5e-5 * count, LieTrotter(reps=count))
    assert (safe_tolerance(circuit, None).angle < 5e-5) == is_lowered
    assert verify(circuit, optimize(circuit, "line:2", effort="fast")).equal


@pytest.mark.parametrize("formula", [None, SuzukiTrotter(2, 2)])
@pytest.mark.parametrize("words", [["ZZ", "XI", "IX"], ["X", "Z"]])
@pytest.mark.parametrize("time_limit", [None, 0])
def test_an_evolution_means_its_formula_whoever_wins(words, formula, time_limit):
    circuit = QuantumCircuit(2).compose(evolution(words, 1, formula))
    for _ in range(2):
        circuit.cx(0, 1)
        circuit.ry(0.3, 0)
        circuit.cx(1, 0)
    assert_same(optimize(circuit, "line:2", effort="fast", time_limit=time_limit), circuit.decompose("PauliEvolution"))


def test_a_saved_state_keeps_its_order_inside_a_loop():
    circuit = QuantumCircuit(3)
    circuit.x(0)
    circuit.swap(0, 2)
    with circuit.for_loop(range(1)):
        circuit.save_statevector()
    circuit.swap(0, 2)
    saved = AerSimulator().run(optimize(circuit, AerSimulator(), effort="fast"), shots=1).result().get_statevector()
    assert saved.equiv(Statevector.from_label("100"))


@pytest.mark.parametrize("time_limit", [None, 0])
@pytest.mark.parametrize("jump", [BreakLoopOp, ContinueLoopOp])
def test_a_narrow_jump_fences_its_whole_loop(jump, time_limit):
    circuit = QuantumCircuit(4, 4)
    stop, body = (QuantumCircuit(circuit.qubits[:width], circuit.clbits[:1]) for width in (1, 4))
    stop.append(jump(1, 1), [0], [0])
    body.x(1)
    for _ in range(3):
        body.cx(1, 3)
    body.if_test((body.clbits[0], 1), stop, [0], [0])
    body.cx(1, 3)
    body.x([1, 2])
    circuit.x(0)
    circuit.measure(0, 0)
    circuit.for_loop(range(1), None, body, range(4), [0])
    circuit.measure(range(4), range(4))
    result = optimize(circuit, "line:4", effort="fast", time_limit=time_limit)
    assert AerSimulator().run(result, shots=2).result().get_counts() == {"1011": 2}


def test_an_angle_that_is_a_constant_expression():
    circuit, a = QuantumCircuit(3), Parameter("a")
    circuit.rzz(0 * a, 0, 1)
    circuit.rzz(a, 1, 2)
    result = optimize(circuit, "line:3", effort="fast")
    assert result.metadata["optimize"]["qiskit_two_qubit_gates"] == gates_of(result) == 2
    assert_same(result.assign_parameters([0.3]), circuit.assign_parameters([0.3]))


def raising(error):
    def broken(*given, **options):
        raise error

    return broken


def test_the_others_compete_when_qiskit_fails(monkeypatch, caplog, tmp_path, capsys):
    monkeypatch.setattr(_baseline, "run_passes", raising(TranspilerError("no luck")))
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2)
    with caplog.at_level(logging.WARNING, "cnot_nb"):
        result = optimize(circuit, "line:3", effort="fast")
    assert_same(result, circuit)
    report = result.metadata["optimize"]
    assert (report["qiskit"], report["producers"][0]["failed"], report["producers"][0]["reason"]) == (
        None,
        True,
        "no luck",
    )
    assert caplog.messages == ["qiskit: failed: no luck"]
    (source := tmp_path / "in.qasm").write_text('include "qelib1.inc"; qreg q[3]; ccx q[0], q[1], q[2];')
    assert main(["optimize", str(source), "-d", "line:3", "--effort", "fast", "--verbose"]) == 0
    text = capsys.readouterr().err
    assert "Failed: qiskit, since no luck" in text and "given: stood aside" in text and "network search: " in text


def test_a_search_that_breaks_is_not_hidden(monkeypatch):
    monkeypatch.setattr(_pipeline, "place", raising(IndexError("a bug")))
    with pytest.raises(IndexError):
        optimize(evolution(["ZZZ"], 0.1), "line:3", effort="fast")


def unbound_chain(width):
    circuit, angles = QuantumCircuit(width), iter(ParameterVector("a", 3 * width))
    for qubit in range(width):
        circuit.p(next(angles), qubit)
    for qubit in range(width - 1):
        circuit.cp(next(angles), qubit, qubit + 1)
        circuit.cry(next(angles), qubit, qubit + 1)
    return circuit


@pytest.mark.parametrize("time_limit", [None, 0])
def test_unbound_phases_are_kept_exactly(time_limit):
    circuit = unbound_chain(4)
    circuit.u(*ParameterVector("u", 3), 1)
    values = np.linspace(0.1, 2, circuit.num_parameters)
    result = optimize(circuit, "line:4", effort="fast", time_limit=time_limit)
    assert Operator.from_circuit(result.assign_parameters(values)) == Operator(circuit.assign_parameters(values))


def test_qiskit_never_sees_an_unbound_global_phase(monkeypatch):
    phases, right = [], _baseline.run_passes
    monkeypatch.setattr(
        _baseline, "run_passes", lambda *given: phases.append(right(*given).global_phase) or right(*given)
    )
    assert optimize(unbound_chain(80), "line:80", effort="fast").num_parameters == 238
    assert [type(phase) for phase in phases] == [float]


@pytest.mark.parametrize("way", ["layout_method", "optimization_method"])
def test_a_plugin_keeps_a_parameter_that_cancels(way):
    circuit, a, b = QuantumCircuit(3), Parameter("a"), Parameter("b")
    circuit.rzz(a, 0, 2)
    circuit.cz(0, 1)
    circuit.rzz(-a, 0, 2)
    circuit.rx(b, 1)
    result = transpile(circuit, Device("quito").backend, seed_transpiler=0, **{way: "cnot_nb"})
    assert_same(result.assign_parameters([0.3, 0.4]), circuit.assign_parameters([0.3, 0.4]))


def target_of(*gates):
    target = Target(num_qubits=3)
    for gate, places in [*gates, (Measure(), [(0,), (1,), (2,)])]:
        target.add_instruction(gate, dict.fromkeys(places))
    return target


U, RZ = UGate(*ParameterVector("u", 3)), RZGate(Parameter("t"))
COUPLERS = [(0, 1), (1, 0), (1, 2), (2, 1)]


@pytest.mark.parametrize("has_cnots", [False, True])
def test_a_native_gate_with_a_definition_is_kept(has_cnots):
    own, circuit = Gate("own", 2, []), QuantumCircuit(3)
    own.definition = evolution(["XX", "ZZ"], 0.3).decompose()
    circuit.append(own, [0, 2])
    circuit.h(2)
    circuit.append(own, [2, 1])
    target = target_of((own, COUPLERS), (U, [(0,), (1,), (2,)]), *[(CXGate(), COUPLERS)] * has_cnots)
    result = optimize(circuit, target, effort="fast")
    assert result.count_ops()["own"] == gates_of(result) == 2
    assert_same(result, circuit)


@pytest.mark.parametrize("angle", [0.3, Parameter("a")])
@pytest.mark.parametrize("layout", ["fixed", "free"])
def test_a_target_whose_qubits_and_couplers_differ_in_their_gates(layout, angle):
    target = target_of(
        (CXGate(), [(0, 1)]), (CZGate(), [(1, 2)]), (U, [(0,)]), (RZ, [(1,), (2,)]), (SXGate(), [(1,), (2,)])
    )
    circuit = QuantumCircuit(3)
    circuit.ry(angle, range(3))
    circuit.ccx(0, 1, 2)
    result = optimize(circuit, target, layout=layout, effort="fast")
    assert all(
        target.instruction_supported(s.name, tuple(result.find_bit(q).index for q in s.qubits)) for s in result.data
    )
    values = [0.3] * circuit.num_parameters
    assert_same(result.assign_parameters(values), circuit.assign_parameters(values))


@pytest.mark.parametrize("name", ["crz", "cp", "rxx", "evolution"])
def test_an_unbound_angle_avoids_a_bounded_gate(name):
    backend, circuit, p = FakeFractionalBackend(), QuantumCircuit(2), Parameter("p")
    circuit.compose(evolution(["ZZ"], p), inplace=True) if name == "evolution" else getattr(circuit, name)(p, 0, 1)
    result = optimize(circuit, backend, effort="fast")
    assert not any(is_isa_circuit(result.assign_parameters([value]), backend.target) for value in (-2.0, 0.5))


def test_the_users_own_unbound_rzz_stays():
    circuit = QuantumCircuit(2)
    circuit.rzz(Parameter("p"), 0, 1)
    assert optimize(circuit, FakeFractionalBackend(), effort="fast").count_ops()["rzz"] == 1


def ising_steps(rows, columns, steps):
    circuit, at = QuantumCircuit(rows * columns), np.arange(rows * columns).reshape(rows, columns)
    colours = [(grid[:, k:-1:2], grid[:, k + 1 :: 2]) for grid in (at, at.T) for k in (0, 1)]
    for _ in range(steps):
        circuit.rx(0.3, circuit.qubits)
        for first, second in colours:
            circuit.rzz(0.2, first.ravel().tolist(), second.ravel().tolist())
    return circuit


@pytest.mark.parametrize("way", ["optimize", "layout_method", "optimization_method"])
def test_a_trotter_circuit_that_fits_keeps_its_layers(way):
    circuit, device = ising_steps(3, 4, 4), Device("grid:4x5")
    options = {"coupling_map": device.coupling_map(), "basis_gates": ["cz", "rz", "sx", "x"], "seed_transpiler": 0}
    ours = optimize(circuit, device) if way == "optimize" else transpile(circuit, **options, **{way: "cnot_nb"})
    new, old = (Score(Job(circuit, device, Options()), each) for each in (ours, transpile(circuit, **options)))
    assert new.gates <= 0.95 * old.gates or (
        new.gates <= old.gates and new.depth <= old.depth and new.layers <= old.layers
    )
