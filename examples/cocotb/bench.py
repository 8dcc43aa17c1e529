"""Holds the Verilog units to the package's model, under cocotb and Icarus Verilog.

python examples/cocotb/bench.py [FOLDER OF THE VERILOG SOURCES]
"""

import json
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cocotb
import numpy as np
from cocotb.triggers import Timer
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from numpy.typing import NDArray

import bmst

VECTORS = 1000
FORMATS: list[bmst.Options] = [
    {"total_bits": 8, "message_bits": 8, "scale": 4.0},
    {"total_bits": 6, "message_bits": 5, "channel_bits": 4, "scale": 2.5},
]
#: Each unit's reference, and its Verilog parameters besides the format.
UNITS: dict[str, tuple[Callable[[Any], bmst.Node], dict[str, int]]] = {
    "check_node": (lambda words: bmst.check_node(4, **words), {"DEGREE": 4, "SHORT_BOX_PLUS": 1}),
    "butterfly_siso": (lambda words: bmst.siso_node(siso="butterfly", **words), {"K": 4}),
    "max_log_siso": (lambda words: bmst.siso_node(**words), {}),
}


def stimulus(node: bmst.Node) -> NDArray[np.int64]:
    """Each word is at an end of its range, small, or anywhere."""
    random = np.random.default_rng(1)
    low, high = node.ranges.T
    shape = (VECTORS, len(low))
    kinds = [low, high, random.integers(-7, 8, shape), random.integers(low, high + 1, shape)]
    return np.choose(random.choice(4, shape, p=[0.05, 0.05, 0.5, 0.4]), kinds)


def bus(words: NDArray[Any], bits: int) -> int:
    return sum((int(word) % 2**bits) << (bits * port) for port, word in enumerate(words))


async def tick(unit: Any) -> None:
    for level in (0, 1):
        unit.clock.value = level
        await Timer(1, "ns")


@cocotb.test()
async def equals_the_model(unit: Any) -> None:
    name, words = json.loads(os.environ["BMST_CASE"])
    node = UNITS[name][0](words)
    bits, ports = words["total_bits"], node.ports
    vectors = stimulus(node)
    for vector, response in zip(vectors, node(vectors)):
        if hasattr(unit, "channel"):
            unit.channel.value = bus(vector[:1], bits)
        unit.totals.value = bus(vector[-2 * ports : -ports], bits)
        unit.messages.value = bus(vector[-ports:], bits)
        await Timer(1, "ns")
        if hasattr(unit, "clock"):
            unit.start.value = 1
            await tick(unit)
            unit.start.value = 0
            while not unit.done.value:
                await tick(unit)
        actual = int(unit.new_totals.value), int(unit.new_messages.value)
        expected = bus(response[:ports], bits), bus(response[ports:], bits)
        assert actual == expected, f"for {vector}, the model gives {response}"


def passes(sources: Path, name: str, words: bmst.Options) -> bool:
    parameters = {
        "TOTAL_BITS": words["total_bits"],
        "MESSAGE_BITS": words["message_bits"],
        "SCALE_QUARTERS": int(4 * words["scale"]),
        **UNITS[name][1],
    }
    runner = get_runner("icarus")
    with tempfile.TemporaryDirectory() as folder:
        runner.build(
            sources=[sources / f"{name}.v"],
            includes=[sources],
            hdl_toplevel=name,
            parameters=parameters,
            build_dir=folder,
            timescale=("1ns", "1ps"),
        )
        case = {"BMST_CASE": json.dumps([name, words])}
        results = runner.test(test_module=Path(__file__).stem, hdl_toplevel=name, extra_env=case)
        return get_results(results) == (1, 0)


def main() -> None:
    sources = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "verilog"
    failed = [
        (name, words)
        for name in UNITS
        for words in FORMATS
        if not passes(sources.resolve(), name, words)
    ]
    sys.exit(f"these differ from the model: {failed}" if failed else 0)


if __name__ == "__main__":
    main()
