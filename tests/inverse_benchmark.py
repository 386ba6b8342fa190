"""Inverse design: its times, the surrogate's error, and the worth of global moves."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

from citybrush.scene.processes import user_folder


def main():
    cache = user_folder.kernel_cache()
    os.environ |= {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(user_folder.ROOT)}
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from test_inverse import Town

    from core.inverse import search, study
    from core.model.indicators import INDICATORS
    from core.model.targets import Target, Wishes
    from core.runtime import process_pool

    town = Town(460)
    town.find(Target(0, 1.0), held=tuple(range(15)))  # compiles
    process_pool.start_helpers(Path(tempfile.mkdtemp()))
    time.sleep(6)
    training = town.find(Target(0, 1.0)).seconds[0]
    known, size = town.known, len(INDICATORS)
    print(f"{town.now.counts[-1]:,} buildings, {len(known.space.present)} parameters")
    print(f"Training: {training:.1f} s. The surrogate's median error on unseen samples:")
    errors = zip(INDICATORS, known.error[-size:], strict=True)
    print("   ", "; ".join(f"{each.label} {error:.1%}" for each, error in errors))
    misses, times, best = [], [], {search.GLOBAL: [], 0.0: []}
    for kind, values in enumerate(known.outputs[:, -size:].T):
        for value in np.nanquantile(values, (0.2, 0.5, 0.8)):
            started, findings = time.perf_counter(), town.find(Target(kind, value))
            found = town.build(findings.solutions[0])[1].instances[-1, kind]
            times.append((findings.seconds[1], time.perf_counter() - started))
            misses.append(abs(found - value) / max(value, 0.02))
    print(f"Within 5 % on the real city: {np.sum(np.array(misses) < 0.05)} of {len(misses)}")
    for name, column in zip(("Candidates", "A verified city"), np.transpose(times), strict=True):
        print(f"{name}: median {np.median(column):.2f} s, longest {column.max():.2f} s")
    for sample in known.outputs[:20, -size:]:  # three at once, which one real city had
        wishes = Wishes(tuple(Target(k, sample[k]) for k in (0, 3, 5)), closeness=0)
        _, network, goal = study.aim(known, wishes, len(town.now.counts))
        for share, found in best.items():
            random = np.random.default_rng(0)
            pool = known.space.samples(random, 20_000)
            found.append(np.median(search.candidates(network, goal, pool, random, share)[1]))
    for share, found in best.items():
        print(
            f"With {share:.0%} global moves, the candidates' median error: {np.median(found):.3f}"
        )
