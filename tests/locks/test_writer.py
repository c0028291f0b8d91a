import datetime

import numpy as np
import pandas as pd
import pytest

from sapbook.locks.writer import write_csv

VALUES = {
    "float64": [1.0, -2.5, 0.1 + 0.2, 1e22, None],
    "Float64": [3.0, 1 / 3, None],
    "int64": [0, -7, 2**60],
    "Int64": [1, 2**60, None],
    "boolean": [True, False, None],
    "str": ["a,b", 'a "b"', "two\nlines", "Ω", "a\0b", "a\0c", "", None],
    "category": ["Yes", "No, never", None],
    "datetime64[s]": ["2020-02-29 23:59", "0999-01-02 00:00", None],
    "timedelta64[s]": [pd.Timedelta(days=3), None],
    "object": [1, True, "1", datetime.date(2020, 1, 2), pd.Timestamp("2020-01-02 03:04"), None],
}


@pytest.mark.parametrize("seed", range(20))
def test_a_table_is_written_as_pandas_writes_it(tmp_path, seed):
    rng = np.random.default_rng(seed)
    rows, kinds = rng.integers(0, 30), rng.permutation(list(VALUES))[: rng.integers(1, 11)]
    drawn = {k: [VALUES[k][at] for at in rng.integers(len(VALUES[k]), size=rows)] for k in kinds}
    table = pd.DataFrame({kind: pd.Series(values, dtype=kind) for kind, values in drawn.items()})
    write_csv(table, tmp_path / "table.csv")
    expected = table.to_csv(
        index=False,
        lineterminator="\n",
        date_format="%Y-%m-%d",
        float_format=lambda value: repr(float(value)).removesuffix(".0"),
    )
    assert (tmp_path / "table.csv").read_bytes().decode() == expected
