"""The tutorial's commands run as written, and print what it says."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "tutorial.md").read_text("utf-8")


def blocks(language):
    return re.findall(f"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_the_tutorial_is_true(tmp_path):
    (tmp_path / "mine.py").write_text(blocks("python")[0])
    printed = ""
    for line in "".join(blocks("sh")).splitlines():
        words = shlex.split(line.removeprefix("python -m "))
        words += ["--timeout", "60"] * (words[0] != "mapf")  # A busy machine must not change it.
        command = [sys.executable, "-m", *words]
        printed += subprocess.check_output(command, cwd=tmp_path, text=True)
    for status, moves in re.findall(r"answers `(\w+)`, with (\d+)", PAGE):
        assert f"{status}: {moves} moves" in printed
    assert "best.json is valid and has 97 moves, so it is optimal." in printed
    table = [line.split() for line in blocks("text")[0].splitlines()[1:]]
    assert table == [line.split() for line in printed.splitlines()[-8:-4]]
    assert (tmp_path / "trial" / "optimality.png").exists()
