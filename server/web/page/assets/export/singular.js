import { indented, operators, polynomials, power, ringOf, script } from "./ring.js";

/** @import { GuessResult, HolonomicResult } from "../types.js" */
/** @import { Result, Ring } from "./ring.js" */

const ORDERS = { drl: "dp", deglex: "Dp", lex: "lp" };
const LARGEST_PRIME = 2n ** 31n - 1n;
const LARGEST_EXTENDED_PRIME = 2n ** 29n;
const DEFAULT_EXPONENT_BOUND = 32767;

/** Singular's extension fields need a small prime. Past it, a is one more variable, and the
 * modulus one more generator of the ideal.
 * @type {(ring: Ring) => boolean} */
const adjoinsModulus = ({ modulus, characteristic }) =>
  Boolean(modulus) && BigInt(characteristic) > LARGEST_EXTENDED_PRIME;

/** @type {(name: string, ring: Ring, variables: string[], blocks: string[]) => string} */
function declaration(name, ring, variables, blocks) {
  const p = ring.characteristic;
  const primeField = BigInt(p) > LARGEST_PRIME ? `(integer, ${p})` : p;
  if (adjoinsModulus(ring)) {
    return `ring ${name} = ${primeField}, (${[...variables, "a"].join(", ")}), (${[blocks[0], "lp(1)", ...blocks.slice(1)].join(", ")});`;
  }
  const tail = `(${variables.join(", ")}), (${blocks.join(", ")});`;
  return ring.modulus
    ? `ring ${name} = (${p}, a), ${tail}\nminpoly = ${ring.modulus};`
    : `ring ${name} = ${primeField}, ${tail}`;
}

/** @type {(ring: Ring, generators: string[]) => string} */
const ideal = (ring, generators) =>
  `ideal J =\n${indented(adjoinsModulus(ring) ? [...generators, ring.modulus ?? ""] : generators)};`;

/** @type {(result: GuessResult, ring: Ring) => string[]} */
function commutative(result, ring) {
  const order = Array.isArray(ring.order)
    ? `M(${ring.order.flat().join(", ")})`
    : `${ORDERS[ring.order]}(${ring.ranked.length})`;
  const bound = 2 * result.basis.reduce((most, g) => Math.max(most, ...g.leading), 0);
  const blocks = bound > DEFAULT_EXPONENT_BOUND ? [order, `L(${bound})`] : [order];
  return [declaration("R", ring, ring.ranked, blocks), ideal(ring, polynomials(result, ring))];
}

/** Shifts and derivations are operators of an Ore algebra; F, in an algebraic equation, commutes.
 * @type {(result: HolonomicResult, ring: Ring) => string[]} */
function holonomic(result, ring) {
  const isShift = result.kind === "recurrence";
  const names =
    result.kind === "algebraic"
      ? ["F"]
      : ring.variables.map((name) => (isShift ? "S" : "D") + name);
  const all = [...names, ...ring.variables];
  const sums = operators(result, ring, (exponents) =>
    names
      .map((name, k) => power(name, exponents[k]))
      .filter(Boolean)
      .join("*"),
  );
  const blocks = [`dp(${all.length})`];
  if (result.kind === "algebraic") {
    return [declaration("R", ring, all, blocks), ideal(ring, sums)];
  }
  return [
    declaration("R0", ring, [...ring.variables, ...names], blocks),
    "matrix C[nvars(R0)][nvars(R0)];",
    ...names.map((name, k) => `C[${k + 1}, ${names.length + k + 1}] = ${isShift ? name : 1};`),
    "def R = nc_algebra(1, C);",
    "setring R;",
    ideal(ring, sums),
  ];
}

/** @type {(result: Result) => string} */
export function asSingular(result) {
  const ring = ringOf(result);
  return script(
    "//",
    ring,
    "basis" in result ? commutative(result, ring) : holonomic(result, ring),
  );
}
