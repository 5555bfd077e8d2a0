"""A bug is planted in each stage of `optimize` in turn, and the check must raise, on narrow and on wide circuits."""

import math
from importlib import import_module

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import DiagonalGate, GraphStateGate, LinearFunction, PermutationGate
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator, Statevector, random_clifford

from checks import random_cnots
from cnot_nb import Device, optimize, optimize_many, simplify
from cnot_nb.core.errors import VerificationError
from cnot_nb.pauli.algebra._circuit import Gate
from cnot_nb.pauli.checks._thinning import ThinningCheck
from cnot_nb.pauli.network._thinning import KnownState, thinned
from cnot_nb.transpiler.checks import _checking
from cnot_nb.transpiler.checks._miter import check_equal
from cnot_nb.transpiler.checks._miter_steps import circuit_steps

WIDTHS = {"end to end": 5, "link by link": 17}


def chip(width):
    """A line whose best couplers are at its far end, so that results are moved."""
    return Device([(k, k + 1, 0.02 - 0.0005 * k) for k in range(width + 1)])


def subject(width):
    """A circuit that gives every stage something to do, and on which our search wins clearly."""
    circuit = QuantumCircuit(width, width)
    circuit.cx(1, 0)
    circuit.ry(0.4, range(1, width))
    circuit.cx(1, 0)
    for first in range(0, width - 3, 4):
        a, b, c, d = range(first, first + 4)
        circuit.ccx(a, b, c)
        circuit.cx(c, d)
        circuit.ccx(a, b, c)
        circuit.cx(c, d)
        circuit.cp(0.7, d, d + 1)
        circuit.rxx(0.3, a, d)
        circuit.rzz(0.2, a, b)
        circuit.rxx(0.5, a, d)
    circuit.rx(0.3, range(width))
    circuit.measure(range(width), range(width))
    return circuit


def without_a_gate(circuit):
    """The circuit without the last of its gates on two qubits."""
    circuit = circuit.copy()
    del circuit.data[max(k for k, step in enumerate(circuit.data) if len(step.qubits) == 2)]
    return circuit


def without_a_rotation(gates):
    last = max((k for k, gate in enumerate(gates) if gate.angle is not None), default=len(gates))
    return gates[:last] + gates[last + 1 :]


def after(change):
    """A bug that changes what a function returns."""
    return lambda right: lambda *given, **options: change(right(*given, **options))


def shorter_list(found):
    return without_a_rotation(found[0]), found[1]


def with_moves_reversed(routing):
    def wrong(segment):
        return segment._replace(route=segment.route._replace(moves=segment.route.moves[::-1]))

    return routing._replace(segments=[list(map(wrong, own)) for own in routing.segments])


def swapped(places):
    return places[[1, 0, *range(2, len(places))]]


BUGS = {
    "unmasking": ("transpiler._prepare:unmasked", after(without_a_gate)),
    "narrowing": ("transpiler._prepare:narrowed", after(without_a_gate)),
    "splitting": ("transpiler._job:split_readout", after(lambda found: (found[0], found[1][1:]))),
    "simplify": ("transpiler.selection._producers:simplify", after(without_a_gate)),
    "inside simplify": ("reversible.simplify:write_ops", after(without_a_gate)),
    "lowering": ("transpiler.lowering._lowering:rotation", after(lambda gate: gate._replace(angle=-gate.angle))),
    "cutting": (
        "transpiler.lowering._variants:cut_at_fences",
        after(lambda pieces: [piece._replace(gates=piece.gates[::-1]) for piece in pieces]),
    ),
    "one-qubit runs": ("transpiler.lowering._variants:fuse_one_qubit_runs", after(shorter_list)),
    "two-qubit runs": ("transpiler.lowering._variants:shorten_two_qubit_runs", after(shorter_list)),
    "thinning": ("transpiler.lowering._variants:thinned", after(shorter_list)),
    "known state": ("pauli.network._thinning:KnownState.disturb", lambda right: lambda *given: None),
    "folding": (
        "pauli.network._folding:Rotations.partner",
        lambda right: lambda self, axis: right(self, (*axis[:3], 0)),
    ),
    "network": (
        "transpiler.routing._segments:network_of",
        after(lambda network: network._replace(angles=[1.1 * angle for angle in network.angles])),
    ),
    "routes": (
        "transpiler.selection._candidate:written",
        lambda right: lambda routing: right(with_moves_reversed(routing)),
    ),
    "assembly": ("transpiler.routing._writing:assemble", after(lambda whole: whole._replace(gates=whole.gates[1:]))),
    "writing": (
        "transpiler.routing._writing:_write",
        lambda right: lambda result, gates, qubits: right(result, without_a_rotation(gates), qubits),
    ),
    "translation": ("transpiler.selection._finishing:translated", after(without_a_gate)),
    "readout": (
        "transpiler.selection._finishing:with_readout",
        lambda right: lambda *given: right(*given[:3], swapped(given[3])),
    ),
    "relocation": ("transpiler.selection._candidate:copied_into", after(without_a_gate)),
    "scheduling": ("transpiler.selection._finishing:scheduled", after(without_a_gate)),
    "initial layout": (
        "transpiler.selection._finishing:layout_for",
        lambda right: lambda *given: right(*given[:3], swapped(given[3]), given[4]),
    ),
    "final layout": (
        "transpiler.selection._finishing:layout_for",
        lambda right: lambda *given: right(*given[:4], np.roll(given[4], 1)),
    ),
}
FROM_ZERO = ("thinning", "known state")


