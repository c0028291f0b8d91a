"""Runs the command on Linux with our branches for another system.

    python tests/pretend.py win32 build btheb

The build's code is told that it is on that system, and finds none of what that system lacks.
This is a simulation, and no run on that system.
"""

import os
import pkgutil
import signal
import sys
from importlib import import_module

import sapbook.build
from sapbook.cli import main

LACKS = {
    "darwin": {"sched_getaffinity"},
    "win32": {"sched_getaffinity", "fork", "killpg", "getpgid", "SIGKILL", "SIGHUP", "SIGCHLD"},
}


class Elsewhere:
    def __init__(self, module, system):
        self._module, self._system = module, system

    def __getattr__(self, name):
        if name in LACKS[self._system]:
            raise AttributeError(f"{self._system} has no {name}")
        return self._system if name == "platform" else getattr(self._module, name)

    def __setattr__(self, name, value):
        super().__setattr__(name, value) if name[0] == "_" else setattr(self._module, name, value)


def pretend(system):
    names = [found.name for found in pkgutil.iter_modules(sapbook.build.__path__, "sapbook.build.")]
    for module in map(import_module, [*names, "sapbook.cli"]):
        for real in (sys, os, signal):
            if vars(module).get(real.__name__) is real:
                setattr(module, real.__name__, Elsewhere(real, system))


if __name__ == "__main__":
    pretend(sys.argv.pop(1))
    main()
