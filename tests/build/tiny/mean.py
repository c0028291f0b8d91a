# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # 1 Mean
#
# **Plan.** Give $\bar y$.

# %% tags=["parameters"]
lock = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.report.tables import results_table

page = open_section("tiny", "mean", globals())
scores = page.data["participants"]["score"]

# %%
with page.analysis("primary", outcome="score") as record:
    mean = scores.mean()
    p_value = 0.01 if mean > 5 else 0.5
    record({"estimate": mean, "ci_low": mean - 5, "ci_high": mean + 5, "p_value": p_value})
    record({"n": len(scores), "verdict": "high" if mean > 5 else "low"})
page.share("scores", scores)
rows = {f"Line {line}": page.results.one("primary") for line in range(90)}
page.table(results_table(rows, stub="Repeated header"), "The mean")
