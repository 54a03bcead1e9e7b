import io
import zipfile

import pytest

from cvtables import samples
from tests.samples.inspecting import read, refusal, workbook
from tests.samples.writing import edited, ods, ods_row


def long_form(count):
    return "value,group\n" + "".join(f"1.5,g{i}\n" for i in range(count))


def test_groups():
    assert len(read(long_form(samples.MAX_GROUPS)).names) == samples.MAX_GROUPS
    assert "1,001 groups" in refusal(long_form(samples.MAX_GROUPS + 1))
    assert "1,001 groups" in refusal([[1]] * (samples.MAX_GROUPS + 1))


def test_columns_and_cells():
    assert "2,001 columns" in refusal("1," * samples.MAX_COLUMNS + "1")
    rows = samples.MAX_CELLS // samples.MAX_COLUMNS
    assert "cells" in refusal("1," * (samples.MAX_COLUMNS - 1) + "1\n" + "1,2\n" * rows)


def test_file_size(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(samples.MAX_FILE_BYTES + 1)
    assert "200 MB" in refusal(path)


def test_a_stream_without_end():
    class Endless:
        def read(self, size):
            return b"1" * size

    assert "200 MB" in refusal(Endless())


def test_unpacked_size():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "")
        archive.infolist()[0].file_size = 2 * samples.MAX_UNPACKED_BYTES
    assert "unpacks to 400 MB" in refusal(file.getvalue())


def test_far_cells_and_repeats():
    content = workbook(data=[["a", "b"], [1, 2]])
    assert "limit" in refusal(edited(content, b'r="B2"', b'r="XFD1048576"'))
    assert "16,384 columns" in refusal(edited(content, b'r="B2"', b'r="XFD2"'))
    assert "30,000,000 cells" in refusal(
        ods([ods_row([1] * 50, 'table:number-rows-repeated="1000000"')])
    )


def test_styles():
    content = workbook(data=[["a", "b"], [1, 2]])
    many = b"<xf/>" * 10**6 + b"</cellXfs>"
    assert "styles" in refusal(edited(content, b"</cellXfs>", many, part="xl/styles.xml"))


@pytest.mark.slow
def test_the_memory_of_a_library():
    content = edited(workbook(data=[["a", "b"], [1, 2]]), b'r="B2"', b'r="CU1000000"')
    assert "400 MB of memory" in refusal(content)


def test_large_text_is_refused_before_it_is_split():
    assert "columns or more" in refusal("1," * 3_000_000)
    rows = "".join(f"1.5,g{i}\n" for i in range(5_000)) * 120
    assert "groups or more" in refusal("value,group\n" + rows)


def test_quoted_delimiters_and_runs_of_spaces_do_not_count_as_columns():
    remark = '"' + "so, " * 25_000 + '"'
    assert read("value,group,notes\n" + f"1,a,{remark}\n2,b,{remark}\n" * 30).names == ("a", "b")
    assert read("a b\n" + f"1{' ' * 3_000}2\n" * 2_000).names == ("a", "b")
