"""What runs on a Dask worker."""

import ctypes
import os
import pickle
import platform
import shutil
import tempfile
from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from pathlib import Path
from threading import Lock
from typing import Any, Generic, TypeVar

from distributed import Worker, WorkerPlugin, get_worker
from distributed.utils import sync

from nodekin import _core
from nodekin._files import describe
from nodekin._notes import capture

T = TypeVar("T")


@dataclass
class Outcome:
    """What a task returns."""

    rows: bytes = b""
    #: What the index had to say when it was prepared.
    notes: list[str] = field(default_factory=list)
    #: The checksums of the files that must be sent before this worker can do the task.
    lacks: list[str] = field(default_factory=list)


def do_units(units: list[int], experiment: str) -> Outcome:
    """One task: the rows of some units that share a graph and a family of methods."""
    plugin = get_worker().plugins[experiment]
    assert isinstance(plugin, Experiment)
    return plugin.execute(units)


class Experiment(WorkerPlugin):
    """A config and the files that it names.

    Dask hands a plugin to each worker once, also to one that joins late or is restarted. The worker's first
    task makes a plan from the copies, which must have the fingerprint of the driver's.
    """

    def __init__(self, name: str, plan: _core.Plan, config: Path, payloads: dict[str, list[Path]]) -> None:
        """`payloads` are the graph files that are a pickled `Payload`, each with the files that it names."""
        self.name, self.version = name, _core.__version__
        self.fingerprint = plan.fingerprint
        self.config, self.text = config.name, plan.text
        self.payloads = list(payloads)
        self.sources = describe(
            plan.files | {str(path): path for paths in payloads.values() for path in paths}
        )

    def setup(self, worker: Worker) -> None:
        """This runs on the worker's event loop, so all that takes time is left to the tasks."""
        self.address, self.threads = worker.address, worker.state.nthreads
        self.folder = Path(tempfile.mkdtemp(prefix="nodekin-", dir=worker.local_directory))
        self.lock = Lock()
        self.is_over = False
        self.plan: _core.Plan | None = None
        self.networks: Recent[_core.Network] = Recent(1)
        # Tasks of two groups overlap where one ends and the next begins.
        self.prepared: Recent[tuple[_core.Prepared, list[str]]] = Recent(2)
        _keep_freed_memory(True)

    def teardown(self, worker: Worker) -> None:
        """Stops the tasks that still run, which Dask cannot do."""
        self.is_over = True
        if self.plan is not None:
            self.plan.stop()
        shutil.rmtree(self.folder, ignore_errors=True)
        _keep_freed_memory(False)

    def execute(self, units: list[int]) -> Outcome:
        """The rows of the units. Notes on reading the files are dropped, since the driver had them too."""
        with self.lock, capture():
            if self.version != _core.__version__:
                raise version_refusal(self.address, _core.__version__, self.version)
            if self.plan is None and (lacks := self._place_files()):
                return Outcome(lacks=lacks)
            plan = self.plan = self.plan or self._make_plan()
        group = plan.group(units[0])

        def prepare() -> tuple[_core.Prepared, list[str]]:
            with capture():
                network = self.networks.get(group[0], lambda: plan.network(group[0]))
            with capture() as notes:
                return plan.prepare(group, network), notes

        prepared, earlier = self.prepared.get(group, prepare)
        with capture() as notes:
            return Outcome(plan.execute(prepared, units), earlier + notes)

    def _place_files(self) -> list[str]:
        worker = get_worker()

        def fetch(key: str) -> bytes | None:
            found = sync(worker.loop, worker.scheduler.get_metadata, keys=[self.name, key], default=None)
            return None if found is None else bytes(found)

        try:
            return [
                file.sha256
                for at, source in enumerate(self.sources.values())
                for parts, file in source.files.items()
                if not self.is_over and not file.place(self.folder.joinpath(str(at), *parts), fetch)
            ]
        finally:
            # A task that outlives the run may have made the folder anew.
            if self.is_over:
                shutil.rmtree(self.folder, ignore_errors=True)

    def _make_plan(self) -> _core.Plan:
        sources = enumerate(self.sources.items())
        moved = {path: self.folder.joinpath(str(at), *source.tail) for at, (path, source) in sources}
        try:
            # The worker's other tasks wait for this one, so it may have all the threads.
            payloads = {path: pickle.loads(moved[path].read_bytes()).moved(moved) for path in self.payloads}
            networks = {path: _core.load(payload, self.threads) for path, payload in payloads.items()}
            plan = _core.Plan.from_copies(self.config, self.text, moved, networks, self.threads)
        except ValueError as error:
            raise ValueError(f"the worker {self.address} is refused: {error}") from None
        if plan.fingerprint != self.fingerprint:
            raise ValueError(
                f"the worker {self.address} is refused: it has another version of a plugin or an input than "
                "this run began with; start the run again"
            )
        return plan


def version_refusal(address: str, found: str | None, wanted: str) -> ValueError:
    """The error for a worker whose numbers might differ from the driver's."""
    has = "no nodekin" if found is None else f"nodekin {found}"
    return ValueError(f"the worker {address} is refused: it has {has}; install nodekin {wanted} there")


def _keep_freed_memory(keep: bool) -> None:
    """Dask starts workers with glibc set to hand back freed memory at once, so that every trial's blocks
    are faulted in anew. A run sets the limits that glibc would reach by itself, and then puts Dask's back.
    """
    trim_threshold, mmap_threshold, dasks_trim, default_mmap = -1, -3, 64 << 10, 128 << 10
    settings = os.environ.get("MALLOC_TRIM_THRESHOLD_"), os.environ.get("MALLOC_MMAP_THRESHOLD_")
    if settings == (str(dasks_trim), None) and platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(trim_threshold, 64 << 20 if keep else dasks_trim)
        mallopt(mmap_threshold, 32 << 20 if keep else default_mmap)


class Recent(Generic[T]):
    """The values that were asked for last. Threads that ask for the same one at once wait for one making."""

    @dataclass
    class Slot:
        key: Hashable
        value: Any = None
        lock: Any = field(default_factory=Lock)

    def __init__(self, size: int) -> None:
        self.lock = Lock()
        self.slots: deque[Recent.Slot] = deque(maxlen=size)

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        """The value of the key, which is made unless it is still kept."""
        with self.lock:
            slot = next((slot for slot in self.slots if slot.key == key), None)
            if slot is None:
                self.slots.append(slot := self.Slot(key))
        with slot.lock:
            value: T = make() if slot.value is None else slot.value
            slot.value = value
        return value
