"""Estimated success, against Qiskit's scheduler and brute force, and what `optimize` does with it."""

import json
import math
from itertools import permutations

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.random import random_circuit
from qiskit.providers import QubitProperties
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, InstructionProperties

from cnot_nb import Device, optimize
from cnot_nb.benchmarks._success import failure, ghz, hidden_shift, measured_circuits, simulated_success
from cnot_nb.cli.main import main
from cnot_nb.core.devices._device_cache import as_device
from cnot_nb.transpiler.backend._estimate import estimated_success, usage_of


def chip(gate="cz", seed=0, couplers=None):
    couplers = couplers or CouplingMap.from_grid(2, 3)
    target = GenericBackendV2(6, [gate, "rz", "sx", "x"], coupling_map=couplers, seed=seed, control_flow=True).target
    for qubit, error in enumerate(np.random.default_rng(seed).uniform(0.005, 0.1, 6)):
        target.update_instruction_properties("measure", (qubit,), InstructionProperties(1e-6, error))
    return target


def sites(circuit):
    return [(step, tuple(circuit.find_bit(qubit).index for qubit in step.qubits)) for step in circuit.data]


def measured(circuit):
    return circuit.measure_all(inplace=False)


def success_of(result):
    return result.metadata["optimize"]["estimated_success"]


@pytest.mark.parametrize("seed", range(4))
def test_the_estimate_agrees_with_qiskits_schedule(seed):
    target = as_device("guadalupe").backend.target
    circuit = random_circuit(5, 5, max_operands=2, seed=seed)
    circuit.delay(1600, 1)
    circuit.barrier(1, 2)
    circuit.sx(range(5))
    plain = transpile(measured(circuit), target=target, optimization_level=1, seed_transpiler=seed)
    timed = transpile(plain, target=target, optimization_level=0, scheduling_method="alap")
    expected, begun, waiting = 1.0, set(), np.zeros(16)
    for step, qubits in sites(timed):
        if step.name == "delay":
            waiting[qubits] += step.operation.duration * target.dt * (qubits[0] in begun)
        elif step.name != "barrier":
            expected *= 1 - target[step.name][qubits].error
            begun.update(qubits)
            for qubit in qubits:
                known = target.qubit_properties[qubit]
                expected *= math.exp(-waiting[qubit] * (1 / known.t1 + 2 / min(known.t2, 2 * known.t1)) / 6)
                waiting[qubit] = 0
    for each in (plain, timed):
        assert estimated_success(each, Device(target)) == pytest.approx(expected, rel=1e-6)


def test_a_device_counts_the_figures_that_it_has():
    circuit, target = QuantumCircuit(1, 1), chip()
    circuit.x(0)
    circuit.delay(30, 0, "us")
    circuit.measure(0, 0)
    target.update_instruction_properties("x", (0,), None)
    readout = 1 - target["measure"][0,].error
    for known, decay in [(QubitProperties(), 0), (QubitProperties(t1=1e-4), 0.1), (QubitProperties(t2=5e-5), 0.2)]:
        target.qubit_properties = [known] * 6
        assert estimated_success(circuit, Device(target)) == pytest.approx(readout * math.exp(-decay))
    assert success_of(optimize(circuit, "line:2")) is None


def test_gates_inside_control_flow_count():
    circuit = QuantumCircuit(6, 1)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.cz(5, 4)
    assert usage_of(circuit, Device(chip())).counts == {("measure", (0,)): 1, ("cz", (5, 4)): 1}


@pytest.mark.parametrize("operation", ["measure", "sx", "x"])
def test_dead_qubits_are_avoided(operation):
    target = chip()
    target.update_instruction_properties(operation, (2,), InstructionProperties(error=1.0))
    device = Device(target)
    assert (device.dead_qubits, device.dead_edges) == ([2], [(1, 2), (2, 5)])
    for linked in (1, 3, 5):
        circuit = QuantumCircuit(5)
        circuit.x(range(5))
        circuit.cz(range(linked - 1), range(1, linked)) if linked > 1 else None
        result = optimize(measured(circuit), device, effort="fast")
        assert 2 not in result.layout.initial_index_layout(True) and success_of(result) > 0.5


@pytest.mark.parametrize("seed", range(3))
def test_no_other_place_is_better(seed):
    target = chip(seed=seed)
    for name in ("cz", "sx", "x"):  # equal durations, so that waiting is the same in every place
        for qubits, known in target[name].items():
            error = target[name][tuple(sorted(qubits))].error if name == "cz" else known.error
            target.update_instruction_properties(name, qubits, InstructionProperties(5e-8, error))
    circuit, device = QuantumCircuit(5), Device(target)
    circuit.compose(ghz(3), inplace=True)
    circuit.h(3)
    result = optimize(measured(circuit), device, effort="fast")
    moved = (QuantumCircuit(6, 5).compose(result, order) for order in permutations(range(6)))
    fitting = (each for each in moved if device.fits([qubits for step, qubits in sites(each) if step.name == "cz"]))
    assert success_of(result) == pytest.approx(max(estimated_success(each, device) for each in fitting))


