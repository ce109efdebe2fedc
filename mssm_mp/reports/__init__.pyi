from .figures.column_generation import iterations_figure as iterations_figure
from .figures.column_generation import time_split_figure as time_split_figure
from .figures.convergence import convergence_figure as convergence_figure
from .figures.heat_map import heat_map_figure as heat_map_figure
from .figures.search_tree import tree_figure as tree_figure
from .output import report as report
