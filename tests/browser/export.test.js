// The page's "copy as" texts. Singular and the shell really run theirs.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, it } from "node:test";
import { asCurl } from "../../server/web/page/assets/export/curl.js";
import { asLatex } from "../../server/web/page/assets/export/latex.js";
import { asMaple } from "../../server/web/page/assets/export/maple.js";
import { asSage } from "../../server/web/page/assets/export/sage.js";
import { asSingular } from "../../server/web/page/assets/export/singular.js";
import { catalan, range, startService } from "../contract/service.js";

const TOKEN = "a-token-for-the-exports";
const POINTS = [
  [1, 2, 3],
  [2, 5, 1],
  [3, 1, 4],
  [5, 3, 2],
  [4, 7, 7],
  [6, 4, 9],
  [7, 9, 5],
];
const cubeTerm = (index) =>
  POINTS.reduce(
    (sum, p) => sum + index.reduce((product, e, k) => product * BigInt(p[k]) ** BigInt(e), 1n),
    0n,
  );
const CUBE = range(15).map((i) =>
  range(15).map((j) => range(15).map((k) => String(cubeTerm([i, j, k])))),
);
const CATALAN = range(24).map((n) => String(catalan(n)));

let service;
before(async () => {
  service = await startService({ token: TOKEN });
});
after(() => service.stop());

async function resultOf(task, request) {
  const headers = { Authorization: `Bearer ${TOKEN}` };
  const response = await fetch(`${service.url}/v1/${task}`, {
    method: "POST",
    headers,
    body: JSON.stringify(request),
  });
  const job = await response.json();
  assert.ok(job.result, job.detail);
  return job.result;
}

const singular = (script) =>
  execFileSync("Singular", ["-q", "--no-rc"], { input: `${script}\nquit;\n`, encoding: "utf8" })
    .trim()
    .split("\n")
    .filter((line) => !line.includes("considering the image in Q"));

const body = (text) => text.split("\n").slice(1).join("\n");

it("gives Singular the same ideal, under the same order", async () => {
  const requests = [
    { terms: CUBE },
    { terms: CUBE, order: "deglex", field: "GF(2147483647)" },
    { terms: CUBE, order: { name: "lex", variables: ["z", "x", "y"] }, field: "GF(65537)" },
    { terms: CUBE, order: { weights: [1, 3, 2] } },
    { terms: CUBE, order: { weights: [2, 1, 2], variables: ["z", "x", "y"] } },
    { terms: CUBE, field: "GF(2305843009213693951)", variables: ["quit", "x(1)", "x1"] },
    { terms: [1, 2, 4, 9, 3, 6, 12, 5], field: "GF(2^4)" },
    { terms: [1, "4000000000", 7, "9000000000"], field: "GF(2147483647^2)" },
  ];
  for (const request of requests) {
    const result = await resultOf("guess", request);
    const ranked = result.order.variables ?? result.variables;
    const leading = result.basis.map((g) =>
      ranked.map((name) => g.leading[result.variables.indexOf(name)]),
    );
    const asked = leading.map(
      (_, i) => `v = leadexp(J[${i + 1}]); intvec(v[1..${ranked.length}]);`,
    );
    const [size, ...exponents] = singular(
      `${asSingular(result)} vdim(std(J)); intvec v; ${asked.join("")}`,
    );
    assert.deepEqual(exponents, leading.map(String), JSON.stringify(result.order));
    assert.equal(
      Number(size),
      result.staircase.length * (request.field === "GF(2147483647^2)" ? 2 : 1),
    );
  }
});

it("gives Singular room for a large exponent", async () => {
  const result = await resultOf("guess", {
    terms: [
      [1, 1, 1],
      [1, 1, 1],
      [1, 1, 1],
    ],
    field: "GF(7)",
  });
  result.basis = [{ polynomial: "x^100000 + y", leading: [100000, 0] }];
  assert.deepEqual(singular(`${asSingular(result)} deg(J[1]);`), ["100000"]);
});

