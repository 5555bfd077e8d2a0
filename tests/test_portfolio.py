"""`method="auto"` under every layout and objective, on awkward inputs and devices."""

from functools import partial
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest
from qiskit import transpile
from qiskit.circuit.library import LinearFunction
from qiskit.quantum_info import Operator

from checks import assert_implements, circuit_of, connected_graphs, random_cnots
from cnot_nb import BitMatrix, Device, InputError, synthesize

LAYOUTS, OBJECTIVES = ["fixed", "placed", "free"], ["size", "depth", "fidelity"]


def sources(n, seed):
    rng = np.random.default_rng(seed)
    shuffled = LinearFunction(random_cnots(n, 2, seed)).linear[rng.permutation(n)]
    cancelling = circuit_of([(0, n - 1), (0, n - 1)], n)
    return [BitMatrix.random(n, seed), random_cnots(n, n, seed), np.eye(n)[rng.permutation(n)], shuffled, cancelling]


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_option_gives_a_right_circuit(layout, objective):
    devices = [(None, 7), ("quito", 4), ("guadalupe", 7), ("torino", 6), ("line:2", 2), ("grid:5x5", 23)]
    for seed, (device, n) in enumerate(devices + [(graph, 8) for graph in connected_graphs(9)[1:]]):
        for k, source in enumerate(sources(n, seed)):
            clean, effort = (seed + k) % 2 == 0, "normal" if n < 9 and (seed + k) % 5 == 0 else "fast"
            options = {"layout": layout, "objective": objective, "ancillas": "clean" if clean else "dirty"}
            result = synthesize(source, device, effort=effort, seed=seed, **options)
            assert_implements(result, source, clean=clean)
            assert layout == "free" or result.initial_layout == result.final_layout


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_circuit_that_fits_never_gets_worse(layout):
    device, rng = Device("guadalupe"), np.random.default_rng(0)
    for size in (1, 4, 12, 40):
        gates = [rng.permutation(device.edges[i]).tolist() for i in rng.integers(len(device.edges), size=size)]
        circuit = circuit_of(gates, 16)
        run = partial(synthesize, circuit, device, layout=layout, effort="fast")
        assert run().size <= size and run(objective="depth").depth <= circuit.depth()
        assert run(objective="fidelity").fidelity >= device.fidelity(gates) - 1e-12


@pytest.mark.parametrize("layout", LAYOUTS)
def test_up_to_five_qubits_is_optimal(layout):
    for seed, device in enumerate([None, "line:5", "quito", "yorktown"]):
        matrix = BitMatrix.random(5, seed)
        result = synthesize(matrix, device, layout=layout, effort="fast")
        assert (result.size, result.optimal) == (synthesize(matrix, device, layout=layout, method="exact").size, True)


def test_a_result_that_spends_gates_on_fidelity_is_not_called_optimal():
    run = partial(synthesize, BitMatrix.random(5, 3), "quito", effort="fast")
    smallest, likeliest = run(), run(objective="fidelity")
    assert likeliest.size > smallest.size and likeliest.fidelity > smallest.fidelity
    assert (smallest.optimal, likeliest.optimal) == (True, False)


def test_without_error_rates_fidelity_means_size():
    run = partial(synthesize, BitMatrix.random(6, 0), "grid:2x3", effort="fast")
    assert run(objective="fidelity").gates == run().gates


@pytest.mark.parametrize("effort", ["fast", "normal"])
def test_chains_stay_chains(effort):
    for n, device in [(5, "guadalupe"), (5, "grid:3x3"), (40, "fez")]:
        order = np.random.default_rng(n).permutation(n).tolist()
        chain = circuit_of(pairwise(order), n)
        for source, layout in product([chain, LinearFunction(chain).linear], ["placed", "free"]):
            assert synthesize(source, device, layout=layout, effort=effort).size == n - 1


def test_never_more_than_qiskit():
    for seed, size in enumerate([6, 12, 20, 40]):
        circuit, coupling = random_cnots(16, size, seed), Device("grid:4x4").coupling_map()
        routed = transpile(
            circuit, coupling_map=coupling, basis_gates=["cx", "u"], optimization_level=3, seed_transpiler=seed
        )
        assert synthesize(circuit, coupling, layout="free", effort="fast", seed=seed).size <= routed.count_ops()["cx"]


def test_idle_qubits_do_not_count_and_layouts_reach_qiskit():
    circuit = circuit_of([(15, 2), (2, 9), (9, 7), (7, 11), (11, 15)], 16)
    result = synthesize(circuit, "quito", layout="free")
    assert [i for i, place in enumerate(result.initial_layout) if place is not None] == [2, 7, 9, 11, 15]
    small = circuit_of([(4, 0), (0, 2), (2, 1), (1, 3), (3, 4)], 5)
    assert Operator.from_circuit(result.to_qiskit()) == Operator(small)


def test_clean_ancillas_help():
    sizes = [synthesize(circuit_of([(0, 6)], 7), "ring:8", ancillas=kind).size for kind in ("dirty", "clean")]
    assert sizes == [4, 3]


def test_blocks_may_sit_in_different_pieces():
    pieces, circuit = [(0, 1), (1, 2), (3, 4), (4, 5)], circuit_of([(0, 5), (5, 3), (3, 0), (1, 4), (2, 4)], 6)
    assert_implements(synthesize(circuit, pieces, layout="placed"), circuit)
    with pytest.raises(InputError, match="cut off"):
        synthesize(BitMatrix.random(4, 1), pieces, layout="free")


def test_directed_graphs():
    for seed, graph in enumerate([nx.cycle_graph(7, nx.DiGraph), nx.path_graph(8).to_directed()]):
        matrix = BitMatrix.random(7, seed)
        result = synthesize(matrix, graph)
        assert_implements(result, matrix, graph)
        assert result.size < synthesize(matrix, graph, method="directed").size
    assert synthesize([[1, 1], [0, 1]], nx.DiGraph([(0, 1)]), layout="placed").initial_layout == [1, 0]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_time_limit_returns_the_best_so_far(objective):
    matrix = BitMatrix.random(16)
    for limit in (0, 0.2):
        result = synthesize(matrix, "guadalupe", layout="free", objective=objective, effort="high", time_limit=limit)
        assert_implements(result, matrix)
    with pytest.raises(InputError, match="time_limit must"):
        synthesize(matrix, time_limit=-1)


def test_the_result_does_not_depend_on_the_threads(monkeypatch):
    run = partial(synthesize, random_cnots(9, 30, 0), "guadalupe", layout="free", objective="fidelity")
    both = run().gates
    monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", 1)
    assert run().gates == both


def test_a_search_whose_qubits_are_cut_off_is_logged(caplog):
    one_way = nx.cycle_graph(6, nx.DiGraph)  # no coupler is two-way
    with caplog.at_level("INFO", "cnot_nb"):
        synthesize(BitMatrix.random(6, 1), one_way, effort="fast")
    assert "two-way couplers alone was skipped" in caplog.text


def test_a_search_that_breaks_is_not_skipped(monkeypatch):
    def broken(*args, **options):
        raise InputError("a fault in the search")

    monkeypatch.setattr("cnot_nb.search.portfolio._portfolio.lcnns", broken)
    with pytest.raises(InputError, match="a fault in the search"):
        synthesize(BitMatrix.random(3, 1), "quito", layout="placed", objective="fidelity")
