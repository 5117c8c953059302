const LONGEST_NUMBER = 40;
const DIGITS_KEPT = 10;

/** @type {(value: number) => string} */
export const count = (value) => value.toLocaleString("en");

/** @type {(value: number, noun: string) => string} */
export const plural = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

/** @type {(seconds: number) => string} */
export const duration = (seconds) =>
  seconds < 1
    ? `${(seconds * 1000).toFixed(seconds < 0.01 ? 2 : 0)} ms`
    : `${seconds.toFixed(1)} s`;

/** Cuts the middle out of each very long number in the text.
 * @type {(text: string) => string} */
export const abridge = (text) =>
  text.replace(/\d+/g, (digits) =>
    digits.length <= LONGEST_NUMBER
      ? digits
      : `${digits.slice(0, DIGITS_KEPT)}…(${count(digits.length)} digits)…${digits.slice(-DIGITS_KEPT)}`,
  );

/** A message of the service's. One that starts with a field's name keeps its case.
 * @type {(text: string) => string} */
export const sentence = (text) =>
  text.replace(/^[a-z](?=[a-z]*( |$))/, (letter) => letter.toUpperCase()).replace(/[^.]$/, "$&.");
