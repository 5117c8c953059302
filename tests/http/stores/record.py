"""Writes a store with a job in every state, and the answers that go with it, for test_upgrade.c.

Run it once for each release that changes the schema or the sequel:

    python3 tests/http/stores/record.py build/relguess tests/http/stores/VERSION
"""

import http.client
import http.server
import json
import os
import pathlib
import signal
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time

TOKEN = "fixture-token"
POWERS = '{"terms": [1, 2, 4, 8, 16, 32]}'
ASYNC = {"Prefer": "respond-async"}


class Oracle(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        indices = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["indices"]
        body = json.dumps({"values": [2**i * 3**j for i, j in indices]}).encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def call(port, method, path, body=None, headers=None):
    link = http.client.HTTPConnection("127.0.0.1", port)
    link.request(method, path, body, {"Authorization": f"Bearer {TOKEN}", **(headers or {})})
    return json.loads(link.getresponse().read())


def make_jobs(port, node):
    oracle = http.server.HTTPServer(("127.0.0.1", 0), Oracle)
    threading.Thread(target=oracle.serve_forever, daemon=True).start()
    asking = {"oracle": {"url": f"http://127.0.0.1:{oracle.server_port}/", "dimension": 2}}
    ids = {
        "keyed": call(port, "POST", "/v1/guess", POWERS, {"Idempotency-Key": "fixture"})["id"],
        "oracle": call(port, "POST", "/v1/guess", json.dumps(asking))["id"],
        "failed": call(port, "POST", "/v1/guess", '{"terms": [1, "two"]}')["job"],
    }
    for worker in pathlib.Path(f"/proc/{node}/task/{node}/children").read_text().split():
        os.kill(int(worker), signal.SIGSTOP)
    for name in ("running", "running too", "cancelled", "queued"):
        ids[name] = call(port, "POST", "/v1/guess?field=GF(101)", "1 2 4 8 16 32", ASYNC)["id"]
        time.sleep(0.5)
    call(port, "POST", f"/v1/jobs/{ids['cancelled']}/cancel")
    return {
        name: {"job": call(port, "GET", f"/v1/jobs/{job}"), "terms": call(port, "GET", f"/v1/jobs/{job}/terms")}
        for name, job in ids.items()
    }


def main(program, stem):
    with tempfile.TemporaryDirectory() as folder:
        pathlib.Path(folder, "tokens").write_text(TOKEN)
        flags = ["--listen=127.0.0.1:0", "--workers=1", f"--store={stem}.db", f"--token-file={folder}/tokens"]
        with subprocess.Popen([program, "serve", *flags], stderr=subprocess.PIPE) as node:
            try:
                url = json.loads(node.stderr.readline())["url"]
                answers = make_jobs(int(url.split(":")[-1].strip("/")), node.pid)
            finally:
                node.kill()
    store = sqlite3.connect(f"{stem}.db")
    store.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    store.close()
    pathlib.Path(f"{stem}.json").write_text(json.dumps(answers, indent=1) + "\n")


main(*sys.argv[1:])
