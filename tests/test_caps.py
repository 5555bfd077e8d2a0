"""Results are right on both sides of each size at which a search cuts its input or changes its method.

A cap is lowered until a small input lies beyond it. The same input under the usual caps is the other side.
"""

import sys
from functools import cache
from importlib import import_module
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.library import efficient_su2
from qiskit.quantum_info import Operator, random_clifford

from checks import assert_implements, random_cnots
from cnot_nb import BitMatrix, Device, optimize, synthesize
from cnot_nb.core.devices import _device_cache
from cnot_nb.mapping._regions import get_region
from cnot_nb.pauli.algebra._circuit import Circuit, Gate
from cnot_nb.pauli.beam._placement import Attraction, opening
from cnot_nb.pauli.beam._trials import beam_routes
from cnot_nb.pauli.checks._replay import check_replay
from cnot_nb.pauli.network._assembly import assemble
from cnot_nb.pauli.network._network import network_of, supports
from cnot_nb.pauli.network._route import Goal
from cnot_nb.search.portfolio import _portfolio


def compiled(circuit, device, **options):
    result = optimize(circuit, device, effort="fast", **options)
    assert Operator.from_circuit(result).equiv(circuit)


def ansatz():
    circuit = efficient_su2(5, reps=4, entanglement="circular")
    compiled(circuit.assign_parameters(np.random.default_rng(0).uniform(0.1, 1.4, circuit.num_parameters)), "line:5")


def pair_layers():
    circuit, rng = QuantumCircuit(6), np.random.default_rng(1)
    for _ in range(4):
        for pair in rng.permutation(list(combinations(range(6), 2)))[:8].tolist():
            circuit.rzz(rng.uniform(0.1, 1.4), *pair)
        circuit.rx(0.4, range(6))
    compiled(circuit, "line:6", objective="depth", layout="placed")


def one_layer():
    circuit = QuantumCircuit(6)
    for a, b in nx.wheel_graph(6).edges:
        circuit.cx(a, b)
        circuit.rz(0.3, b)
        circuit.cx(a, b)
    compiled(circuit, "line:6")


def clifford():
    compiled(random_clifford(6, seed=2).to_circuit(), "grid:2x3", layout="fixed")


def matrix(size, device, **options):
    def check():
        source = BitMatrix.random(size, seed=3).to_array()
        assert_implements(synthesize(source, device, **options), source)

    return check


def short_circuit():
    source = random_cnots(7, 7, seed=4)
    assert_implements(synthesize(source, "grid:3x4", layout="free"), source)


INPUTS = {
    "ansatz": ansatz,
    "pairs": pair_layers,
    "layer": one_layer,
    "clifford": clifford,
    "short": short_circuit,
    "fixed": matrix(8, "grid:2x4"),
    "placed": matrix(7, "guadalupe", layout="placed", objective="fidelity"),
    "deep": matrix(8, "line:8", objective="depth"),
    "tiny": matrix(4, "grid:3x3", layout="free"),
    "wide": matrix(24, "grid:4x6"),
    "complete": matrix(10, None, layout="free"),
}
CAPS = [
    ("pauli.beam._placement._MOST_COUNTED", 7, "ansatz"),
    ("pauli.beam._placement._MOST_PARTNERS", 1, "ansatz"),
    ("pauli.beam._trials._FIRST_WORK", 1, "ansatz"),
    ("pauli.beam._beam._WORK_PER_CALL", 1, "ansatz"),
    ("pauli.beam._costs._MAX_TABULATED", 2, "ansatz"),
    ("pauli.network._excursions._MAX_EXCURSION", 0, "layer"),
    ("pauli.network._folding._HORIZON", 2, "ansatz"),
    ("pauli.algebra._phase._BATCH", 2, "ansatz"),
    ("pauli.two_local._pairs.MAX_BLOCK", 1, "pairs"),
    ("pauli.two_local._routing.WINDOW", 1, "pairs"),
    ("pauli.two_local._routing.WINDOW", 3, "pairs"),
    ("pauli.two_local._routing.MIN_FILL", 0, "pairs"),
    ("pauli.two_local._routing.TRIALS_IN_ALL", 1, "pairs"),
    ("mapping._embeddings.VF2_STEPS", 1, "pairs"),
    ("pauli.two_local._sweeps.MAX_PLACES_PER_PAIR", 0, "pairs"),
    ("pauli.two_local._sweeps.MAX_PAIRS_COUNTED", 1, "layer"),
    ("pauli.two_local._twine.MAX_TWINE_MOVES", 0, "pairs"),
    ("pauli.clifford._elimination._WORTH_A_THREAD", 0, "clifford"),
    ("pauli.clifford._finishing._MAX_WIDTH", 1, "clifford"),
    ("pauli.clifford._finishing._MAX_DESCENT", 0, "clifford"),
    ("search.portfolio._starts.MAX_LOGICAL_QUBITS", 3, "short"),
    ("search.portfolio._starts.MAX_ROUTING_QUBITS", 3, "short"),
    ("search.portfolio._starts.MAX_REGION_QUBITS", 3, "placed"),
    ("search.portfolio._portfolio.MAX_LCNNS_QUBITS", 3, "placed"),
    ("search.portfolio._portfolio.MAX_LINE_QUBITS", {"normal": 3}, "deep"),
    ("search.portfolio._portfolio.MIN_DECODING_QUBITS", 6, "complete"),
    ("search.portfolio._portfolio.MIN_ANNEALING_QUBITS", {"normal": 6}, "complete"),
    ("search.beams._gate_beam.MAX_WORD_QUBITS", 6, "complete"),
    ("search.beams._gate_beam.WORTH_A_THREAD", 0, "fixed"),
    ("search.beams._elimination.WORTH_A_THREAD", 0, "wide"),
    ("search.portfolio._resynthesis.MAX_BEAM_QUBITS", 3, "fixed"),
    ("search.portfolio._resynthesis.MAX_BEAM_QUBITS", 3, "placed"),
    ("search.portfolio._resynthesis.MAX_WIDTH", 1, "fixed"),
    ("search.portfolio._resynthesis.MAX_WORDS", 1, "wide"),
    ("search.portfolio._resynthesis.MANY", 10, "wide"),
    ("search.portfolio._resynthesis.VERY_MANY", 10, "wide"),
    ("search.portfolio._resynthesis.MAX_COLUMN_QUBITS", 22, "wide"),
    ("search.portfolio._resynthesis.MAX_COLUMN_DEGREE", 1, "wide"),
    ("search.portfolio._resynthesis.MAX_COLUMN_WIDTH", 1, "wide"),
    ("search.portfolio._resynthesis.MAX_SET_QUBITS", 22, "wide"),
    ("mapping._scheduling.MAX_SLOTS", 10, "deep"),
    ("search.proofs._exact_steps.MAX_SHAPES", 1, "tiny"),
    ("search.proofs._exact_steps.MAX_LAYOUTS", 1, "tiny"),
    ("mapping._neighbourhoods.MAX_LISTED", 2, "tiny"),
    ("mapping._neighbourhoods.LISTED_UP_TO", 2, "tiny"),
    ("mapping._neighbourhoods.MAX_ORIGINS", 1, "placed"),
    ("mapping._regions.MAX_CACHED_QUBITS", 2, "fixed"),
]


