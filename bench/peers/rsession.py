"""A peer in an R process, which keeps the data and times only the fit. See session.R."""
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Callable, Sequence

import numpy as np

from race import Run, Solver

Saved = Callable[[str], np.ndarray]  # reads a part of the model that the script has saved


def solver(name: str, command: list[str], arrays: dict[str, Any], settings: Sequence[float], answer: Callable[[Saved], tuple]) -> Solver:
    """Command is a script in this folder, and its arguments. Answer returns x, and the intercept if there is one."""
    scratch = tempfile.TemporaryDirectory()
    folder = Path(scratch.name)
    for file, array in arrays.items():
        np.asarray(array, float).tofile(folder / file)
    process = subprocess.Popen(["Rscript", command[0], scratch.name, *command[1:]], cwd=Path(__file__).parent,
                               stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def run(setting: float) -> Run:
        print(setting, file=process.stdin, flush=True)
        if not (process.stdout and (seconds := process.stdout.readline())):
            raise RuntimeError("R ended without an answer")
        return Run(float(seconds), *answer(lambda part: np.fromfile(folder / part)))

    def close() -> None:
        process.communicate()
        scratch.cleanup()

    return Solver(name, settings, run, close)
