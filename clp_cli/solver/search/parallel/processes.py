"""Starts and ends workers, with no fork.

A worker is a new interpreter, so the caller's main script is not run again. It reads its task from
standard input, and ends as soon as a poll finds its link to the leader closed. It imports
nothing from the current folder, which may hold anybody's files.
"""

import gc
import os
import pickle
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from clp_cli.base.platforms import STOP_SIGNALS, are_one_file, passing_socket
from clp_cli.solver.control import Control
from clp_cli.solver.interface import Monitor
from clp_cli.solver.search.mailbox import LEADER
from clp_cli.solver.search.parallel.links import Link, SocketLink
from clp_cli.solver.search.parallel.packing import pack

#: What a worker does, given its number and its link to the leader.
Task = Callable[[int, Link], None]

#: Kept free while workers start, for the imports and output files that come later.
_SPARE_DESCRIPTORS = 3
_PACKAGE = __name__.partition(".")[0]
#: The package is loaded from where the leader has it, and that folder is not put on the path.
_BOOTSTRAP = f"""
import sys
sys.path[:0] = sys.argv[4:]
import signal
for number in {[int(number) for number in STOP_SIGNALS]}:
    signal.signal(number, signal.SIG_IGN)
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
spec = PathFinder.find_spec({_PACKAGE!r}, [sys.argv[3]])
sys.modules[spec.name] = module_from_spec(spec)
spec.loader.exec_module(sys.modules[spec.name])
from {__name__} import serve
serve(int(sys.argv[1]), int(sys.argv[2]))
"""


@contextmanager
def started_workers(control: Control, task: Task) -> Iterator[dict[int, Link]]:
    """By number, as many further workers as are wanted and the system has room for."""
    links: dict[int, Link] = {}
    wanted, packed_task = control.settings.threads, pack((control, task, gc.get_threshold()))
    with ExitStack() as workers:
        try:
            with ExitStack() as spares:
                for _ in range(_SPARE_DESCRIPTORS):
                    spares.enter_context(open(os.devnull, "rb"))
                for number in range(LEADER + 1, wanted):
                    control.poll()
                    links[number] = _start(number, packed_task, workers)
        except OSError as error:
            control.monitor.note(
                f"The search uses {1 + len(links)} of the {wanted} workers: {error.strerror}."
            )
        del packed_task
        yield links


def _start(number: int, packed_task: bytes, workers: ExitStack) -> Link:
    root = os.path.abspath(__file__ + f"{os.sep}.." * (__name__.count(".") + 1))
    path = [it for it in map(str, sys.path) if os.path.isabs(it) and not are_one_file(it, ".")]
    # The path has all of PYTHONPATH already, in which an empty entry means the current folder.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    near, far = socket.socketpair()
    with ExitStack() as unused, far:
        unused.enter_context(near)
        with tempfile.TemporaryFile() as file:
            file.write(packed_task)
            file.seek(0)
            arguments = map(str, (number, far.fileno(), root, *path))
            process = subprocess.Popen(
                [sys.executable or "python", "-P", "-c", _BOOTSTRAP, *arguments],
                env=environment,
                stdin=file,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                **passing_socket(far.fileno()),
            )
        workers.push(unused.pop_all())
    workers.callback(process.wait)
    workers.callback(process.kill)
    return SocketLink(near, may_wait=False)


class _WhileLinked(Monitor):
    def __init__(self, link: SocketLink) -> None:
        self._link = link

    def should_stop(self) -> bool:
        self._link.pump()
        return not self._link.is_open


def serve(number: int, descriptor: int) -> None:
    """A worker's whole life. It has nothing to save, and so does not wait to clean up."""
    try:
        link = SocketLink(socket.socket(fileno=descriptor), may_wait=True)
        control, task, thresholds = pickle.load(sys.stdin.buffer)
        gc.set_threshold(*thresholds)
        control.monitor = _WhileLinked(link)
        task(number, link)
    finally:
        os._exit(0)
