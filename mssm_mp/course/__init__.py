"""What the notebooks of the course share: the checks of their exercises, and their pictures.

It is part of the package because a student on Colab has only one notebook and the installed package.
"""

from mssm_mp.course.checking import check
from mssm_mp.course.drawing import draw, draw_groups, draw_tree, panels, use_style

__all__ = ["check", "draw", "draw_groups", "draw_tree", "panels", "use_style"]
