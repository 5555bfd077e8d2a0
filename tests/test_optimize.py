"""`optimize` and the Qiskit plugins on every kind of device, layout and gate, checked with `Operator.from_circuit`."""

import json
import math
import subprocess
import sys
from functools import partial
from itertools import product

import networkx as nx
import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Gate, Parameter, ParameterVector
from qiskit.circuit.classical import expr
from qiskit.circuit.library import (
    CCXGate,
    CCZGate,
    CXGate,
    CZGate,
    HGate,
    LinearFunction,
    PermutationGate,
    RXGate,
    SGate,
    SwapGate,
    SXGate,
    TdgGate,
    TGate,
    XGate,
    YGate,
    ZGate,
)
from qiskit.circuit.random import random_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Clifford, Operator, SparsePauliOp, Statevector, random_clifford
from qiskit.transpiler import CouplingMap, InstructionProperties
from qiskit.transpiler.passes import HLSConfig
from qiskit_aer import AerSimulator
from scipy.linalg import expm

from checks import assert_implements, circuit_of, random_cnots
from cnot_nb import Device, InputError, optimize, verify
from cnot_nb.cli.main import main
from cnot_nb.core._definitions import nested
from cnot_nb.core._problem import make_problem
from cnot_nb.core.errors import VerificationError
from cnot_nb.formats._files import Text
from cnot_nb.formats._save import write_circuit
from cnot_nb.formats.load import load
from cnot_nb.formats.qasm._reader import parse_qasm
from cnot_nb.search.portfolio._routing import route_by_qiskit
from cnot_nb.search.synthesize import synthesize
from cnot_nb.transpiler.backend._native import misfit, two_qubit_gates
from cnot_nb.transpiler.backend._targets import live_target
from cnot_nb.transpiler.routing import _segments, _writing
from stages import by_one_producer

LAYOUTS = ["fixed", "placed", "free"]
TREE = [(0, 1), (2, 1), (1, 3), (4, 3), (4, 5)]


def backend(gate, edges=TREE, **options):
    return GenericBackendV2(6, [gate, "rz", "sx", "x"], coupling_map=[list(edge) for edge in edges], seed=1, **options)


def devices():
    broken = backend("cz", [*CouplingMap.from_ring(6).get_edges()]).target
    for edge in [(1, 2), (2, 1)]:
        broken.update_instruction_properties("cz", edge, InstructionProperties(error=1.0))
    return [None, "line:5", "quito", "grid:2x3", "full:6", backend("ecr"), broken, nx.DiGraph(TREE)]


def clifford_t(n, size, seed):
    rng, circuit = np.random.default_rng(seed), QuantumCircuit(n, global_phase=0.4)
    gates = [CXGate()] * 6 + [HGate(), TGate(), TdgGate(), SGate(), XGate(), YGate(), ZGate(), SXGate(), RXGate(0.3)]
    gates += [CZGate(), SwapGate(), CCXGate(), CCZGate(), CXGate(ctrl_state=0), HGate()]
    for index in rng.integers(len(gates), size=size):
        circuit.append(gates[index], rng.permutation(n)[: gates[index].num_qubits].tolist())
    return circuit


def assert_equal_and_runs(result, circuit, device):
    wide = QuantumCircuit(result.num_qubits).compose(circuit)
    assert Operator.from_circuit(result) == Operator(wide)
    chip = Device(f"full:{circuit.num_qubits}" if device is None else device)
    for step in result.data:
        qubits = tuple(result.find_bit(qubit).index for qubit in step.qubits)
        assert step.name == "barrier" or len(qubits) == 1 or chip.fits([qubits])
        assert step.name == "barrier" or chip.target is None or chip.target.instruction_supported(step.name, qubits)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("objective", ["size", "depth", "fidelity"])
def test_random_circuits(layout, objective):
    turn = LAYOUTS.index(layout) + ["size", "depth", "fidelity"].index(objective)
    for k, device in list(enumerate(devices()))[turn % 3 :: 3]:  # each device meets each layout and each objective
        seed = k + 10 * len(layout) + 100 * len(objective)
        walled = clifford_t(4, 15, seed)
        walled.barrier([0, 2])
        walled.compose(random_cnots(4, 25, seed), inplace=True)
        walled.h(range(4))
        for circuit in [clifford_t(5, 40, seed), random_circuit(4, 4, seed=seed), walled, random_cnots(5, 12, seed)]:
            before = circuit.copy()
            result = optimize(circuit, device, layout=layout, objective=objective, effort="fast", seed=seed)
            assert_equal_and_runs(result, circuit, device)
            starts, ends = result.layout.initial_index_layout(True), result.layout.final_index_layout()
            assert circuit == before and (layout == "free" or starts == ends)
            assert layout != "fixed" or starts == list(range(circuit.num_qubits))


