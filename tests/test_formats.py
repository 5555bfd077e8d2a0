"Files load to the right value however they were saved, and bad ones are refused by name."

import os

import numpy as np
import pytest
from qiskit.circuit.library import LinearFunction
from qiskit.quantum_info import Operator
from scipy.linalg import expm

from cnot_nb import InputError, load, load_device
from cnot_nb.formats import _files as files
from cnot_nb.formats._sources import load_linear

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
QASM = f"// café\n{HEADER}qreg q[3];\ncx q[0],q[1];\nswap q[1],q[2];\n"
MATRIX = "# café\n1 0 0\n0 0 1\n1 1 0\n"
EXPECTED = [[1, 0, 0], [0, 0, 1], [1, 1, 0]]


@pytest.fixture
def save(tmp_path):
    def write(contents):
        path = tmp_path / "input"
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("text", [QASM, MATRIX], ids=["qasm", "matrix"])
def test_encodings_and_line_ends(save, text, encoding, newline):
    loaded = load(save(text.replace("\n", newline).encode(encoding)))
    assert np.array_equal(LinearFunction(loaded).linear, EXPECTED)


@pytest.mark.parametrize("seed", range(5))
def test_matrices_as_numpy_and_python_write_them(save, tmp_path, seed):
    matrix = np.random.default_rng(seed).integers(0, 2, (seed + 1, seed + 1))
    texts = [str(matrix), str(matrix.tolist()), str(matrix == 1), str(matrix * 1.0)]
    for text in texts:
        assert np.array_equal(load(save(text)), matrix)
    for options in [{}, {"delimiter": ","}, {"fmt": "%d", "delimiter": ""}, {"delimiter": "\t", "header": "title"}]:
        np.savetxt(tmp_path / "saved", matrix, **options)
        assert np.array_equal(load(tmp_path / "saved"), matrix)


@pytest.mark.parametrize(
    ("text", "gates"),
    [
        ("qreg q[2];\ncx q[0],q[1]; // no header, no final newline", [[0, 1]]),
        (HEADER + "qreg a[2]; qreg b[2]; id a[0]; barrier a; cx a,b;", [[0, 2], [1, 3]]),
        (HEADER + "gate swap a,b { cx b,a; }\nqreg q[2];\nswap q[0],q[1];", [[1, 0]]),
        ("OPENQASM 2.0;\ngate cx a,b { CX b,a; }\nqreg q[2];\ncx q[0],q[1];", [[1, 0]]),
        (HEADER + "// qreg r[2000000000];\nqreg q[2];\nCX q[1],q[0];", [[1, 0]]),
    ],
)
def test_a_circuit_means_what_its_file_says(save, text, gates):
    assert load_linear(save(text))[1].tolist() == gates


def nested(levels, copies):
    gates = "".join(f"gate g{i + 1} a,b {{ {f'g{i} a,b; ' * copies}}}\n" for i in range(levels))
    return f"{HEADER}gate g0 a,b {{ cx a,b; }}\n{gates}qreg q[2];\ng{levels} q[0],q[1];"


