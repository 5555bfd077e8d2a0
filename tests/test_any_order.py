"Evolutions with `preserve_order=False`: the search chooses the order, the report gives it, and the checks use it."

import json
from itertools import combinations

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Operator, SparseObservable, SparsePauliOp
from qiskit.synthesis import LieTrotter, SuzukiTrotter

import cnot_nb
from cnot_nb import optimize, optimize_many, verify
from cnot_nb.cli.main import main

FREE = LieTrotter(preserve_order=False)


def terms(seed, count=16, size=4):
    rng = np.random.default_rng(seed)
    return SparsePauliOp(["".join(rng.choice(list("IXYZ"), size)) for _ in range(count)], rng.uniform(0.2, 1, count))


def step(operator, formula=FREE, time=0.4):
    gate = PauliEvolutionGate(operator, time, synthesis=formula)
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def compiled(circuit, **options):
    return optimize(circuit, f"line:{circuit.num_qubits}", effort="fast", **options)


def report(result):
    return result.metadata["optimize"]


def product(operator, order, time):
    "The rotations in that order, as plain matrices."
    total = np.eye(2**operator.num_qubits)
    for k in order:
        angle = time * operator.coeffs[k].real
        total = np.cos(angle) * total - 1j * np.sin(angle) * operator.paulis[k].to_matrix() @ total
    return total


@pytest.fixture(scope="module")
def result():
    return compiled(step(terms(0)))


def test_the_result_is_the_product_in_the_reported_order_and_is_shorter(result):
    [order] = report(result)["term_orders"]
    assert sorted(order) == list(range(16))
    assert np.allclose(Operator.from_circuit(result).data, product(terms(0), order, 0.4))
    given = report(compiled(step(terms(0), LieTrotter())))
    assert given["term_orders"] == []
    assert report(result)["two_qubit_gates"] < 0.85 * given["two_qubit_gates"]
    assert report(result)["qiskit"]["two_qubit_gates"] == given["qiskit"]["two_qubit_gates"]


@pytest.mark.parametrize(("order", "reps", "layout"), [(1, 3, "free"), (2, 1, "free"), (2, 2, "placed")])
def test_steps_stay_apart_and_a_suzuki_step_stays_symmetric(order, reps, layout):
    circuit = step(terms(1, 20), SuzukiTrotter(order, reps, preserve_order=False), Parameter("t"))
    result = compiled(circuit, layout=layout)
    [chosen] = report(result)["term_orders"]
    assert chosen != sorted(chosen)
    one = product(terms(1, 20), chosen + chosen[::-1] * (order - 1), 0.7 / reps / order)
    assert np.allclose(Operator.from_circuit(result.assign_parameters([0.7])).data, np.linalg.matrix_power(one, reps))
    assert verify(circuit, result)


@pytest.mark.parametrize("from_zero", [False, True])
def test_several_evolutions_among_other_gates(from_zero):
    circuit = QuantumCircuit(5, 1)
    circuit.h([0, 3])
    circuit.cx(0, 1)
    circuit.append(step(terms(2, 8)).to_gate(), [4, 0, 1, 2])
    circuit.compose(step(terms(3, 3), LieTrotter()), [0, 1, 2, 3], inplace=True)
    circuit.measure(0, 0)
    with circuit.if_test((0, 1)):
        circuit.compose(step([terms(4, 2), SparseObservable(terms(5, 3))]), [1, 2, 3, 4], inplace=True)
    circuit.compose(step(terms(6, 4, 2), LieTrotter(insert_barriers=True, preserve_order=False)), inplace=True)
    circuit.measure_all()
    [result] = optimize_many([circuit], "line:5", effort="fast", qubits_initially_zero=from_zero)
    assert list(map(len, report(result)["term_orders"])) == [8, 5, 4]
    assert verify(circuit, result, qubits_initially_zero=from_zero)


def test_a_wide_spin_model_is_checked_link_by_link():
    pairs = np.random.default_rng(0).permutation(list(combinations(range(18), 2)))[:30].tolist()
    operator = SparsePauliOp.from_sparse_list([(2 * letter, pair, 0.3) for letter in "XYZ" for pair in pairs], 18)
    given, free = (report(compiled(step(operator, formula))) for formula in (LieTrotter(), FREE))
    assert free["check"] == "link by link"
    assert free["two_qubit_gates"] < 0.6 * given["two_qubit_gates"]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda order: [order[::-1]],
        lambda order: [order[:-1]],
        lambda order: [order + order[:1]],
        lambda order: [[k - 16 for k in order]],
        lambda order: [order, order],
        lambda order: order,
        lambda order: "order",
        lambda order: [],
    ],
)
def test_a_wrong_order_is_not_equal(result, spoil):
    wrong = result.copy()
    wrong.metadata = {"optimize": {"term_orders": spoil(report(result)["term_orders"][0])}}
    assert verify(step(terms(0)), wrong).equal is False


def test_an_order_cannot_excuse_a_missing_term_or_an_ordered_formula(result):
    short = step(terms(0)[:-1], LieTrotter())
    short.metadata["term_orders"] = [list(range(15))]
    assert verify(step(terms(0)), short).equal is False
    assert verify(step(terms(0), LieTrotter()), result).equal is False


def test_other_compilations_verify(result):
    circuit, line = step(terms(0)), {"coupling_map": [[0, 1], [1, 2], [2, 3]], "basis_gates": ["cx", "u"]}
    assert verify(circuit, transpile(circuit, **line, seed_transpiler=0))
    assert verify(circuit, transpile(circuit, **line, seed_transpiler=0, layout_method="cnot_nb", optimization_level=1))
    assert verify(circuit, step(terms(0), LieTrotter()))
    again = compiled(result)
    assert verify(circuit, again)
    assert verify(result, again)


def test_the_order_is_saved_with_the_circuit(tmp_path):
    source, out, operator = tmp_path / "h.json", tmp_path / "out.qasm", terms(0)
    content = {"paulis": operator.paulis.to_labels(), "coeffs": operator.coeffs.real.tolist(), "preserve_order": False}
    source.write_text(json.dumps(content))
    assert main(["optimize", str(source), "--device", "line:4", "--effort", "fast", "-o", str(out)]) == 0
    assert main(["verify", str(source), str(out)]) == 0
    text, label = out.read_text(), "evolution (version 1): "
    out.write_text(text.replace(label, label + "0 "))
    assert main(["verify", str(source), str(out)]) == 3
    out.write_text(text.replace(label, "evolution (version 2): "))
    with pytest.raises(ValueError, match="later version"):
        cnot_nb.load(out)
