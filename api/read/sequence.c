/* A request's sequence. Nested terms are the bulk of most requests, so they are read in one pass
 * over the checked text, with a short way for small integers. */
#include <inttypes.h>

#include "api/file/file.h"
#include "api/json/parse.h"
#include "api/oracle/oracle.h"
#include "api/read/table.h"
#include "core/poly/monoset.h"

/* Reads a number, and watches how it was written. */
static void read_term(api_table *table, fmpq *out, const api_value *value) {
    api_number_form form;
    api_read_number(out, &form, value);
    api_check_element(table->job, out, value);
    if (!value->tree && (form.has_point || form.has_exponent)) {
        size_t quoted = value->kind == API_STRING;
        api_watch_number(&table->rounding, value->pool, out, &form,
                         (api_span){value->text.start + quoted, value->text.length - 2 * quoted});
    }
}

/* Returns the end of the item at `at` if it is a small integer of the field, and else NULL. */
static const char *read_small_term(api_table *table, const rg_exponent *index, const char *at,
                                   const char *limit) {
    bool is_quoted = *at == '"';
    int64_t value;
    const char *end = api_scan_small_integer(&value, at + is_quoted, limit);
    if (!end || (is_quoted ? *end != '"' : *end == '.' || *end == 'e' || *end == 'E')) {
        return NULL;
    }
    const fmpq number = {value, 1};
    if (table->job->domain.degree > 1 && api_element_fault(&table->job->domain, &number)) {
        return NULL;
    }
    *api_table_add(table, index) = number;
    return end + is_quoted;
}

static const char *read_level(api_table *table, rg_exponent *index, int depth,
                              const api_value *array);

static const char *read_item(api_table *table, rg_exponent *index, int depth,
                             const api_value *array, const char *at) {
    bool is_last_level = depth + 1 == table->dimension;
    if (*at == '[' && !is_last_level) {
        api_value row = {API_ARRAY,
                         .text = {at, (size_t)(array->text.start + array->text.length - at)},
                         .parent = array, .position = index[depth]};
        row.pool = array->pool;
        row.limit = array->limit;
        return read_level(table, index, depth + 1, &row);
    }
    api_value item = api_child_in_text(array, at);
    item.position = index[depth];
    if (item.kind != API_NULL && (item.kind == API_ARRAY) == is_last_level) {
        api_reject_kind(&item, is_last_level ? "a number, as deep as the first term"
                                             : "an array, as deep as the first term");
    }
    if (item.kind != API_NULL) {
        read_term(table, api_table_add(table, index), &item);
    }
    return at + item.text.length;
}

/* Returns where the array ends, which its `text` may run past. */
static const char *read_level(api_table *table, rg_exponent *index, int depth,
                              const api_value *array) {
    bool is_last_level = depth + 1 == table->dimension;
    const char *at = api_skip_space(array->text.start + 1);
    for (index[depth] = 0; *at != ']'; index[depth]++) {
        const char *end = is_last_level ? read_small_term(table, index, at,
                                                          array->text.start + array->text.length)
                                        : NULL;
        at = api_skip_space(end ? end : read_item(table, index, depth, array, at));
        at = *at == ',' ? api_skip_space(at + 1) : at;
    }
    return at + 1;
}

/* How deep the first value other than null lies; 0 if there is none. */
static size_t depth_of_first_term(const api_value *array) {
    size_t depth = 0;
    for (size_t i = 0; i < array->text.length; i++) {
        char c = array->text.start[i];
        if (!strchr("[], \t\r\nnul", c)) {
            return depth;
        }
        depth += (size_t)((c == '[') - (c == ']'));
    }
    return 0;
}

api_table api_read_nested(api_job *job, const api_value *array) {
    if (array->kind != API_ARRAY) {
        api_reject_kind(array, "an array of numbers, or of rows of numbers");
    }
    int dimension = api_limit_dimension(job, depth_of_first_term(array), array);
    if (dimension == 0) {
        return api_table_new(job, 1, 0);
    }
    api_table table = api_table_new(job, dimension, array->scalar_count);
    rg_monomial index;
    read_level(&table, index, 0, array);
    table.row_count = index[0];
    return table;
}

void api_read_offset(api_job *job, const api_value *offset, int dimension) {
    int64_t *first = RG_NEW(job->pool, int64_t, (size_t)dimension);
    if (offset && offset->kind == API_ARRAY) {
        api_require_length(offset, (size_t)dimension, "first indices, one for each dimension");
        for (api_cursor c = api_items(offset); api_next(&c);) {
            first[c.item.position] = api_read_bounded(&c.item, -API_MAX_INDEX, API_MAX_INDEX);
        }
    } else if (offset) {
        for (int k = 0; k < dimension; k++) {
            first[k] = api_read_bounded(offset, -API_MAX_INDEX, API_MAX_INDEX);
        }
    }
    job->offset = first;
    job->offset_count = dimension;
}

static rg_exponent read_coordinate(const api_value *value, int64_t first) {
    int64_t index = api_read_bounded(value, -2 * API_MAX_INDEX, 2 * API_MAX_INDEX);
    if (index < first) {
        api_reject(value, "is %" PRId64 ", below the first index %" PRId64 "; lower offset", index,
                   first);
    }
    if (index - first > RG_MAX_EXPONENT) {
        rg_fail(RG_LIMIT_EXCEEDED, api_pointer(value),
                "%s is %" PRId64 ", and an index may lie %u past offset at most", api_name(value),
                index, RG_MAX_EXPONENT);
    }
    return (rg_exponent)(index - first);
}

