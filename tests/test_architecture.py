""""""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import cvtables
import cvtables_generators

LAYERS = [
    {"cvtables_generators"},
    {
        "errors",
        "files",
        "machine",
        "messages",
        "option",
        "progress",
        "results",
        "version",
        "wording",
    },
    {"store", "samples", "distribution"},
    {"families"},
    {"tables", "regenerate"},
    {"reports"},
    {"procedures", "lookups"},
    {"simulation"},
    {"papers"},
    {"service", "website", "__init__"},
    {"cli"},
    {"__main__"},
]
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}


def part_of(module):
    package, _, rest = module.partition(".")
    if package == "cvtables":
        return rest.split(".")[0] if rest.split(".")[0] in HEIGHT else "__init__"
    return package if package in HEIGHT else None


def imported(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (name.name for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{name.name}" for name in node.names)


def test_imports_run_one_way():
    upward = []
    for package in (cvtables, cvtables_generators):
        root = Path(package.__file__).parent
        for path in root.rglob("*.py"):
            own = (
                path.relative_to(root).parts[0].removesuffix(".py")
                if package is cvtables
                else root.name
            )
            parts = {part_of(module) for module in imported(path)} - {None}
            upward += [(path, part) for part in parts if HEIGHT[part] > HEIGHT[own]]
    assert upward == []


def test_every_procedure_that_a_family_names_exists():
    from cvtables.procedures import PROCEDURES

    assert {name for f in cvtables.FAMILIES.values() for name in f.procedures} <= set(PROCEDURES)


def test_no_modules_import_one_another_in_a_circle():
    """Imports inside functions count too. A package may gather its own modules."""
    roots = [Path(package.__file__).parent for package in (cvtables, cvtables_generators)]
    paths = {
        ".".join(path.relative_to(root.parent).with_suffix("").parts): path
        for root in roots
        for path in root.rglob("*.py")
        if path.name != "__init__.py"
    }
    graph = {
        module: {name if name in paths else name.rpartition(".")[0] for name in imported(path)}
        for module, path in paths.items()
    }
    assert set(graphlib.TopologicalSorter(graph).static_order()) >= paths.keys()


def test_every_procedure_answers_some_question():
    from cvtables.procedures import PROCEDURES, QUESTIONS

    assert {name for q in QUESTIONS for name in (*q.advised, *q.others)} == set(PROCEDURES)


def test_the_engines_of_ranks_know_no_statistic():
    """`statistics` has only the declarations."""
    ranks = "cvtables_generators.ranks."
    engines = Path(cvtables_generators.__file__).parent / "ranks" / "engines"
    modules = {name for path in engines.glob("*.py") for name in imported(path)}
    used = {name.split(".")[2] for name in modules if name.startswith(ranks)}
    assert used <= {"engines", "designs", "law", "statistics"}


def test_a_comparison_loads_no_extra():
    program = (
        "import sys, cvtables.cli.compare, cvtables as cv; str(cv.compare([[1, 2], [3, 5]]));"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert {"matplotlib", "pandas", "starlette", "dask", "pyreadstat"}.isdisjoint(loaded)
