"""Tune one of the rotation beam's `STYLES` on some circuits, and print the `Style(...)` that it finds.

    python -m tools.tune_styles circuits/*.qasm --device guadalupe --style local --seed 0

The search is a (1 + λ) evolution strategy on the geometric mean of the moves of narrow beams. It starts from the
style's present values, so it refines them, and does not show that they could be found from nothing. Only numbers that
are not 0 are varied, since 0 switches a mechanism off. A third of the circuits are held out and only reported on: a
style that gains on the others alone has been fitted to them. Measurements and other fences are ignored.
"""

import argparse
from collections.abc import Sequence
from functools import partial
from statistics import geometric_mean
from typing import Any, NamedTuple

import numpy as np

from cnot_nb import Device, InputError
from cnot_nb.cli._options import add_device_option, open_device
from cnot_nb.core.runtime._kernels import Ints, parallel_map
from cnot_nb.formats._sources import load_circuit
from cnot_nb.mapping._neighbourhoods import good_regions
from cnot_nb.mapping._regions import Region
from cnot_nb.pauli.algebra._circuit import Circuit
from cnot_nb.pauli.beam._beam import run_beam
from cnot_nb.pauli.beam._states import Style, new_search
from cnot_nb.pauli.beam._trials import _MOVES_PER_SPREAD, STYLES, beam_routes
from cnot_nb.pauli.network._network import PauliNetwork, network_of
from cnot_nb.pauli.network._route import Goal
from cnot_nb.transpiler.lowering._variants import lower

_STEP = 0.25  # of a number, in logarithms: more explores further, and spoils more children
_BELOW_ONE = ("near_fading", "far_fading", "slack")
_SEEDS = 3  # runs on each circuit: more tells a gain from luck, and takes longer
_MOST_WORK = 1e8  # of one run: a style that needs more has scrambled the frame, and counts as infinitely bad


class Case(NamedTuple):
    "A circuit with its region and its placement, which every style shares."

    network: PauliNetwork
    region: Region
    start: Ints


def read_case(path: str, device: Device, seed: int) -> Case:
    "The circuit in a file on the qubits that it uses, placed by a quick search."
    gates = [gate for piece in lower(load_circuit(path)).pieces for gate in piece.gates]
    wires = {qubit: wire for wire, qubit in enumerate(sorted({qubit for gate in gates for qubit in gate.qubits}))}
    network = network_of(Circuit(len(wires), [g._replace(qubits=tuple(wires[q] for q in g.qubits)) for g in gates]))
    if len(wires) < 2 or not network.angles:
        raise InputError(f"{path}: the beam needs a circuit with rotations, on two qubits or more")
    if len(wires) > device.num_qubits or not (regions := good_regions(device, len(wires), False, 1)):
        raise InputError(f"{path}: the device has no {len(wires)} connected qubits")
    if not (routes := beam_routes(network, regions, None, None, Goal(effort="fast", seed=seed))):
        raise InputError(f"{path}: the beam gives up on this circuit")
    return Case(network, regions[0], routes[0][1].start)


def mean_moves(style: Style, cases: Sequence[Case], width: int) -> float:
    "The geometric mean of one more than the moves, with the trials' own guess at those of the closing Clifford."
    sizes = []
    for network, region, start in cases:
        for seed in range(_SEEDS):
            search = new_search(network, region, start, None, style, width)
            search.counts["seed"] = seed
            if (path := run_beam(search, most_work=_MOST_WORK)) is None:
                return np.inf
            sizes.append(1 + len(path.moves) + _MOVES_PER_SPREAD * path.spread)
    return geometric_mean(sizes)


def mutated(style: Style, rng: np.random.Generator) -> Style:
    "A style in which about half of the numbers have changed."
    changes: dict[str, Any] = {}
    for name, value in style._asdict().items():
        if rng.random() < 0.5:
            new = float(f"{value * np.exp(rng.normal(0, _STEP)):.3g}")
            changes[name] = max(1, round(new)) if name == "choices" else min(new, 0.99) if name in _BELOW_ONE else new
    return style._replace(**changes)


def tune(style: Style, cases: Sequence[Case], options: argparse.Namespace, rng: np.random.Generator) -> Style:
    "The best of `style` and its descendants."
    measure = partial(mean_moves, cases=cases, width=options.width)
    best = measure(style), style
    for generation in range(options.generations):
        children = [mutated(best[1], rng) for _ in range(options.children)]
        best = min([best, *zip(parallel_map(measure, children), children, strict=True)], key=lambda pair: pair[0])
        print(f"generation {generation + 1}: {best[0]:.1f} moves", flush=True)
    return best[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", help="circuits, at least two")
    add_device_option(parser)
    parser.add_argument("--style", choices=list(STYLES), required=True, help="the one to start from")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--generations", type=int, default=30)
    parser.add_argument("--children", type=int, default=8, help="in each generation")
    parser.add_argument("--width", type=int, default=4, help="of each beam")
    options = parser.parse_args()
    if len(options.files) < 2:
        parser.error("give at least two circuits, so that one can be held out")
    if options.seed < 0 or min(options.generations, options.children, options.width) < 1:
        parser.error("--seed must be at least 0, and --generations, --children and --width at least 1")
    rng, present = np.random.default_rng(options.seed), STYLES[options.style]
    files, held = rng.permutation(sorted(options.files)).tolist(), max(1, len(options.files) // 3)
    try:
        device = open_device(options.device)
        cases = [read_case(path, device, options.seed) for path in files]
    except InputError as error:
        parser.error(str(error))
    print("held out:", *files[:held])
    tuned = tune(present, cases[held:], options, rng)
    for name, some in ("tuned on", cases[held:]), ("held out", cases[:held]):
        before, after = (mean_moves(style, some, options.width) for style in (present, tuned))
        print(f"{name}, {len(some)} of {len(cases)} circuits: {before:.1f} moves before, {after:.1f} after")
    print(tuned)


if __name__ == "__main__":
    main()
