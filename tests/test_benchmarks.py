"The suites run, and their peers solve the same problem as we do. Nothing here checks a time."

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from cnot_nb import Device, InputError
from cnot_nb.benchmarks import _pyzx_peer as pyzx_peer
from cnot_nb.benchmarks import _scale as scale
from cnot_nb.benchmarks._measure import random_matrices
from cnot_nb.benchmarks._qiskit_peer import cnots_of, qiskit_routing
from cnot_nb.benchmarks._suites import run_suite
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


def test_scale_suite_reports_a_missed_target(monkeypatch):
    monkeypatch.setattr(scale, "SIDES", (3, 4))
    monkeypatch.setattr(scale, "MAX_BYTES", 1000)
    assert [row["Target"].endswith("MISSED") for row in table(run_suite("scale", {}))] == [False, True]


def test_a_wrong_circuit_from_pyzx_is_caught(monkeypatch):
    steiner = pytest.importorskip("pyzx.routing.steiner")
    monkeypatch.setattr(steiner, "rec_steiner_gauss", lambda *args, **options: None)
    with pytest.raises(VerificationError):
        pyzx_peer.pyzx_score(Device("grid:3x3"), random_matrices(9, 1, 0))


def test_missing_pyzx_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(pyzx_peer, "find_spec", lambda name: None)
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


def test_benchpress_suite_beside_qiskit_and_tket(tmp_path):
    pytest.importorskip("pytket")
    folder = tmp_path / "benchpress" / "chemistry"
    folder.mkdir(parents=True)
    (folder / "hop.json").write_text('{"paulis": ["XZZX", "YZZY", "ZIIZ"], "coeffs": [0.1, 0.2, 0.3]}')
    for part, peer in [("chemistry", "Qiskit"), ("all-to-all", "tket")]:
        row, total = table(run_suite("benchpress", {"data": str(tmp_path), "part": part, "effort": "fast"}))
        assert row["Peer"] == peer and row["Qubits"] == "4"
        assert float(total["Share"]) == pytest.approx(int(row["Gates"]) / int(row["Peer's gates"]), abs=0.006)
