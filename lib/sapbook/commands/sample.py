"""sapbook sample"""

import tempfile
from argparse import Namespace
from pathlib import Path

from sapbook.build.publish import copy_into
from sapbook.study.catalog import find_book
from sapbook.study.sample import write_sample


def run(options: Namespace) -> int:
    sample = find_book(options.trial).load_trial().sample
    with tempfile.TemporaryDirectory() as staged:
        write_sample(sample, Path(staged), options.seed, options.n)
        copy_into(Path(staged), options.out)
    print(f"Wrote {'a simulated' if sample and sample.simulated else 'the'} lock to {options.out}.")
    return 0
