"""Pauli networks, their assembly and the replay check, against Qiskit's matrices and tableaux."""

import math

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Clifford, Operator, Pauli

from cnot_nb.core.device import Device
from cnot_nb.core.errors import InputError, VerificationError
from cnot_nb.mapping._regions import Region
from cnot_nb.pauli.algebra._circuit import Circuit, Gate, inverse_circuit
from cnot_nb.pauli.algebra._phase import phase_between
from cnot_nb.pauli.algebra._strings import X, Y, Z, anticommute, apply_moves, letters_of
from cnot_nb.pauli.algebra._tableau import spell_tableau
from cnot_nb.pauli.checks._replay import check_replay
from cnot_nb.pauli.network import _folding
from cnot_nb.pauli.network._assembly import assemble
from cnot_nb.pauli.network._network import inverse, network_of, spell_rotations, supports, widened
from cnot_nb.pauli.network._route import Route, reverse

CLIFFORDS = ["h", "s", "sdg", "x", "y", "z", "sx", "sxdg", "cx", "cz", "swap"]
EVERYTHING = [*CLIFFORDS, "ccz", *["rx", "ry", "rz", "pauli"] * 3]
ANGLES = [0.3, -0.3, *(math.pi / 4 * np.arange(-9, 10)).tolist()]


def random_circuit(size, length, seed, names=EVERYTHING, angles=ANGLES):
    rng, gates = np.random.default_rng(seed), []
    for name in rng.choice(names, length).tolist():
        width = {"cx": 2, "cz": 2, "swap": 2, "ccz": 3, "pauli": rng.integers(1, 4)}.get(name, 1)
        if width <= size:
            qubits = tuple(rng.choice(size, width, replace=False).tolist())
            angle = angles[rng.integers(len(angles))] if name in ("rx", "ry", "rz", "pauli") else None
            gates.append(Gate(name, qubits, angle, "".join(rng.choice(list("IXYZ"), width)) * (name == "pauli")))
    return Circuit(size, gates, 0.7)


def to_qiskit(circuit):
    result = QuantumCircuit(circuit.num_qubits, global_phase=circuit.phase)
    for name, qubits, angle, paulis in circuit.gates:
        if name == "pauli":
            axis = Pauli(paulis[::-1]).to_matrix()
            result.append(
                UnitaryGate(math.cos(angle / 2) * np.eye(len(axis)) - 1j * math.sin(angle / 2) * axis), qubits
            )
        else:
            getattr(result, name)(*([] if angle is None else [angle]), *qubits)
    return result


def matrix(circuit):
    return Operator(to_qiskit(circuit)).data


def matrix_of_network(network):
    wires = tuple(range(network.num_qubits))
    rotations = [Gate("pauli", wires, angle, word) for word, angle in spell_rotations(network)]
    return matrix(network.clifford._replace(gates=rotations + network.clifford.gates))


def placed(circuit, route):
    "What the physical circuit must equal: `circuit` on the start vertices, and swaps to the end ones."
    where = route.start.tolist()
    gates = [gate._replace(qubits=tuple(where[wire] for wire in gate.qubits)) for gate in circuit.gates]
    for wire, vertex in enumerate(route.end.tolist()):
        if where[wire] != vertex:
            gates.append(Gate("swap", (where[wire], vertex)))
            where[where.index(vertex)], where[wire] = where[wire], vertex
    return Circuit(len(where), gates, circuit.phase)


