"""The rotation beam: every style, its limits, its scores, and its independence of threads."""

import ast
import json
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest

from cnot_nb import Device
from cnot_nb.core.runtime import _kernels
from cnot_nb.mapping._regions import Region
from cnot_nb.pauli.algebra._circuit import Circuit, Gate
from cnot_nb.pauli.algebra._strings import anticommute, apply_moves, letters_of
from cnot_nb.pauli.beam._beam import _advance, run_beam
from cnot_nb.pauli.beam._states import new_search
from cnot_nb.pauli.beam._trials import STYLES, beam_routes
from cnot_nb.pauli.network._network import network_of
from cnot_nb.pauli.network._route import Goal


def random_rotations(size, count, seed):
    rng = np.random.default_rng(seed)
    qubits = [tuple(rng.choice(size, 3, replace=False).tolist()) for _ in range(count)]
    return [Gate("pauli", each, 0.3, "".join(rng.choice(list("XYZ"), 3))) for each in qubits]


def random_network(size, count, seed):
    return network_of(Circuit(size, random_rotations(size, count, seed)))


def whole(device, weighted=False):
    return Region(Device(device), np.arange(Device(device).num_qubits), weighted)


def assert_does_the_rotations(path, network, region):
    assert sorted(path.order) == list(range(len(network.strings)))
    assert (region.hops[path.moves[:, 0], path.moves[:, 1]] == 1).all()
    place = np.argsort(path.order)
    clashes = np.triu(anticommute(network.strings[:, None], network.strings[None]))
    assert not (clashes & (place[:, None] > place)).any()
    for rotation, after in zip(path.order, path.after, strict=True):
        letters = letters_of(network.strings[rotation : rotation + 1], region.size)
        apply_moves(letters, path.moves[:after])
        assert np.count_nonzero(letters) == 1


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("device, count", [("ring:7", 250), ("full:6", 40), ("grid:8x9", 12)])
def test_each_style_does_every_rotation_on_one_qubit(style, device, count):
    region = whole(device)
    network = random_network(region.size, count, seed=count)
    path = run_beam(new_search(network, region, np.arange(region.size), None, STYLES[style], 3))
    assert_does_the_rotations(path, network, region)


@pytest.mark.parametrize("style", STYLES)
def test_a_nearly_free_coupler_is_not_tidied_for_ever(style):
    region, network = whole([(0, 1, 1e-6), (1, 2, 0.1), (2, 3, 0.1), (3, 4, 1e-6)], True), random_network(5, 30, 0)
    path = run_beam(new_search(network, region, np.arange(5), None, STYLES[style], 4), most_work=1e7)
    assert_does_the_rotations(path, network, region)


def test_a_beam_that_scrambles_a_wide_frame_stops_at_its_limit():
    region, network = whole("grid:8x9"), random_network(72, 500, 0)
    search = new_search(network, region, np.arange(72), None, STYLES["dense"], 2)
    assert run_beam(search, most_work=3e6) is None
    assert search.costs.work[0] < 1e7


def test_the_routes_do_not_depend_on_the_threads(monkeypatch):
    def moves():
        routes = beam_routes(random_network(6, 40, 1), [whole("line:6")], None, None, Goal(effort="fast", seed=3))
        return [route.moves.tolist() for _, route in routes]

    together = moves()
    monkeypatch.setattr(_kernels, "num_threads", lambda: 1)
    assert together and moves() == together


@pytest.fixture(scope="module")
def plain():
    """The functions of the page that states the beam's scores in plain Python, without its examples."""
    page = json.loads((Path(__file__).parent.parent / "nbs/pauli/beam/scores.ipynb").read_text(encoding="utf-8"))
    code = ast.parse("\n".join("".join(cell["source"]) for cell in page["cells"] if cell["cell_type"] == "code"))
    code.body = [node for node in code.body if isinstance(node, ast.Import | ast.ImportFrom | ast.FunctionDef)]
    module = ModuleType("scores")
    exec(compile(code, "scores.ipynb", "exec"), vars(module))
    return module


@pytest.mark.parametrize(
    ("device", "style", "count", "homing"),
    [
        ("grid:2x3", STYLES["local"], 80, False),  # more rotations than the lookahead holds
        ("ring:6", STYLES["layers"]._replace(depth=1.0, early=0.3), 12, True),
        ([(0, 1, 1e-6), (1, 2, 0.1), (2, 3, 0.02), (1, 4, 0.05)], STYLES["arithmetic"], 4, True),
        ("grid:3x7", STYLES["dense"], 6, True),  # too large for a table of costs
    ],
)
def test_the_kernels_score_states_and_moves_as_the_plain_functions_do(plain, device, style, count, homing):
    region, rng = whole(device, weighted=isinstance(device, list)), np.random.default_rng(count)
    start, homes = rng.permutation(region.size), rng.permutation(region.size) if homing else None
    gates = [Gate("cx", (0, 2)), *random_rotations(region.size, count, seed=count)]
    search = new_search(network_of(Circuit(region.size, gates)), region, start, homes, style, 2)
    search = search._replace(history=np.zeros((10_000, 2), np.int32))
    counts, states, couplers_checked = search.counts[0], [], 0
    for _ in range(24):
        visits, refreshed, before = counts["visits"], counts["refreshed"], states
        _advance(search, search.costs.work[0] + 1)
        live = search.beam.live[: counts["live"]]
        states = [plain.read_state(search, region, state) for state in live]
        scores = [plain.state_score(search, region, start, *state) for state in states]
        assert search.beam.facts["score"][live].tolist() == scores
        if counts["refreshed"] == refreshed:  # the step began with the states and the weights that we know
            for coupler in rng.permutation(np.flatnonzero(search.candidates.weighed > visits))[:2]:
                state = before[search.candidates.weighed[coupler] - visits - 1]
                moves = plain.nine_moves(*region.edges[coupler])
                gains = [plain.move_gain(search, region, start, *state, move) for move in moves]
                assert search.candidates.gains[coupler].tolist() == gains
                couplers_checked += 1
    assert couplers_checked >= 10 and any(done for _, done in states)
