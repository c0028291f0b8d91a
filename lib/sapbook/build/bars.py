"""What the terminal shows while sections run."""

from collections.abc import Callable, Sequence
from time import monotonic

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

from sapbook.build.jobs import Job

SECONDS_BETWEEN_LINES = 30


def progress_bars(console: Console, transient: bool = False) -> Progress:
    names = TextColumn("{task.fields[running]}", markup=False)
    columns = [TextColumn("{task.description}"), BarColumn(12), MofNCompleteColumn(), names]
    quiet = transient and not console.is_terminal
    return Progress(
        *columns,
        console=console,
        auto_refresh=console.is_terminal,
        refresh_per_second=4,
        transient=transient,
        disable=quiet,
    )


def section_bar(progress: Progress, jobs: Sequence[Job]) -> Callable[[Sequence[str]], None]:
    """The function to tell what is running. A log has no bar, so it gets a line now and then.

    `jobs` may grow, if the function is called before any of the new ones has run.
    """
    bar, told = progress.add_task("Sections", running=""), monotonic()
    reused: list[bool] = []

    def show(running: Sequence[str]) -> None:
        nonlocal told
        reused.extend([job.done for job in jobs[len(reused) :]])
        label = f"Sections ({sum(reused)} unchanged)" if any(reused) else "Sections"
        done, now = sum(job.done for job in jobs), ", ".join(running)
        progress.update(bar, description=label, total=len(jobs), completed=done, running=now)
        if now and not progress.console.is_terminal and monotonic() - told > SECONDS_BETWEEN_LINES:
            told = monotonic()
            progress.console.print(f"Sections {done}/{len(jobs)}: {now}", markup=False)

    show([])
    return show