def naive_route(network, size, seed=0):
    "A route on all-to-all couplers, with a random start, a random legal order and random roots."
    rng, network, count = np.random.default_rng(seed), widened(network, size), len(network.angles)
    start, moves = rng.permutation(size), []
    rows = np.empty((count + 2 * size, size), np.uint8)
    rows[:, start] = letters_of(np.concatenate([network.strings, network.tableau.strings]), size)

    def move(*row):
        moves.append(row)
        apply_moves(rows, np.array([row], np.int64))

    def gather(row):
        root, *others = rng.permutation(np.flatnonzero(row))
        for other in others:
            move(other, root, row[other], row[root] % 3 + 1)
        return root

    clashes = np.tril(anticommute(network.strings[:, None], network.strings[None]))
    waiting, order, after, end = np.ones(count, bool), [], [], []
    while waiting.any():
        order.append(rng.choice(np.flatnonzero(waiting & ~clashes[:, waiting].any(axis=1))))
        gather(rows[order[-1]])
        after.append(len(moves))
        waiting[order[-1]] = False
    for x, z in rows[count:].reshape(size, 2, size):
        end.append(root := gather(x))
        for other in np.flatnonzero(z):
            if other != root:
                move(other, root, z[other], x[root])
    moves, order, after, end = (np.array(part, np.int64) for part in (moves, order, after, end))
    return Route(start, moves.reshape(-1, 4), order, after, end, "naive")


def complete(size):
    return Region(Device([(a, b) for a in range(size) for b in range(a)]), np.arange(size))


def checked(network, route):
    physical = assemble(network, route)
    check_replay(network, physical, complete(len(route.start)), route.start, route.end)
    return physical


@pytest.mark.parametrize("seed", range(24))
def test_a_narrow_circuit_keeps_its_matrix_and_phase(seed):
    circuit = random_circuit(1 + seed % 4, 60, seed)
    network, size = network_of(circuit), 4 + seed % 2
    assert np.allclose(matrix_of_network(network), matrix(circuit))
    assert np.allclose(matrix_of_network(inverse(network)), matrix(circuit).conj().T)
    for route in naive_route(network, size, seed), reverse(naive_route(inverse(network), size, seed), network):
        physical = checked(network, route)
        assert np.allclose(matrix(physical), matrix(placed(circuit, route)))
        assert sum(len(gate.qubits) == 2 for gate in physical.gates) == len(route.moves)


def test_an_empty_circuit_assembles_to_nothing():
    network = network_of(Circuit(2, []))
    assert checked(network, reverse(naive_route(inverse(network), 3), network)) == Circuit(3, [], 0.0)
    assert supports(network).shape == (0, 2)


def test_a_wide_tableau_is_qiskits():
    circuit = random_circuit(70, 1500, 0, CLIFFORDS)
    network, clifford = network_of(circuit), Clifford(to_qiskit(circuit))
    for ours, theirs in (network, clifford.adjoint()), (inverse(network), clifford):
        pairs = zip(theirs.to_labels(mode="D"), theirs.to_labels(mode="S"), strict=True)
        assert spell_tableau(ours.tableau) == [label[0] + label[:0:-1] for pair in pairs for label in pair]


@pytest.mark.parametrize("backwards", [False, True])
def test_a_wide_circuit_with_unbound_angles_is_right_at_right_angles(backwards):
    parameters = [Parameter(f"t{index}") for index in range(8)]
    circuit = random_circuit(66, 500, 1, [*CLIFFORDS, "cx", "cx", "rx", "ry", "rz"], parameters)
    network = network_of(circuit)
    route = reverse(naive_route(inverse(network), 70), network) if backwards else naive_route(network, 70)
    values = {parameter: index * math.pi / 2 for index, parameter in enumerate(parameters)}
    ours, theirs = (to_qiskit(each) for each in (checked(network, route), placed(circuit, route)))
    assert Clifford(ours.assign_parameters(values, strict=False)) == Clifford(theirs.assign_parameters(values))


@pytest.mark.parametrize("seed", range(4))
def test_the_phase_of_a_wide_circuit_is_that_of_its_narrow_parts(seed):
    "Each part is a phase alone, known from its matrix, so it may be run in the midst of any entangled state."
    scramble, parts, expected = random_circuit(70, 2000, seed, CLIFFORDS), [], 1
    for index in range(5):
        part = random_circuit(4, 40, 10 * seed + index, CLIFFORDS)
        route = naive_route(network_of(part), 4)
        gates = placed(part, route).gates + inverse_circuit(assemble(network_of(part), route)).gates
        expected *= matrix(Circuit(4, gates))[0, 0]
        parts += [gate._replace(qubits=tuple(20 * qubit + index for qubit in gate.qubits)) for gate in gates]
    phase = phase_between(Circuit(70, scramble.gates + parts), scramble, np.arange(70))
    assert np.isclose(np.exp(1j * phase), expected)


