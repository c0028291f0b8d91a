"""Reading and deriving each simulated lock at 1 and 10 times its size, and refusing a huge one."""

import sys
import tempfile
import time
import tracemalloc
import zipfile
from pathlib import Path

from harness import meets
from sapbook.errors import InputError
from sapbook.locks import limits
from sapbook.locks.reader import read_lock
from sapbook.study.catalog import Book, find_book, shipped_ids
from sapbook.study.sample import write_sample
from sapbook.study.study import open_study

GROWTH = 10
# Ten times the data may cost this many times as much, which allows for sorting and for noise.
IN_STEP = 13


def cost(book: Book, lock: Path) -> tuple[float, float]:
    """Seconds of CPU, and the peak megabytes that the work itself takes."""
    start = time.process_time()
    open_study(book, lock, {})
    seconds = time.process_time() - start
    tracemalloc.start()
    open_study(book, lock, {})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def grows_in_step(book: Book, folder: Path) -> bool:
    sample = book.load_trial().sample
    if sample.n is None:
        return True
    costs = []
    for n in (sample.n, GROWTH * sample.n):
        write_sample(sample, folder / str(n), n=n)
        costs.append(cost(book, folder / str(n)))
        print(f"{book.plan.id}, n = {n}: {costs[-1][0]:.2f} s, {costs[-1][1]:.0f} MB")
    time_ratio, memory_ratio = (large / small for small, large in zip(*costs, strict=True))
    in_time = meets(f"{book.plan.id}, growth in time", time_ratio, under=IN_STEP)
    return meets(f"{book.plan.id}, growth in memory", memory_ratio, under=IN_STEP) and in_time


def write_huge_locks(folder: Path) -> dict[str, Path]:
    texts = {
        "participants": "participant_id,treat\n"
        + "".join(f"{i},0\n" for i in range(50 * limits.PARTICIPANTS)),
        "columns": ("participant_id,treat" + ",x" * 2 * limits.COLUMNS + "\n") * 100,
    }
    for name, text in texts.items():
        (folder / name).mkdir()
        (folder / name / "participants.csv").write_text(text)
    with (
        zipfile.ZipFile(
            folder / "bytes.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("participants.csv", "w", force_zip64=True) as file,
    ):
        for _ in range(101):
            file.write(bytes(limits.UNPACKED_BYTES // 100))
    return {name: folder / name for name in [*texts, "bytes.zip"]}


def refuses_in_seconds(name: str, lock: Path) -> bool:
    dictionary = find_book("jobs2").load_trial().dictionary
    start = time.process_time()
    try:
        read_lock(lock, dictionary)
    except InputError as error:
        quick = meets(f"Seconds to refuse too many {name}", time.process_time() - start, under=5)
        return quick and "past the limit" in str(error)
    return False


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        met = [grows_in_step(find_book(trial), Path(folder, trial)) for trial in shipped_ids()]
        met += [refuses_in_seconds(*lock) for lock in write_huge_locks(Path(folder)).items()]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
