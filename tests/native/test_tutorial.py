"""Follows docs/tutorial.md: saves its files, makes its edits and runs its commands."""

import re
import shlex

from tests.support.command import run_unbraid
from tests.support.paths import ROOT

BLOCK = re.compile(r"```(\w+)\n(.*?)```", re.DOTALL)


def follow(kind, block, folder):
    """What the block's commands print, after each command. Any other block changes the file."""
    spec = folder / "courier.braid"
    if kind == "braid":
        spec.write_text(block)
    elif kind == "diff":
        old, new = (line[1:] for line in block.splitlines())
        assert old in spec.read_text()
        spec.write_text(spec.read_text().replace(old, new))
    else:
        return "".join(shell(line, folder) for line in block.splitlines() if line[:2] == "$ ")
    return block


def shell(line, folder):
    command, _, target = line.removeprefix("$ unbraid ").partition(" > ")
    done = run_unbraid(*shlex.split(command), cwd=folder)
    assert done.stderr == ""
    if target:
        (folder / target).write_text(done.stdout)
        return f"{line}\n"
    return f"{line}\n{done.stdout.rstrip()}\n"


def without_costs(text):
    return re.sub(r" \([\d,]+ states?, [\d.]+ s\)", "", text)


def test_the_tutorial_shows_what_its_commands_print(tmp_path):
    blocks = BLOCK.findall((ROOT / "docs/tutorial.md").read_text(encoding="utf-8"))
    assert {kind for kind, _ in blocks} == {"braid", "diff", "console"}
    for kind, block in blocks:
        assert without_costs(follow(kind, block, tmp_path)) == without_costs(block)