def rz(angle, qubit=0):
    return Gate("rz", (qubit,), angle)


def rx(angle, qubit=0):
    return Gate("rx", (qubit,), angle)


@pytest.mark.parametrize(
    ("gates", "tolerance", "left"),
    [
        ([rz(0.25), rx(0.1, 1), rz(0.5)], 0, [("ZI", 0.75), ("IX", 0.1)]),
        ([rz(0.25), rx(0.1), rz(0.5)], 0, [("ZI", 0.25), ("XI", 0.1), ("ZI", 0.5)]),
        ([rz(0.25), rx(0.1), rx(-0.1), rz(0.5)], 0, [("ZI", 0.75)]),
        ([rz(0.25), Gate("x", (0,)), rz(0.5)], 0, [("ZI", -0.25)]),
        ([rz(math.pi / 4), rz(math.pi / 4), rx(0.1)], 0, [("YI", -0.1)]),
        ([rz(0.1), rz(0.2), rz(-0.3), rx(1e-30)], 0, [("XI", 1e-30)]),
        ([rz(0.25), rx(1e-6), rz(0.5), rx(1e-3)], 1e-5, [("ZI", 0.75), ("XI", 1e-3)]),
        ([Gate("ccz", (0, 1, 2))] * 2, 0, []),
    ],
)
def test_what_folds_and_what_is_dropped(gates, tolerance, left):
    network = network_of(Circuit(3, gates), tolerance)
    assert [(word[:2], angle) for word, angle in spell_rotations(network)] == left
    checked(network, naive_route(network, 3))


def test_unbound_angles_fold_and_an_unbound_phase_is_kept():
    a, b = Parameter("a"), Parameter("b")
    network = network_of(Circuit(2, [rz(a), rx(b, 1), rz(0.5), rx(-b, 1), rz(2 * b), Gate("y", (0,))], a + b))
    assert spell_rotations(network) == [("ZI", a + 0.5 + 2 * b)]
    route = naive_route(network, 2)
    physical = checked(network, route)
    with pytest.raises(VerificationError, match="phase"):
        check_replay(network, physical._replace(phase=a), complete(2), route.start, route.end)


def test_folding_stays_right_past_its_horizon(monkeypatch):
    circuit = random_circuit(3, 400, 0, ["rz"] * 6 + ["cx", "rx"], [0.3, -0.3, math.pi / 4])
    fewest = len(network_of(circuit).angles)
    monkeypatch.setattr(_folding, "_HORIZON", 2)
    network = network_of(circuit)
    assert fewest < len(network.angles)
    assert np.allclose(matrix_of_network(network), matrix(circuit))
    checked(network, naive_route(network, 3))


@pytest.mark.parametrize("gate", [rz(math.inf), rz(math.nan), Gate("t", (0,))])
def test_a_gate_that_cannot_be_lowered_is_refused(gate):
    with pytest.raises(InputError, match=r"finite|not a Clifford"):
        network_of(Circuit(1, [gate]))


def test_ladders_that_are_undone_leave_no_frames():
    gates = []
    for other in range(1, 40):
        ladder = [Gate("cx", (qubit, 0)) for qubit in range(1, other + 1)]
        gates += [*ladder, rz(0.1), *ladder[::-1]]
    network = network_of(Circuit(40, [Gate("cx", (1, 2)), *gates]))
    assert (network.frames.times.tolist(), network.frames.wires.tolist()) == ([0, 0], [1, 2])
    assert np.array_equal(supports(network) != 0, np.tri(39, 40, 1))


def test_frames_end_as_the_tableau_and_mirror_in_the_inverse():
    network = network_of(random_circuit(66, 1000, 2))
    for each in network, inverse(network):
        assert (np.diff(each.frames.times) >= 0).all()
        last = dict(zip(each.frames.wires.tolist(), each.frames.strings, strict=True))
        for wire, (first, second) in last.items():
            span = {string.tobytes() for string in (first, second, first ^ second)}
            assert {row.tobytes() for row in each.tableau.strings[2 * wire : 2 * wire + 2]} < span
    assert np.array_equal(supports(inverse(network))[::-1] != 0, supports(network) != 0)


