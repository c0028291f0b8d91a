import shutil
from pathlib import Path

SHARED_DATA = Path(__file__).resolve().parents[3] / "shared" / "reference" / "data"


def write_inputs(folder):
    shutil.copy(SHARED_DATA / "antidepressant_data.csv", folder / "antidepressant.csv")
