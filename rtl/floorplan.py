#!/usr/bin/env python3
"""Fixes the decoder's block RAMs to sites of an ECP5-85: floorplan.py NETLIST.json

Every lane meets every RAM of totals, so those go in the middle. The others go down the left side
and up the right, in the order of their lanes. Left to the placer, the wires are a third longer.
"""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

ROWS = [22, 46, 70, 82]
COLUMNS = [4 + 9 * four + 2 * site + 2 * (four > 6) for four in range(13) for site in range(4)]


def numbers(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", name)]


def snake(runs: list[tuple[int, int]], length: int) -> Iterator[str]:
    """The sites of runs that each have a row and a first column. Every second one goes backward."""
    for count, (row, first) in enumerate(runs):
        for column in range(first, first + length)[:: -1 if count % 2 else 1]:
            yield f"X{COLUMNS[column]}/Y{row}/EBR{column % 4}"


def sites(rams: list[str]) -> dict[str, str]:
    totals = sorted((ram for ram in rams if ".layer_totals." in ram), key=numbers)
    others = [ram for ram in rams if ram not in totals]
    # Yosys cuts a wide RAM into slices, and numbers them last.
    slices = Counter(ram.rpartition(".")[0] for ram in others)
    others.sort(key=lambda ram: (numbers(ram)[-1] + 0.5) / slices[ram.rpartition(".")[0]])
    middle, side = -(-len(totals) // len(ROWS)), -(-len(others) // (2 * len(ROWS)))
    first = (len(COLUMNS) - middle) // 2
    if side > first:
        print(f"warning: {len(rams)} block RAMs are too many for the floorplan", file=sys.stderr)
        return {}
    sides = [(row, first - side) for row in ROWS] + [(row, first + middle) for row in ROWS[::-1]]
    centre = [(row, first) for row in ROWS]
    return dict(zip(totals, snake(centre, middle))) | dict(zip(others, snake(sides, side)))


def main(path: Path) -> None:
    netlist = json.loads(path.read_text())
    cells = next(own["cells"] for own in netlist["modules"].values() if "top" in own["attributes"])
    rams = [name for name, cell in cells.items() if cell["type"] == "DP16KD"]
    for name, site in sites(rams).items():
        cells[name]["attributes"]["BEL"] = site
    path.write_text(json.dumps(netlist))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
