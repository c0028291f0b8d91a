"""Writing one trial's folder of a build, all but its PDF."""

import json
import pickle
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import call
from pathlib import Path

import pandas as pd

from sapbook.build.chapters import assemble
from sapbook.build.document import DOCUMENT, DOCUMENT_JSON, Document
from sapbook.build.hidden_counts import protect_counts
from sapbook.build.identifiers import identifiers_of, refuse_ids
from sapbook.build.jobs import Job
from sapbook.build.loose_output import without_loose_output
from sapbook.build.manifest import MANIFEST, make_manifest
from sapbook.build.shells import without_results
from sapbook.build.snapshot import keep_snapshot
from sapbook.build.workspace import DERIVED, read_executed
from sapbook.errors import BuildError
from sapbook.formats import FIRST_FORMAT
from sapbook.locks.writer import write_csv
from sapbook.report.outputs import recorded_entries
from sapbook.report.recording import entries_to_csv
from sapbook.study.book_code import use_folders
from sapbook.study.study import Study

RESULTS_FILE = "results.csv"
CHECKED = f"{DERIVED}/checked"
Chore = Callable[[], None]


def stage_trial(
    study: Study,
    jobs: Mapping[str, Job],
    folder: Path,
    allowed_ids: Sequence[str] | None = (),
    do: Callable[[Chore], None] = call,
) -> Document:
    """Refuses a report that names a participant; with `allowed_ids` None, it is not for sharing.

    `do` is given the writing of the data's tables, which it may put off: no page is made of them.
    """
    jobs = protect_counts(jobs)
    use_folders(*study.book.code_folders)
    done = {name: job for name, job in jobs.items() if job.done}
    notebooks = {name: read_executed(job.folder) for name, job in done.items()}
    if study.masking == "shells":
        notebooks = {name: without_results(notebook) for name, notebook in notebooks.items()}
    entries = [entry for notebook in notebooks.values() for entry in recorded_entries(notebook)]
    if repeated := [key for key, n in Counter(entry[:7] for entry in entries).items() if n > 1]:
        raise BuildError(f"{study.plan.id} records one result twice: {repeated[0]}.")
    (folder / "notebooks").mkdir(parents=True)
    simulated = str(study.lock.settings.simulated).lower()
    results = entries_to_csv(
        entries, simulated=simulated, format=str(FIRST_FORMAT), **_dummy_arms(study)
    )
    (folder / RESULTS_FILE).write_bytes(results.encode())
    derived = dict(study.data)
    for name, job in done.items():
        shared = json.dumps(without_loose_output(notebooks[name]), indent=1)
        (folder / "notebooks" / f"{name}.ipynb").write_bytes(f"{shared}\n".encode())
        for path in sorted((job.folder / DERIVED).glob("*")):
            if path.name in derived:
                raise BuildError(f"{job.title} exports '{path.name}', a name already in use.")
            derived[path.name] = pickle.loads(path.read_bytes())
    do(partial(_write_tables, study, derived, folder))
    manifest = make_manifest(study, jobs, folder / RESULTS_FILE)
    (folder / MANIFEST).write_bytes(manifest.to_json())
    ids = identifiers_of(study, (entry.value for entry in entries), allowed_ids or ())
    document = assemble(study, manifest, notebooks, entries, ids.in_file)
    (folder / DOCUMENT).write_bytes(DOCUMENT_JSON.dump_json(document))
    if allowed_ids is not None:
        refuse_ids(ids, folder)
        keep_snapshot(study.book, folder, ids.in_file)
    return document


def _write_tables(study: Study, derived: Mapping[str, pd.DataFrame], folder: Path) -> None:
    (folder / CHECKED).mkdir(parents=True)
    for name, table in study.lock.tables.items():
        write_csv(table.assign(**_dummy_arms(study)), folder / CHECKED / f"{name}.csv")
    for name, table in derived.items():
        write_csv(_for_export(table, study), folder / DERIVED / f"{name}.csv")


def _for_export(table: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Categories go back to the dictionary's codes, which are the plan's."""
    columns = dict(table.items())
    for name, column in columns.items():
        variable = study.dictionary.variables.get(name)
        if variable and variable.levels and column.dropna().isin(variable.levels.values()).all():
            columns[name] = variable.to_codes(column)
    if study.lock.settings.simulated:
        columns["simulated"] = pd.Series("true", index=table.index)
    return pd.DataFrame(columns).assign(**_dummy_arms(study))


def _dummy_arms(study: Study) -> dict[str, str]:
    """A last column, since a CSV file has no banner."""
    return {"dummy_arms": "true"} if study.masking else {}
