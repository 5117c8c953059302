import { toLatex } from "../expression.js";

/** @import { Result } from "./ring.js" */

/** @type {(result: Result) => string} */
export function asLatex(result) {
  const equations =
    "basis" in result
      ? result.basis.map((g) => g.recurrence ?? `${g.polynomial} = 0`)
      : result.relations.map(({ equation }) => equation);
  return [
    `% Guessed by relguess over ${result.field}${result.modulus ? `, with ${result.modulus} = 0` : ""}. Verdict: ${result.verdict}.`,
    "\\begin{align*}",
    equations.map((text) => `  ${toLatex(text).replace(" = ", " &= ")}`).join(" \\\\\n"),
    "\\end{align*}",
    "",
  ].join("\n");
}
