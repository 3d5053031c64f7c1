"""The language server's life, its framing, and its copy of the editor's text."""

import json
import os
import random
import subprocess
import unittest
from pathlib import Path

from editor import Client, Refusal, frame, offset_of, position, position_of, started, uri_of

MAIN = uri_of("main.ipl")
START = frame({"id": 0, "method": "initialize", "params": {"capabilities": {}}})
STOP = frame({"id": "last", "method": "shutdown"}) + frame({"method": "exit"})
QUESTIONS = ["codeAction", "documentSymbol", "hover", "definition", "completion", "signatureHelp",
             "documentHighlight", "references", "prepareRename", "rename", "formatting"]
PARSE_ERROR, INVALID_REQUEST, NO_METHOD, NOT_STARTED = -32700, -32600, -32601, -32002
INTERNAL_ERROR = -32603
MEBIBYTE = 1 << 20


def raw(body):
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def exchange(data):
    """Gives a new server all its input at once. Returns its status and its messages."""
    done = subprocess.run(["ipl", "lsp", "--stdio"], input=data, capture_output=True, check=False)
    messages, rest = [], done.stdout
    while rest:
        header, rest = rest.split(b"\r\n\r\n", 1)
        size = int(header.removeprefix(b"Content-Length: "))
        messages.append(json.loads(rest[:size].decode()))
        rest = rest[size:]
    return done.returncode, messages


def errors_between(data):
    status, messages = exchange(START + data + STOP)
    assert (status, messages[-1]["id"]) == (0, "last"), messages
    return [message.get("error", {}).get("code") for message in messages[1:-1]]


def opening(text):
    return frame({"method": "textDocument/didOpen",
                  "params": {"textDocument": {"uri": MAIN, "version": 1, "text": text}}})


def insertion(line, character, text, removed=0):
    return {"range": {"start": position(line, character),
                      "end": position(line, character + removed)}, "text": text}


class Life(unittest.TestCase):
    def test_the_status_says_whether_there_was_a_shutdown(self):
        self.assertEqual(exchange(START + STOP)[0], 0)
        self.assertEqual(exchange(START + frame({"method": "exit"}))[0], 1)
        self.assertEqual(exchange(START + b"Content-Length: 9\r\n\r\n{")[0], 1)

    def test_requests_out_of_turn_are_refused(self):
        ask = frame({"id": 1, "method": "unknown"})
        _, messages = exchange(ask + opening("x") + START + START + ask
                               + frame({"id": 2, "method": "shutdown"}) + ask)
        self.assertEqual([message.get("error", {}).get("code") for message in messages],
                         [NOT_STARTED, None, INVALID_REQUEST, NO_METHOD, None, INVALID_REQUEST])

    def test_an_id_comes_back_as_it_was(self):
        ids = [0, -1, 2**53, "", "a\0\"😀"]
        _, messages = exchange(b"".join(frame({"id": id, "method": "x"}) for id in ids))
        self.assertEqual([message["id"] for message in messages], ids)

    def test_a_client_may_write_everything_before_it_reads(self):
        client = started()
        client.send((opening("unknown\n" * 200) + frame({"id": "x", "method": "x"})) * 200)
        self.assertEqual(client.stop(), 0)


