"""A whole build: run the sections, stage every output, and only then publish."""

import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout
from rich.console import Console

from sapbook.build import freshness, publish
from sapbook.build.bars import progress_bars, section_bar
from sapbook.build.document import DOCUMENT, Document
from sapbook.build.execute import SectionFailed, run_sections
from sapbook.build.jobs import Job, plan_jobs
from sapbook.build.kernels import Kernels
from sapbook.build.manifest import MANIFEST, read_manifest
from sapbook.build.press import Press
from sapbook.build.publish import FAILED, HTML, PDF_FILES, WORK, section_cache
from sapbook.build.render import Typesetter, page_warnings, render_book
from sapbook.build.stage import RESULTS_FILE, Chore, stage_trial
from sapbook.build.stored import StoredBuild
from sapbook.build.workspace import read_executed
from sapbook.errors import BuildError, InputError
from sapbook.study.catalog import Book
from sapbook.study.study import Study


@dataclass(frozen=True)
class Options:
    """`only` names sections to run; `strict` makes an error of every warning.

    `inputs` is the digest by which a later build may find that it has nothing to do.
    `timeout` is the seconds that a section may take. `allowed_ids` only look like participants'.
    """

    workers: int = 1
    only: Sequence[str] = ()
    pdf: bool = True
    strict: bool = False
    inputs: str = ""
    timeout: float | None = None
    allowed_ids: Sequence[str] = ()


class _Stage:
    """Each trial's folder of the build, written as soon as its sections have run."""

    def __init__(self, out: Path, options: Options) -> None:
        self._out, self._options = out, options
        self._studies: dict[str, Study] = {}
        self.jobs: dict[str, dict[str, Job]] = {}
        self.wanted: list[Job] = []
        self.documents: dict[Path, Document] = {}
        self.warnings: list[str] = []
        self.chores: list[Chore] = []

    def plan(self, study: Study) -> list[Job]:
        """Takes on a trial, and gives the jobs that are wanted of it."""
        name, out = study.plan.id, self._out
        self._studies[name] = study
        self.jobs[name] = plan_jobs(study, section_cache(out, name), out / name)
        wanted = _wanted(study, self.jobs[name], self._options)
        self.wanted += wanted
        return wanted

    def add_finished(self, staging: Path) -> None:
        """In the trials' order, so that errors and warnings do not depend on who ends first."""
        for name, study in list(self._studies.items())[len(self.documents) :]:
            own = [job for job in self.wanted if job.study is study]
            if not all(job.done for job in own):
                return
            self.warnings += page_warnings(study, {j.name: read_executed(j.folder) for j in own})
            folder, allowed = staging / name, self._options.allowed_ids
            jobs = self.jobs[name]
            self.documents[folder] = stage_trial(study, jobs, folder, allowed, self.chores.append)


def build(
    studies: Iterator[Study],
    out: Path,
    options: Options,
    console: Console,
    kernels: Kernels | None = None,
) -> None:
    """Later `studies` are opened while the first one's sections run."""
    out = out.resolve()
    stage = _Stage(out, options)
    first = stage.plan(next(studies))
    with (
        _sole_use(out) as staging,
        Press(out / WORK / "book") as press,
        Typesetter(options.workers, options.strict) if options.pdf else nullcontext() as typesetter,
        progress_bars(console) as progress,
    ):
        earlier = _stored_builds(out)
        show = section_bar(progress, stage.wanted)

        def meanwhile(running: Sequence[str]) -> None:
            show(running)
            stage.add_finished(staging)
            # Only on a spare core. The rest are set beside Sphinx, which can use only one.
            if typesetter and not typesetter.busy and len(running) < options.workers:
                typesetter.begin(stage.documents, most=1)

        try:
            later = map(stage.plan, studies)
            run_sections(first, options.workers, meanwhile, options.timeout, kernels, later)
        except SectionFailed as failure:
            raise BuildError(f"{failure}\n{_keep_failed(failure, out, staging)}") from failure
        show([])
        stage.add_finished(staging)
        _report_warnings(stage.warnings, options.strict, console)
        bar = progress.add_task("Reports", total=1 + options.pdf * len(stage.jobs), running="")
        render_book(
            press,
            typesetter,
            stage.documents,
            {at: stored.document() for at, stored in earlier.items() if at.name not in stage.jobs},
            staging / HTML,
            strict=options.strict,
            chores=stage.chores,
            on_done=lambda: progress.advance(bar),
        )
        staged = {name: staging / name for name in (*stage.jobs, HTML)}
        publish.publish(staged, out, out / WORK / "previous")
        publish.remove_own(out / FAILED)
        for name, jobs in stage.jobs.items():
            _prune(section_cache(out, name), jobs)
        freshness.stamp(out, options.inputs)