BAD_FILES = [
    ("", "input: the file is empty"),
    (b"\xef\xbb\xbf\r\n", "the file is empty"),
    (b"PK\x03\x04\x00\x00", "not a text file"),
    ("# nothing\n", "holds no matrix"),
    ("1 0\n\n0 2\n", "line 3: the matrix is not binary: '2'"),
    ("1 0\n0.5 1\n", "line 2: the matrix is not binary: '0.5'"),
    ("1 0\n-1 1\n", "line 2: the matrix is not binary: '-1'"),
    ("1 0\n1\n", "line 2: the rows differ in length"),
    ("1 0 0\n0 1 0\n", "not square: it is 2 x 3"),
    ("1 1\n1 1\n", "input: .*singular"),
    ("1" * 5000, "line 1: .*limit of 4,096"),
    (HEADER, "declares no qubits"),
    (HEADER + "qreg q[2];\ncx q[0],q[2];", "line 4: index 2 is out-of-range"),
    (HEADER + "qreg q[2];\ncx q[0],q[0];", "line 4: duplicate"),
    (HEADER + "qreg q[2];\ngate f a { h a; }\n// h\nh q[0];", "line 6: gate 'h' is not linear"),
    (HEADER + "qreg q[2]; creg c[2];\nmeasure q -> c;", "line 4: gate 'measure' is not linear"),
    (HEADER + 'include "mine.inc";', 'line 3: cannot include "mine.inc"'),
    (HEADER + "qreg q[2000000000];", "line 3: 2,000,000,000 qubits is beyond the limit"),
    (HEADER + "qreg q[1];\ncreg c[2000000000];", "line 4: .* classical bits is beyond the limit"),
    (HEADER + f"qreg q[2];\ncx q[0],q[{'9' * 30}];", "line 4: a number is too large"),
    (HEADER + "qreg a[9000]; qreg b[9000];" + "cx a,b;" * 2000, "gates after expansion is beyond the limit"),
    (nested(60, copies=2), "gates after expansion is beyond the limit"),
    (nested(2000, copies=1), "levels of nested gates is beyond the limit"),
]


@pytest.mark.parametrize(("contents", "message"), BAD_FILES, ids=[message for _, message in BAD_FILES])
def test_bad_files_are_refused(save, contents, message):
    with pytest.raises(InputError, match=message):
        load_linear(save(contents))


def test_unreadable_and_oversized_files(save, tmp_path, monkeypatch):
    for path in [tmp_path / "missing", tmp_path]:
        with pytest.raises(InputError, match="cannot read"):
            load(path)
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10)
    with pytest.raises(InputError, match="limit of 10 bytes"):
        load(save(MATRIX))


def test_an_interrupted_write_leaves_the_old_file(save, tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    path = save("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        files.write_text(path, "new")
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_writing_follows_links_and_keeps_permissions(save, tmp_path):
    path, link = save("old"), tmp_path / "link"
    path.chmod(0o640)
    link.symlink_to(path)
    files.write_text(link, "new")
    assert link.is_symlink() and path.read_text() == "new" and path.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    "text",
    [
        "cx,0,1\nswap,1,0",
        "My circuit\nCZ 0 1\nCY 1 0",
        "X 1",
        "RX(pi/2) 1",
        "H 0 1\nM 0 1",
        "pair 0 1\npair 1 0",
        "h q[0];\n1 0\n1 1",
        "gate pair a, b\n{\n  CX a, b;\n}\npair r[0], r[1];",
        "mine r[1];",
        '[["h", 0], ["cx", 1, 0], ["cx", 0, 1]]',
        '[["X", 0], ["CX", 1, 0], ["CX", 0, 1]]',
    ],
)
def test_gates_are_not_a_matrix(save, text):
    with pytest.raises(InputError, match=r"input, line \d: .* a gate.*OpenQASM"):
        load(save(text))


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("H 0\nCNOT 1 0\nCNOT 0 1", {"h": 1, "cx": 2}),
        ("H 0\nCNOT 1 2", {"h": 1, "cx": 1}),
        ("CX 0 1 1 0\n" * 4, {"cx": 8}),
    ],
)
def test_gates_in_stims_words_are_a_circuit(save, text, counts):
    assert load(save(text)).count_ops() == counts


