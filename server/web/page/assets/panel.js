// A place on the page that shows one piece of work at a time: its progress, then its outcome.
import { button, figures, hint, html, jobLink } from "./dom.js";
import { cancelJob, ServiceError, startJob, watchJob } from "./service.js";
import { sentence, count } from "./words.js";

/** @import { Job, Submission } from "./types.js" */

/** @type {(error: unknown) => HTMLElement} */
function problemView(error) {
  const problem =
    error instanceof ServiceError
      ? error.problem
      : { title: "No answer", detail: `The service may be down or out of reach (${error}).` };
  if (problem.code === "unauthorized") {
    document.dispatchEvent(new Event("tokenneeded"));
  }
  return html(
    "div",
    { class: `verdict ${problem.status ? "failed" : ""}`, role: "alert" },
    html("h2", { tabindex: -1 }, problem.title),
    html("p", {}, sentence(problem.detail)),
    (problem.pointer || problem.job) &&
      hint(
        problem.pointer && `At ${problem.pointer}. `,
        problem.job && jobLink(problem.job, "Link to this job"),
      ),
  );
}

/** @type {(job: Job) => HTMLElement} */
function progressFigures({ status, progress }) {
  return figures([
    ["Phase", (status === "running" && progress?.phase) || status],
    ["Staircase", count(progress?.staircase_size ?? 0)],
    ["Relations", count(progress?.relations ?? 0)],
    ["Terms", count(progress?.queries ?? 0)],
  ]);
}

/** The jobs behind one action of the user's, run in turn under one progress display. */
export class Work {
  #watching = new AbortController();
  #title = html("h2", { tabindex: -1 });
  #figures = html("div");
  #isCancelled = false;
  /** @type {{id: string, isDisposable: boolean} | undefined} */
  #current;
  /** What is ready so far, shown below the progress. */
  interim = html("div");
  view = html(
    "div",
    { class: "stack working" },
    this.#title,
    html("progress", { "aria-label": "Working" }),
    this.#figures,
    html(
      "div",
      {},
      button("Cancel", () => this.#cancel()),
    ),
    this.interim,
  );

  /** @returns {boolean} */
  get isCancelled() {
    return this.#isCancelled;
  }

  #cancel() {
    this.#isCancelled = true;
    if (this.#current) {
      cancelJob(this.#current.id).catch((error) => this.view.append(problemView(error)));
    }
  }

  /** Nobody is watching. A job that has an address to come back to is left to run.
   * @returns {void} */
  abandon() {
    this.#watching.abort();
    if (this.#current?.isDisposable) {
      this.#cancel();
    }
  }

  /** @returns {boolean} */
  get isAbandoned() {
    return this.#watching.signal.aborted;
  }

  /**
   * @param {string} title
   * @param {string} id
   * @param {boolean} isDisposable
   * @returns {Promise<Job>} The job once it has ended, however it did.
   */
  async watch(title, id, isDisposable = false) {
    this.#title.textContent = title;
    this.#current = { id, isDisposable };
    if (this.#isCancelled || (this.isAbandoned && isDisposable)) {
      this.#cancel();
    }
    try {
      return await watchJob(id, {
        signal: this.#watching.signal,
        onProgress: (job) => this.#figures.replaceChildren(progressFigures(job)),
      });
    } finally {
      this.#current = undefined;
    }
  }

  /**
   * @param {string} title
   * @param {Submission} submission
   * @param {(id: string) => void} [onStart] Gives the job an address.
   * @returns {Promise<Job>}
   */
  async run(title, submission, onStart) {
    this.#title.textContent = title;
    const { id } = await startJob(submission);
    if (!this.isAbandoned) {
      onStart?.(id);
    }
    return this.watch(title, id, !onStart || this.isAbandoned);
  }
}

export class Panel {
  /** @type {Work | undefined} */
  #work;

  /**
   * @param {HTMLElement} node
   * @param {(content: HTMLElement) => HTMLElement} frame Wraps progress and problems.
   */
  constructor(node, frame = (content) => content) {
    this.node = node;
    this.frame = frame;
  }

  /** @returns {void} */
  abandon() {
    this.#work?.abandon();
  }

  /**
   * @param {(work: Work) => Promise<Node[]> | Node[]} produce
   * @returns {Promise<boolean>} False if later work has taken the panel over.
   */
  async show(produce) {
    this.abandon();
    const work = (this.#work = new Work());
    this.node.replaceChildren(this.frame(work.view));
    let content;
    try {
      content = await produce(work);
    } catch (error) {
      content = [this.frame(problemView(error))];
    }
    if (!work.isAbandoned) {
      this.node.replaceChildren(...content);
    }
    return !work.isAbandoned;
  }
}
