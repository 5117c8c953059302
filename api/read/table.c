#include "api/read/table.h"

#include <flint/ulong_extras.h>

#include "core/poly/monomial.h"

api_table api_table_new(api_job *job, int dimension, size_t capacity) {
    size_t term_bytes = sizeof(fmpq) + (size_t)dimension * sizeof(rg_exponent);
    rg_require_room(job->pool, (double)capacity * (double)term_bytes, NULL, "the table of terms");
    if (capacity > RG_MAX_EXPONENT) {
        rg_fail(RG_LIMIT_EXCEEDED, NULL, "a table may have %u terms at most", RG_MAX_EXPONENT);
    }
    return (api_table){job, dimension, .capacity = capacity,
                       .values = rg_rationals_new(job->pool, capacity)};
}

void api_table_index_all(api_table *table) {
    table->indices = rg_alloc_raw(table->job->pool, table->capacity * (size_t)table->dimension,
                                  sizeof(rg_exponent));
    for (size_t i = 0; i < table->count; i++) {
        table->indices[i] = (rg_exponent)i;
    }
}

api_layout api_read_layout(const api_job *job) {
    static const char *const names[] = {"triangle", "antidiagonals", NULL};
    const api_value *layout = api_member(job->body, "layout");
    return layout ? API_TRIANGLE + api_read_choice(layout, names) : API_NO_LAYOUT;
}

/* Row r of a flat list has r + 1 places. */
static void split_position(rg_exponent *row_and_place, size_t position) {
    size_t row = (n_sqrt(8 * position + 1) - 1) / 2;
    row_and_place[0] = (rg_exponent)row;
    row_and_place[1] = (rg_exponent)(position - row * (row + 1) / 2);
}

static void add_zeros_above_diagonal(api_table *table) {
    for (rg_exponent i = 0; i < table->row_count; i++) {
        for (rg_exponent j = i + 1; j < table->row_count; j++) {
            api_table_add(table, (rg_exponent[]){i, j});
        }
    }
}

void api_apply_layout(api_table *table, api_layout layout, const char *pointer) {
    if (layout == API_NO_LAYOUT || table->count == 0) {
        return;
    }
    if (table->dimension > 2) {
        rg_fail(RG_INVALID_REQUEST, "/layout",
                "layout applies to a list or a list of rows, and these terms have %d dimensions",
                table->dimension);
    }
    rg_exponent at[2] = {(rg_exponent)table->row_count - 1};
    if (table->dimension == 1) {
        split_position(at, table->row_count - 1);
    }
    size_t rows = (size_t)at[0] + 1, zeros = layout == API_TRIANGLE ? rows * (rows - 1) / 2 : 0;
    api_table laid = api_table_new(table->job, 2, table->count + zeros);
    laid.row_count = rows;
    laid.rounding = table->rounding;
    for (size_t i = 0; i < table->count; i++) {
        if (table->dimension == 1) {
            split_position(at, table->indices ? table->indices[i] : i);
        } else {
            rg_monomial_set(at, table->indices + 2 * i, 2);
        }
        if (at[1] <= at[0]) {
            rg_exponent across[2] = {at[1], at[0] - at[1]};
            fmpq_swap(api_table_add(&laid, layout == API_TRIANGLE ? at : across),
                      table->values + i);
        } else if (layout != API_TRIANGLE || !fmpq_is_zero(table->values + i)) {
            rg_fail(RG_INVALID_REQUEST, pointer,
                    "with this layout the rows have 1, 2, 3... terms, but row %u (from 0) has "
                    "more than %u; correct it, or leave layout out",
                    at[0], at[0] + 1);
        }
    }
    if (layout == API_TRIANGLE) {
        add_zeros_above_diagonal(&laid);
    }
    *table = laid;
}

rg_terms api_table_finish(const api_table *table, const char *pointer) {
    if (table->count == 0) {
        rg_fail(RG_NOT_ENOUGH_TERMS, pointer, "the sequence has no terms; give some");
    }
    api_warn_of_rounding(table->job, &table->rounding);
    return (rg_terms){table->dimension, {table->count, table->indices}, table->values, NULL};
}

api_writer *api_start_input(const api_job *job, const char *format, const size_t *shape,
                            int length) {
    api_writer *out = api_writer_new(job->pool);
    api_open(out, '{');
    api_key(out, "format");
    api_write_text(out, format);
    api_key(out, "shape");
    api_open(out, '[');
    for (int k = 0; k < length; k++) {
        api_write_count(out, shape[k]);
    }
    api_close(out, ']');
    return out;
}
