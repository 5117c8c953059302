// Every algorithm on the same input, one after another, so that none disturbs another's timing.
import { badge, hint, html, jobLink, table } from "./dom.js";
import { listAlgorithms } from "./service.js";
import { withTask } from "./submission.js";
import { sentence, count, duration } from "./words.js";

/** @import { Work } from "./panel.js" */
/** @import { Algorithm, GuessResult, Job, Submission } from "./types.js" */

const SECONDS_EACH = 20;
const HEADS = [
  "Algorithm",
  "Verdict",
  "Staircase",
  "Queries",
  "Multiplications",
  "Additions",
  "Inversions",
  "Time",
];

/** A table bounds an algorithm by itself. With an oracle the bounds come from the known answer:
 * they reach every product of a staircase monomial and a leading one.
 * @type {(algorithm: Algorithm, known: GuessResult, isOracle: boolean) => Record<string, unknown>} */
function boundsFor({ name, options }, { basis, staircase, variables }, isOracle) {
  if (name === "adaptive-bms") {
    return { staircase_size: Math.max(staircase.length, 1) };
  }
  if (!isOracle || name === "auto") {
    return {};
  }
  const monomials = [...staircase, ...basis.map((g) => g.leading)];
  const degree = monomials.reduce(
    (most, m) =>
      Math.max(
        most,
        m.reduce((sum, e) => sum + e),
      ),
    1,
  );
  if (options.includes("stop")) {
    return { stop: variables.map((_, k) => (k === 0 ? 2 * degree : 0)) };
  }
  if (options.includes("degree")) {
    return { degree: name === "border-basis" ? 2 * degree : degree };
  }
  return name === "shape-position" ? { staircase_size: Math.max(staircase.length, 1) } : {};
}

/** @type {(algorithm: Algorithm, known: GuessResult) => boolean} */
function applies({ orders }, { order, variables }) {
  const kind = typeof order === "string" ? order : "weights" in order ? "weighted" : order.name;
  return variables.length === 1 || orders.some((name) => name === kind);
}

/** @type {(name: string, job: Job) => HTMLElement} */
function row(name, { id, result, stats, error, status }) {
  const head = html("th", { scope: "row" }, jobLink(id, name));
  if (!result || !stats) {
    const reason = sentence(error?.detail ?? status);
    return html("tr", {}, head, html("td", { class: "prose", colspan: HEADS.length - 1 }, reason));
  }
  const { verdict, staircase } = /** @type {GuessResult} */ (result);
  const { multiplications, additions, inversions } = stats.operations;
  const cells = [
    badge(verdict),
    ...[staircase.length, stats.queries, multiplications, additions, inversions].map(count),
    duration(stats.seconds.compute),
  ];
  return html("tr", {}, head, ...cells.map((content) => html("td", {}, content)));
}

/** @type {(work: Work, submission: Submission, known: GuessResult) => Promise<Node[]>} */
export async function compare(work, submission, known) {
  const isOracle = Boolean(submission.fields.oracle);
  const body = html("tbody");
  const view = table("Algorithms compared", "comparison", HEADS, body);
  work.interim.append(view);
  for (const algorithm of await listAlgorithms("guess")) {
    if (applies(algorithm, known) && !work.isCancelled && !work.isAbandoned) {
      const request = withTask(submission, "guess", {
        algorithm: algorithm.name,
        order: known.order,
        variables: known.variables,
        options: { time_limit: SECONDS_EACH, ...boundsFor(algorithm, known, isOracle) },
      });
      body.append(row(algorithm.name, await work.run(`Running ${algorithm.name}…`, request)));
    }
  }
  const cost = isOracle
    ? " Each asked the oracle anew, with bounds taken from the answer above."
    : "";
  return [
    view,
    hint(
      `Those that take this order, for ${SECONDS_EACH} s at most. Over Q, operations are summed over the primes.${cost}`,
    ),
  ];
}
