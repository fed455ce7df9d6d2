"""Files whose headings are in no vocabulary are read right by their values, or get a warning."""

import numpy as np
import pandas as pd
import pytest
from made_up.market import Market
from made_up.study import NAMES, Study, assert_holds

from tighten.datasets import prepare


@pytest.fixture(scope="module")
def market():
    return Market(1)


def history(market, order, opening):
    high, low = np.maximum(opening, market.true) * 1.004, np.minimum(opening, market.true) * 0.996
    known = {"o": opening, "h": high, "l": low, "c": market.true, "m": (high + low + market.true) / 3}
    return market.csv({"x": market.date, "y": market.number, **{f"z{it}": known[it] for it in order}})


@pytest.mark.parametrize("order", ["chl", "ohlmc", "hlcm", "cohl"])
def test_the_close_is_told_from_an_open_or_a_mean_price(load, market, order):
    data = load(history(market, order, market.true.shift().fillna(market.true) * 1.001))
    np.testing.assert_allclose(data.values, market.true)
    assert not any(note.warning for note in data.notes)


def test_an_open_that_may_be_the_close_is_a_warning(load, noted, market):
    noise = np.random.default_rng(0).normal(1, 0.004, market.true.shape)
    assert noted(load(history(market, "cohl", market.true * noise)), "come from").warning


def test_the_usual_order_is_not_believed_where_the_last_price_is_the_noisier(load, noted, market):
    noise = np.random.default_rng(0).normal(1, 0.015, market.true.shape)
    data = load(history(market, "chlo", market.true * noise))
    assert noted(data, "come from").warning
    np.testing.assert_allclose(data.values, market.true)


@pytest.mark.parametrize("order", ["ohlc", "chlo"])
def test_the_close_is_found_where_most_of_a_move_comes_overnight(load, market, order):
    logs = np.log(market.true)
    opening = np.exp(logs - logs.diff().fillna(0) * np.random.default_rng(0).uniform(0, 0.6, logs.shape))
    data = load(history(market, order, opening))
    np.testing.assert_allclose(data.values, market.true)
    assert not any(note.warning for note in data.notes)


@pytest.mark.parametrize("columns", [["Wert"], ["Wert", "Menge"], ["Anfang", "Wert", "Menge"]])
def test_files_with_the_same_headings_and_dates_are_a_stock_each(load, market, columns):
    known = {"Anfang": market.true * 1.002, "Wert": market.true, "Menge": market.volume}
    data = load(market.files({"Zeit": market.date, **{name: known[name] for name in columns}}))
    np.testing.assert_allclose(data.to_frame()[market.true.columns], market.true)


def finnish_candles(market, fields):
    opening = market.true.shift().fillna(market.true) * 1.001
    high, low = np.maximum(opening, market.true) * 1.004, np.minimum(opening, market.true) * 0.996
    known = {"Avaus": opening, "Ylin": high, "Alin": low, "Päätös": market.true, "Määrä": market.volume}
    return pd.concat({name: known[name] for name in fields.split()}, axis=1, names=["field", "Osake"])


@pytest.mark.parametrize("fields", ["Avaus Ylin Alin Päätös", "Määrä Päätös Ylin Alin Avaus", "Päätös Määrä"])
@pytest.mark.parametrize("layout", ["one row", "two rows", "melted"])
def test_each_stocks_measures_in_unknown_words(load, market, fields, layout):
    table = finnish_candles(market, fields)
    if layout == "one row":
        table.columns = [f"{stock}_{field}" for field, stock in table]
    if layout == "melted":
        table = table.melt(ignore_index=False)
    np.testing.assert_allclose(load(table.to_csv()).to_frame()[market.true.columns], market.true)


def test_a_melted_table_of_one_stock(load, market):
    table = pd.DataFrame({"Close": market.true["IBM"], "Volume": market.volume["IBM"]}).rename_axis("date")
    melted = table.melt(var_name="field", ignore_index=False)
    np.testing.assert_allclose(load(melted.assign(ticker="IBM").to_csv()).values, table[["Close"]])
    np.testing.assert_allclose(
        prepare(load(melted.to_csv())).values, np.log(table[["Close"]]).diff()[1:], atol=1e-12
    )


def test_a_stocks_type_and_a_ticker_like_a_measure_do_not_make_a_table_melted(load, market):
    long = market.true.melt(var_name="variable", ignore_index=False)
    data = load(long.assign(type=long["variable"].str.len().map({3: "common", 4: "ADR"})).to_csv())
    np.testing.assert_allclose(data.values, market.true)
    assert not any(note.warning for note in data.notes)


