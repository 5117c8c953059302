/* POST /v1/extend: further terms, from a basis and initial terms or from an earlier job. */
#include "api/read/read.h"
#include "api/render/render.h"
#include "api/sequel.h"

/* What a job brings with it. */
static const char *const IMPLIED_BY_JOB[] = {"basis", "order", "variables", API_TABLE_FIELDS, NULL};

static api_sequel read_job(api_job *job, const api_value *id) {
    for (const char *const *name = IMPLIED_BY_JOB; *name; name++) {
        const api_value *value = api_member(job->body, *name);
        if (value) {
            api_reject(value, "cannot be given with job, which brings its own");
        }
    }
    if (api_has_sequence(job)) {
        api_reject(id, "cannot be given with a file of terms, since the job brings its own");
    }
    const api_value *field = api_member(job->body, "field");
    const api_value *modulus = api_member(job->body, "modulus");
    rg_domain stated = job->domain;
    api_sequel sequel = api_load_sequel(job, id);
    const char *name = api_field_name(job->pool, &job->domain);
    if (field && strcmp(api_field_name(job->pool, &stated), name) != 0) {
        api_reject(field, "is not the job's field, %s; leave it out", name);
    }
    for (int i = 0; modulus && i < stated.degree; i++) {
        if (!fmpz_equal(stated.modulus + i, job->domain.modulus + i)) {
            api_reject(modulus, "is not the job's; leave it out");
        }
    }
    if (sequel.verdict != RG_CONFIRMED) {
        rg_warn(job->context, "The job's relations were not confirmed, so these terms may not be "
                              "those of your sequence.");
    }
    return sequel;
}

static api_sequel read_basis(api_job *job) {
    const api_value *basis = api_member(job->body, "basis");
    if (!basis) {
        rg_fail(RG_INVALID_REQUEST, "/basis",
                "give a basis with its initial terms, or the job of a guess");
    }
    api_sequel given = {.extend.domain = job->domain};
    rg_extend_request *request = &given.extend;
    request->terms = api_read_sequence(job);
    api_read_variables(job, request->terms.dimension);
    request->order = api_read_order(job, api_member(job->body, "order"));
    request->basis = api_read_basis(job, basis, &request->basis_count);
    return given;
}

static void read_coordinate(const api_job *job, fmpz *out, const api_value *value, size_t k) {
    api_read_integer(out, value);
    fmpz_sub_si(out, out, job->offset[k]);
    if (fmpz_sgn(out) < 0) {
        api_reject(value, "comes before the first term, whose index is %lld",
                   (long long)job->offset[k]);
    }
}

/* Counted from the first term. In one dimension an index may be a bare number. */
static fmpz *read_indices(const api_job *job, const api_value *array, size_t *count) {
    size_t n = (size_t)job->dimension;
    *count = api_length(array);
    fmpz *indices = rg_integers_new(job->pool, *count * n);
    for (api_cursor index = api_items(array); api_next(&index);) {
        fmpz *out = indices + index.item.position * n;
        if (n == 1 && index.item.kind != API_ARRAY) {
            read_coordinate(job, out, &index.item, 0);
            continue;
        }
        api_require_length(&index.item, n, "integers");
        for (api_cursor part = api_items(&index.item); api_next(&part);) {
            read_coordinate(job, out + part.item.position, &part.item, part.item.position);
        }
    }
    return indices;
}

static rg_exponent read_side(const api_value *value) {
    fmpz *side = rg_integers_new(value->pool, 1);
    api_read_integer(side, value);
    if (fmpz_sgn(side) <= 0) {
        api_reject(value, "must be at least 1");
    }
    if (fmpz_cmp_ui(side, RG_MAX_EXPONENT) > 0) {
        rg_fail(RG_LIMIT_EXCEEDED, api_pointer(value),
                "a box so long has too many terms; ask for far terms with indices");
    }
    return (rg_exponent)fmpz_get_ui(side);
}

