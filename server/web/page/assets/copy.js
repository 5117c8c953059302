// "Copy as": the text goes to the clipboard, and is shown too, for browsers that forbid that.
import { announce, downloadButton, hint, html } from "./dom.js";
import { asCurl } from "./export/curl.js";
import { asLatex } from "./export/latex.js";
import { asMaple } from "./export/maple.js";
import { canExport } from "./export/ring.js";
import { asSage } from "./export/sage.js";
import { asSingular } from "./export/singular.js";
import { hasToken } from "./service.js";

/** @import { Tool } from "./toolbox.js" */
/** @import { Answer, GuessResult, HolonomicResult } from "./types.js" */

const SHOWN_CHARACTERS = 20_000;
const MOST_ROWS = 12;

const SYSTEMS = [
  { label: "Sage", extension: "sage", write: asSage },
  { label: "Maple", extension: "mpl", write: asMaple },
  { label: "Singular", extension: "sing", write: asSingular },
  { label: "LaTeX", extension: "tex", write: asLatex },
];

/** Pages served over plain HTTP, other than from this machine, have no clipboard.
 * @type {(text: string) => Promise<boolean>} */
async function putOnClipboard(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/** @type {(label: string, extension: string, write: () => string) => Tool} */
const copyTool = (label, extension, write) => ({
  label,
  async produce() {
    const text = write();
    const status = (await putOnClipboard(text)) ? "Copied." : "The browser refused the clipboard.";
    const shown = text.slice(0, SHOWN_CHARACTERS);
    const rows = Math.min(shown.split("\n").length + Math.floor(shown.length / 200), MOST_ROWS);
    announce(`${label}: ${status}`);
    return [
      html("textarea", { readonly: true, rows, "aria-label": `${label} text` }, shown),
      html(
        "div",
        { class: "row" },
        downloadButton("Download", `relguess.${extension}`, () => text),
        hint(status, shown !== text && " Only its start is shown here."),
      ),
    ];
  },
});

/** @type {(answer: Answer) => Tool[]} */
export function copyTools({ job, submission }) {
  const result = /** @type {GuessResult | HolonomicResult} */ (job.result);
  const tools = (canExport(result) ? SYSTEMS : []).map(({ label, extension, write }) =>
    copyTool(label, extension, () => write(result)),
  );
  return submission
    ? [...tools, copyTool("curl", "sh", () => asCurl(submission, document.baseURI, hasToken()))]
    : tools;
}
