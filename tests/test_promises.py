"""What earlier releases offered is still there, and what they wrote still loads. Additions never fail these tests.

In `released/`, `names.txt` lists the first release's public names and signatures, and `reports.json` holds what it
printed for some commands on the circuits beside it. `released/second/` has what the second (commit cebee12) added,
with its flags and suites in `help.json` and its metadata in `metadata.json`. All are records: do not regenerate them.
"""

import inspect
import json
import pkgutil
import re
import shutil
import tomllib
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Operator, Pauli, Statevector
from qiskit_aer import AerSimulator
from scipy.linalg import expm

import cnot_nb
from checks import assert_implements, circuit_of
from cnot_nb.cli.main import main

RELEASED = Path(__file__).parent / "released"
SECOND = RELEASED / "second"
NAMES = [line for folder in (RELEASED, SECOND) for line in (folder / "names.txt").read_text().splitlines()]
SECOND_HELP, SECOND_REPORTS, SECOND_METADATA = (
    json.loads((SECOND / f"{name}.json").read_text()) for name in ("help", "reports", "metadata")
)
REPORTS = json.loads((RELEASED / "reports.json").read_text())
EXAMPLES = {  # of the classes that set attributes in `__init__`
    "Device": lambda kind: kind("line:2"),
    "BitMatrix": lambda kind: kind([[1]]),
    "Synthesis": lambda kind: cnot_nb.synthesize([[1]], method="pmh"),
    "CoverInstance": lambda kind: kind(nx.path_graph(2)),
}


def parameters_of(function):
    if inspect.isclass(function) and inspect.isfunction(function.__init__):  # Qiskit's passes hide it in a metaclass
        return list(inspect.signature(function.__init__).parameters.values())[1:]
    return list(inspect.signature(function).parameters.values())


def broken_arguments(before, now):
    """The arguments through which a call that suited `before` would fail, or mean something else, with `now`."""
    old, new = parameters_of(before), parameters_of(now)

    def is_kept(position, was):
        if was.kind == was.VAR_KEYWORD:
            return any(found.kind == was.kind for found in new)
        places = new if was.kind == was.KEYWORD_ONLY else new[position : position + 1]
        return any(
            (found.name, found.kind) == (was.name, was.kind) and was.default in (was.empty, found.default)
            for found in places
        )

    required = {p.name for p in new if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    return {was.name for k, was in enumerate(old) if not is_kept(k, was)} | (required - {was.name for was in old})


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        (lambda a, b=1, extra=0, *, more=0, c=2: 0, set()),
        (lambda a, extra=0, b=1, *, c=2: 0, {"b"}),
        (lambda a, *, b=1, c=3: 0, {"b", "c"}),
        (lambda a, b, *, d: 0, {"b", "c", "d"}),
    ],
)
def test_the_comparison_of_signatures(now, broken):
    assert broken_arguments(lambda a, b=1, *, c=2: 0, now) == broken


@pytest.mark.parametrize("line", NAMES, ids=lambda line: line.partition("(")[0])
def test_names_and_arguments(line):
    path, _, arguments = line.partition("(")
    module, name, attribute = re.fullmatch(r"(.+):(\w+)\.?(\w*)", path).groups()
    found = pkgutil.resolve_name(f"{module}:{name}")
    assert name in pkgutil.resolve_name(module).__all__ or name == "__version__"
    if attribute:
        found = getattr(found if hasattr(found, attribute) else EXAMPLES[name](found), attribute)
    if arguments:
        assert not broken_arguments(eval(f"lambda {arguments[:-1]}: None"), found)


def test_exceptions_keep_their_bases():
    assert issubclass(cnot_nb.InputError, ValueError)
    assert issubclass(pkgutil.resolve_name("cnot_nb.core.errors:VerificationError"), RuntimeError)


