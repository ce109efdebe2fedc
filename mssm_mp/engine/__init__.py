"""The typed Python interface to the compiled engine. There is no fallback in Python."""

from mssm_mp.engine.greedy import one_by_one
from mssm_mp.engine.multi import multi
from mssm_mp.engine.search import Found, Search, instruction_set
from mssm_mp.engine.single import single

__all__ = ["Found", "Search", "instruction_set", "multi", "one_by_one", "single"]
