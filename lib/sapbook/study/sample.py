"""Writing a trial's default lock."""

from pathlib import Path

from sapbook.errors import InputError
from sapbook.locks import limits
from sapbook.locks.settings import LockSettings
from sapbook.locks.writer import write_lock
from sapbook.trials.trial import Sample

SIZES = range(10, limits.PARTICIPANTS + 1)


def write_sample(
    sample: Sample | None, folder: Path, seed: int | None = None, n: int | None = None
) -> None:
    if sample is None:
        raise InputError("This trial has no sample lock, so it needs one of yours: --lock DIR.")
    source = sample.source
    if sample.n is None:
        if seed is not None or n is not None:
            raise InputError(f"--seed and --n apply to simulated locks; {sample.name} is real.")
        tables = sample.make()
    else:
        seed, n = sample.seed if seed is None else seed, sample.n if n is None else n
        if seed < 0:
            raise InputError(f"--seed must be 0 or more; found {seed}.")
        if n not in SIZES:
            raise InputError(f"--n must be from {SIZES[0]} to {SIZES[-1]:,}; found {n}.")
        tables = sample.make(seed=seed, n=n)
        source += f" This lock has {n} participants, from seed {seed}."
    settings = {"name": sample.name, "date": sample.date, "simulated": sample.simulated}
    write_lock(folder, tables, LockSettings.model_validate(settings | {"source": source}))