def by_network_alone(circuit, device, layout):
    result = by_one_producer("network search", circuit, device, layout)
    assert layout == "free" or result.layout.routing_permutation() == list(range(result.num_qubits))
    return result


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_network_alone_keeps_the_unitary(layout):
    for seed, device in enumerate(devices()[1:]):
        circuit = QuantumCircuit(5)
        for k, size in enumerate(np.random.default_rng(seed).permutation([4, 8, 25]).tolist()):
            circuit.compose(clifford_t(4, size, 3 * seed + k), inplace=True)
            circuit.ry(0.2, 4)
            circuit.barrier([k, 3, 4])
        circuit.h(range(5))
        for each in (circuit, random_circuit(5, 4, seed=seed)):
            assert_equal_and_runs(by_network_alone(each, device, layout), each, device)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_fences_get_their_couplers(layout):
    for seed in range(4):
        circuit, wanted = QuantumCircuit(5), QuantumCircuit(5)
        for k, pair in enumerate([(0, 4), (3, 1), (4, 2)]):
            for each, gate in [(circuit, Gate("mystery", 2, [])), (wanted, CXGate())]:
                each.append(gate, pair)
                each.compose(clifford_t(5, 6 * ((seed + k) % 3) * (seed > 0), seed + k), inplace=True)
        result = by_network_alone(circuit, "line:6", layout)
        for k, step in enumerate(result.data):
            if step.name == "mystery":
                result.data[k] = step.replace(operation=CXGate())
        assert_equal_and_runs(result, wanted, "line:6")


def test_a_triangle_inside_control_flow_is_routed_on_a_line():
    circuit = QuantumCircuit(3, 1)
    circuit.x([0, 1])
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.ccx(0, 1, 2)
    circuit.measure(2, 0)
    result = by_network_alone(circuit, "line:3", "free")
    assert AerSimulator().run(result, shots=2).result().get_counts() == {"1": 2}


def test_a_failed_check_is_not_hidden(monkeypatch):
    circuit, assemble, chain = clifford_t(4, 30, 0), _writing.assemble, _segments._chain
    assert optimize(circuit, "line:4", effort="fast").metadata["optimize"]["checked"]
    with monkeypatch.context() as patch:
        patch.setattr(_writing, "assemble", lambda *given: (whole := assemble(*given))._replace(gates=whole.gates[1:]))
        with pytest.raises(VerificationError):
            optimize(circuit, "line:4", effort="fast")
    circuit.barrier()
    circuit.cx(0, 3)
    monkeypatch.setattr(
        _segments, "_chain", lambda tasks, region, start, *rest: chain(tasks, region, np.roll(start, 1), *rest)
    )
    with pytest.raises(VerificationError, match="does not start where"):
        optimize(circuit, "line:4", effort="fast")


def tableau_of(result):
    """The Clifford of a compiled circuit, with its layouts undone."""
    starts, ends = result.layout.initial_index_layout(), result.layout.routing_permutation()
    back = QuantumCircuit(result.num_qubits).compose(result, np.argsort(starts).tolist())
    back.append(PermutationGate(np.argsort(starts)[np.array(ends)[starts]]), back.qubits)
    return Clifford(back)


@pytest.mark.parametrize("layout", ["fixed", "free"])
def test_a_wide_circuit_at_right_angles(layout):
    rng, angles, circuit = np.random.default_rng(0), ParameterVector("t", 90), QuantumCircuit(70)
    for angle in angles:
        first = int(rng.integers(67))
        getattr(circuit, rng.choice(["rzz", "rxx", "rzx"]))(angle, first, first + int(rng.integers(1, 4)))
        circuit.h(first)
    circuit.cx(range(0, 68, 4), range(2, 70, 4))
    result = by_network_alone(circuit, "grid:8x9", layout)
    assert Device("grid:8x9").fits(two_qubit_gates(result))
    for _ in range(3):
        values = dict(zip(angles, rng.integers(4, size=90) * math.pi / 2, strict=True))
        wanted = Clifford(QuantumCircuit(72).compose(circuit.assign_parameters(values)))
        assert tableau_of(result.assign_parameters(values)) == wanted


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_clifford_is_taken_directly(layout):
    clifford = random_clifford(9, seed=1)
    result = optimize(clifford, "grid:3x3", layout=layout, effort="fast")
    assert result.metadata["optimize"]["checked"] and tableau_of(result) == clifford


