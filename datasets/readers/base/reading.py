"""What a user may tell the readers, and what they tell the user."""
# ruff: noqa: RUF009  # `_hint` gives a dataclass field

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, get_args

from tighten.base.checks import FLAG, TEXT, Rule, check_fields, one_of, whole_number

from ...dataset import DataError, Dataset, Kind, Note

Orientation = Literal["samples in rows", "samples in columns"]
Role = Literal["id", "date", "ticker", "values", "annotation", "ignored"]
ROLES: tuple[Role, ...] = get_args(Role)
# Dated values that are brought to one of a Dataset's kinds as they are read.
SeriesKind = Literal[
    "log prices", "gross returns", "basis points", "cumulative returns", "cumulative basis points", "rates"
]
Options = Mapping[Any, str] | Iterable[str]  # a hint's values, with their labels if those differ
NO_VALUES, UNUSED_HINT, DOUBTFUL_COLUMNS = "no-values", "unused-hint", "doubtful-columns"


def _are_roles(value: Any) -> bool:
    return isinstance(value, Mapping) and all(isinstance(it, str) and value[it] in ROLES for it in value)


ROLE_RULE = Rule(f"a dict from column names to {', '.join(map(repr, ROLES))}", _are_roles, dict)


def _hint(rule: Rule, needs: str = "") -> Any:
    """`needs`: what the data must have for the hint to apply, if not all data has it."""
    return field(default=None, hash=rule is not ROLE_RULE, metadata={"rule": rule.or_none(), "needs": needs})


@dataclass(frozen=True)
class Hints:
    """Overrides of the readers' guesses, which `read` describes; None leaves the guess in place."""

    orientation: Orientation | None = _hint(one_of(*get_args(Orientation)))
    kind: Kind | SeriesKind | None = _hint(one_of(*get_args(Kind), *get_args(SeriesKind)))
    day_first: bool | None = _hint(FLAG, "dates")
    decimal: str | None = _hint(one_of(".", ","), "numbers written as text")
    encoding: str | None = _hint(TEXT, "text")
    table: str | None = _hint(TEXT, "several sheets, tables, genomes or types of feature")
    layer: str | None = _hint(TEXT, "the layers of an .h5ad file")
    value_column: str | None = _hint(TEXT, "several measures for each sample or stock")
    percent: bool | None = _hint(FLAG, "returns")
    roles: Mapping[str, Role] | None = _hint(ROLE_RULE, "a table with a header")
    header_row: int | None = _hint(whole_number(0), "a table in text or a workbook")
    keep_controls: bool | None = _hint(FLAG, "control probes or samples")

    def __post_init__(self) -> None:
        check_fields(self, {hint.name: hint.metadata["rule"] for hint in fields(self)}, DataError)


@dataclass(frozen=True)
class Choice:
    """One decision that a hint can change. `options` maps each value of the hint to its label."""

    label: str
    chosen: Any
    options: Mapping[Any, str]


@dataclass(frozen=True)
class Verdict:
    """A column's role and the evidence for it. is_doubtful: its heading and its values do not both say so."""

    role: Role
    evidence: str
    is_doubtful: bool = False


@dataclass
class Preview:
    """The top of a file's table. `verdicts` is by heading, and lacks what a refusal left undecided."""

    file: str
    headings: list[str]
    rows: list[list[str]]
    verdicts: dict[str, Verdict]


@dataclass(frozen=True)
class Reading:
    """A Dataset with the decisions behind it.

    choices: by the name of the hint; only those that bear on these files.
    without_values: the names of the files left out for having none, in the order of the note NO_VALUES.
    preview: of the first file that is a table with columns to choose among.
    """

    dataset: Dataset
    choices: Mapping[str, Choice] = field(default_factory=dict)
    without_values: tuple[str, ...] = ()
    preview: Preview | None = None


class Question(DataError):
    """The file can be read in several ways. Set the hint named `hint` to one of the keys of `options`."""

    def __init__(self, question: str, hint: str, options: Mapping[Any, str]) -> None:
        super().__init__(question, hint, options)
        self.question, self.hint, self.options = question, hint, options

    def __str__(self) -> str:
        answers = " or ".join(f"{self.hint}={value!r} for {label}" for value, label in self.options.items())
        return f"{self.question} Pass {answers}."


class NoValues(DataError):
    """The file is sound but holds nothing to analyse, so among several it can be left out."""


@dataclass
class Journal:
    """The hints for reading one file, and a record of what was decided on the way.

    applicable: the hints that bear on this file.
    has_twins: other files have the same headings and dates, so the headings name no stocks.
    is_finite: `read_numbers` gave no infinite values, so they need not be searched for again.
    """

    hints: Hints = field(default_factory=Hints)
    notes: list[Note] = field(default_factory=list)
    choices: dict[str, Choice] = field(default_factory=dict)
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    applicable: set[str] = field(default_factory=set)
    preview: Preview | None = None
    has_twins: bool = False
    is_finite: bool = False

    @property
    def given_roles(self) -> Mapping[str, Role]:
        return self.hints.roles or {}

    def note(
        self, text: str, items: Any = None, warning: bool = False, code: str = "", remedy: str = ""
    ) -> None:
        """A note about `items` is made only if there are any."""
        listed = () if items is None else tuple(dict.fromkeys(map(str, items)))
        note = Note(text, listed, warning, code, remedy)
        if (items is None or listed) and note not in self.notes:
            self.notes.append(note)

    def warn(self, text: str, items: Any = None, code: str = "", remedy: str = "") -> None:
        self.note(text, items, True, code, remedy)

    def forget(self, code: str) -> None:
        """Withdraw the notes with this code."""
        self.notes = [note for note in self.notes if note.code != code]

    def fix_orientation(self, orientation: Orientation) -> None:
        """For a format that lies one way only, so that a hint for the other way gets a warning."""
        self.choose("orientation", "The table has", [orientation], orientation, strict=False)

    def choose(self, hint: str, label: str, options: Options, guess: Any, strict: bool = True) -> Any:
        """The hint's value if it is set, else `guess`. With no guess either, `label` is put as a Question.

        A hint that is not among `options` is an error if `strict`, and otherwise passed over with a warning.
        """
        labelled = options if isinstance(options, Mapping) else {option: option for option in options}
        self.applicable.add(hint)
        given = getattr(self.hints, hint)
        chosen = guess if given is None else given
        if chosen is None:
            raise Question(label, hint, labelled)
        if chosen not in labelled:
            offered = ", ".join(map(repr, list(labelled)[:20]))
            if strict:
                raise DataError(f"There is no {hint.replace('_', ' ')} {chosen!r}. Choose one of {offered}.")
            text = f"{hint}={chosen!r:.60} does not apply and was ignored: this data offers {offered}."
            self.warn(text, code=UNUSED_HINT)
            chosen = guess
        if len(labelled) > 1:
            self.choices[hint] = Choice(label, chosen, labelled)
        return chosen
