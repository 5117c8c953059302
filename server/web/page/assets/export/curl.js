// A request as a command for a POSIX shell. People share these, so secrets are left out.
import { encodeSubmission } from "../submission.js";

/** @import { Fields, Submission } from "../types.js" */

const REDACTED = "REDACTED";
/** Linux refuses an argument of over 128 KiB. The shell's own printf has no such limit. */
const LONGEST_ARGUMENT = 30_000;

/** A control character could end a terminal's paste early, and have the rest run as typed.
 * @type {(text: string) => string} */
const quote = (text) => `'${text.replace(/[^\P{Cc}\n\t]/gu, " ").replaceAll("'", "'\\''")}'`;

/** Hides the credentials, and each query value but the indices.
 * @type {(url: string) => string} */
const redactUrl = (url) =>
  url
    .replace(/^([^/]*\/\/)?[^/?]*@/, `$1${REDACTED}@`)
    .replace(/([?&])([^=&]*=)?([^&]*)/g, (whole, mark, name = "", value, position, all) => {
      const isInQuery = all.slice(0, position + 1).includes("?");
      return isInQuery && !/^(\{\d+\}\W*)+$/.test(value)
        ? `${mark}${name}${[REDACTED, ...(value.match(/\{\d+\}/g) ?? [])].join("")}`
        : whole;
    });

/** @type {(fields: Fields) => Fields} */
function redact(fields) {
  if (!fields.oracle) {
    return fields;
  }
  const { url, headers } = fields.oracle;
  const hidden =
    headers && Object.fromEntries(Object.keys(headers).map((name) => [name, REDACTED]));
  return { ...fields, oracle: { ...fields.oracle, url: redactUrl(String(url)), headers: hidden } };
}

/** @type {(submission: Submission, base: string, needsToken: boolean) => string} */
export function asCurl(submission, base, needsToken) {
  const { path, body } = encodeSubmission({ ...submission, fields: redact(submission.fields) });
  const url = new URL(path, base);
  url.username = url.password = "";
  const lines = [`curl -sS --globoff ${quote(url.href)}`];
  if (needsToken) {
    lines.push('-H "Authorization: Bearer $RELGUESS_TOKEN"');
  }
  if (typeof body !== "string") {
    lines.push(`--data-binary ${quote(`@./${body.name}`)}`);
  } else if (body.length <= LONGEST_ARGUMENT) {
    // Unlike --data-binary, this does not take a leading @ for a file's name.
    lines.push(`--data-raw ${quote(body)}`);
  } else {
    lines[0] = `printf '%s' ${quote(body)} |\n${lines[0]}`;
    lines.push("--data-binary @-");
  }
  return `${lines.join(" \\\n  ")}\n`;
}