def test_a_hamiltonian_file_on_the_command_line(tmp_path, capsys):
    words, coeffs = ["XZZX", "YZZY", "ZIIZ", "IXIX", "IIII"], [0.1, 0.2, 0.3, 0.4, 0.5]
    (tmp_path / "h.json").write_text(json.dumps({"num_qubits": 4, "paulis": words, "coeffs": coeffs}))
    out = tmp_path / "out.qasm"
    assert main(["optimize", str(tmp_path / "h.json"), "-d", "line:4", "--effort", "fast", "-o", str(out)]) == 0
    assert "Check: end to end" in "".join(capsys.readouterr())
    terms = [expm(-1j * coeff * SparsePauliOp(word).to_matrix()) for word, coeff in zip(words, coeffs, strict=True)]
    assert Operator.from_circuit(load(out)).equiv(np.linalg.multi_dot(terms[::-1]))


def test_never_more_than_qiskit():
    device = Device("guadalupe").backend
    for seed in range(6):
        circuit = random_circuit(6, 3, max_operands=3, seed=seed)
        if seed % 2:
            circuit.measure_all()
        theirs = transpile(circuit, device, optimization_level=3, seed_transpiler=seed, qubits_initially_zero=False)
        ours = optimize(circuit, device, effort="fast", seed=seed)
        assert ours.count_ops().get("cx", 0) <= theirs.count_ops().get("cx", 0)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_parameters_custom_gates_and_observables(layout):
    a, b = Parameter("a"), Parameter("b")
    impostor = QuantumCircuit(2, name="cx")
    impostor.ry(0.3, 0)
    impostor.cz(0, 1)
    circuit = clifford_t(5, 12, 0)
    circuit.rzz(a, 0, 4)
    circuit.append(impostor.to_gate(), [3, 0])
    circuit.p(2 * b, 1)
    circuit.ry(a + b, 2)
    circuit.mcx([0, 1, 2], 3)
    circuit.global_phase += b
    result = optimize(circuit, "quito", layout=layout, effort="fast")
    bound, wanted = (each.assign_parameters({a: 0.7, b: 1.9}) for each in (result, circuit))
    assert_equal_and_runs(bound, wanted, "quito")
    observable = SparsePauliOp("ZIXYZ")
    ours = Statevector(bound).expectation_value(observable.apply_layout(result.layout))
    assert np.isclose(ours, Statevector(wanted).expectation_value(observable))


def test_no_gate_is_dropped_in_front_of_a_measurement():
    angle, circuit = Parameter("angle"), clifford_t(4, 6, 5)
    circuit.rz(angle, 0)
    circuit.rz(-angle, 0)
    circuit.cz(1, 3)
    circuit.t(2)
    measured = circuit.measure_all(inplace=False)
    measured.data = [step for step in measured.data if step.name != "barrier"]
    result = optimize(measured, "line:4", effort="fast").assign_parameters([0.3])
    result.data = [step for step in result.data if step.name != "measure"]
    assert_equal_and_runs(result, circuit.assign_parameters([0.3]), "line:4")


def dynamic_circuit(control_flow):
    circuit = QuantumCircuit(QuantumRegister(5, "data"), ClassicalRegister(2, "mid"), ClassicalRegister(5, "out"))
    circuit.x([0, 3])
    circuit.ccx(0, 3, 4)
    circuit.measure(4, 0)
    circuit.reset(0)
    circuit.swap(0, 4)
    circuit.barrier()
    circuit.ccx(0, 3, 1)
    if control_flow:
        with circuit.if_test(expr.equal(circuit.cregs[0], 1)):
            circuit.cx(1, 4)
        with circuit.for_loop(range(3)):
            circuit.x(2)
    circuit.ccx(0, 1, 2)
    circuit.measure(2, 1)
    circuit.cx(2, 3)
    circuit.measure(range(5), range(6, 1, -1))
    return circuit


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("control_flow", [False, True])
def test_measurements_resets_and_control_flow(layout, control_flow):
    circuit, simulator = dynamic_circuit(control_flow), AerSimulator()
    expected = simulator.run(circuit, shots=5).result().get_counts()
    for device in ["line:6", backend("cz", control_flow=True), None]:
        result = optimize(circuit, device, layout=layout, effort="fast")
        assert simulator.run(result, shots=5).result().get_counts() == expected and result.cregs == circuit.cregs
        kinds = ["measure", "reset", "barrier", "if_else", "for_loop"]
        assert [result.count_ops().get(kind) for kind in kinds] == [circuit.count_ops().get(kind) for kind in kinds]
    plugged = transpile(circuit, backend("cx", control_flow=True), optimization_method="cnot_nb", seed_transpiler=0)
    assert simulator.run(plugged, shots=5).result().get_counts() == expected


