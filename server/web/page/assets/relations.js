// Lists of relations, a page at a time.
import { badge, button, html } from "./dom.js";
import { formula } from "./formula.js";
import { count, plural } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { GuessResult, HolonomicResult, Relation } from "./types.js" */

const PAGE_LENGTH = 12;

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T, position: number) => HTMLElement} render
 * @returns {HTMLElement}
 */
function pagedList(items, render) {
  const list = html("div", { class: "relations" });
  const showMore = () => {
    const start = list.childElementCount;
    list.append(
      ...items.slice(start, start + PAGE_LENGTH).map((item, i) => render(item, start + i)),
    );
    more.textContent = `Show more (${count(items.length - list.childElementCount)} left)`;
    more.hidden = list.childElementCount === items.length;
  };
  const more = button("", showMore);
  showMore();
  return html("div", { class: "stack" }, list, more);
}

/** @type {(text: string, verdict: string, ...details: Child[]) => HTMLElement} */
const relationBody = (text, verdict, ...details) =>
  html(
    "span",
    { class: "stack" },
    formula(text),
    html("span", { class: "row" }, badge(verdict), ...details),
  );

/** @type {(text: string) => HTMLElement} */
const remark = (text) => html("span", { class: "hint" }, text);

/** @type {(spare: number) => string} */
const spareChecks = (spare) => (spare > 0 ? plural(spare, "spare check") : "no spare check");

/** @type {(relation: Relation) => HTMLElement} */
function constantRelation({ recurrence, polynomial, leading, verdict, spare, fails_at: failure }) {
  const lack = verdict === "unconfirmed" && spare > 0 ? ", but more terms are needed" : "";
  return relationBody(
    recurrence ?? (polynomial ? `${polynomial} = 0` : `u(i+(${leading})) = …`),
    verdict,
    remark(failure ? `fails at the shift (${failure.join(", ")})` : spareChecks(spare) + lack),
    recurrence && polynomial && polynomial.length < 80 && formula(polynomial, "small"),
  );
}

/** Refuted relations matter most, then confirmed ones. Otherwise the basis keeps its order.
 * @type {(result: GuessResult) => Relation[]} */
export const byInterest = ({ basis }) =>
  ["refuted", "confirmed", "unconfirmed"].flatMap((verdict) =>
    basis.filter((relation) => relation.verdict === verdict),
  );

/** The first relation starts as the chosen one.
 * @type {(relations: Relation[], onChoose: (relation: Relation) => void) => HTMLElement} */
export function basisView(relations, onChoose) {
  const list = pagedList(relations, (relation, position) => {
    if (relations.length === 1) {
      return html("div", { class: "relation" }, constantRelation(relation));
    }
    const choice = html("input", { type: "radio", name: "relation", checked: position === 0 });
    choice.addEventListener("change", () => onChoose(relation));
    return html("label", { class: "relation" }, choice, constantRelation(relation));
  });
  return html("fieldset", { "aria-label": "Recurrences" }, list);
}

/** @type {(result: HolonomicResult) => HTMLElement} */
export const holonomicRelations = (result) =>
  pagedList(result.relations, ({ equation, verdict, order, degree, spare }) =>
    html(
      "div",
      { class: "relation" },
      relationBody(
        equation,
        verdict,
        remark(`${spareChecks(spare)}; order ${order}, degree ${degree}`),
      ),
    ),
  );
