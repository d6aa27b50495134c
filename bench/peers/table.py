"""The results and the machine, in Markdown."""
import os
import platform
import re
import statistics
import subprocess
from pathlib import Path

import cvxopt
import skimage
import sklearn

HEADER = """\
| problem | data | proxgen | fastest peer | ratio | other peers |
| --- | --- | ---: | --- | ---: | --- |"""


def duration(timing):
    text = f"{timing.seconds:.3g} s" if timing.seconds >= 0.9995 else f"{1e3 * timing.seconds:.3g} ms"
    return text if timing.accurate else f"missed ({timing.error:.0e} after {text})"


def row(name, data, ours, peers):
    """Returns the line, and the fastest accurate peer's time over ours if there are both."""
    best, *others = sorted(peers, key=lambda t: (not t.accurate, t.seconds))
    ratio = best.seconds / ours.seconds if best.accurate and ours.accurate else None
    cells = [name.replace("_", " "), data, duration(ours), f"{best.name} {duration(best)}",
             f"{ratio:.2f}" if ratio else "", "; ".join(f"{t.name} {duration(t)}" for t in others)]
    return f"| {' | '.join(cells)} |", ratio


def summary(ratios):
    return (f"A ratio is the fastest peer's time over proxgen's. The geometric mean of {len(ratios)} is "
            f"{statistics.geometric_mean(ratios):.2f}, and the least is {min(ratios):.2f}.")


def machine():
    def output(*command):
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    in_r = output("Rscript", "-e", "for (p in c('glmnet', 'glasso', 'quantreg')) cat(p, paste0(packageVersion(p), ', '))")
    return (f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}; "
            f"{output('go', 'env', 'GOVERSION')}, scikit-learn {sklearn.__version__}, {in_r} "
            f"scikit-image {skimage.__version__}, CVXOPT {cvxopt.__version__}.")
