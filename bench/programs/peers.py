"""Solves the program that standard input describes with HiGHS or CSDP, and prints the best time as JSON.

Reading the program is not timed. main.go runs this in an empty folder, with one thread for BLAS.
"""
import ctypes
import json
import sys
import time
from pathlib import Path
from typing import NamedTuple, TypedDict


class Linear(TypedDict):
    """A matrix by rows. Bounds are text, since JSON has no infinity."""
    Q: list[float]
    Constant: float
    RowStart: list[int]
    Col: list[int]
    Val: list[float]
    RowBounds: list[tuple[str, str]]
    Bounds: list[tuple[str, str]]


class Run(NamedTuple):
    Seconds: float
    Status: str
    Objective: float


def highs(p: Linear, method: str, limit: float) -> Run:
    import numpy as np
    from scipy import optimize, sparse

    a = sparse.csr_matrix((p["Val"], p["Col"], p["RowStart"]), (len(p["RowBounds"]), len(p["Q"])))
    lower, upper = np.array(p["RowBounds"], float).reshape(-1, 2).T
    equal = lower == upper
    capped, floored = ~equal & np.isfinite(upper), ~equal & np.isfinite(lower)
    arrays = {
        "A_ub": sparse.vstack([a[capped], -a[floored]]), "b_ub": np.concatenate([upper[capped], -lower[floored]]),
        "A_eq": a[equal], "b_eq": lower[equal], "bounds": np.array(p["Bounds"], float), "c": np.array(p["Q"]),
    }
    began = time.thread_time()
    result = optimize.linprog(**arrays, method=method, options={"time_limit": limit})
    seconds = time.thread_time() - began
    status = {0: "converged", 2: "infeasible", 3: "unbounded"}.get(result.status, "unsolved")
    return Run(seconds, status, result.fun + p["Constant"] if result.status == 0 else 0)


class BlockMatrix(ctypes.Structure):
    _fields_ = [("count", ctypes.c_int), ("blocks", ctypes.c_void_p)]


def csdp(path: str, tolerance: float) -> Run:
    """CSDP calls the file's problem its dual."""
    settings = {"axtol": tolerance, "atytol": tolerance, "objtol": tolerance, "printlevel": 0}
    Path("param.csdp").write_text("".join(f"{name}={value}\n" for name, value in settings.items()))
    library, at = ctypes.CDLL("libsdp.so.0"), ctypes.byref
    order, count, primal, dual = ctypes.c_int(), ctypes.c_int(), ctypes.c_double(), ctypes.c_double()
    cost, x, z = BlockMatrix(), BlockMatrix(), BlockMatrix()
    sides, constraints, y = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_void_p()
    problem = order, count, cost, sides, constraints
    if library.read_prob(path.encode(), *map(at, problem), 0):
        return Run(0, "unsolved", 0)
    began = time.thread_time()
    library.initsoln(*problem, at(x), at(y), at(z))
    code = library.easy_sdp(*problem, ctypes.c_double(0), at(x), at(y), at(z), at(primal), at(dual))
    seconds = time.thread_time() - began
    library.free_prob(*problem, x, y, z)
    status = {0: "converged", 1: "unbounded", 2: "infeasible", 3: "converged"}.get(code, "unsolved")
    return Run(seconds, status, dual.value if status == "converged" else 0)


def main() -> None:
    request = json.load(sys.stdin)
    runs: list[Run] = []
    for _ in range(request["Repeats"]):
        if request["SDPA"]:
            runs.append(csdp(request["SDPA"], request["Tolerance"]))
        else:
            for method in "highs-ipm", "highs-ds":
                runs.append(highs(request["Linear"], method, request["Limit"]))
        if sum(run.Seconds for run in runs) > request["Enough"]:
            break
    print(json.dumps(min(runs, key=lambda run: (run.Status == "unsolved", run.Seconds))._asdict()))


main()
