"""What plain `transpile` accepts, `optimize` and the plugins accept: the result runs, saves and is right."""

import ast
import io
from pathlib import Path

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qpy, transpile
from qiskit.circuit import Parameter, Qubit
from qiskit.circuit.library import LinearFunction, PermutationGate, RZGate
from qiskit.providers.basic_provider import BasicSimulator
from qiskit.quantum_info import Operator, Pauli, SparsePauliOp, Statevector
from qiskit.transpiler import CouplingMap, InstructionProperties, Target, TranspilerError
from qiskit.transpiler.passes import HighLevelSynthesis, HLSConfig
from qiskit_aer import AerSimulator
from qiskit_aer.noise import amplitude_damping_error, pauli_error
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.circuit import MidCircuitMeasure
from qiskit_ibm_runtime.utils.utils import is_isa_circuit

from checks import random_cnots
from cnot_nb import Device, optimize
from cnot_nb.core.runtime import _internals
from cnot_nb.mapping._neighbourhoods import piece_labels
from cnot_nb.transpiler.plugins import LinearSynthesis

BACKENDS = sorted(name for name in dir(fake_provider) if name.startswith("Fake") and "Provider" not in name)
PLUGINS = ["layout_method", "optimization_method"]
WAYS = ["optimize", *PLUGINS]
LINE = {"basis_gates": ["cx", "rz", "sx"], "coupling_map": CouplingMap.from_line(5)}


def compiled(way, circuit, backend=None, level=1, **options):
    if way == "optimize":
        return optimize(circuit, backend, effort="fast", **options)
    return transpile(circuit, backend, optimization_level=level, seed_transpiler=0, **{way: "cnot_nb"}, **options)


def assert_runs_and_saves(result, target):
    assert is_isa_circuit(result, target) == ""
    qpy.dump(result, file := io.BytesIO())
    [loaded] = qpy.load(io.BytesIO(file.getvalue()))
    assert loaded == result
    assert loaded.layout.final_index_layout() == result.layout.final_index_layout()


def assert_same_unitary(result, circuit):
    assert Operator.from_circuit(result) == Operator(QuantumCircuit(result.num_qubits).compose(circuit))


def answers(circuit):
    return set(AerSimulator().run(circuit, shots=4, seed_simulator=0).result().get_counts())


def with_known_answer(target, size, seed):
    "A random circuit that uses all that the target offers, and the one string that it measures."
    rng, circuit, bits = np.random.default_rng(seed), QuantumCircuit(size, size), [0] * size
    kinds = ["x", "x", "cx", "cx", "rzz", "rzz", "ccx", "swap", "dt", "us", "barrier", "reset", "if_else"]
    for kind in rng.permutation(kinds):
        (a, b, c, *_), angle = rng.permutation(size).tolist(), rng.uniform(-3, 3)
        if kind == "x":
            circuit.x(a)
            bits[a] ^= 1
        elif kind in ("cx", "ccx"):
            getattr(circuit, kind)(*(controls := [b, c][: len(kind) - 1]), a)
            bits[a] ^= all(bits[qubit] for qubit in controls)
        elif kind == "swap":
            circuit.swap(a, b)
            bits[a], bits[b] = bits[b], bits[a]
        elif kind == "rzz":  # the two phases add up to a flip
            circuit.h(a)
            circuit.rzz(angle, a, b)
            circuit.rz(np.pi - angle * (-1) ** bits[b], a)
            circuit.h(a)
            bits[a] ^= 1
        elif kind in ("dt", "us") and target.dt:
            circuit.delay(160 if kind == "dt" else 320e6 * target.dt, a, unit=kind)
        elif kind == "barrier":
            circuit.barrier(a, b)
        elif kind == "reset" and kind in target:
            circuit.reset(a)
            bits[a] = 0
        elif kind == "if_else" and kind in target:
            circuit.measure(c, c)
            with circuit.if_test((c, bits[c])):
                circuit.cx(b, a)
            bits[a] ^= bits[b]
    circuit.measure(range(size), range(size))
    return circuit, "".join(map(str, bits[::-1]))


