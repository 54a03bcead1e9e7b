"""The typed objects follow the declarations, and explain the calls that people guess."""

import importlib.util
import inspect
import pickle
from pathlib import Path

import pytest

import cvtables as cv
from cvtables.cli import run
from cvtables.families.grid import table_parameters

ROOT = Path(__file__).parents[2]


def lookup(name):
    return getattr(cv, name.replace("-", "_"))


def test_the_written_modules_are_up_to_date(tmp_path):
    source = importlib.util.spec_from_file_location("writer", ROOT / "scripts/signature_writer.py")
    writer = importlib.util.module_from_spec(source)
    source.loader.exec_module(writer)
    names = writer.write(tmp_path, cv.FAMILIES.values())
    folder = ROOT / "cvtables" / "lookups"
    stale = [
        n for n in names if (tmp_path / n).read_text("utf-8") != (folder / n).read_text("utf-8")
    ]
    assert stale == [], "run scripts/signatures"
    assert len(list((folder / "generated").glob("*.py"))) == len(names) - 1


@pytest.mark.parametrize("family", cv.FAMILIES.values(), ids=lambda family: family.name)
def test_keywords_are_the_declared_parameters(family):
    def keywords(method):
        return list(inspect.signature(getattr(lookup(family.name), method)).parameters)

    assert keywords("critical") == list(family.with_shorthand(family.critical_parameters))
    assert keywords("table") == [*table_parameters(family), "digits"]
    if family.tails:
        assert keywords("pvalue") == ["statistic", *family.with_shorthand(family.pvalue_parameters)]
    assert all(lookup(alias) is lookup(family.name) for alias in family.aliases)
    assert family.definition
    assert family.citation


@pytest.mark.parametrize(
    ("mistake", "meant"),
    [
        ("tukey.critical(0.05, 3, 10)", "studentized_range.critical(0.05, k=3, df=10)"),
        ("tukey.critical(3, 10)", "studentized_range.critical(0.05, k=3, df=10)"),
        ("tukey.critical(0.01, 3, df=10)", "studentized_range.critical(0.01, k=3, df=10)"),
        ("tukey.pvalue(3.5, 3, 10)", "studentized_range.pvalue(3.5, k=3, df=10)"),
        ("kruskal_h.critical([5, 5, 5])", "kruskal_h.critical(0.05, sizes=[5, 5, 5])"),
        ("kruskal_h.critical(0.01, (5, 5))", "kruskal_h.critical(0.01, sizes=(5, 5))"),
        ("kruskal_h.critical(0.01, 3, 5)", "kruskal_h.critical(0.01, k=3, n=5)"),
        ("dunnett.critical(0.05, 3, 10)", "dunnett.critical(0.05, k=3, df=10)"),
        ("dunnett.critical(0.05, [4, 5], 7)", "dunnett.critical(0.05, sizes=[4, 5], df=7)"),
        ("dunnett.critical([4, 5], df=7)", "dunnett.critical(0.05, sizes=[4, 5], df=7)"),
    ],
)
def test_a_guessed_call_gets_the_one_that_was_meant(mistake, meant):
    with pytest.raises(cv.InputError) as refusal:
        eval(f"cv.{mistake}")
    assert str(refusal.value).endswith(f"did you mean {meant}?")
    assert float(eval(f"cv.{meant}")) > 0


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ("tukey.critical(k=3, dof=10)", "did you mean df?"),
        ("kruskal_h.critical(size=(5, 5))", "did you mean sizes?"),
        ("tukey.critical(k=3)", "needs df"),
        ("tukey.pvalue(k=3, df=5)", "needs the observed statistic"),
        ("kruskal_h.critical()", "or else k and n"),
        ("kruskal_h.critical(k=3)", "also give n"),
        ("kruskal_h.critical(k=3, n=4, sizes=(4, 4))", "not both"),
    ],
)
def test_other_mistakes_are_named(mistake, words):
    with pytest.raises(cv.InputError) as refusal:
        eval(f"cv.{mistake}")
    assert words in str(refusal.value)
    assert "--" not in str(refusal.value)


def test_equal_groups_may_be_named_by_k_and_n(capsys):
    assert cv.kruskal_wallis.critical(k=3, n=5) == cv.kruskal_h.critical(sizes=(5, 5, 5))
    assert cv.kruskal_h.critical(k=3, n=[4, 5])[1].value == 5.78
    assert run(["lookup", "kruskal-wallis", "--k", "3", "--n", "5"]) == 0
    assert "5.78" in capsys.readouterr().out


def test_a_typo_gets_a_suggestion(capsys):
    assert run(["lookup", "tukee", "--k", "3"]) == 2
    assert "did you mean tukey?" in capsys.readouterr().err
    with pytest.raises(AttributeError, match="did you mean dunnett"):
        cv.dunnet  # noqa: B018


@pytest.mark.parametrize("family", cv.FAMILIES.values(), ids=lambda family: family.name)
@pytest.mark.parametrize("sides", [1, 2])
def test_rejects_treats_the_sign_as_pvalue_does(family, sides):
    design = dict(family.example) | (
        {"sides": sides} if "sides" in family.pvalue_parameters else {}
    )
    found = pickle.loads(pickle.dumps(lookup(family.name).critical(**design)))
    statistics = [found.value * factor for factor in (-1.2, -0.5, 0.001, 0.5, 1.01)]
    if family.tails is None:
        assert found.rejects(statistics).tolist() == [True, False, False, False, True]
        return
    if not family.signed:  # it cannot be negative
        statistics = statistics[2:]
    pvalues = lookup(family.name).pvalue(statistics, **design).value
    assert found.rejects(statistics).tolist() == (pvalues <= 0.05).tolist()


def test_values_without_their_flags_get_an_example(capsys):
    assert run(["lookup", "tukey", "0.05", "3", "10"]) == 2
    assert "as in --k 4 --df 36; got '0.05 3 10'" in capsys.readouterr().err
