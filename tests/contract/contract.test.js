import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { farTerm } from "./client.js";
import { assertValid, description, descriptionText, named, readDescribed } from "./description.js";
import { catalan, range, startOracle, startService } from "./service.js";

const TOKEN = "a-token-for-the-contract";
const FIBONACCI = [0, 1, 1, 2, 3, 5, 8, 13, 21, 34];
const TABLE = range(9).map((i) => range(9).map((j) => 2 ** i * 3 ** j + (-1) ** j * 5 ** i + 1));
const CATALAN = range(24).map((n) => String(catalan(n)));
const { schemas } = description.components;
const TASKS = schemas.JobSummary.properties.task.enum;

let service;
const exercised = new Set();

async function call(method, route, status, { id, query = "", body, headers } = {}) {
  const operation = description.paths[route][method.toLowerCase()];
  const isJson = typeof body === "object";
  if (isJson && status < 400) {
    assertValid(operation.requestBody.content["application/json"].schema, body);
  }
  const response = await fetch(service.url + route.replace("{id}", id) + query, {
    method,
    headers: { Authorization: `Bearer ${TOKEN}`, ...headers },
    body: isJson ? JSON.stringify(body) : body,
  });
  const answer = await readDescribed(operation, response);
  assert.equal(response.status, status, JSON.stringify(answer));
  exercised.add(`${operation.operationId} ${status}`);
  return answer;
}

const run = async (task, body, query) =>
  (await call("POST", `/v1/${task}`, 200, { body, query })).result;
const submit = (task, body) =>
  call("POST", `/v1/${task}`, 202, { body, headers: { Prefer: "respond-async" } });
const ownProperties = (name) => schemas[name].allOf[1].properties;
const requestName = (task) => `${task.replace(/(?:^|-)(.)/g, (_, c) => c.toUpperCase())}Request`;

async function everyTaskRunsItsExample() {
  for (const task of TASKS) {
    const { example } =
      description.paths[`/v1/${task}`].post.requestBody.content["application/json"];
    await run(task, example);
    const { id } = await submit(task, example);
    const job = await call("GET", "/v1/jobs/{id}", 200, { id, headers: { Prefer: "wait=30" } });
    assert.equal(job.status, "succeeded");
  }
}

async function everyAlgorithmIsDescribed() {
  const { algorithms, tasks } = await call("GET", "/v1/algorithms", 200);
  assert.deepEqual(tasks.map(({ name }) => name).sort(), [...TASKS].sort());
  for (const task of TASKS) {
    const offered = algorithms.filter((a) => a.task === task).map(({ name }) => name);
    const described = ownProperties(requestName(task)).algorithm?.enum ?? [];
    assert.deepEqual(offered.sort(), [...described].sort());
  }
  const guessers = algorithms.filter(({ task }) => task === "guess");
  const options = { ...schemas.CommonOptions.properties, ...ownProperties("GuessOptions") };
  assert.deepEqual(new Set(guessers.flatMap((a) => a.options)), new Set(Object.keys(options)));
  for (const { name, options: taken } of guessers) {
    await run("guess", {
      terms: name === "berlekamp-massey" ? FIBONACCI : TABLE,
      algorithm: name,
      order: name === "shape-position" ? "lex" : "drl",
      options: { trace: true, ...(taken.includes("staircase_size") && { staircase_size: 3 }) },
    });
  }
}

async function optionalPartsOfAGuess() {
  const forms = ["polynomial", "terms", "recurrence", "latex"];
  await run("guess", { terms: TABLE, forms, order: { weights: [2, 3] }, offset: [1, -1] });
  await run("guess", { terms: TABLE, order: { name: "lex", variables: ["y", "x"] } });
  assert.ok((await run("guess", { terms: [1, 2, 4, 8, 3, 6, 12], field: "GF(2^4)" })).modulus);
  await run("guess", { entries: FIBONACCI.map((value, i) => ({ index: [i], value })) });
  const refuted = await run("guess", {
    terms: [1, 1, 1, 1, 1, 7],
    algorithm: "bms",
    options: { stop: 3 },
  });
  assert.ok(refuted.basis[0].fails_at);
  const changed = { terms: TABLE, algorithm: "shape-position", order: "lex", field: "GF(65537)" };
  assert.ok(
    (await run("guess", { ...changed, options: { change_variables: true } })).change_of_variables,
  );
  const { input } = await run(
    "guess",
    "My table\n;a;b;c\nr;0,5;1;2\ns;1;2;4\nt;2;4;8\n",
    "?field=Q",
  );
  assert.deepEqual([input.decimal, input.labels, input.shape], ["comma", "rows", [3, 3]]);
}

async function optionalPartsOfTheOtherTasks() {
  const { id } = await call("POST", "/v1/guess", 200, { body: { terms: TABLE } });
  assert.ok((await run("extend", { job: id, box: [2, 2] })).terms);
  await run("series", { terms: TABLE, algorithm: "projection" });
  const powers = await run("decompose", {
    terms: range(10).map((n) => 2 ** n + 8 ** n),
    generator: 2,
  });
  assert.ok(powers.components[0].exponents);
  await run("syzygies", {
    variables: ["x", "y"],
    matrix: [["1"], ["x + y"]],
    modulo: {
      points: [
        [0, 1],
        [2, 3],
      ],
      multiplicities: [1, 2],
    },
    module_order: "pot",
    shifts: [
      [0, 0],
      [1, 0],
    ],
  });
  for (const kind of schemas.HolonomicKind.enum) {
    assert.equal((await run("holonomic", { terms: CATALAN, kind })).verdict, "confirmed");
  }
  const none = await run("holonomic", "2 3 5 7 11 13 17 19 23 29 31 37");
  assert.ok(none.ruled_out.length > 0);
}

