"""What passes between the build and a section's kernel.

A section's folder holds its executed notebook, the objects that it shares and the tables that
it exports.
"""

import json
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sapbook.study.study import SectionInputs

TASK_VARIABLE = "SAPBOOK_TASK"
EXECUTED = "executed.ipynb"
SHARED = "shared"
DERIVED = "derived"
NOTEBOOK_METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python", "pygments_lexer": "python"},
}
# In a kernel's scratch folder: what it is to do, the id of each cell as it begins, where it was
# when its time ran out, and its streams.
ORDER, CELLS_BEGUN, LATE, STDOUT, STDERR = "order", "cells", "late", "stdout", "stderr"


@dataclass(frozen=True)
class Order:
    """For a kernel: run `source` in `folder`, importing from `code`, and write it as `executed`."""

    source: Path
    executed: Path
    parameters: Mapping[str, Any]
    folder: Path
    code: Sequence[Path]
    environment: Mapping[str, str]
    timeout: float | None


@dataclass(frozen=True)
class Task:
    """`needs` gives the folder of each section that this one needs, directly or not.

    `hidden` is what the check of all sections' small counts told this one to hide.
    """

    name: str
    inputs: SectionInputs
    parameters: Mapping[str, Any]
    folder: Path
    needs: Mapping[str, Path]
    hidden: Sequence[Any] = ()


def write_task(task: Task, path: Path) -> None:
    path.write_bytes(pickle.dumps(task))


def read_task(path: Path) -> Task:
    return pickle.loads(path.read_bytes())


def read_executed(folder: Path) -> dict[str, Any]:
    return json.loads((folder / EXECUTED).read_bytes())
