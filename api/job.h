/* What a task file is written on. api_run parses the body, merges the query into it, rejects
 * unknown fields and reads `field`, `modulus`, `options.seed` and `options.time_limit`. Then it
 * calls the task, which reads the rest, calls the core and writes its members of the result:
 *
 *     rg_series_request request = {.domain = job->domain, .terms = api_read_sequence(job)};
 *     api_read_variables(job, request.terms.dimension);
 *     api_check(job, rg_series(job->context, &result, &request));
 *     api_writer *out = api_start_result(job);
 *     api_key(out, "numerator");
 *     api_write_polynomial(out, job, &result.numerator);
 *
 * api_run adds the warnings and closes the object. Any of this may fail with rg_fail. */
#ifndef API_JOB_H
#define API_JOB_H

#include "api/api.h"
#include "api/json/value.h"
#include "api/json/writer.h"
#include "core/base/context.h"

typedef struct api_job {
    const api_request *request; /* With the limits and the host. */
    api_outcome *outcome;
    rg_context *context;
    rg_pool *pool; /* Lasts until the result has been written. */
    const api_value *body;
    const api_value *options; /* May be NULL. */
    double time_limit;        /* Seconds. */

    rg_domain domain; /* Checked. */
    int dimension;    /* How many variables there are, once they are read. */
    const char *const *variables;
    int offset_count;      /* The sequence's dimension, once it is read, */
    const int64_t *offset; /* and its first index in each. */

    api_span file;               /* The body as UTF-8, if it is a file of terms. */
    const char *input;           /* How a table was read, as JSON. */
    struct api_algebra *algebra; /* Shared by the job's polynomial texts. */
    fmpq *scratch;               /* For writing coefficients: a number, */
    fmpz *digits;                /* and room for its coefficients in GF(p^k). */
    api_writer *out;
} api_job;

/* Each api/tasks/NAME.c defines one, and api/tasks/table.c lists them. */
typedef struct {
    const char *name;
    const char *summary; /* One line. */
    /* Beyond `field`, `modulus` and `options`, and beyond `seed` and `time_limit`. Each list ends
     * with NULL; `options` may be NULL. */
    const char *const *fields;
    const char *const *options;
    const rg_algorithm *(*algorithm)(size_t position); /* May be NULL. */
    void (*run)(api_job *job);
} api_task;

/* For the `fields` of a task that takes a table, or any sequence. */
#define API_TABLE_FIELDS "terms", "entries", "layout", "offset"
#define API_SEQUENCE_FIELDS API_TABLE_FIELDS, "oracle"

extern const api_task api_guess_task, api_extend_task, api_series_task, api_decompose_task,
    api_change_order_task, api_syzygies_task, api_holonomic_task;

/* The options that every task takes. */
extern const char *const api_common_options[];
/* A task's `options` start with those of rg_algorithm.options, in the order of its bits. Every
 * algorithm takes the ones after them. */
#define API_GENERAL_OPTIONS (~(2u * RG_OPTION_CHANGE_VARIABLES - 1))

/* The tasks in turn, then NULL. */
const api_task *api_task_at(size_t position);
/* NULL if there is none. */
const api_task *api_find_task(const char *name);

/* Raises the context's error unless `status` is RG_OK. */
void api_check(const api_job *job, rg_status status);

/* Opens the result, and writes `field`, `modulus`, `variables`, `offset` and `input`. */
api_writer *api_start_result(api_job *job);

#endif
