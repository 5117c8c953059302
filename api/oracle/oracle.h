/* A request's `oracle`: the protocol by which terms are asked for, read, saved and resumed. */
#ifndef API_ORACLE_ORACLE_H
#define API_ORACLE_ORACLE_H

#include "api/job.h"

/* The job's domain and offset must be set, the offset with one entry for each dimension. Nothing
 * is sent until a term is fetched. The connections close with the job's pool. */
rg_terms api_read_oracle(api_job *job, const api_value *oracle);

#endif
