"""Writes cvtables/lookups/generated, and the list of objects, from the families' declarations.

An editor or a type checker sees only source text, so each family's keywords, overloads and
docstrings are written out. tests/families/test_signatures.py fails if the files are out of date.
"""

import importlib
import math
import subprocess
import sys
import textwrap
import types
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1] / "cvtables"
NOTICE = (
    "# Written by scripts/signatures from the families' declarations. Do not edit it by hand.\n"
)
MIXINS = {"studentized-range": ("cvtables.distribution", "RangeDistribution")}

# All that a module may need. Those that it does not are removed when it is formatted.
IMPORTS = """
from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, overload

from numpy.typing import ArrayLike

from cvtables.lookups.lookup import Lookup, explaining_mistakes
from cvtables.lookups.types import Axis, Counts, Designs, Integer, Number, Rows
from cvtables.results import CriticalValue, PValue, ResultArray
{mixin}
if TYPE_CHECKING:
    from cvtables.tables import Table
"""
SINGLE_TYPES = {"integer": "Integer", "number": "Number", "sizes": "Counts"}
TYPE_WORDS = {
    "integer": "int",
    "number": "float",
    "sizes": "sequence of int",
    "matrix": "array_like or str",
    "ties": "sequence",
}


def python_name(name):
    return name.replace("-", "_")


def class_name(family):
    return family.name.title().replace("-", "")


def wrapped(text, indent):
    margin = " " * indent
    return textwrap.fill(text, 100, initial_indent=margin, subsequent_indent=margin)


def sentence(text):
    return f"{text[0].upper()}{text[1:]}."


def default_of(family, parameter):
    """A parameter that others can stand in for is not required by the signature."""
    replaced = family.shorthand and family.shorthand.replaces == parameter.name
    return None if replaced else parameter.default


def single_type(parameter):
    if parameter.annotation:
        return parameter.annotation
    if parameter.kind == "choice":
        return f"Literal[{', '.join(map(repr, parameter.choices))}]"
    return SINGLE_TYPES[parameter.kind]


def array_type(parameter):
    return "ArrayLike" if parameter.broadcasts else single_type(parameter)


def axis_type(parameter):
    if parameter.kind == "sizes":
        return "Designs"
    return "Axis" if parameter.broadcasts else single_type(parameter)


def declared(name, annotation, default):
    if default is ...:
        return f"{name}: {annotation}"
    return f"{name}: {annotation}{' | None' * (default is None)} = {default!r}"


def described(parameter, words, default):
    """A parameter's entry in a docstring."""
    if parameter.choices and parameter.kind == "choice":
        words = "{" + ", ".join(f'"{choice}"' for choice in parameter.choices) + "}"
    suffix = "" if default is ... else ", optional" if default is None else f", default {default!r}"
    text = sentence(parameter.description)
    if parameter.kind not in ("choice", "ties"):
        text += f" It must be {parameter.expected}."
    return f"        {parameter.name} : {words}{suffix}\n{wrapped(text, 12)}"


def docstring(family, summary, entries, returns, example):
    parameters = "\n".join(entries)
    return f'''        """{summary}

{wrapped(family.definition, 8)}

{wrapped(f"The scale is {family.scale}.", 8)}

        Parameters
        ----------
{parameters}

        Returns
        -------
        {returns[0]}
{wrapped(returns[1], 12)}

        References
        ----------
{wrapped(family.citation, 8)}

        Examples
        --------
        >>> import cvtables as cv
{textwrap.indent(example, " " * 8)}
        """
'''


def example_call(family, method, first):
    design = [f"{name}={value!r}" for name, value in family.example.items()]
    call = f"cv.{python_name(family.name)}.{method}({', '.join([repr(first), *design])})"
    if len(call) <= 78:
        return f">>> result = {call}"
    lines = "".join(f"...     {argument},\n" for argument in (repr(first), *design))
    return f">>> result = cv.{python_name(family.name)}.{method}(\n{lines}... )"


