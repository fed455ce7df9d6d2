"""The files of stocks in the outside data, against the result that their README gives for each."""

import numpy as np
import pytest

from tighten import datasets


@pytest.fixture(scope="module")
def read(formats):
    return lambda name, **hints: datasets.read(
        formats.parent / "tool_outputs" / "stocks" / f"{name}.csv", **hints
    )


def warned(data):
    return " ".join(" ".join([note.text, *note.items]) for note in data.notes if note.warning)


@pytest.mark.parametrize("name", ["bloomberg_pairs", "bloomberg_pairs_onerow"])
def test_dates_for_each_stock(read, name):
    expected = read("clean").to_frame()
    expected.loc["2024-01-05", "OILC"] = expected.loc[:"2024-01-08", "OILD"] = np.nan
    np.testing.assert_array_equal(read(name).values, expected)


def test_crsp(read, formats):
    returns = datasets.prepare(read("crsp_long"))
    assert (returns.shape, returns.to_frame().loc["2020-09-30", "10010"]) == ((59, 12), -0.0031)
    assert (read("crsp_long", value_column="PRC").values > 0).all()
    joined = datasets.annotate(returns, features=formats.parent / "tool_outputs" / "stocks" / "sectors.csv")
    assert (joined.labels["10001"], list(joined.groups[:4])) == ("OILA", ["Energy"] * 4)


def test_missing_codes(read):
    data = read("crsp_missing_codes")
    assert data.to_frame().loc["2021-06-30":"2021-07-30", "10009"].isna().all() and "10009" in warned(data)


@pytest.mark.parametrize("name", ["two_timezones", "benchmark", "pence"])
def test_prepared_as_the_clean_file_is(read, name):
    returns, clean = (datasets.prepare(read(file)).to_frame() for file in (name, "clean"))
    assert returns.index.equals(clean.index)
    np.testing.assert_allclose(returns, clean, atol=1e-12)


@pytest.mark.parametrize(
    ("name", "stocks"), [("datastream_dead", 11), ("crypto_many", 13), ("with_volume", 8)]
)
def test_shapes(read, name, stocks):
    assert datasets.prepare(read(name)).shape == (119, stocks)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("datastream_dead", ["OILC", "2024-02-12"]),
        ("pence", ["MISB is 100 times too small", "2024-02-27", "2024-02-29"]),
        ("bad_tick", ["MISB 2024-02-27", "reversed the next day"]),
        ("crash_and_4for3", ["MISC 2024-02-13", "split"]),
    ],
)
def test_warnings(read, name, words):
    text = warned(datasets.prepare(read(name)))
    assert all(word in text for word in words)
    assert ("split" in text) == (name == "crash_and_4for3") and ("MISB" in text) == ("MISB" in words[0])


def test_a_second_series(read):
    assert read("nse_series").to_frame().loc["2024-01-02", "MISA"] == 144.64
