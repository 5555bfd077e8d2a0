"""Seeded round trips through every parser, in the forms that people save files in, and damaged files."""

import io
import json
from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from cnot_nb import BitMatrix, InputError, load, load_device
from cnot_nb.cli.main import main
from cnot_nb.formats._save import write_circuit
from cnot_nb.reversible._gates import not_gate

SAVED = list(
    product(["utf-8", "utf-8-sig", "utf-16", "cp1252"], ["\n", "\r\n", "\r"], ["", "Mesure du café, 2 essais\n\n"])
)


@pytest.fixture
def save(tmp_path):
    def write(text, seed=0):
        encoding, newline, title = SAVED[seed * 7 % len(SAVED)]
        path = tmp_path / "INPUT.DAT"
        path.write_bytes(
            text
            if isinstance(text, bytes)
            else (title * (text[:1] not in "[{") + text).replace("\n", newline).encode(encoding)
        )
        return path

    return write


def table(rows, separator):
    return "\n".join(separator.join(map(str, row)) for row in rows) + "\n"


def matrix_texts(matrix):
    n, rows = len(matrix), matrix.tolist()
    texts = [table(rows, separator) for separator in ("", " ", ",", ";", "\t")]
    texts += [json.dumps(rows, indent=2), json.dumps({"matrix": rows}, indent=1), json.dumps((matrix == 1).tolist())]
    texts += [
        repr(matrix),
        repr(matrix == 1),
        repr(matrix * 1.0),
        repr(BitMatrix(matrix)),
        f"```\n{table(rows, ' ')}```",
    ]
    texts += [table([[f"q{j}" for j in range(n)], *rows], ","), "sep=;\n" + table(matrix * 1.0, ";").replace(".", ",")]
    return [
        *texts,
        table([["", *range(n)], *([i, *row] for i, row in enumerate(rows))], ","),
        table([range(n), *rows], ","),
    ]


@pytest.mark.parametrize("n", [2, 3, 7, 30])
def test_matrices(save, n):
    matrix = BitMatrix.random(n, n).to_array()
    for seed, text in enumerate(matrix_texts(matrix)):
        assert np.array_equal(load(save(text, seed + n)), matrix), text
    for array in (matrix, matrix == 1, np.asfortranarray(matrix * 1.0)):
        np.save(buffer := io.BytesIO(), array)
        assert np.array_equal(load(save(buffer.getvalue())), matrix)


def device_texts(edges):
    rows = [[a, b, error] for (a, b), error in edges.items()]
    texts = [table(rows, separator) for separator in (" ", ",", ", ", ";", "\t")]
    texts += [table(rows, separator).replace(".", ",") for separator in (" ", ";", "\t")]
    texts += [table([["error", "a", "b", "note"], *([error, a, b, "ok"] for a, b, error in rows)], ",")]
    texts += [
        table([["a", "b", "error"], *rows], ","),
        table([["", "a", "b", "error"], *([i, *row] for i, row in enumerate(rows))], ","),
    ]
    texts += [table([["from", "to", "error (%)"], *([f"q{a}", f"q{b}", 100 * error] for a, b, error in rows)], ";")]
    texts += ["".join(f'{a},{b},"{str(error).replace(".", ",")}"\n\n' for a, b, error in rows), json.dumps(rows)]
    return [*texts, json.dumps({"edges": [dict(zip(["source", "target", "error"], row, strict=True)) for row in rows]})]


@pytest.mark.parametrize("n", [2, 5, 14])
def test_devices(save, n):
    rng = np.random.default_rng(n)
    edges = {
        tuple(sorted(edge)): round(0.001 + rng.random() / 20, 4) for edge in nx.random_labeled_tree(n, seed=n).edges
    }
    for seed, text in enumerate(device_texts(edges)):
        assert load_device(save(text, seed + n)).errors == pytest.approx(edges), text
    for separator in (" ", ",", "-"):
        assert load_device(save(table(edges, separator), n)).edges == sorted(edges)


def circuit_texts(seed):
    """A random circuit, and its text in each format."""
    rng, circuit, real, tfc, qc = np.random.default_rng(seed), QuantumCircuit(4), "", "", ""
    for _ in range(12):
        *controls, target = wires = rng.permutation(4)[: rng.integers(1, 5)].tolist()
        closed = [*rng.integers(2, size=len(controls)).tolist(), 1]
        circuit.append(not_gate(len(controls), sum(bit << k for k, bit in enumerate(closed[:-1]))), [*controls, target])
        real += f"t{len(wires)} {' '.join('-' * (1 - bit) + 'abcd'[w] for w, bit in zip(wires, closed, strict=True))}\n"
        primed = ["abcd"[w] + "'" * (1 - bit) for w, bit in zip(wires, closed, strict=True)]
        tfc, qc = tfc + f"T{len(wires)} {','.join(primed)}\n\n", qc + f"tof {' '.join(primed)} # note\n"
    texts = [f".version 2.0\n.variables a b c d\n.begin\n{real}.end", f".v a,b,c,d\n.i a\nBEGIN\n{tfc}END"]
    return circuit, [
        *texts,
        f".v a b c d\nBEGIN\n{qc}END\n",
        *(write_circuit(circuit, name).text for name in ("x.real", "x.qasm", "x.qasm3")),
    ]


