"""Experiments."""

from typing import TYPE_CHECKING

import polars as pl

from nodekin import _core
from nodekin._values import StrPath, is_a, to_path

if TYPE_CHECKING:
    from distributed import Client


def run(
    config: StrPath, out: StrPath | None = None, *, client: "Client | None" = None, threads: int | None = None
) -> pl.DataFrame:
    """Run the experiment in a TOML file. The same call resumes one that was stopped.

    Args:
        config: The experiment's file.
        out: The result folder; by default the config's own, or `results/NAME`.
        client: A `dask.distributed.Client`, whose workers then do the trials. They need the same version
            of nodekin, and no shared disk. The results are the same with and without it.
        threads: The threads of this process; by default one for each core.

    Returns:
        The rows of `summary.parquet`. The folder holds the other tables, the figures and the report.

    Raises:
        ValueError: The config or an input is wrong, or a worker is refused.
        RuntimeError: Anything else went wrong.
    """
    check_client(client)
    plan = _core.Plan.read(to_path(config), threads)
    folder = plan.default_dir if out is None else to_path(out)
    if client is None:
        return pl.DataFrame(plan.run(folder, threads))

    from nodekin._cluster import run_on_cluster

    return pl.DataFrame(run_on_cluster(client, plan, to_path(config), folder, threads))


def check_client(client: "Client | None") -> None:
    """Refuses what is no Dask client that can be waited for."""
    if client is not None and (not is_a(client, "distributed", "Client") or client.asynchronous):
        raise TypeError(f"client is a dask.distributed.Client that is not asynchronous, not {client!r}")
