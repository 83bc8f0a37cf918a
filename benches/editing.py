"""Measures how long `collie lsp` takes to answer after a keystroke in a long file."""

import json
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any

from .report import table

FEATURES = "diagnostics hover definition references completion rename documentSymbol formatting"

UNIT = """\
/// The stock of shelf NUMBER.
class ShelfNUMBER {
    map[string: integer] counts;

    none add(string name, integer count = 1) {
        counts[name] = counts.getOrDefault(name, 0) + count;
    }

    integer total => counts.values().sum();
}

number surveyNUMBER(list[string] names) {
    var shelf = new ShelfNUMBER();
    for (name, index : names.filter(name => !name.isEmpty())) {
        if (index % 3 == 0 && name.length > 2) {
            shelf.add(name.toUpper(), index * 2);
        } else {
            shelf.add(@"{name}-{index}");
        }
    }
    var sizes = names.map(name => name.length).sorted();
    return shelf.total / Math.max(sizes.length, 1);
}

print(surveyNUMBER(["螺丝", "nut"]));
"""


class Server:
    """The language server, with one document open."""

    def __init__(self, collie: str, path: Path) -> None:
        process = subprocess.Popen([collie, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert process.stdin and process.stdout
        self.process, self.input, self.output = process, process.stdin, process.stdout
        self.uri = path.as_uri()
        self.version = 0
        self.request("initialize", {"capabilities": {}, "rootUri": path.parent.as_uri()})
        self.send(method="initialized", params={})
        document = {"uri": self.uri, "languageId": "collie", "version": 0, "text": path.read_text()}
        self.send(method="textDocument/didOpen", params={"textDocument": document})
        self.await_diagnostics()

    def send(self, **message: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.input.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.input.flush()

    def receive(self) -> Any:
        length = int(self.output.readline().split(b":")[1])
        self.output.readline()
        return json.loads(self.output.read(length))

    def request(self, method: str, parameters: object) -> Any:
        self.send(id=1, method=method, params=parameters)
        while "id" not in (message := self.receive()):
            pass
        assert "error" not in message, message
        return message.get("result")

    def await_diagnostics(self) -> None:
        found = self.receive()["params"]["diagnostics"]
        assert not found, found[0]

    def type_a_space(self) -> None:
        self.version += 1
        place = {"line": 0, "character": 3}
        change = {"range": {"start": place, "end": place}, "text": " "}
        document = {"uri": self.uri, "version": self.version}
        parameters = {"textDocument": document, "contentChanges": [change]}
        self.send(method="textDocument/didChange", params=parameters)

    def stop(self) -> None:
        self.request("shutdown", None)
        self.send(method="exit")
        self.process.wait()


def measure(server: Server, feature: str, parameters: object, rounds: int) -> list[float]:
    """The times from a keystroke to the answer, in milliseconds."""
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        server.type_a_space()
        if feature == "diagnostics":
            server.await_diagnostics()
        else:
            assert server.request(f"textDocument/{feature}", parameters) is not None, feature
        times.append((time.perf_counter() - start) * 1000)
        # Lets the server finish the work that this keystroke left.
        time.sleep(0.15)
    return times


def latency(collie: str, folder: Path, lines: int, runs: int) -> str:
    count = lines // UNIT.count("\n")
    text = "".join(UNIT.replace("NUMBER", str(number)) for number in range(count))
    before = text[: text.rindex("total /")]
    path = folder / "editing/stock.collie"
    path.parent.mkdir()
    path.write_text(text)
    server = Server(collie, path)
    parameters = {
        "textDocument": {"uri": server.uri},
        "position": {"line": before.count("\n"), "character": len(before.rpartition("\n")[2])},
        "context": {"includeDeclaration": True, "triggerKind": 1},
        "newName": "grandTotal",
        "options": {"tabSize": 4, "insertSpaces": True},
    }
    rows = []
    for feature in FEATURES.split():
        times = measure(server, feature, parameters, 4 * runs)
        rows.append([feature, f"{statistics.median(times):.0f}", f"{max(times):.0f}"])
    server.stop()
    return table(["Answer", "Median, ms", "Slowest, ms"], rows)
