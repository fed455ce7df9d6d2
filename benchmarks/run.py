"""Run the benchmarks: all of them, or those named. Each gets a process of its own."""

import os
import platform
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
ALL = sorted(path.stem for path in HERE.glob("*.py") if "\ndef main(" in path.read_text(encoding="utf-8"))
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(HERE.resolve().parent / "tests")}  # for its server starter

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(ALL):
        sys.exit(f"There is no benchmark {unknown.pop()}. Choose from: {', '.join(ALL)}.")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    failed = False
    for name in sys.argv[1:] or ALL:
        print(f"## {name}\n", flush=True)
        command = [sys.executable, "-c", f"import {name}; {name}.main()"]
        failed |= subprocess.run(command, cwd=HERE, env=ENVIRONMENT).returncode != 0
    sys.exit(failed)
