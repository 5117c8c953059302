// What every computer algebra system is told: a field, variables, an order and polynomials.

/** @import { GuessResult, HolonomicResult } from "../types.js" */
/** @typedef {GuessResult | HolonomicResult} Result */

/**
 * @typedef {object} Ring
 * @property {string} characteristic "0" for Q.
 * @property {string} degree Over the prime field.
 * @property {string | undefined} modulus In a.
 * @property {string[]} variables By index, under names that are safe in every system.
 * @property {string[]} ranked The same, largest first.
 * @property {"drl" | "deglex" | "lex" | number[][]} order Or the square matrix of a weighted one.
 * @property {(text: string) => string} rename Puts the safe names into a polynomial.
 * @property {string[]} remarks For a comment on top.
 */

const SAFE_NAME = /^[a-z](_?\d+)?$/;
const NAME = /[A-Za-z_]\w*(?:\(\d+\))*/g;

/** A job may have asked for `forms` without the texts.
 * @type {(result: Result) => boolean} */
export const canExport = (result) =>
  "basis" in result ? Boolean(result.basis[0]?.polynomial) : result.relations.length > 0;

/** Weights, then degree, then reverse lex. The systems' own weighted orders skip the degree. The
 * first variable whose weight differs needs no row, since the rows above settle its exponent.
 * @type {(weights: number[]) => "drl" | number[][]} */
function weightedOrder(weights) {
  const settled = weights.findIndex((weight) => weight !== weights[0]);
  const ties = [...weights.keys()]
    .filter((k) => k > 0 && k !== settled)
    .reverse()
    .map((k) => weights.map((_, column) => (column === k ? -1 : 0)));
  return settled < 0 ? "drl" : [weights, weights.map(() => 1), ...ties];
}

/** @type {(result: Result) => {ranking: number[], order: Ring["order"]}} */
function readOrder(result) {
  const given = "order" in result ? result.order : "drl";
  const names = (typeof given === "object" && given.variables) || result.variables;
  const ranking = names.map((name) => result.variables.indexOf(name));
  if (typeof given === "string") {
    return { ranking, order: given };
  }
  return {
    ranking,
    order: "weights" in given ? weightedOrder(ranking.map((k) => given.weights[k])) : given.name,
  };
}

/** A user's name may be a keyword or a command somewhere, so only the plainest are kept.
 * @type {(result: Result) => Ring} */
export function ringOf(result) {
  const [, characteristic = "0", degree = "1"] =
    /^GF\((\d+)(?:\^(\d+))?\)$/.exec(result.field) ?? [];
  const isSafe = result.variables.every((name) => SAFE_NAME.test(name));
  const variables = isSafe ? result.variables : result.variables.map((_, k) => `x${k + 1}`);
  const renamed = new Map(result.variables.map((name, k) => [name, variables[k]]));
  const { ranking, order } = readOrder(result);
  return {
    characteristic,
    degree,
    modulus: result.modulus,
    variables,
    ranked: ranking.map((k) => variables[k]),
    order,
    rename: (text) => (isSafe ? text : text.replace(NAME, (name) => renamed.get(name) ?? name)),
    remarks: [
      `Guessed by relguess over ${result.field}. Verdict: ${result.verdict}.`,
      ...(isSafe
        ? []
        : [`The variables are renamed to ${variables.join(", ")}, in the order of the indices.`]),
    ],
  };
}

/** @type {(result: GuessResult, ring: Ring) => string[]} */
export const polynomials = ({ basis }, ring) => basis.map((g) => ring.rename(g.polynomial ?? ""));

/** Each relation as a sum of its coefficients, each times what `factor` makes of its exponents.
 * @type {(result: HolonomicResult, ring: Ring, factor: (exponents: number[]) => string) => string[]} */
export const operators = ({ relations }, ring, factor) =>
  relations.map(({ terms }) =>
    terms
      .map(([text, exponents]) =>
        [`(${ring.rename(text)})`, factor(exponents)].filter(Boolean).join("*"),
      )
      .join(" + "),
  );

/** @type {(name: string, exponent: number) => string} */
export const power = (name, exponent) =>
  exponent === 0 ? "" : exponent === 1 ? name : `${name}^${exponent}`;

/** @type {(items: string[]) => string} */
export const indented = (items) => items.map((item) => `  ${item}`).join(",\n");

/** @type {(marker: string, ring: Ring, lines: (string | false | undefined)[]) => string} */
export const script = (marker, ring, lines) =>
  [...ring.remarks.map((text) => `${marker} ${text}`), ...lines.filter(Boolean), ""].join("\n");