@pytest.mark.parametrize("seed", range(4))
def test_circuits(save, seed):
    circuit, texts = circuit_texts(seed)
    for k, text in enumerate(texts):
        assert Operator(load(save(text, seed + k))).equiv(circuit), text


def test_qc_phase_gates_and_peres(save):
    expected = QuantumCircuit(3)
    for name, qubits in [
        ("h", [0]),
        ("s", [0]),
        ("sdg", [1]),
        ("t", [2]),
        ("tdg", [0]),
        ("ccz", [0, 1, 2]),
        ("ccx", [0, 1, 2]),
        ("cx", [0, 1]),
    ]:
        getattr(expected, name)(*qubits)
    assert Operator(load(save(".v 1 2 3\nBEGIN\nH 1\nP 1\nP* 2\nT 3\nT* 1\nZd 1 2 3\np3 1 2 3\nEND"))) == Operator(
        expected
    )


def test_damage_gives_a_result_or_an_input_error(save):
    rng, matrix = np.random.default_rng(0), BitMatrix.random(4).to_array()
    samples = [
        (load, text)
        for text in matrix_texts(matrix) + circuit_texts(0)[1][:5] + ["OPENQASM 3;\nqubit[2] q;\nU(0,1,2) q[1];"]
    ]
    refused = 0
    for (reader, text), _ in product(
        samples + [(load_device, text) for text in device_texts({(0, 1): 0.1, (1, 2): 0.2})], range(15)
    ):
        start = int(rng.integers(len(text)))
        damaged = (
            text[:start]
            + rng.choice(["", "\n", "-", "9", "x", "[", "{", '"', ",", " "])
            + text[start + rng.integers(3) :]
        )
        try:
            reader(save(damaged))
        except InputError as error:
            assert "INPUT.DAT" in str(error)
            refused += 1
    assert refused >= len(samples)


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


DOUBLING = "".join(f"gate g{i + 1} a {{ g{i} a; inv @ g{i} a; }}\n" for i in range(60))
REFUSED = [
    (load, npy(np.array([[{}]])), "pickled"),
    (load, npy(np.eye(3)).replace(b"(3, 3), }        ", b"(99999, 99999), }"), "beyond the limit"),
    (load, str(np.eye(50, dtype=int)), "left out part"),
    (load, "1 0 O\n0 1 0\n0 0 1", "line 1: .*'O'"),
    (load, '{"matrix": [[1]], "matrix": [[0]]}', "twice"),
    (load, ".v a b\nBEGIN\nt2 a b\n", "cut short"),
    (load, ".v a b\nBEGIN\nt3 a b\nEND", "line 3: gate 't3' cannot act on 2"),
    (load, "OPENQASM 3;\nqubit[2**40] q;", "line 2: .* qubits is beyond the limit"),
    (load, "OPENQASM 3;\nbit[2000000000] c;", "beyond the limit"),
    (load, "OPENQASM 3;\nU(0,0,0) $2000000000;", "beyond the limit"),
    (
        load,
        f"OPENQASM 3;\nqubit q;\ngate g0 a {{ U(0,0,0) a; }}\n{DOUBLING}for int i in [0:1] {{ g60 q; }}",
        "beyond the limit",
    ),
    (load_device, "a,b,rate\n0,1,0.99", "line 1: .*column 'rate'"),
    (load_device, "a b weight\n0 1 0.99", "line 1: .*column 'weight'"),
    (load_device, "a,b,error\n0,1,#DIV/0!", "line 2: expected an error rate"),
    (load_device, "0,l\n1,2", "line 1"),
    (load_device, "0 l\n1 2", "line 1"),
    (load_device, "0 1 0.1\n1 2 7", "line 2: the error rate"),
    (load_device, "0 1\n1 2000000000", "beyond the limit"),
    (load_device, "only a title", "no couplers"),
]


@pytest.mark.parametrize(("reader", "text", "message"), REFUSED, ids=range(len(REFUSED)))
def test_refusals(save, reader, text, message):
    with pytest.raises(InputError, match=message):
        reader(save(text))


def test_several_files_and_a_device_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "a.txt": "100\n010\n101",
        "bad.txt": "11\n11",
        "c.CSV": "0,1\n1,0",
        "chip.csv": "0;1;0,01\n1;2;0,02",
    }.items():
        Path(name).write_text(text)
    assert main(["synth", "a.txt", "bad.txt", "c.CSV", "-d", "chip.csv", "-o", "out", "--json"]) == 2
    printed = capsys.readouterr()
    lines = [json.loads(line) for line in printed.out.splitlines()]
    assert [(line["format_version"], line["file"]) for line in lines] == [(1, "a.txt"), (1, "bad.txt"), (1, "c.CSV")]
    assert "singular" in lines[1]["error"] and "1 of 3 files failed" in printed.err
    assert [load(f"out/{name}.qasm").size() for name in "ac"] == [4, 3] and not Path("out/bad.qasm").exists()
    assert main(["optimize", "out/a.qasm", "out/c.qasm", "-o", "out"]) == 2 and "overwrite" in capsys.readouterr().err
