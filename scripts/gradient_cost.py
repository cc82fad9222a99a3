"""Times a gradient by every parameter beside a plain run, in CPU seconds on one thread."""

import argparse
import time
import warnings

import permea

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("decks", nargs="+")
parser.add_argument("--solver", default="smooth")
arguments = parser.parse_args()
warnings.simplefilter("ignore", permea.PermeaWarning)

for deck in arguments.decks:
    case, start = permea.load(deck), time.process_time()
    work = permea.run(case, threads=1, solver=arguments.solver, cells=False).solver
    middle = time.process_time()
    found = permea.gradient(case, "FOPT", threads=1, solver=arguments.solver)
    run, both = middle - start, time.process_time() - middle
    print(f"{deck}: {run:.1f} s, and {both:.1f} s with the gradient: {both / run:.2f} times")
    print(f"  linear iterations: {work.linear_iterations} forward, {found.adjoint_iterations} back")
