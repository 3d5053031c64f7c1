"""Renames every name in each program through the server, and checks that it still does the same.

A use that was missed is an error in the renamed program, and one that was wrongly taken changes
another name twice. Output may show names, so their suffixes are dropped from it.
"""

import re
import subprocess
import sys
from pathlib import Path

from editor import Refusal, apply_edits, position_of, started, uri_of

SUFFIX = re.compile(r"_renamed\d+")
NAME = re.compile(r"//[^\n]*|\b[A-Za-z]\w*", re.ASCII)
ALLOWED = re.compile("no name here|the library|name of a file|by that name|by name|leaves out")


def behaviour(text):
    done = subprocess.run(["ipl", "eval", text], input="", capture_output=True, text=True,
                          check=False)
    return done.returncode, SUFFIX.sub("", done.stdout)


def rename_all(client, uri, text):
    """Returns the new text, and how many names have changed."""
    refused = {"main"}
    count = offset = 0
    while match := NAME.search(text, offset):
        offset = match.end()
        if match[0].startswith("//") or match[0] in refused or SUFFIX.search(match[0]):
            continue
        try:
            edit = client.ask("rename", uri, position=position_of(text, match.start()),
                              newName=f"{match[0]}_renamed{count}")
        except Refusal as refusal:
            assert ALLOWED.search(str(refusal)), f"{match[0]}: {refusal}"
            refused |= set() if "no name here" in str(refusal) else {match[0]}
            continue
        text, count = apply_edits(text, edit["changes"][uri]), count + 1
        client.change(uri, {"text": text})
    return text, count


def main():
    client = started()
    uri = uri_of("renamed.ipl")
    for path in sys.argv[1:]:
        original = Path(path).read_text()
        client.open(uri, original)
        renamed, count = rename_all(client, uri, original)
        before, after = behaviour(original), behaviour(renamed)
        assert count > 0 and "_renamed" not in SUFFIX.sub("", renamed)
        assert before[0] != 1, before
        assert before == after, f"{path} gave {before}, and then {after}:\n{renamed}"
    assert client.stop() == 0


main()
