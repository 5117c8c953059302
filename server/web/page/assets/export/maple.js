import { indented, operators, polynomials, power, ringOf, script } from "./ring.js";

/** @import { HolonomicResult } from "../types.js" */
/** @import { Result, Ring } from "./ring.js" */

const ORDERS = { drl: "tdeg", deglex: "grlex", lex: "plex" };

/** @type {(kind: HolonomicResult["kind"], variables: string[], exponents: number[]) => string} */
function unknown(kind, variables, exponents) {
  const [k] = exponents;
  const series = `F(${variables[0]})`;
  if (kind === "recurrence") {
    const name = variables.includes("u") ? "U" : "u";
    return `${name}(${variables.map((index, i) => (exponents[i] ? `${index} + ${exponents[i]}` : index)).join(", ")})`;
  }
  if (kind === "differential") {
    return k === 0 ? series : `diff(${series}, ${variables[0]}$${k})`;
  }
  return power(series, k);
}

/** @type {(ring: Ring) => string} */
const orderOf = ({ order, ranked }) =>
  Array.isArray(order)
    ? `'matrix'(${JSON.stringify(order)}, [${ranked.join(", ")}])`
    : `${ORDERS[order]}(${ranked.join(", ")})`;

/** @type {(result: Result) => string} */
export function asMaple(result) {
  const ring = ringOf(result);
  const setting = [
    ring.characteristic !== "0" &&
      `P := ${ring.characteristic}:  # Compute mod P, or with characteristic = P.`,
    ring.modulus && `alias(a = RootOf(${ring.modulus.replaceAll("a", "_Z")})):`,
  ];
  if ("basis" in result) {
    return script("#", ring, [
      ...setting,
      `T := ${orderOf(ring)}:`,
      `G := [\n${indented(polynomials(result, ring))}\n];`,
    ]);
  }
  const sums = operators(result, ring, (exponents) =>
    unknown(result.kind, ring.variables, exponents),
  );
  return script("#", ring, [
    ...setting,
    `relations := {\n${indented(sums.map((sum) => `${sum} = 0`))}\n};`,
  ]);
}
