// The service writes mathematics as plain text, such as "(n + 2)*u(n+1) = 3/2*x^2 - 1". This file
// cuts such text into pieces, which formula.js sets as MathML and exports.js as LaTeX.

/**
 * @typedef {object} Token
 * @property {"number" | "name" | "sign"} kind
 * @property {string} text A number may be a fraction.
 * @property {string} subscript Of x12, x_12.
 * @property {string} power
 */

const TOKEN = /(?:(\d+(?:\/\d+)?)|([A-Za-z_]\w*)|(\S))(?:\^(\d+|\(\d+\)))?/g;

/** Puts spaces around each + and - between operands, except in a term such as u(i+1).
 * @type {(text: string) => string} */
export const spaced = (text) =>
  text.replace(/\bu\([^)]*\)|(?<=[\w)])([-+])/g, (whole, sign) => (sign ? ` ${sign} ` : whole));

/** Cuts before each +, - and = that stands between spaces, outside brackets unless `isDeep`.
 * @type {(text: string, isDeep?: boolean) => string[]} */
export function summands(text, isDeep = false) {
  const pieces = [];
  let start = 0;
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/[()]| [-+=] /g)) {
    if (mark.length === 1) {
      depth += mark === "(" ? 1 : -1;
    } else if (depth === 0 || isDeep) {
      pieces.push(text.slice(start, index));
      start = index + 1;
    }
  }
  pieces.push(text.slice(start));
  return pieces;
}

/** @type {(text: string) => Token[]} */
export function tokens(text) {
  return [...text.matchAll(TOKEN)].map(([, number, name, sign, power = ""]) => {
    const [, letter, subscript = ""] = /^([A-Za-z])_?(\d+)$/.exec(name ?? "") ?? [];
    const kind = number ? "number" : name ? "name" : "sign";
    return { kind, text: number ?? letter ?? name ?? sign, subscript, power };
  });
}

/** @type {(token: Token) => string} */
function latexBase({ kind, text }) {
  if (kind === "number") {
    return text.replace(/(\d+)\/(\d+)/, "\\frac{$1}{$2}");
  }
  if (kind === "name") {
    return text.length === 1 ? text : `\\mathit{${text.replaceAll("_", "\\_")}}`;
  }
  return text === "*" ? "\\," : /[-+=(),'/]/.test(text) ? text : "";
}

/** @type {(text: string) => string} */
export function toLatex(text) {
  /** @type {(token: Token) => string} */
  const write = (token) =>
    latexBase(token) +
    (token.subscript && `_{${token.subscript}}`) +
    (token.power && `^{${token.power}}`);
  return text
    .split(" ")
    .map((word) => tokens(word).map(write).join(""))
    .join(" ");
}
