"""The command's flags. One that sets a setting or a hint has its name, with hyphens."""

import argparse
import csv
import shlex
from typing import Any, NoReturn

from tighten import __version__

USAGE = """tighten [FILE ...] [STREAMLIT FLAG ...]
       tighten FILE ... --out DIR [FLAG ...]
       tighten --data NAME --out DIR [FLAG ...]"""
DESCRIPTION = """\
Without --out, start the app, on these files or folders if any are given. Flags with a dot, such
as --server.port 8600, are passed on; `streamlit run --help` lists them.

With --out, open the data as the app would, print its themes, and write the report, the workbook,
the project and the tables. Whatever no flag sets is chosen to suit the data."""
BAD_USAGE = 2
ORIENTATIONS = {"rows": "samples in rows", "columns": "samples in columns"}


def _names(text: str) -> list[str]:
    """Separated by commas, with quotes round a name that holds one."""
    return [name.strip() for name in next(csv.reader([text], skipinitialspace=True), [])]


def _role(text: str) -> tuple[str, str]:
    column, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write COLUMN=ROLE, not {text!r}")
    return column, role


SWITCH: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
PRESENT: dict[str, Any] = {"action": "store_true", "default": None}
NAMES: dict[str, Any] = {"action": "extend", "type": _names, "metavar": "A,B"}
COUNT: dict[str, Any] = {"type": int, "metavar": "N"}
NUMBER: dict[str, Any] = {"type": float, "metavar": "X"}
FILE, NAME, DATE = {"metavar": "FILE"}, {"metavar": "NAME"}, {"metavar": "DATE"}

Flags = dict[str, tuple[dict[str, Any], str]]

INPUTS: Flags = {
    "out": ({"metavar": "DIR"}, "the folder to write to"),
    "data": (NAME, "a set that comes with Tighten, such as sp500 or pbmc, in place of files"),
    "features": (FILE, "a table of each stock's sector, or each gene's symbol or group"),
    "group_column": (NAME, "the column of that table with the sectors or groups"),
    "samples": (FILE, "a sample sheet"),
    "gene_sets": (FILE, "a GMT file of your own gene sets"),
    "settings": (FILE, "a settings file that the app or this command saved; flags override it"),
    "checks": (PRESENT, "also test the list against resampling and noise, which takes longer"),
}
METHOD: Flags = {
    "k": (COUNT, "how many themes to find"),
    "sparsity": (COUNT, "how many stocks or genes to keep in all"),
    "scale": (SWITCH, "weigh all alike, to find groups rather than big movers"),
    "center": (SWITCH, "subtract each one's mean"),
    "estimator": ({"choices": ["sample", "kendall"]}, "kendall uses ranks, for heavy tails"),
    "rotate": (SWITCH, "give themes rather than unrotated components"),
    "polish": (SWITCH, "run the third stage, of restarts and swaps"),
    "rho_factor": (NUMBER, "a multiple of the relax stage's automatic penalty"),
    "beta_factor": (NUMBER, "a multiple of its automatic stiffness"),
}
PREPARATION: Flags = {
    "start": (DATE, "the first date to keep, such as 2020-01-31"),
    "end": (DATE, "the last date to keep"),
    "frequency": ({"choices": ["daily", "weekly", "monthly"]}, "of the returns"),
    "log_returns": (SWITCH, "log returns rather than simple ones"),
    "mend_jumps": (SWITCH, "mend splits, bad ticks and changes of unit"),
    "set_aside_splits": (SWITCH, "set every very large return to 0"),
    "keep_indices": (SWITCH, "keep indices among the stocks"),
    "remove_market": (SWITCH, "take the market's move out of every stock"),
    "normalise": (SWITCH, "scale each sample to the median total"),
    "log": (SWITCH, "take logarithms"),
    "stabilise": (SWITCH, "give RNA-seq counts an even variance"),
    "drop_empty_droplets": (SWITCH, "leave out barcodes with too few counts to be cells"),
    "remove": (NAMES, "traits whose effect is taken out, such as donor or batch"),
    "top_variable": (COUNT, "keep only so many of the most variable"),
    "min_coverage": (NUMBER, "the share of its values that a stock or gene must have"),
    "exclude": (NAMES, "samples or dates to leave out"),
    "exclude_features": (NAMES, "stocks or genes to leave out"),
}
READING: Flags = {
    "kind": ({"choices": ["prices", "returns", "counts", "expression", "other"]}, "what the values are"),
    "orientation": ({"choices": list(ORIENTATIONS)}, "where the samples or dates lie"),
    "table": (NAME, "a sheet of a workbook, or a table or object of a file with several"),
    "layer": (NAME, "a matrix of an .h5ad file"),
    "value_column": (NAME, "the measure to use, such as Close or TPM"),
    "roles": (
        {"action": "append", "type": _role, "metavar": "COLUMN=ROLE"},
        "id, date, ticker, values, annotation or ignored; repeat the flag for more columns",
    ),
    "percent": (SWITCH, "returns are written in percent"),
    "day_first": (SWITCH, "03/02/2024 is in February"),
    "decimal": ({"metavar": "MARK"}, "a point or a comma"),
    "encoding": (NAME, "of text that is not Unicode, such as cp1250"),
}
LARGE: Flags = {
    "from_disk": (PRESENT, "read it in chunks even though it would fit in memory"),
    "scheduler": ({"metavar": "ADDRESS"}, "read it on the Dask cluster with this scheduler"),
}
GROUPS = {
    "what goes in and out": INPUTS,
    "what to look for": METHOD,
    "preparing the data": PREPARATION,
    "correcting how files are read": READING,
    "a large .h5ad file": LARGE,
}
SHORT = {"k": ["-k"], "sparsity": ["-s"], "out": ["-o"]}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_USAGE, f"tighten: {message}. See tighten --help.\n")


def parser() -> Parser:
    made = Parser(
        "tighten",
        USAGE,
        DESCRIPTION,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    made.add_argument("--version", action="version", version=f"tighten {__version__}")
    for title, flags in GROUPS.items():
        group = made.add_argument_group(title)
        for name, (how, purpose) in flags.items():
            group.add_argument(*SHORT.get(name, []), flag(name), dest=name, help=purpose, **how)
    made.add_argument("files", nargs="*", help=argparse.SUPPRESS)
    return made


def given(arguments: argparse.Namespace, flags: Flags) -> dict[str, Any]:
    """Those of `flags` that were set, as the settings or the hints take them."""
    values = {name: value for name in flags if (value := getattr(arguments, name)) is not None}
    if "orientation" in values:
        values["orientation"] = ORIENTATIONS[values["orientation"]]
    if "roles" in values:
        values["roles"] = dict(values["roles"])
    return values


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def spelt(name: str, value: Any) -> str:
    """How a setting or a hint is given this value, ready to paste into a shell."""
    if isinstance(value, bool):
        return flag(name if value else f"no_{name}")
    if name == "orientation":
        value = value.split()[-1]
    if isinstance(value, tuple | list):
        value = ",".join(f'"{item}"' if "," in item else item for item in value)
    return f"{flag(name)} {shlex.quote(str(value))}"
