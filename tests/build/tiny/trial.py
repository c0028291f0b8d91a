import pandas as pd

from sapbook.locks.dictionary import Dictionary, Table
from sapbook.locks.variables import category, identifier, number
from sapbook.trials.trial import Sample, Trial

COLUMNS = [identifier(), category("arm", "Arm", ["A", "B"]), number("score", "Score", 0, 1000)]


def derive(tables, parameters):
    people = tables["participants"]
    return {"participants": people.assign(score=people["score"] + parameters["shift"])}


def simulate(seed, n):
    rows = [(f"secret{i:03d}", "AB"[i % 2], i) for i in range(n)]
    return {"participants": pd.DataFrame(rows, columns=["participant_id", "arm", "score"])}


TRIAL = Trial(
    Dictionary([Table("participants", "Everyone.", ["participant_id"], COLUMNS)]),
    derive,
    Sample(simulate, "Tiny sample", "Simulated.", n=10),
)
