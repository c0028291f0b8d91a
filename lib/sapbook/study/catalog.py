"""Finding a trial: its folder, its plan and its code."""

import runpy
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from sapbook.errors import InputError, suggest
from sapbook.formats import load, parse_yaml
from sapbook.study.plan import Plan
from sapbook.trials.trial import Trial

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the notebooks and the book inside the package; a checkout has them beside lib/.
SHIPPED = PACKAGE / "shipped" if (PACKAGE / "shipped").is_dir() else PACKAGE.parents[1]
PLAN_FILE = "plan.yml"
TRIAL_FILE = "trial.py"


@dataclass(frozen=True)
class Book:
    """One trial's folder of notebooks, and its plan."""

    folder: Path
    plan: Plan

    def notebook(self, name: str) -> Path:
        return self.folder / f"{name}.py"

    def method_page(self, name: str) -> Path:
        return SHIPPED / "book" / "methods" / f"{name}.md"

    def load_trial(self) -> Trial:
        """`TRIAL` from the folder's trial.py, or else from the shipped trial of the same id."""
        if (self.folder / TRIAL_FILE).is_file():
            trial = runpy.run_path(str(self.folder / TRIAL_FILE)).get("TRIAL")
        elif self.plan.id in shipped_ids():
            trial = import_module(f"sapbook.trials.{self.plan.id}").TRIAL
        else:
            trial = None
        if not isinstance(trial, Trial):
            raise InputError(f"{self.folder} needs a {TRIAL_FILE} that defines TRIAL.")
        return trial


def shipped_ids() -> list[str]:
    return sorted(path.parent.name for path in (SHIPPED / "notebooks").glob(f"*/{PLAN_FILE}"))


def find_book(trial: str) -> Book:
    """`trial` is a shipped id, or the path of a folder with a plan.yml."""
    folder = SHIPPED / "notebooks" / trial if trial in shipped_ids() else Path(trial)
    path = folder / PLAN_FILE
    if not path.is_file():
        raise InputError(
            f"'{trial}' is neither a trial's id nor a folder with a {PLAN_FILE}. "
            + suggest(trial, shipped_ids())
        )
    content = parse_yaml(path.read_text(encoding="utf-8-sig", errors="replace"), str(path))
    book = Book(folder.resolve(), load(Plan, content, str(path)))
    for name, section in book.plan.notebooks.items():
        for needed in (book.notebook(name), *map(book.method_page, section.methods)):
            if not needed.is_file():
                raise InputError(f"{path}: section {section.number} needs the file {needed.name}.")
    return book