def tangle(size=4, seed=0):
    circuit = random_cnots(size, 8, seed)
    circuit.rx(0.3, range(size))
    circuit.rzz(-0.7, 0, size - 1)
    return circuit.compose(random_cnots(size, 8, seed + 1))


@pytest.mark.parametrize(("seed", "name"), list(enumerate(BACKENDS)))
def test_every_fake_backend(seed, name):
    backend = getattr(fake_provider, name)()
    device = Device(backend)
    circuit, answer = with_known_answer(backend.target, 4, seed)
    if backend.num_qubits < 4:
        circuit, answer = QuantumCircuit(1), "1"
        circuit.x(0)
        circuit.measure_all()
    enough = np.bincount(piece_labels(device)).max() >= circuit.num_qubits
    plugins, level = [PLUGINS[seed % 2]], seed // 2 % 2
    try:
        transpile(circuit, backend, optimization_level=level, seed_transpiler=0)
    except TranspilerError:  # as on Cairo, where `optimize` still works
        plugins = []
    for way in ["optimize", *plugins] if enough else PLUGINS:
        result = compiled(way, circuit, device if way == "optimize" else backend, level)
        assert_runs_and_saves(result, backend.target)
        assert answers(result) == {answer}


def fractional_with_a_dead_coupler():
    backend = fake_provider.FakeFractionalBackend()
    for name in ("cx", "rzz"):
        for pair in [(3, 4), (4, 3)]:
            backend.target.update_instruction_properties(name, pair, InstructionProperties(error=1.0))
    return backend


@pytest.mark.parametrize("way", WAYS)
def test_angles_keep_to_their_bounds(way):
    backend, native = fractional_with_a_dead_coupler(), QuantumCircuit(2)
    native.rzz(-0.7, 0, 1)
    for circuit, level in [(native, 1), (tangle(), 3)]:
        result = compiled(way, circuit, backend, level)
        assert_runs_and_saves(result, backend.target)
        assert_same_unitary(result, circuit)
    assert compiled(way, native, backend).count_ops()["rzz"] == 1


@pytest.mark.parametrize("way", WAYS)
def test_mid_circuit_measure(way):
    backend, circuit = Device("kingston").backend, QuantumCircuit(4, 1).compose(tangle())
    circuit.append(MidCircuitMeasure(), [1], [0])
    result = compiled(way, circuit.compose(tangle()), backend)
    assert is_isa_circuit(result, backend.target) == "" and result.count_ops()["measure_2"] == 1


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("simulator", [BasicSimulator, AerSimulator])
def test_a_simulator_gets_the_circuits_own_width(way, simulator):
    circuit, answer = with_known_answer(Target(), 4, 0)
    result = compiled(way, circuit, simulator())
    assert result.num_qubits == 4
    assert set(simulator().run(result, shots=4).result().get_counts()) == {answer}


@pytest.mark.parametrize(("way", "device"), [*((way, AerSimulator()) for way in WAYS), ("optimize", None)])
def test_aers_instructions_pass_through(way, device):
    circuit = tangle()
    circuit.swap(0, 2)
    circuit.append(pauli_error([("XZ", 0.2), ("II", 0.8)]), [3, 1])
    circuit.append(amplitude_damping_error(0.3).to_quantumchannel().to_instruction(), [0])
    circuit.save_expectation_value(Pauli("ZX"), [2, 0])
    circuit.compose(tangle(seed=2), inplace=True)
    circuit.save_state()
    result = compiled(way, circuit, device)
    assert {"quantum_channel", "kraus"} <= result.count_ops().keys()
    wanted, found = (AerSimulator(method="density_matrix").run(c).result().data() for c in (circuit, result))
    assert found["density_matrix"] == wanted["density_matrix"]
    assert found["expectation_value"] == pytest.approx(wanted["expectation_value"])


@pytest.mark.parametrize("way", WAYS)
def test_any_registers(way):
    backend = Device("quito").backend
    for wires in [
        [QuantumRegister(3, "data"), QuantumRegister(1, "ancilla")],
        [QuantumRegister(2, "ancilla"), QuantumRegister(2, "ancilla1")],
        [[Qubit() for _ in range(4)]],
    ]:
        circuit = QuantumCircuit(*wires).compose(tangle())
        assert_runs_and_saves(result := compiled(way, circuit, backend), backend.target)
        assert_same_unitary(result, circuit)
        assert list(result.layout.input_qubit_mapping)[:4] == circuit.qubits