def test_rates_by_country_and_maturity_are_no_measures(load):
    headings = [f"{country} {years}Y" for country in ("US", "DE", "JP") for years in (2, 5, 10, 30)]
    levels = np.tile([1, 1.5, 2, 2.5], 3) + np.random.default_rng(0).normal(0, 0.02, (60, 12)).cumsum(0)
    table = pd.DataFrame(levels, pd.bdate_range("2024-01-02", periods=60), headings)
    assert list(load(table.to_csv()).features.index) == headings


@pytest.mark.parametrize("step", [1, -1])
def test_row_numbers_without_a_header_are_no_stock(load, prices, step):
    np.testing.assert_array_equal(load(prices.reset_index()[::step].to_csv(header=False)).values, prices)


@pytest.mark.parametrize("group", ["median_nerve", "NES", "mean"])
def test_samples_named_like_statistics_beside_real_ones(load, group):
    study = Study(0, [f"{name}_{n}" for name in (group, "sural") for n in range(1, 5)], 80)
    levels = (np.log2(study.counts + 1) + study.random.normal(0, 1, study.counts.shape)).round(3)
    results = {"baseMean": levels.mean(axis=1), "log2FoldChange": study.effect(), "padj": study.share()}
    assert_holds(load(levels.assign(**results).to_csv()), levels)
    assert_holds(
        load(pd.concat([study.counts, study.levels.add_suffix("_tpm")], axis=1).to_csv()), study.counts
    )


@pytest.mark.parametrize(("step", "shape"), [(97, (6, 40)), (1, (40, 6))])
def test_a_few_scattered_numbers_are_genes_and_running_ones_subjects(load, step, shape):
    levels = Study(0, [f"a{n}" for n in range(6)], 40).levels
    assert load(levels.set_axis(1000 + step * np.arange(40)).to_csv(index_label="id")).shape == shape


def test_a_trait_beside_a_few_entrez_ids(load):
    levels = Study(0, NAMES[0], 30).levels.T.set_axis(range(7157, 7187), axis=1).rename_axis("sample")
    assert list(load(levels.assign(age=range(40, 46)).to_csv()).samples) == ["age"]


def test_a_title_over_candles_names_no_stock(load, market):
    close, times = market.true["IBM"], (market.true.index - pd.Timestamp(0)) // pd.Timedelta("1ms")
    opening = close.shift().fillna(close) * 1.001
    high, low = np.maximum(opening, close) * 1.004, np.minimum(opening, close) * 0.996
    columns = [
        times,
        opening,
        high,
        low,
        close,
        market.volume["IBM"],
        times + 86_399_999,
        market.volume["LOW"],
    ]
    text = pd.DataFrame(dict(enumerate(columns))).to_csv(header=False, index=False)
    np.testing.assert_allclose(load(f"Daily report\n{text}").values[:, 0], close)


def test_counters_among_prices(load, noted, market):
    prices = market.true.set_axis([f"S{n}" for n in range(market.true.shape[1])], axis=1)
    data = load(prices.assign(Jahr=prices.index.year, Menge=market.volume.iloc[:, 0]).to_csv())
    assert list(data.features.index) == [*prices, "Menge"] and noted(data, "whole numbers").items == (
        "Menge",
    )
    assert not any(note.warning for note in load((prices * 50).round().to_csv()).notes)  # as in yen


def test_a_number_beside_dates_across_describes_the_stock(load, prices):
    data = load(prices.T.assign(Cap=[900, 250, 31, 7]).to_csv())
    np.testing.assert_array_equal(data.values, prices)
    assert data.kind == "prices" and list(data.features["Cap"]) == [900, 250, 31, 7]


@pytest.mark.parametrize("headings", ["x y z", "Gen Probe Wert", "Assay SampleID NPX", "基因 样本 表达量"])
@pytest.mark.parametrize("order", [[0, 1, 2], [2, 1, 0]])
def test_a_long_table_of_genes(load, headings, order):
    levels = Study(0, NAMES[0], 30).levels
    long = levels.stack().reset_index().set_axis(headings.split(), axis=1)
    assert_holds(load(long.iloc[:, order].to_csv(index=False)), levels)


@pytest.mark.parametrize(("ordinary", "kept"), [("SAMPLE", 4), ("tumour", 6)])
def test_control_means_a_well_only_beside_plain_samples(load, ordinary, kept):
    levels = Study(0, NAMES[0], 30).levels.T.rename_axis("SampleID")
    assert load(levels.assign(Sample_Type=[ordinary] * 4 + ["CONTROL"] * 2).to_csv()).shape[0] == kept


