"""Which of the columns of numbers in a dated table are the stocks' prices or returns."""

from ...profiles import MIN_VALUES, Profile
from ..base import names
from ..base.reading import Verdict
from .blocks import EVERY_COLUMN, PLAIN, Blocks, Headings, find_blocks, find_grids
from .roles import Columns

MAX_MEASURES, MAX_UNNAMED_MEASURES = 25, 14
MAX_TICKER = 4  # letters
MIN_BLOCK = 3


def choose_stocks(columns: Columns, stock: str) -> None:
    """A wide table has a column for each stock, several for each, or the measures of the one `stock`."""
    headings, wants_all = columns.headings, columns.journal.hints.value_column == EVERY_COLUMN
    blocks = {heading: {column: stock} for column, heading in headings.items()}
    is_one_history = _are_headed_as_one_history(list(headings.values()))
    if not is_one_history and _behave_as_one_history(columns):
        choose_close(columns, blocks, headings)
        return
    blocks = blocks if is_one_history else _stock_blocks(headings)
    is_plain = list(blocks) == [PLAIN]
    if wants_all or sum(bool(columns.given & block.keys()) for block in blocks.values()) > 1:
        columns.journal.applicable.add("value_column")
    elif (is_plain or not columns.is_settled(blocks)) and (grid := _grid_of_histories(columns)):
        choose_close(columns, grid, _first_history(grid))
    elif is_plain:
        _weigh_counters(columns)
    elif not columns.confirm(blocks, _are_measures):
        for column in headings.keys() - blocks.get(PLAIN, {}).keys():
            columns.weigh(column, "the heading names a measure rather than a stock", "")


def choose_close(columns: Columns, blocks: Blocks, history: Headings, profile: Profile | None = None) -> None:
    """Where no heading names a price, the values may show the close.

    `history` has one stock's measures, by their columns in the table, or in `profile` if that is given.
    """
    judged = profile or columns.profile
    if len(blocks) == 1 or columns.is_settled(blocks):
        columns.choose(blocks)
    elif prices := _candle(history, judged):
        close = history[prices.get("adjusted close", prices["close"])]
        columns.journal.note(f"Some values behave as a day's high, low and close, so {close!r} is taken.")
        columns.choose(blocks, close, is_doubtful=prices.pop("rival", None) is not None)
        for price, column in prices.items() if profile is None else ():
            for own in blocks[history[column]]:
                columns.verdicts[own] = Verdict(columns.verdicts[own].role, f"it behaves as the {price}")
        if columns.measure in map(history.get, prices.values()):
            columns.term = names.stock_measure("close")
    else:  # of two prices a day, the close is written last
        smooth = [column for column in history if judged.is_smooth[column]]
        last = [history[column] for column in smooth if judged.is_near(column, smooth[0])][-1:]
        columns.choose({name: blocks[name] for name in [*last, *blocks]})


def _grid_of_histories(columns: Columns) -> Blocks | None:
    """Measures in unknown words show where each stock has a day's four prices, or a price and volumes."""
    for grid in find_grids(columns.headings):
        history, profile = _first_history(grid), columns.profile
        prices = [column for column in history if not profile.is_tally[column]]
        if (len(prices) == 1 and profile.is_smooth[prices[0]]) or len(_candle(history, profile)) >= 4:
            return grid
    return None


def _first_history(grid: Blocks) -> Headings:
    """The measures of one of the stocks, by column."""
    stock = next(iter(next(iter(grid.values())).values()))
    return {column: name for name, block in grid.items() for column in block if block[column] == stock}


def _weigh_counters(columns: Columns) -> None:
    """A column for each stock. Among prices, whole numbers may count shares traded, days or rows instead."""
    headings, profile = columns.headings, columns.profile
    counters = {column for column in headings if profile.is_tally[column]} - columns.given
    for column in counters if any(profile.is_smooth[list(headings.keys() - counters)]) else ():
        is_named = names.is_named(headings[column], "date row-number")
        by_heading = "its heading names a row number or a part of the date" if is_named else ""
        columns.weigh(column, by_heading, "it holds whole numbers that do not move as prices do", "ignored")
        if is_named:
            del columns.owners[column]


def _candle(history: Headings, profile: Profile) -> dict[str, int]:
    return profile.candle(history) if len(history) <= MAX_UNNAMED_MEASURES else {}


def _behave_as_one_history(columns: Columns) -> bool:
    """A day's four prices are enough. Less will do where the headings name no stocks."""
    headings, profile = columns.headings, columns.profile
    if len(headings) > MAX_UNNAMED_MEASURES or (columns.table.has_header and not columns.journal.has_twins):
        return len(_candle(headings, profile)) >= 4
    smooth = [column for column in headings if profile.is_smooth[column]]
    is_one_price = bool(smooth) and all(profile.relation(column, smooth[0]) for column in headings)
    return len(headings) == 1 or is_one_price or bool(_candle(headings, profile))


def _are_measures(blocks: Blocks, main: str, profile: Profile) -> bool:
    """Whether some column shows that it is no stock of its own. A few rows cannot show it."""
    columns = {stock: column for column, stock in blocks[main].items()}
    others = [next(iter(block.items())) for name, block in blocks.items() if name != main]
    pairs = [(column, columns.get(stock, min(blocks[main]))) for column, stock in others]
    return profile.rows < MIN_VALUES or any(profile.relation(*pair) for pair in pairs)


def _are_headed_as_one_history(headings: list[str]) -> bool:
    """LOW, OPEN and NAV are tickers too, so a few such headings among many prove nothing."""
    if len(headings) > MAX_MEASURES or len(set(headings)) < len(headings):
        return False
    known = [term for term in map(names.stock_measure, headings) if term.is_known]
    sides = sum(not term.is_wanted for term in known)
    return sides < len(known) and (len(known) > len(headings) / 2 or sides >= MIN_BLOCK)


def _stock_blocks(headings: Headings) -> Blocks:
    """The columns of a wide table by measure. "Open Text" and "LOW.N" are stocks, not measures of one."""
    blocks = find_blocks(headings, names.stock_measure)
    largest = max(blocks, key=lambda measure: (len(blocks[measure]), measure == PLAIN))
    others = {stock for measure, block in blocks.items() if measure != largest for stock in block.values()}
    with_several = others.intersection(blocks[largest].values())
    kept: Blocks = {}
    for measure, block in blocks.items():
        is_whole = len(block) == len(headings) > 1
        is_real = len(block) >= MIN_BLOCK or is_whole or not with_several.isdisjoint(block.values())
        for column, stock in block.items():
            heading = headings[column]
            if measure != PLAIN and is_real:
                kept.setdefault(measure, {})[column] = stock
            else:
                is_side = len(heading) > MAX_TICKER and names.stock_measure(heading).rank == names.SIDE
                kept.setdefault(heading if is_side else PLAIN, {})[column] = heading
    return {measure: dict(sorted(block.items())) for measure, block in kept.items()}
