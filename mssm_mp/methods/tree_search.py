"""What every tree search of the engine takes from a run."""

from dataclasses import replace

from mssm_mp import engine
from mssm_mp.core.run import Run


def tree_search(run: Run) -> engine.Search:
    """Return a search that starts from the incumbent, reports its progress and keeps to the node limit."""
    search = engine.Search.of(run, start=run.blocks, report=run.record_progress)
    limit = run.options.node_limit
    # The engine counts each thread's nodes apart, so only a single thread stops at exactly the limit.
    return search if limit is None else replace(search, node_limit=limit, threads=1)