def test_classical_variables_keep_their_order():
    circuit = dynamic_circuit(False)
    flag = circuit.add_var("flag", expr.lift(circuit.clbits[2]))
    with circuit.if_test(flag):
        circuit.x(0)
    assert transpile(
        circuit, backend("cz", Device(TREE).coupling_map(), control_flow=True), optimization_method="cnot_nb"
    ).has_var(flag)
    result = optimize(circuit, "line:5", effort="fast")
    order = [step.name for step in result.data if circuit.clbits[2] in step.clbits or step.name in ("store", "if_else")]
    assert order == ["measure", "store", "if_else"] and result.has_var(flag)


def test_opaque_gates_survive_where_the_device_has_no_gate_set():
    circuit = clifford_t(4, 10, 1)
    circuit.append(Gate("mystery", 2, []), [0, 3])
    circuit.compose(clifford_t(4, 10, 2), inplace=True)
    assert optimize(circuit, "line:4", effort="fast").count_ops()["mystery"] == 1
    with pytest.raises(InputError, match="mystery"):
        optimize(circuit, "quito")


def test_idle_qubits_and_large_devices():
    small = clifford_t(4, 25, 3)
    wide = QuantumCircuit(16).compose(small, [2, 7, 11, 15])
    wide.barrier()
    result = optimize(wide, "quito", effort="fast")
    assert_equal_and_runs(result, small, "quito")
    assert len(result.metadata["optimize"]["left_out"]) == 12
    with pytest.raises(InputError, match="too small"):
        optimize(clifford_t(7, 30, 0), "quito")
    for name in ("sherbrooke", "torino", "cairo"):
        result = optimize(small, name, effort="fast", objective="fidelity")
        assert verify(small, result) and misfit(result, Device(name), live_target(Device(name))) is None


def test_a_wide_circuit_with_a_toffoli():
    circuit = QuantumCircuit(70)
    circuit.x(range(0, 70, 3))
    circuit.ccx(0, 69, 35)
    circuit.compose(random_cnots(70, 60, 0), inplace=True)
    circuit.measure_all()
    result = optimize(circuit, "grid:7x10", layout="fixed", effort="fast")
    counts = AerSimulator(method="matrix_product_state").run([circuit, result], shots=1).result().get_counts()
    assert counts[0] == counts[1]


@pytest.mark.parametrize("level", [0, 1, 2, 3])
def test_the_stage_plugin(level):
    settings = [{"backend": backend(gate)} for gate in ("cx", "cz", "ecr")]
    settings += [{}, {"basis_gates": ["cx", "u"]}, {"coupling_map": Device(TREE).coupling_map()}]
    settings += [
        {"basis_gates": ["cz", "u"], "coupling_map": CouplingMap.from_line(6), "initial_layout": [5, 0, 2, 1, 3]}
    ]
    for seed, options in enumerate(settings):
        circuit = clifford_t(5, 30, seed + 10 * level)
        run = partial(transpile, circuit, optimization_level=level, seed_transpiler=seed, **options)
        ours, theirs = run(optimization_method="cnot_nb"), run()
        assert Operator.from_circuit(ours) == Operator(QuantumCircuit(ours.num_qubits).compose(circuit))
        assert ours.num_nonlocal_gates() <= theirs.num_nonlocal_gates()


def test_the_synthesis_plugins():
    circuit = QuantumCircuit(5)
    circuit.append(LinearFunction(random_cnots(5, 30, 0)), range(5))
    circuit.append(PermutationGate([2, 0, 1]), [4, 0, 2])
    config = HLSConfig(linear_function=["cnot_nb"], permutation=[("cnot_nb", {"unknown": 1})])
    result = transpile(circuit, basis_gates=["cx", "u"], hls_config=config, optimization_level=0)
    assert Operator(result) == Operator(circuit) and len(result) <= 18