def refuse_bad_places(books: Sequence[Book], lock: Path | None, out: Path) -> None:
    """Found before any notebook runs. Publishing checks every file again."""
    publish.refuse_overwrite(out / HTML, ["index.html"])
    if out.exists() and not out.is_dir():
        raise InputError(f"--out must be a folder, and {out} is a file.")
    replaced = [out.resolve() / name for name in (HTML, WORK, *(b.plan.id for b in books))]
    for book in books:
        publish.refuse_overwrite(out / book.plan.id, [RESULTS_FILE, MANIFEST, *PDF_FILES])
    lock = lock and lock.resolve()
    if lock and (out.resolve().is_relative_to(lock) or any(map(lock.is_relative_to, replaced))):
        raise InputError(f"A lock is only ever read, so --out {out} must lie apart from it.")


def _wanted(study: Study, jobs: Mapping[str, Job], options: Options) -> list[Job]:
    plan = study.plan
    chosen = [name for section in options.only for name in plan.select(section)]
    return [jobs[name] for name in plan.with_needs(chosen or jobs) if name in jobs]


@contextmanager
def _sole_use(out: Path) -> Iterator[Path]:
    """Holds the output folder against other builds, and gives an empty staging folder."""
    staging = out / WORK / "staging"
    staging.parent.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(out / WORK / publish.IN_USE, blocking=False):
            publish.restore(out, out / WORK / "previous")
            shutil.rmtree(staging, ignore_errors=True)
            staging.mkdir()
            try:
                yield staging
            finally:
                shutil.rmtree(staging, ignore_errors=True)
    except Timeout as error:
        raise InputError(f"Another build is writing to {out}. Wait for it to end.") from error


def _stored_builds(out: Path) -> dict[Path, StoredBuild]:
    """Trials built here before stay in the HTML as they were, unless they are built again."""
    found = {}
    for folder in sorted(path.parent for path in out.glob(f"*/{publish.LEDGER}")):
        own = publish.own_files(folder)
        # Read even where it is to be replaced: a newer sapbook's build is refused, not lost.
        manifest = read_manifest(folder) if MANIFEST in own else None
        whole = {DOCUMENT, RESULTS_FILE} <= own
        if manifest and whole and manifest.trial == folder.name:
            found[folder] = StoredBuild(folder, manifest)
    return found


def _keep_failed(failure: SectionFailed, out: Path, staging: Path) -> str:
    name = Path(failure.job.study.plan.id, f"{failure.job.name}.ipynb")
    kept = failure.executed
    if not kept.is_file():
        return "Its kernel left no executed copy. The last good report is unchanged."
    # Apart from the trials that are staged already, of which nothing may be published.
    alone = staging / f".{FAILED}"
    (alone / name).parent.mkdir(parents=True)
    shutil.copyfile(kept, alone / name)
    # Where the user has changed an earlier copy, this one stays in the work folder.
    with suppress(InputError):
        publish.copy_into(alone, out / FAILED)
        kept = out / FAILED / name
    return f"Its executed copy is {kept}. The last good report is unchanged."


def _report_warnings(found: Sequence[str], strict: bool, console: Console) -> None:
    if found and strict:
        raise BuildError("\n  ".join(["--strict makes errors of these warnings:", *found]))
    for line in found:
        console.print(f"Warning from {line}", markup=False)


def _prune(cache: Path, jobs: Mapping[str, Job]) -> None:
    current = {job.folder for job in jobs.values()}
    for folder in set(cache.glob("*")) - current:
        shutil.rmtree(folder, ignore_errors=True)
