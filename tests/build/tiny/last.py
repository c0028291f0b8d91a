# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% tags=["parameters"]
lock = None
fault = None

# %%
import os
import sys
import time
import warnings
from pathlib import Path

from sapbook.notebook import open_section
from sapbook.stats import NotEstimable

page = open_section("tiny", "last", globals())
match page.parameters.fault:
    case "raise":
        raise ZeroDivisionError("planted")
    case "exit":
        sys.exit(0)
    case "die":
        os._exit(1)
    case "warn":
        warnings.warn("planted", stacklevel=1)
    case "hang":
        Path("kernel.pid").write_text(str(os.getpid()))
        time.sleep(120)

# %%
with page.analysis("empty", group="Nobody") as record:
    record({"estimate": 123456})
    raise NotEstimable("the group is empty")
