"Damaged .real, .tfc, .qc, matrix, Hamiltonian and device files load, or raise an InputError that names the file."

import io
import random
import re

import numpy as np
import pytest

from cnot_nb import InputError, load, load_device


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


SAMPLES = {
    "real": [
        b".version 2.0\n.numvars 3\n.variables a b c\n.constants --0\n.begin\nt3 -a b c\nf3 a b c\np a b c\n.end\n",
        b".variables a b c d e\n.define v a\nt1 a\n.enddefine\n.begin\nh5 a b c d e\nq2:4 a b\nrx1:-1.5e0 c\n.end\n",
    ],
    "tfc": [b"# adder\n.v a,b,c\n.i a,b\n.o c\nBEGIN\nt3 a',b,c\nT1 a\nf2 a,b\nEND\n"],
    "qc": [
        b".v a b c\nBEGIN f(x y)\nH x; tof x y\nEND f\nBEGIN g\nf^3 c a\nEND g\nBEGIN\ng^2\nT* a\nZ a' b c\nEND\n",
    ],
    "matrix": [
        b"title\n,0,1\n0,1,0\n1,1,1\n",
        b"100\n110\n011\n",
        b'{"matrix": [[1, 0], [true, 1.0]]}',
        b"array([[1., 0.],\n       [1., 1.]], shape=(2, 2), dtype=float32)",
        b"sep=;\n1,0;0,0\n0,0;1,0\n",
        npy(np.eye(2, dtype=np.uint8)),
    ],
    "hamiltonian": [
        b'{"paulis": ["XX", "ZI"], "coeffs": [0.5, "1/4"], "time": 0.1, "num_qubits": 2.0, "preserve_order": false}',
        b'{"terms": [{"pauli": "XX", "coeff": 1}, {"ZI": 2}, [3, "YY"]]}',
        b'{"XX": 0.5, "ZI": -1}',
        b"[('XX', (0.5+0j)), ('ZI', 1)]",
        b"pauli,coeff\nXX,0.5\n-1 * ZI\n",
    ],
    "calibration": [
        b"Qubit,T1 (us),ECR error,Gate time (ns),Operational\n0,90,0_1:0.1; 0_2:1,0_1:60,true\n1,,,,no\n",
        b'"Qubit";"T2";"CZ error";"Gate length"\n;us;%;ns\n"0";"80,5";"1:0,3";"68"\n"1";"70";"0:0,3;2:1";"0:68;2:68"\n',
    ],
    "device": [
        b"a,b,error\n-,-,[%]\n0,1,2\n",
        b'My chip\n,q1,q2,fidelity (%)\n0,0,1,"99,5"\n1,1,2,\n',
        b"# a b error\n0-1 0.01\nq1 q2 2%\n",
        b"0 1 {'error': np.float64(0.01), 'weight': 2}\n1 2 {}\n",
        b"(0, 0) (0, 1) 0.1\n(0, 1) (1, 1) 0.2\n",
        b"left right\nright up\n",
        b'{"num_qubits": 4, "edges": [[0, 1, 0.1], {"source": 1, "target": 2, "fidelity": 0.9}]}',
    ],
}
PIECES = [*(bytes([byte]) for byte in b"\n\t ,;:^-+.'\"#%()[]{}019eq\\\x00\xff"), b"", b"9" * 30, b"1e999", b"nan"]
PIECES += [b"null", b"true", b"[]", b"{}", b"BEGIN", b"END", *(word.encode() for word in "²٣\x85\u2028İ")]


def mutated(rng, samples):
    """A sample with some of its words or bytes replaced, moved, repeated or cut off."""
    data = rng.choice(samples)
    for _ in range(rng.choice([1, 1, 2, 4])):
        parts = re.findall(rng.choice([rb"(?s).", rb"(?s)\w+|.", rb".*\n?"]), data) or [b""]
        k, other = rng.randrange(len(parts)), rng.choice(parts)
        long = parts[k] * min(rng.choice([2, 50, 5_000, 100_000]), 100_000 // (len(parts[k]) + 1) + 1)
        parts[k] = rng.choice([rng.choice(PIECES), parts[k] + rng.choice(PIECES), other, parts[k] + other] * 3 + [long])
        data = b"".join(parts[: k + 1] if rng.random() < 0.05 else parts)
    return data


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", SAMPLES)
def test_damaged_files(kind, tmp_path):
    reader, path, rng, refused = (
        load_device if kind in ("device", "calibration") else load,
        tmp_path / "input",
        random.Random(0),
        0,
    )
    for sample in SAMPLES[kind]:
        path.write_bytes(sample)
        reader(path)
    for _ in range(300):
        path.write_bytes(mutated(rng, SAMPLES[kind]))
        try:
            reader(path)
        except InputError as error:
            assert str(path) in str(error)
            refused += 1
    assert 0 < refused < 300
