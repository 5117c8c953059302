/* A job whose request has been read but whose task has not run, for trying the readers alone. These
 * functions fail with rg_fail. */
#ifndef TESTS_API_BARE_JOB_H
#define TESTS_API_BARE_JOB_H

#include "api/read/read.h"

/* A guess's. `body` and `query` must last as long as the context. */
api_job *bare_job(rg_context *context, api_span body, const char *query, api_limits limits);
/* The text as a member called "text". */
const api_value *text_value(const api_job *job, api_span text);
/* With its terms in DRL order. */
const char *polynomial_text(const api_job *job, const rg_polynomial *polynomial);

#endif
