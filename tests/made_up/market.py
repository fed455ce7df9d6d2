"""Known prices, and the shapes of table that they can be written in."""

import numpy as np
import pandas as pd

TICKERS = ["IBM", "LOW", "XOM", "OPEN", "KO", "NAV", "GE"]


class Market:
    """`true` has the total-return prices. The `raw` ones show a split and a dividend in each stock."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        days, stocks = random.integers(25, 45), random.integers(3, 8)
        start = pd.Timestamp("2019-01-01") + pd.Timedelta(days=int(random.integers(1500)))
        dates = pd.bdate_range(start, periods=days, name="Date")
        moves = random.normal(0, 0.015, (days, stocks))
        self.true = pd.DataFrame(
            random.uniform(20, 90, stocks) * np.exp(moves.cumsum(0)), dates, TICKERS[:stocks]
        )
        before = [np.arange(days)[:, None] < random.integers(2, days - 2, stocks) for _ in range(2)]
        self.shares = 0 * self.true + np.where(before[0], random.choice([2, 1.5, 4 / 3, 0.1], stocks), 1)
        self.income = 0 * self.true + np.where(before[1], 1, 1.02)
        self.raw = self.true * self.shares / self.income
        self.split = (self.shares.shift() / self.shares).fillna(1)
        self.volume = 0 * self.true + random.integers(10**5, 10**7, (days, stocks))
        self.returns = self.true.pct_change()
        self.ticker = self.each(list(self.true))
        self.number = self.each([str(10_001 + 7 * stock) for stock in range(stocks)])
        self.date = pd.DataFrame(dict.fromkeys(self.true, dates), dates)

    def each(self, labels):
        return pd.DataFrame([labels] * len(self.true), self.true.index, self.true.columns)

    def long(self, columns):
        """A row for each stock and date. A column is a dates × stocks table or one value."""
        flat = {
            name: cells.to_numpy().T.ravel() if hasattr(cells, "shape") else cells
            for name, cells in columns.items()
        }
        return pd.DataFrame(flat)

    def csv(self, columns, date_format=None):
        return self.long(columns).to_csv(index=False, date_format=date_format)

    def files(self, columns, name="{}.csv"):
        rows = self.long(columns).groupby(self.ticker.to_numpy().T.ravel())
        return {name.format(ticker): own[::-1].to_csv(index=False) for ticker, own in rows}

    def wide(self, measures, heading):
        columns = {
            heading.format(stock=s, measure=m): cells[s] for s in self.true for m, cells in measures.items()
        }
        return pd.DataFrame(columns).rename(columns=str.strip).to_csv()

    def under(self, measures, *header):
        """`header`: for each row its corner and a pattern for its cells."""
        cells = [{"stock": stock, "measure": measure} for stock in self.true for measure in measures]
        lines = [
            ",".join([corner, *(pattern.format(**cell) for cell in cells)]) for corner, pattern in header
        ]
        return "\n".join([*lines, self.wide(measures, "{stock} {measure}").partition("\n")[2]])
