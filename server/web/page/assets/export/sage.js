import { summands } from "../expression.js";
import { indented, polynomials, ringOf, script } from "./ring.js";

/** @import { Result, Ring } from "./ring.js" */

const ORDERS = { drl: "degrevlex", deglex: "deglex", lex: "lex" };
const MEANINGS = {
  recurrence: "the sum of p * u(index + k)",
  differential: "the sum of p * (the k-th derivative of F)",
  algebraic: "the sum of p * F^k",
};
const LONGEST_SUM = 200;

/** Python's compiler recurses on a sum, and gives up on a long one.
 * @type {(text: string) => string} */
function shallow(text) {
  const pieces = summands(text);
  const runs = [];
  for (let start = 0; start < pieces.length; start += LONGEST_SUM) {
    runs.push(
      pieces
        .slice(start, start + LONGEST_SUM)
        .join(" ")
        .replace(/^\+ /, ""),
    );
  }
  return runs.length === 1 ? text : `sum([${runs.join(",\n    ")}])`;
}

/** @type {(ring: Ring) => string} */
function field({ characteristic, degree, modulus }) {
  if (modulus) {
    return `K.<a> = GF(${characteristic}^${degree}, modulus=GF(${characteristic})["a"]("${modulus}"))`;
  }
  return characteristic === "0" ? "K = QQ" : `K = GF(${characteristic})`;
}

/** @type {(result: Result) => string} */
export function asSage(result) {
  const ring = ringOf(result);
  const order = Array.isArray(ring.order)
    ? `TermOrder(matrix(${JSON.stringify(ring.order)}))`
    : `"${ORDERS[ring.order]}"`;
  const setting = [
    field(ring),
    `R.<${ring.ranked.join(", ")}> = PolynomialRing(K, ${ring.ranked.length}, order=${order})`,
  ];
  if ("basis" in result) {
    return script("#", ring, [
      ...setting,
      `J = R.ideal([\n${indented(polynomials(result, ring).map(shallow))}\n])`,
    ]);
  }
  const relations = result.relations.map(({ terms }) => {
    const entries = terms.map(
      ([text, k]) =>
        `${k.length === 1 ? k[0] : `(${k.join(", ")})`}: R(${shallow(ring.rename(text))})`,
    );
    return `{${entries.join(", ")}}`;
  });
  return script("#", ring, [
    ...setting,
    `# Each relation is {k: p}, and says that ${MEANINGS[result.kind]} is zero.`,
    `relations = [\n${indented(relations)}\n]`,
  ]);
}