def rounded(result):
    """The example's last lines, with no more digits than the error leaves settled."""
    decimals = 4 if result.error < 1e-7 else 2
    return f">>> round(result.value, {decimals}), result.method\n" + repr(
        (round(result.value, decimals), result.method)
    )


def signature(name, first, keywords, returns):
    return f"    def {name}(self, {first}, *, {', '.join(keywords)}) -> {returns}:"


def overloaded(name, variants, doc, body):
    """The first variant takes single values; the second takes arrays, and gives them."""
    (*single, one), (*arrays, many) = variants
    stubs = "".join(
        f"    @overload\n{signature(name, *arguments, returns)} ...\n"
        for arguments, returns in ((single, one), (arrays, many))
    )
    definition = signature(name, *arrays, f"{one} | {many}")
    return f"{stubs}    @explaining_mistakes\n{definition}\n{doc}        {body}\n"


def given(parameters):
    return "{" + ", ".join(f'"{p.name}": {p.name}' for p in parameters) + "}"


def critical_method(family):
    parameters = list(family.with_shorthand(family.critical_parameters).values())
    variants = []
    for type_of, returns in (
        (single_type, "CriticalValue"),
        (array_type, "ResultArray[CriticalValue]"),
    ):
        first, *keywords = (declared(p.name, type_of(p), default_of(family, p)) for p in parameters)
        variants.append((first, keywords, returns))
    entries = [
        described(
            p,
            TYPE_WORDS.get(p.kind, "array_like") + " or array_like" * p.broadcasts,
            default_of(family, p),
        )
        for p in parameters
    ]
    level = family.level.default
    doc = docstring(
        family,
        f"The critical value of {family.symbol}.",
        entries,
        (
            "CriticalValue or ResultArray",
            "The value, how it was obtained, and its error. Arrays broadcast, and give a "
            "`ResultArray`.",
        ),
        f"{example_call(family, 'critical', level)}\n"
        + rounded(family.critical(level, **family.example)),
    )
    return overloaded("critical", variants, doc, f"return self._critical({given(parameters)})")


def pvalue_method(family):
    parameters = list(family.with_shorthand(family.pvalue_parameters).values())
    keywords = [declared(p.name, single_type(p), default_of(family, p)) for p in parameters]
    body = f"return self._pvalue(statistic, {given(parameters)})"
    if family.tails is None:
        return (
            "    def pvalue(self, statistic: ArrayLike, **design: Any) -> NoReturn:\n"
            '        """Raises InputError: a Bayes rule has no p-value."""\n'
            "        raise self.family.lacks_pvalue()\n"
        )
    variants = [
        ("statistic: Number", keywords, "PValue"),
        ("statistic: ArrayLike", keywords, "ResultArray[PValue]"),
    ]
    observed = "The observed statistic, or several on the one design."
    observed += " A two-sided test ignores its sign." * family.signed
    entries = [f"        statistic : float or array_like\n{wrapped(observed, 12)}"]
    entries += [
        described(p, TYPE_WORDS.get(p.kind, "array_like"), default_of(family, p))
        for p in parameters
    ]
    critical = family.critical(family.level.default, **family.example).value
    statistic = int(critical) if critical.is_integer() else math.floor(10 * critical) / 10
    doc = docstring(
        family,
        f"The p-value of an observed {family.symbol}.",
        entries,
        (
            "PValue or ResultArray",
            f"The probability of the statistic or {'less' if family.small_rejects else 'more'}, "
            "adjusted as the critical value is.",
        ),
        f"{example_call(family, 'pvalue', statistic)}\n"
        + rounded(family.pvalue(statistic, **family.example)),
    )
    return overloaded("pvalue", variants, doc, body)


