// Elements are built from nodes and strings and never from markup, so text stays text.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean>} Attributes */

/**
 * @template {Element} T
 * @param {T} node
 * @param {Attributes} attributes
 * @param {Child[]} children
 * @returns {T}
 */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) {
      node.setAttribute(name, value === true ? "" : String(value));
    }
  }
  for (const child of children) {
    if (child) {
      node.append(child);
    }
  }
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** @type {(tag: string, attributes: Attributes, ...children: Child[]) => SVGElement} */
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(tag: string, attributes: Attributes, ...children: Child[]) => Element} */
export const mathml = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/1998/Math/MathML", tag), attributes, children);

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function find(selector, type) {
  const node = document.querySelector(selector);
  if (!(node instanceof type)) {
    throw new TypeError(`The page has no ${selector}.`);
  }
  return node;
}

/** @type {(label: string, onClick: () => void) => HTMLButtonElement} */
export function button(label, onClick) {
  const node = html("button", { type: "button" }, label);
  node.addEventListener("click", onClick);
  return node;
}

/** @type {(...children: Child[]) => HTMLElement} */
export const hint = (...children) => html("p", { class: "hint" }, ...children);

/** @type {(tone: string, ...children: Child[]) => HTMLElement} */
export const note = (tone, ...children) => html("p", { class: `note ${tone}` }, ...children);

/** @type {(verdict: string) => HTMLElement} */
export const badge = (verdict) => html("span", { class: `badge ${verdict}` }, verdict);

/** @type {(id: string, text: string) => HTMLElement} */
export const jobLink = (id, text) => html("a", { href: `#job=${encodeURIComponent(id)}` }, text);

/** @type {(pairs: [string, Child][]) => HTMLElement} */
export const figures = (pairs) =>
  html(
    "dl",
    { class: "figures" },
    ...pairs.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))),
  );

/** A table that may be wider than the screen, and then scrolls by keyboard too.
 * @type {(label: string, kind: string, heads: string[], body: HTMLElement) => HTMLElement} */
export function table(label, kind, heads, body) {
  const head = html("tr", {}, ...heads.map((text) => html("th", { scope: "col" }, text)));
  return html(
    "div",
    { class: "scroller", role: "region", "aria-label": label, tabindex: 0 },
    html("table", { class: kind }, html("thead", {}, head), body),
  );
}

/** @type {(label: string, name: string, text: () => string) => HTMLButtonElement} */
export function downloadButton(label, name, text) {
  return button(label, () => {
    const href = URL.createObjectURL(new Blob([text()]));
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

/** Tells a screen reader.
 * @type {(text: string) => void} */
export function announce(text) {
  find("#announcer", HTMLElement).textContent = text;
}
