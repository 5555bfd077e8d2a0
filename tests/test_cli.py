"The `cnot-nb` command, checked with Qiskit's reader, `LinearFunction` and calibration data."

import io
import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.circuit.library import LinearFunction
from qiskit_ibm_runtime.fake_provider import FakeGuadalupeV2

from cnot_nb import synthesize
from cnot_nb.cli.main import main
from cnot_nb.search import synthesize as synthesize_module

DEMO = str(Path(__file__).parents[1] / "examples" / "demo.qasm")
AES_LINEAR_STEP = sum(np.roll(np.eye(8, dtype=int), shift, axis=1) for shift in (0, 4, 5, 6, 7))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    "Run a command in a folder of small inputs. Returns its status, its output, and its errors without the notice."
    monkeypatch.chdir(tmp_path)
    Path("m.txt").write_text("101\n010\n001\n")
    Path("singular.txt").write_text("11\n11\n")
    Path("h.qasm").write_text("OPENQASM 2.0;\nqreg q[2];\nh q[0];\n")
    Path("wide.qasm").write_text("OPENQASM 2.0;\nqreg q[16];\ncx q[0],q[2];\n")

    def command(line):
        status = main([DEMO if word == "DEMO" else word for word in line.split()])
        out, err = capsys.readouterr()
        return status, out, "".join(line for line in err.splitlines(True) if "compiling" not in line)

    return command


def test_the_demo_on_guadalupe(run):
    status, out, err = run("synth DEMO --device guadalupe --effort fast -o out.qasm --json")
    report, circuit = json.loads(out), qasm2.load("out.qasm")
    assert (status, err, report["format_version"]) == (0, "", 1)
    expected = np.eye(16, dtype=int)
    expected[:8, :8] = AES_LINEAR_STEP
    assert np.array_equal(LinearFunction(circuit).linear, expected)
    assert report["qasm"] == Path("out.qasm").read_text()

    rates = FakeGuadalupeV2().target["cx"]
    fidelity = math.prod(1 - rates[tuple(gate)].error for gate in report["gates"])
    after = {"size": circuit.size(), "depth": circuit.depth(), "fits": True, "fidelity": pytest.approx(fidelity)}
    given = qasm2.load(DEMO)
    assert report["after"] == after
    assert report["before"] == {"size": given.size(), "depth": given.depth(), "fits": False, "fidelity": None}
    assert list(report["qiskit"]) == ["fixed", "free"] and all(row["fits"] for row in report["qiskit"].values())


def test_without_an_output_file_stdout_is_only_the_circuit(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"101\n010\n001\n")))
    status, out, err = run("synth - --device line:3 --effort fast")
    assert status == 0 and "The input is a matrix" in err
    assert np.array_equal(LinearFunction(qasm2.loads(out)).linear, [[1, 0, 1], [0, 1, 0], [0, 0, 1]])


def test_options_reach_the_library(run):
    _, out, _ = run("synth DEMO -d ring:8 --method rowcol --effort fast --ancillas clean --seed 3 --no-qiskit --json")
    report = json.loads(out)
    assert report["gates"] == [list(gate) for gate in synthesize(AES_LINEAR_STEP, "ring:8", method="rowcol").gates]
    assert report["options"] == dict(layout="fixed", objective="size", effort="fast", ancillas="clean", seed=3)
    assert report["qiskit"] == {}