def plant(monkeypatch, stage):
    path, bug = BUGS[stage]
    module, _, names = path.partition(":")
    owner = import_module(f"cnot_nb.{module}")
    *inner, name = names.split(".")
    owner = getattr(owner, inner[0]) if inner else owner
    monkeypatch.setattr(owner, name, bug(getattr(owner, name)))


@pytest.mark.parametrize("zero", [False, True])
@pytest.mark.parametrize("check", WIDTHS)
def test_without_a_bug_the_report_names_the_check(check, zero):
    result = optimize(subject(WIDTHS[check]), chip(WIDTHS[check]), effort="fast", qubits_initially_zero=zero)
    report = result.metadata["optimize"]
    assert (report["checked"], report["check"]) == (True, check)


@pytest.mark.parametrize("check", WIDTHS)
@pytest.mark.parametrize("stage", BUGS)
def test_a_planted_bug_raises(stage, check, monkeypatch):
    plant(monkeypatch, stage)
    with pytest.raises(VerificationError):
        optimize(subject(WIDTHS[check]), chip(WIDTHS[check]), effort="fast", qubits_initially_zero=stage in FROM_ZERO)


@pytest.mark.parametrize("check", WIDTHS)
def test_batches_and_plugins_check_too(check, monkeypatch):
    plant(monkeypatch, "writing")
    circuit, device = subject(WIDTHS[check]), chip(WIDTHS[check])
    with pytest.warns(UserWarning, match="input 0 failed"):
        assert isinstance(optimize_many([circuit], device, effort="fast")[0], VerificationError)
    for way in "layout_method", "optimization_method":
        with pytest.raises(VerificationError):
            options = {"coupling_map": device.coupling_map(), "basis_gates": ["cx", "u"], way: "cnot_nb"}
            transpile(circuit, optimization_level=1, seed_transpiler=0, **options)


def test_simplify_checks_itself(monkeypatch):
    plant(monkeypatch, "inside simplify")
    with pytest.raises(VerificationError):
        simplify(subject(41))


def test_a_misread_matrix_is_caught_link_by_link(monkeypatch):
    monkeypatch.setattr(_checking, "_SECONDS", -math.inf)
    circuit = random_cnots(6, 60, 0)
    assert optimize(circuit, "line:6", effort="fast").metadata["optimize"]["check"] == "link by link"
    job = import_module("cnot_nb.transpiler._job")
    monkeypatch.setattr(job, "linear_gates", after(lambda gates: gates[1:])(job.linear_gates))
    with pytest.raises(VerificationError, match="reading the matrix"):
        optimize(circuit, "line:6", effort="fast")


def around(operation, width=17):
    "A circuit that is too wide to simulate, with `operation` in the middle."
    circuit = QuantumCircuit(width)
    for layer in range(2):
        circuit.rx(0.3, circuit.qubits)
        circuit.cx(range(width - 3), range(3, width))
        if not layer:
            circuit.append(operation, [4, 1, 3][: operation.num_qubits])
    return circuit


@pytest.mark.parametrize(
    "operation",
    [
        LinearFunction([[1, 0, 0], [1, 1, 0], [0, 1, 1]]),
        PermutationGate([2, 0, 1]),
        GraphStateGate(np.array([[0, 1], [1, 0]], bool)),
        DiagonalGate([1, -1, 1j, 1]),
        random_clifford(3, seed=0),
    ],
    ids=lambda operation: operation.name,
)
def test_library_objects_are_checked_link_by_link(operation):
    assert optimize(around(operation), "line:17", effort="fast").metadata["optimize"]["check"] == "link by link"


def test_two_matrices_are_told_apart():
    first, second = (around(LinearFunction(matrix)) for matrix in ([[1, 0], [1, 1]], [[1, 1], [0, 1]]))
    with pytest.raises(VerificationError):
        check_equal(circuit_steps(first), circuit_steps(second))


