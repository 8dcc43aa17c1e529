"""Installs bmst's blocks into the GNU Radio Companion."""

import argparse
import shutil
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bmst.grc", description=__doc__)
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path.home() / ".grc_gnuradio",
        help="a folder that GRC reads blocks from (default: %(default)s)",
    )
    folder = parser.parse_args().folder
    here = Path(__file__).parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for definition in here.glob("*.block.yml"):
            shutil.copy(definition, folder)
    except OSError as error:
        parser.error(f"cannot write to {folder}: {error.strerror}")
    print(f"The blocks are in {folder}. A flowgraph to start from: {here / 'link.grc'}")


if __name__ == "__main__":
    main()
