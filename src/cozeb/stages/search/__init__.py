"""Search over the unit cube: interchangeable algorithms behind one `minimize`."""

from cozeb.stages.search.box import Box
from cozeb.stages.search.nsga2 import pareto_front
from cozeb.stages.search.polishing import Jumps, polish
from cozeb.stages.search.single import Algorithm, minimize
from cozeb.stages.search.trials import Found, Objective

__all__ = ["Algorithm", "Box", "Found", "Jumps", "Objective", "minimize", "pareto_front", "polish"]
