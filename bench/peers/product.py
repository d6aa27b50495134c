"""proxgen, through its command line and with no method named."""
import json
import subprocess
from pathlib import Path

import numpy as np
from scipy import sparse

from race import Run, Solver

ROOT = Path(__file__).resolve().parents[2]
UNCONVERGED = 3  # the exit status that still comes with a point


def build(folder):
    binary = folder / "proxgen"
    subprocess.run(["go", "build", "-o", binary, "./cmd/proxgen"], cwd=ROOT, check=True)
    return binary


def solver(binary, problem, folder):
    """Its time is all that follows reading and compiling. It is never asked for less than the accuracy."""
    out = folder / "x.npy"
    command = [binary, "solve" if problem.path is None else "path", ROOT / "bench" / "specs" / f"{problem.spec}.yaml",
               "--json", "--out", out, "--max-time", "20s"]
    if problem.path is not None:
        command += ["--values", ",".join(f"{value:.17g}" for value in problem.path)]
    for name, value in problem.params.items():
        command += ["--set", f"{name}={value:.17g}"]
    for name, value in problem.data.items():
        if sparse.issparse(value):
            sparse.save_npz(file := folder / f"{name}.npz", value, compressed=False)
        else:
            np.save(file := folder / f"{name}.npy", value)
        command += ["--data", f"{name}={file}"]

    def run(tolerance):
        done = subprocess.run([*command, "--tolerance", f"{tolerance:g}"], capture_output=True, text=True)
        if done.returncode not in (0, UNCONVERGED):
            raise RuntimeError(f"proxgen failed: {done.stderr.strip()}")
        report = json.loads(done.stdout)
        points = report["path"]["points"] if "path" in report and report["intercept"] else None
        intercept = [point["intercept"] for point in points] if points else report["intercept"] or 0.0
        return Run(report["setup_seconds"] + report["solve_seconds"], np.load(out), np.array(intercept))

    return Solver("proxgen", [problem.accuracy, problem.accuracy / 10], run)