def test_a_total_in_another_language(load):
    counts = Study(0, NAMES[0], 40).counts
    table = counts.set_axis(["liver", "lung", "heart", "brain", "skin", "gut"], axis=1)
    summed = table.assign(Summe=table.sum(axis=1))
    assert_holds(load(pd.concat([summed, summed.sum().to_frame("合计").T]).to_csv()), table)


@pytest.mark.parametrize(("encoding", "heading"), [("gbk", "日期"), ("cp949", "날짜"), ("cp950", "日期")])
def test_a_known_heading_settles_the_code_page(load, noted, encoding, heading):
    data = load(f"{heading},A,B\n2024-01-02,1,2\n2024-01-03,3,4\n".encode(encoding))
    assert noted(data, "encoding").items == (heading,)


def test_a_time_without_colons(load, prices):
    assert list(load(prices.to_csv(date_format="%Y%m%d 170000")).samples.index) == list(prices.index)


def split_dates(prices, order, headings):
    parts = {"y": prices.index.year, "m": prices.index.month, "d": prices.index.day}
    parts["n"] = prices.index.month_name()
    dates = pd.DataFrame(dict(zip(headings.split(), map(parts.get, order), strict=True)), prices.index)
    return pd.concat([dates, prices], axis=1)


@pytest.mark.parametrize(
    ("order", "headings"), [("ymd", "year month day"), ("ndy", "Month Day Year"), ("dmy", "nap hó év")]
)
@pytest.mark.parametrize("writer", ["to_csv", "to_parquet"])
def test_dates_split_over_columns(load, prices, order, headings, writer):
    data = load(getattr(split_dates(prices, order, headings), writer)(index=False))
    assert list(data.samples.index) == list(prices.index) and data.kind == "prices"
    np.testing.assert_array_equal(data.values, prices)
    assert not any(note.warning for note in data.notes)


@pytest.mark.parametrize("is_long", [False, True])
def test_a_year_and_a_month_are_a_date(load, prices, is_long):
    monthly = prices.set_axis(pd.date_range("2021-01-01", periods=len(prices), freq="MS"))
    table = split_dates(monthly, "ym", "Jahr Monat")
    data = load((table.melt(["Jahr", "Monat"]) if is_long else table).to_csv(index=False))
    assert list(data.samples.index) == list(monthly.index)
    np.testing.assert_array_equal(data.values, monthly)


@pytest.mark.parametrize(
    ("headings", "form"), [("year quarter", "{}"), ("fyearq fqtr", "{}"), ("Jahr Quartal", "Q{}")]
)
@pytest.mark.parametrize("is_long", [False, True])
def test_a_year_and_a_quarter_are_a_date(load, prices, headings, form, is_long):
    dates, (year, quarter) = pd.date_range("2019-01-01", periods=len(prices), freq="QS"), headings.split()
    table = prices.assign(**{year: dates.year, quarter: dates.quarter.map(form.format)})
    data = load((table.melt([year, quarter]) if is_long else table).to_csv(index=False))
    assert list(data.samples.index) == list(dates)
    np.testing.assert_array_equal(data.values, prices)


def test_a_part_of_the_date_given_that_role_stands_for_all(load, prices):
    data = load(split_dates(prices, "ymd", "year month day").to_csv(index=False), roles={"day": "date"})
    assert list(data.samples.index) == list(prices.index) and data.shape == prices.shape


def test_a_firms_number_beside_a_year_is_no_month(load, prices):
    yearly = prices.set_axis(range(2000, 2020)).set_axis([1, 2, 3, 4], axis=1).rename_axis("year")
    data = load(yearly.melt(var_name="firm", value_name="price", ignore_index=False).to_csv())
    np.testing.assert_array_equal(data.values, yearly)


def test_the_date_of_a_sample_is_no_history(load):
    levels = Study(0, NAMES[0], 30).levels.T.rename_axis("sample")
    assert not load(levels.assign(year=2020, month=range(1, 7)).to_csv()).is_time_series


@pytest.mark.parametrize("nature", ["whole", "share", "effect"])
@pytest.mark.parametrize("place", [0, 3, 6])
def test_a_column_unlike_the_samples_is_kept_with_a_warning(load, noted, nature, place):
    study = Study(0, ["liver", "lung", "heart", "brain", "skin", "gut"], 100)
    assert not any(note.warning for note in load(study.counts.to_csv()).notes)
    study.counts.insert(place, "pituus", getattr(study, nature)())
    data = load(study.counts.to_csv())
    assert_holds(data, study.counts)
    assert noted(data, "may be no sample").warning and noted(data, "may be no sample").items == ("pituus",)
    assert not any(note.warning for note in load(study.counts.to_csv(), roles={"pituus": "values"}).notes)


