import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def program(tmp_path):
    """Runs `bmst` in the test's folder, and returns what it prints."""
    path = Path(os.environ.get("BMST", ROOT / "target/debug/bmst")).resolve()

    def run(line):
        return subprocess.run(
            [path, *line.split()], cwd=tmp_path, check=True, capture_output=True
        ).stdout

    return run
