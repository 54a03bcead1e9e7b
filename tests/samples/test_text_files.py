import io
import sys

import pytest

from cvtables.errors import DataError
from cvtables.samples import read_samples
from tests.samples.inspecting import EXAMPLES, advice, groups, notes, read, refusal

LONG = "length,host\n21.1,Zoë\n21.8,Zoë\n20.9,b\n22,b\n-1.5,c\n20.1,c\n"
WIDE = "Zoë,b,c\n21.1,20.9,-1.5\n21.8,22,20.1\n"
CLEAN = {"Zoë": [21.1, 21.8], "b": [20.9, 22], "c": [-1.5, 20.1]}


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def european(text):
    return text.replace(",", ";").replace(".", ",")


FORMS = {
    "clean": str,
    "windows lines": lambda t: t.replace("\n", "\r\n"),
    "old mac lines": lambda t: t.replace("\n", "\r"),
    "doubled returns": lambda t: t.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "dos end": lambda t: t + "\x1a",
    "tabs": lambda t: t.replace(",", "\t"),
    "pipes": lambda t: t.replace(",", "|"),
    "spaces": lambda t: t.replace(",", "   "),
    "semicolons": lambda t: t.replace(",", ";"),
    "decimal commas": european,
    "tabs and decimal commas": lambda t: european(t).replace(";", "\t"),
    "quoted decimal commas": each_line(lambda x: '"' + european(x).replace(";", '","') + '"'),
    "excel directive": lambda t: "sep=;\n" + european(t),
    "stray spaces": each_line(lambda x: " " + x.replace(",", " ,\u00a0") + "  "),
    "spaced quotes": each_line(lambda x: '"' + x.replace(",", '" , "') + '"'),
    "zero width": lambda t: t.replace("21.1", "\u200b21.1"),
    "decomposed": lambda t: t.replace("ë", "e\u0308", 1),
    "colour codes": lambda t: t.replace("Zoë", "\x1b[32mZoë\x1b[0m", 1),
    "blank rows": lambda t: "\n" + t.replace("\n", "\n\n,,\n"),
    "empty columns": each_line(lambda x: f",{x},,"),
    "title": lambda t: "Eggs of cuckoos\n" + t,
    "padded title": lambda t: "Eggs,,\n,,\n" + t,
    "title with the delimiter": lambda t: "Eggs, by host\n" + t,
    "title with many delimiters": lambda t: "Eggs, nests, hosts, and more; a list\n" + t,
    "title with a year": lambda t: "Eggs, 1901\n" + t,
    "title over semicolons": lambda t: "Eggs, by host, 1901\n" + european(t),
    "preamble": lambda t: "Study,Eggs\nYear,1901\n\n" + t,
    "comments": lambda t: "# made in 1901, by Latter\n# mm\n" + t + "# the end\n",
    "units": lambda t: t.replace("\n", "\n(mm),\n", 1),
    "footnote": lambda t: t + "\nSource: Latter, 1901\n",
    "code fence": lambda t: f"```csv\n{t}```\n",
    "unicode minus": lambda t: t.replace("-", "−"),
    "wide digits": lambda t: t.replace("21.1", "２１．１"),
    "exponents": lambda t: t.replace("21.1", "+2.11E+01"),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("text", [LONG, WIDE], ids=["long", "wide"])
def test_each_form_gives_the_clean_result(text, form):
    assert list(groups(FORMS[form](text)).items()) == list(CLEAN.items())


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_are_detected(encoding):
    assert groups(LONG.encode(encoding)) == CLEAN


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["контрольная группа", "новое лечение"]),
        ("cp932", ["コントロール", "あたらしい薬"]),
    ],
)
def test_other_scripts_are_guessed_with_a_note(encoding, names):
    content = (",".join(names) + "\n1.5,2\n3,4\n").encode(encoding)
    assert list(groups(content)) == names
    assert "--encoding" in notes(content)
    assert notes(content, encoding=encoding) == ""


@pytest.mark.parametrize("missing", ["", "NA", "n/a", "#N/A", "NaN", "null", "None", ".", "-", "?"])
def test_missing_values_are_dropped_and_counted(missing):
    text = LONG.replace("host\n", f"host\n{missing},Zoë\n") + f"{missing},c\n"
    assert groups(text) == CLEAN
    assert "Dropped 2 missing values" in notes(text)


@pytest.mark.parametrize("text", ["a,b\n1,2\n3,\n5,\n", "a,b\n1,2\n3\n5\n", "a;b\n1;2\n3,0\n5,0\n"])
def test_ragged_columns_have_no_missing_values(text):
    assert groups(text) == {"a": [1, 3, 5], "b": [2]}
    assert notes(text) == ""


@pytest.mark.parametrize(
    "cell", ["abc", "1_000", "0x10", "12 mg", "<5", "5%", "TRUE", "2024-01-05", "1.2.3", "2²", "٣"]
)
@pytest.mark.parametrize("old", ["21.1", "20.1"], ids=["first", "last"])
@pytest.mark.parametrize("text", [LONG, WIDE], ids=["long", "wide"])
def test_text_among_values_names_its_row(text, old, cell):
    text = "Title\n\n" + text
    row = text[: text.index(old)].count("\n") + 1
    assert f"{cell!r} in row {row} " in refusal(text.replace(old, cell))


@pytest.mark.parametrize("cell", ["inf", "-Infinity", "1e999", "∞"])
def test_infinite_values_are_refused(cell):
    assert "row 3 of 'length' is infinite" in refusal(LONG.replace("21.8", cell))


