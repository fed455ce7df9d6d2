"""One table, saved again as people and their programs do, reads the same."""

import bz2
import csv
import gzip
import io
import lzma
import re
import unicodedata

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tighten.datasets.dataset import DataError
from tighten.datasets.readers import Question


def spelled(frame, spell, **options):
    return frame.map(spell, na_action="ignore").to_csv(**options)


def european(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


def under_header(frame, line):
    return frame.to_csv().replace("\n", f"\n{line}\n", 1)


def in_binary(write, **options):
    write(buffer := io.BytesIO(), **options)
    return buffer.getvalue()


def as_markdown(frame):
    header, *rows = (f"| {line} |".replace("\t", " | ") for line in frame.to_csv(sep="\t").splitlines())
    return "\n".join([header, "| --- " * 5 + "|", *rows])


FORMS = {
    "clean": lambda f: f.to_csv(),
    **{
        name: lambda f, name=name: f.to_csv().encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    "decomposed accents": lambda f: unicodedata.normalize("NFD", f.to_csv()),
    "full-width digits": lambda f: spelled(f, lambda x: str(x).replace("1", "１")),
    **{
        f"lines end {end!r}": lambda f, end=end: f.to_csv(lineterminator=end)
        for end in ("\r", "\r\n", "\n\n")
    },
    **{f"separator {mark!r}": lambda f, mark=mark: f.to_csv(sep=mark) for mark in "\t;| "},
    "padded cells": lambda f: f.to_csv().replace(",", " , "),
    "trailing separator": lambda f: f.to_csv().replace("\n", ",\n"),
    "separator line": lambda f: "sep=;\n" + f.to_csv(sep=";"),
    "all quoted": lambda f: f.to_csv(quoting=csv.QUOTE_ALL),
    "R's short header": lambda f: f.to_csv(sep="\t", index_label=False, quoting=csv.QUOTE_NONNUMERIC),
    "row numbers": lambda f: f.reset_index().to_csv(),
    "ids last": lambda f: f.assign(**{f.index.name: f.index}).to_csv(index=False),
    "decimal comma": lambda f: f.to_csv(sep=";", decimal=","),
    "quoted decimal comma": lambda f: f.to_csv(decimal=","),
    "thousands commas": lambda f: spelled(f, "{:,.2f}".format),
    "thousands points": lambda f: spelled(f, european, sep=";"),
    "thousands spaces": lambda f: spelled(f, lambda x: european(x).replace(".", "\xa0"), sep=";"),
    "thousands apostrophes": lambda f: spelled(f, lambda x: f"CHF {x:,.2f}".replace(",", "'")),
    "dollars": lambda f: spelled(f, "${:,.2f}".format),
    "euros": lambda f: spelled(f, lambda x: european(x) + " €", sep=";").encode("cp1252"),
    "exponents": lambda f: spelled(f, "{:.9E}".format),
    **{
        f"gap {mark}": lambda f, mark=mark: f.to_csv(na_rep=mark) for mark in ("NA", "null", "#N/A", "-", ".")
    },
    "title": lambda f: "Study 7, final\n\n" + f.to_csv(),
    "export details": lambda f: "Exported,2024-03-01,,,\nRows,20,,,\n,,,,\n" + f.to_csv(),
    "comments": lambda f: "# a, b, c, d, e\n" + f.to_csv() + "# end\n",
    "group row": lambda f: ",A,A,B,B\n" + f.to_csv(),
    "units": lambda f: under_header(f, ",USD,USD,USD,USD"),
    "dashes for units": lambda f: under_header(f, ",-,-,-,-"),
    "repeated header": lambda f: f[:9].to_csv() + f[9:].to_csv(),
    "total and footer": lambda f: f.to_csv() + "Total,1,2,3,4\n,,,,\nSource: our own data\n",
    "code fence": lambda f: f"```csv\n{f.to_csv()}```\n",
    "Markdown": as_markdown,
    **{
        module.__name__: lambda f, module=module: module.compress(f.to_csv().encode())
        for module in (gzip, bz2, lzma)
    },
    "zip": lambda f: in_binary(f.to_csv, compression={"method": "zip", "archive_name": "a/b.csv"}),
    "Excel": lambda f: in_binary(f.to_excel),
    "Excel, moved from the corner": lambda f: in_binary(f.to_excel, startrow=3, startcol=2),
    "Parquet": lambda f: in_binary(f.to_parquet),
}


def assert_reads_as(dataset, frame):
    assert list(dataset.samples.index) == list(frame.index)
    assert list(dataset.features.index) == list(frame.columns)
    np.testing.assert_array_equal(dataset.values, frame)


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_prices(load, prices, form):
    dataset = load(FORMS[form](prices))
    assert_reads_as(dataset, prices)
    assert dataset.kind == "prices"


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_expression(load, expression, form):
    dataset = load(FORMS[form](expression.T))
    assert_reads_as(dataset, expression)
    assert dataset.kind == "expression"


@pytest.mark.parametrize(
    "spelling",
    [
        *["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%Y年%m月%d日"],
        *["%d %b %Y", "%d-%b-%y", "%d%b%Y", "%B %d, %Y", "%A, %d %B %Y", "%d. Januar %Y", "%d janv. %Y"],
        *["%Y-%m-%d 00:00:00-05:00", "%Y-%m-%dT16:00:00.000Z", "%m/%d/%Y 4:00 PM"],
    ],
)
def test_date_spellings(load, prices, spelling):
    assert_reads_as(load(prices.to_csv(date_format=spelling)), prices)


@pytest.mark.parametrize(
    ("epoch", "unit"), [("1899-12-30", "1D"), ("1970-01-01", "1s"), ("1970-01-01", "1ms")]
)
def test_serial_dates(load, prices, epoch, unit):
    serials = (prices.index - pd.Timestamp(epoch)) // pd.Timedelta(unit)
    assert_reads_as(load(prices.set_axis(serials).to_csv()), prices)


@pytest.mark.parametrize(("day_first", "second"), [(True, "2024-02-03"), (False, "2024-03-02")])
def test_it_asks_whether_the_day_comes_first(load, day_first, second):
    text = "Date,A,B\n01/01/2024,1,2\n03/02/2024,3,4\n"
    with pytest.raises(Question, match="day_first=True") as asked:
        load(text)
    assert asked.value.hint == "day_first" and day_first in asked.value.options
    assert load(text, day_first=day_first).samples.index[1] == pd.Timestamp(second)


def test_dates_written_both_ways_are_refused(load):
    with pytest.raises(DataError, match="mix day first"):
        load("Date,A\n13/01/2024,1\n01/14/2024,2\n")


@pytest.mark.parametrize(("cell", "point", "comma"), [("1.234", 1.234, 1234), ("1,234", 1234, 1.234)])
def test_it_asks_for_the_decimal_mark(load, cell, point, comma):
    text = f"gene;S1;S2\nTP53;{cell};12\nMYC;7;950\n"
    with pytest.raises(Question, match=re.escape(cell)) as asked:
        load(text)
    assert asked.value.hint == "decimal"
    assert [load(text, decimal=mark).values[0, 0] for mark in ".,"] == [point, comma]


def test_three_decimals_throughout_are_no_riddle(load):
    assert load("gene\tS1\tS2\nTP53\t7.123\t8.001\nMYC\t10.500\t3.250\n").values[0, 0] == 7.123


def test_one_late_number_settles_the_mark_for_all(load, monkeypatch):
    monkeypatch.setattr("tighten.datasets.readers.parsing.cells.BLOCK_CELLS", 3)
    dataset = load("gene;S1;S2\nG1;5;6\nG2;1.234;8\nG3;9;10\nG4;0,5;2\n")
    assert dataset.values[0].tolist() == [5, 1234, 9, 0.5]


def test_negative_numbers_and_percent_signs(load):
    dataset = load("Date,A,B\n2024-01-02,(1.5%),−0.25%\n2024-01-03,2.00%,0.1%\n")
    assert dataset.values.tolist() == [[-1.5, -0.25], [2, 0.1]]
    assert (dataset.kind, dataset.percent) == ("returns", True)


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Газпром"), ("cp932", "トヨタ自動車")])
def test_other_scripts(load, noted, encoding, name):
    dataset = load(f"Date,{name},B\n2024-01-02,1,2\n2024-01-03,3,4\n".encode(encoding))
    assert dataset.features.index[0] == name
    assert noted(dataset, "encoding").warning


def test_the_encoding_can_be_given(load):
    content = "Date,Łódź,B\n2024-01-02,1,2\n2024-01-03,3,4\n".encode("cp1250")
    assert load(content, encoding="cp1250").features.index[0] == "Łódź"


@pytest.mark.slow
@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=4, max_size=4), st.sampled_from(".,")
)
def test_floats_read_back_exactly(load, numbers, mark):
    frame = pd.DataFrame(np.reshape(numbers, (2, 2)), pd.Index(["S1", "S2"], name="sample"), ["G1", "G2"])
    assert_reads_as(load(frame.to_csv(sep=";", decimal=mark), decimal=mark), frame)
