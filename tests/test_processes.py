"""What depends on the process: a fork after threads have run, and no folder for compiled code."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import cnot_nb

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and process groups")

FORKING = """
import multiprocessing, os
from concurrent.futures import ProcessPoolExecutor
from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import CouplingMap
import cnot_nb

circuit, linear = QuantumCircuit(5), QuantumCircuit(5)
for k in range(8):
    linear.cx(k % 5, (k + 2) % 5)
    circuit.cx(k % 5, (k + 2) % 5)
    circuit.rx(0.3, k % 5)
options = {"device": "grid:7x8", "effort": "fast", "layout": "placed"}  # rustworkx has threads from 50 qubits
fork = multiprocessing.get_context("fork")

def compile_circuit():
    return cnot_nb.optimize(circuit, **options)

def compile_branch(width):
    branching = QuantumCircuit(5, 1)
    branching.measure(0, 0)
    with branching.if_test((0, 1)):
        branching.compose(circuit, inplace=True)
    try:
        return cnot_nb.optimize(branching, f"line:{width}", effort="fast", layout="fixed").num_qubits
    except cnot_nb.InputError as error:
        return "spawn" in str(error) and "refused"

with ProcessPoolExecutor(1, fork) as pool:  # no threads have run
    assert pool.submit(compile_branch, 50).result() == 50
transpile(circuit, coupling_map=CouplingMap.from_line(5), basis_gates=["cx", "u"], optimization_level=3)
with ProcessPoolExecutor(1, fork) as pool:  # Qiskit's threads have run, and ours are not yet imported
    early = pool.submit(compile_circuit).result()
alone, gates = compile_circuit(), cnot_nb.synthesize(linear, **options).gates
with ProcessPoolExecutor(1, fork) as pool:
    assert cnot_nb.optimize_many([circuit], executor=pool, **options) == [alone] == [early]
    assert cnot_nb.synthesize_many([linear], executor=pool, **options)[0].gates == gates
    assert pool.submit(compile_branch, 49).result() == 49
    assert pool.submit(compile_branch, 50).result() in (50, "refused")  # 50 if our own search can stand in
if not (child := os.fork()):
    os._exit(compile_circuit() != alone)
assert os.waitpid(child, 0)[1] == 0 and os.environ.get("QISKIT_IN_PARALLEL") != "TRUE"
"""


def run_script(script, environment, folder=None):
    """What the script writes to standard error. If it hangs, it is ended along with its children."""
    command = [sys.executable, "-c", script]
    with subprocess.Popen(
        command, env=environment, cwd=folder, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        try:
            _, errors = process.communicate(timeout=300)
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    assert process.returncode == 0, errors
    return errors


def test_forked_processes_give_the_same_results():
    run_script(FORKING, os.environ | {"RAYON_NUM_THREADS": "2", "NUMBA_NUM_THREADS": "2"})


COMPILING = """
import warnings
warnings.simplefilter("always")
from cnot_nb.core.runtime import _bits
from cnot_nb.core.runtime import _kernels

with _kernels.announce_compiling(lambda: warnings.warn("later runs reuse this")):
    assert _kernels.scramble(1) != _kernels.scramble(2)
    assert _kernels.kernel(lambda x: 2 * x)(3) == 6
"""


@pytest.mark.parametrize("writable", [False, True])
def test_one_warning_when_compiled_code_cannot_be_kept(writable, tmp_path):
    package = Path(cnot_nb.__file__).parent
    shutil.copytree(package, tmp_path / "cnot_nb", ignore=shutil.ignore_patterns("__pycache__"))
    blocked = tmp_path / "cnot_nb" / "core" / "runtime" / "__pycache__"
    blocked.touch()  # not even root can make a folder where there is a file
    places = {"HOME": blocked, "XDG_CACHE_HOME": blocked, "NUMBA_CACHE_DIR": tmp_path if writable else blocked}
    errors = run_script(COMPILING, os.environ | {name: str(place) for name, place in places.items()}, tmp_path)
    assert errors.count("Warning:") == 1
    assert ("NUMBA_CACHE_DIR" in errors, "later runs" in errors) == (not writable, writable)
