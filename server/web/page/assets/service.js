// The service's API. Paths are relative, so the page works behind a proxy that adds a prefix.
import { encodeSubmission } from "./submission.js";

/** @import { Algorithm, Job, Problem, Schemas, Submission } from "./types.js" */

/**
 * @typedef {object} Watcher
 * @property {AbortSignal} signal Stops the watching. The job goes on.
 * @property {(job: Job) => void} onProgress
 */

const TOKEN_KEY = "relguess-token";
const RECONNECT_MS = 1000;
const RECONNECTS = 30;

export class ServiceError extends Error {
  /** @param {Pick<Problem, "title" | "detail"> & Partial<Problem>} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/** A browser may forbid storage. The token then lasts until the page is left.
 * @type {(use: (storage: Storage) => string | null | void) => string} */
function withStorage(use) {
  try {
    return use(sessionStorage) ?? "";
  } catch {
    return "";
  }
}

let token = withStorage((storage) => storage.getItem(TOKEN_KEY));

/** @type {() => boolean} */
export const hasToken = () => token !== "";

/** @type {(value: string) => void} */
export function setToken(value) {
  token = value;
  withStorage((storage) => storage.setItem(TOKEN_KEY, value));
}

/** @typedef {Omit<RequestInit, "headers"> & {headers?: Record<string, string>}} Call */

/** @type {(path: string, call?: Call) => Promise<Response>} */
async function send(path, call = {}) {
  const headers = { ...call.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(path, { ...call, headers, cache: "no-store", redirect: "error" });
  if (response.ok) {
    return response;
  }
  const problem = await response.json().catch(() => null);
  throw new ServiceError(
    typeof problem?.detail === "string"
      ? problem
      : { title: "No answer", detail: `The service answered HTTP ${response.status}.` },
  );
}

/** @type {(id: string) => string} */
const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

/** @type {(job: Job) => boolean} */
const hasEnded = (job) => job.status !== "queued" && job.status !== "running";

/** @type {(task: string) => Promise<Algorithm[]>} */
export async function listAlgorithms(task) {
  /** @type {Schemas["Algorithms"]} */
  const { algorithms } = await (await send("v1/algorithms")).json();
  return algorithms.filter((algorithm) => algorithm.task === task);
}

/** @type {(id: string) => Promise<Schemas["Terms"]>} */
export const oracleTerms = async (id) => (await send(`${jobPath(id)}/terms`)).json();

/** @type {(id: string) => Promise<Response>} */
export const cancelJob = (id) => send(`${jobPath(id)}/cancel`, { method: "POST" });

/** @type {(submission: Submission) => Promise<Job>} */
export async function startJob(submission) {
  const { path, body } = encodeSubmission(submission);
  return (await send(path, { method: "POST", body, headers: { Prefer: "respond-async" } })).json();
}

/** EventSource cannot send a token, so the stream is read by hand. Ends when the stream does.
 * @type {(id: string, watcher: Watcher) => Promise<void>} */
async function readEvents(id, { signal, onProgress }) {
  const { body } = await send(`${jobPath(id)}/events`, { signal });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk; (chunk = await reader?.read()) && !chunk.done;) {
    const lines = (pending + chunk.value).split("\n");
    pending = lines.pop() ?? "";
    for (const line of lines.filter((text) => text.startsWith("data:"))) {
      onProgress(JSON.parse(line.slice("data:".length)));
    }
  }
}

/** Follows a job to its end, across a restart of the service.
 * @type {(id: string, watcher: Watcher) => Promise<Job>} */
export async function watchJob(id, watcher) {
  for (let failures = 0; ;) {
    try {
      await readEvents(id, watcher);
      /** @type {Job} */
      const job = await (await send(jobPath(id), { signal: watcher.signal })).json();
      if (hasEnded(job)) {
        return job;
      }
      failures = 0;
    } catch (error) {
      const isRefusal = error instanceof ServiceError && (error.problem.status ?? 500) < 500;
      if (watcher.signal.aborted || isRefusal || ++failures > RECONNECTS) {
        throw error;
      }
    }
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}

/** Throws unless the job succeeded.
 * @type {(job: Job) => Job} */
export function requireSuccess(job) {
  if (job.status !== "succeeded") {
    throw new ServiceError(job.error ?? { title: "Cancelled", detail: "The job was cancelled." });
  }
  return job;
}
