"The suites run, and their peers solve the same problem as we do. Nothing here checks a time."

import inspect

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from cnot_nb import Device, InputError
from cnot_nb.benchmarks import _benchpress as benchpress
from cnot_nb.benchmarks import _layouts as layouts
from cnot_nb.benchmarks import _matrices as matrices
from cnot_nb.benchmarks import _peers as peers
from cnot_nb.benchmarks._measuring import random_matrices
from cnot_nb.benchmarks._peers import cnots_of, qiskit_routing
from cnot_nb.benchmarks._suites import SUITES, run_suite, suite_function
from cnot_nb.core.errors import VerificationError


def table(report):
    lines = [[cell.strip() for cell in line.split("|")[1:-1]] for line in report.split("\n") if line.startswith("|")]
    return [dict(zip(lines[0], line, strict=True)) for line in lines[2:]]


def test_random_suite_beats_pyzx_on_every_device():
    pytest.importorskip("pyzx")
    report = run_suite("random", {"count": 1, "effort": "fast"})
    assert report.startswith("`cnot-nb bench random --count 1 --seed 0 --effort fast`") and "; Python 3." in report
    assert [float(row["cnot_nb"]) < float(row["PyZX"]) for row in table(report)] == [True] * 6


def test_speed_suite():
    pytest.importorskip("pyzx")
    rows = table(run_suite("speed", {"count": 1}))
    assert [row["Call"] for row in rows] == ["PyZX", 'effort="fast"', 'method="rowcol"'] * 2


@pytest.mark.parametrize("name", SUITES)
def test_a_suite_takes_the_options_that_it_lists(name):
    parameters = inspect.signature(suite_function(name)).parameters.values()
    assert {each.name for each in parameters if each.default is each.empty} == set(SUITES[name].defaults)


@pytest.mark.parametrize(("count", "wide"), [(1, 1), (9, 1), (20, 2)])
def test_all_to_all_suite_measures_every_width_at_any_count(monkeypatch, count, wide):
    monkeypatch.setattr(matrices, "all_to_all_row", lambda name, samples, *rest: (len(samples[0]), len(samples)))
    expected = [(8, count), (16, count), (32, count), (48, wide), (64, wide), (128, wide)]
    assert matrices.run_all_to_all(None, count, seed=0) == expected


def test_placed_suite_shows_a_loss_and_sums_up_the_long_circuits(tmp_path, monkeypatch):
    monkeypatch.setattr(layouts, "TABLE_1", {"line:4": {2: 1.0, 16: 8.0}})
    for size in (2, 16):
        folder = tmp_path / "random-cnot" / "4qubits" / str(size)
        folder.mkdir(parents=True)
        (folder / "pairs.qasm").write_text("qreg q[4]; cx q[0], q[3]; cx q[1], q[2];")
    assert [row["Share"] for row in table(run_suite("placed", {"data": str(tmp_path)}))] == ["2.00", "0.25", "0.25"]


def test_a_wrong_circuit_from_pyzx_is_caught(monkeypatch):
    steiner = pytest.importorskip("pyzx.routing.steiner")
    monkeypatch.setattr(steiner, "rec_steiner_gauss", lambda *args, **options: None)
    with pytest.raises(VerificationError):
        peers.pyzx_cost(Device("grid:3x3"), random_matrices(9, 1, 0))


def test_missing_pyzx_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(peers, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="pip install pyzx"):
        run_suite("speed", {"count": 1})


@pytest.mark.parametrize("seed", range(4))
def test_qiskit_under_a_fixed_layout_is_a_drop_in_replacement(seed):
    rng, device = np.random.default_rng(seed), Device([(0, 5, 0.01), (5, 1, 0.02), (1, 2), (2, 3), (2, 4), (0, 4, 1)])
    circuit = QuantumCircuit(5)
    for step in range(12):
        (circuit.cx if step % 4 else circuit.swap)(*rng.choice(5, 2, replace=False).tolist())
    routed = qiskit_routing(circuit, device, "fixed", seed)
    assert device.fits(cnots_of(routed))
    assert Operator(routed).equiv(QuantumCircuit(6).compose(circuit))


@pytest.fixture
def data(tmp_path):
    for group in benchpress.GROUPS:
        folder = tmp_path / "benchpress" / group
        folder.mkdir(parents=True)
        (folder / "hop.json").write_text('{"paulis": ["XZZX", "YZZY", "ZIIZ"], "coeffs": [0.1, 0.2, 0.3]}')
    return str(tmp_path)


def test_benchpress_suite_beside_qiskit_and_tket(data):
    pytest.importorskip("pytket")
    rows = table(run_suite("benchpress", {"data": data, "part": "all-to-all,chemistry", "effort": "fast"}))
    assert [row["Peer"] for row in rows] == ["Qiskit", "Qiskit", "tket", "tket"]
    for row, total in (rows[:2], rows[2:]):
        assert (row["Qubits"], row["Check"]) == ("4", "end to end")
        assert float(total["Share"]) == pytest.approx(int(row["Gates"]) / int(row["Peer's gates"]), abs=0.006)


def test_the_layout_plugin_says_which_check_it_passed():
    assert benchpress.measure(benchpress.trotter_step(3, 0, num_qubits=4), 0, "layout-plugin").check == "end to end"


@pytest.mark.parametrize(
    ("part", "effort", "efforts"),
    [
        ("torino,layout-plugin", "normal", ["normal"] * 4),
        ("models,layout-plugin", "normal", ["normal"] * 4),
        ("torino,layout-plugin", "fast", ["fast"] * 4 + ["normal"] * 4),  # the plugin's peer keeps the default
    ],
)
def test_benchpress_does_not_repeat_a_call_of_optimize(data, monkeypatch, part, effort, efforts):
    calls = []

    def record(source, device, effort="normal", **options):
        calls.extend([effort] * (source.num_qubits == 4))  # the others only warm the kernels up
        return QuantumCircuit(1)

    monkeypatch.setattr(benchpress, "optimize", record)
    monkeypatch.setattr(benchpress, "level_3", lambda *args, **options: QuantumCircuit(1))
    rows = table(run_suite("benchpress", {"data": data, "part": part, "effort": effort}))
    assert calls == efforts
    assert [row["Peer"] for row in rows].count("optimize") == 5


def test_benchpress_runs_the_peer_once_for_several_options(data, monkeypatch):
    def chain(length):
        circuit = QuantumCircuit(2)
        for _ in range(length):
            circuit.cx(0, 1)
        return circuit

    peer_runs, gates = [], {"size": 2, "depth": 4, "normal": 0, "fast": 1}
    monkeypatch.setattr(benchpress, "level_3", lambda circuit, seed, chip: peer_runs.append(circuit) or chain(10))
    monkeypatch.setattr(
        benchpress, "optimize", lambda _, objective, effort, **rest: chain(gates[objective] + gates[effort])
    )
    given = {"data": data, "part": "models", "objective": "size,depth", "effort": "normal,fast"}
    shares = {row["Options"]: row["Share"] for row in table(run_suite("benchpress", given))}
    assert shares == {"size, normal": "0.20", "size, fast": "0.30", "depth, normal": "0.40", "depth, fast": "0.50"}
    assert ["PauliEvolution" in circuit.count_ops() for circuit in peer_runs].count(True) == 1
    with pytest.raises(InputError, match="Did you mean 'fast'"):
        run_suite("benchpress", given | {"effort": "normal,fats"})
