from .builders import big_m as big_m
from .builders import boolean as boolean
from .builders import cover_mip as cover_mip
from .builders import cover_miqcp as cover_miqcp
from .builders import disjoint_mip as disjoint_mip
from .builders import set_packing as set_packing
from .writer import write as write
