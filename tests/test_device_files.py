"A device file means what its headings say, and what is guessed or ignored is announced."

import warnings

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import LinearFunction
from qiskit.quantum_info import Operator

from checks import circuit_of
from cnot_nb import Device, InputError, load, load_device, optimize, synthesize
from cnot_nb.cli.main import main
from cnot_nb.transpiler.backend._estimate import estimated_success

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ERRORS = {(0, 1): 0.01, (1, 2): 0.1}


@pytest.fixture
def read(tmp_path):
    def load(text):
        (tmp_path / "chip.csv").write_text(text)
        return load_device(tmp_path / "chip.csv")

    return load


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("qubits", ["control target", "q1 q2", "Q0 Q1", "qubit_1 qubit_2", "#a b"])
@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("error", "0.01 10%"),
        ("CX error rate", "0.01 0.1"),
        ("infidelity", "1e-2 0.1"),
        ("error_pct", "1 10"),
        ("Error (per cent)", "1 10"),
        ("success_rate", "0.99 0.90"),
        ("gateFidelity", "99% 0.9"),
        ("Fidelity [%]", "99 90"),
    ],
)
def test_the_heading_gives_the_meaning(read, separator, qubits, heading, cells):
    rows = [[*qubits.split(), heading], *([a, b, cell] for (a, b), cell in zip(ERRORS, cells.split(), strict=True))]
    assert read("\n".join(separator.join(map(str, row)) for row in rows)).errors == pytest.approx(ERRORS)


@pytest.mark.parametrize(
    "text",
    [
        "length,fidelity,q1,q2\n300,0.99,0,1\n400,0.9,1,2",
        "name,source,target,readout_error,cz_error\nab,0,1,0.3,0.01\nbc,1,2,0.3,0.1",
        "Qubit 1,Qubit 2,Success probability\nq0,q1,0.99\nq1,q2,0.9",
        "Chip error rates\n0 1 0.01\n1 2 0.1",
        "# control -> target\n# from qubit to qubit, as measured\n0 1 0.01\n1 2 0.1",
        "links,rechts,Fehler\n0,1,0.01\n1,2,0.1",
        "a,b\n0,1,0.01\n1,2,0.1",
        "0,1,error\n0,1,0.01\n1,2,0.1",
        "0 1 {'fidelity': 0.99, 'colour': '#ff0000'}\n1 2 {'fidelity': 0.9}",
        '[{"source": 0, "target": 1, "fidelity": 0.99}, {"source": 1, "target": 2, "error": 0.1}]',
    ],
)
def test_other_shapes(read, text):
    assert read(text).errors == pytest.approx(ERRORS)


def test_numbered_headers(read):
    assert read("q1,q2\n0,1\n0,2").edges == read("q0,q1\nq0,q2").edges == [(0, 1), (0, 2)]
    for text in ("0,1,2\n1,2,0.1", ",0,1,2\n0,1,2,0.1"):
        with pytest.warns(UserWarning, match="line 1: taken for a header"):
            assert read(text).errors == {(1, 2): 0.1}


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("heading", ["rate", "weight", "percent", "readout_error", "error_ppm", "success_error", "T1"])
def test_an_unclear_heading_is_named(read, heading, separator):
    with pytest.raises(InputError, match=f"line 1: .*'{heading}'"):
        read(f"q1,q2,{heading}\n0,1,0.5".replace(",", separator))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b,error,fidelity\n0,1,0.1,0.9", "line 1: both 'error' and 'fidelity'"),
        ("time,left,right,error\n5,0,1,0.1", "line 1: cannot tell which two"),
        ("# Fidelities of my chip\n0 1 0.99", "line 1: .*Fidelities.* unclear"),
        ("Errors in per cent\n0 1 0.5", "line 1: .*unclear"),
        ("pair,fidelity\n(0, 1),0.99", "fidelity"),
        ("a,b,fidelity\n0,1,99", "line 2: the fidelity must be between 0 and 1"),
        ("a,b,error\n0,,1", "line 2: expected two qubits"),
        ("a,b,error\n0,1,0,01", "line 2: .*decimal comma"),
        ("0 1 {'error': 0.1", "line 1: expected attributes"),
        ('{"edges": [[0, 1]], "fidelities": [0.9]}', "'fidelities'"),
        ("My chip", "no couplers"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message", "errors"),
    [
        ("a,b,error\n0,1,0.1\n1,2,\n\n2,3,0.3\n3,4", "line 3, line 6;", [0.1, 0.2, 0.3, 0.2]),
        ("fidelity,a,b\n0.9,0,1\n,1,2", "line 3;", [0.1, 0.1]),
        ("[[0, 1, 0.1], [1, 2, null]]", "coupler 2;", [0.1, 0.1]),
        ("a,b,error\n0,1,", "line 2", []),
        ("0 1 {'weight': 0.5}", "line 1: ignored 'weight'", []),
        ("In per cent\na,b,error\n0,1,0.5", "line 1: this speaks of per cent", [0.5]),
        ("0 1 0.99\n1 2 0.98", "if they are fidelities", [0.99, 0.98]),
    ],
)
def test_warnings(read, text, message, errors):
    with pytest.warns(UserWarning, match=message):
        assert list((read(text).errors or {}).values()) == pytest.approx(errors)


