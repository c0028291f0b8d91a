import random

import pytest

from sapbook.locks.runs import fold_runs, natural_order


@pytest.mark.parametrize(
    ("names", "folded"),
    [
        ("", ""),
        ("a1 a2 a3", "a1, a2, a3"),
        ("a8 a9 a10 a11 b12", "a8 to a11, b12"),
        ("a1 a2 a4 a5 a6 a7", "a1, a2, a4 to a7"),
        ("q1_v1 q2_v1 q3_v1 q4_v1 q4_v2", "q1_v1 to q4_v1, q4_v2"),
        ("q1_v1 q2_v1 q2_v2 q3_v2 q3_v3", "q1_v1, q2_v1, q2_v2, q3_v2, q3_v3"),
    ],
)
def test_only_names_that_count_up_in_one_place_are_folded(names, folded):
    assert ", ".join(fold_runs(names.split())) == folded


@pytest.mark.parametrize("seed", range(20))
def test_folded_names_unfold_to_the_same_list(seed):
    numbers = random.Random(seed).sample(range(40), 32)
    names = sorted((f"item{number}" for number in numbers), key=natural_order)
    ends = [[int(end[4:]) for end in run.split(" to ")] for run in fold_runs(names)]
    assert [n for run in ends for n in range(run[0], run[-1] + 1)] == sorted(numbers)