class Framing(unittest.TestCase):
    def test_bad_messages_cost_only_themselves(self):
        for body in [b"", b"{", b"{} {}", b"\xff", b"[" * 100_000, b'{"id": 1,}']:
            self.assertEqual(errors_between(raw(body)), [PARSE_ERROR], body[:20])
        for body in [b"1", b"null", b"[]", b"{}", b'{"id": [], "method": "x"}', b'{"method": 1}']:
            self.assertEqual(errors_between(raw(body)), [INVALID_REQUEST], body)
        for header in [b"Content-Length: -1\r\n\r\n", b"Content-Length: 1e3\r\n\r\n",
                       b"Content-Length: " + b"9" * 30 + b"\r\n\r\n",
                       b"Content-Length: 2" + b" " * 2000]:
            self.assertEqual(errors_between(header), [PARSE_ERROR], header[:30])

    def test_what_needs_no_answer_gets_none(self):
        for data in [b"noise\0\xff\r\n\r\n", frame({"id": 1, "result": None}),
                     frame({"method": "$/cancelRequest", "params": {"id": 1}})]:
            self.assertEqual(errors_between(data), [])

    def test_headers_may_vary(self):
        body = b'{"id": 1, "method": "x"}'
        for header in [b"content-length:24\r\n\r\n", b"Content-Length: 24\n\n",
                       b"Content-Type: x\r\nContent-Length: 24\r\n\r\n",
                       b"Content-Length: 24\r\nContent-Type: x\r\n\r\n"]:
            self.assertEqual(errors_between(header + body), [NO_METHOD], header)

    def test_a_message_may_come_a_byte_at_a_time(self):
        client = started()
        for byte in opening("é"):
            client.send(bytes([byte]))
        self.assertEqual(len(client.receive()["params"]["diagnostics"]), 1)
        self.assertEqual(client.stop(), 0)

    def test_the_limit_on_a_message(self):
        body = b'{"id": 1, "method": "x"}'.ljust(128 * MEBIBYTE)
        self.assertEqual(errors_between(raw(body) + raw(body + b" ")), [NO_METHOD, PARSE_ERROR])

    def test_the_limit_on_nesting(self):
        for depth, error in [(100, NO_METHOD), (101, PARSE_ERROR)]:
            body = b'{"id": 1, "method": "x", "params": %s%s}' % (b"[" * (depth - 1),
                                                                  b"]" * (depth - 1))
            self.assertEqual(errors_between(raw(body)), [error])

    def test_the_limit_on_a_document(self):
        client = started()
        client.open(MAIN, " " * (64 * MEBIBYTE))
        self.assertEqual(client.wait_for_check(MAIN), [])
        client.change(MAIN, insertion(0, 0, " "))
        self.assertIn("limit of 64 MiB", client.wait_for_check(MAIN)[0]["message"])
        self.assertEqual(client.stop(), 0)

    def test_parameters_of_any_shape_are_safe(self):
        client = started({"textDocument": {"hover": {"contentFormat": [None, 1]}}})
        client.open(MAIN, "let x = 1\nprint(x)")
        for odd in [None, -1, 2**63, 0.5, "", "\0", [], [None], {}, position(2**40, 2**40)]:
            for method in ["didOpen", "didChange", "didClose"]:
                client.notify(f"textDocument/{method}", {"textDocument": odd})
            client.notify("workspace/didChangeWorkspaceFolders", {"event": {"added": odd}})
            client.change(MAIN, odd, {"range": {"start": odd, "end": odd}, "text": ""})
            for question in QUESTIONS:
                try:
                    client.ask(question, MAIN, position=odd, newName=odd, context={"only": odd},
                               range={"start": odd, "end": odd})
                except Refusal as refusal:
                    self.assertNotEqual(refusal.code, INTERNAL_ERROR, refusal)
        self.assertEqual(client.ask("definition", MAIN, position=position(1, 6))["range"]["start"],
                         position(0, 4))
        self.assertEqual(client.stop(), 0)