FILES, SEARCH = "-o --output --json", "-d --device --layout --objective --effort --seed"
HELP = {
    "--help": "--version synth optimize simplify compositions devices bench",
    "synth --help": f"{FILES} {SEARCH} --no-qiskit --method --ancillas --time-limit",
    "optimize --help": f"{FILES} {SEARCH}",
    "simplify --help": f"{FILES} --template --rules --cost",
    "compositions --help": f"{FILES} --limit",
    "bench --help": "--count --seed --effort --qubits --data",
    "bench": "random speed scale steiner exact placed free all-to-all depth fidelity large structured compositions "
    "templates revlib circuits arithmetic algorithms plugin growth success startup",
    "devices": "line:N ring:N star:N full:N grid:RxC aspen qx5 tokyo guadalupe fez",
}


@pytest.mark.parametrize(("command", "words"), [*HELP.items(), *SECOND_HELP.items()], ids=lambda text: text[:20])
def test_commands_and_flags(command, words, capsys):
    try:
        status = main(command.split())
    except SystemExit as stop:
        status = stop.code
    assert status == 0
    assert set(words.split()) <= set(re.findall(r"[-\w:]+", capsys.readouterr().out))


CHOICES = {
    "method": "auto exact pmh steiner_gauss genetic_steiner rowcol sbe lcnns dep_anc_grid directed",
    "layout": "fixed placed free",
    "objective": "size depth fidelity",
    "effort": "fast normal high",
    "ancillas": "dirty clean",
}
NEEDS = {
    "genetic_steiner": {"layout": "placed"},
    "lcnns": {"layout": "placed"},
    "dep_anc_grid": {"layout": "placed", "ancillas": "clean", "device": "grid:4x4"},
}


@pytest.mark.parametrize(("option", "value"), [(key, value) for key in CHOICES for value in CHOICES[key].split()])
def test_values_of_options(option, value):
    matrix, options = [[1, 0], [1, 1]], {"device": [(0, 1, 0.01)], option: value} | NEEDS.get(value, {})
    assert_implements(cnot_nb.synthesize(matrix, **options), matrix, clean=options.get("ancillas") == "clean")


@pytest.mark.parametrize(
    ("group", "name", "target"),
    [
        ("scripts", "cnot-nb", "cli.main:main"),
        ("qiskit.transpiler.layout", "cnot_nb", "transpiler.plugins:LayoutStage"),
        ("qiskit.transpiler.optimization", "cnot_nb", "transpiler.plugins:OptimizationStage"),
        ("qiskit.synthesis", "linear_function.cnot_nb", "transpiler.plugins:LinearSynthesis"),
        ("qiskit.synthesis", "permutation.cnot_nb", "transpiler.plugins:LinearSynthesis"),
        ("nbdev", "cnot_nb", "_modidx:d"),
    ],
)
def test_entry_points(group, name, target):
    project = tomllib.loads((RELEASED.parents[1] / "pyproject.toml").read_text())["project"]
    declared = (project | project["entry-points"])[group][name]
    assert pkgutil.resolve_name(declared) is pkgutil.resolve_name(f"cnot_nb.{target}")


def fields(value, path=""):
    """The path and type of everything in a JSON object. A null has no type to keep."""
    found = set() if value is None else {(path, "number" if type(value) in (int, float) else type(value).__name__)}
    for key, inner in value.items() if isinstance(value, dict) else []:
        found |= {(f"{path}.{key}", "present")} | fields(inner, f"{path}.{key}")
    return found


def test_metadata_fields():
    circuit = circuit_of([(0, 2)], 3)
    report = cnot_nb.optimize(circuit, "line:2", effort="fast").metadata["optimize"]
    assert fields({"method": "", "two_qubit_gates": 1, "qiskit_two_qubit_gates": 1, "left_out": []}) <= fields(report)
    assert (report["two_qubit_gates"], report["left_out"]) == (1, [1])
    report = cnot_nb.simplify(circuit, report=True).metadata["simplify"]
    assert fields({"cost_before": 1, "cost_after": 1, "rules": {}}) <= fields(report)


def test_metadata_fields_of_the_second_release():
    optimized = cnot_nb.optimize(cnot_nb.load(RELEASED / "idle.qasm"), "quito", effort="fast")
    simplified = cnot_nb.simplify(cnot_nb.load(RELEASED / "toffoli.real"), report=True)
    assert not fields(SECOND_METADATA) - fields(optimized.metadata | simplified.metadata)


