"""sapbook check"""

from argparse import Namespace

from sapbook.locks.dictionary import PARTICIPANTS
from sapbook.study.catalog import find_book
from sapbook.study.study import open_study


def run(options: Namespace) -> int:
    lock = open_study(find_book(options.trial), options.lock, {}).lock
    for warning in lock.warnings:
        print(f"Warning: {warning}")
    for table in lock.absent_tables:
        print(f"The lock has no {table} table; sections that need it will not be built.")
    print(f"No errors: {len(lock.tables[PARTICIPANTS])} participants, SHA-256 {lock.fingerprint}.")
    return 0