it("gives Singular operators that act as they should", async () => {
  const checks = {
    recurrence: "J[1] == Sn*(n + 1) - 4*n - 2;",
    differential: "J[1] == Dx*(4*x^2 - x)*Dx + (2*x - 1)*Dx + 2;",
    algebraic: "J[1] == x*F^2 - F + 1;",
  };
  for (const [kind, check] of Object.entries(checks)) {
    assert.deepEqual(
      singular(asSingular(await resultOf("holonomic", { terms: CATALAN, kind })) + check),
      ["1"],
    );
  }
});

it("writes Sage, Maple and LaTeX", async () => {
  const halves = await resultOf("guess", { terms: [8, -4, 2, -1, "1/2"], variables: ["t1"] });
  assert.equal(
    body(asSage(halves)),
    'K = QQ\nR.<t1> = PolynomialRing(K, 1, order="degrevlex")\nJ = R.ideal([\n  t1 + 1/2\n])\n',
  );
  assert.equal(body(asMaple(halves)), "T := tdeg(t1):\nG := [\n  t1 + 1/2\n];\n");
  assert.equal(
    body(asLatex(halves)),
    "\\begin{align*}\n  u(i+1) &= -\\frac{1}{2}\\,u(i)\n\\end{align*}\n",
  );

  const extension = await resultOf("guess", { terms: [1, 2, 4, 8], field: "GF(2^4)" });
  assert.match(
    asSage(extension),
    /^K\.<a> = GF\(2\^4, modulus=GF\(2\)\["a"\]\("a\^4 \+ a \+ 1"\)\)$/m,
  );
  assert.match(asMaple(extension), /^alias\(a = RootOf\(_Z\^4 \+ _Z \+ 1\)\):$/m);

  const differential = await resultOf("holonomic", { terms: CATALAN, kind: "differential" });
  assert.match(asSage(differential), /\{2: R\(4\*x\^2 - x\), 1: R\(10\*x - 2\), 0: R\(2\)\}/);
  assert.ok(
    asMaple(differential).includes(
      "(4*x^2 - x)*diff(F(x), x$2) + (10*x - 2)*diff(F(x), x$1) + (2)*F(x) = 0",
    ),
  );
  assert.ok(
    asLatex(differential).includes("(4\\,x^{2}-x)\\,F''(x) + (10\\,x-2)\\,F'(x) + 2\\,F(x) &= 0"),
  );
});

it("writes curl commands that run, whatever the text holds", () => {
  const title = '@Bob\'s "$(echo 9)" `echo 9` \\ ! table\u001b';
  const name = "-it's $HOME.txt";
  writeFileSync(join(service.folder, name), "1 3 9 27");
  const files = [
    `${title}\n1 3 9 27\n`,
    `${title}\n1 3 9 27${" ".repeat(200_000)}`,
    { name },
    undefined,
  ];
  for (const file of files) {
    const fields = {
      field: "GF(7)",
      order: { weights: [1] },
      options: { seed: 1 },
      terms: file ? undefined : [1, 3, 9],
    };
    const command = asCurl({ task: "guess", file, fields }, `${service.url}/#job=x`, true);
    assert.ok(!command.includes("\u001b"));
    const env = { PATH: process.env.PATH, RELGUESS_TOKEN: TOKEN };
    const job = JSON.parse(execFileSync("sh", { input: command, cwd: service.folder, env }));
    assert.equal(job.result?.basis[0].polynomial, "x + 4", job.detail);
  }
});

it("leaves an oracle's secrets out of a curl command", () => {
  const cases = {
    "https://me:hush@o.example/a&b/{0}": "https://REDACTED@o.example/a&b/{0}",
    "https://o.example/?key=hush&n={0},{1}&hush":
      "https://o.example/?key=REDACTED&n={0},{1}&REDACTED",
    "https://o.example/?q=hush-{0}": "https://o.example/?q=REDACTED{0}",
  };
  for (const [url, shown] of Object.entries(cases)) {
    const oracle = { url, headers: { Authorization: "hush" } };
    const command = asCurl(
      { task: "guess", fields: { oracle } },
      "http://me:hush@s.example/",
      false,
    );
    assert.ok(command.includes(`"${shown}"`) && !command.includes("hush"), command);
  }
});