@pytest.mark.parametrize("layout", ["placed", "free"])
@pytest.mark.parametrize("gate", ["cz", "ecr", "cx"])
def test_moved_circuits_are_equal_and_fidelity_does_best(gate, layout):
    target = chip(gate, couplers=[[0, 1], [2, 1], [2, 3], [4, 3], [4, 5], [1, 4]])
    circuit = random_circuit(4, 4, seed=len(gate + layout))
    results = [optimize(circuit, target, layout=layout, objective=goal, effort="fast") for goal in ("size", "fidelity")]
    for result in results:
        assert Operator.from_circuit(result) == Operator(QuantumCircuit(6).compose(circuit))
        assert all(target.instruction_supported(step.name, qubits) for step, qubits in sites(result))
        assert success_of(result) == pytest.approx(estimated_success(result, Device(target)))
    rivals = [success_of(results[0]), results[1].metadata["optimize"]["qiskit"]["estimated_success"]]
    assert success_of(results[1]) >= max(rivals)


def test_a_ghz_state_finds_good_readout():
    circuit, backend = measured(ghz(5)), as_device("torino").backend
    theirs = failure(transpile(circuit, backend, optimization_level=3, seed_transpiler=0), backend.target)
    ours = failure(optimize(circuit, "torino", effort="fast"), backend.target)
    assert math.exp(-ours) >= 0.92 and ours <= 1.02 * theirs


def fan_in(controls):
    circuit = QuantumCircuit(controls + 1)
    circuit.h(circuit.qubits)
    circuit.cx(range(controls), controls)
    circuit.h(circuit.qubits)
    return circuit


@pytest.mark.parametrize(("triangle_error", "gates"), [(0.01, 6), (0.1, 7)])
def test_a_gate_is_conceded_for_far_better_qubits(triangle_error, gates):
    "A Toffoli takes six CNOTs on a triangle, and seven on a line. Qiskit also keeps five CNOTs that do nothing."
    circuit = QuantumCircuit(3)
    circuit.cx([0, 1, 0, 1, 0], [1, 2, 1, 2, 2])
    circuit.ccx(0, 1, 2)
    line, triangle = [(0, 1), (1, 2), (2, 3)], [(3, 4), (4, 5), (3, 5)]
    chip = Device([(*pair, 0.01) for pair in line] + [(*pair, triangle_error) for pair in triangle])
    assert optimize(measured(circuit), chip).metadata["optimize"]["two_qubit_gates"] == gates


def test_a_hub_walks_down_a_line():
    assert optimize(fan_in(40), "fez").count_ops()["cz"] < 2 * 40


@pytest.mark.parametrize("device", ["line:20", "torino"])
def test_of_equally_small_circuits_the_shallow_one_wins(device):
    circuit = QuantumCircuit(20)
    circuit.h(range(20))
    for qubit in range(19):
        circuit.rzz(0.3, qubit, qubit + 1)
    circuit.h(range(20))
    report = optimize(measured(circuit), device, effort="fast").metadata["optimize"]
    assert report["two_qubit_gates"] == report["qiskit"]["two_qubit_gates"] == 38
    assert report["two_qubit_depth"] <= report["qiskit"]["two_qubit_depth"] / 2


def test_waiting_costs_something_in_the_simulation():
    target, circuit = as_device("quito").backend.target, QuantumCircuit(5, 1)
    circuit.x(2)
    circuit.delay(round(target.qubit_properties[2].t1 / target.dt / 16) * 16, 2)
    circuit.measure(2, 0)
    error = target["measure"][2,].error
    assert simulated_success(circuit, target, "1", 0) == pytest.approx(error + (1 - 2 * error) / math.e, abs=0.02)


def test_the_command_line_reports_before_and_after(tmp_path, capsys):
    qasm2.dump(measured(hidden_shift("1011")), source := tmp_path / "in.qasm")
    command = ["optimize", str(source), "--device", "quito", "--effort", "fast", "-o", str(tmp_path / "out.qasm")]
    assert main([*command, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    result = qasm2.load(tmp_path / "out.qasm", custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    device = as_device("quito")
    assert report["fidelity"] == pytest.approx(device.fidelity([q for step, q in sites(result) if step.name == "cx"]))
    assert 0 < report["estimated_success"] <= math.exp(-failure(result, device.backend.target)) + 1e-9
    assert (report["before"]["two_qubit_gates"], report["before"]["fits"]) == (4, False)
    assert main(command) == 0
    text = capsys.readouterr().out
    assert f"{report['estimated_success']:.3f}" in text and "does not fit" in text and "start in |0>" in text


def test_fidelity_does_not_buy_less_waiting_with_more_errors():
    circuit, backend = measured_circuits(300)["Ansatz 10"], as_device("brisbane").backend
    theirs = transpile(circuit, backend, optimization_level=3, seed_transpiler=300)
    ours = optimize(circuit, "brisbane", objective="fidelity", seed=300)
    assert failure(ours, backend.target) <= 1.05 * failure(theirs, backend.target)
