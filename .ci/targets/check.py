#!/usr/bin/env python3
"""Builds the decoder for other CPUs, replays the golden sets under QEMU, and counts instructions.

    check.py BMST PLUGIN [NAME ...]

It fails if a bit differs, or if a count is a tenth above that in fixtures/speed/targets.csv.
It prints the rows of that file.
"""

import csv
import json
import os
import re
import struct
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import cycle, pairwise
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
COUNTED = {"lean": "--schedule lean", "fixed": "--schedule fixed --max-updates 27"}
# Under the preset fast, 2 dB from each limit, a code bit may cost twice that of the first.
RATES = {"8,4": 2.19, "16,4": 1.21, "16,12": 3.63, "16,14": 4.84}
# The preset small is timed push by push, on a good signal, a marginal one and noise.
SMALL = {f"small at {db} dB": f"--preset small --ebn0={db}" for db in (3, 1.1, -20)}
A9 = "qemu-arm -cpu cortex-a9 -L /usr/arm-linux-gnueabihf"
RV64_V = "qemu-riscv64 -cpu rv64,v=true,vlen=128,vext_spec=v1.0"
ARM_LINUX = "-Clinker=arm-linux-gnueabihf-gcc"


@dataclass(frozen=True)
class Target:
    triple: str
    emulator: str
    backend: str
    flags: str = ""


M33 = "-Ctarget-cpu=cortex-m33"
TARGETS = {
    "cortex-a9-neon": Target("thumbv7neon-unknown-linux-gnueabihf", A9, "wide", ARM_LINUX),
    "aarch64-none": Target("aarch64-unknown-none", "qemu-aarch64", "wide"),
    "rv64-vector": Target("riscv64gc-unknown-none-elf", RV64_V, "wide", "-Ctarget-feature=+v"),
    "rv32imac": Target("riscv32imac-unknown-none-elf", "qemu-riscv32", "scalar"),
    "cortex-m0": Target("thumbv6m-none-eabi", "qemu-arm -cpu max", "scalar"),
    "cortex-a9": Target("armv7-unknown-linux-gnueabihf", A9, "dsp", ARM_LINUX),
    "cortex-m33": Target("thumbv8m.main-none-eabihf", "qemu-arm -cpu max", "dsp", M33),
    "cortex-m4": Target("thumbv7em-none-eabihf", "qemu-arm -cpu max", "dsp"),
}


def words(path: Path, bits: int = 0) -> list[int]:
    """A file of hex words, signed if their width is given."""
    values = [int(line, 16) for line in path.read_text().split()]
    return [value - (value >> bits - 1 << bits) for value in values] if bits else values


def payload_bits(bmst: str, link: dict[str, Any], info_rows: int) -> int:
    """What a sub-block of `link` carries at another rate."""
    sizes = f"--code {link['code'].split(',')[0]},{info_rows} --blocks {link['blocks']}"
    command = f"design --json {sizes} --outer-strength {link['outer']['strength']}"
    design = json.loads(subprocess.check_output([bmst, *command.split()]))
    return int(design["outer"]["payload_bits"])


