// The examples are computed, so none has a typo.

/** @type {(length: number) => number[]} */
const range = (length) => Array.from({ length }, (_, i) => i);

/** @type {(n: number, k: number) => number} */
const binomial = (n, k) => range(k).reduce((product, i) => (product * (n - i)) / (i + 1), 1);

/** @type {(n: number) => number} */
const fibonacci = (n) => range(n).reduce(([a, b]) => [b, a + b], [0, 1])[0];

/** @type {(n: number) => boolean} */
const isPrime = (n) => n > 1 && range(n).every((d) => d < 2 || n % d !== 0);

/** @type {(length: number, term: (n: number) => number) => string} */
const list = (length, term) => range(length).map(term).join(", ");

/** @type {(rows: number, width: (i: number) => number, term: (i: number, j: number) => number) => string} */
const table = (rows, width, term) =>
  range(rows)
    .map((i) =>
      range(width(i))
        .map((j) => term(i, j))
        .join(" "),
    )
    .join("\n");

/** @type {(length: number) => string} */
function shiftRegister(length) {
  const bits = [1, 0, 0, 1, 0, 1, 1];
  while (bits.length < length) {
    bits.push(bits[bits.length - 7] ^ bits[bits.length - 6]);
  }
  return bits.join(" ");
}

/** @type {(side: number, term: (i: number, j: number, k: number) => number) => string} */
function cube(side, term) {
  const indices = range(side);
  const planes = indices.map((i) => indices.map((j) => indices.map((k) => term(i, j, k))));
  return `[${planes.map((plane) => JSON.stringify(plane)).join(",\n")}]`;
}

/** @type {{name: string, terms: string, field?: string}[]} */
export const EXAMPLES = [
  { name: "Fibonacci", terms: list(12, fibonacci) },
  { name: "Catalan", terms: list(16, (n) => binomial(2 * n, n) / (n + 1)) },
  { name: "Primes", terms: range(72).filter(isPrime).join(", ") },
  { name: "Pascal’s triangle", terms: table(9, (i) => i + 1, binomial) },
  {
    name: "2-D table",
    terms: table(
      8,
      () => 8,
      (i, j) => fibonacci(i + j) + (i + 1) * (-1) ** j + 1,
    ),
  },
  { name: "3-D table", terms: cube(7, (i, j, k) => (i + 1) * (j + k) + 2 ** k) },
  { name: "Shift register", terms: shiftRegister(48), field: "GF(2)" },
];
