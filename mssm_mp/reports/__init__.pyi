from .figures.convergence import convergence_figure as convergence_figure
from .figures.heat_map import heat_map_figure as heat_map_figure
from .output import report as report
