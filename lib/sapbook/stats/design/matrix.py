"""A formula and a data frame to a design matrix: the same way for fitting and for prediction."""

import re
import warnings
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
import pandas as pd
from formulaic import ModelSpec
from formulaic.errors import DataMismatchWarning, FormulaicError
from formulaic.parser.types import Factor

from sapbook.errors import InputError, NotEstimable, suggest
from sapbook.stats.design.columns import (
    is_number,
    require_columns,
    require_level_of,
    require_matchable,
    typed,
)
from sapbook.stats.design.formula import (
    FUNCTIONS,
    Expression,
    Terms,
    parse_formula,
    with_constants,
)
from sapbook.stats.design.plain import PlainCoding

ALIAS_TOLERANCE = 1e-9
MOST_NUMBERED_LEVELS = 10
EMPTY_CELL = "this estimate needs a combination of groups or visits in which nobody has data"
CONTEXT = {"sqrt": FUNCTIONS["sqrt"]}
MAY_READ_OTHER_ROWS = re.compile(r"\.[^\W\d]\w*\(|\b(?:lag|min|max|sum|len)\(")


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """`rows` (n, any) are the data used, at `positions` in `data`. The rest follow their order.

    `predictors` are in plain types, and `full` has every column that the formula gives.
    `evidence` (any, all columns) is what informs the coefficients, if not all of `full`. `x` has
    full rank there: `aliased` names the columns that were left out for that.
    `unknown` says why an estimate that needs one of those cannot be had. `imputed` marks the
    rows whose outcome was filled in.
    """

    formula: str
    parsed: Terms
    data: pd.DataFrame
    used: tuple[str, ...]
    positions: np.ndarray
    rows: pd.DataFrame
    predictors: Mapping[str, Any]
    y: pd.Series
    coding: PlainCoding | ModelSpec
    full: np.ndarray
    kept: np.ndarray
    remarks: tuple[str, ...] = ()
    evidence: np.ndarray | None = None
    unknown: str = EMPTY_CELL
    imputed: np.ndarray | None = None

    @cached_property
    def frame(self) -> pd.DataFrame:
        return _as_frame(self.predictors, len(self.full))

    @cached_property
    def columns(self) -> list[str]:
        return [name for names in self.terms.values() for name in names]

    @cached_property
    def names(self) -> list[str]:
        """The columns of `x`."""
        return [name for name, kept in zip(self.columns, self.kept, strict=True) if kept]

    @cached_property
    def x(self) -> pd.DataFrame:
        return pd.DataFrame(self.full[:, self.kept], self.rows.index, self.names)

    @property
    def aliased(self) -> tuple[str, ...]:
        return tuple(name for name, kept in zip(self.columns, self.kept, strict=True) if not kept)

    @property
    def terms(self) -> dict[str, list[str]]:
        if isinstance(self.coding, PlainCoding):
            return self.coding.terms
        return {str(term): list(columns) for term, _, columns in self.coding.structure or []}

    @cached_property
    def term_variables(self) -> dict[str, list[str]]:
        factors = self.parsed.factors
        return {
            str(term): [name for factor in term.factors for name in factors[factor.expr]]
            for term in self.parsed.right
        }

    @cached_property
    def basis(self) -> tuple[np.ndarray, np.ndarray]:
        """The evidence on `x` as z, with z'z = nI, and what maps z's coefficients back.

        Estimators fit z, so that no tolerance of theirs depends on a covariate's unit or origin.
        """
        x = (self.full if self.evidence is None else self.evidence)[:, self.kept]
        z, triangle = np.linalg.qr(x)
        return z * len(x) ** 0.5, np.linalg.inv(triangle) * len(x) ** 0.5

    @cached_property
    def categories(self) -> dict[str, list[Hashable]]:
        """The levels that the rows have, of each predictor that is a category."""
        return {
            name: self.values_of(name)
            for name in self.frame
            if name in self.parsed.declared | self.parsed.logical or not is_number(self.frame[name])
        }

    @cached_property
    def bins(self) -> dict[str, list[Hashable]]:
        """For a number that only enters cut into levels, as C(age > 60): a value in each level."""
        if isinstance(self.coding, PlainCoding):
            return {}
        found = {}
        for name in self.frame.columns.difference(list(self.categories)):
            first, *others = (text for text, names in self.parsed.factors.items() if name in names)
            kind = self.coding.encoder_state.get(first, (None,))[0]
            if kind is Factor.Kind.CATEGORICAL and not others:
                cut = Expression(first).evaluate(dict(self.frame.items()))
                found[name] = self.frame[name].groupby(np.asarray(cut)).first().tolist()
        return found

    def values_of(self, variable: str) -> list[Hashable]:
        """The values that a predictor has in the rows, in order."""
        self.require_variable(variable)
        return typed(self.rows[variable]).astype("category").cat.categories.tolist()

    def known_levels(self, variable: str) -> list[Hashable]:
        """Those that a predictor declares, or has in any row of the data."""
        self.require_variable(variable)
        return typed(self.data[variable]).astype("category").cat.categories.tolist()

    def require_variable(self, variable: str) -> None:
        if variable not in self.parsed.predictors:
            advice = suggest(variable, self.parsed.predictors)
            raise InputError(f"The model has no variable '{variable}'. {advice}")

    def require_groups(self, subject: str, to_adjust: str) -> None:
        """For an analysis that reads its predictors' own values, and no coded columns."""
        for text, names in self.parsed.factors.items():
            if names and not re.fullmatch(rf"(C\(\s*)?`?{re.escape(names[0])}`?\s*(,.*|\))?", text):
                raise InputError(f"{subject} are by group. Make '{text}' a column of the data.")
        for name in self.parsed.predictors:
            if name not in self.categories and self.frame[name].nunique() > 2:
                raise InputError(
                    f"{subject} are by group, and '{name}' is a number. Write C({name}) or, to "
                    f"adjust for it, use {to_adjust}."
                )

    def checked(self, variable: str, value: Any) -> Hashable:
        """The value as the predictor holds it. A known level with no data is NotEstimable."""
        self.require_variable(variable)
        if variable not in self.categories:
            if not (isinstance(value, int | float | np.number | np.bool_) and np.isfinite(value)):
                raise InputError(f"'{variable}' must be set to a finite number; found {value!r}.")
            return float(value)
        if value not in (levels := self.categories[variable]):
            value = require_level_of(variable, value, self.known_levels(variable))
            if value not in levels:
                raise NotEstimable(f"nobody has data for '{value}'")
        return levels[levels.index(value)]

    def matrix_at(self, **fixed: object) -> pd.DataFrame:
        """All columns of the design, had every row these values."""
        values = {name: self.checked(name, value) for name, value in fixed.items()}
        matrix = self.matrix_for(self.frame.assign(**values)) if values else self.full
        return pd.DataFrame(matrix, self.rows.index, self.columns)

    def matrix_for(self, grid: pd.DataFrame) -> np.ndarray:
        """All columns of the design, for new rows of values that have been `checked`."""
        return self._evaluate(self._prediction_coding, grid)

    def informed_by(self, rows: np.ndarray, unknown: str) -> Self:
        """The same design, where only these rows tell anything about the coefficients."""
        return self if rows.all() else self.known_from(self.full[rows], unknown)

    def known_from(self, evidence: np.ndarray, unknown: str) -> Self:
        """The same design, where only sums of these rows can be estimated."""
        kept = independent_columns(evidence)
        return replace(self, kept=kept, evidence=evidence, unknown=unknown)

    def outcome_in(self, data: pd.DataFrame) -> pd.Series:
        """The left side for any rows, missing where one of its variables is."""
        columns = {name: typed(data[name]) for name in self.parsed.responses}
        known = np.flatnonzero(~np.any([pd.isna(c.array) for c in columns.values()], axis=0))
        y = _outcome({name: typed(c.iloc[known]) for name, c in columns.items()}, self.parsed)
        return y.set_axis(known).reindex(range(len(data))).set_axis(data.index)

    def _evaluate(self, coding: PlainCoding | ModelSpec, grid: pd.DataFrame) -> np.ndarray:
        types = self.frame.dtypes.items()
        grid = _as_frame({name: _stored_as(grid[name], kind) for name, kind in types}, len(grid))
        try:
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("error", DataMismatchWarning)
                if isinstance(coding, PlainCoding):
                    matrix = coding.matrix(grid, len(grid))
                else:
                    matrix = np.asarray(coding.get_model_matrix(grid, CONTEXT), float)
        except (FormulaicError, ValueError, DataMismatchWarning):
            matrix = np.array(np.nan)
        if not np.isfinite(matrix).all():
            raise NotEstimable("a term of the model has no value there, beyond the data fitted")
        return matrix

    @cached_property
    def _prediction_coding(self) -> PlainCoding | ModelSpec:
        if not any(map(MAY_READ_OTHER_ROWS.search, self.parsed.factors)):
            return self.coding
        right = with_constants(self.parsed, dict(self.frame.items()))
        spec = _materialize(right, self.frame).model_spec
        some = slice(len(self.frame) // 2, None, -1)
        if not np.allclose(self._evaluate(spec, self.frame.iloc[some]), self.full[some]):
            raise InputError(
                f"A term of '{self.formula}' depends on other rows than its own, so it has no "
                "value for a prediction. Make it a column of the data."
            )
        return spec


def build_design(data: pd.DataFrame, formula: str, also: Sequence[str] = ()) -> Design:
    """Keep rows complete in the formula's variables and `also`; drop levels that nobody has.

    A category's first level is its reference. A categorical outcome stays categorical.
    """
    require_columns(data, [])
    terms = parse_formula(formula, data.columns)
    used = tuple(dict.fromkeys([*terms.variables, *also]))
    require_columns(data, used)
    if terms.responses != (terms.outcome,):
        for name, value in Expression(terms.left).matches():
            require_matchable(data[name], value)
    columns = {name: _typed_unless_text(data[name]) for name in used}
    positions = np.flatnonzero(~np.any([pd.isna(c.array) for c in columns.values()], axis=0))
    if not len(positions):
        raise NotEstimable("no participant has all the values that the model needs")
    rows = data.copy(deep=False) if len(positions) == len(data) else data.take(positions)
    for name in used:
        if isinstance(values := columns[name].array, pd.Categorical):
            values = values.take(positions)
            if len(set(values.codes)) < len(values.categories):
                rows[name] = values.remove_unused_categories()
    columns = {name: _typed_unless_text(rows[name]) for name in terms.variables}
    predictors = {name: _predictor(columns[name], terms) for name in terms.predictors}
    try:
        coding, full = _coded(terms, predictors, len(positions))
        y = _outcome(columns, terms)
    except (FormulaicError, ValueError, TypeError, NameError, AttributeError) as error:
        raise InputError(f"The formula '{formula}' cannot be evaluated: {error}") from error
    if not np.isfinite(full).all() or (is_number(y) and not np.isfinite(y.to_numpy(float)).all()):
        raise InputError(
            f"Model terms must be finite; '{formula}' gives an infinite or undefined value."
        )
    return Design(
        formula=formula,
        parsed=terms,
        data=data.copy(deep=False),
        used=used,
        positions=positions,
        rows=rows,
        predictors=predictors,
        y=y.set_axis(rows.index),
        coding=coding,
        full=full,
        kept=independent_columns(full),
        remarks=_numbers_as_text(columns, predictors, terms),
    )


def _typed_unless_text(column: pd.Series) -> pd.Series:
    """Text that is stored as such is quicker to search and to sort as it is."""
    return column if isinstance(column.dtype, pd.StringDtype) else typed(column)


def _stored_as(column: pd.Series, kind: Any) -> Any:
    return (column if column.dtype is kind else column.astype(kind)).array


def _as_frame(predictors: Mapping[str, Any], size: int) -> pd.DataFrame:
    return pd.DataFrame(predictors, pd.RangeIndex(size), copy=False)


def _coded(
    terms: Terms, predictors: Mapping[str, Any], size: int
) -> tuple[PlainCoding | ModelSpec, np.ndarray]:
    if plain := PlainCoding.of(terms, predictors):
        return plain, plain.matrix(predictors, size)
    matrix = _materialize(terms.right, _as_frame(predictors, size))
    return matrix.model_spec, np.asarray(matrix, float)


def _materialize(right: Any, frame: pd.DataFrame) -> Any:
    with np.errstate(all="ignore"):
        return right.get_model_matrix(frame, output="numpy", na_action="raise", context=CONTEXT)


def _as_operand(column: pd.Series, terms: Terms) -> pd.Series:
    """Floats, which neither overflow nor add as true and false do."""
    return (
        column.astype(float) if is_number(column) and column.name not in terms.logical else column
    )


def _predictor(column: pd.Series, terms: Terms) -> Any:
    name = str(column.name)
    computed = any(name in names and text != name for text, names in terms.factors.items())
    if column.dtype.kind in "mM" and not computed:
        raise InputError(f"'{name}' must be a number or a category; found dates or durations.")
    if column.dtype.kind == "O" and not computed:
        return _as_category(column)
    column = typed(column)
    return (column if name in terms.declared else _as_operand(column, terms)).array


def _as_category(text: pd.Series) -> pd.Categorical:
    if not isinstance(text.dtype, pd.StringDtype):
        return pd.Categorical(text.array)
    codes, found = text.array.factorize()
    dtype, ranks = _sorted_levels(tuple(found.tolist()))
    return pd.Categorical.from_codes(ranks[codes], dtype=dtype, validate=False)


@lru_cache(maxsize=64)
def _sorted_levels(found: tuple[str, ...]) -> tuple[pd.CategoricalDtype, np.ndarray]:
    """Kept, since a book fits the same arms and visits many times, and pandas is slow at this."""
    dtype = pd.CategoricalDtype(pd.Index(sorted(found), dtype=object))
    return dtype, dtype.categories.get_indexer(list(found))


def _outcome(columns: Mapping[str, pd.Series], terms: Terms) -> pd.Series:
    if terms.responses == (terms.outcome,):
        return typed(columns[terms.outcome])
    operands = {
        name: _as_operand(typed(columns[name]), terms).reset_index(drop=True)
        for name in terms.responses
    }
    found = Expression(terms.left).evaluate(operands)
    found = getattr(found, "__wrapped__", found)
    if np.shape(found) != (len(operands[terms.responses[0]]),):
        raise ValueError("its left side must give one value for each row")
    return typed(pd.Series(found, name=terms.outcome))


def _numbers_as_text(
    columns: Mapping[str, pd.Series], predictors: Mapping[str, Any], terms: Terms
) -> tuple[str, ...]:
    """Warn of text that looks like a measurement, which one stray entry is enough to cause."""
    remarks = []
    for name in terms.predictors:
        column = columns[name]
        declared = name in terms.declared or isinstance(column.dtype, pd.CategoricalDtype)
        if declared or is_number(column) or name not in terms.factors:
            continue
        sorted_out = isinstance(predictors[name], pd.Categorical) and column.dtype != object
        levels = (predictors[name].categories if sorted_out else column.unique()).tolist()
        mixed = not all(isinstance(level, str) for level in levels)
        doubtful = mixed or len(levels) > MOST_NUMBERED_LEVELS
        if doubtful and pd.notna(pd.to_numeric(levels, errors="coerce")).mean() > 0.5:
            remarks.append(f"'{name}' holds text, so its {len(levels)} values are fitted as levels")
            advice = f"Convert it to numbers, or write C({name}) if that is meant."
            warnings.warn(f"{remarks[-1]}. {advice}", stacklevel=4)
    return tuple(remarks)


def continuous_outcome(design: Design, participants: int) -> pd.Series:
    """The outcome as numbers, given more participants than coefficients."""
    if not is_number(design.y):
        raise InputError(f"The outcome '{design.y.name}' must be numeric.")
    if participants <= (count := design.kept.sum()):
        raise NotEstimable(f"{participants} participants are too few for {count} coefficients")
    return design.y.astype(float)


def independent_columns(x: np.ndarray) -> np.ndarray:
    """False for each column that earlier ones span: those that SAS and R also leave out."""
    kept, gram = np.ones(x.shape[1], dtype=bool), x.T @ x
    with suppress(np.linalg.LinAlgError):  # the usual case, far from aliased, is quick to see
        if (np.diag(np.linalg.cholesky(gram)) ** 2 > 1e-6 * np.diag(gram)).all():
            return kept
    basis = np.empty((len(x), 0))
    for at, column in enumerate(x.T):
        residual = column - basis @ (basis.T @ column)
        residual -= basis @ (basis.T @ residual)
        size = np.linalg.norm(residual)
        kept[at] = size > ALIAS_TOLERANCE * np.linalg.norm(column)
        if kept[at]:
            basis = np.column_stack([basis, residual / size])
    return kept


def adds_information(x: np.ndarray, column: np.ndarray) -> bool:
    """Whether the column lies outside the span of `x`."""
    return bool(independent_columns(np.column_stack([x, column]))[-1])
