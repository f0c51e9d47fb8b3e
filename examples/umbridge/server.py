"""Serves Ishigami's function by UM-Bridge 1.0, to this machine only: server.py [PORT]"""

import json
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from math import sin


class Handler(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        self.reply({"protocolVersion": 1.0, "models": ["forward"]})

    def do_POST(self) -> None:
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.path == "/Evaluate":
            x1, x2, x3 = request["input"][0]
            a, b = request["config"].get("a", 7), request["config"].get("b", 0.1)
            self.reply({"output": [[sin(x1) + a * sin(x2) ** 2 + b * x3**4 * sin(x1)]]})
        else:
            self.reply({"inputSizes": [3]} if self.path == "/InputSizes" else {"outputSizes": [1]})

    def reply(self, answer: object) -> None:
        self.send_response_only(200)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())


server = ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1]) if len(sys.argv) > 1 else 4242), Handler)
print(f"http://127.0.0.1:{server.server_port}", flush=True)
server.serve_forever()
