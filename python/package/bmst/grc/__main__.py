"""Installs bmst's blocks into the GNU Radio Companion."""

import argparse
import os
import shutil
from pathlib import Path


def _usual_folders() -> list[Path]:
    """Where GRC looks. From 3.10.11 it prefers the state folder, and then ignores the older one."""
    if chosen := os.environ.get("GRC_HIER_PATH"):
        return [Path(chosen)]
    older = Path.home() / ".grc_gnuradio"
    newer = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "gnuradio"
    if state := os.environ.get("GR_STATE_PATH"):
        newer = Path(state)
    # Making the newer folder beside the older would hide the user's own blocks from GRC.
    return [older, newer] if newer.exists() or not older.exists() else [older]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bmst.grc", description=__doc__)
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        help="a folder that GRC reads blocks from (default: those of its releases, old and new)",
    )
    chosen = parser.parse_args().folder
    here = Path(__file__).parent
    for folder in [chosen] if chosen else _usual_folders():
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for definition in here.glob("*.block.yml"):
                shutil.copy(definition, folder)
        except OSError as error:
            parser.error(f"cannot write to {folder}: {error.strerror}")
        print(f"The blocks are in {folder}.")
    print(f"A flowgraph to start from: {here / 'link.grc'}")


if __name__ == "__main__":
    main()
