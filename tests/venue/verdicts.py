"""Sends each line of a table to a live model, and prints those that get another answer.

A line is the answer and then the message, which may start with its BeginString. An answer is `ok`
for none, `REASON:TAG` for a Reject, or else the MsgType of the reply. `{N*TEXT}` in a message
stands for that many copies of the text.
"""

import re
import sys

from client import Client, Venue


def verdict(client, message):
    if not message.startswith("35=A|"):
        assert client.log_on("1137=9" if client.version == "FIXT.1.1" else "")["35"] == "A"
    client.send(message)
    client.send("35=1|112=done")
    reply = client.read()
    if reply is None:
        return "closed"
    if reply["35"] == "3":
        return f"{reply['373']}:{reply.get('371', '')}"
    return "ok" if reply.get("112") == "done" else reply["35"]


def main():
    version, *command = sys.argv[1:]
    rows = [line.rstrip("\n").split(None, 1) for line in sys.stdin if line.strip()]
    with Venue(*command) as venue:
        assert venue.port, venue.notes()
        for number, (wanted, row) in enumerate(rows):
            own_version, message = re.fullmatch(r"(?:8=(.*?)\|)?(.*)", row).groups()
            client = Client(venue, f"C{number}", own_version or version)
            got = verdict(client, re.sub(r"{(\d+)\*(.*?)}", lambda m: m[2] * int(m[1]), message))
            client.close()
            if got != wanted:
                print(f"{got}, and not {wanted}, for {row}")
    print(f"{len(rows)} messages")


main()
