"""Reads a store's journal as docs/sessions.md describes it, with none of the venue's own code.

As a script, it lists the kinds of the entries in a store, with a word for each record.
"""

import struct
import sys
import zlib
from collections import namedtuple
from pathlib import Path

FIRST_LINE = b"ipl store 1\n"
RECORD_HEADER = struct.Struct("<III")
ENTRY_HEADER = struct.Struct("<cIqI")

Entry = namedtuple("Entry", "kind client number data")
Record = namedtuple("Record", "start end entries")


def entries_in(body):
    at = 0
    while at < len(body):
        kind, client, number, size = ENTRY_HEADER.unpack_from(body, at)
        at += ENTRY_HEADER.size + size
        assert at <= len(body)
        yield Entry(kind.decode(), client, number, body[at - size:at])


def records(store):
    """The whole records. Only the end of the file may cut one short."""
    data = Path(store, "journal").read_bytes()
    assert data.startswith(FIRST_LINE)
    start = len(FIRST_LINE)
    while (body := start + RECORD_HEADER.size) <= len(data):
        size, body_crc, header_crc = RECORD_HEADER.unpack_from(data, start)
        assert header_crc == zlib.crc32(data[start:start + 8])
        end = body + size
        if end > len(data):
            return
        assert body_crc == zlib.crc32(data[body:end])
        yield Record(start, end, list(entries_in(data[body:end])))
        start = end


def entries(store):
    return [entry for record in records(store) for entry in record.entries]


def sessions(store):
    """From each client's name to the number that it must send next, and what it has been sent."""
    names, expected, sent = [], {}, {}
    for entry in entries(store):
        if entry.kind == "C":
            assert entry.client == len(names)
            names.append(entry.data.decode())
        if entry.kind in "CR":
            expected[entry.client], sent[entry.client] = 1, []
        elif entry.kind == "I":
            expected[entry.client] = entry.number
        elif entry.kind in "OG":
            sent[entry.client].append(entry.data)
            assert entry.number == len(sent[entry.client])
    return {name: (expected[index], sent[index]) for index, name in enumerate(names)}


def encoded(entries):
    """A record with these entries."""
    body = b"".join(ENTRY_HEADER.pack(kind.encode(), client, number, len(data)) + data
                    for kind, client, number, data in entries)
    start = struct.pack("<II", len(body), zlib.crc32(body))
    return start + struct.pack("<I", zlib.crc32(start)) + body


if __name__ == "__main__":
    print(*("".join(entry.kind for entry in record.entries) for record in records(sys.argv[1])))
