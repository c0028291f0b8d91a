"""Linear mixed models by REML or ML. The maths is in book/methods/mixed-models.md."""

from sapbook.stats.mixed.fit import MixedFit as MixedFit
from sapbook.stats.mixed.random_effects import fit_mixed as fit_mixed
from sapbook.stats.mixed.repeated import fit_mmrm as fit_mmrm