class Documents(unittest.TestCase):
    def setUp(self):
        self.client = started()

    def tearDown(self):
        self.assertEqual(self.client.stop(), 0)

    def messages(self, uri):
        self.client.ask("documentSymbol", uri)
        return [found["message"].split("\n")[0] for found in self.client.diagnostics[uri]]

    def test_edits_leave_the_same_text_as_the_editors(self):
        """The text is unknown names among odd characters, so its errors show where each is."""
        chance = random.Random(int(os.environ.get("IPL_RANDOM_SEED", "1")))
        pieces = ["\n", "\r", "\r\n", " ", "/*😀é*/", "zq ", "qz ", "\n\ufeff"]
        parts = []
        self.client.open(MAIN, "")
        for _ in range(300):
            changes = []
            for _ in range(chance.randint(1, 3)):
                first = chance.randint(0, len(parts))
                last = min(len(parts), first + chance.randint(0, 2))
                text = "".join(parts)
                ends = [len("".join(parts[:index])) for index in (first, last)]
                if not any(text[:end].endswith("\r") and text[end:][:1] == "\n" for end in ends):
                    parts[first:last] = added = chance.choices(pieces, k=chance.randint(0, 3))
                    changes.append({"range": {"start": position_of(text, ends[0]),
                                              "end": position_of(text, ends[1])},
                                    "text": "".join(added)})
            self.client.change(MAIN, *changes or [insertion(0, 0, "")])
            text = "".join(parts)
            shown = [(offset_of(text, found["range"]["start"]), found["message"].split("`")[1])
                     for found in self.client.wait_for_check(MAIN)]
            self.assertEqual(shown, [(len("".join(parts[:index])), part.strip())
                                     for index, part in enumerate(parts) if "q" in part])

    def test_an_importer_follows_its_imports(self):
        library = uri_of("deep/é lib.ipl")
        Path("deep").mkdir()
        Path("middle.ipl").write_text('import "deep/é lib.ipl"')
        self.client.open(MAIN, "import middle\nprint(one())")
        self.assertEqual(self.messages(MAIN), ["in middle.ipl, line 1: cannot find deep/é lib.ipl"])
        self.client.open(library, "function one() : int { return 1 }")
        self.assertEqual(self.messages(MAIN), [])
        self.client.change(library, insertion(0, 9, "two", removed=3))
        self.assertEqual(self.messages(MAIN), ["unknown name `one`"])
        Path("deep/é lib.ipl").write_text("let one = {| 1 |}")
        self.client.notify("textDocument/didClose", {"textDocument": {"uri": library}})
        self.assertEqual(self.messages(MAIN), ["expected a function to call, found int set"])
        Path("deep/é lib.ipl").write_text("function one() : int { return 1 }")
        self.client.notify("workspace/didChangeWatchedFiles", {"changes": []})
        self.assertEqual(self.messages(MAIN), [])

    def test_a_client_that_can_watch_files_is_asked_to(self):
        client = started({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}})
        asked = client.receive()
        client.send(frame({"id": asked["id"], "result": None}))
        self.assertEqual(asked["params"]["registrations"][0]["registerOptions"]["watchers"],
                         [{"globPattern": "**/*.{xml,ipl,lr,imp,tsl,ivy}"}])
        self.assertEqual(client.stop(), 0)

    def test_a_workspace_keeps_the_path_that_the_editor_has_for_it(self):
        Path("real").mkdir()
        Path("real/one.ipl").write_text("let one = 1")
        os.symlink("real", "link")
        self.client.notify("workspace/didChangeWorkspaceFolders", {"event": {
            "removed": [{"uri": uri_of(".")}], "added": [{"uri": uri_of("link") + "/"}]}})
        self.client.open(uri_of("link/two.ipl"), "import one\nprint(one)")
        found = self.client.ask("definition", uri_of("link/two.ipl"), position=position(1, 6))
        self.assertEqual(found["uri"], uri_of("link/one.ipl"))

    def test_closing_clears_the_diagnostics(self):
        self.client.open(MAIN, "unknown")
        self.client.notify("textDocument/didClose", {"textDocument": {"uri": MAIN}})
        counts = [len(self.client.receive()["params"]["diagnostics"]) for _ in range(2)]
        self.assertEqual(counts, [1, 0])

    def test_a_buffer_with_no_file_goes_by_the_editors_language(self):
        self.client.open("untitled:1", "(lambda (cons oops $0))", "lr")
        self.client.open("untitled:2", "let x = 1\nprint(x)")
        self.assertEqual(self.messages("untitled:1"), ["unknown name `oops`"])
        self.assertIsNone(self.client.ask("hover", "untitled:1", position=position(0, 10)))
        changes = self.client.ask("rename", "untitled:2", position=position(0, 4), newName="y")
        self.assertEqual(len(changes["changes"]["untitled:2"]), 2)

    def test_a_check_that_never_ends_is_given_up(self):
        os.mkfifo("never.ipl")
        self.client.open(MAIN, "import never")
        self.assertEqual(self.client.wait_for_check(MAIN)[0]["message"],
                         "ipl gave up after 10 seconds")
        os.symlink("/dev/stdin", "input.ipl")
        self.client.change(MAIN, {"text": "import input"})
        self.assertEqual(self.messages(MAIN), [])

    def test_what_would_stop_ipl_check_is_shown(self):
        client = started(options=["--size", "nod=3"])
        client.open(uri_of("a.ivy"), "type node\nexport action go = {}")
        self.assertIn("nod", client.wait_for_check(uri_of("a.ivy"))[0]["message"])
        self.assertEqual(client.stop(), 0)

    def test_search_folders_come_from_the_command_line(self):
        Path("far").mkdir()
        Path("far/away.ipl").write_text("")
        client = started(options=["-I", "far"])
        client.open(MAIN, "import away")
        self.assertEqual(client.wait_for_check(MAIN), [])
        self.assertEqual(client.stop(), 0)


class Memory(unittest.TestCase):
    def test_it_is_flat_over_ten_thousand_edits(self):
        client = Client(["ipl", "lsp"])
        client.start()
        client.open(MAIN, "let total = 0\n" + "print(total)\n" * 200)
        sizes = []
        for edit in range(10_000):
            client.change(MAIN, insertion(edit % 200, 0, "oops ") if edit % 400 < 200
                          else insertion(edit % 200, 0, "", removed=5))
            if edit % 10 == 0:
                client.ask("hover", MAIN, position=position(200, 0))
            if edit in (1000, 9999):
                sizes.append(client.resident_kibibytes())
        self.assertEqual(client.wait_for_check(MAIN), [])
        self.assertLess(sizes[1] - sizes[0], 64)
        self.assertEqual(client.stop(), 0)


unittest.main()
