"""Whole builds, in units of R's time for one HEARS bootstrap. Linux only, for the memory."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from dr_wls import r_boot_seconds
from harness import meets


def sapbook_megabytes() -> float:
    """Of the build and its kernels together, with shared pages counted once."""
    parents, total = {}, 0
    for status in Path("/proc").glob("[0-9]*/stat"):
        try:
            parents[status.parent] = status.read_text().rpartition(") ")[2].split()[1]
        except OSError:
            continue
    family = [Path("/proc/self").resolve()]
    for member in family:
        family += [process for process, parent in parents.items() if parent == member.name]
    for process in family[1:]:
        try:
            total += int((process / "smaps_rollup").read_text().split("Pss:")[1].split()[0])
        except (OSError, IndexError):
            continue
    return total / 1e3


def build(*arguments: str) -> tuple[float, float]:
    """Wall seconds and peak megabytes."""
    command = [sys.executable, "-m", "sapbook", "build", "--workers", "2", *arguments]
    start, peak = time.perf_counter(), 0.0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.returncode is None:
            try:
                process.wait(0.5)
            except subprocess.TimeoutExpired:
                peak = max(peak, sapbook_megabytes())
    if process.returncode:
        sys.exit("The build failed.")
    return time.perf_counter() - start, peak


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as every, tempfile.TemporaryDirectory() as one:
        whole, peak = build("--out", every)
        again, _ = build("--out", every)
        hears, _ = build("hears", "--out", one)
    unit = r_boot_seconds()
    print(f"unit {unit:.1f} s; all {whole:.1f} s; HEARS {hears:.1f} s; unchanged {again:.2f} s")
    met = [
        meets("every book, units", whole / unit, under=2),
        meets("every book, MB", peak, under=4000),
        meets("HEARS alone, units", hears / unit, under=0.4),
        meets("nothing changed, units", again / unit, under=0.1),
    ]
    sys.exit(not all(met))
