"""Builds the manual with Sphinx, and the tables beside it. Any warning is a failure.

The pages in docs/ are plain Markdown. A copy of them gets what only the site needs: menus that
follow the links of the front page, and API pages that follow the docstrings.
"""

import importlib
import inspect
import re
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

import cvtables
from cvtables.cli import run

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("samples", "procedures", "tables", "regenerate", "papers", "simulation")


def menu(pages, caption=None):
    options = ":hidden:\n" + (f":caption: {caption}\n" if caption else "")
    return f"\n```{{toctree}}\n{options}\n" + "".join(f"{page}\n" for page in pages) + "```\n"


def links(text):
    return re.findall(r"\]\(([^)#]+)\.md\)", text)


def append(page, text):
    page.write_text(page.read_text("utf-8") + text, encoding="utf-8")


def entry(module, name):
    """The directive that documents one public name, if it is a function or a class."""
    member = getattr(module, name)
    if inspect.isclass(member):
        inherited = "   :inherited-members: Exception, BaseException, tuple, str\n"
        return f".. autoclass:: {module.__name__}.{name}\n   :members:\n{inherited}\n"
    return f".. autofunction:: {module.__name__}.{name}\n\n" if callable(member) else ""


def family_page(family):
    name = family.name.replace("-", "_")
    kind = type(getattr(cvtables, name))
    methods = [n for n, _ in inspect.getmembers(kind, inspect.isfunction) if not n.startswith("_")]
    methods.sort(key=lambda method: method not in ("critical", "pvalue", "table"))
    aliases = "".join(f" Also ``cv.{alias.replace('-', '_')}``." for alias in family.aliases)
    return f"{family.title}.{aliases}\n\n" + "".join(
        f".. autofunction:: cvtables::{name}.{method}\n\n" for method in methods
    )


def api_pages():
    """The title and the content of each."""
    objects = set(cvtables.lookups.__all__)
    names = [name for name in cvtables.__all__ if name not in objects]
    shown = {id(getattr(cvtables, name)) for name in names}
    yield "cvtables", "".join(entry(cvtables, n) for n in sorted(names, key=str.swapcase))
    for package in PACKAGES:
        module = importlib.import_module(f"cvtables.{package}")
        own = [name for name in module.__all__ if id(getattr(module, name)) not in shown]
        if content := "".join(entry(module, name) for name in own):
            yield module.__name__, content
    for name in sorted(cvtables.FAMILIES):
        yield f"cv.{name.replace('-', '_')}", family_page(cvtables.FAMILIES[name])


def prepare(source):
    shutil.copytree(ROOT / "docs", source)
    front = source / "index.md"
    parts = re.split(r"^## (.*)\n", front.read_text("utf-8"), flags=re.M)
    for caption, text in zip(parts[1::2], parts[2::2], strict=True):
        append(front, menu(links(text), caption))
    tables = '<p><a href="tables/index.html"><b>Read the tables, or look up a value</b></a></p>'
    front.write_text(front.read_text("utf-8").replace("\n## ", f"\n{tables}\n\n## ", 1), "utf-8")
    methods = source / "methods.md"
    append(methods, menu(p for p in links(methods.read_text("utf-8")) if p.startswith("methods/")))
    (source / "api").mkdir()
    pages = dict(api_pages())
    for title, content in pages.items():
        page = source / "api" / f"{title}.rst"
        page.write_text(f"{title}\n{'=' * len(title)}\n\n{content}", encoding="utf-8")
    listing = menu(f"api/{title}" for title in pages).replace(":hidden:", ":maxdepth: 1")
    append(source / "api.md", f"\n## Every name\n{listing}")


def main():
    shutil.rmtree(ROOT / "site", ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "docs")
        prepare(source)
        options = ["--quiet", "--fail-on-warning", "--doctree-dir", str(Path(scratch, "trees"))]
        status = build_main([*options, str(source), str(ROOT / "site")])
    status = status or run(["book", "-o", f"{ROOT / 'site' / 'tables'}/"])
    if status == 0:
        print(f"The manual is at {ROOT / 'site' / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main())
