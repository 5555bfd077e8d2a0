"""The graph work that the searches share, against networkx and brute force."""

from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest

from cnot_nb.core.device import Device
from cnot_nb.mapping._embeddings import embeddings
from cnot_nb.mapping._paths import find_line
from cnot_nb.mapping._swapping import token_swaps


@pytest.mark.parametrize(("name", "length"), [("fez", 114), ("sherbrooke", 100), ("grid:12x10", 120), ("line:3", 1)])
def test_a_line_through_most_of_a_chip_is_found(name, length):
    device = Device(name)
    line = find_line(device.adjacency, length).tolist()
    assert len(set(line)) == length and nx.is_path(device.to_networkx(), line)


def test_the_longest_line_of_a_tree_is_found_and_no_longer_one():
    tree = nx.balanced_tree(2, 4)
    adjacency, longest = Device(tree).adjacency, nx.diameter(tree) + 1
    assert nx.is_path(tree, find_line(adjacency, longest).tolist())
    assert find_line(adjacency, longest + 1) is None


def test_a_line_avoids_a_poor_coupler():
    graph = nx.path_graph(9)
    nx.set_edge_attributes(graph, {edge: 0.2 if edge == (2, 3) else 0.01 for edge in graph.edges}, "error")
    assert sorted(find_line(Device(graph).adjacency, 6)) == [3, 4, 5, 6, 7, 8]


@pytest.mark.parametrize("pairs", [[(7, 2), (2, 7), (2, 4)], [(0, 1), (5, 3)], [(0, 1), (1, 2), (2, 0)]])
def test_every_embedding_is_listed(pairs):
    grid, qubits = Device("grid:2x3"), sorted({qubit for pair in pairs for qubit in pair})
    graph, ways = (
        grid.to_networkx(),
        (dict(zip(qubits, way, strict=True)) for way in permutations(range(6), len(qubits))),
    )
    expected = [sorted(way.items()) for way in ways if all(graph.has_edge(way[a], way[b]) for a, b in pairs)]
    assert sorted(sorted(way.items()) for way in embeddings(np.array(pairs), grid.edge_array, 6)) == expected


def test_tokens_reach_their_goals():
    grid, held = Device("grid:3x4"), list(range(12))
    goals = dict(pairwise(np.random.default_rng(0).permutation(12)[:8].tolist()))
    swaps = token_swaps(grid.edge_array, 12, goals, seed=0)
    for a, b in swaps:
        held[a], held[b] = held[b], held[a]
    assert grid.fits(swaps) and all(held[goal] == token for token, goal in goals.items())
