// Requests: reading a pasted one, deriving one from another, and putting one on the wire.

/** @import { Fields, Submission } from "./types.js" */

const SEQUENCE_FIELDS = [
  "terms",
  "entries",
  "oracle",
  "layout",
  "format",
  "separator",
  "decimal",
  "labels",
  "offset",
  "field",
  "modulus",
];
const SNIFFED_BYTES = 4096;

/** @type {(text: string) => boolean} */
const isJsonRequest = (text) => /^\s*\{\s*["}]/.test(text);

/** JSON.parse would round long numbers and decimals. Quoted, they mean the same to the service.
 * @type {(text: string) => Fields} */
function parseExactly(text) {
  const stringOrNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
  return JSON.parse(
    text.replace(stringOrNumber, (token) => (/^"|^-?\d{1,15}$/.test(token) ? token : `"${token}"`)),
  );
}

/** The text of a file that holds a JSON request. Any other file is the service's to decode.
 * @type {(file: File) => Promise<string>} */
async function requestText(file) {
  const head = new Uint8Array(await file.slice(0, SNIFFED_BYTES).arrayBuffer());
  const encoding = head[0] === 0xff ? "utf-16le" : head[0] === 0xfe ? "utf-16be" : "utf-8";
  const decoder = new TextDecoder(encoding);
  return isJsonRequest(decoder.decode(head)) ? decoder.decode(await file.arrayBuffer()) : "";
}

/** A guess on what the user gave. The form's `fields` override those of a JSON request.
 * @type {(file: string | File, fields: Fields) => Promise<Submission>} */
export async function submissionOf(file, fields) {
  const text = typeof file === "string" ? file : await requestText(file);
  if (!isJsonRequest(text)) {
    return { task: "guess", file, fields };
  }
  let given;
  try {
    given = parseExactly(text);
  } catch {
    // The browser's complaint would count positions in the altered text; the service's will not.
    return { task: "guess", file, fields };
  }
  const options = { ...given.options, ...fields.options };
  return { task: "guess", fields: { ...given, ...fields, options } };
}

/** The same sequence, for another task.
 * @type {(submission: Submission, task: string, more?: Fields) => Submission} */
export function withTask({ file, fields }, task, more = {}) {
  const kept = Object.entries(fields).filter(([name]) => SEQUENCE_FIELDS.includes(name));
  const options = { time_limit: fields.options?.time_limit, ...more.options };
  return { task, file, fields: { ...Object.fromEntries(kept), ...more, options } };
}

/** @type {(name: string, value: unknown) => string} */
const parameter = (name, value) =>
  [name, typeof value === "string" ? value : JSON.stringify(value)]
    .map(encodeURIComponent)
    .join("=");

/** @type {(object: object) => [string, unknown][]} */
const definedEntries = (object) =>
  Object.entries(object).filter(([, value]) => value !== undefined);

/** @type {(submission: Submission) => {path: string, body: string | File}} */
export function encodeSubmission({ task, file, fields: { options = {}, ...fields } }) {
  const chosen = definedEntries(options);
  if (file === undefined) {
    const body = JSON.stringify({ ...fields, ...(chosen.length > 0 && { options }) });
    return { path: `v1/${task}`, body };
  }
  const query = [
    ...definedEntries(fields).map(([name, value]) => parameter(name, value)),
    ...chosen.map(([name, value]) => parameter(`options.${name}`, value)),
  ].join("&");
  return { path: `v1/${task}${query && `?${query}`}`, body: file };
}
