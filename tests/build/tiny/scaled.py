# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% tags=["parameters"]
lock = None
factor = None

# %%
from sapbook.notebook import open_section

page = open_section("tiny", "scaled", globals())
with page.analysis("scaled") as record:
    mean, total = page.results.one("primary")["estimate"], page.shared("mean", "scores").sum()
    record({"mean": mean * page.parameters.factor, "total": total})
