// The picture of a guess. Beyond two dimensions it shows a slice, with a slider for each further
// variable.
import { html } from "./dom.js";
import { plot } from "./plot.js";
import { count, plural } from "./words.js";

/** @import { GuessResult, Monomial, Relation } from "./types.js" */
/** @typedef {{node: HTMLElement, set: (level: number) => void}} Slider */

/** The largest exponent of each variable; -1 if there are no monomials.
 * @type {(monomials: Monomial[], dimension: number) => number[]} */
export const extent = (monomials, dimension) =>
  Array.from({ length: dimension }, (_, k) =>
    monomials.reduce((most, m) => Math.max(most, m[k]), -1),
  );

/** @type {(monomial: Monomial, variables: string[]) => string} */
const monomialText = (monomial, variables) =>
  variables
    .flatMap((name, k) =>
      monomial[k] === 0 ? [] : monomial[k] === 1 ? name : `${name}^${monomial[k]}`,
    )
    .join("*") || "1";

/** @type {(monomial: Monomial) => Monomial} */
const project = ([across, up = 0]) => [across, up];

/** Cells are square unless one side dwarfs the other.
 * @type {(reach: number[]) => number[]} */
function sidesFor(reach) {
  const [across, up] = reach.map((most) => Math.max(most + 2, 4));
  if (reach.length === 1) {
    return [across, 1];
  }
  const longer = Math.max(across, up);
  return longer > 3 * Math.min(across, up) ? [across, up] : [longer, longer];
}

/** @type {(name: string, most: number, onMove: (level: number) => void) => Slider} */
function slider(name, most, onMove) {
  const input = html("input", { type: "range", min: 0, max: Math.max(most, 0), value: 0 });
  const level = html("output", {}, "0");
  input.addEventListener("input", () => {
    level.value = input.value;
    onMove(input.valueAsNumber);
  });
  return {
    node: html("label", { class: "row hint" }, `Slice at exponent of ${name}`, input, level),
    set(value) {
      input.value = level.value = String(value);
    },
  };
}

/** @type {(result: GuessResult, chosen: Relation | undefined) => HTMLElement[]} */
function keyItems({ staircase, basis }, chosen) {
  const items = [
    ["staircase", `Staircase: ${plural(staircase.length, "term")} that no recurrence gives`],
    [
      "leading",
      `Leading monomials: ${count(basis.length)}${basis.length > 1 ? ", the chosen one filled" : ""}`,
    ],
    ["shifts", `Shifts on which the algorithm vouches for it: ${count(chosen?.shift.count ?? 0)}`],
    ["read", "Terms read, as far as they reach"],
  ];
  return items.map(([kind, text]) => html("li", { class: kind }, text));
}

/** @type {(result: GuessResult, first: Relation | undefined) => {node: HTMLElement, choose: (relation: Relation) => void}} */
export function staircaseView(result, first) {
  const { variables, staircase, basis } = result;
  const read = result.terms_read.corners;
  const reach = extent([...read, ...staircase, ...basis.map((g) => g.leading)], variables.length);
  const levels = variables.slice(2).map(() => 0);
  const canvas = html("div", { class: variables.length === 1 ? "plot flat" : "plot" });
  const key = html("ul", { class: "key" });
  let chosen = first;

  /** @type {(corners: Monomial[]) => Monomial[]} */
  const slice = (corners) =>
    corners.filter((m) => levels.every((level, k) => m[k + 2] >= level)).map(project);
  function draw() {
    const leading = basis
      .filter((g) => levels.every((level, k) => g.leading[k + 2] === level))
      .map((g) => ({
        point: project(g.leading),
        name: monomialText(g.leading, variables),
        isChosen: g === chosen,
      }));
    const plane = {
      axes: variables.slice(0, 2),
      sides: sidesFor(reach),
      read: slice(read),
      staircase: slice(staircase),
      shifts: slice(chosen?.shift.corners ?? []),
      leading,
    };
    const names = leading.slice(0, 10).map(({ name }) => name);
    canvas.replaceChildren(
      plot(plane, `The staircase. Leading monomials here: ${names.join(", ") || "none"}.`),
    );
    key.replaceChildren(...keyItems(result, chosen));
  }
  const sliders = levels.map((_, k) =>
    slider(variables[k + 2], reach[k + 2], (level) => {
      levels[k] = level;
      draw();
    }),
  );
  draw();
  return {
    node: html(
      "figure",
      { class: "picture" },
      canvas,
      html("figcaption", { class: "stack" }, key, ...sliders.map(({ node }) => node)),
    ),
    choose(relation) {
      chosen = relation;
      sliders.forEach((control, k) => control.set((levels[k] = relation.leading[k + 2])));
      draw();
    },
  };
}