static void read_index(const api_job *job, rg_exponent *out, const api_value *value) {
    if (job->offset_count == 1 && value->kind != API_ARRAY) {
        *out = read_coordinate(value, job->offset[0]);
        return;
    }
    api_require_length(value, (size_t)job->offset_count, "integers, one for each dimension");
    for (api_cursor c = api_items(value); api_next(&c);) {
        out[c.item.position] = read_coordinate(&c.item, job->offset[c.item.position]);
    }
}

static int dimension_of_entries(const api_job *job, const api_value *array) {
    api_cursor first = api_items(array);
    if (!api_next(&first)) {
        return 1;
    }
    const api_value *index = api_require(&first.item, "index");
    size_t length = index->kind == API_ARRAY ? api_length(index) : 1;
    if (length == 0) {
        api_reject(index, "must list one integer at least");
    }
    return api_limit_dimension(job, length, index);
}

/* Whether the index comes after the table's last, with the first coordinate the slowest. */
static bool comes_last(const api_table *table, const rg_exponent *index) {
    if (table->count == 0) {
        return true;
    }
    const rg_exponent *last = rg_monomial_at(table->indices, table->count - 1, table->dimension);
    int k = 0;
    while (k + 1 < table->dimension && index[k] == last[k]) {
        k++;
    }
    return index[k] > last[k];
}

/* An entry may be repeated with the same value. */
static api_table read_entries(api_job *job, const api_value *array) {
    static const char *const keys[] = {"index", "value", NULL};
    if (!job->offset) {
        api_read_offset(job, api_member(job->body, "offset"), dimension_of_entries(job, array));
    }
    api_table table = api_table_new(job, job->offset_count, array->scalar_count / 2 + 1);
    api_table_index_all(&table);
    rg_pool *scratch = rg_pool_new(job->pool);
    rg_monoset *seen = NULL; /* Not needed while the entries come in order. */
    rg_monomial index = {0};
    for (api_cursor c = api_items(array); api_next(&c);) {
        api_value members[2];
        api_pick_members(members, &c.item, keys);
        read_index(job, index, &members[0]);
        if (members[1].kind == API_NULL) {
            continue;
        }
        fmpq *value = table.values + table.count;
        read_term(&table, value, &members[1]);
        if (!seen && !comes_last(&table, index)) {
            seen = rg_monoset_from(scratch, &(rg_monomials){table.count, table.indices},
                                   table.dimension);
        }
        size_t position = seen ? rg_monoset_add(seen, index) : table.count;
        if (position == table.count) {
            api_table_add(&table, index);
        } else if (!fmpq_equal(value, table.values + position)) {
            api_reject(&c.item, "gives the index of an earlier entry another value; keep one");
        }
    }
    rg_pool_free(scratch);
    return table;
}

static rg_terms read_oracle(api_job *job, const api_value *oracle) {
    if (oracle->kind != API_OBJECT) { /* It is not quoted, since a URL may hold a password. */
        api_reject(oracle, "must be an object with url and dimension");
    }
    const api_value *value = api_require(oracle, "dimension");
    int dimension = api_limit_dimension(job, (size_t)api_read_bounded(value, 1, INT32_MAX), oracle);
    api_read_offset(job, api_member(job->body, "offset"), dimension);
    return api_read_oracle(job, oracle);
}

/* The one member that holds the sequence; NULL for a file, or if there is none. */
static const api_value *find_sequence(const api_job *job) {
    static const char *const sources[] = {"terms", "entries", "oracle"};
    const api_value *found = NULL;
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++) {
        const api_value *source = api_member(job->body, sources[i]);
        if (source && (found || job->file.start)) {
            api_reject(source, "cannot go with %s: give the sequence in one way",
                       found ? found->key : "a file of terms");
        }
        found = source ? source : found;
    }
    return found;
}

bool api_has_sequence(const api_job *job) {
    return find_sequence(job) || job->file.start;
}

/* Its shape is the box around its known terms. */
static rg_terms finish_table(api_job *job, const api_table *table, const api_value *source) {
    size_t shape[RG_MAX_DIMENSION] = {table->indices ? 0 : table->count};
    for (size_t i = 0; table->indices && i < table->count; i++) {
        const rg_exponent *index = rg_monomial_at(table->indices, i, table->dimension);
        for (int k = 0; k < table->dimension; k++) {
            shape[k] = rg_max(shape[k], (size_t)index[k] + 1);
        }
    }
    api_writer *input = api_start_input(job, source->key, shape, table->dimension);
    api_close(input, '}');
    job->input = api_writer_text(input);
    return api_table_finish(table, api_pointer(source));
}

rg_terms api_read_sequence(api_job *job) {
    const api_value *source = find_sequence(job), *layout = api_member(job->body, "layout");
    if (job->file.start) {
        return api_read_file(job);
    }
    if (!source) {
        rg_fail(RG_INVALID_REQUEST, "/terms",
                "the request has no sequence; give terms, entries or an oracle, as in "
                "{\"terms\": [1, 1, 2, 3, 5, 8]}");
    }
    if (strcmp(source->key, "terms") == 0) {
        api_table table = api_read_nested(job, source);
        api_apply_layout(&table, api_read_layout(job), "/terms");
        rg_terms terms = finish_table(job, &table, source);
        api_read_offset(job, api_member(job->body, "offset"), terms.dimension);
        return terms;
    }
    if (layout) {
        api_reject(layout, "applies to terms, not to %s; leave it out", source->key);
    }
    if (strcmp(source->key, "oracle") == 0) {
        return read_oracle(job, source);
    }
    api_table table = read_entries(job, source);
    return finish_table(job, &table, source);
}