async function aJobsLife(t) {
  const oracle = await startOracle(catalan, 1);
  t.after(oracle.stop);
  const { id } = await submit("guess", {
    oracle: { url: oracle.url, dimension: 1, batch: 1, retries: 0 },
  });
  while ((await call("GET", "/v1/jobs/{id}/terms", 200, { id })).entries.length === 0) {
    assert.ok(
      ["queued", "running"].includes((await call("GET", "/v1/jobs/{id}", 200, { id })).status),
    );
  }
  const stream = await fetch(`${service.url}/v1/jobs/${id}/events`, {
    headers: { Authorization: `Bearer ${TOKEN}` },
  });
  assert.equal((await call("POST", "/v1/jobs/{id}/cancel", 200, { id })).status, "cancelled");
  const events = [...(await stream.text()).matchAll(/^event: (.*)\ndata: (.*)$/gm)];
  assert.deepEqual([events[0][1], events.at(-1)[1]], ["progress", "done"]);
  events.forEach(([, , data]) => assertValid(named("JobSummary"), JSON.parse(data)));
  await call("GET", "/v1/jobs/{id}/events", 200, { id });
  const { next } = await call("GET", "/v1/jobs", 200, { query: "?limit=2" });
  await call("GET", "/v1/jobs", 200, { query: `?status=succeeded&cursor=${next}` });
  await call("DELETE", "/v1/jobs/{id}", 204, { id });
  await call("GET", "/v1/jobs/{id}", 404, { id });
}

async function problems(t) {
  const oracle = await startOracle(() => "no number");
  t.after(oracle.stop);
  await call("POST", "/v1/guess", 400, { body: '{"terms": [1,' });
  await call("POST", "/v1/guess", 401, { body: "1", headers: { Authorization: "" } });
  await call("POST", "/v1/guess", 413, { body: "1 ".repeat(600_000) });
  await call("POST", "/v1/guess", 502, { body: { oracle: { url: oracle.url, dimension: 1 } } });
  await call("GET", "/v1/jobs", 422, { query: "?limit=0" });
  const { job, pointer } = await call("POST", "/v1/guess", 422, {
    body: { terms: [1], field: "GF(6)" },
  });
  assert.equal(pointer, "/field");
  assert.equal(
    (await call("GET", "/v1/jobs/{id}", 200, { id: job })).error.code,
    "invalid_request",
  );
}

async function theServicesOwnRoutes() {
  for (const route of ["/v1/limits", "/metrics", "/healthz", "/readyz", "/", "/openapi.yaml"]) {
    const isPublic = description.paths[route].get.security?.length === 0;
    await call("GET", route, isPublic ? 200 : 401, { headers: { Authorization: "" } });
    await call("GET", route, 200);
  }
  assert.equal(await call("GET", "/openapi.yaml", 200), descriptionText);
  for (const route of ["/", "/openapi.yaml"]) {
    const { headers } = await fetch(service.url + route, { method: "HEAD" });
    await call("GET", route, 304, { headers: { "If-None-Match": headers.get("ETag") } });
  }
}

async function theCheckCanFail() {
  const job = await call("POST", "/v1/guess", 200, { body: { terms: FIBONACCI } });
  const places = [
    (j) => j,
    (j) => j.stats.seconds,
    (j) => j.result,
    (j) => j.result.basis[0].shift,
  ];
  for (const place of places) {
    const altered = structuredClone(job);
    place(altered).undescribed = 1;
    assert.throws(() => assertValid(named("Job"), altered), /undescribed/);
  }
}

function everySuccessWasSeen() {
  const operations = Object.values(description.paths)
    .flatMap(Object.values)
    .filter((o) => o.responses);
  for (const { operationId, responses } of operations) {
    for (const status of Object.keys(responses).filter((key) => !key.endsWith("XX"))) {
      assert.ok(exercised.has(`${operationId} ${status}`), `${operationId} never gave ${status}`);
    }
  }
}

describe("openapi.yaml", { timeout: 120_000 }, () => {
  before(async () => {
    service = await startService({ token: TOKEN, flags: ["--max-body", "1M"] });
  });
  after(() => service.stop());
  it("describes each task, and its example runs", everyTaskRunsItsExample);
  it("lists the algorithms and options that the service has", everyAlgorithmIsDescribed);
  it("describes the optional parts of a guess", optionalPartsOfAGuess);
  it("describes the optional parts of the other tasks", optionalPartsOfTheOtherTasks);
  it("describes a job from start to deletion", aJobsLife);
  it("describes problems", problems);
  it("describes the service's own routes", theServicesOwnRoutes);
  it("is read so that an undescribed field fails", theCheckCanFail);
  it("has no success that these tests did not see", everySuccessWasSeen);
  it("generates a client that runs jobs", async () => {
    assert.deepEqual(await farTerm(service.url, TOKEN, FIBONACCI, 100), {
      recurrence: "u(i+2) = u(i+1) + u(i)",
      term: "354224848179261915075",
    });
  });
});
