"""Seven books from nothing: `python benchmarks/books.py [--release DIR] [--rounds N]`.

The seven books of release 9e3a03a, as they are today and with both PDFs, beside that release
building its own, which are shorter and have one PDF each. Both have two workers and the plans'
full settings. They take turns, and the share is the median of three rounds. The release comes from
git, unless --release names a copy.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from shutil import unpack_archive

from harness import meets, time_build

RELEASE = "9e3a03a"
BOOKS = ["achieve", "bilateral", "btheb", "define", "hears", "jobs2", "ready2change"]


def unpack_release(folder: Path) -> Path:
    archive = folder / "release.zip"
    command = ["git", "archive", f"--output={archive}", RELEASE]
    if subprocess.run(command, cwd=Path(__file__).parents[1]).returncode:
        sys.exit(f"This benchmark needs commit {RELEASE}, or a copy of it given with --release.")
    unpack_archive(archive, folder / "release")
    return folder / "release"


def main(release: Path | None, rounds: int) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        library = (release or unpack_release(Path(folder))).resolve() / "lib"
        # Python compiles a library as it first runs it, which is no part of a build.
        subprocess.run([sys.executable, "-m", "compileall", "-q", library], check=True)
        call = [*BOOKS, "--workers", "2", "--out"]
        shares, peaks = [], []
        for at in range(rounds):
            then = time_build(*call, f"{folder}/then{at}", library=library)
            now = time_build(*call, f"{folder}/now{at}")
            shares.append(now.seconds / then.seconds)
            peaks.append(now.megabytes)
            print(f"the release: {then}; today: {now}; share {shares[-1]:.2f}", flush=True)
        again = time_build(*call, f"{folder}/now{at}")
    print(f"again, with nothing changed: {again.seconds:.1f} s")
    return all(
        [
            meets("share of the release's time", statistics.median(shares), under=0.7),
            meets("peak memory, MB", max(peaks), under=4000),
        ]
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, metavar="DIR")
    parser.add_argument("--rounds", type=int, default=3, metavar="N")
    options = parser.parse_args()
    sys.exit(not main(options.release, max(options.rounds, 1)))
