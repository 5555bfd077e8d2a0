"""The script that tunes the rotation beam's styles."""

import re

import pytest
from qiskit import qasm2
from qiskit.circuit.random import random_circuit

from cnot_nb.pauli.beam._states import Style
from tools import tune_styles


def run(monkeypatch, folder, count, device):
    files = [folder / f"{seed}.qasm" for seed in range(count)]
    for seed, file in enumerate(files):
        qasm2.dump(random_circuit(4, 4, 3, seed=seed), file)
    options = ["--device", device, "--style", "dense", "--generations", "2", "--children", "3"]
    monkeypatch.setattr("sys.argv", ["tune_styles", *map(str, files), *options])
    tune_styles.main()


def test_the_printed_style_has_the_reported_moves_on_the_circuit_held_out(monkeypatch, tmp_path, capsys):
    run(monkeypatch, tmp_path, 2, "line:4")
    first, *_, tuned_on, held_out, printed = capsys.readouterr().out.splitlines()
    before, after = map(float, re.findall(r"\d+\.\d", tuned_on))
    style = eval(printed, {"Style": Style})
    case = tune_styles.read_case(first.removeprefix("held out: "), tune_styles.Device("line:4"), 0)
    assert after <= before and style.slack == style.reward == 0
    assert held_out.endswith(f" {tune_styles.mean_moves(style, [case], 4):.1f} after")


@pytest.mark.parametrize(("count", "device", "cause"), [(1, "line:4", "at least two"), (2, "line:3", "no 4 connected")])
def test_bad_input_is_refused_with_its_cause(monkeypatch, tmp_path, capsys, count, device, cause):
    with pytest.raises(SystemExit):
        run(monkeypatch, tmp_path, count, device)
    assert cause in capsys.readouterr().err.splitlines()[-1]