@pytest.mark.parametrize("command", [*REPORTS, *SECOND_REPORTS])
def test_json_fields(command, tmp_path, monkeypatch, capsys):
    folder, recorded = ("", REPORTS[command]) if command in REPORTS else ("second", SECOND_REPORTS[command])
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "copy") / folder)
    assert main(command.split()) == (2 if "error" in recorded else 0)
    report = json.loads(capsys.readouterr().out.splitlines()[0])
    assert not fields(recorded) - fields(report)
    assert report.get("options", {}).items() >= recorded.get("options", {}).items()


def source_circuit(name):
    """The circuits in `released/`, built without the package's readers."""
    if name.endswith(".qasm"):
        return QuantumCircuit.from_qasm_file(RELEASED / name)
    circuit = QuantumCircuit(3)
    circuit.ccx(0, 1, 2, ctrl_state="10")
    circuit.cswap(0, 1, 2)
    circuit.csx(0, 2)
    return circuit


def measured(circuit):
    """The distribution of the classical bits."""
    qubit_of = {circuit.find_bit(step.clbits[0]).index: step.qubits[0] for step in circuit.data if step.clbits}
    state = Statevector(circuit.remove_final_measurements(inplace=False))
    return state.probabilities([circuit.find_bit(qubit_of[bit]).index for bit in range(circuit.num_clbits)])


def spread(layout, width):
    """The matrix that puts logical qubit i on `layout[i]`, and leaves the other qubits in state 0."""
    states = [sum((state >> i & 1) << place for i, place in enumerate(layout)) for state in range(2 ** len(layout))]
    return np.eye(2**width)[:, states]


@pytest.mark.parametrize("command", [command for command in REPORTS if "qasm" in REPORTS[command]])
def test_written_circuits_load(command, tmp_path):
    report, path = REPORTS[command], tmp_path / "written"
    path.write_text(report["qasm"])
    loaded, source = cnot_nb.load(path), source_circuit(report["file"])
    assert loaded.size() == len(re.findall(r"(?m)^(?!OPENQASM|include|[qc]reg|qubit)\w", report["qasm"]))
    if source.num_clbits:
        assert loaded.cregs == source.cregs and np.allclose(measured(loaded), measured(source))
        return
    start, end = (spread(report.get(key, range(3)), loaded.num_qubits) for key in ("initial_layout", "final_layout"))
    assert Operator(end.T @ Operator(loaded).data @ start).equiv(source)


def second_unitary(name):
    """What the inputs in `released/second/` mean, without the package's readers. An unbound angle is 0.4."""
    if name == "terms.json":
        steps = [
            expm(-1j * weight * Pauli(word).to_matrix()) for word, weight in [("XZX", 0.1), ("ZIZ", 0.2), ("IYY", 0.3)]
        ]
        return Operator(np.linalg.multi_dot(steps[::-1]))
    if name == "matrix.txt":
        return Operator(circuit_of([(0, 1), (2, 0)], 3))
    return Operator(
        qasm3.load(SECOND / name).assign_parameters([0.4]) if name == "angles.qasm" else source_circuit(name)
    )


@pytest.mark.parametrize("command", SECOND_REPORTS)
def test_circuits_written_by_the_second_release_load(command, tmp_path):
    report, path = SECOND_REPORTS[command], tmp_path / "written"
    path.write_text(report["qasm"])
    loaded = cnot_nb.load(path)
    if "final_layout" in report and None not in report["final_layout"]:
        assert loaded.layout.final_index_layout() == report["final_layout"]
    if loaded.num_clbits:
        certain = {"branch.qasm": "11", "../idle.qasm": "01"}[report["file"]]
        assert AerSimulator().run(loaded, shots=20, seed_simulator=0).result().get_counts() == {certain: 20}
        return
    start, end = (spread(report.get(key, range(3)), loaded.num_qubits) for key in ("initial_layout", "final_layout"))
    bound = loaded.assign_parameters([0.4] * loaded.num_parameters)
    assert Operator(end.T @ Operator(bound).data @ start).equiv(second_unitary(report["file"]))
