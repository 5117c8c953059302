// Buttons that act on an answer. They share one place for their output.
import { button, html } from "./dom.js";
import { Panel } from "./panel.js";

/** @import { Work } from "./panel.js" */

/**
 * @typedef {object} Tool
 * @property {string} label
 * @property {(work: Work) => Promise<Node[]>} produce
 */

/** @type {(actions: (Tool | false | undefined)[], copies: Tool[]) => HTMLElement} */
export function toolbox(actions, copies) {
  const output = new Panel(html("div", { class: "stack output" }));
  document.addEventListener("answerleaving", () => output.abandon(), { once: true });
  /** @type {(tool: Tool) => HTMLElement} */
  function toolButton({ label, produce }) {
    const node = button(label, () => {
      box.querySelector("[aria-pressed]")?.removeAttribute("aria-pressed");
      node.setAttribute("aria-pressed", "true");
      output.show(produce);
    });
    return node;
  }
  const offered = actions.flatMap((tool) => (tool ? toolButton(tool) : []));
  const box = html(
    "div",
    { class: "stack toolbox" },
    html(
      "div",
      { class: "row groups" },
      offered.length > 0 && html("div", { class: "row" }, ...offered),
      copies.length > 0 &&
        html(
          "div",
          { class: "row", role: "group", "aria-label": "Copy as" },
          html("span", { class: "hint" }, "Copy as"),
          ...copies.map(toolButton),
        ),
    ),
    output.node,
  );
  return box;
}
