// The terms that follow those given, from /v1/extend.
import { hint, html, note, table } from "./dom.js";
import { requireSuccess } from "./service.js";
import { extent } from "./staircase.js";
import { abridge } from "./words.js";

/** @import { Work } from "./panel.js" */
/** @import { Answer, ExtendResult, GuessResult, HolonomicResult } from "./types.js" */

const NEXT_IN_A_LINE = 10;
const NEXT_IN_A_PLANE = 3;
const LONGEST_SIDE = 12;

/** How far the given terms reach along each axis.
 * @type {(result: GuessResult | HolonomicResult) => number[]} */
function givenSides(result) {
  const read = "terms_read" in result ? result.terms_read.corners : [];
  return result.input?.shape ?? extent(read, result.variables.length).map((most) => most + 1);
}

/** @type {(start: number, end: number) => number[]} */
const span = (start, end) => Array.from({ length: end - start }, (_, i) => start + i);

/** @type {(work: Work, id: string, indices: number[][]) => Promise<string[]>} */
async function termsAt(work, id, indices) {
  const job = await work.run("Extending…", { task: "extend", fields: { job: id, indices } });
  return /** @type {ExtendResult} */ (requireSuccess(job).result).values ?? [];
}

/** @type {(value: string, isNew: boolean) => HTMLElement} */
const cell = (value, isNew) => html("td", { class: isNew && "new" }, abridge(value));

/** @type {(index: number, cells: HTMLElement[]) => HTMLElement} */
const row = (index, cells) => html("tr", {}, html("th", { scope: "row" }, String(index)), ...cells);

/** @type {(work: Work, id: string, start: number) => Promise<Node[]>} */
async function line(work, id, start) {
  const indices = span(start, start + NEXT_IN_A_LINE);
  const values = await termsAt(
    work,
    id,
    indices.map((i) => [i]),
  );
  const rows = values.map((value, i) => row(indices[i], [cell(value, true)]));
  return [table("Next terms", "values", ["index", "term"], html("tbody", {}, ...rows))];
}

/** @type {(work: Work, id: string, offset: number[], ends: number[]) => Promise<Node[]>} */
async function plane(work, id, offset, ends) {
  const [rows, columns] = [0, 1].map((k) =>
    span(Math.max(offset[k], ends[k] + NEXT_IN_A_PLANE - LONGEST_SIDE), ends[k] + NEXT_IN_A_PLANE),
  );
  const rest = offset.slice(2);
  const values = await termsAt(
    work,
    id,
    rows.flatMap((i) => columns.map((j) => [i, j, ...rest])),
  );
  const body = rows.map((i, r) =>
    row(
      i,
      columns.map((j, c) => cell(values[r * columns.length + c], i >= ends[0] || j >= ends[1])),
    ),
  );
  return [
    table("Next terms", "values", ["i \\ j", ...columns.map(String)], html("tbody", {}, ...body)),
    hint(
      `The terms u(${["i", "j", ...rest].join(", ")}). The last three rows and columns are new.`,
    ),
  ];
}

/** @type {(verdict: string) => HTMLElement[]} */
export const caution = (verdict) =>
  verdict === "confirmed"
    ? []
    : [
        note(
          "unconfirmed",
          "This follows from relations that are not all confirmed, so it may be wrong.",
        ),
      ];

/** @type {(work: Work, answer: Answer) => Promise<Node[]>} */
export async function nextTerms(work, { job }) {
  const result = /** @type {GuessResult | HolonomicResult} */ (job.result);
  const offset = result.offset ?? result.variables.map(() => 0);
  const ends = givenSides(result).map((side, k) => offset[k] + side);
  const view = ends.length === 1 ? line(work, job.id, ends[0]) : plane(work, job.id, offset, ends);
  return [...caution(result.verdict), ...(await view)];
}
