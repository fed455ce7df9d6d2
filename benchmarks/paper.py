"""The paper's experiments, each with its claims, our results and a verdict. Quick unless asked otherwise."""

import argparse
import shutil
import sys
from pathlib import Path

import joblib
import pandas as pd
from measure import print_table

from tighten.pages.paper.experiments import EXPERIMENTS


def main(arguments=()):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(EXPERIMENTS)}; by default all")
    parser.add_argument("--full", action="store_true", help="the paper's size, which takes minutes")
    parser.add_argument("--workers", type=int, default=1, help="processes; the numbers stay the same")
    parser.add_argument(
        "--images", type=Path, metavar="FOLDER", help="save the figures there; needs Chromium"
    )
    asked = parser.parse_args(arguments)
    if unknown := set(asked.names) - set(EXPERIMENTS):
        parser.error(f"there is no experiment {unknown.pop()!r}; choose from {', '.join(EXPERIMENTS)}")
    for name in asked.names or EXPERIMENTS:
        experiment = EXPERIMENTS[name]
        with joblib.parallel_config(n_jobs=asked.workers):
            study = experiment.compute(full=asked.full)
        print(f"### {experiment.title} ({experiment.source}): {study.verdict}\n\n{study.setup}\n")
        checks = [[one.claim, one.found, one.rule, "yes" if one.holds else "no"] for one in study.checks]
        print_table(["claim", "ours", "rule", "holds"], checks)
        rows = pd.DataFrame(study.rows)
        table = experiment.summarise(rows).round(3)
        print_table(table.columns, table.itertuples(index=False))
        if asked.images:
            save_figures(name, rows, asked.images)


def save_figures(name, rows, folder):
    from playwright.sync_api import sync_playwright

    from tighten.pages.figures.experiments import FIGURES, RATE_VIEWS

    views = {f"-{view[-1]}": [view] for view in RATE_VIEWS} if name == "rate" else {"": []}
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for suffix, view in views.items():
            figure = FIGURES[name](rows, *view).update_layout(template="plotly_white", width=760, height=330)
            page.set_content(figure.to_html(config={"staticPlot": True}))
            page.locator(".svg-container").screenshot(path=folder / f"experiment-{name}{suffix}.png")


if __name__ == "__main__":
    main(sys.argv[1:])
