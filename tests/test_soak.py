"""A quick slice of the soak suite passes, and the suite notices each way in which a case can fail."""

import math

import numpy as np
import pytest

from cnot_nb import InputError, optimize
from cnot_nb.benchmarks import _soak as soak
from cnot_nb.benchmarks._suites import run_suite
from cnot_nb.benchmarks.inputs._random_kinds import KINDS, circuit_of_kind
from cnot_nb.cli.main import main
from cnot_nb.transpiler.checks import _checking


@pytest.fixture
def small(monkeypatch):
    monkeypatch.setattr(soak, "SIZE_RANGES", [soak.SizeRange(1.0, (3, 5), (20, 40), ("fast",))])


@pytest.mark.parametrize("number", range(len(KINDS)))
def test_a_slice_passes(number, small):
    outcome = soak.run_case(number)
    assert outcome.failure is None
    assert outcome.verified or outcome.kind in ("opaque gates", "control flow", "mixed")


@pytest.mark.parametrize("number", range(len(KINDS), 2 * len(KINDS)))
def test_a_slice_passes_link_by_link(number, small, monkeypatch):
    monkeypatch.setattr(_checking, "_SECONDS", -math.inf)
    outcome = soak.run_case(number)
    assert outcome.failure is None and outcome.check != "end to end"


def test_a_case_follows_from_its_number(small):
    first, again, other = (soak.draw_case(number) for number in (2, 2, 2 + len(KINDS)))
    assert (first.circuit, first.options) == (again.circuit, again.options)
    assert first.kind == other.kind and first.circuit != other.circuit


def test_control_flow_of_every_sort_is_drawn():
    circuit = circuit_of_kind("control flow", 4, 200, np.random.default_rng(0))
    assert {"if_else", "for_loop", "while_loop", "switch_case"} <= set(circuit.count_ops())


@pytest.mark.parametrize(
    ("spoil", "failure"),
    [
        (lambda result: result.clear(), "differs"),
        (lambda result: result.ccx(0, 1, 2), "does not fit"),
        (lambda result: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_failure_is_listed(spoil, failure, small, monkeypatch, capsys):
    def spoilt(*args, **options):
        spoil(result := optimize(*args, **options))
        return result

    monkeypatch.setattr(soak, "optimize", spoilt)
    main("bench soak --seed 2 --count 1".split())
    (line,) = [line for line in capsys.readouterr().out.splitlines() if "case 2: rotations" in line]
    assert failure in line


@pytest.mark.parametrize(("count", "minutes", "cases"), [(3, None, 3), (3, 60, 3), (None, 0, 1), (None, None, 100)])
def test_the_first_limit_ends_the_run(count, minutes, cases, monkeypatch):
    monkeypatch.setattr(soak, "run_case", lambda number: soak.CaseResult(number, "linear", 2, 1, "replay", number > 0))
    total = soak.run_soak(0, count, minutes, "cases")[-1]
    assert (total["Cases"], total["Check: replay"], total["Verified"], total["Failed"]) == (cases, cases, cases - 1, 0)


@pytest.mark.parametrize("given", [{"minutes": -1.0}, {"minutes": float("nan")}, {"count": 0}, {"part": "models"}])
def test_bad_options_are_refused(given):
    with pytest.raises(InputError, match=next(iter(given))):
        run_suite("soak", given)