@pytest.mark.parametrize("layout", ["fixed", "free"])
def test_a_circuit_without_qubits(layout):
    result = optimize(QuantumCircuit(0, 2, global_phase=1), "quito", layout=layout)
    assert (result.num_qubits, result.num_clbits, result.global_phase, len(result)) == (5, 2, 1, 0)


def test_a_classical_register_named_q():
    circuit = QuantumCircuit(QuantumRegister(4, "data"), ClassicalRegister(4, "q")).compose(tangle())
    assert_same_unitary(optimize(circuit, "quito", effort="fast"), circuit)


@pytest.mark.parametrize("way", PLUGINS)
@pytest.mark.parametrize("level", [0, 1])
def test_a_basis_without_rotations(way, level):
    circuit = random_cnots(4, 10, 0)
    circuit.h(1)
    circuit.s(2)
    circuit.compose(random_cnots(4, 10, 1), inplace=True)
    for basis in (["cx", "h", "s"], ["cx", "h", "s", "sdg", "t", "tdg"]):
        result = compiled(way, circuit, level=level, **LINE | {"basis_gates": basis})
        assert result.count_ops().keys() <= set(basis)
        assert_same_unitary(result, circuit)
    target = Target.from_configuration(["cx", "h", "s"], 5, LINE["coupling_map"])
    assert Operator.from_circuit(optimize(circuit, target, effort="fast")).equiv(Operator.from_circuit(result))


@pytest.mark.parametrize("way", PLUGINS)
def test_no_routing_moves_no_qubit(way):
    circuit = QuantumCircuit(5)
    circuit.cx([0, 1, 1, 2, 3], [1, 0, 2, 1, 4])
    result = compiled(way, circuit, routing_method="none", **LINE)
    assert result.layout.routing_permutation() == list(range(5))
    assert_same_unitary(result, circuit)
    circuit.cx(0, 2)
    with pytest.raises(TranspilerError, match="not routed"):
        compiled(way, circuit, routing_method="none", **LINE)


@pytest.mark.parametrize("way", PLUGINS)
@pytest.mark.parametrize("level", [0, 3])
def test_the_initial_layout_is_kept(way, level):
    circuit = tangle()
    circuit.swap(0, 2)  # which level 3 turns into a relabelling
    circuit.ccx(0, 1, 3)
    for options in (LINE, {"coupling_map": LINE["coupling_map"]}):
        result = compiled(way, circuit, level=level, initial_layout=[4, 0, 2, 1], **options)
        assert result.layout.initial_index_layout(filter_ancillas=True) == [4, 0, 2, 1]
        assert_same_unitary(result, circuit)


def test_the_layout_plugin_saves_gates_and_yields_on_dead_couplers():
    circuit, backend = tangle(), fractional_with_a_dead_coupler()
    plain = transpile(circuit, optimization_level=3, seed_transpiler=0, **LINE)
    assert compiled("layout_method", circuit, **LINE).count_ops()["cx"] < plain.count_ops()["cx"]
    assert_same_unitary(compiled("layout_method", circuit, backend, initial_layout=[4, 3, 1, 0]), circuit)


@pytest.mark.parametrize("way", PLUGINS)
@pytest.mark.parametrize("level", [0, 1])
def test_low_levels_keep_small_rotations(way, level):
    circuit = tangle()
    circuit.cp(2e-5, 0, 3)
    circuit.rzz(1e-6, 1, 2)
    found = Operator.from_circuit(compiled(way, circuit, level=level, **LINE))
    assert abs(found.data - Operator(QuantumCircuit(5).compose(circuit)).data).max() < 1e-9


