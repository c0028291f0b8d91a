"""Whole builds on two cores, in units of R's time for one HEARS bootstrap."""

import sys
import tempfile

from dr_wls import compare
from harness import meets, time_build

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as every, tempfile.TemporaryDirectory() as one:
        whole, peak = time_build("--workers", "2", "--out", every)
        again, _ = time_build("--workers", "2", "--out", every)
        hears, _ = time_build("hears", "--workers", "2", "--out", one)
    unit, _ = compare()
    print(f"unit {unit:.1f} s; all {whole:.1f} s; HEARS {hears:.1f} s; unchanged {again:.2f} s")
    met = [
        meets("every book, units", whole / unit, under=2),
        meets("every book, MB", peak, under=4000),
        meets("HEARS alone, units", hears / unit, under=0.4),
        meets("nothing changed, units", again / unit, under=0.1),
    ]
    sys.exit(not all(met))
