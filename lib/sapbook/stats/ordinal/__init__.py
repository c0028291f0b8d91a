"""Ordered and binary outcomes with a random intercept. See book/methods/ordinal-glmm.md."""

from sapbook.stats.ordinal.fit import OrdinalFit as OrdinalFit
from sapbook.stats.ordinal.fit import fit_ordinal_glmm as fit_ordinal_glmm
