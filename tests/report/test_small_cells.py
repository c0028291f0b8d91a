import numpy as np
import pandas as pd
import pytest

from recovery import recoverable, true_counts
from sapbook.errors import InputError
from sapbook.report.small_cells import cells_to_hide, hide_small_counts


def table(**rows):
    counts = pd.DataFrame.from_dict(rows, orient="index", columns=["A", "B"])
    return counts.assign(Total=counts.sum(axis=1))


def hidden_cells(counts, everyone=None):
    hidden = cells_to_hide(counts, 10, counts["Total"] if everyone is None else everyone)
    return {level: list(row.index[row]) for level, row in hidden.iterrows() if row.any()}


def test_nothing_is_hidden_without_a_small_count():
    assert hidden_cells(table(x=[10, 0], y=[50, 60], z=[0, 0])) == {}


def test_a_lone_rare_level_takes_the_next_rarest_with_it():
    whole = ["A", "B", "Total"]
    assert hidden_cells(table(x=[80, 90], y=[1, 2], z=[20, 15])) == {"y": whole, "z": whole}


def test_a_common_level_keeps_its_trial_wide_total():
    hidden = hidden_cells(table(x=[80, 90], y=[4, 20], z=[30, 15]))
    assert hidden == {"y": ["A", "B"], "z": ["A", "B"]}


def test_those_left_out_of_a_table_are_protected_too():
    counts = table(x=[80, 90], y=[12, 20], z=[30, 15])
    assert set(hidden_cells(counts, pd.Series({"x": 190, "y": 34, "z": 56}))) == {"y", "z"}


def test_a_table_that_counts_people_twice_is_refused():
    with pytest.raises(InputError, match="counted once"):
        hidden_cells(table(x=[80, 90]), pd.Series({"x": 100}))


def test_long_results_lose_the_count_and_percentage_of_that_variable_only():
    counts = table(x=[80, 90], y=[1, 2], z=[20, 15])
    long = counts.rename_axis(index="term", columns="group").stack().reset_index(name="value")
    results = pd.concat(
        long.assign(outcome=outcome, visit="", statistic=statistic, text="")
        for outcome in ("race", "site")
        for statistic in ("count", "percent")
    )
    safe = hide_small_counts(results, "race", 10, counts["Total"])
    expected = safe.eval("outcome == 'race' and term != 'x'")
    assert safe["value"].isna().equals(expected)
    assert (safe["text"] == "hidden").equals(expected)


def overlapping_tables(seed):
    """A trial described by arm, by arm within site, by dropout, and among those who stayed."""
    rng = np.random.default_rng(seed)
    n, levels = rng.integers(60, 500), list("uvwxyz")[: rng.integers(2, 7)]
    chances = rng.dirichlet([8, 1, 0.5, 0.3, 0.3, 0.3][: len(levels)])
    values = pd.Series(pd.Categorical(rng.choice(levels, n, p=chances), levels))
    arm, site, left, switched = (rng.random(n) < chance for chance in (0.5, 0.5, 0.1, 0.3))
    everyone = np.ones(n, bool)
    tables = [
        {"a": arm, "b": ~arm, "Total": everyone},
        {"a1": arm & site, "b1": ~arm & site, "a2": arm & ~site, "b2": ~arm & ~site},
        {"left": left, "stayed": ~left, "Total": everyone},
        {"switched": switched & ~left, "kept": ~switched & ~left},
    ]
    members = pd.DataFrame({name: rows for groups in tables for name, rows in groups.items()})
    return values, members, [list(groups) for groups in tables]


def recovered_after(hide, seed):
    values, members, tables = overlapping_tables(seed)
    truth = true_counts(members, values)
    published = {}
    for groups in tables:
        counts = truth.unstack(0)[groups].loc[list(values.cat.categories)]
        published |= counts.mask(hide(counts, truth["Total"])).T.stack().dropna().to_dict()
    small = truth[truth.between(1, 9)].to_dict()
    return recoverable(members, list(values.cat.categories), published, small)


@pytest.mark.parametrize("seed", range(10))
def test_no_small_count_can_be_recovered_from_all_the_tables_together(seed):
    assert not recovered_after(lambda counts, everyone: cells_to_hide(counts, 10, everyone), seed)


def test_the_same_reader_does_defeat_hiding_the_small_counts_alone():
    assert recovered_after(lambda counts, _: (counts > 0) & (counts < 10), seed=0)
