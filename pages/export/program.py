"""A Python program, on the public interface alone, that repeats an analysis."""

from dataclasses import asdict
from typing import Any

from tighten.datasets.dataset import Call, sample_ids
from tighten.datasets.preparation.steps import Preparation

from ..analysis.analysis import Analysis

PREPARED_FILE = "prepared.parquet"


def needs_prepared_file(analysis: Analysis) -> bool:
    """Pasted and downloaded prices have no file to read again."""
    return analysis.problem.source.origin is None


def snippet(analysis: Analysis) -> str:
    settings, fit, origin = analysis.settings, analysis.fit, analysis.problem.source.origin
    options: dict[str, Any] = {"k": settings.k, "sparsity": settings.sparsity}
    for name, default in (("center", True), ("scale", False), ("estimator", "sample"), ("polish", True)):
        if settings.get(name) != default:
            options[name] = settings.get(name)
    if settings.rho_rule != "median" or settings.rho_factor != 1:
        options["rho"] = fit.rho
    if settings.beta_factor != 1:
        options["beta"] = fit.beta
    options |= {name: it for name in ("relax_threshold", "tighten_threshold") if (it := settings.get(name))}

    if origin is None:
        lines = ["import pandas as pd", "import tighten", "", f"x = pd.read_parquet({PREPARED_FILE!r})"]
        values, names = "x", "x.columns"
    else:
        usual = asdict(Preparation())
        steps = {name: it for name, it in asdict(settings.preparation).items() if it != usual[name]}
        lines = ["import tighten", "from tighten import datasets", "", f"data = {_written(origin)}"]
        lines.append(f"data = datasets.prepare({_arguments('data', **_applicable(analysis, steps))})")
        values, names = "data.values", "data.features.index"
    lines += [f"fit = tighten.fit({_arguments(values, **options)})", f"print({names}[fit.support].tolist())"]
    return "\n".join(lines) + "\n"


def _applicable(analysis: Analysis, steps: dict[str, Any]) -> dict[str, Any]:
    """As they were taken: the app passes over steps that do not fit the data, and `prepare` refuses them."""
    source = analysis.problem.source
    taken = asdict(analysis.settings.preparation.resolved(source))
    known = set(sample_ids(source))
    taken["exclude"] = [sample for sample in taken["exclude"] if sample in known]
    return {name: taken[name] for name in steps if taken[name] is not None}


def _written(call: Call) -> str:
    return f"datasets.{call.function}({_arguments(*map(repr, call.arguments), **call.keywords)})"


def _arguments(*written: str, **keywords: Any) -> str:
    return ", ".join([*written, *(f"{name}={value!r}" for name, value in keywords.items())])
