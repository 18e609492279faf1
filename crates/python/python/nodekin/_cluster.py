"""The Dask driver. It cuts a plan's units into tasks and records what comes back; Dask does the rest."""

import socket
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from itertools import groupby
from pathlib import Path
from uuid import uuid4

from dask.base import tokenize
from distributed import Client, Future, as_completed

from nodekin import _core
from nodekin._values import logger
from nodekin._worker import Experiment, do_units, version_refusal

#: Enough tasks for each thread that the threads end together, and few enough that scheduling costs little.
TASKS_A_THREAD = 32
#: A task is the most that a dying worker's thread can lose.
MOST_UNITS = 32
RETRIES = 2


def run_on_cluster(
    client: Client, plan: _core.Plan, config: Path, out: Path, threads: int | None
) -> _core.Frame:
    """Does the units that the folder lacks, and writes the results."""
    _check_versions(client)
    with closing(plan.open(out)) as folder:
        if pending := folder.pending():
            # A run that was killed left its files on the cluster. The one that resumes it replaces them.
            name = f"nodekin-{tokenize(socket.gethostname(), str(out.resolve()))}"
            with ExitStack() as cleanup:
                cleanup.callback(_withdraw, client, name)
                client.register_plugin(Experiment(plan, config), name=name)
                tasks: dict[Future[bytes], list[int]] = {}
                cleanup.callback(_cancel, client, tasks)
                tasks.update(_submit(client, plan, name, pending))
                _collect(client, plan, tasks, folder)
        return folder.finish(threads)


def _check_versions(client: Client) -> None:
    # A local function is sent whole, so it also runs on a worker that has no nodekin.
    def version() -> str | None:
        try:
            import nodekin
        except ImportError:
            return None
        return nodekin.__version__

    for address, found in client.run(version).items():
        if found != _core.__version__:
            raise version_refusal(address, found, _core.__version__)


def _submit(
    client: Client, plan: _core.Plan, name: str, pending: list[int]
) -> Iterator[tuple["Future[bytes]", list[int]]]:
    """Priorities keep the groups in order, so that a worker is done with one when it prepares the next."""
    threads = max(1, sum(client.nthreads().values()))
    size = min(MOST_UNITS, max(1, len(pending) // (TASKS_A_THREAD * threads)))
    label = f"nodekin-trials-{uuid4().hex}"
    for rank, (_, group) in enumerate(groupby(pending, plan.group)):
        units = list(group)
        batches = [units[first : first + size] for first in range(0, len(units), size)]
        keys = [(label, batch[0]) for batch in batches]
        futures = client.map(do_units, batches, key=keys, priority=-rank, retries=RETRIES, experiment=name)
        yield from zip(futures, batches, strict=True)


def _collect(
    client: Client, plan: _core.Plan, tasks: dict["Future[bytes]", list[int]], folder: _core.Folder
) -> None:
    done, total = 0, sum(plan.rows(unit) for units in tasks.values() for unit in units)
    for futures in as_completed(list(tasks), loop=client.loop).batches():
        for future, rows in zip(futures, client.gather(futures), strict=True):
            units = tasks.pop(future)
            folder.record(units, rows)
            # Or Dask would compute it again, should its worker die.
            future.release()
            done += sum(map(plan.rows, units))
        logger.debug("trials: %d of %d", done, total)


def _cancel(client: Client, tasks: dict["Future[bytes]", list[int]]) -> None:
    if tasks and client.status == "running":
        with suppress(OSError):
            client.cancel(list(tasks))


def _withdraw(client: Client, name: str) -> None:
    """A cluster that is gone, or never got the files, must not hide the error that ended the run."""
    if client.status == "running":
        with suppress(OSError, ValueError):
            client.unregister_worker_plugin(name)