static const rg_exponent *read_box(const api_job *job, const api_value *value) {
    rg_exponent *sides = RG_NEW(job->pool, rg_exponent, job->dimension);
    if (job->dimension == 1 && value->kind != API_ARRAY) {
        sides[0] = read_side(value);
        return sides;
    }
    api_require_length(value, (size_t)job->dimension, "side lengths");
    for (api_cursor side = api_items(value); api_next(&side);) {
        sides[side.item.position] = read_side(&side.item);
    }
    return sides;
}

static rg_values unroll(api_job *job, rg_unroll_request request, const rg_extend_request *wanted) {
    request.max_digits = wanted->max_digits;
    request.index_count = wanted->index_count;
    request.indices = wanted->indices;
    if (wanted->box) {
        request.index_count = wanted->box[0];
        rg_require_room(job->pool, 4.0 * sizeof(fmpq) * wanted->box[0], "/box", "the box of terms");
        fmpz *indices = rg_integers_new(job->pool, request.index_count);
        for (size_t i = 0; i < request.index_count; i++) {
            fmpz_set_ui(indices + i, i);
        }
        request.indices = indices;
    }
    rg_values values;
    api_check(job, rg_unroll(job->context, &values, &request));
    return values;
}

/* The basis is not in the request, so what is wrong with it is said of the job. */
static void blame_job(const rg_error *error) {
    if (error->status == RG_NOT_ZERO_DIMENSIONAL || error->status == RG_NOT_ENOUGH_TERMS) {
        rg_fail(error->status, "/job",
                "the job cannot be extended: its staircase is open, so its relations do not give "
                "every term from finitely many. Guess again with more terms, or give basis and "
                "terms with relations for the edges");
    }
    if (error->status == RG_NOT_A_GROEBNER_BASIS) {
        rg_fail(error->status, "/job",
                "the job cannot be extended: its relations are not a Groebner basis, so they "
                "contradict each other beyond the table. Guess again with more terms");
    }
}

static rg_values extend(api_job *job, const rg_extend_request *request) {
    rg_values values;
    if (rg_extend(job->context, &values, request) != RG_OK) {
        /* The core knows a table, and not which field of the request held it. */
        const rg_error *error = rg_context_error(job->context);
        if (api_member(job->body, "job")) {
            blame_job(error);
        }
        bool is_entry = strcmp(error->pointer, "/terms") == 0 && api_member(job->body, "entries");
        rg_fail(error->status, is_entry ? "/entries" : error->pointer, "%s", error->message);
    }
    return values;
}

/* Returns the values that are left. */
static const fmpq *write_nested(api_writer *out, const fmpq *values, const rg_exponent *sides,
                                int dimension) {
    if (dimension == 1) {
        api_write_numbers(out, values, sides[0]);
        return values + sides[0];
    }
    api_open(out, '[');
    for (rg_exponent i = 0; i < sides[0]; i++) {
        values = write_nested(out, values, sides + 1, dimension - 1);
    }
    api_close(out, ']');
    return values;
}

static void run(api_job *job) {
    const api_value *id = api_member(job->body, "job");
    const api_value *indices = api_member(job->body, "indices"),
                    *box = api_member(job->body, "box");
    if (!indices == !box) {
        rg_fail(RG_INVALID_REQUEST, box ? "/box" : "/indices",
                "say which terms you want with either indices or box, and not both");
    }
    api_sequel sequel = id ? read_job(job, id) : read_basis(job);
    rg_extend_request *request = &sequel.extend;
    request->offset = job->offset;
    request->max_digits = job->request->limits.digits;
    if (box) {
        request->box = read_box(job, box);
    } else {
        request->indices = read_indices(job, indices, &request->index_count);
    }
    rg_values values;
    if (sequel.unroll.recurrence) {
        values = unroll(job, sequel.unroll, request);
    } else {
        values = extend(job, request);
    }
    api_writer *out = api_start_result(job);
    if (request->box) {
        api_key(out, "terms");
        write_nested(out, values.values, request->box, job->dimension);
    } else {
        api_key(out, "values");
        api_write_numbers(out, values.values, values.count);
    }
}

const api_task api_extend_task = {
    .name = "extend",
    .summary = "Computes any term from a basis and its initial terms",
    .fields = (const char *const[]){API_TABLE_FIELDS, "variables", "order", "basis", "job",
                                    "indices", "box", NULL},
    .run = run,
};
