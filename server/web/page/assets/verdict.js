// Verdicts in plain words.
import { html } from "./dom.js";
import { count, plural } from "./words.js";

/** @import { GuessResult, HolonomicResult } from "./types.js" */

const NOT_A_PROOF = "That is strong evidence, though not a proof.";

/** @type {(verdict: string, headline: string, explanation: string) => HTMLElement} */
export const verdictView = (verdict, headline, explanation) =>
  html(
    "div",
    { class: `verdict ${verdict}` },
    html("h2", { tabindex: -1 }, headline),
    html("p", {}, explanation),
  );

/** @type {(relations: {spare: number}[]) => string} */
function evidence(relations) {
  const spare = relations.reduce((least, relation) => Math.min(least, relation.spare), Infinity);
  const checks = plural(spare, "check");
  return relations.length === 1
    ? `It holds on every known term, and passed ${checks} that it was not fitted to.`
    : `Each holds on every known term, and passed at least ${checks} that it was not fitted to.`;
}

/** @type {(relations: {verdict: string}[], verdict: string) => number} */
const tally = (relations, verdict) => relations.filter((r) => r.verdict === verdict).length;

/** @type {(result: GuessResult) => string} */
const shortfall = ({ terms_needed: needed }) =>
  needed ? `at least ${plural(needed, "more term")}` : "more terms";

/** @type {(result: GuessResult) => [string, string]} */
function guessWords(result) {
  const { basis, verdict } = result;
  if (verdict === "confirmed") {
    const subject =
      basis.length === 1
        ? "one recurrence generates"
        : `${count(basis.length)} recurrences generate`;
    const object = result.variables.length === 1 ? "sequence" : "table";
    return [`Confirmed: ${subject} the ${object}.`, `${evidence(basis)} ${NOT_A_PROOF}`];
  }
  if (verdict === "partial") {
    const confirmed = basis.filter((relation) => relation.verdict === "confirmed");
    const subject =
      confirmed.length === 1
        ? "one recurrence holds"
        : `${count(confirmed.length)} recurrences hold`;
    const rest = confirmed.length < basis.length ? " The others are not confirmed." : "";
    return [
      `Partly confirmed: ${subject}, but the table is not determined.`,
      `${evidence(confirmed)}${rest} A full set takes more terms to confirm, and many tables have none.`,
    ];
  }
  if (verdict === "refuted") {
    return [
      "Refuted: the terms contradict this guess.",
      `Known terms break ${count(tally(basis, "refuted"))} of ${plural(basis.length, "recurrence")} ` +
        `from ${result.algorithm}. Try the algorithm auto.`,
    ];
  }
  return [
    `Unconfirmed: it takes ${shortfall(result)}.`,
    basis.length > 0
      ? "Any finite table fits some recurrence. What follows fits, but too few terms are left " +
        "over to check it, so it may be a coincidence. More terms are needed."
      : "These terms support no recurrence with constant coefficients. More terms are needed.",
  ];
}

/** @type {(result: GuessResult) => HTMLElement} */
export const guessVerdict = (result) => verdictView(result.verdict, ...guessWords(result));

/** @type {(result: HolonomicResult) => string} */
export function ruledOut({ ruled_out: pairs = [] }) {
  const shown =
    pairs.length <= 3 ? pairs : [pairs[0], pairs[pairs.length >> 1], pairs[pairs.length - 1]];
  const texts = shown.map(({ order, degree }) => `order ${order} with degree ${degree}`);
  return texts.length > 0 ? `Ruled out: up to ${texts.join("; ")}.` : "";
}

/** @type {(result: HolonomicResult) => HTMLElement} */
export function holonomicVerdict(result) {
  const confirmed = result.relations.filter(({ verdict }) => verdict === "confirmed");
  if (confirmed.length === 0) {
    const explanation = `No relation with polynomial coefficients is confirmed. ${ruledOut(result)}`;
    return verdictView(result.verdict, "Unconfirmed: more terms are needed.", explanation);
  }
  const lead = result.verdict === "confirmed" ? "Confirmed" : "Partly confirmed";
  const noun = result.kind === "recurrence" ? "recurrence" : `${result.kind} equation`;
  return verdictView(
    result.verdict,
    `${lead}: ${confirmed.length === 1 ? `one ${noun}` : plural(confirmed.length, noun)} with polynomial coefficients.`,
    `${evidence(confirmed)} ${NOT_A_PROOF}`,
  );
}
