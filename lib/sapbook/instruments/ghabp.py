"""The Glasgow Hearing Aid Benefit Profile: each question's mean over the scenarios that happen.

A column is `<prefix><scenario><letter><suffix>`. Letter a asks whether the scenario happens.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from sapbook.instruments.scorer import Instrument, Item, Scale, coded_item

STANDARD, NOMINATED = (1, 2, 3, 4), (5, 6)
NO_GOAL = ("", "na", "n/a", "none", "not applicable")
# 0 means "not applicable"; the formula (x - 1) * 25 would make it -25.
RATING_POINTS = {0: np.nan, 1: 0, 2: 25, 3: 50, 4: 75, 5: 100}

Question = tuple[str, Literal["lower", "higher"]]


@dataclass(frozen=True)
class Form:
    """`questions` gives the label and the direction of benefit by question number, from 2."""

    label: str
    prefix: str
    suffix: str
    questions: Mapping[int, Question]

    def item(self, scenario: int, question: int) -> Item:
        name = f"{self.prefix}{scenario}{'abcdef'[question - 1]}{self.suffix}"
        return coded_item(name, (0, 1)) if question == 1 else Item(name, RATING_POINTS)

    def items(self, scenarios: Sequence[int]) -> list[Item]:
        return [self.item(s, question) for s in scenarios for question in (1, *self.questions)]

    def instrument(self, scenarios: Sequence[int] = STANDARD) -> Instrument:
        return Instrument(self.label, [self._scale(q, scenarios) for q in self.questions])

    def _scale(self, question: int, scenarios: Sequence[int]) -> Scale:
        gates = [self.item(scenario, 1) for scenario in scenarios]
        ratings = [self.item(scenario, question) for scenario in scenarios]

        def mean_where_it_happens(points: pd.DataFrame) -> pd.Series:
            happens = points[[gate.name for gate in gates]].eq(1).to_numpy()
            return points[[rating.name for rating in ratings]].where(happens).mean(axis=1)

        label, better = self.questions[question]
        return Scale(
            f"ghabp_q{question}_{len(scenarios)}block",
            f"{self.label}: {label}",
            [*gates, *ratings],
            mean_where_it_happens,
            min_answered=1,
            bounds=(0, 100),
            better=better,
        )


UNAIDED = Form(
    "GHABP Unaided",
    "ghabun",
    "",
    {
        2: ("How much difficulty do you have in this situation?", "lower"),
        3: ("How much does any difficulty in this situation worry, annoy or upset you?", "lower"),
    },
)
AIDED = Form(
    "GHABP Aided",
    "ghaba",
    "_v1",
    {
        2: (
            "In this situation, with your hearing aid, how much does any difficulty in this "
            "situation worry, annoy, or upset you?",
            "lower",
        ),
        3: (
            "In this situation, what proportion of the time do you wear your hearing aid?",
            "higher",
        ),
        4: ("In this situation, how much does your hearing aid help you?", "higher"),
        5: (
            "In this situation, with your hearing aid, how much difficulty do you now have?",
            "lower",
        ),
        6: ("For this situation, how satisfied are you with your hearing aid?", "higher"),
    },
)


def names_a_goal(written: pd.Series) -> pd.Series:
    """False where a nominated scenario was left blank, or filled with "N/A" or the like."""
    return ~written.astype("str").fillna("").str.strip().str.lower().isin(NO_GOAL)
