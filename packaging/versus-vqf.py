#!/usr/bin/env python3
"""Times `crutch analyze` beside VQF, on the same hour of samples and in the same run.

    pip install vqf
    packaging/versus-vqf.py bin/crutch WALK.csv

WALK.csv is a table in CrutchLab's format, in s, m/s2 and rad/s, that begins and ends standing. It is repeated
to fill an hour. VQF gets its arrays ready-made, so the ratio leaves out the time that crutch takes to read.
"""
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import vqf

HOUR_S = 3600
RUNS = 5


def quickest(work) -> float:
    seconds = []
    for _ in range(RUNS):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def main(crutch: str, walk: str) -> None:
    lines = Path(walk).read_text().splitlines()
    facts = [line for line in lines if line.startswith("#")]
    header, *rows = [line for line in lines if line and not line.startswith("#")]
    names = [cell.split()[0] for cell in header.split(",")]
    table = np.loadtxt(rows, delimiter=",")
    period = float(np.median(np.diff(table[:, names.index("time")])))
    hour = np.resize(table, (round(HOUR_S / period), len(names)))
    hour[:, names.index("time")] = period * np.arange(len(hour))
    if "marker" in names:
        hour[:, names.index("marker")] = 0
    gyr, acc = (np.ascontiguousarray(hour[:, [names.index(f"{s}_{axis}") for axis in "xyz"]]) for s in ("gyr", "acc"))

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hour.csv")
        np.savetxt(path, hour, fmt="%.8g", delimiter=",", header="\n".join([*facts, header]), comments="")

        def run(command: str) -> None:
            subprocess.run([crutch, command, path, "--json"], check=True, stdout=subprocess.DEVNULL)

        whole, reading = quickest(lambda: run("analyze")), quickest(lambda: run("inspect"))
    offline = quickest(lambda: vqf.offlineVQF(gyr, acc, None, period))
    real_time = quickest(lambda: vqf.VQF(period).updateBatch(gyr, acc))

    for name, seconds in (("crutch analyze", whole), ("  of which reading", reading),
                          ("offline VQF", offline), ("real-time VQF", real_time)):
        print(f"{name:20}{1e6 * seconds / len(hour):6.2f} µs a sample")
    print(f"The analysis takes {(whole - reading) / offline:.2f} times as long as offline VQF.")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
