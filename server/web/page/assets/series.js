// The generating function: rational after a guess, and an equation for it after a holonomic search.
import { hint, html, jobLink } from "./dom.js";
import { formula } from "./formula.js";
import { caution } from "./next-terms.js";
import { holonomicRelations } from "./relations.js";
import { requireSuccess } from "./service.js";
import { extent } from "./staircase.js";
import { withTask } from "./submission.js";

/** @import { Work } from "./panel.js" */
/** @import { Answer, ExtendResult, GuessResult, HolonomicResult, SeriesResult, Submission } from "./types.js" */

/** @type {(result: SeriesResult) => HTMLElement} */
export function seriesFormula({ variables, numerator, denominators }) {
  const factors = denominators.filter((text) => text !== "1");
  const below = factors.length > 1 ? factors.map((text) => `(${text})`).join("*") : factors[0];
  return html(
    "div",
    { class: "row" },
    formula(`F(${variables.join(",")}) =`),
    below
      ? html("span", { class: "fraction" }, formula(numerator), formula(below))
      : formula(numerator),
  );
}

/** The terms come from the relations, so that an oracle is not asked again and a job opened by
 * its link needs no request. The box holds every product of two leading or staircase monomials.
 * @type {(work: Work, id: string, result: GuessResult) => Promise<Submission>} */
async function regenerate(work, id, { basis, variables, field, modulus }) {
  const box = extent(
    basis.map((g) => g.leading),
    variables.length,
  ).map((most) => 2 * most + 2);
  const job = await work.run("Extending…", { task: "extend", fields: { job: id, box } });
  const { terms } = /** @type {ExtendResult} */ (requireSuccess(job).result);
  return { task: "series", fields: { terms, field, modulus } };
}

/** @type {(work: Work, answer: Answer) => Promise<Node[]>} */
async function rational(work, { job, submission }) {
  const guess = /** @type {GuessResult} */ (job.result);
  const source =
    submission && !submission.fields.oracle ? submission : await regenerate(work, job.id, guess);
  const request = withTask(source, "series", { variables: guess.variables });
  const series = requireSuccess(await work.run("Summing the series…", request));
  return [
    ...caution(guess.verdict),
    seriesFormula(/** @type {SeriesResult} */ (series.result)),
    hint("The first term is the constant one. ", jobLink(series.id, "Link to this job")),
  ];
}

/** @type {(work: Work, submission: Submission) => Promise<Node[]>} */
async function equation(work, submission) {
  for (const kind of ["algebraic", "differential"]) {
    const request = withTask(submission, "holonomic", { kind });
    const job = requireSuccess(await work.run(`Looking for an equation: ${kind}…`, request));
    const result = /** @type {HolonomicResult} */ (job.result);
    if (result.verdict === "confirmed") {
      return [
        holonomicRelations(result),
        hint("Here F(x) = Σ u(n)·xⁿ. ", jobLink(job.id, "Link to this job")),
      ];
    }
  }
  return [
    hint("These terms confirm no algebraic or differential equation for it. More are needed."),
  ];
}

/** @type {(work: Work, answer: Answer) => Promise<Node[]>} */
export const generatingFunction = (work, answer) =>
  answer.job.task === "holonomic" && answer.submission
    ? equation(work, answer.submission)
    : rational(work, answer);
