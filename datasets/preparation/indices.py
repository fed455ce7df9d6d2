"""Series among the stocks that are no stocks: indices, exchange rates, futures and interest rates."""

import re
from functools import lru_cache

import numpy as np

from ..dataset import Dataset, Note
from ..readers.base.names import plain
from ..values import EVERY, part
from ..words import listed

INDICES = "indices"
# Of a risk-free rate: its spread as a share of a stock's, and the share of its values that are negative.
MAX_RATE_SPREAD, MAX_RATE_NEGATIVE = 0.05, 0.1
COMPARED_STOCKS = 30
# As Yahoo, Stooq, Refinitiv, Bloomberg and Datastream mark them.
MARKED = r"[\^.].+|\$(SPX|DJI|INDU|VIX|COMPX?|NDX|RUT)|.+=[XF]?|.+ (Index|Curncy|Comdty|Govt)|I:.+|.+\.INDX"
# Without case or punctuation. Names that are also tickers, such as DOW, RF and GOLD, are left out.
NAMED = (
    r"(market|benchmark|index)(index|return|ret)?|mkt(rf|excess)?|(smb|hml)(\d|devil|ff\d?)?|rmw|umd|wml|qmj|[sl]trev"
    r"|riskfree(rate)?|[ve]wret[dx]|sprtrn|spindx"
    r"|s(and)?p(500|400|600|comp)\w*|spx|spxt|gspc|vix|dji|djia|dowjones|ixic|ndx|nasdaq(100|composite)"
    r"|russell\d+|ftse\d*|dax(30|40)?|cac40|(euro)?stoxx\d+|nikkei(225)?|n225|topix|hangseng|nifty\d*|sensex"
    r"|沪深300|上证(综合)?指数|csi300|kospi(200)?|日経平均"
    r"|msci(world|acwi|eafe|em|europe)\w*|dgs\d+|dtb\d+|(eur|gbp|aud)usd|usd(jpy|chf|cad|cny|eur)"
)
# Factors that may as well be tickers, and the factors beside which they are not.
FACTORS = {"cma|mom|bab|liq|rev": r"(smb|hml)(\d|devil)?", "r(mkt|me|ia|roe|eg)": "rroe"}
RATES = r"rf(r|rate)?|\w*tbills?\w*|cash|无风险.*"


def are_indices(data: Dataset) -> np.ndarray:
    """Which columns are such series among stocks. Where they are half or more, they are the subject."""
    found = np.array([any(map(_is_index, map(str, pair))) for pair in data.labels.items()], dtype=bool)
    found |= _factors_named_like_tickers(data)
    return found & (2 * found.sum() < len(found))


def has_indices(data: Dataset) -> bool:
    return bool(are_indices(data).any())


def set_aside_indices(data: Dataset) -> Dataset:
    if not (found := are_indices(data)).any():
        return data
    text = f"Set aside as indices or rates, not stocks: {listed(data.labels[found].tolist(), 4)}."
    note = Note(text, tuple(data.features.index[found]), code=INDICES)
    return part(data, EVERY, ~found).with_notes(note)


def _factors_named_like_tickers(data: Dataset) -> np.ndarray:
    """CMA and MOM are factors only beside Fama and French's others, and RF only if it behaves like a rate."""
    names = data.labels.astype(str).map(plain)
    found = np.zeros(len(names), bool)
    for ambiguous, company in FACTORS.items():
        found |= names.str.fullmatch(ambiguous).to_numpy(bool) & names.str.fullmatch(company).any()
    if (is_rf := names.str.fullmatch(RATES).to_numpy(bool)).any():
        judged = is_rf | (np.arange(len(names)) % (len(names) // COMPARED_STOCKS + 1) == 0)
        values = part(data, EVERY, judged).to_frame().replace([np.inf, -np.inf], np.nan)
        moves = np.log(values.where(values > 0)).diff() if data.kind == "prices" else values
        is_calm = moves.std() < MAX_RATE_SPREAD * moves.std().median()
        found[judged] |= is_rf[judged] & (is_calm & ((moves < 0).mean() < MAX_RATE_NEGATIVE)).to_numpy()
    return found


@lru_cache(maxsize=1 << 14)
def _is_index(name: str) -> bool:
    return bool(re.fullmatch(MARKED, name, re.I) or re.fullmatch(NAMED, plain(name)))
