"""What the tests of the language server share: a client, and an editor's idea of text."""

import os
import re
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(PROJECT / "bench"))
sys.dont_write_bytecode = True

from harness.client import Client, Refusal, frame, position  # noqa: E402

__all__ = ["PROJECT", "Client", "Refusal", "apply_edits", "frame", "offset_of", "position",
           "position_of", "started", "uri_of"]

LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n|$)")


def started(capabilities=None, options=()):
    """A server whose copies of the library stay in the current folder."""
    os.environ["XDG_CACHE_HOME"] = str(Path(".cache").resolve())
    client = Client(["ipl", "lsp", *options])
    client.start(capabilities)
    return client


def uri_of(path):
    return Path(path).absolute().as_uri()


def position_of(text, offset):
    lines = re.split(r"\r\n|\r|\n", text[:offset])
    return position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)


def offset_of(text, place):
    lines = LINE.findall(text)
    line = lines[place["line"]].rstrip("\r\n").encode("utf-16-le")
    assert 2 * place["character"] <= len(line), f"{place} is beyond its line"
    start = sum(map(len, lines[:place["line"]]))
    return start + len(line[:2 * place["character"]].decode("utf-16-le"))


def apply_edits(text, edits):
    spans = sorted((offset_of(text, edit["range"]["start"]), offset_of(text, edit["range"]["end"]),
                    edit["newText"]) for edit in edits)
    assert all(one[1] <= other[0] for one, other in zip(spans, spans[1:])), "the edits overlap"
    for start, end, new in reversed(spans):
        text = text[:start] + new + text[end:]
    return text
