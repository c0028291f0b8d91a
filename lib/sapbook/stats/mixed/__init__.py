"""Linear mixed models by REML or ML. The maths is in book/methods/mixed-models.md."""

from sapbook.stats.mixed.fit import MixedFit
from sapbook.stats.mixed.random_effects import fit_mixed
from sapbook.stats.mixed.repeated import fit_mmrm

__all__ = ["MixedFit", "fit_mixed", "fit_mmrm"]