def table_method(family):
    from cvtables.families.grid import axis_parameters

    axes = list(axis_parameters(family).values())
    first, *keywords = (declared(p.name, axis_type(p), None) for p in axes)
    keywords += [declared(p.name, single_type(p), p.default) for p in family.options]
    entries = []
    for p in axes:
        usual = family.layout.defaults.get(p.name, p.default)
        text = sentence(p.description) + f" By default, {usual}." * (usual not in (None, ...))
        entries.append(f"        {p.name} : one value or several, optional\n{wrapped(text, 12)}")
    entries += [described(p, TYPE_WORDS.get(p.kind), p.default) for p in family.options]
    entries.append(
        "        digits : int, optional\n            Decimals, as far as the error supports them."
    )
    doc = docstring(
        family,
        f"A table of critical values of {family.symbol}, over every combination of the arguments.",
        entries,
        ("Table", 'For print or export. Several values may be given as text, as in "5..20,inf".'),
        f"{example_call(family, 'table', [family.level.default, family.level.default / 2])}\n"
        ">>> len(result.records)\n2",
    )
    return (
        "    @explaining_mistakes\n"
        + signature("table", first, [*keywords, "digits: int | None = None"], "Table")
        + f"\n{doc}        return self._table(digits, {given([*axes, *family.options])})\n"
    )


def family_module(family):
    module, mixin = MIXINS.get(family.name, ("", ""))
    imports = IMPORTS.format(mixin=f"from {module} import {mixin}\n" if mixin else "")
    methods = "\n".join(write(family) for write in (critical_method, pvalue_method, table_method))
    return f'''{NOTICE}# mypy: disable-error-code="overload-overlap, no-any-return"
"""{family.title}: `cvtables.{python_name(family.name)}`."""
{imports.replace("Literal, ", "Literal, NoReturn, ")}

class {class_name(family)}({"Lookup, " + mixin if mixin else "Lookup"}):
    """{family.title}.

{wrapped(family.definition, 4)}

{wrapped(f"The scale is {family.scale}.", 4)}

    References
    ----------
{wrapped(family.citation, 4)}
    """

{methods}'''


def objects_module(families):
    imports, objects, names = [], [], []
    for family in families:
        name, kind = python_name(family.name), class_name(family)
        imports.append(f"from cvtables.lookups.generated.{name} import {kind}")
        objects.append(f'{name} = {kind}(FAMILIES["{family.name}"])')
        objects += [f"{python_name(alias)} = {name}" for alias in family.aliases]
        names += map(python_name, (family.name, *family.aliases))
    return "\n".join(
        [
            f'{NOTICE}"""The objects that stand for the families in Python."""\n',
            "from cvtables.families import FAMILIES",
            *imports,
            "",
            *objects,
            f"\n__all__ = {sorted(names)!r}\n",
        ]
    )


def write(folder, families):
    """Write the modules into `folder`, which stands for cvtables/lookups."""
    (folder / "generated").mkdir(parents=True, exist_ok=True)
    sources = {f"generated/{python_name(f.name)}.py": family_module(f) for f in families}
    sources["generated/__init__.py"] = f'{NOTICE}"""A class for each family."""\n'
    sources["__init__.py"] = objects_module(families)
    for stale in (folder / "generated").glob("*.py"):
        stale.unlink()
    for name, source in sources.items():
        (folder / name).write_text(source, encoding="utf-8", newline="\n")
    paths = [str(folder / name) for name in sources]
    settings = ["--quiet", "--no-cache", "--config", str(PACKAGE.parent / "pyproject.toml"), *paths]
    for command in ("check", "--fix-only", "--select", "I,F401,RUF022"), ("format",):
        ruff = [sys.executable, "-m", "ruff", *command, *settings]
        subprocess.run(ruff, check=True, cwd=PACKAGE.parent)
    return sorted(sources)


if __name__ == "__main__":
    # The package's own __init__ imports the files that are being replaced, so it is not run.
    sys.modules["cvtables"] = package = types.ModuleType("cvtables")
    package.__path__ = [str(PACKAGE)]
    write(PACKAGE / "lookups", importlib.import_module("cvtables.families").FAMILIES.values())
