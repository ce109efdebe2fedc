"""The native methods for one submatrix."""

from functools import partial
from pkgutil import resolve_name

from mssm_mp import engine
from mssm_mp.core.errors import InputError
from mssm_mp.core.run import Run
from mssm_mp.engine.single import SingleMethod
from mssm_mp.methods.large import start_single
from mssm_mp.methods.repair import Exchange, bound_by_heaviest_allowed
from mssm_mp.methods.tree_search import tree_search


def _search(method: SingleMethod, run: Run, search: engine.Search | None = None) -> None:
    # Where all values are multiples of one unit, a node must promise a whole unit more to be worth searching.
    step = run.problem.step.below_next(run.bound) - run.bound if method == "exact" else 0.0
    search = search or tree_search(run)
    found = engine.single(
        method, run.problem.weights, search, step=step, restart_after=run.options.restart_after
    )
    run.offer(found.blocks)
    run.tighten(found.bound)
    run.stats["nodes"] = found.nodes


def local_search(run: Run) -> None:
    if not start_single(run):
        return
    # It ends after this many hill climbs with nothing better. On real matrices the optimum comes far sooner.
    climbs = 500 + 50 * min(run.problem.shape)
    search = engine.Search.of(run, start=run.blocks, report=run.record_progress, node_limit=climbs)
    _search("local_search", run, search)


def exact(run: Run) -> None:
    if run.options.splits_proof:
        resolve_name("mssm_mp.methods.long_proof.columns:prove_single")(run)
    elif run.problem.constraints.bind_each:
        _constrained(run)
    elif start_single(run):
        _search("exact", run)
    if run.options.certificate is not None:
        resolve_name("mssm_mp.methods.root:certify_without_prices")(run)


def _constrained(run: Run) -> None:
    """Find the best submatrix that meets the constraints."""
    if run.options.node_limit is not None:
        raise InputError(
            f"With constraints, --method {run.options.method} cannot honour --node-limit for one submatrix. "
            "Use --method branch-and-price or big-m, or leave it out."
        )
    Exchange(run, run.budget.part(0.3)).descend(run.blocks)
    bound_by_heaviest_allowed(run, run.budget)


cpgc = partial(_search, "cpgc")
cp_lns0 = partial(_search, "cp_lns0")
cp_lns = partial(_search, "cp_lns")
base_ub = partial(_search, "base_ub")
new_ub = partial(_search, "new_ub")
