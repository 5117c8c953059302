#!/usr/bin/env python3
"""An oracle for relguess. Replace term() with your own, and run: python3 oracle.py [PORT]"""

import json
import sys
from fractions import Fraction
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


def term(i: int, j: int) -> int | Fraction:
    return (i + 1) * Fraction(2) ** i * Fraction(3) ** j + i * j


class Oracle(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"  # Keeps the connection open between batches.
    disable_nagle_algorithm = True

    def do_POST(self) -> None:
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        # Strings keep long numbers and fractions exact. Over GF(p) the service reduces them.
        values = [str(term(*index)) for index in request["indices"]]
        body = json.dumps({"values": values}).encode()
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


if __name__ == "__main__":
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)  # Python would refuse to print more than 4,300.
    server = ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1]) if sys.argv[1:] else 9000), Oracle)
    print(f"http://127.0.0.1:{server.server_port}/", flush=True)
    server.serve_forever()