def test_idle_qubits_left_out_are_recorded(run):
    status, out, err = run("synth wide.qasm --device line:3 --effort fast")
    assert status == 0 and "Qiskit level 3" in err
    assert "// initial layout (physical qubit of each logical qubit): 0 - 2 - -" in out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("synht m.txt", "Did you mean 'synth'?"),
        ("--verison", "Did you mean '--version'?"),
        ("synth m.txt --devcie line:3", "Did you mean '--device'?"),
        ("synth m.txt -device line:3", "Did you mean '--device'?"),
        ("synth m.txt", "required: -d/--device"),
        ("synth m.txt -d tokio", "Did you mean 'tokyo'?"),
        ("synth m.txt -d line:2", "too small"),
        ("synth m.txt -d line:3 --effort fats", "Did you mean 'fast'?"),
        ("synth m.txt -d line:3 --method rowcal", "Did you mean 'rowcol'?"),
        ("synth m.txt -d line:3 --layout fxed", "Did you mean 'fixed'?"),
        ("synth m.txt -d line:3 --objective dept", "Did you mean 'depth'?"),
        ("synth m.txt -d line:3 --seed x", "invalid int value"),
        ("synth m.txt -d line:3 --seed -1", "seed must be a whole number"),
        ("synth missing.qasm -d line:3", "cannot read missing.qasm"),
        ("synth singular.txt -d line:3", "singular"),
        ("synth h.qasm -d line:3", "h.qasm, line 3: gate 'h' is not linear"),
        ("synth m.txt -d line:3 -o nowhere/out.qasm", "there is no folder nowhere"),
        ("synth m.txt -d line:3 -o .", "it is a folder"),
        ("bench randm", "Did you mean 'random'?"),
        ("bench random --count 0", "--count must be a whole number of at least 1"),
        ("bench scale --effort high", "has no option --effort"),
    ],
)
def test_bad_input_is_one_line_and_spares_the_output(run, line, message):
    Path("out.qasm").write_text("old")
    status, out, err = run(line.replace("synth ", "synth -o out.qasm "))
    assert (status, out) == (2, "")
    assert message in err and err.count("\n") == 1
    assert Path("out.qasm").read_text() == "old"


def test_ctrl_c(run, monkeypatch):
    def interrupt(*args, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(synthesize_module, "synthesize", interrupt)
    assert run("synth m.txt -d line:3 -o out.qasm") == (130, "", "cnot-nb: interrupted\n")
    assert not Path("out.qasm").exists()


@pytest.mark.parametrize(
    "work",
    [
        "ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()",
        "try: signal.raise_signal(signal.SIGINT)\n    except BaseException: raise ImportError",
    ],
    ids=["in a callback from C", "turned into another error"],
)
def test_ctrl_c_that_a_library_would_hide(work):
    program = (
        "import ctypes, signal\nfrom cnot_nb.cli import main\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"def dispatch(words):\n    {work}\nmain._dispatch = dispatch\nraise SystemExit(main.main([]))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "cnot-nb: interrupted\n")


def test_listings(run):
    assert {"line:N", "tokyo", "guadalupe", "fez"} <= set(run("devices")[1].split())
    assert {"random", "speed", "scale", "startup"} <= set(run("bench")[1].split())


@pytest.mark.parametrize("words", [["--help"], ["synth", "--help"], ["devices", "--help"], ["bench", "--help"]])
def test_help_imports_nothing_heavy(words):
    program = "from cnot_nb.cli.main import main; raise SystemExit(main())"
    done = subprocess.run([sys.executable, "-X", "importtime", "-c", program, *words], capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "usage: cnot-nb" in done.stdout
    assert "argparse" in imported and not imported & {"numpy", "numba", "qiskit"}


def test_verify_tells_equal_different_and_undecided_apart(run):
    Path("terms.json").write_text(json.dumps({"paulis": ["XYZ", "ZIZ", "IXX"], "coeffs": [0.3, -0.2, 0.5]}))
    for source, command in [("terms.json", "optimize"), ("m.txt", "synth")]:
        assert run(f"{command} {source} -d line:4 --layout free --effort fast -o out.qasm")[0] == 0
        status, out, _ = run(f"verify {source} out.qasm --seed 3")
        assert status == 0 and out.startswith("equal")
        Path("cut.qasm").write_text("\n".join(Path("out.qasm").read_text().splitlines()[:-1]))
        status, out, _ = run(f"verify {source} cut.qasm --json")
        assert (status, json.loads(out)["equal"]) == (3, False)
    Path("t.qasm").write_text("OPENQASM 2.0;\nqreg q[30];\nt q;\n")
    status, out, _ = run("verify t.qasm t.qasm --json")
    assert (status, json.loads(out)["equal"]) == (4, None)
    assert [run(f"verify m.txt wide.qasm{flag}")[0] for flag in ("", " --qubits-initially-zero")] == [3, 0]


@pytest.mark.parametrize("files", ["singular.txt h.qasm", "h.qasm missing.qasm", "h.qasm", "- -"])
def test_verify_refuses_bad_input(run, files):
    status, out, err = run(f"verify {files}")
    assert (status, out, err.count("\n")) == (2, "", 1)
