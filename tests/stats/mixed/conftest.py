import pandas as pd
import pytest

from outside import public_data


@pytest.fixture
def blues():
    """Beat the Blues, one row per participant and month, missing scores included."""
    months = {"bdi.pre": 0, "bdi.2m": 2, "bdi.4m": 4, "bdi.6m": 6, "bdi.8m": 8}
    wide = public_data("HSAUR/BtheB").rename(columns={"rownames": "id", **months})
    wide["arm"] = pd.Categorical(wide["treatment"], ["TAU", "BtheB"])
    long = wide.melt(["id", "arm", "drug"], list(months.values()), "month", "bdi")
    return long.astype({"month": int}).sort_values(["id", "month"], ignore_index=True)
