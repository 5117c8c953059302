/* What /v1/extend needs of an earlier job. A sequel is stored beside the job's result, so every
 * later release must read it. It is a JSON object with what the result lacks:
 *
 *   version        1
 *   task           "guess" or "holonomic"
 *   refusal        Why the job cannot be extended, if it cannot. Otherwise:
 *   initial_terms  For a guess, the term at each monomial of the result's `staircase`. For a
 *                  recurrence, the terms from the first on.
 *   basis          For a guess whose result has no `terms` form: [{"terms": ..}].
 *   recurrence     For a recurrence: [[shift, terms of its coefficient]], largest shift first. */
#ifndef API_SEQUEL_H
#define API_SEQUEL_H

#include "api/job.h"

void api_save_guess(api_job *job, const rg_guess_result *result, unsigned forms);
/* `relation` is NULL unless the job found a recurrence in one dimension. */
void api_save_recurrence(api_job *job, const rg_holonomic_relation *relation,
                         const rg_values *known_terms);

typedef struct {
    rg_verdict verdict; /* Of the earlier result. */
    /* From a guess: the request's domain, order, basis and terms. */
    rg_extend_request extend;
    /* From a recurrence, which is otherwise NULL: domain, recurrence, offset and known terms. */
    rg_unroll_request unroll;
} api_sequel;

/* Loads the job that `id` names, and sets this job's domain, variables and offset to its. Fails if
 * there is no such job or it cannot be extended, as when it was refuted. */
api_sequel api_load_sequel(api_job *job, const api_value *id);

#endif
