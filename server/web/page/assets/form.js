// The form: what the user gives, as a request.
import { button, find, html } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { listAlgorithms, ServiceError } from "./service.js";
import { submissionOf } from "./submission.js";
import { plural } from "./words.js";

/** @import { Algorithm, Fields, Submission } from "./types.js" */

/** The options that the form offers, for the algorithms that take them.
 * @type {Record<string, {label: string, kind: "monomial" | "count" | "flag"}>} */
const OPTIONS = {
  staircase_size: { label: "Staircase size", kind: "count" },
  stop: { label: "Stop at exponents", kind: "monomial" },
  rows: { label: "Rows up to exponents", kind: "monomial" },
  degree: { label: "Degree", kind: "count" },
  close: { label: "Close the staircase", kind: "flag" },
  check_early: { label: "Check early", kind: "flag" },
  change_variables: { label: "Change variables", kind: "flag" },
};

const form = find("#request", HTMLFormElement);
const terms = find("#terms", HTMLTextAreaElement);
const picker = find("[name=algorithm]", HTMLSelectElement);
const fileInput = find("#file", HTMLInputElement);

/** @type {File | undefined} */
let chosenFile;
/** @type {Algorithm[]} */
let algorithms = [];

/** @type {(name: string) => string} */
const valueOf = (name) => String(new FormData(form).get(name) ?? "").trim();

/** "5, 0" is a list. Whatever is wrong with it is for the service to say.
 * @type {(text: string) => string[]} */
const splitList = (text) => text.split(/[\s,;[\]()]+/).filter(Boolean);

function showSource() {
  for (const source of ["terms", "oracle"]) {
    const group = find(`#${source}-source`, HTMLFieldSetElement);
    group.hidden = group.disabled = valueOf("source") !== source;
  }
  terms.hidden = chosenFile !== undefined;
  find("#chosen-file", HTMLElement).hidden = !chosenFile;
  find("#file-name", HTMLElement).textContent = chosenFile
    ? `${chosenFile.name}, ${plural(chosenFile.size, "byte")}`
    : "";
}

/** @type {(file: File | undefined) => void} */
function chooseFile(file) {
  chosenFile = file;
  fileInput.value = "";
  find("[name=source][value=terms]", HTMLInputElement).checked = true;
  showSource();
}

/** @type {(name: string) => HTMLElement} */
function optionControl(name) {
  const { label, kind } = OPTIONS[name];
  if (kind === "flag") {
    return html("label", { class: "wide row" }, html("input", { name, type: "checkbox" }), label);
  }
  const type = kind === "count" ? "number" : "text";
  return html("label", {}, label, html("input", { name, type, min: 0, value: valueOf(name) }));
}

function showAlgorithm() {
  const algorithm = algorithms.find(({ name }) => name === picker.value);
  const offered = Object.keys(OPTIONS).filter((name) => algorithm?.options.includes(name));
  find("#algorithm-hint", HTMLElement).textContent = algorithm?.summary ?? "";
  find("#algorithm-options", HTMLElement).replaceChildren(...offered.map(optionControl));
}

/** @type {() => Promise<void>} */
export async function loadAlgorithms() {
  algorithms = await listAlgorithms("guess");
  const chosen = picker.value;
  picker.replaceChildren(
    ...algorithms.map(({ name }) => new Option(name, name === "auto" ? "" : name)),
  );
  picker.value = chosen;
  showAlgorithm();
}

/** @type {() => Record<string, unknown>} */
function readOptions() {
  /** @type {Record<string, unknown>} */
  const options = {};
  for (const name of [...Object.keys(OPTIONS), "time_limit"].filter(valueOf)) {
    const kind = OPTIONS[name]?.kind;
    const text = valueOf(name);
    options[name] = kind === "flag" ? true : kind === "monomial" ? splitList(text) : Number(text);
  }
  return options;
}

/** @type {(text: string) => Record<string, string>} */
function readHeaders(text) {
  const lines = text.split("\n").filter((line) => line.trim());
  return Object.fromEntries(
    lines.map((line, position) => {
      const colon = line.indexOf(":");
      if (colon < 0) {
        const detail = `Header ${position + 1} has no colon. Write each as Name: value.`;
        throw new ServiceError({ title: "Invalid request", detail });
      }
      return [line.slice(0, colon).trim(), line.slice(colon + 1).trim()];
    }),
  );
}

/** @type {(names: string[]) => Fields} */
const readFields = (names) =>
  Object.fromEntries(names.filter(valueOf).map((name) => [name, valueOf(name)]));

/** @type {() => Promise<Submission>} */
export async function readForm() {
  const offset = splitList(valueOf("offset"));
  const fields = {
    ...readFields(["field", "modulus", "order", "algorithm"]),
    ...(offset.length > 0 && { offset: offset.length === 1 ? offset[0] : offset }),
    options: readOptions(),
  };
  if (valueOf("source") === "terms") {
    // Trimming would drop a grid's empty first cell.
    const text = terms.value.trim() ? terms.value : terms.placeholder;
    terms.value = chosenFile ? terms.value : text;
    return submissionOf(chosenFile ?? text, { ...fields, ...readFields(["format", "layout"]) });
  }
  const oracle = {
    url: valueOf("url"),
    dimension: Number(valueOf("dimension")),
    ...(valueOf("max_queries") && { max_queries: Number(valueOf("max_queries")) }),
    ...(valueOf("headers") && { headers: readHeaders(valueOf("headers")) }),
  };
  return { task: "guess", fields: { ...fields, oracle } };
}

/** @type {(example: (typeof EXAMPLES)[number]) => void} */
function runExample(example) {
  form.reset();
  terms.value = example.terms;
  find("[name=field]", HTMLInputElement).value = example.field ?? "";
  chooseFile(undefined);
  showAlgorithm();
  form.requestSubmit();
}

function acceptDrops() {
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) {
        return;
      }
      event.preventDefault();
      document.body.classList.toggle("is-drop-target", type === "dragover");
      if (type === "drop") {
        chooseFile(event.dataTransfer.files[0]);
      }
    });
  }
}

/** @type {(onSubmit: () => void) => void} */
export function setUpForm(onSubmit) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    onSubmit();
  });
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      form.requestSubmit();
    }
  });
  find(".segments", HTMLElement).addEventListener("change", showSource);
  picker.addEventListener("change", showAlgorithm);
  fileInput.addEventListener("change", () => chooseFile(fileInput.files?.[0]));
  find("#choose-file", HTMLElement).addEventListener("click", () => fileInput.click());
  find("#remove-file", HTMLElement).addEventListener("click", () => {
    chooseFile(undefined);
    terms.focus();
  });
  find("#examples", HTMLElement).append(
    ...EXAMPLES.map((example) => button(example.name, () => runExample(example))),
  );
  acceptDrops();
  showSource();
}
