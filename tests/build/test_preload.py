import os
import subprocess
import sys
from importlib import import_module

import pytest

from sapbook.build import preload
from sapbook.build.children import KERNEL_ENVIRONMENT
from sapbook.study.book_code import use_folders

COUNT_THREADS = """
import os
from sapbook.build import preload
from sapbook.study.catalog import find_book, shipped_ids

books = list(map(find_book, shipped_ids()))
used = [name for book in books for name in preload.names_used(book, book.plan.notebooks)]
preload.load([*preload.ALWAYS, *used])
print(len(os.listdir("/proc/self/task")))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="kernels fork only on Linux")
def test_what_is_loaded_before_a_fork_starts_no_thread():
    call = [sys.executable, "-c", COUNT_THREADS]
    assert subprocess.check_output(call, env=os.environ | KERNEL_ENVIRONMENT).strip() == b"1"


def test_all_that_is_always_wanted_loads_and_polars_is_left_for_a_notebook_to_import():
    """A name that fails to load is passed over in silence, and each kernel then pays for it."""
    code = """
import importlib.util, sys
from sapbook.build import preload

preload.load([*preload.ALWAYS, "statsmodels.api"])
print([name for name in preload.ALWAYS if name not in sys.modules], "polars" in sys.modules)
importlib.util.find_spec("polars")
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[] False"


def test_code_that_is_compiled_ahead_is_not_run_and_gives_way_to_an_edit(tmp_path):
    module, faulty = tmp_path / "ahead.py", tmp_path / "faulty.py"
    module.write_text("raise SystemExit('it was run')")
    faulty.write_text("def (")
    preload.compile_code([str(module), str(faulty)])
    module.write_text("value = 2")
    use_folders(tmp_path)
    assert import_module("ahead").value == 2
    with pytest.raises(SyntaxError):
        import_module("faulty")
