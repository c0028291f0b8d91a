"""Three completed copies of a simulated trial with partners and irregular visits."""

import numpy as np
import pandas as pd


def completed_trial():
    """The rows, and the outcome in each imputation (3, rows)."""
    rng, n = np.random.RandomState(0), 300
    person = np.repeat(np.arange(n), 4)
    household = np.where(person < 120, person // 2, person)
    rows = pd.DataFrame(
        {
            "participant_id": person,
            "household": household,
            "hearing": household % 2.0,
            "years": np.tile(np.arange(4), n) * rng.uniform(0.9, 1.2, 4 * n),
            "age": rng.uniform(70, 84, n)[person],
            "site": pd.Categorical(rng.choice(list("abc"), n, p=[0.6, 0.3, 0.1])[person]),
        }
    )
    slope = -0.08 + 0.03 * rows["hearing"] + rng.normal(0, 0.1, n)[person]
    level = rng.normal(0, 0.5, n)[household] + rng.normal(0, 0.7, n)[person] - 0.05 * rows["age"]
    y = (level + slope * rows["years"]).to_numpy() + rng.normal(0, 0.25, 4 * n)
    imputed = (rows["years"] > 0).to_numpy() & (rng.rand(4 * n) < 0.3)
    return rows, y + imputed * rng.normal(0, 0.25, (3, 4 * n))


def write_inputs(folder):
    rows, outcomes = completed_trial()
    rows.assign(y1=outcomes[0], y2=outcomes[1], y3=outcomes[2]).to_csv(folder / "trial.csv")