@pytest.mark.parametrize("angle", [Parameter("a") + 2 * Parameter("b"), Parameter("a") * Parameter("b") - 1])
def test_thinning_is_checked_on_unbound_expressions(angle):
    before = [Gate("h", (1,)), Gate("pauli", (0, 1), angle, "ZZ")]
    ThinningCheck(2).compare(before, [before[0], Gate("pauli", (1,), angle, "Z")])
    with pytest.raises(VerificationError):
        ThinningCheck(2).compare(before, [before[0], Gate("pauli", (1,), -angle, "Z")])


A, B = Parameter("a"), Parameter("b")


@pytest.mark.parametrize("width", [5, 17])
@pytest.mark.parametrize("angle", [A / (B - 1), A.arccos(), (5 * A + 2).arcsin(), (A - 1).log()], ids=str)
def test_any_function_of_parameters_is_checked(angle, width):
    circuit = QuantumCircuit(width)
    circuit.h(range(1, width))
    for _ in range(2):
        circuit.rzz(angle, range(width - 3), range(3, width))
        circuit.cp(angle, range(1, width - 2), range(width - 3))
        circuit.rx(angle, circuit.qubits)
    result = optimize(circuit, f"line:{width}", effort="fast", qubits_initially_zero=True)
    assert result.metadata["optimize"]["checked"]


def test_qiskits_wide_result_is_not_called_checked():
    circuit = QuantumCircuit(20)
    for qubit in range(19):
        circuit.ry(0.3, qubit)
        circuit.cz(qubit, qubit + 1)
    report = optimize(circuit, "line:20", effort="fast").metadata["optimize"]
    assert (report["method"], report["checked"], report["check"]) == ("qiskit", False, "layout only")


@pytest.mark.parametrize(("width", "check"), [(14, "end to end"), (15, "link by link")])
def test_the_widest_simulation(width, check):
    circuit = QuantumCircuit(width)
    circuit.ry(0.3, range(width))
    circuit.compose(random_cnots(4, 30, 0), range(4), inplace=True)
    assert optimize(circuit, f"line:{width}", effort="fast").metadata["optimize"]["check"] == check


@pytest.mark.parametrize("seed", range(12))
def test_the_miter_agrees_with_the_matrices(seed):
    circuit = random_circuit(4, 8, max_operands=2, seed=seed)
    native = transpile(circuit, basis_gates=[["cz", "cx", "ecr"][seed % 3], "rz", "sx", "x"], optimization_level=0)
    check_equal(circuit_steps(circuit), circuit_steps(native))
    for place in np.random.default_rng(seed).choice(len(native.data), 8, replace=False).tolist():
        wrong = native.copy()
        del wrong.data[place]
        if not Operator(wrong).equiv(circuit, atol=1e-6):
            with pytest.raises(VerificationError):
                check_equal(circuit_steps(circuit), circuit_steps(wrong))


def dynamic(bit=0, angle=1.0, late=False):
    circuit, t = QuantumCircuit(3, 2), Parameter("t")
    circuit.measure([0, 1], [0, 1])
    with circuit.for_loop(range(3)):
        circuit.rx(angle * t, 2) if not late else None
        with circuit.if_test((bit, 1)):
            circuit.break_loop()
        circuit.rx(angle * t, 2) if late else None
    return circuit


@pytest.mark.parametrize("change", [{"bit": 1}, {"angle": 2.0}, {"late": True}])
def test_the_miter_looks_into_control_flow(change):
    check_equal(circuit_steps(dynamic()), circuit_steps(dynamic()))
    with pytest.raises(VerificationError):
        check_equal(circuit_steps(dynamic()), circuit_steps(dynamic(**change)))


def state_of(gates):
    circuit = QuantumCircuit(4)
    for name, qubits, angle, _ in gates:
        getattr(circuit, name)(*[angle] * (angle is not None), *qubits)
    return Statevector(circuit)


@pytest.mark.parametrize("seed", range(20))
def test_the_check_of_thinning_agrees_with_the_states(seed):
    rng, widths = np.random.default_rng(seed), {"h": 1, "x": 1, "s": 1, "rx": 1, "rz": 1, "cx": 2, "cz": 2, "ccz": 3}
    gates = [
        Gate(name, tuple(rng.permutation(4)[: widths[name]].tolist()), 0.3 if name[0] == "r" else None)
        for name in rng.choice(list(widths), 14).tolist()
    ]
    ThinningCheck(4).compare(gates, thinned(KnownState(4), gates)[0])
    for place in range(len(gates)):
        if not state_of(fewer := gates[:place] + gates[place + 1 :]).equiv(state_of(gates)):
            with pytest.raises(VerificationError):
                ThinningCheck(4).compare(gates, fewer)
