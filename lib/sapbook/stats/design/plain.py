"""The design matrix of a plain formula, as formulaic gives it but far sooner.

Plain means an intercept, columns by name or as C(name), and no interaction without its parts.
Every category then takes treatment contrasts against its first level.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd

from sapbook.stats.design.formula import Terms

Columns: TypeAlias = Mapping[str, Any] | pd.DataFrame


@dataclass(frozen=True, eq=False)
class PlainCoding:
    """`factors` has each term's, and `levels` those of each factor that is a category."""

    factors: Mapping[str, list[str]]
    variables: Mapping[str, str]
    levels: Mapping[str, pd.Index]

    @classmethod
    def of(cls, terms: Terms, columns: Columns) -> Self | None:
        """None unless the formula is plain."""
        factors = {str(term): [f.expr for f in term.factors] for term in terms.right}
        if factors.pop("1", None) != ["1"]:
            return None
        present = {frozenset(), *map(frozenset, factors.values())}
        if any(term - {factor} not in present for term in present for factor in term):
            return None
        variables, levels = {}, {}
        for factor in {factor for term in present for factor in term}:
            names = terms.factors[factor]
            if len(names) != 1 or factor not in (names[0], f"C({names[0]})"):
                return None
            variables[factor], column = names[0], columns[names[0]]
            if isinstance(column.dtype, pd.CategoricalDtype):
                levels[factor] = column.dtype.categories
            elif factor != names[0]:
                levels[factor] = pd.Categorical(np.asarray(column)).categories
            elif column.dtype.kind != "f":
                return None
        single = any(len(each) < 2 for each in levels.values())
        return None if single else cls(factors, variables, levels)

    @cached_property
    def terms(self) -> dict[str, list[str]]:
        """Each term's columns. In an interaction, the first factor's levels change fastest."""
        names = {factor: [factor] for factor in self.variables}
        for factor, levels in self.levels.items():
            names[factor] = [f"{factor}[T.{level}]" for level in levels.tolist()[1:]]
        return {"1": ["Intercept"]} | {
            term: [":".join(parts[::-1]) for parts in product(*map(names.__getitem__, own[::-1]))]
            for term, own in self.factors.items()
        }

    def matrix(self, rows: Columns, size: int) -> np.ndarray:
        """A row with a level that is not known is NaN."""
        coded = {factor: self._coded(factor, rows[name]) for factor, name in self.variables.items()}
        blocks = [np.ones((1, size))]
        for first, *others in self.factors.values():
            block = coded[first]
            for factor in others:
                block = (coded[factor][:, None] * block).reshape(-1, size)
            blocks.append(block)
        return np.concatenate(blocks).T

    def _coded(self, factor: str, values: Any) -> np.ndarray:
        if factor not in self.levels:
            return np.asarray(values, float)[None]
        levels = self.levels[factor]
        values = values.array if isinstance(values, pd.Series) else values
        same = isinstance(values, pd.Categorical) and values.categories is levels
        codes = values.codes if same else levels.get_indexer(np.asarray(values))
        return np.where(codes < 0, np.nan, codes == np.arange(1, len(levels))[:, None])
