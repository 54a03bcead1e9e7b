import json

import pytest

import cvtables as cv
from cvtables.cli import run
from tests.processes import python


@pytest.fixture
def command(capsys):
    def output(line):
        assert run(line.split()) == 0
        return capsys.readouterr().out

    return output


@pytest.mark.parametrize("family", cv.FAMILIES.values(), ids=list(cv.FAMILIES))
def test_every_family_answers_as_in_python(command, family):
    arguments = dict(family.example)
    texts = {n: ",".join(map(str, x)) if type(x) is tuple else x for n, x in arguments.items()}
    options = " ".join(f"--{name} {text}" for name, text in texts.items())
    found = family.critical(**arguments)
    assert json.loads(command(f"lookup {family.name} {options} --json")) == found.to_dict()
    first = command(f"lookup {family.name} {options}").splitlines()[0]
    assert float(first.split()[2]) == pytest.approx(found.value, abs=max(1e-6, found.error))
    if family.tails:
        pvalue = json.loads(command(f"pvalue {family.name} -1.5 {options} --json"))
        assert pvalue == family.pvalue(-1.5, **arguments).to_dict()
    assert family.name in command("families")
    assert family.scale.split()[0] in command(f"lookup {family.name} --help")


def test_an_unreachable_level_gives_the_smallest_size(command):
    text = command("lookup steel-dwass --alpha 0.1 --sizes 5,5,5,5,5,5,5")
    assert "inf" in text
    assert "the smallest size that can be reached is 0.11" in text


def test_a_printed_discrete_value_still_rejects(command):
    printed = command("lookup steel-dwass --alpha 0.025 --sizes 5,5,5").split()[2]
    assert printed == "3.692744"  # of 3.6927447
    assert command(f"pvalue steel-dwass {printed} --sizes 5,5,5").startswith("p = 0.0218115")
    assert "rounded up, p = 0.0218115" in command("pvalue steel-dwass 3.693 --sizes 5,5,5")


def test_the_linear_rule_shows_how_far_off_it_is(command):
    two, three, true = cv.studentized_range.isf(0.05, 10, [2, 3, 2.5])
    linear = 0.4 * two + 0.6 * three
    text = command("lookup studentized-range --k 10 --df 2.5 --interpolation linear")
    assert text.startswith(f"q = {linear:.1f} ± {linear - true:.2f}\n")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("lookup studentized-range --alpha 5 --k 3 --df 5", "alpha"),
        ("lookup studentized-range --k 2.5 --df 5", "whole number"),
        ("lookup studentized-range --k 3 --df nan", "df"),
        ("lookup studentized-range --k 3", "needs df"),
        ("lookup studentized-range --k 3 --df 5 --sizes 3,3", "--sizes"),
        ("lookup welsch --r 3 --i 4 --df 5", "at most r"),
        ("lookup tukey --k 3", "studentized-range"),
        ("lookup waller-duncan --alpha 0.05 --k 3 --df 9 --f 2", "--ratio"),
        ("lookup kruskal-h --sizes 5,,5", "sizes"),
        ("lookup kruskal-h --sizes 90,90,90,90 --method exact", "use method"),
        ("pvalue kruskal-h abc --sizes 5,5", "statistic"),
        ("pvalue kruskal-h 3 --sizes 5,5 --alpha 0.05", "--alpha"),
        ("table studentized-range --df 1..1000000000", "more than"),
        ("generate welsch", "--out"),
        ("nonsense", "lookup"),
    ],
)
def test_bad_input_is_one_line_and_status_2(capsys, line, cause):
    assert run(line.split()) == 2
    output, errors = capsys.readouterr()
    assert output == ""
    assert cause in errors
    assert errors.count("\n") == 1


def test_a_stored_lookup_loads_no_numerics():
    lines = [
        "studentized-range --k 4 --df 36", "welsch --r 6 --i 3 --df 7.5 --interpolation linear",
        "duncan --k 9 --df 33", "kruskal-h --sizes 9,5,7", "bws --sizes 9,9,9,9,9",
        "friedman --k 3 --blocks 9 --rule nearest",
    ]  # fmt: skip
    program = f"""
import sys
from cvtables.cli import run
for line in {lines}:
    assert run(["lookup", *line.split()]) == 0
print(sorted({{"numba", "scipy", "mpmath", "rich"}} & set(sys.modules)))
"""
    assert python(program).splitlines()[-1] == "[]"