def test_a_length_among_cells_that_do_not_agree(load, noted):
    study = Study(0, ["liver", "lung", "heart", "brain", "skin", "gut"], 100)
    cells = study.few // 10
    assert noted(load(cells.assign(pituus=study.whole()).to_csv()), "may be no sample").items == ("pituus",)
    assert not any(note.warning for note in load(cells.to_csv()).notes)


@pytest.mark.parametrize("turned", [False, True])
def test_traits_beside_a_small_panel_of_genes(load, turned):
    levels = Study(0, NAMES[0], 30).levels
    table = levels.T.assign(Age=[30, 41, 52, 33, 44, 61], dose_mg=[0, 0, 0, 5, 5, 5])
    assert_holds(data := load((table.T if turned else table).to_csv()), levels)
    assert list(data.samples) == ["Age", "dose_mg"]


def test_groups_that_disagree_on_a_panel_of_genes_are_all_samples(load):
    levels = Study(0, NAMES[0], 30).levels
    levels.iloc[:, 3:] = levels.iloc[::-1, 3:].to_numpy()
    assert_holds(load(levels.to_csv()), levels)


def test_replicates_beside_their_spreads_are_no_measures_of_the_groups(load):
    counts = Study(0, NAMES[0], 60).counts
    spreads = {f"{name[:-2]}_sd": counts.filter(like=name[:-2]).std(axis=1) for name in counts}
    assert_holds(data := load(counts.assign(**spreads).to_csv()), counts)
    assert not any(note.warning for note in data.notes)


def test_a_suspect_heading_that_few_rows_cannot_clear_is_a_warning(load, noted):
    study = Study(0, NAMES[0], 15)
    assert noted(load(study.counts.assign(gene_size=study.whole()).to_csv()), "kept").items == ("gene_size",)


def test_a_stock_called_permno_is_no_column_of_ids(load, prices):
    cents = pd.concat([prices, prices[:1].set_axis([pd.Timestamp("2024-02-01")])]).fillna(1500)
    assert load(cents.set_axis(["A", "price", "permno", "B"], axis=1).to_csv()).shape == cents.shape


def test_pooled_controls_are_known_by_their_class(load, noted):
    levels = Study(0, NAMES[0], 30).levels.T.rename_axis("sample")
    data = load(levels.assign(Class=["case", "case", "control", "control", "QC", "QC"]).to_csv())
    assert data.shape[0] == 4 and noted(data, "Control samples").items == tuple(levels.index[4:])


@pytest.mark.parametrize("name", ["Blank", "NC", "Neg Ctrl"])
def test_blanks_are_set_aside_only_if_their_values_agree(load, name):
    study = Study(0, [*NAMES[0], f"{name}_1", f"{name}_2"], 100)
    assert_holds(load(study.counts.to_csv()), study.counts)
    study.counts.iloc[:, 6:] = study.random.poisson(1, (100, 2))
    assert_holds(load(study.counts.to_csv()), study.counts.iloc[:, :6])


def test_a_group_that_mirrors_the_others_in_z_scores_is_kept(load):
    random = np.random.default_rng(0)
    scores = np.outer(random.normal(size=60), [1, 1, 1, -1, -1, -1]) + random.normal(0, 0.3, (60, 6))
    samples = [f"{group}_{n}" for group in ("wt", "NES") for n in "123"]
    table = pd.DataFrame(scores, Study(0, samples, 60).counts.index, samples)
    assert_holds(load(table.to_csv()), table)


@pytest.mark.parametrize("factors", ["SMB_5 HML_5 BAB QMJ LIQ T-Bill", "R_MKT R_ME R_IA R_ROE R_F"])
def test_other_families_of_factors_are_no_stocks(load, market, factors):
    random, dates, (*named, rate) = np.random.default_rng(0), market.true.index, factors.split()
    stocks = pd.DataFrame(random.normal(0, 0.015, (len(dates), 12)), dates).add_prefix("S")
    moves = random.normal(0, 0.005, (len(named), len(dates)))
    table = stocks.assign(**dict(zip(named, moves, strict=True)), **{rate: 2e-4})
    assert list(prepare(load(table.to_csv())).features.index) == list(stocks)


def test_sequins_are_spike_ins(load):
    counts = Study(0, NAMES[0], 40).counts
    data = load(counts.set_axis([*counts.index[:-2], "R1_11_1", "R2_150_2"]).to_csv())
    assert list(prepare(data).features.index) == list(counts.index[:-2])
