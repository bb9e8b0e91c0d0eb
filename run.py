"""Sets Shoalboard up in `.venv` beside this file, then runs it.

    python run.py             opens the dashboard
    python run.py test        runs the tests; with --quick, those that take a moment
    python run.py ARGUMENTS   is `shoalboard ARGUMENTS`

Packages are fetched only the first time, and when the dependencies change.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    wanted = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")) + bytes(ROOT)
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(wanted).hexdigest()[:16]}{extras}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Setting Shoalboard up. This needs the network, and takes a few minutes.", file=sys.stderr)
    try:
        if not PYTHON.exists() or subprocess.call([PYTHON, "-m", "pip", "--version"], stdout=subprocess.DEVNULL):
            venv.create(ENVIRONMENT, with_pip=True)
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr, check=True)
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            f"Shoalboard could not be set up in {ENVIRONMENT}. Check the network, and that Python has venv and pip."
        )
    stamp.touch()
    # The test packages come on top of the plain install.
    stamp.with_name(stamp.name.removesuffix(extras)).touch()


def test_options(given: list[str]) -> list[str]:
    # One process more than there are cores, as a browser test spends much of its time waiting.
    processes = min((os.cpu_count() or 1) + ("--quick" not in given), 6)
    return ["--numprocesses", str(processes), "--dist", "loadgroup", *given]


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Shoalboard needs Python 3.11 or later.")
    testing = arguments[:1] == ["test"]
    install("[test]" if testing else "")
    if testing:
        os.chdir(ROOT)
        # Each test process has a core's work for itself.
        os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
        # The tests start dozens of processes, and each would compile the source again.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    command = [
        str(PYTHON),
        "-m",
        *(["pytest", *test_options(arguments[1:])] if testing else ["shoalboard.core.cli", *arguments]),
    ]
    if os.name != "nt":
        # In place of this process, so that stopping it stops the server. Windows has no true exec.
        os.execv(PYTHON, command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
