"""Ordered and binary outcomes with a random intercept. See book/methods/ordinal-glmm.md."""

from sapbook.stats.ordinal.fit import OrdinalFit, fit_ordinal_glmm

__all__ = ["OrdinalFit", "fit_ordinal_glmm"]
