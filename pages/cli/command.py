"""The `tighten` command: it starts the app or, given --out, analyses without one."""

import os
import sys
from itertools import takewhile
from pathlib import Path

from tighten.base.start_up import lasting_imports

from .flags import parser

FILES_VARIABLE = "TIGHTEN_FILES"
# config.toml trusts frames on Community Cloud. A flag cannot give an empty list, so this names a site that
# cannot exist.
NO_FRAMES = "--client.allowedOrigins=https://none.invalid"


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
    arguments = sys.argv[1:]
    if {"-h", "--help"} & set(arguments):
        parser().print_help()
    elif _has_own_flag(arguments):
        _analyse(arguments)
    else:
        _start_app(*split_arguments(arguments))


def _has_own_flag(arguments: list[str]) -> bool:
    """Every flag of Streamlit's has a dot in its name, and none of ours has."""
    flags = iter(split_arguments(arguments)[1])
    for flag in flags:
        name, equals, _ = flag.partition("=")
        if "." not in name:
            return True
        if not equals:
            next(flags)
    return False


def _analyse(words: list[str]) -> None:
    reader = parser()
    before = list(takewhile(lambda word: word != "--", words))
    arguments = reader.parse_intermixed_args(before)
    arguments.files += words[len(before) + 1 :]
    if not arguments.out:
        reader.error("these flags analyse without the app, and need a folder to write to: add --out DIR")
    if arguments.files and arguments.data:
        reader.error("give either files or --data, not both")
    if not (arguments.files or arguments.data or arguments.settings):
        reader.error("there is nothing to analyse: name a file, or a bundled set with --data")
    _check_exist(arguments.files)

    with lasting_imports():
        from .run import run  # here, as the app's start and --help need none of what it loads

    run(arguments)


def _start_app(files: list[str], flags: list[str]) -> None:
    _check_exist(files)
    os.environ[FILES_VARIABLE] = os.pathsep.join(str(Path(file).resolve()) for file in files)

    with lasting_imports():
        from streamlit.web.cli import main as streamlit

    # A wheel has app.py in _app, a checkout at its top. Streamlit finds .streamlit/config.toml beside it.
    top = Path(__file__).parents[2]
    app = top / "app.py" if (top / "app.py").exists() else top / "_app" / "app.py"
    streamlit(["run", str(app), NO_FRAMES, *flags], prog_name="streamlit")


def _check_exist(files: list[str]) -> None:
    for file in files:
        if not os.path.exists(file):
            sys.exit(f"tighten: there is no file or folder {file!r}. Check the path.")