def test_an_unused_plugin_loads_nothing_heavy():
    code = "import sys, qiskit; qiskit.transpile(qiskit.QuantumCircuit(1)); print('numba' in sys.modules, "
    code += "[name for name in sys.modules if name.startswith('cnot_nb.')])"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert printed == "False ['cnot_nb.transpiler', 'cnot_nb.transpiler.plugins']\n"


def test_conditional_gates_are_written_on_their_physical_qubits(tmp_path):
    source = (
        "qreg a[3]; creg c[2]; x a[0]; swap a[0],a[1]; measure a[1]->c[0]; if(c==1) cx a[1],a[2]; measure a[2]->c[1];"
    )
    for device, layout in product([None, "line:5", "jakarta"], LAYOUTS):
        result = optimize(parse_qasm(Text("in", source)), device, layout=layout, effort="fast")
        (tmp_path / "out").write_text(write_circuit(result).text)
        written = load(tmp_path / "out")
        assert two_qubit_gates(written).tolist() == two_qubit_gates(result).tolist()
        assert AerSimulator().run(written, shots=2).result().get_counts() == {"11": 2}


@pytest.mark.parametrize("layout", ["placed", "free"])
def test_more_qubits_than_one_piece_holds(layout):
    pieces, circuit = [(0, 2), (2, 4), (1, 3), (3, 5)], circuit_of([(0, 1), (1, 3), (0, 3)], 4)
    assert_implements(synthesize(circuit, pieces, layout=layout), circuit)
    circuit.h(0)
    assert_equal_and_runs(optimize(circuit, pieces, layout=layout, effort="fast"), circuit, pieces)
    wide = QuantumCircuit(156).compose(circuit)
    assert verify(wide, optimize(wide, "fez", layout=layout, effort="fast"))
    circuit.cx(2, 3)
    with pytest.raises(InputError, match="cut off"):
        optimize(circuit, pieces, layout=layout)


def test_a_transpiled_circuit_keeps_its_layout():
    circuit = clifford_t(4, 20, 4)
    once = transpile(circuit, Device("manila").backend, initial_layout=[4, 2, 0, 1], seed_transpiler=0)
    for device, layout in product(["manila", "line:6"], LAYOUTS):
        assert_equal_and_runs(optimize(once, device, layout=layout, effort="fast"), circuit, device)


def test_awkward_but_legal_circuits():
    swapping = QuantumCircuit(3, 1)
    swapping.swap(0, 1)
    swapping.cx(1, 2)
    assert verify(swapping, optimize(swapping, "cairo", layout="placed", effort="fast"))
    with swapping.if_test((0, 1)):
        swapping.cx([1, 2], [2, 1])
    optimize(swapping, "cairo", effort="fast")
    with swapping.for_loop(range(2)), swapping.if_test((0, 1)):
        swapping.break_loop()
    assert "break_loop" in [op.name for op in nested(optimize(swapping, "line:3", effort="fast"))]


def test_bad_gates_are_named():
    for gate, message in [(RXGate(math.nan), "'rx' has an angle"), (LinearFunction([[1, 1], [1, 1]]), "singular")]:
        circuit = QuantumCircuit(gate.num_qubits)
        circuit.append(gate, circuit.qubits)
        with pytest.raises(InputError, match=message):
            optimize(circuit)


def test_the_plugin_keeps_to_a_clifford_t_basis():
    circuit, basis = QuantumCircuit(3), ["cx", "h", "t", "tdg", "s", "sdg", "x"]
    circuit.cz([0, 1], [1, 2])
    for level in (0, 2):
        result = transpile(circuit, basis_gates=basis, optimization_level=level, optimization_method="cnot_nb")
        assert result.count_ops().keys() <= set(basis) and Operator(result) == Operator(circuit)


@pytest.mark.parametrize("layout", ["placed", "free"])
def test_qubits_that_share_no_gate_go_to_the_same_places_in_every_run(layout):
    circuit = QuantumCircuit(9)
    circuit.cx([6, 8, 7, 7], [0, 3, 0, 3])
    for turned in (0, range(9)):
        circuit.rx(0.3, turned)
        first, *others = (by_one_producer("qiskit", circuit, "grid:3x4", layout) for _ in range(4))
        assert all(
            each == first and each.layout.initial_index_layout() == first.layout.initial_index_layout()
            for each in others
        )
    problem = make_problem(np.eye(9), "grid:3x4", layout="free")
    gates = np.array([[6, 0], [8, 3], [7, 0], [7, 3]])
    assert len({str(route_by_qiskit(problem, gates)) for _ in range(4)}) == 1
