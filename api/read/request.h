/* From a body and a query string to one checked request object. */
#ifndef API_READ_REQUEST_H
#define API_READ_REQUEST_H

#include "api/job.h"

/* Sets job->body, job->options and job->file. */
void api_read_request(api_job *job, const api_task *task);

/* A query string as a JSON object of request fields. `stop=3,0` is {"options": {"stop": [3, 0]}}.
 */
const api_value *api_read_query(const api_job *job, const api_task *task, const char *query);

/* Whether a decoded body is a JSON request, and not a file. */
bool api_is_json_request(api_span text);
/* The body as UTF-8 with no byte-order mark, if it is UTF-16 or UTF-32; otherwise its bytes, less
 * the mark. */
api_span api_decode_body(rg_pool *pool, api_span body);

#endif