@pytest.mark.parametrize(
    "text",
    [
        "CNOT\n1 0\n1 1",
        "CNOT matrix;\n1;0\n1;1",
        "Gate 3 of 7\nq0 1 0\nq1 1 1",
        "x 1 0\ny 1 1",
        ",z,x\nz,1,0\nx,1,1",
        "id,q0,q1\n0,1,0\n1,1,1",
        "q[0] q[1]\n1 0\n1 1",
        '[["X", 1, 0], ["Y", 1, 1]]',
    ],
)
def test_titles_and_labels_are_not_gates(save, text):
    assert load(save(text)).tolist() == [[1, 0], [1, 1]]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("text", "time"),
    [
        ('{"paulis": ["XX", "ZI"], "coeffs": [0.5, -0.25], "time": 0.1}', 0.1),
        ('{"paulis": ["XX", "ZI"], "coeffs": ["0.5", "-1/4"], "num_qubits": 2.0, "time": "-2"}', -2),
        ('[["XX", 0.5], ["ZI", -0.25]]', 1),
        ('[[0.5, "xx"], ["(-0.25+0j)", "zi"]]', 1),
        ("[('XX', np.complex128(0.5+0j)), ('ZI', (-0.25+0j)),]", 1),
        ('# by hand\n{"XX": 0.5, "ZI": -0.25, "time": 3}', 3),
        ('{"terms": [{"pauli": "XX", "coeff": 0.5}, {"ZI": -0.25}], "num_qubits": "2"}', 1),
        ("pauli,coefficient\nXX,0.5\nZI,-0.25", 1),
        ("XX;0,5\nZI;-0,25", 1),
        ("{'XX': 0.5, 'ZI': -0.25, 'time': 2,}", 2),
        ("0.5 * XX\n- 0.25 * ZI", 1),
    ],
)
def test_hamiltonians_by_hand(save, text, time):
    first, second = np.kron([[0, 1], [1, 0]], [[0, 1], [1, 0]]), np.diag([1, 1, -1, -1])
    expected = expm(0.25j * time * second) @ expm(-0.5j * time * first)
    assert np.allclose(Operator(load(save(text)).decompose()).data, expected)


@pytest.mark.parametrize(
    ("setting", "kept"), [("", True), (', "preserve_order": true', True), (', "preserve_order": false', False)]
)
def test_terms_in_any_order(save, setting, kept):
    assert load(save(f'{{"XX": 1, "ZI": 2{setting}}}')).data[0].operation.synthesis.preserve_order is kept


@pytest.mark.parametrize(
    "text",
    [
        '[["XQ", 0.5]]',
        '[["XX", 0.5], ["ZI" 0.25]]',
        '[["XX", 0.5], ["ZI"]]',
        '[["XX", true]]',
        '["XX", "ZI"]',
        '{"XX": 0.5, "Z1": 1}',
        '{"XX": 0.5, "zq": 1}',
        '{"XX": "half"}',
        '{"XX": "1+2j"}',
        '{"XX": 1e300, "time": 1e300}',
        '{"XX": 1, "time": null}',
        '{"XX": 1, "num_qubits": 2.5}',
        '{"XX": 1, "preserve_order": "any"}',
        '{"coeffs": [1]}',
        '{"terms": []}',
        "XX 0.5\nZI",
        "XQ,0.5\nZI,0.25",
        "XX,0.5\nZI,(0.25)",
        "0.5 [X0 Z1]",
        "XX half\nZI 0.5",
        "time = 0.1\nXX 0.5",
        f'{{"{"X" * 4097}": 1}}',
    ],
    ids=lambda text: text[:40],
)
def test_a_bad_hamiltonian_is_called_one(save, text):
    with pytest.raises(InputError, match=r"input.*Hamiltonian") as caught:
        load(save(text))
    assert "matrix" not in str(caught.value)


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        (load, '{"paulis": ["XX"], "coeffs": [1], "steps": 4}'),
        (load, '{"XX": 1, "steps": 4}'),
        (load, '[{"pauli": "XX", "coeff": 1, "steps": 4}]'),
        (load, '{"matrix": [[1, 0], [1, 1]], "steps": 4}'),
        (load_device, '{"edges": [[0, 1]], "num_qubits": 2.0, "steps": 4}'),
    ],
)
def test_an_unknown_key_is_reported(save, reader, text):
    with pytest.warns(UserWarning, match="input: ignored the key 'steps';"):
        reader(save(text))
