"""The Dask driver. It cuts a plan's units into tasks and records what comes back; Dask does the rest."""

import socket
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, closing, suppress
from itertools import groupby
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TypeAlias
from uuid import uuid4

from dask.base import tokenize
from distributed import Client, Future, KilledWorker

from nodekin import _core
from nodekin._notes import logger, note
from nodekin._worker import Experiment, Outcome, do_units, version_refusal

#: Enough tasks for each thread that the threads end together, and few enough that scheduling costs little.
TASKS_A_THREAD = 32
#: A task is the most that a dying worker's thread can lose.
MAX_UNITS = 32
RETRIES = 2
#: Seconds without a finished task after which the driver looks at the cluster.
POLL = 2.0

Tasks: TypeAlias = "dict[Future[Outcome], list[int]]"


def run_on_cluster(
    client: Client,
    plan: _core.Plan,
    config: Path,
    out: Path,
    threads: int | None,
    payloads: dict[str, list[Path]] | None = None,
) -> _core.Frame:
    """Does the units that the folder lacks, and writes the results."""
    try:
        _check_client(client)
        _check_versions(client)
        with closing(plan.open(out)) as folder:
            if folder.pending():
                # A run that was killed left its files on the cluster. The one that resumes it replaces them.
                name = f"nodekin-{tokenize(socket.gethostname(), str(out.resolve()))}"
                with ExitStack() as cleanup:
                    run = Run(client, plan, Experiment(name, plan, config, payloads or {}), folder)
                    cleanup.callback(run.withdraw)
                    run.register()
                    run.collect()
            return folder.finish(threads)
    except (CancelledError, KilledWorker, OSError) as error:
        raise _stopped(f"{type(error).__name__}: {error}".rstrip(": .\n")) from error


class Run:
    """One experiment's tasks, from their submission to the folder."""

    def __init__(
        self, client: Client, plan: _core.Plan, experiment: Experiment, folder: _core.Folder
    ) -> None:
        self.client, self.plan, self.experiment, self.folder = client, plan, experiment, folder
        self.tasks: Tasks = {}
        self.finished: SimpleQueue[Future[Outcome]] = SimpleQueue()
        self.sent: set[str] = set()
        self.noted: set[str] = set()

    def register(self) -> None:
        """A worker that dies meanwhile fails the whole call, though the others are well."""
        for attempt in range(RETRIES + 1):
            try:
                self.client.register_plugin(self.experiment, name=self.experiment.name)
                return
            except OSError:
                if attempt == RETRIES:
                    raise
                time.sleep(POLL)

    def collect(self) -> None:
        """Submits the pending units, and records their rows as they come."""
        pending = self.folder.pending()
        done, total = 0, sum(map(self.plan.rows, pending))
        self._start(pending)
        while self.tasks:
            futures, again = self._next_finished(), []
            for future, outcome in zip(futures, self.client.gather(futures), strict=True):
                units = self.tasks.pop(future)
                # Or Dask would compute it again, should its worker die.
                future.release()
                if outcome.lacks:
                    self._send(outcome.lacks)
                    again += units
                    continue
                self.folder.record(units, outcome.rows)
                done += sum(map(self.plan.rows, units))
                for text in outcome.notes:
                    self._note_once(text)
            if again:
                self._start(sorted(again))
            logger.debug("trials: %d of %d", done, total)

    def withdraw(self) -> None:
        """A cluster that is gone, or never got the files, must not hide the error that ended the run."""
        if self.client.status != "running":
            return
        with suppress(OSError):
            if self.tasks:
                self.client.cancel(list(self.tasks))
            if self.sent:
                self.client.set_metadata(self.experiment.name, {})
        with suppress(OSError, ValueError):
            self.client.unregister_worker_plugin(self.experiment.name)

    def _start(self, units: list[int]) -> None:
        for future, batch in _submit(self.client, self.plan, self.experiment.name, units):
            self.tasks[future] = batch
            future.add_done_callback(self.finished.put)

    def _next_finished(self) -> "list[Future[Outcome]]":
        while True:
            with suppress(Empty):
                futures = [self.finished.get(timeout=POLL)]
                return futures + [self.finished.get() for _ in range(self.finished.qsize())]
            _check_client(self.client)
            if not self.client.nthreads():
                self._note_once("the cluster has no workers; waiting until one joins, or until Ctrl-C")

    def _send(self, checksums: list[str]) -> None:
        for file in (file for source in self.experiment.sources.values() for file in source.files.values()):
            if file.sha256 in checksums and file.sha256 not in self.sent:
                self.sent.add(file.sha256)
                for key, part in file.parts():
                    self.client.set_metadata([self.experiment.name, key], part)

    def _note_once(self, text: str) -> None:
        if text not in self.noted:
            self.noted.add(text)
            note(text)


def _check_client(client: Client) -> None:
    if client.status != "running":
        raise _stopped(f"the client is {client.status}")


def _stopped(reason: str) -> RuntimeError:
    return RuntimeError(f"the run on the cluster has stopped ({reason}); the same call resumes it")


def _check_versions(client: Client) -> None:
    # A local function is sent whole, so it also runs on a worker that has no nodekin.
    def version() -> str | None:
        try:
            import nodekin
        except ImportError:
            return None
        return nodekin.__version__

    # A worker that does not answer has died, or else its first task checks its version.
    for address, found in client.run(version, on_error="ignore").items():
        if found != _core.__version__:
            raise version_refusal(address, found, _core.__version__)


def _submit(
    client: Client, plan: _core.Plan, name: str, pending: list[int]
) -> Iterator[tuple["Future[Outcome]", list[int]]]:
    """Priorities keep the groups in order, so that a worker is done with one when it prepares the next."""
    threads = max(1, sum(client.nthreads().values()))
    size = min(MAX_UNITS, max(1, len(pending) // (TASKS_A_THREAD * threads)))
    label = f"nodekin-trials-{uuid4().hex}"
    for _, group in groupby(pending, plan.group):
        units = list(group)
        batches = [units[first : first + size] for first in range(0, len(units), size)]
        keys = [(label, batch[0]) for batch in batches]
        futures = client.map(
            do_units, batches, key=keys, priority=-units[0], retries=RETRIES, experiment=name
        )
        yield from zip(futures, batches, strict=True)
