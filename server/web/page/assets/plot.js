// Draws one plane of exponents. A region is closed under division, so it is a single outline
// through its corners, and a staircase of any size costs a few elements.
import { svg } from "./dom.js";

/** @import { Monomial } from "./types.js" */

/**
 * Each point is [across, up].
 * @typedef {object} Plane
 * @property {string[]} axes One name, or two.
 * @property {number[]} sides Cells across and up.
 * @property {Monomial[]} read
 * @property {Monomial[]} staircase
 * @property {Monomial[]} shifts
 * @property {{point: Monomial, name: string, isChosen: boolean}[]} leading
 */

/**
 * @typedef {object} Frame
 * @property {(across: number) => number} x
 * @property {(up: number) => number} y
 * @property {number[]} cell Its width and height.
 */

const MARGIN = { left: 40, right: 24, top: 22, bottom: 22 };
const SQUARE = { width: 256, height: 256 };
const STRIP = { width: 560, height: 28 };
const LEAST_GRID_CELL = 6;
const MOST_TICKS = 8;
const MOST_DOTS = 2000;

/** @type {(points: Monomial[], frame: Frame) => string} */
function outline(points, { x, y }) {
  const steps = [];
  let height = 0;
  for (const [across, up] of [...points].sort((a, b) => b[0] - a[0] || b[1] - a[1])) {
    if (up >= height) {
      height = up + 1;
      steps.push(`H${x(across + 1)}V${y(height)}`);
    }
  }
  return steps.length > 0 ? `M${x(0)} ${y(0)}${steps.join("")}H${x(0)}Z` : "";
}

/** @type {(end: number, step?: number) => number[]} */
const multiples = (end, step = 1) =>
  Array.from({ length: Math.ceil(end / step) }, (_, i) => i * step);

/** @type {(side: number) => number[]} */
function ticks(side) {
  const rough = Math.max(1, side / (side > 1000 ? MOST_TICKS / 2 : MOST_TICKS));
  const power = 10 ** Math.floor(Math.log10(rough));
  return multiples(side, power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10));
}

/** @type {(sides: number[], frame: Frame) => string} */
function gridLines([columns, rows], { x, y, cell }) {
  const upright = cell[0] < LEAST_GRID_CELL ? [] : multiples(columns);
  const level = cell[1] < LEAST_GRID_CELL ? [] : multiples(rows);
  return [
    ...upright.map((i) => `M${x(i)} ${y(0)}V${y(rows)}`),
    ...level.map((j) => `M${x(0)} ${y(j)}H${x(columns)}`),
  ].join("");
}

/** @type {(plane: Plane, frame: Frame) => SVGElement[]} */
function labels({ axes, sides }, { x, y }) {
  /** @type {(left: number, top: number, anchor: string, text: string, kind?: string) => SVGElement} */
  const label = (left, top, anchor, text, kind = "") =>
    svg("text", { x: left, y: top, "text-anchor": anchor, class: kind }, text);
  const across = [
    ...ticks(sides[0]).map((i) => label(x(i + 0.5), y(0) + 15, "middle", String(i))),
    label(x(sides[0]) + 6, y(0), "start", axes[0], "axis"),
  ];
  if (axes.length === 1) {
    return across;
  }
  return [
    ...across,
    ...ticks(sides[1]).map((j) => label(x(0) - 6, y(j + 0.5) + 4, "end", String(j))),
    label(x(0), y(sides[1]) - 8, "middle", axes[1], "axis"),
  ];
}

/** @type {(plane: Plane, frame: Frame) => SVGElement[]} */
function dots({ leading }, { x, y, cell }) {
  const radius = Math.max(3, Math.min(...cell, 28) * 0.27);
  const drawn = leading.filter(({ isChosen }, i) => isChosen || i < MOST_DOTS);
  return drawn.map(({ point, name, isChosen }) =>
    svg(
      "circle",
      {
        class: isChosen ? "leading chosen" : "leading",
        cx: x(point[0] + 0.5),
        cy: y(point[1] + 0.5),
        r: radius,
      },
      svg("title", {}, name),
    ),
  );
}

/** @type {(plane: Plane, description: string) => SVGElement} */
export function plot(plane, description) {
  const { width, height } = plane.axes.length === 1 ? STRIP : SQUARE;
  const cell = [width / plane.sides[0], height / plane.sides[1]];
  /** @type {Frame} */
  const frame = {
    cell,
    x: (across) => MARGIN.left + across * cell[0],
    y: (up) => MARGIN.top + height - up * cell[1],
  };
  const viewBox = `0 0 ${MARGIN.left + width + MARGIN.right} ${MARGIN.top + height + MARGIN.bottom}`;
  return svg(
    "svg",
    { viewBox, role: "img", "aria-label": description },
    svg("rect", { class: "ground", x: MARGIN.left, y: MARGIN.top, width, height }),
    svg("path", { class: "read", d: outline(plane.read, frame) }),
    svg("path", { class: "staircase", d: outline(plane.staircase, frame) }),
    svg("path", { class: "grid", d: gridLines(plane.sides, frame) }),
    svg("path", { class: "shifts", d: outline(plane.shifts, frame) }),
    ...dots(plane, frame),
    ...labels(plane, frame),
  );
}
