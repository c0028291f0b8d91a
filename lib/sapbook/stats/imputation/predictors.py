"""One equation's design matrices, from the latest values of its predictors."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import reduce
from itertools import product

import numpy as np

from sapbook.stats.imputation.equation import Step

Term = tuple[str, ...]
Column = tuple[Term, np.ndarray]
Coder = Callable[[str, np.ndarray, Mapping[str, float]], list[np.ndarray]]
"""A variable's columns at some rows, unless its value is fixed: each (m, rows) or (1, rows)."""


class Predictors:
    """`x` at the rows to learn from, `x_fill` at those to fill, and `gram`, which is x'x.

    Centring keeps x'x well conditioned whatever the predictors' origins.
    """

    def __init__(self, step: Step, code: Coder, changing: Collection[str]) -> None:
        self._step, self._code = step, code
        columns, to_fill = self._columns(step.terms)
        self.x = _intercept_and_room(columns, len(step.fit_rows))
        self.x_fill = _intercept_and_room(to_fill, len(step.fill_rows))
        self._write(range(1, 1 + len(columns)), columns, to_fill)
        self.gram = self.x.mT @ self.x
        self._changing = [term for term in step.terms if any(name in changing for name in term)]
        self._places = [at for at, (term, _) in enumerate(columns, 1) if term in self._changing]

    @property
    def size(self) -> int:
        return self.x.size + self.x_fill.size

    def refresh(self) -> None:
        """Most predictors are the same in every cycle, and their products are not made again."""
        self._write(self._places, *self._columns(self._changing))
        products = self.x.mT[:, self._places] @ self.x
        self.gram[:, self._places], self.gram[:, :, self._places] = products, products.mT

    def _columns(self, terms: Sequence[Term]) -> tuple[list[Column], list[Column]]:
        def at(rows: np.ndarray, fixed: Mapping[str, float]) -> list[Column]:
            coded = {name: self._code(name, rows, fixed) for name in set().union(*terms)}
            return [
                (term, reduce(np.multiply, factors))
                for term in terms
                for factors in product(*(coded[name] for name in term))
            ]

        return at(self._step.fit_rows, {}), at(self._step.fill_rows, self._step.predict_as)

    def _write(self, places: Sequence[int], columns: list[Column], to_fill: list[Column]) -> None:
        for place, (_, column), (_, filling) in zip(places, columns, to_fill, strict=True):
            centre = column[0].sum() / column.shape[1]
            self.x[..., place], self.x_fill[..., place] = column - centre, filling - centre


def _intercept_and_room(columns: Sequence[Column], rows: int) -> np.ndarray:
    copies = max((len(values) for _, values in columns), default=1)
    design = np.empty((copies, 1 + len(columns), rows))
    design[:, 0] = 1
    return design.mT
