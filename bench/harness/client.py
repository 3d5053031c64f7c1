"""A small client of the Language Server Protocol, for measuring and testing `ipl lsp`."""

import json
import subprocess
from pathlib import Path
from typing import Any

Json = Any


class Refusal(Exception):
    """The server has answered a request with an error."""

    def __init__(self, error: Json) -> None:
        super().__init__(error["message"])
        self.code: int = error["code"]


def frame(message: Json) -> bytes:
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def position(line: int, character: int) -> Json:
    return {"line": line, "character": character}


class Client:
    """Runs a server, and keeps the latest diagnostics of each document."""

    def __init__(self, command: list[str]) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.process.stdin and self.process.stdout
        self.input, self.output = self.process.stdin, self.process.stdout
        self.diagnostics: dict[str, Json] = {}
        self.versions: dict[str, int] = {}
        self.last_id = 0

    def send(self, data: bytes) -> None:
        self.input.write(data)
        self.input.flush()

    def receive(self) -> Json:
        header = self.output.readline()
        if not header:
            raise EOFError("the server has ended")
        self.output.readline()
        message = json.loads(self.output.read(int(header.split(b":")[1])))
        if message.get("method") == "textDocument/publishDiagnostics":
            self.diagnostics[message["params"]["uri"]] = message["params"]["diagnostics"]
        return message

    def notify(self, method: str, params: Json) -> None:
        self.send(frame({"method": method, "params": params}))

    def request(self, method: str, params: Json = None) -> Json:
        self.last_id += 1
        self.send(frame({"id": self.last_id, "method": method, "params": params}))
        while (message := self.receive()).get("id") != self.last_id:
            pass
        if "error" in message:
            raise Refusal(message["error"])
        return message["result"]

    def start(self, capabilities: Json = None) -> Json:
        result = self.request("initialize", {"rootUri": Path.cwd().as_uri(),
                                             "capabilities": capabilities or {}})
        self.notify("initialized", {})
        return result

    def stop(self) -> int:
        self.request("shutdown")
        self.notify("exit", None)
        self.process.communicate()
        return self.process.returncode

    def open(self, uri: str, text: str, language: str = "") -> None:
        self.versions[uri] = 1
        self.notify("textDocument/didOpen", {
            "textDocument": {"uri": uri, "languageId": language, "version": 1, "text": text}})

    def change(self, uri: str, *changes: Json) -> None:
        self.versions[uri] += 1
        self.notify("textDocument/didChange", {
            "textDocument": {"uri": uri, "version": self.versions[uri]}, "contentChanges": changes})

    def wait_for_check(self, uri: str) -> Json:
        """Returns the diagnostics of the document's latest version."""
        while True:
            params = self.receive().get("params", {})
            if (params.get("uri"), params.get("version")) == (uri, self.versions[uri]):
                return params["diagnostics"]

    def ask(self, method: str, uri: str, **params: Json) -> Json:
        return self.request(f"textDocument/{method}", {"textDocument": {"uri": uri}, **params})

    def resident_kibibytes(self) -> int:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0])
