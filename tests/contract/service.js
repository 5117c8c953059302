// The real program and an oracle, each on a free loopback port, for the tests in Node.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { json } from "node:stream/consumers";

export const range = (length) => Array.from({ length }, (_, i) => i);

export async function startService({ token, flags = [] } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "relguess-web-"));
  const words = ["serve", "--listen", "127.0.0.1:0", "--store", join(folder, "jobs.db"), ...flags];
  if (token) {
    writeFileSync(join(folder, "tokens"), `${token}\n`, { mode: 0o600 });
    words.push("--token-file", join(folder, "tokens"));
  }
  const child = spawn(process.env.RELGUESS_PROGRAM ?? "build/relguess", words, {
    stdio: ["ignore", "ignore", "pipe"],
  });
  const exit = once(child, "exit");
  const log = [];
  const url = await new Promise((resolve, reject) => {
    exit.then(() => reject(new Error(`The service ended: ${log.join("\n")}`)), reject);
    createInterface(child.stderr).on("line", (line) => {
      log.push(line);
      const [address] = /127\.0\.0\.1:[1-9]\d*/.exec(line) ?? [];
      if (address) {
        resolve(`http://${address}`);
      }
    });
  });
  return {
    url,
    folder,
    log,
    async stop() {
      child.kill("SIGKILL");
      await exit;
      rmSync(folder, { recursive: true, maxRetries: 3 });
    },
  };
}

/** It answers `answered` requests with term(...index), and then hangs. */
export async function startOracle(term, answered = Infinity) {
  const asked = [];
  const headers = [];
  const server = createServer(async (request, response) => {
    const { indices } = await json(request);
    if (headers.push(request.headers) <= answered) {
      asked.push(...indices.map(String));
      response.end(JSON.stringify({ values: indices.map((index) => String(term(...index))) }));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    asked,
    headers,
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
}

export const catalan = (n) =>
  range(n).reduce((c, k) => (c * BigInt(4 * k + 2)) / BigInt(k + 2), 1n);
