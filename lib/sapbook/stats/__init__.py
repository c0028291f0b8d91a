"""Estimators: a data frame in, a frozen result out. They know no trial, file or table."""

from importlib import import_module
from typing import Any

from sapbook.errors import NotEstimable

# Loaded on first use: every section starts a new kernel and pays for each import.
_MODULES = {
    "dr_wls": "doubly_robust",
    "fit_mmrm": "mixed",
    "fit_ordinal_glmm": "ordinal",
    "fit_factor_model": "factor.model",
}

__all__ = ["NotEstimable", *_MODULES]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
