/* A table as it is being read, from JSON or from a file. */
#ifndef API_READ_TABLE_H
#define API_READ_TABLE_H

#include "api/read/read.h"

/* Watches the numbers for signs that they went through floating point. */
typedef struct {
    size_t suspect_count;
    api_number_form last_suspect;
    bool is_capped; /* Two suspects were cut at the same length. */
    const char *first_suspect;
    size_t long_count,
        padded_count; /* Integers of over 15 digits; those that end in zeros there. */
    const char *first_padded;
} api_rounding;

void api_watch_number(api_rounding *rounding, rg_pool *pool, const fmpq *number,
                      const api_number_form *form, api_span text);
void api_warn_of_rounding(const api_job *job, const api_rounding *rounding);

typedef struct {
    api_job *job;
    int dimension;
    size_t count, capacity;
    fmpq *values;
    rg_exponent *indices; /* NULL while they are 0, 1, 2... in one dimension. */
    size_t row_count;     /* Along the first index, unknown terms included. */
    api_rounding rounding;
} api_table;

/* With room for `capacity` terms. */
api_table api_table_new(api_job *job, int dimension, size_t capacity);
void api_table_index_all(api_table *table);

/* The place for a new term, which is zero. */
static inline fmpq *api_table_add(api_table *table, const rg_exponent *index) {
    if (!table->indices && (table->dimension > 1 || index[0] != table->count)) {
        api_table_index_all(table);
    }
    if (table->indices) {
        size_t n = (size_t)table->dimension;
        memcpy(table->indices + table->count * n, index, n * sizeof *index);
    }
    return table->values + table->count++;
}

typedef enum { API_NO_LAYOUT, API_TRIANGLE, API_ANTIDIAGONALS } api_layout;

api_layout api_read_layout(const api_job *job);
/* The table that a list, or a list of rows, stands for. Faults are laid to `pointer`. */
void api_apply_layout(api_table *table, api_layout layout, const char *pointer);
/* Refuses a table with no term, and passes on the warnings. */
rg_terms api_table_finish(const api_table *table, const char *pointer);

/* An open object for job->input, with `format` and `shape` written. */
api_writer *api_start_input(const api_job *job, const char *format, const size_t *shape,
                            int length);

/* Nested arrays of numbers and nulls. */
api_table api_read_nested(api_job *job, const api_value *array);

#endif
