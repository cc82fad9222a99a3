#!/usr/bin/env python3
"""Times an ensemble of one deck against its members run one by one, with the installed package.

It also follows the memory as members end, and runs them again on a local Dask cluster to compare
the bits. It fails if the ensemble takes over 1.25 times its ideal time, if memory grows by more
than twice the pickled vectors (they are many small arrays), or if a bit differs. The times want an idle machine.
"""

import argparse
import hashlib
import pickle
import resource
import sys
import time
import warnings
from collections.abc import Iterator

import numpy as np
from distributed import Client

import permea

MOST_RATIO = 1.25


def members(case: permea.Case, count: int) -> Iterator[permea.Case]:
    """Each has the deck's permeability times a seeded random factor in each cell."""
    x, y, z = map(case.array, ["permx", "permy", "permz"])
    for seed in range(count):
        factor = np.random.default_rng(seed).lognormal(0, 0.5, x.size)
        yield case.replace(permx=factor * x, permy=factor * y, permz=factor * z)


def digest(result: permea.Result) -> str:
    arrays = (result[key].tobytes() for key in ["time", *result.keys()])
    return hashlib.sha256(b"".join(arrays)).hexdigest()


def peak_megabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("deck")
    parser.add_argument("--members", type=int, default=100)
    parser.add_argument("--workers", type=int, default=2)
    arguments = parser.parse_args()
    count, workers = arguments.members, arguments.workers
    warnings.simplefilter("ignore", permea.PermeaWarning)
    case, peaks = permea.load(arguments.deck), []

    def noted(result: permea.Result) -> permea.Result:
        peaks.append(peak_megabytes())
        return result

    start = time.perf_counter()
    results = permea.run_many(members(case, count), workers, keep=noted)
    together = time.perf_counter() - start
    if failures := [each for each in results if isinstance(each, permea.Error)]:
        raise failures[0]
    # By then every worker has been at its own peak.
    early = min(2 * workers, count - 1)
    growth = (peaks[-1] - peaks[early - 1]) / (count - early)
    size = len(pickle.dumps(results)) / count / 1e6
    print(
        f"peak memory: {peaks[early - 1]:.0f} MB after {early} members, {peaks[-1]:.0f} after all"
    )
    print(f"  that is {growth:.2f} MB a member, whose vectors take {size:.2f} MB", flush=True)

    apart, alone = 0.0, []
    for member in members(case, count):
        start = time.perf_counter()
        result = permea.run(member, threads=1, cells=False)
        apart += time.perf_counter() - start
        alone.append(digest(result))
    ratio = together / (apart / workers)
    print(f"{count} members: {together:.1f} s on {workers} workers, {apart:.1f} s one by one")
    print(f"  that is {ratio:.3f} times the ideal", flush=True)

    with Client(n_workers=workers, threads_per_worker=1, dashboard_address=None) as client:
        start = time.perf_counter()
        remote = permea.run_many(members(case, count), executor=client.get_executor())
        print(f"on {workers} Dask processes: {time.perf_counter() - start:.1f} s")
    are_same = list(map(digest, results)) == alone == list(map(digest, remote))
    print(f"{len(set(alone))} different results, with {'the same' if are_same else 'OTHER'} bits")
    return are_same and ratio <= MOST_RATIO and growth <= 2 * size


if __name__ == "__main__":
    sys.exit(not main())