@pytest.fixture(scope="module", params=[4, 66])
def routed(request):
    "A right circuit with one spare qubit, and a function that checks variants of it."
    size = request.param + 1
    network = network_of(random_circuit(request.param, 120, 3))
    route, region = naive_route(network, size), complete(size)

    def check(physical, start=route.start, end=route.end, region=region):
        check_replay(network, physical, region, start, end)

    return checked(network, route), route, check


def with_gates(circuit, place, count, *gates):
    return circuit._replace(gates=[*circuit.gates[:place], *gates, *circuit.gates[place + count :]])


def test_the_check_catches_a_dropped_gate(routed):
    physical, _, check = routed
    for place in range(0, len(physical.gates), 1 + len(physical.gates) // 50):
        with pytest.raises(VerificationError):
            check(with_gates(physical, place, 1))


def test_the_check_catches_a_flipped_sign_or_a_changed_angle(routed):
    physical, _, check = routed
    for place, gate in enumerate(physical.gates):
        if gate.angle is not None:
            with pytest.raises(VerificationError, match="angle"):
                check(
                    with_gates(
                        physical, place, 1, gate._replace(angle=-gate.angle if place % 2 else gate.angle + 1e-12)
                    )
                )


def test_the_check_catches_a_wrong_layout(routed):
    physical, route, check = routed
    exchanged = np.r_[-1, 1 : len(route.start) - 1, 0]  # the first wire with the spare one
    for layouts in {"start": route.start[exchanged]}, {"end": route.end[exchanged]}, {"end": route.end * 0}:
        with pytest.raises(VerificationError, match="layouts"):
            check(physical, **layouts)


def test_the_check_catches_stray_gates_phases_and_couplers(routed):
    physical, route, check = routed
    spare, size = int(route.start[-1]), physical.num_qubits
    for stray in [Gate("z", (spare,))], [rz(1e-20)], [rz(2 * math.pi)], [Gate("h", (-1,))], [Gate("ccz", (0, 1, 2))]:
        with pytest.raises(VerificationError):
            check(with_gates(physical, 0, 0, *stray))
    with pytest.raises(VerificationError, match="phase"):
        check(physical._replace(phase=physical.phase + math.pi / 4))
    with pytest.raises(VerificationError, match="coupler"):
        check(physical, region=Region(Device(f"line:{size}"), np.arange(size)))
    check(with_gates(physical, 0, 0, rz(math.pi / 2), Gate("sdg", (0,)))._replace(phase=physical.phase + math.pi / 4))


@pytest.mark.parametrize("wire", [1, 69])
def test_the_check_lets_only_commuting_rotations_change_places(wire):
    gates = [rz(0.1, wire), rz(0.2), rx(0.3, wire), rz(0.1, wire)]
    network, region, here = network_of(Circuit(70, gates)), complete(70), np.arange(70)
    check_replay(network, Circuit(70, [gates[place] for place in (0, 2, 3, 1)]), region, here, here)
    for order in (2, 1, 0, 3), (0, 1, 3, 2):
        with pytest.raises(VerificationError, match="does not commute"):
            check_replay(network, Circuit(70, [gates[place] for place in order]), region, here, here)


@pytest.mark.parametrize("p", [X, Y, Z])
@pytest.mark.parametrize("q", [X, Y, Z])
def test_a_move_is_the_controlled_gate_that_it_names(p, q):
    on_a, on_b = Pauli("I" + "IXZY"[p]).to_matrix(), Pauli("IXZY"[q] + "I").to_matrix()
    gate = (np.eye(4) + on_a + on_b - on_a @ on_b) / 2
    before = np.array([(a, b) for a in range(4) for b in range(4)], np.uint8)
    after = before.copy()
    apply_moves(after, np.array([[0, 1, p, q]]))
    for rows in zip(before, after, strict=True):
        old, new = (Pauli("IXZY"[b] + "IXZY"[a]).to_matrix() for a, b in rows)
        assert np.isclose(abs(np.trace(gate @ old @ gate @ new)), 4)