@pytest.mark.parametrize("layout", ["free", "placed"])
def test_the_layout_leads_back_to_the_first_circuit(layout):
    first = QuantumCircuit(4).compose(tangle(3), [3, 0, 1])  # qubit 2 is idle
    first.swap(0, 3)
    once = transpile(first, Device("guadalupe").backend, initial_layout=[7, 1, 15, 4], seed_transpiler=0)
    twice = optimize(once, "line:4", layout=layout, effort="fast")
    assert_same_unitary(twice, first)
    assert twice.metadata["optimize"]["left_out"] == []
    narrow = optimize(once, "line:3", layout=layout, effort="fast")
    for result in (narrow, optimize(narrow, "quito", layout=layout, effort="fast")):
        assert result.metadata["optimize"]["left_out"] == [2]
        found = Statevector(result).expectation_value(SparsePauliOp("ZZI").apply_layout(result.layout))
        assert found == pytest.approx(Statevector(first).expectation_value(Pauli("ZIZI")))
        qpy.dump(result, file := io.BytesIO())
        assert (
            qpy.load(io.BytesIO(file.getvalue()))[0].layout.final_index_layout() == result.layout.final_index_layout()
        )


def test_the_synthesis_plugin_keeps_to_the_couplers_or_declines():
    line, qubits = CouplingMap.from_line(5), [0, 1, 3, 4]
    apart = LinearSynthesis().run(PermutationGate([1, 0, 3, 2]), line, qubits=qubits)
    assert {tuple(sorted(apart.find_bit(q).index for q in step.qubits)) for step in apart.data} == {(0, 1), (2, 3)}
    config = HLSConfig(linear_function=["cnot_nb"], permutation=["cnot_nb"])
    for block in (LinearFunction(random_cnots(4, 12, 0)), PermutationGate([3, 0, 1, 2])):
        assert LinearSynthesis().run(block, line, qubits=qubits) is None
        circuit = QuantumCircuit(5).compose(block, qubits)
        declined = HighLevelSynthesis(config, coupling_map=line, use_qubit_indices=True)(circuit)
        for source in (circuit, declined):
            result = transpile(source, hls_config=config, initial_layout=range(5), seed_transpiler=0, **LINE)
            assert is_isa_circuit(result, Target.from_configuration(**LINE)) == ""
            assert_same_unitary(result, circuit)


def test_private_names_of_qiskit_are_in_one_module():
    package = Path(_internals.__file__).parents[2]
    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in package.glob("*/**/*.py")}
    circuit = transpile(tangle(), **LINE)
    theirs = {name for thing in (circuit, circuit.layout, Target(), RZGate(0.1), Qubit()) for name in dir(thing)}
    theirs = {name for name in theirs if name.startswith("_") and not name.endswith("__")}
    assert {"_append", "_layout", "_input_qubit_count"} <= theirs
    found = []
    for path, tree in trees.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and node.attr in theirs and ast.unparse(node.value) != "self":
                found.append((path.name, ast.unparse(node)))
            elif isinstance(node, ast.keyword) and node.arg in theirs:
                found.append((path.name, node.arg))
            elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith("qiskit"):
                names = [*node.module.split("."), *(alias.name for alias in node.names)]
                found += [(path.name, name) for name in names if name.startswith("_") or name == "builtin_plugins"]
    assert [entry for entry in found if not entry[1].endswith(".description")] == []  # that of our `Device`


@pytest.mark.parametrize(
    "hidden",
    "_append _data native_extend _standard_gate _layout _control_flow_scopes __getstate__ _from_legacy_config".split(),
)
def test_a_private_name_can_go(hidden, monkeypatch):
    asked = set()

    def private(thing, name, default):
        asked.add(name)
        return default if name == hidden else getattr(thing, name, default)

    monkeypatch.setattr(_internals, "_private", private)
    backend, circuit = fractional_with_a_dead_coupler(), tangle()
    circuit.rz(Parameter("t"), 0)
    result = optimize(circuit, backend, effort="fast").assign_parameters([0.2])
    assert is_isa_circuit(result, backend.target) == ""
    assert_same_unitary(result, circuit.assign_parameters([0.2]))
    cnots = random_cnots(3, 4, 0)
    _internals.extend(copy := QuantumCircuit(3), cnots.data)
    _internals.extend(again := QuantumCircuit(3), cnots)
    assert again == copy == cnots and _internals.may_be_in_block(copy) == (hidden == "_control_flow_scopes")
    assert_same_unitary(compiled("optimization_method", cnots, basis_gates=["cx", "h", "t"]), cnots)
    assert hidden in asked
