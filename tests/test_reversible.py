"""Commuting compositions and `simplify`, checked with Qiskit's `Operator`."""

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Parameter
from qiskit.circuit.library import CZGate, HGate, SwapGate, SXdgGate, SXGate, TGate, XGate, YGate
from qiskit.quantum_info import Operator

from cnot_nb import InputError, count_commuting_compositions, simplify
from cnot_nb.benchmarks._reversible import check_equal, run_on_bits
from cnot_nb.reversible._gates import layer_ops, write_ops
from cnot_nb.reversible._reduction import RULES
from cnot_nb.reversible.census import census
from cnot_nb.reversible.compositions import check_match, commuting_compositions
from cnot_nb.reversible.layers import nct_layers
from cnot_nb.reversible.simplify import circuit_cost
from cnot_nb.reversible.unitaries import commuting_splits


def random_reversible(n, size, seed, others=False):
    rng, circuit = np.random.default_rng(seed), QuantumCircuit(n, global_phase=0.3)
    for _ in range(size):
        target, *controls = rng.permutation(n)[: rng.integers(1, min(n, 4) + 1)].tolist()
        if others and rng.random() < 0.2:
            gate = [HGate(), TGate(), SXGate(), CZGate(), SXGate().control(), SwapGate(), YGate()][rng.integers(7)]
            circuit.append(gate, rng.permutation(n)[: gate.num_qubits].tolist())
        elif controls:
            circuit.mcx(controls, target, ctrl_state=int(rng.integers(1 << len(controls))) if seed % 3 == 0 else None)
        else:
            circuit.x(target)
    return circuit


@pytest.mark.parametrize("rules", [RULES, *(["cancel", rule] for rule in RULES[1:])])
def test_random_circuits_stay_equal_and_get_no_dearer(rules):
    for seed in range(24):
        circuit = random_reversible(2 + seed % 4, 60, seed, others=seed % 8 > 3)
        before, cost = circuit.copy(), {0: 0, 1: 0.1, 2: 0.3} if seed % 5 == 0 else None
        result = simplify(circuit, rules=rules, cost=cost)
        assert Operator(result) == Operator(circuit) and circuit == before
        assert circuit_cost(result, cost) <= circuit_cost(circuit, cost)


def test_wide_circuits():
    small = random_reversible(5, 150, 1)
    wide = QuantumCircuit(200).compose(small, [199, 3, 64, 70, 130])
    result = simplify(wide)
    assert circuit_cost(result) < 0.9 * circuit_cost(wide) and check_equal(wide, result) == "random inputs"


def test_other_operations_pass_through():
    data, bits = QuantumRegister(3, "data"), ClassicalRegister(1, "bit")
    circuit = QuantumCircuit(data, bits, name="kept", metadata={"a": 1})
    impostor = QuantumCircuit(2, name="cx")
    impostor.h(1)
    for between in (
        circuit.barrier,
        lambda: circuit.measure(0, 0),
        lambda: circuit.reset(1),
        lambda: circuit.ry(Parameter("t"), 1),
    ):
        circuit.ccx(0, 1, 2)
        between()
    circuit.append(impostor.to_gate(), [0, 1])
    circuit.append(impostor.to_gate(), [0, 1])
    with circuit.if_test((bits, 1)):
        circuit.x(2)
    expected = circuit.copy()
    circuit.x([2, 2])
    result = simplify(circuit)
    assert (result, result.qregs, result.name, result.metadata) == (expected, [data], "kept", {"a": 1})


def test_supplied_templates():
    from qiskit.circuit.library import templates

    for name in [name for name in dir(templates) if name.startswith("template_nct")]:
        template = getattr(templates, name)()
        most = template.copy_empty_like()
        for step in template.data[:-1]:
            most.append(step)
        result = simplify(most, templates=[template], rules=[], cost=lambda _: 1)
        assert Operator(result) == Operator(most) and (len(result) < len(most) or len(most) == 1), name
    pattern, replacement = QuantumCircuit(2), QuantumCircuit(2)
    pattern.x([0, 1])
    pattern.cx(0, 1)
    replacement.cx(0, 1)
    with pytest.raises(InputError, match="not equal to its replacement"):
        simplify(pattern, templates=[(pattern, replacement)])
    replacement.x(0)
    assert simplify(pattern, templates=[(pattern, replacement)], rules=[]) == replacement


def test_every_rotation_that_cancels_is_found():
    for layers in list(commuting_compositions(4))[::41]:
        match = check_match(*layers)
        gates = [*layers, layers[0]] if match.first_to_end else [layers[2], *layers]
        circuit = write_ops(layer_ops(gates), QuantumCircuit(4))
        result = simplify(circuit, rules=["cancel", "compositions"])
        assert Operator(result) == Operator(circuit) and len(result) < len(circuit)


def test_check_match_against_matrices():
    layers, rng = list(nct_layers(4)), np.random.default_rng(0)
    drawn = [[layers[i] for i in rng.integers(len(layers), size=3)] for _ in range(100)]
    for triple in drawn + list(commuting_compositions(4))[::200]:
        splits = commuting_splits([write_ops(layer_ops([layer]), QuantumCircuit(4)) for layer in triple])
        assert check_match(*triple) == (1 in splits, 2 in splits)


def test_the_five_qubit_tables():
    found = census(5)
    assert found[:3] == (1_518_480, 474_420, 271_440)
    rounded = {name: (least, most, round(mean, 3)) for name, (least, most, mean) in found.gates.items()}
    assert [rounded[name] for name in ("ccx", "cx", "x")] == [(0, 3, 0.708), (0, 6, 2.865), (0, 10, 3.855)]
    assert rounded["all"][:2] == (5, 12)


def test_bad_input():
    for call, message in [
        (lambda: simplify([[1]]), "expected a QuantumCircuit"),
        (lambda: simplify(QuantumCircuit(1), rules=["cancle"]), "Did you mean 'cancel'"),
        (lambda: simplify(random_reversible(3, 9, 1), cost={0: -1}), "at least 0"),
        (lambda: count_commuting_compositions(8), "hours"),
        (lambda: count_commuting_compositions(10**9), "more than"),
        (lambda: check_match([(0, 1), (1,)], [], []), "different qubits"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


@pytest.mark.parametrize("seed", range(3))
def test_counting_vs_gives_the_unitary(seed):
    rng, circuit = np.random.default_rng(seed), QuantumCircuit(4)
    for _ in range(30):  # only wires 2 and 3 ever lie between 0 and 1
        controls, targets = rng.permutation(2).tolist(), (2 + rng.permutation(2)).tolist()
        base, count = [XGate(), SXGate(), SXdgGate(), SwapGate()][rng.integers(4)], int(rng.integers(1, 3))
        gate = base.control(count, ctrl_state=int(rng.integers(2**count)), annotated=False)
        circuit.append(gate, controls[:count] + targets[: base.num_qubits])
        circuit.cx(*controls)
    inputs = np.array([np.packbits(np.arange(16) >> q & 1) for q in range(4)])
    twos, ones = np.unpackbits(run_on_bits(circuit, inputs), axis=2)
    for column, turns in zip(Operator(circuit).data.T, (2 * twos + ones).T, strict=True):
        wires = [np.linalg.matrix_power(SXGate().to_matrix(), int(turn))[:, 0] for turn in turns]
        assert np.allclose(column, np.einsum("a,b,c,d->dcba", *wires).ravel())
