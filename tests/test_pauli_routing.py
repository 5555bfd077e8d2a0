"""Routes made of SWAPs, twine and ladders, each replayed letter by letter and then as a circuit."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from cnot_nb.core.device import Device
from cnot_nb.mapping._paths import find_line
from cnot_nb.mapping._regions import get_region
from cnot_nb.pauli.algebra._circuit import Circuit, Gate
from cnot_nb.pauli.algebra._strings import letters_of
from cnot_nb.pauli.checks._replay import check_replay
from cnot_nb.pauli.network._assembly import assemble
from cnot_nb.pauli.network._network import network_of, widened
from cnot_nb.pauli.network._route import Goal, merit
from cnot_nb.pauli.two_local._routing import swap_routes
from cnot_nb.pauli.two_local._twine import twine_routes

QUICK = Goal(effort="fast", share=0.3)


def whole(device, weighted=False):
    device = Device(device)
    return get_region(device, np.arange(device.num_qubits), weighted)


def rotation(paulis, *qubits, angle=0.1234):
    return Gate("pauli", qubits, angle, paulis)


def layers(size, edges, count=1, kinds=("ZZ",)):
    layer = [rotation(kind, *edge) for edge in edges for kind in kinds] + [rotation("X", q) for q in range(size)]
    return network_of(Circuit(size, layer * count))


def qft(size, band, seed=0, swaps=False):
    names, gates = random.Random(seed).sample(range(size), size), []
    for j, u in enumerate(names):
        gates.append(Gate("h", (u,)))
        for v in names[j + 1 : j + 1 + band]:
            gates += [rotation("ZZ", u, v), rotation("Z", u, angle=0.01), rotation("Z", v, angle=0.01)]
    for u, v in zip(names[: size // 2 * swaps], names[::-1], strict=False):
        gates += [Gate("cx", (u, v)), Gate("cx", (v, u)), Gate("cx", (u, v))]
    return network_of(Circuit(size, gates))


def replay(network, region, route):
    size, count = region.size, len(network.angles)
    wide = widened(network, size)
    given = letters_of(np.concatenate([wide.strings, wide.tableau.strings]), size).astype(int)
    assert sorted(route.start) == list(range(size)) and sorted(route.order) == list(range(count))
    assert list(route.after) == sorted(route.after)
    x, z = given[:count] & 1, given[:count] >> 1
    first, second = np.nonzero(np.triu((x @ z.T + z @ x.T) % 2))
    place = np.argsort(route.order)
    assert (place[first] < place[second]).all()
    rows = given[:, np.argsort(route.start)]
    for done, move in enumerate([*route.moves.tolist(), None]):
        assert (np.count_nonzero(rows[route.order[route.after == done]], axis=1) == 1).all()
        if move:
            a, b, p, q = move
            assert region.costs[a, b]
            on_a, on_b = rows[:, a].copy(), rows[:, b].copy()
            rows[:, a] ^= p * ((on_b != 0) & (on_b != q))
            rows[:, b] ^= q * ((on_a != 0) & (on_a != p))
    assert np.array_equal(np.nonzero(rows[count:])[1], np.repeat(route.end, 2))
    check_replay(network, assemble(network, route), region, route.start, route.end)


def routes(search, network, region, start=None, homes=None, goal=QUICK):
    found = [route for _, route in search(network, [region], start, homes, goal)]
    for route in found:
        replay(network, region, route)
        assert start is None or np.array_equal(route.start, start)
        assert homes is None or np.array_equal(route.end, route.start if isinstance(homes, str) else homes)
    return found


def random_network(rng, size):
    "Stretches in which each qubit mostly keeps its axis, with some SWAPs among them."
    gates, axes = [], [rng.choice("XYZ") for _ in range(size)]
    fickle = rng.choice([0.02, 0.1, 0.6])
    for _ in range(rng.randrange(5, 70)):
        qubits = rng.sample(range(size), rng.choice([1, 2, 2, 2]))
        for qubit in qubits:
            axes[qubit] = rng.choice("XYZ") if rng.random() < fickle else axes[qubit]
        gates.append(rotation("".join(axes[q] for q in qubits), *qubits, angle=rng.uniform(0.01, 0.02)))
        if len(qubits) == 2 and rng.random() < 0.03:
            gates += [Gate("cx", tuple(qubits[::way])) for way in (1, -1, 1)]
    return network_of(Circuit(size, gates))


@pytest.mark.parametrize("search", [swap_routes, twine_routes])
def test_random_networks_under_every_layout_and_objective(search):
    rng, routed = random.Random(0), 0
    for seed in range(60):
        region = whole(rng.choice(["line:7", "ring:8", "grid:3x3", "guadalupe"]), weighted=True)
        network = random_network(rng, rng.randrange(2, 8))
        shuffled = np.array(rng.sample(range(region.size), region.size))
        given = np.arange(region.size)
        start, homes = rng.choice([(None, None), (None, "start"), (shuffled, None), (given, given), (given, shuffled)])
        goal = Goal(rng.choice(["size", "depth", "fidelity"]), "fast", seed, 0.05)
        routed += bool(routes(search, network, region, start, homes, goal))
    assert routed > (55 if search is swap_routes else 10)


@pytest.mark.parametrize("swaps", [False, True])
@pytest.mark.parametrize("size", [2, 3, 6, 17])
def test_qft_on_a_line(size, swaps):
    found = routes(twine_routes, qft(size, size, size, swaps), whole(f"line:{size}"))
    assert {route.method: len(route.moves) for route in found} == {"ladders": size**2 - size, "twine": size**2 - 1}


def test_twine_has_linear_depth():
    line, goal = whole("line:30"), QUICK._replace(objective="depth")
    assert merit(routes(twine_routes, qft(30, 30), line, goal=goal)[0].moves, line, goal)[0] <= 5 * 30


@pytest.mark.parametrize("band", [2, 5])
def test_banded_qft_takes_two_moves_a_pair_beyond_64_qubits(band):
    best = routes(twine_routes, qft(70, band), whole("grid:9x9"))[0]
    assert len(best.moves) == 2 * sum(70 - gap for gap in range(1, band + 1))


@pytest.mark.parametrize("count", [1, 2, 3])
def test_dense_layers(count):
    found = routes(twine_routes, layers(8, combinations(range(8), 2), count), whole("guadalupe"))
    assert [route.method for route in found] == ["ladders", "twine"] and len(found[0].moves) <= count * 8 * 8


def test_twine_stands_down_without_a_line_or_dense_sweeps():
    assert not routes(twine_routes, qft(5, 5), whole([(0, leaf) for leaf in range(1, 5)]))
    assert not routes(twine_routes, layers(60, nx.random_regular_graph(3, 60, seed=0).edges), whole("line:60"))


@pytest.mark.parametrize("search", [swap_routes, twine_routes])
@pytest.mark.parametrize("gates", [[], [rotation("X", 0)], [rotation("ZZ", 0, 1), rotation("ZZZ", 0, 1, 2)]])
def test_other_networks_get_no_route(search, gates):
    assert not routes(search, network_of(Circuit(3, gates)), whole("line:3"))


def test_a_long_line_is_found_in_a_heavy_hexagon_lattice():
    lattice = nx.Graph((end, edge) for edge in nx.hexagonal_lattice_graph(4, 4).edges for end in edge)
    region = whole(nx.convert_node_labels_to_integers(lattice))
    line = find_line(region.adjacency, 80)
    assert len(set(line)) == 80 and region.costs[line[:-1], line[1:]].all()


@pytest.mark.parametrize(("kinds", "moves"), [(("ZZ",), 2), (("XX", "YY"), 2), (("XX", "YY", "ZZ"), 3)])
def test_a_chain_is_embedded(kinds, moves):
    names, region = random.Random(1).sample(range(34), 34), whole("grid:6x6")
    edges = [names[k : k + 2] for k in [*range(0, 33, 2), *range(1, 33, 2)]]
    [route] = routes(swap_routes, layers(34, edges, kinds=kinds), region)
    assert merit(route.moves, region, Goal()) == (33 * moves, 2 * moves)


def test_repeated_layers_run_back_and_forth():
    edges, region = nx.random_regular_graph(3, 70, seed=0).edges, whole("grid:9x9")
    [route] = routes(swap_routes, layers(70, edges, 2), region)
    assert np.array_equal(route.start, route.end) and len(route.moves) < 2 * 105 * 6


def test_a_deep_circuit_is_routed_in_windows_and_repeatably():
    rng, region = random.Random(2), whole("grid:2x3")
    network = layers(6, [rng.sample(range(6), 2) for _ in range(300)], kinds=("XX", "YY", "ZZ"))
    first, second = (routes(swap_routes, network, region)[0] for _ in range(2))
    assert np.array_equal(first.moves, second.moves) and len(first.moves) < 300 * 4
