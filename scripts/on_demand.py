"""Runs the command in the checkout's environment, and installs each extra when it is first needed.

That is when cvtables looks for one of the extra's packages and does not find it. The command then
goes on from where it was, so standard input is read once and nothing is printed twice.
"""

import importlib
import importlib.machinery
import re
import sys
import tomllib

import environment

# The server's workers are other processes, which install nothing, yet draw plots and read files.
ALSO_NEEDED = {"serve": ("plot", "statfiles")}


class ExtraInstaller:
    """The last of Python's module finders, which is asked only for what the others did not find."""

    def __init__(self):
        project = tomllib.loads((environment.ROOT / "pyproject.toml").read_text(encoding="utf-8"))
        self.extra_of = {
            re.match(r"[\w-]+", requirement)[0].replace("-", "_"): extra
            for extra in environment.USER_EXTRAS.split(",")
            for requirement in project["project"]["optional-dependencies"][extra]
        }

    def find_spec(self, name, path=None, target=None):
        # Other libraries try to import pandas and the like, and do well without them.
        if name not in self.extra_of or _importing_package() != "cvtables":
            return None
        extra = self.extra_of.pop(name)
        try:
            environment.require(",".join([extra, *ALSO_NEEDED.get(extra, ())]))
        except environment.SetupError as error:
            print(error, file=sys.stderr)  # cvtables goes on to say what it lacks
            return None
        importlib.invalidate_caches()
        return importlib.machinery.PathFinder.find_spec(name)


def _importing_package():
    """The package whose code asked for the module that is being looked for."""
    frame = sys._getframe(2)
    while frame is not None:
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        if "importlib" not in package:
            return package
        frame = frame.f_back
    return None


if __name__ == "__main__":
    sys.meta_path.append(ExtraInstaller())
    from cvtables.cli import main

    main()
