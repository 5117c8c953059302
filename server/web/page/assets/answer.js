// The view of a job that succeeded: verdict, mathematics, tools, picture, and how it was found.
import { compare } from "./compare.js";
import { copyTools } from "./copy.js";
import { downloadButton, figures, hint, html, jobLink, note } from "./dom.js";
import { nextTerms } from "./next-terms.js";
import { basisView, byInterest, holonomicRelations } from "./relations.js";
import { generatingFunction, seriesFormula } from "./series.js";
import { staircaseView } from "./staircase.js";
import { toolbox } from "./toolbox.js";
import { guessVerdict, holonomicVerdict, ruledOut, verdictView } from "./verdict.js";
import { count, duration, sentence } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Answer, GuessResult, HolonomicResult, Job, Schemas, SeriesResult } from "./types.js" */

const SHOWN_JSON = 20_000;

/** @type {(...children: Child[]) => HTMLElement} */
const card = (...children) => html("div", { class: "card" }, ...children);

/** @type {(job: Job) => Schemas["ResultBase"]} */
const common = (job) => /** @type {Schemas["ResultBase"]} */ (job.result);

/** The advice to try /v1/holonomic is stale once the page has done so.
 * @type {(job: Job, hasTriedHolonomic?: boolean) => HTMLElement[]} */
const warnings = (job, hasTriedHolonomic = false) =>
  common(job)
    .warnings.filter((text) => !(hasTriedHolonomic && text.includes("/v1/holonomic")))
    .map((text) => note("", sentence(text)));

/** How the input was understood: a misreading shows here first.
 * @type {(job: Job) => HTMLElement} */
function reading(job) {
  const { input, field, modulus, offset } = common(job);
  const parts = [
    input
      ? `Read as ${input.format} of size ${input.shape.map(count).join(" × ")}, over ${field}`
      : `Over ${field}`,
    modulus && `with ${modulus} = 0`,
    offset?.some(Boolean) && `from index ${offset.join(", ")}`,
  ];
  return hint(`${parts.filter(Boolean).join(", ")}.`);
}

/** @type {(job: Job, algorithm?: string) => HTMLElement} */
function runCard(job, algorithm) {
  const { stats } = job;
  /** @type {[string, string | false | undefined][]} */
  const rows = [
    ["Algorithm", algorithm],
    ["Terms read", stats?.queries ? count(stats.queries) : false],
    ["More to verify", stats?.verification_queries ? count(stats.verification_queries) : false],
    ["Round trips", stats?.round_trips ? count(stats.round_trips) : false],
    ["Multiplications", stats ? count(stats.operations.multiplications) : false],
    ["Computing", stats ? duration(stats.seconds.compute) : false],
  ];
  return card(
    html("h3", {}, "This job"),
    figures(rows.filter(([, value]) => value)),
    html(
      "div",
      { class: "row" },
      downloadButton("Download JSON", `relguess-${job.task}.json`, () => JSON.stringify(job)),
      jobLink(job.id, "Link to this job"),
    ),
  );
}

/** @type {(attempt: Job) => HTMLElement} */
function holonomicAttempt({ id, result }) {
  const outcome = result
    ? `confirmed nothing either. ${ruledOut(/** @type {HolonomicResult} */ (result))}`
    : "did not finish.";
  return note("", jobLink(id, "The search with polynomial coefficients"), ` ${outcome}`);
}

/** @type {(answer: Answer, attempt: Job | undefined) => Node[]} */
function guessView(answer, attempt) {
  const { job, submission } = answer;
  const result = /** @type {GuessResult} */ (job.result);
  const relations = byInterest(result);
  const picture = staircaseView(result, relations[0]);
  const isUsable = result.closed && result.verdict !== "refuted";
  return [
    card(
      guessVerdict(result),
      relations.length > 0 && basisView(relations, picture.choose),
      attempt && holonomicAttempt(attempt),
      ...warnings(job, Boolean(attempt)),
      reading(job),
      toolbox(
        [
          isUsable && { label: "Next terms", produce: (work) => nextTerms(work, answer) },
          isUsable && {
            label: "Generating function",
            produce: (work) => generatingFunction(work, answer),
          },
          submission && {
            label: "Compare algorithms",
            produce: (work) => compare(work, submission, result),
          },
        ],
        copyTools(answer),
      ),
    ),
    card(html("h3", {}, "Staircase"), picture.node),
    runCard(job, result.algorithm),
  ];
}

/** @type {(answer: Answer, guess: Job | undefined) => Node[]} */
function holonomicView(answer, guess) {
  const { job, submission } = answer;
  const result = /** @type {HolonomicResult} */ (job.result);
  const isUsable =
    result.kind === "recurrence" && result.variables.length === 1 && result.relations.length > 0;
  return [
    card(
      holonomicVerdict(result),
      result.relations.length > 0 && holonomicRelations(result),
      guess &&
        note(
          "",
          jobLink(guess.id, "The search with constant coefficients"),
          " came first, and confirmed nothing.",
        ),
      ...warnings(job),
      reading(job),
      toolbox(
        [
          isUsable && { label: "Next terms", produce: (work) => nextTerms(work, answer) },
          isUsable &&
            submission && {
              label: "Generating function",
              produce: (work) => generatingFunction(work, answer),
            },
        ],
        copyTools(answer),
      ),
    ),
    runCard(job),
  ];
}

/** A link may name a job of any task.
 * @type {(job: Job) => Node[]} */
function otherView(job) {
  const { verdict } = /** @type {{verdict?: string}} */ (job.result);
  const text = JSON.stringify(job.result);
  const isCut = text.length > SHOWN_JSON;
  return [
    card(
      verdictView(
        verdict ?? "",
        `The result of ${job.task}${verdict ? ` is ${verdict}` : ""}.`,
        "",
      ),
      job.task === "series"
        ? seriesFormula(/** @type {SeriesResult} */ (job.result))
        : html(
            "textarea",
            { readonly: true, rows: 12, "aria-label": "The result" },
            text.slice(0, SHOWN_JSON),
          ),
      isCut && hint("This is the start of the result. The download has all of it."),
      ...warnings(job),
    ),
    runCard(job),
  ];
}

/** `companion` is the other of a guess and the holonomic search that followed it.
 * @type {(answer: Answer, companion?: Job) => Node[]} */
export function answerView(answer, companion) {
  switch (answer.job.task) {
    case "guess":
      return guessView(answer, companion);
    case "holonomic":
      return holonomicView(answer, companion);
    default:
      return otherView(answer.job);
  }
}
