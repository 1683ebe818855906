"""A CUPS server with one printer, "Depot": `python print_server.py SOCKET FOLDER`.

It keeps each job in FOLDER, and refuses jobs while a file named "rejecting" lies there. It is a
process of its own, because Qt holds the interpreter lock while it waits for an answer.
"""

import struct
import sys
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import ThreadingUnixStreamServer
from threading import Thread

CREATE_JOB, SEND_DOCUMENT, NOT_ACCEPTING_JOBS = 0x0005, 0x0006, 0x0506


def attribute(tag, name, value):
    return struct.pack(f">BH{len(name)}sH", tag, len(name), name, len(value)) + value


OPERATION = b"\x01" + attribute(0x47, b"attributes-charset", b"utf-8")
OPERATION += attribute(0x48, b"attributes-natural-language", b"en")
PRINTER = b"\x04" + attribute(0x42, b"printer-name", b"Depot")
PRINTER += attribute(0x45, b"printer-uri-supported", b"ipp://localhost/printers/Depot")
JOB = b"\x02" + attribute(0x21, b"job-id", struct.pack(">I", 1))


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        request, folder = b"".join(self._body()), Path(sys.argv[2])
        operation, status = int.from_bytes(request[2:4]), 0
        groups = JOB if operation in (CREATE_JOB, SEND_DOCUMENT) else PRINTER
        if operation == CREATE_JOB and (folder / "rejecting").exists():
            status, groups = NOT_ACCEPTING_JOBS, b""
        if operation == SEND_DOCUMENT:
            (folder / "job.pdf").write_bytes(request[request.index(b"%PDF") :])
        reply = request[:2] + status.to_bytes(2) + request[4:8] + OPERATION + groups + b"\x03"
        self.send_response(200)
        self.send_header("Content-Type", "application/ipp")
        self.send_header("Content-Length", str(len(reply)))
        self.end_headers()
        self.wfile.write(reply)

    def _body(self):
        if length := self.headers["Content-Length"]:
            yield self.rfile.read(int(length))
            return
        while size := int(self.rfile.readline(), 16):
            yield self.rfile.read(size + 2)[:-2]
        self.rfile.readline()

    def log_message(self, *_):
        pass


if __name__ == "__main__":
    server = ThreadingUnixStreamServer(sys.argv[1], Handler)
    server.daemon_threads = True  # CUPS keeps its connections open
    Thread(target=server.serve_forever, daemon=True).start()
    print("ready", flush=True)
    sys.stdin.read()  # until the test ends, or crashes
