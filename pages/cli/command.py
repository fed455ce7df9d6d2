"""The `tighten` command."""

import os
import sys
from itertools import takewhile
from pathlib import Path

FILES_VARIABLE = "TIGHTEN_FILES"
USAGE = """usage: tighten [FILE ...] [STREAMLIT FLAG ...]

Start the app, on these files or folders if any are given.
Flags are passed on, such as --server.port 8600; `streamlit run --help` lists them."""


def launch_paths() -> list[Path]:
    """The files that were named on the command line."""
    return [Path(path) for path in os.environ.get(FILES_VARIABLE, "").split(os.pathsep) if path]


def split_arguments(arguments: list[str]) -> tuple[list[str], list[str]]:
    """Files and flags. Each of Streamlit's flags takes one value, after a space or an equals sign."""
    files, flags = [], []
    rest = iter(arguments)
    for argument in takewhile(lambda argument: argument != "--", rest):
        if not argument.startswith("-"):
            files.append(argument)
        else:
            flags += [argument] if "=" in argument else [argument, next(rest, "")]
    return [*files, *rest], flags


def main() -> None:
    if {"-h", "--help"} & set(sys.argv):
        print(USAGE)
        return
    files, flags = split_arguments(sys.argv[1:])
    for file in files:
        if not Path(file).exists():
            sys.exit(f"tighten: there is no file or folder {file!r}. Check the path.")
    os.environ[FILES_VARIABLE] = os.pathsep.join(str(Path(file).resolve()) for file in files)

    from streamlit.web.cli import main as streamlit

    # A wheel has app.py in _app, a checkout at its top. Streamlit finds .streamlit/config.toml beside it.
    top = Path(__file__).parents[2]
    app = top / "app.py" if (top / "app.py").exists() else top / "_app" / "app.py"
    streamlit(["run", str(app), *flags], prog_name="streamlit")
