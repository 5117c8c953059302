// The service's types are generated from openapi.yaml, so the page is checked against it.

/**
 * @typedef {import("#api").components["schemas"]} Schemas
 * @typedef {Schemas["Job"]} Job
 * @typedef {Schemas["Problem"]} Problem
 * @typedef {Schemas["Algorithm"]} Algorithm
 * @typedef {Schemas["Relation"]} Relation
 * @typedef {Schemas["GuessResult"]} GuessResult
 * @typedef {Schemas["HolonomicResult"]} HolonomicResult
 * @typedef {Schemas["SeriesResult"]} SeriesResult
 * @typedef {Schemas["ExtendResult"]} ExtendResult
 * @typedef {Schemas["Order"]} Order
 * @typedef {number[]} Monomial
 */

/**
 * The members of a request. Those of a pasted request are passed on unread.
 * @typedef {object} KnownFields
 * @property {Record<string, unknown>} [options]
 * @property {{url?: unknown, headers?: unknown} & Record<string, unknown>} [oracle]
 * @typedef {KnownFields & Record<string, unknown>} Fields
 */

/**
 * A request. With a file of terms, pasted or dropped, the fields travel in the query.
 * @typedef {object} Submission
 * @property {string} task
 * @property {Fields} fields
 * @property {string | File} [file]
 */

/**
 * A job that succeeded, and its request if that was made in this tab.
 * @typedef {object} Answer
 * @property {Job} job
 * @property {Submission} [submission]
 */

export {};
