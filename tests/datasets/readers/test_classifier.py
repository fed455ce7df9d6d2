"""Columns are told by their values: no renaming changes the matrix in silence, and no heading is needed."""

import re

import numpy as np
import pandas as pd
import pytest
import rdata
from made_up.market import Market
from made_up.study import NAMES, Study, assert_holds
from made_up.vendors import bloomberg_blocks

from tighten.datasets import DataError, annotate, prepare, read
from tighten.datasets.readers import File, Hints, attempt, interpret
from tighten.datasets.readers.base import names


def our_words():
    """Every plain word in the vocabulary, so that one added later is tried too."""
    patterns = " ".join(term.words for term in names.terms(MEANINGS))
    return sorted(set(re.findall(r"(?<![\\\[])\b[^\W\d_]+", patterns)) | {"Total", "Unnamed: 3", "Adj Close"})


MEANINGS = (
    "date stock-date stock-id stock-measure factor id gene-measure label trait detail statistic abbreviation "
    "detail-word readout limit sector measure-column row-number"
)


def renamings(count, seed):
    random, words = np.random.default_rng(seed), our_words()
    common = ["open", "high", "low", "close", "volume", "count", "tpm", "fpkm", "mean", "sum", "padj", "NES"]
    for _ in range(25):
        pool = common if random.random() < 0.4 else words
        form = random.choice(["{0}", "{0}", "{0}_{2}", "{1} {0}", "s{2}_{0}"])
        picked = random.choice(pool, count, replace=form != "{0}" and random.random() < 0.5)
        share = random.choice([0.3, 0.6, 1])
        yield [
            form.format(word, "XYZW"[place // 2], place % 3 + 1) if random.random() < share else f"Q{place}"
            for place, word in enumerate(picked)
        ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "layout", ["counts", "levels", "beside results", "samples in rows", "prices", "returns"]
)
def test_no_renaming_changes_the_matrix_without_a_warning(load, layout, seed=0):
    study, market = Study(seed, NAMES[0], 80), Market(seed)
    levels = (study.counts * study.random.lognormal(0, 0.2, study.counts.shape)).round(3)
    stocks = {"prices": market.true.round(2), "returns": market.returns[1:].round(5)}
    table = stocks.get(layout, levels if layout in ("levels", "beside results") else study.counts)
    results = pd.DataFrame({"log2FoldChange": study.effect(), "pvalue": study.share()}, levels.index)
    for renamed in renamings(table.shape[1], [seed, len(layout)]):
        named = table.set_axis(renamed, axis=1)
        if layout == "beside results":
            named = pd.concat([named, results], axis=1)
        try:
            data = load((named.T if layout == "samples in rows" else named).to_csv())
        except DataError:
            continue  # a refusal is not silent
        expected = table if layout in stocks else table.T
        is_same = data.shape == expected.shape and np.allclose(data.values, expected)
        assert is_same or any(note.warning for note in data.notes), renamed


@pytest.mark.parametrize("word", ["NES", "median_nerve", "FDR", "mean", "logFC"])
def test_samples_named_like_statistics_are_kept_with_a_warning(load, noted, word):
    counts = Study(0, ["a_1", "a_2", "a_3", *(f"{word}_{n}" for n in "123")], 60).counts
    assert_holds(data := load(counts.to_csv()), counts)
    assert noted(data, "kept as values").items == tuple(counts)[3:]


def test_statistics_among_fractions_are_told_by_how_they_were_computed(load):
    study = Study(0, NAMES[0], 60)
    levels = (study.counts * study.random.lognormal(0, 0.2, study.counts.shape)).round(3)
    control = levels.iloc[:, :3]
    table = levels.assign(
        ctrl_sd=control.std(axis=1), ctrl_mean=control.mean(axis=1), median=levels.median(axis=1)
    )
    assert_holds(data := load(table.round(3).assign(band=study.few.iloc[:, 0] + 0.1).to_csv()), levels)
    assert not any(note.warning for note in data.notes)


def test_of_means_and_their_spreads_the_means_are_read(load, noted):
    levels = Study(0, NAMES[0], 60).levels
    groups = {"ctrl": levels.iloc[:, :3], "drug": levels.iloc[:, 3:]}
    table = pd.DataFrame(
        {f"{name}_{it}": own.agg(it, axis=1) for name, own in groups.items() for it in ("mean", "std")}
    )
    data = load(table.round(3).to_csv())
    assert list(data.samples.index) == ["ctrl_mean", "drug_mean"] and noted(data, "set aside").warning


@pytest.mark.parametrize("spelling", ["{}.0", "{:,}"])
def test_a_permanent_id_that_a_spreadsheet_reformatted_still_names_the_stock(load, spelling):
    rows = [f"{spelling.format(id)}\t2024010{day}\t\t.0{day}" for id in (10001, 10002) for day in (2, 3)]
    assert load("\n".join(["PERMNO\tdate\tTICKER\tRET", *rows])).shape == (2, 2)


def candles(market):
    """The open lies near the last close, as it does in a market."""
    opening = market.true.shift().fillna(market.true) * 1.001
    high, low = np.maximum(opening, market.true) * 1.004, np.minimum(opening, market.true) * 0.996
    return {"o": opening, "h": high, "l": low, "c": market.true, "v": market.volume}


@pytest.mark.slow
@pytest.mark.parametrize("order", ["ohlcv", "ochlv", "cvohl", "vlhco"])
@pytest.mark.parametrize("header", [False, True])
def test_the_close_is_found_without_a_known_heading(load, order, header):
    market = Market(1)
    columns = {f"kol {letter * 2}": candles(market)[letter] for letter in order}
    long = market.long({"tag": market.date, "wert": "00" + market.number, **columns})
    data = load(long.to_csv(index=False, header=header, date_format="%Y%m%d"))
    np.testing.assert_allclose(data.values, market.true)
    assert data.kind == "prices" and data.features.index[0] == "0010001"
    long["tag"] = (long["tag"] - pd.Timestamp(0)) // pd.Timedelta("1ms")
    files = {f"C{code}-1d-2024.csv": own.drop(columns="wert")[::-1] for code, own in long.groupby("wert")}
    data = load({name: own.to_csv(index=False, header=header) for name, own in files.items()})
    np.testing.assert_allclose(data.values, market.true)
    assert data.features.index[0] == "C0010001" and not any(note.warning for note in data.notes)


@pytest.mark.parametrize("order", ["tdohlcv", "tohlcvd", "tdvc", "dthlcv", "tdOHLCcv"])
def test_a_history_without_a_header_keeps_its_first_row_and_gives_its_best_price(load, order):
    market = Market(1)
    columns = {"t": market.number, "d": market.date, **candles(market)}
    columns |= {letter.upper(): columns[letter] * 1.5 for letter in "ohlc"}  # before adjustment
    long = market.long({letter: columns[letter] for letter in order})
    data = load(long.assign(t="X" + long["t"]).to_csv(index=False, header=False))
    np.testing.assert_allclose(data.values, market.true)


@pytest.mark.parametrize("order", ["vochld", "dcv", "dc"])
def test_files_of_one_price_without_a_header_are_named_after_the_files(load, order):
    market = Market(1)
    long = market.long({"t": market.number, "d": market.date, **candles(market)})
    long["d"] = (long["d"] - pd.Timestamp(0)) // pd.Timedelta("1ms")
    files = {f"C{t}.csv": own[list(order)].to_csv(index=False, header=False) for t, own in long.groupby("t")}
    np.testing.assert_allclose((data := load(files)).values, market.true)
    assert data.features.index[0] == "C10001"


@pytest.mark.parametrize("order", ["dohlcvt", "tdohlcv"])
def test_stocks_numbered_like_months_are_stocks_wherever_they_stand(load, order):
    market = Market(1)
    long = market.long({"t": market.number, "d": market.date, **candles(market)})
    long["t"] = long["t"].astype(int) + 190_000
    data = load(long[list(order)].to_csv(index=False, header=False, date_format="%Y%m%d"))
    np.testing.assert_allclose(data.values, market.true)


def test_unix_times_are_dates_under_any_heading(load, prices):
    seconds = (prices.index - pd.Timestamp(0)) // pd.Timedelta("1s") + 57_601
    assert list(load(prices.set_axis(seconds.rename("ts")).to_csv()).samples.index) == list(prices.index)


def test_large_returns_keep_their_unit(load):
    moves = np.random.default_rng(0).normal(0.1, 0.12, (60, 8))
    returns = pd.DataFrame(moves, pd.date_range("1960-01-01", periods=60, freq="YS"), list("ABCDEFGH"))
    growth = (1 + returns / 2).cumprod()
    np.testing.assert_allclose(load((1 + returns).to_csv()).values, returns, atol=1e-12)
    np.testing.assert_allclose(load((growth - 1).to_csv()).values, growth)


@pytest.mark.parametrize("form", ["parquet", "csv"])
def test_the_quick_ways_through_a_wide_table_keep_ids_and_gaps(load, monkeypatch, form):
    monkeypatch.setattr("tighten.datasets.readers.formats.large.LARGE_BYTES", 0)
    counts = Study(0, [f"S{n}" for n in range(160)], 40).counts.astype({"S3": "Int64"})
    counts.iloc[2, 3] = None
    table = counts.assign(length=range(1000, 1040))[["length", *counts]]
    assert_holds(load(getattr(table, f"to_{form}")()), counts.astype(float))


@pytest.mark.parametrize("length", [12, 24])
def test_short_series_are_told_apart(load, length):
    steps = np.random.default_rng(length).normal(0, 0.015, (length, 8))
    returns = pd.DataFrame(steps, pd.bdate_range("2024-01-02", periods=length), list("ABCDEFGH"))
    growth = (1 + returns).cumprod()
    for true, added in (returns, 0), (returns, 1), (growth, 0), (growth, -1):
        np.testing.assert_allclose(load((true + added).to_csv()).values, true, atol=1e-12)


def test_with_samples_in_rows_a_trait_is_told_by_its_place_and_its_values(load, noted):
    counts = Study(0, NAMES[0], 150).counts.T
    counts = counts.rename(columns={counts.columns[70]: "Age"})
    table = counts.assign(purity=np.linspace(0.3, 0.8, len(counts)), Total=counts.sum(axis=1))
    table.insert(0, "batch", 1)
    table.insert(50, "RIN", 7.5)
    np.testing.assert_array_equal((data := load(table.to_csv())).values, counts)
    assert list(data.samples) == ["batch", "RIN", "purity", "Total"]
    assert noted(data, "kept as values").items == ("Age",) and noted(data, "set aside").items == ("purity",)


@pytest.mark.parametrize("spelling", ["{}.0", "/data/00{}/quant.sf"])
def test_a_sheet_typed_by_hand_joins_and_keeps_both_decimal_marks(load, spelling):
    data = load(Study(0, ["001", "002", "003", "004"], 30).counts.to_csv())
    sheet = pd.DataFrame({"id": map(spelling.format, "1234"), "age": ["34,5", "41.5", "52", "60.25"]})
    assert annotate(data, sheet).samples["age"].tolist() == [34.5, 41.5, 52, 60.25]


@pytest.mark.parametrize("scale", [1, 100])
def test_returns_since_a_start_give_the_true_returns(load, noted, scale):
    steps = np.random.default_rng(0).normal(0, 0.015, (100, 5))
    true = pd.DataFrame(np.exp(steps.cumsum(0)), pd.bdate_range("2024-01-02", periods=100), list("ABCDE"))
    data = load((scale * (true / true.iloc[0] - 1)).to_csv())
    np.testing.assert_allclose(prepare(data).values, steps[1:], atol=1e-12)
    assert noted(data, "since a start").warning
    assert load((true / true.iloc[0]).to_csv()).kind == "prices"


def test_gross_returns_lose_their_one_unless_the_user_says_otherwise(load):
    returns = Market(0).returns[1:]
    np.testing.assert_allclose(load((1 + returns).to_csv()).values, returns, atol=1e-12)
    np.testing.assert_allclose(load((100 + 100 * returns).to_csv()).values, returns, atol=1e-12)
    np.testing.assert_array_equal(load((1 + returns).to_csv(), kind="prices").values, 1 + returns)


def test_rates_are_analysed_by_their_changes_or_those_are_offered(load, noted):
    moves = np.random.default_rng(0).normal(0, 0.02, (100, 4))
    rates = pd.DataFrame(
        np.array([0.8, 1.5, 3, 5]) + moves.cumsum(0), pd.bdate_range("2024-01-02", periods=100)
    )
    np.testing.assert_allclose(
        load(rates.set_axis(["3M", "2Y", "US 10Y", "DGS30"], axis=1).to_csv()).values, moves[1:]
    )
    text = rates.set_axis(["Japan", "Germany", "Spain", "Poland"], axis=1).to_csv()
    assert load(text).kind == "prices" and noted(load(text), "as rates do").warning
    np.testing.assert_allclose(load(text, kind="rates").values, moves[1:])


def test_crsps_newer_layout(load):
    m = Market(0)
    keys = {"PERMNO": m.number, "YYYYMM": 202001, "ICBIndustry": "TECH", "DlyCalDt": m.date}
    prices = {"DlyPrc": m.true * m.shares, "DlyFacPrc": m.split}
    data = load(m.csv(keys | prices))
    np.testing.assert_allclose(data.to_frame().pct_change(), m.returns, atol=1e-12)
    assert set(data.groups) == {"TECH"} and not data.unadjusted
    np.testing.assert_allclose(load(m.csv(keys | prices | {"DlyRetx": m.returns})).values, m.returns)
    monthly = "PERMNO,YYYYMM,MthCalDt,MthRet\n1,202401,20240131,.1\n1,202402,20240229,-.1\n"
    assert list(load(monthly).samples.index.day) == [31, 29]


@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("order", ["values first", "newest first"])
def test_bloombergs_pairs_in_another_order(load, header, order):
    text = bloomberg_blocks(Market(0), header=header)
    rows, top = [line.split(",") for line in text.splitlines()], 1 + header
    rows = [row[::-1] for row in rows] if order == "values first" else rows[:top] + rows[top:][::-1]
    expected = load(text).to_frame()
    pd.testing.assert_frame_equal(load("\n".join(map(",".join, rows))).to_frame()[list(expected)], expected)


def test_controls_are_set_aside_and_can_be_kept(load, noted):
    levels = Study(0, ["S1", "S2", "S3", "C1"], 30).levels
    long = levels.rename_axis(index="OlinkID", columns="SampleID").stack().rename("NPX").reset_index()
    text = long.assign(SampleType=np.where(long["SampleID"] == "C1", "PLATE_CONTROL", "SAMPLE")).to_csv(
        index=False
    )
    assert_holds(data := load(text), levels.iloc[:, :3])
    assert noted(data, "Control samples").items == ("C1",)
    assert_holds(load(text, keep_controls=True), levels)


def test_an_r_file_is_not_replaced_by_its_side_table(tmp_path, monkeypatch):
    from types import SimpleNamespace

    rdata.write_rda(path := tmp_path / "study.rda", {"x": np.ones((2, 2))})
    objects = {"counts": SimpleNamespace(Dim=np.array([500, 40])), "about": pd.DataFrame({"age": range(25)})}
    monkeypatch.setattr("rdata.conversion.convert", lambda *_, **__: objects)  # rdata cannot write S4
    with pytest.raises(DataError, match="'counts', cannot be read"):
        read(path)


def test_a_refused_file_shows_its_top_and_reads_once_roles_are_given():
    files = [File("a.csv", b"gene,logFC,pvalue,padj\nTP53,-1.5,.1,.2\nMYC,2.5,.3,.4\nIL6,-3.5,.5,.6\n")]
    with pytest.raises(DataError, match="test results"):
        interpret(files)
    journal = attempt(files, Hints())
    preview, choices = journal.preview, journal.choices
    assert preview.rows[0] == ["TP53", "-1.5", ".1", ".2"] and preview.verdicts["gene"].role == "id"
    assert choices["header_row"].chosen == 1
    assert interpret(files, Hints(roles={"logFC": "values"})).dataset.values.tolist() == [[-1.5, 2.5, -3.5]]


def test_the_header_and_the_second_id_can_be_named(load):
    assert load("x,1.5,2.5\na,3,4\nb,5,6\n", header_row=1).to_frame().to_dict("list") == {
        "1.5": [3, 5],
        "2.5": [4, 6],
    }
    text = "u,v,w\n1,7,.5\n1,8,1.5\n2,7,2.5\n2,8,3.5\n"
    assert load(text, roles={"u": "id", "v": "ticker"}).values.tolist() == [[0.5, 1.5], [2.5, 3.5]]


@pytest.fixture(scope="module")
def folder(formats):
    return formats.parent / "tool_outputs" / "unlabelled"


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "candles_no_header",
        "candles_header",
        "long_no_header.txt",
        "long_chinese.csv",
        "since_start.csv",
        "one_plus_r.csv",
        "with_factors.csv",
    ],
)
def test_unlabelled_stocks_give_the_clean_returns(folder, name):
    clean = prepare(read(folder.parent / "stocks" / "clean.csv"), log_returns=False).to_frame()
    returns = prepare(read(folder / name), log_returns=False).to_frame()
    if name != "long_chinese.csv":
        clean = clean[returns.columns.str.removesuffix("USDT")]
    assert returns.shape[1] == (6 if "candles" in name else 12)
    np.testing.assert_allclose(returns, clean, atol=1e-5)


@pytest.mark.slow
def test_unlabelled_genes_and_sheets(folder):
    clean = read(folder.parent / "genes" / "clean.csv")
    for name in ("samples_called_nes.csv", "samples_called_median.csv"):
        np.testing.assert_array_equal(read(folder / name).values, clean.values)
    olink = read(folder / "olink_long.csv")
    assert (olink.shape[0], olink.labels.iloc[0]) == (24, "IFIT1")
    assert "Unknown" not in set(
        annotate(read(folder / "codes.csv"), features=folder / "codes_sectors.csv").groups
    )
    assert (
        annotate(read(folder / "diann.pg_matrix.tsv"), folder / "diann_sheet.csv").samples["group"].count()
        == 12
    )
    ages = annotate(read(folder / "cbio_expr.txt"), folder / "cbio_clinical.txt").samples["AGE"]
    assert ages.dtype == float and ages.isna().sum() == 3