class Job:
    """A golden set as the program reads it, and what that should write."""

    def __init__(self, bmst: str, folder: Path) -> None:
        manifest = json.loads((folder / "manifest.json").read_text())
        link, receiver = manifest["link"], manifest["receiver"]
        table = [] if link["interleaver"] == "qc" else words(folder / "interleavers.hex")
        fields = {**link, **link.get("outer", {}), **receiver, **receiver["words"]}
        fields |= {f"tuning.{name}": value for name, value in receiver["tuning"].items()}
        fields |= {"table": len(table), "quarters": round(4 * fields["scale"])}
        rates = manifest.get("rates", [])
        fields |= {"rates": ",".join(map(str, rates))}
        plain = {name: value for name, value in fields.items() if not isinstance(value, dict)}
        line = " ".join(f"{name}={str(value).replace(' ', '')}" for name, value in plain.items())
        llrs = words(folder / "llrs.hex", manifest["files"]["llrs.hex"]["bits"])
        kind = "b" if receiver["precision"] == "i8" else "h"
        self.name, self.code_bits = folder.name, len(llrs)
        self.head = line.ljust(1024).encode() + struct.pack(f"<{len(table)}I", *table)
        self.llrs = struct.pack(f"<{len(llrs)}{kind}", *llrs)
        decisions = "".join((folder / "decisions.hex").read_text().split())
        iterations, status = words(folder / "iterations.hex"), words(folder / "status.hex")
        self.bits, self.expected = len(decisions), b""
        sizes = [payload_bits(bmst, link, rate) for rate in rates] or [self.bits // len(iterations)]
        for index, (count, each) in enumerate(zip(iterations, cycle(sizes))):
            bits, decisions = int(decisions[:each], 2) << -each % 8, decisions[each:]
            self.expected += bits.to_bytes((each + 7) // 8, "big")
            self.expected += struct.pack("<II", count, status[3 * index + 1])


def run(command: list[str], data: bytes) -> tuple[bytes, str]:
    """Files in place of pipes keep each read and write whole."""
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as sink:
        source.write(data)
        source.seek(0)
        done = subprocess.run(
            command, stdin=source, stdout=sink, stderr=subprocess.PIPE, check=True
        )
        sink.seek(0)
        return sink.read(), done.stderr.decode()


def pushes(log: str) -> str:
    """Each push lies between two system calls, and takes far longer than any other such span."""
    calls = map(int, re.findall(r"call: (\d+)", log))
    counts = sorted(after - before for before, after in pairwise(calls) if after - before > 1e5)
    return f"a push takes {counts[len(counts) // 2]} instructions, and at most {counts[-1]}"


def check(name: str, golden: list[Job], counted: dict[str, Job], plugin: str) -> dict[str, str]:
    target, built = TARGETS[name], ROOT / "target/cpus" / name
    subprocess.run(
        ["cargo", "build", "--quiet", "--release", "--examples", "--target", target.triple],
        cwd=HERE,
        env=os.environ | {"CARGO_TARGET_DIR": str(built), "RUSTFLAGS": target.flags},
        check=True,
    )
    programs = built / target.triple / "release/examples"

    def replay(job: Job, *command: str) -> tuple[bytes, str]:
        output, log = run([*target.emulator.split(), *command], job.head + job.llrs)
        backend, _, rest = output.partition(b"\n")
        if backend.decode() != target.backend or rest[4:-4] != job.expected:
            sys.exit(f"{name}: {job.name} differs, on the back end {backend.decode()}")
        return rest, log

    for job in golden:
        replay(job, str(programs / "any"))
    row = {"target": name, "backend": target.backend}
    command = ["-plugin", plugin, str(programs / "bytes")]
    costs = {}
    for schedule, job in counted.items():
        if schedule in RATES and name != "cortex-a9-neon":
            continue
        if schedule in SMALL:
            if name in ("cortex-a9-neon", "cortex-m4"):
                print(f"{name}, {schedule}: {pushes(replay(job, *command)[1])}", flush=True)
            continue
        output, log = replay(job, *command)
        _, idle = run([*target.emulator.split(), *command], job.head)
        total, start = (int(re.findall(r"instructions: (\d+)", text)[0]) for text in (log, idle))
        if schedule in RATES:
            costs[schedule] = round((total - start) / job.code_bits)
        else:
            row[schedule] = str(round((total - start) / job.bits))
    if costs:
        print(f"{name}, instructions for each code bit: {costs}", flush=True)
        if max(costs.values()) > 2 * costs["8,4"]:
            sys.exit(f"{name}: another rate costs over twice as much as 1/2")
    sizes = subprocess.check_output(["size", programs / "bytes"], text=True).split()[6:8]
    row["flash"] = str(sum(map(int, sizes)))
    row["workspace"], row["stack"] = map(str, struct.unpack("<II", output[:4] + output[-4:]))
    print(*row.values(), sep=",", flush=True)
    return row


def main(bmst: str, plugin: str, *names: str) -> None:
    golden = [Job(bmst, folder) for folder in sorted((ROOT / "fixtures/golden").iterdir())]
    counted = {}
    with tempfile.TemporaryDirectory() as scratch:
        rates = {code: f"--preset fast --code {code} --ebn0 {db}" for code, db in RATES.items()}
        usual = {name: f"--outer --ebn0 2 {options}" for name, options in COUNTED.items()}
        for schedule, options in (rates | SMALL | usual).items():
            folder = Path(scratch) / schedule
            common = f"vectors --length {20 if schedule in SMALL else 60}"
            subprocess.run(
                [bmst, *f"{common} {options}".split(), folder], check=True, capture_output=True
            )
            counted[schedule] = Job(bmst, folder)
    with ThreadPoolExecutor(2) as pool:
        rows = list(pool.map(lambda name: check(name, golden, counted, plugin), names or TARGETS))
    with (ROOT / "fixtures/speed/targets.csv").open() as file:
        stored = {row["target"]: row for row in csv.DictReader(file)}
    for row in rows:
        for schedule in COUNTED:
            before = int(stored[row["target"]][schedule])
            if int(row[schedule]) > 1.1 * before:
                sys.exit(f"{row['target']}: {schedule} takes {row[schedule]}, and took {before}")


if __name__ == "__main__":
    main(*sys.argv[1:])
