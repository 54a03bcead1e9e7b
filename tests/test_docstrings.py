"""Every public callable has a numpydoc docstring, with an example that runs."""

import doctest
import importlib
import inspect
import re

import pytest

import cvtables as cv

PACKAGES = ["", ".samples", ".procedures", ".tables", ".regenerate", ".papers", ".simulation"]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def methods_of(kind, label):
    for name, method in inspect.getmembers(kind, inspect.isfunction):
        if not name.startswith("_") and method.__module__.startswith("cvtables"):
            yield f"{label}.{name}", method


def public():
    """The functions and classes of each package, and the methods of whatever is on `cv`."""
    for package in PACKAGES:
        module = importlib.import_module(f"cvtables{package}")
        for name in module.__all__:
            member = getattr(module, name)
            if isinstance(member, cv.Lookup):
                yield from methods_of(type(member), name)
            elif inspect.isfunction(member) or inspect.isclass(member):
                yield name, member
                if inspect.isclass(member) and module is cv:
                    yield from methods_of(member, name)


PUBLIC = {member: name for name, member in public() if member.__module__.startswith("cvtables")}
every_callable = pytest.mark.parametrize("member", PUBLIC, ids=PUBLIC.get)


def sections(member):
    return set(re.findall(r"^(\w[\w ]*)\n-{3,}$", inspect.getdoc(member) or "", re.M))


@every_callable
def test_the_sections_are_there(member):
    if inspect.isclass(member):
        assert "Examples" in sections(member) or issubclass(member, Exception)
        assert member.__doc__
        return
    signature = inspect.signature(member)
    if signature.return_annotation == "NoReturn":
        return
    names = [name for name in signature.parameters if name != "self"]
    returns = signature.return_annotation not in (None, "None")
    assert "Examples" in sections(member)
    assert not returns or sections(member) & {"Returns", "Yields"}
    entries = " ".join(re.findall(r"^(\S.*?)(?: :.*)?$", inspect.getdoc(member), re.M))
    assert [name for name in names if not re.search(rf"\b{name}\b", entries)] == []
    assert not names or "Parameters" in sections(member)


@every_callable
def test_the_example_runs(member, tmp_path, monkeypatch, serve):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(member.__doc__, {}, PUBLIC[member], None, 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(example).failed == 0