def test_the_command_line_warns_in_one_line(tmp_path, monkeypatch, capsys):
    warnings.simplefilter("default")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "chip.csv").write_text("0,1,0.1\n1,2,")
    (tmp_path / "matrix").write_text("10\n11")
    assert main(["synth", "matrix", "-d", "chip.csv", "--method", "rowcol"]) == 0
    assert "cnot-nb: warning: chip.csv: no error rate at line 2;" in capsys.readouterr().err


@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";"])
@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.grid_2d_graph(2, 11), nx.path_graph(["up", "b", "a", "c"])])
def test_what_networkx_writes(tmp_path, graph, delimiter):
    graph, path, rng = graph.copy(), tmp_path / "edges", np.random.default_rng(0)
    number = {vertex: k for k, vertex in enumerate(sorted(graph))}
    errors = {tuple(sorted((number[a], number[b]))): np.float64(rng.random() / 9) for a, b in graph.edges}
    for data in (True, False):
        nx.write_edgelist(graph, path, delimiter=delimiter, data=data)
        assert (load_device(path).edges, load_device(path).errors) == (sorted(errors), None)
    for (*_, attributes), error in zip(graph.edges(data=True), errors.values(), strict=True):
        attributes.update(error=error, weight=error)
    for data in (True, ["error"]):
        nx.write_edgelist(graph, path, delimiter=delimiter, data=data)
        assert load_device(path).errors == errors
    nx.write_weighted_edgelist(graph, path, delimiter=delimiter)
    assert load_device(path).errors == errors


def test_a_title_is_never_maths(tmp_path):
    (path := tmp_path / "chip $5_$10.csv").write_text("0,1\n1,2")
    device = load_device(path)
    for shown in (device, synthesize([[1, 0], [1, 1]], device, method="rowcol")):
        assert shown._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("layout", ["fixed", "placed", "free"])
def test_the_largest_all_to_all_device(layout):
    circuit = circuit_of([(0, 2), (2, 1), (1, 0), (0, 2)], 3)
    result = synthesize(circuit, "full:20000", layout=layout, effort="fast")
    assert (result.num_qubits, result.size) == (20_000, synthesize(circuit, layout=layout, effort="fast").size)
    matrix = LinearFunction(circuit_of(result.gates, 3)).linear[np.ix_(result.final_layout, result.initial_layout)]
    assert np.array_equal(matrix, LinearFunction(circuit).linear)
    circuit.ccx(0, 1, 2)
    compiled = optimize(circuit, "full:20000", layout=layout, effort="fast")
    assert compiled.num_qubits == 20_000 and 0 < compiled.count_ops()["cx"] <= 10
    with pytest.raises(InputError, match="list of every coupler"):
        Device("full:20000").to_networkx()
    with pytest.raises(InputError, match="limit of 20,000"):
        Device("full:20001")


@pytest.mark.parametrize(
    "text",
    [
        "q1,q2,error\n,,%\n0,1,1\n1,2,10",
        "My chip\na;b;fidelity;length\n[-];[-];[%];[ns]\n0;1;99;300\n1;2;90,0;400",
        "a,b,error\nindex,index,probability\n0,1,0.01\n1,2,0.1",
        "a,b,error\nqubit,qubit,per cent\n0,1,1\n1,2,10",
        "a,b,error\n#,#,%\n0,1,1\n1,2,10",
        "a\tb\terror\n-\t-\t1\n0\t1\t0.01\n1\t2\t0.1",
        "# a b error\n# - - %\n0 1 1\n1 2 10",
    ],
)
def test_a_row_of_units(read, text):
    assert read(text).errors == pytest.approx(ERRORS)


@pytest.mark.parametrize("unit", ["ppm", "‰", "1e-3", "basis points"])
def test_an_unknown_unit_is_named(read, unit):
    with pytest.raises(InputError, match=f"line 1: .*{unit}"):
        read(f"a,b,error\n,,{unit}\n0,1,0.5")


