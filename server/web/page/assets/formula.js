// Mathematics as MathML. A long sum shows its ends, and more of itself on request.
import { button, html, mathml } from "./dom.js";
import { spaced, summands, tokens } from "./expression.js";
import { abridge, plural } from "./words.js";

/** @import { Token } from "./expression.js" */

const FIRST_SUMMANDS = 16;
const MORE_SUMMANDS = 200;

/** @type {Record<string, string>} */
const SIGNS = { "-": "−", "'": "′" };

/** @type {(text: string) => Element} */
const number = (text) => mathml("mn", {}, abridge(text));

/** @type {(token: Token, before: Token | undefined, after: Token | undefined) => Element} */
function signElement({ text }, before, after) {
  if (text === "*") {
    // 2x and xy need no dot; a product with a term of the sequence reads better with one.
    const isVisible = before?.text === ")" || after?.kind === "number" || after?.text === "u";
    const space = isVisible ? "0.12em" : "0.04em";
    return mathml("mo", { lspace: space, rspace: space }, isVisible ? "·" : "\u2062");
  }
  const isTight = "()'".includes(text) || (text === "-" && ["(", "="].includes(before?.text ?? ""));
  return isTight
    ? mathml("mo", { stretchy: "false", lspace: 0, rspace: 0 }, SIGNS[text] ?? text)
    : mathml("mo", { form: "infix" }, SIGNS[text] ?? text);
}

/** @type {(token: Token, position: number, all: Token[]) => Element} */
function tokenElement(token, position, all) {
  const parts = token.text.split("/");
  let node;
  if (token.kind === "sign") {
    node = signElement(token, all[position - 1], all[position + 1]);
  } else if (token.kind === "name") {
    node = mathml("mi", {}, token.text);
  } else {
    node = parts.length === 1 ? number(token.text) : mathml("mfrac", {}, ...parts.map(number));
  }
  node = token.subscript ? mathml("msub", {}, node, number(token.subscript)) : node;
  return token.power ? mathml("msup", {}, node, number(token.power)) : node;
}

/** @type {(text: string) => Element} */
const summandElement = (text) => mathml("math", {}, ...tokens(text).map(tokenElement));

/** @type {(text: string, kind?: string) => HTMLElement} */
export function formula(text, kind = "") {
  const pieces = summands(spaced(text), true);
  const node = html("span", { class: `formula ${kind}` });
  if (pieces.length <= FIRST_SUMMANDS + 2) {
    node.append(...pieces.map(summandElement));
    return node;
  }
  let shown = 0;
  /** @type {(more: number) => void} */
  const reveal = (more) => {
    const end = Math.min(shown + more, pieces.length - 1);
    gap.before(...pieces.slice(shown, end).map(summandElement));
    shown = end;
    gap.textContent = `… ${plural(pieces.length - 1 - shown, "more term")} …`;
    gap.hidden = shown === pieces.length - 1;
  };
  const gap = button("", () => reveal(MORE_SUMMANDS));
  gap.className = "link hint";
  node.append(gap, summandElement(pieces[pieces.length - 1]));
  reveal(FIRST_SUMMANDS);
  return node;
}
