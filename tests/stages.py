"""Run the stages of `optimize` with one producer, since another candidate could hide its faults by winning."""

from cnot_nb import Device
from cnot_nb.transpiler._job import Options
from cnot_nb.transpiler._prepare import prepare
from cnot_nb.transpiler.checks._checking import check_links
from cnot_nb.transpiler.selection._choosing import choose
from cnot_nb.transpiler.selection._finishing import finish, result_of
from cnot_nb.transpiler.selection._improving import improve
from cnot_nb.transpiler.selection._producers import PRODUCERS


def by_one_producer(name, circuit, device, layout="free", initial_layout=None, **options):
    """The result at fast effort, after all its links have been checked."""
    source, job = prepare(circuit, Device(device), Options(layout, effort="fast", **options), initial_layout)
    best = choose(finish(job, improve(job, list(PRODUCERS[name](job, [])), []), []))
    check_links(source, best, result := result_of(source, best))
    return result