TABLE = """Qubit,T1 (us),T2 (us),Readout assignment error ,Readout length (ns),Single-qubit gate length (ns),\
√x (sx) error ,Pauli-X error ,ECR error ,Gate time (ns),Operational
0,100,50,0.01,1000,40,0.001,0.002,,,true
1,200,80,0.02,1000,40,0.003,0.004,1_0:0.01; 1_2:0.1,1_0:600; 1_2:700,true
2,300,90,0.03,1000,40,0.005,0.006,2_3:0.001,2_3:500,true
3,,,0.02,,,,,,,false
"""
TABLES = {
    "ecr": TABLE,
    "cz": TABLE.replace("ECR", "CZ").replace("1_", "").replace("2_", "").replace("true", "Yes").replace("false", "No"),
    "cx": TABLE.replace("ECR", "CNOT").replace("1_", "cx1_").replace("\n0,", "\n,").replace("(us)", "(µs)"),
}


@pytest.mark.parametrize(
    "text",
    [
        *TABLES.values(),
        "Calibration\n" + TABLE.replace(",", "\t").replace(".", ",").replace("1000", "1.000"),
        TABLE.replace(" (us)", "").replace(" (ns)", "").replace("Operational", "Operational\n,us,us,-,ns,ns,,,,ns,"),
    ],
    ids=[*TABLES, "decimal commas", "units"],
)
def test_every_figure_of_a_calibration_table_counts(read, text):
    device = read(text)
    assert (device.errors, device.dead_qubits) == (ERRORS, [3])
    assert device.target["measure"][0,].duration == pytest.approx(1e-6)
    circuit, gate = QuantumCircuit(3), next(name for name in TABLES if name in device.target)
    circuit.sx(1)
    getattr(circuit, gate)([1, 1], [0, 2])
    circuit.x(2)
    circuit.measure_all()
    waiting = (700 + 40) * 1e-9 * (1 / 100e-6 + 2 / 50e-6) / 6 + 40e-9 * (1 / 200e-6 + 2 / 80e-6) / 6
    expected = 0.997 * 0.99 * 0.9 * 0.994 * (0.99 * 0.98 * 0.97) * np.exp(-waiting)
    assert estimated_success(circuit, device) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("gate", TABLES)
def test_compiling_for_a_calibration_table(read, gate, tmp_path):
    device, circuit = read(TABLES[gate]), circuit_of([(0, 1), (2, 1)], 3)
    assert synthesize(circuit, device, effort="fast").fidelity == pytest.approx(0.99 * 0.9)
    circuit.h(0)
    (source := tmp_path / "in.qasm").write_text(qasm2.dumps(circuit))
    options = ["--effort", "fast", "--layout", "fixed", "-o", str(tmp_path / "out.qasm")]
    assert main(["optimize", str(source), "-d", str(tmp_path / "chip.csv"), *options]) == 0
    compiled = load(tmp_path / "out.qasm")
    assert set(compiled.count_ops()) <= {gate, "rz", "sx", "x"}
    pairs = {tuple(compiled.find_bit(q).index for q in step.qubits) for step in compiled.get_instructions(gate)}
    assert gate == "cz" or pairs == {(1, 0), (1, 2)}
    assert Operator(compiled).equiv(Operator(circuit).expand(np.eye(2)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("T1 (us)", "T1", "line 1: cannot tell the unit of 'T1'"),
        ("T2", "T1", "line 1: both"),
        ("ECR error", "Frequency", "line 1: the table names no couplers"),
        ("0.02", "2", "line 3: under 'Readout assignment error': .*between 0 and 1"),
        ("0.02", "0,02", "line 3: the row has 12 cells"),
        ("200", "-200", "line 3: .*expected a time"),
        ("1_0:0.01; 1_2:0.1", "0.01", "line 3: .*expected couplers"),
        ("2_3:0.001", "2_2:0.001", "line 4: .*to itself"),
        ("2_3:0.001", "1_2:0.2", "line 4: .*two different values"),
        ("\n2,", "\n1,", "line 4: .*has a row already"),
        ("\n3,", "\n20000,", "line 5: .*limit of 20,000"),
        ("false", "perhaps", "line 5: .*yes or no"),
    ],
)
def test_a_bad_calibration_table(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(TABLE.replace(old, new))


def test_what_a_calibration_table_lacks_is_announced(read):
    with pytest.warns(UserWarning, match="stands in for 'Readout assignment error' for 1"):
        assert read(TABLE.replace("80,0.02", "80,")).target["measure"][1,].error == pytest.approx(0.02)
    with pytest.warns(UserWarning, match="line 1: ignored the columns 'Leakage'"):
        read(TABLE.replace("Pauli-X error", "Leakage"))
