"Files load to the right value however they were saved, and bad ones are refused by name."

import os

import numpy as np
import pytest
from qiskit.circuit.library import LinearFunction

from cnot_nb import InputError, load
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
