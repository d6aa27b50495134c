"""Times proxgen beside scikit-learn, glmnet, LIBLINEAR, glasso, quantreg, scikit-image and CVXOPT, and prints a Markdown table.

Every answer's objective is recomputed in NumPy. Each peer runs at its loosest setting that comes within 1e-6 of the
optimum (denoising: 1e-4); proxgen runs with that as its tolerance, and so also pays for proving it. A time is the best
of three, on all cores, with the data in memory. The optimum is proxgen's at a thousandth of the tolerance, and it is
an error if any answer undercuts it.

On Debian it needs: python3-sklearn python3-skimage python3-cvxopt python3-liblinear r-cran-glmnet r-cran-glasso r-cran-quantreg dataset-fashion-mnist
"""
import argparse
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

try:
    import problems
    import product
    import race
    import table
except ModuleNotFoundError as missing:
    sys.exit(f"{missing}. {__doc__.splitlines()[-1]}")


def compare(name, binary, folder):
    """Returns the timing of proxgen, and those of the peers."""
    entries = problems.ALL[name]()
    problem = next(entries)
    ours = product.solver(binary, problem, folder)
    reference = ours.run(problem.accuracy / 1000)
    optimum = problem.objective(reference.x, reference.intercept)
    return race.measure(problem, ours, optimum), [race.measure(problem, peer, optimum) for peer in entries]


def main(names):
    machine, ratios, accurate = table.machine(), [], True
    with tempfile.TemporaryDirectory() as folder:
        binary = product.build(Path(folder))
        print(table.HEADER, flush=True)
        for name in names:
            ours, peers = compare(name, binary, Path(folder))
            line, ratio = table.row(name, problems.ALL[name].__doc__, ours, peers)
            print(line, flush=True)
            accurate &= ours.accurate
            if ratio:
                ratios.append(ratio)
    if ratios:
        print(f"\n{table.summary(ratios)}")
    print(f"\n{machine}")
    return 0 if accurate else "proxgen missed the accuracy"


parser = argparse.ArgumentParser(prog="python3 bench/peers", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("names", nargs="*", metavar="PROBLEM", help=f"by default all: {', '.join(problems.ALL)}")
chosen = parser.parse_args().names
if unknown := [name for name in chosen if name not in problems.ALL]:
    parser.error(f"no problem is called {unknown[0]}; there are {', '.join(problems.ALL)}")
warnings.simplefilter("ignore")  # loose settings make the peers warn, and the objective is the judge
try:
    sys.exit(main(chosen or list(problems.ALL)))
except (FileNotFoundError, subprocess.CalledProcessError) as failure:
    sys.exit(f"{failure}\nBeside Go, see what --help says must be installed.")
except RuntimeError as failure:
    sys.exit(str(failure))