@pytest.mark.parametrize(
    ("text", "options", "first"),
    [
        ('a,b\n"1,234",2.5\n', {}, 1234),
        ('a,b\n"1,234","1,000,000"\n', {}, 1234),
        ('a,b\n"1,23,456",2\n', {}, 123456),
        ("a,b\n1.234,987\n", {}, 1.234),
        ("a;b\n1.234;2,5\n", {}, 1234),
        ("a;b\n1 234,5;2\n", {}, 1234.5),
        ("a;b\n1'234.5;2\n", {}, 1234.5),
        ("a;b\n1,234;0,567\n", {}, 1.234),
        ("a;b\n1,234;2,567\n", {}, 1.234),
        ("a;b\n1,234;987\n", {"decimal": "."}, 1234),
        ("a;b\n1,234;987\n", {"decimal": ","}, 1.234),
        ("a;b\n1.234;987\n", {"decimal": "comma"}, 1234),
    ],
)
def test_decimal_and_thousands_marks(text, options, first):
    assert groups(text, **options)["a"] == [first]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ('a,b\n"1,234",987\n', {}, "--decimal"),
        ("a;b\n1,234;987\n", {}, "--decimal"),
        ("a;b\n1.234;987\n", {}, "--decimal"),
        ("a;b\n1.5;2,5\n", {}, "has a decimal point, but '2,5' in row 2"),
        ("a;b\n1.5;2\n", {"decimal": ","}, "not a number with a decimal comma"),
        ("value,group\n1,5,a\n2,5,a\n3,5,b\n", {}, "row 2 has more fields"),
        ("group,value\na,1\na,2,5\nb,3\nb,4\n", {}, "row 3 has more fields"),
        ('value,group\n1,a\n2,"a\n3,b\n4,b\n', {}, "row 3 opens a quote"),
        ("a b c\n1 2 3\n4   6\n7 8 9\n", {}, "commas or tabs"),
        ("", {}, "empty"),
        ("a,b\n", {}, "no rows of data"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, ".xls"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "text"),
        (LONG.encode() * 3 + b"\x81,c\n", {}, "line 22 is not UTF-8"),
        (LONG, {"encoding": "ascii"}, "line 2 is not ascii"),
        (LONG, {"encoding": "klingon"}, "unknown encoding"),
        (LONG, {"encoding": "punycode"}, "unknown encoding"),
        (LONG, {"decimal": "x"}, "--decimal"),
        (LONG, {"layout": "tall"}, "long, wide, rows or summary"),
        (LONG, {"sheet": "1"}, "this file is text"),
    ],
)
def test_refusals_name_the_cause(text, options, cause):
    assert cause in refusal(text, **options)


def test_paths_open_files_and_standard_input(monkeypatch):
    path = EXAMPLES / "zwick.csv"
    expected = groups(path)
    assert [sum(values) / 10 for values in expected.values()] == [40, 25, 36, 41]
    assert read_samples(str(path)).names == ("P", "G", "I", "C")
    with path.open() as text, path.open("rb") as binary:
        assert groups(text) == groups(binary) == expected
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(LONG.encode("utf-16"))))
    assert groups(sys.stdin) == CLEAN


def test_bytes_are_never_a_path():
    assert "no rows of data" in refusal(bytes(EXAMPLES / "zwick.csv"))


def test_unreadable_paths(tmp_path):
    assert "cannot read" in refusal(tmp_path / "absent.csv")
    assert "cannot read" in refusal(tmp_path)


def test_the_cuckoo_example():
    samples = read(EXAMPLES / "cuckoo.csv")
    assert samples.names == ("Tree pipit", "Hedge-sparrow", "Meadow pipit")
    assert samples.groups.tolist() == [0] * 10 + [1] * 10 + [2] * 10


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["контроль", "опыт"]),
        ("cp1251", ["Мыши", "Крысы"]),
        ("cp1251", ["А", "Б"]),
        ("gbk", ["对照", "处理"]),
        ("gbk", ["低剂量", "高剂量"]),
        ("gbk", ["甲", "乙"]),
        ("cp949", ["대조군", "실험군"]),
        ("big5", ["對照", "處理"]),
        ("cp932", ["対照", "処理"]),
        ("cp1253", ["έλεγχος", "θεραπεία"]),
        ("cp1255", ["ביקורת", "טיפול"]),
        ("cp1256", ["ضابطة", "علاج"]),
        ("cp1250", ["Łódź", "Kraków"]),
        ("cp1252", ["25 °C", "Größe"]),
    ],
)
def test_a_few_names_are_read_rightly_or_the_advice_has_their_encoding(encoding, names):
    content = (",".join(names) + "\n1.5,2\n3,4\n").encode(encoding)
    try:
        readings = [list(groups(content))]
    except DataError:
        readings = [list(groups(content, **options)) for options in advice(content)]
    assert names in readings


def test_quoted_fields_may_span_lines():
    text = 'group,value,notes\na,1,"see\nplates 3, 4"\na,2,\nb,3,"x ""y""\r\n5,6"\n'
    assert groups(text) == {"a": [1, 2], "b": [3]}
    assert "look like rows" not in notes(text)
    ditto = 'group,value,notes\na,1,ok\na,2,"\nb,3,"\nb,4,ok\n'
    assert "row 3 holds lines that look like rows" in notes(ditto)
    assert "row 3 opens a quote" in refusal('value,group\n1,a\n2,"a\n3,b\n4,"b\n5,b\n')