@pytest.fixture(autouse=True)
def little_work_on_new_devices(monkeypatch):
    """Regions and tables are cached by device, so each test has devices of its own."""
    monkeypatch.setitem(_portfolio.WORK, "normal", 0.03)
    monkeypatch.setattr(_device_cache, "_recent_device", cache(_device_cache.Device))


@pytest.mark.parametrize("name", INPUTS)
def test_within_the_caps(name):
    INPUTS[name]()


@pytest.mark.parametrize(("cap", "value", "name"), CAPS, ids=[f"{cap}-{name}" for cap, _, name in CAPS])
def test_beyond_a_cap(cap, value, name, monkeypatch):
    home, _, constant = f"cnot_nb.{cap}".rpartition(".")
    usual = getattr(import_module(home), constant)
    for module in [module for path, module in sys.modules.items() if path.startswith(home.rpartition(".")[0])]:
        if vars(module).get(constant) is usual:  # its home, and the modules that import it
            monkeypatch.setattr(module, constant, value)
    INPUTS[name]()


def ladder_network(count):
    """Rotations between CNOTs, so that the frame changes to the very end."""
    steps = [(Gate("cx", (k % 3, k % 3 + 1)), Gate(("rx", "rz")[k % 2], (k % 3 + 1,), 0.3)) for k in range(count)]
    return network_of(Circuit(4, [gate for step in steps for gate in step]))


@pytest.mark.parametrize("count", [1, 7, 29, 30, 31])
def test_an_opening_has_the_supports_of_the_whole(count):
    network = ladder_network(30)
    assert np.array_equal(supports(opening(network, count)), supports(network)[:count])


@pytest.mark.parametrize("count", [5_000, 5_102])
def test_neighbours_attract_more_than_the_ends_of_a_long_ladder(count):
    network = ladder_network(count)
    assert len(network.strings) == count and network.frames.times[-1] > count - 50
    pulls = Attraction(network).within(10)
    assert np.diagonal(pulls, 1).min() > 10 * pulls[0, 3]


@pytest.mark.parametrize("graph", [nx.complete_graph(20), nx.complete_graph(22), nx.star_graph(30)], ids=str)
def test_the_beam_where_it_cannot_try_every_coupler(graph):
    """Its caps of 24 couplers for a rotation and 200 for a step are compiled in, so these devices are large."""
    size, rng = len(graph), np.random.default_rng(5)
    gates = [Gate("pauli", tuple(range(size)), 0.3, "".join(rng.choice(list("XYZ"), size))) for _ in range(3)]
    network, region = network_of(Circuit(size, gates)), get_region(Device(graph), np.arange(size))
    _, route = beam_routes(network, [region], np.arange(size), None, Goal(effort="fast", share=0.1), rival=None)[0]
    check_replay(network, assemble(network, route), region, route.start, route.end)
