from .profiles import Traced as Traced
from .profiles import anytime_profile as anytime_profile
from .profiles import performance_profile as performance_profile
from .recovery import match as match
from .statistics import friedman as friedman
from .statistics import hochberg as hochberg
from .term_difference import enrichment_difference as enrichment_difference
