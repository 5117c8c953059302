// Ties the form to the answer. The address names the job on show, as #job=ID.
import { answerView } from "./answer.js";
import { announce, find, html } from "./dom.js";
import { loadAlgorithms, readForm, setUpForm } from "./form.js";
import { Panel } from "./panel.js";
import { hasToken, oracleTerms, requireSuccess, ServiceError, setToken } from "./service.js";
import { withTask } from "./submission.js";

/** @import { Work } from "./panel.js" */
/** @import { Answer, GuessResult, HolonomicResult, Job, Submission } from "./types.js" */

const HOLONOMIC_SECONDS = 20;
const REMEMBERED_REQUESTS = 20;

const panel = new Panel(find("#answer", HTMLElement), (content) =>
  html("div", { class: "card" }, content),
);
const welcome = [...panel.node.children];
const tokenPanel = find("#token-panel", HTMLDetailsElement);
const tokenInput = find("#token", HTMLInputElement);

/** The service does not hand requests back, so the latest are kept here by their job.
 * @type {Map<string, Submission>} */
const submissions = new Map();
/** What to try again once there is a token.
 * @type {(() => void) | undefined} */
let retry;

/** @type {(id: string) => void} */
const setAddress = (id) => history.pushState(null, "", `#job=${encodeURIComponent(id)}`);

/** @type {(id: string, submission: Submission) => void} */
function remember(id, submission) {
  submissions.set(id, submission);
  if (submissions.size > REMEMBERED_REQUESTS) {
    submissions.delete([...submissions.keys()][0]);
  }
}

/** An oracle with no relation is asked until its limit, so that failure is a "no" too.
 * @type {(job: Job, submission: Submission) => boolean} */
function foundNothing(job, submission) {
  const code = job.error?.code;
  return job.status === "succeeded"
    ? /** @type {GuessResult} */ (job.result).verdict === "unconfirmed"
    : Boolean(submission.fields.oracle) && (code === "limit_exceeded" || code === "time_limit");
}

/** It runs on the terms that an oracle has given, so nothing is paid for twice.
 * @type {(work: Work, guess: Job, submission: Submission) => Promise<Answer | undefined>} */
async function tryHolonomic(work, guess, submission) {
  try {
    const terms = submission.fields.oracle && {
      oracle: undefined,
      ...(await oracleTerms(guess.id)),
    };
    const request = withTask(submission, "holonomic", terms);
    request.fields.options = {
      time_limit: request.fields.options?.time_limit ?? HOLONOMIC_SECONDS,
    };
    const job = await work.run("Trying coefficients that are polynomials…", request);
    remember(job.id, request);
    return { job, submission: request };
  } catch (error) {
    if (error instanceof ServiceError) {
      return undefined;
    }
    throw error;
  }
}

/** @type {(work: Work) => Promise<Node[]>} */
async function solve(work) {
  const submission = await readForm();
  const job = await work.run("Looking for recurrences…", submission, (id) => {
    remember(id, submission);
    setAddress(id);
  });
  const second = foundNothing(job, submission)
    ? await tryHolonomic(work, job, submission)
    : undefined;
  const verdict = /** @type {HolonomicResult | null | undefined} */ (second?.job.result)?.verdict;
  if (second && (verdict === "confirmed" || verdict === "partial") && !work.isAbandoned) {
    history.replaceState(null, "", `#job=${encodeURIComponent(second.job.id)}`);
    return answerView(second, job);
  }
  return answerView({ job: requireSuccess(job), submission }, second?.job);
}

/** @type {(produce: (work: Work) => Promise<Node[]>) => Promise<void>} */
async function present(produce) {
  retry = () => present(produce);
  document.dispatchEvent(new Event("answerleaving"));
  const shown = panel.show(produce);
  panel.node.scrollIntoView({ block: "nearest" });
  if (!(await shown) || tokenPanel.open) {
    return;
  }
  retry = undefined;
  const heading = panel.node.querySelector("h2");
  announce(heading?.textContent ?? "");
  // Someone who has gone on typing keeps the caret.
  if (!document.activeElement?.matches("textarea, input, select")) {
    heading?.focus({ preventScroll: true });
    if (Math.abs(panel.node.getBoundingClientRect().top) > innerHeight / 3) {
      panel.node.scrollIntoView();
    }
  }
}

function followAddress() {
  const id = new URLSearchParams(location.hash.slice(1)).get("job") ?? "";
  if (/^[\w-]+$/.test(id)) {
    present(async (work) => {
      const job = requireSuccess(await work.watch("Waiting for the job…", id));
      return answerView({ job, submission: submissions.get(id) });
    });
  } else {
    panel.show(() => welcome);
  }
}

function askForToken() {
  tokenPanel.open = true;
  tokenInput.focus();
}

/** Without the list, `auto` still works. */
function refreshAlgorithms() {
  find("#token-panel summary", HTMLElement).textContent = hasToken() ? "Token (set)" : "Token";
  loadAlgorithms().catch((error) => {
    if (error instanceof ServiceError && error.problem.code === "unauthorized") {
      askForToken();
    }
  });
}

find("#token-form", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  setToken(tokenInput.value.trim());
  tokenInput.value = "";
  tokenPanel.open = false;
  find("#token-panel summary", HTMLElement).focus();
  refreshAlgorithms();
  retry?.();
});
document.addEventListener("tokenneeded", askForToken);
addEventListener("hashchange", followAddress);
setUpForm(() => present(solve));
refreshAlgorithms();
followAddress();
