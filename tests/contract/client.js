// A client whose types are generated from openapi.yaml. `make lint-types` checks every call here.
import createClient from "openapi-fetch";

/** Guesses a recurrence without waiting, collects the job, and asks for a far term.
 * @type {(baseUrl: string, token: string, terms: number[], index: number) => Promise<{recurrence?: string, term?: string}>} */
export async function farTerm(baseUrl, token, terms, index) {
  /** @type {import("openapi-fetch").Client<import("#api").paths>} */
  const client = createClient({ baseUrl, headers: { Authorization: `Bearer ${token}` } });
  const accepted = await client.POST("/v1/guess", {
    params: { header: { Prefer: "respond-async" } },
    body: { terms, field: "Q", algorithm: "bms", options: { seed: 1 } },
  });
  if (accepted.error) {
    throw new Error(accepted.error.code);
  }
  const { id } = accepted.data;
  const { data: job } = await client.GET("/v1/jobs/{id}", {
    params: { path: { id }, header: { Prefer: "wait=60" } },
  });
  const extended = await client.POST("/v1/extend", { body: { job: id, indices: [[index]] } });
  return {
    recurrence: job?.task === "guess" ? job.result?.basis[0].recurrence : undefined,
    term: extended.data?.result?.values?.[0],
  };
}
