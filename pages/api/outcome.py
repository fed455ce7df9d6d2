"""Carries out a request. `tighten.analyse` wraps the outcome in a Result, and the command prints it."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from tighten.base import progress
from tighten.datasets.dataset import DataError, Note

from ..analysis import evidence, saved, verdicts
from ..analysis.analysis import Analysis
from ..analysis.on_disk import DiskWorkspace
from ..analysis.problem import Problem
from ..analysis.settings import Settings
from ..analysis.workspace import Workspace
from ..export import account, large, report, spreadsheets
from ..export.answers import Answer
from ..export.questions import FIELDS, answers_of
from ..wording import cautions
from ..wording import evidence_words as words
from .advice import Syntax, errors_in, with_remedy
from .asking import ask
from .choosing import chosen_settings
from .loading import load
from .request import Request

REPORT, WORKBOOK = "report.html", "tables.xlsx"
ALL_NOISE = Note(
    "No theme stands out from noise. Even noise has a best list: do not rely on these.", (), True
)


@dataclass(frozen=True, eq=False)
class Outcome:
    """notices: the notes that opening the request left, as opposed to those of the data and the themes."""

    workspace: Workspace
    analysis: Analysis
    notices: tuple[Note, ...]
    syntax: Syntax

    @property
    def answers(self) -> list[Answer]:
        return answers_of(self.analysis, self.workspace.second_data)

    def checked(self) -> "Outcome":
        """With the slow checks done. The analysis remembers them, and so the report and tables hold them."""
        if not self.analysis.problem.in_memory:
            raise _no_checks(self.syntax)
        analysis = self.analysis.tested()
        evidence.refits(analysis)
        if not evidence.is_small(analysis) and evidence.has_windows(analysis):
            evidence.rolling_table(analysis)
        verdicts.verdicts(analysis)
        return replace(self, analysis=analysis)

    def notes(self) -> list[Note]:
        """What was done, and last the warnings, each with a remedy in the user's syntax."""
        analysis = self.analysis
        # A caution's text names what it concerns.
        warnings = [replace(note, items=()) for note in cautions.cautions(analysis)]
        warnings += [Note(sentence, warning=True) for sentence in words.signatures(analysis)]
        if set(analysis.stands_out) == {False}:
            warnings.append(ALL_NOISE)
        about_answers = [note for answer in self.answers for note in answer.notes]
        unanswered = [Note(f"{it.question} {it.finding}", warning=True) for it in self.answers if it.error]
        notes = [*analysis.data.notes, *self.notices, *about_answers, *unanswered, *warnings]
        notes = [with_remedy(note, analysis.settings, self.syntax) for note in dict.fromkeys(notes)]
        return sorted([*notes, *self._tracked_traits()], key=lambda note: note.warning)

    def tables(self) -> account.Tables:
        return account.all_tables(self.analysis, self.workspace.gene_sets, self.workspace.second_data)

    def files(self) -> dict[str, bytes]:
        """The report, the workbook, the tables, the settings and the project, by file name."""
        workspace, analysis = self.workspace, self.analysis
        with ThreadPoolExecutor(1) as pool:
            # Compressing large data takes as long as all the rest, and needs no interpreter lock.
            project = pool.submit(saved.save_project, workspace) if analysis.problem.in_memory else None
            tables = self.tables()
            progress.report("Writing the report and the tables", 0)
            return {
                REPORT: report.report(analysis, workspace.gene_sets, workspace.second_data),
                WORKBOOK: spreadsheets.to_workbook(tables, large.max_sheet_cells(analysis)),
                saved.SETTINGS_FILE: saved.save_settings(workspace),
                **spreadsheets.csv_files(tables),
                **({saved.PROJECT_FILE: project.result()} if project else {}),
            }

    def _tracked_traits(self) -> Iterator[Note]:
        """A theme that follows a batch or a donor may not be what was looked for."""
        if not self.analysis.problem.in_memory:
            return
        steps = self.analysis.settings.preparation
        for trait, sentence in words.tracked_traits(self.analysis).items():
            remedy = f"If that is not what you study, add {self.syntax.write(remove=[*steps.remove, trait])}."
            yield Note(sentence, remedy="" if trait in steps.protect else remedy)


def carry_out(request: Request) -> Outcome:
    with errors_in(request.syntax):
        progress.report("Reading", 0)
        workspace, notices = load(request)
        if request.get("checks") and isinstance(workspace, DiskWorkspace):
            raise _no_checks(request.syntax)
        workspace.adopt(chosen_settings(workspace, request))
        notices += ask(workspace, request)
        analysis = _analysed(workspace.problem(), workspace.settings)
        workspace.adopt(analysis.settings)
        notices += [*_overridden(request, analysis), *large.notes(analysis)]
        outcome = Outcome(workspace, analysis, tuple(notices), request.syntax)
        for answer in outcome.answers:
            # A question that came with saved settings may fail with a warning. One just asked may not.
            if answer.error and request.among(FIELDS[answer.question]):
                raise answer.error
        return outcome.checked() if request.get("checks") else outcome


def _analysed(problem: Problem, settings: Settings) -> Analysis:
    """Themes found one after another are tested against noise at once, as that can change their names."""
    if settings.joint:
        return problem.analyse(settings)
    if problem.in_memory and large.has_many_values(problem.data) and settings.size <= problem.data.shape[1]:
        # Dense PCA takes about as long as the search, which does not need it. The problem remembers both.
        with ThreadPoolExecutor(1) as pool:
            pool.submit(problem.solver.spectrum, settings.k)
            problem.sequence.themes(settings, problem.has_market(settings))
    return problem.analyse(settings).tested()


def _overridden(request: Request, analysis: Analysis) -> Iterator[Note]:
    """The options that could not be followed. Like the app's sliders, k and ŝ stop at what the data allow."""
    for name, asked in request.among(("k", "sparsity", "size")).items():
        if asked != (taken := analysis.settings.get(name)):
            written = request.syntax.assignment(name, asked)
            yield Note(f"These data do not allow {written}, so {taken} was used.", warning=True)
    if analysis.settings.preparation.stabilise and analysis.problem.source.kind == "counts":
        for name in (name for name in ("normalise", "log") if request.get(name) is False):
            written, off = request.syntax.assignment(name, False), request.syntax.write(stabilise=False)
            yield Note(f"These counts are stabilised, which overrides {written}. Add {off}.", warning=True)


def _no_checks(syntax: Syntax) -> DataError:
    return DataError(
        "The checks and verdicts take many refits, too slow for a file read in chunks. "
        f"Leave out {syntax.name('checks')}, and rely on the test against noise."
    )
