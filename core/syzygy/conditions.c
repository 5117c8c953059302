/* The iterative algorithm in one variable (Beckermann and Labahn's).
 *
 * The rows are at all times a basis, in ordered weak Popov form, for the conditions met so far. Of
 * those that miss the next condition, the smallest is the pivot: it corrects the others, whose
 * leading terms it cannot touch, and is then multiplied by x - node.
 *
 * A row is one vector, its values at the conditions and then its coefficients degree by degree, so
 * that a correction is a single pass. */
#include "core/syzygy/approximant.h"

typedef struct {
    rg_elt *vector;
    size_t length; /* In use: past the values, a multiple of the number of rows. */
} row;

typedef struct {
    rg_pool *pool;
    const rg_field *field;
    const rg_conditions *conditions;
    size_t count;
    size_t width; /* Coefficients in each degree; 0 if the basis is not wanted. */
    row *rows;
    size_t *alive, alive_count; /* The rows within the degree limit, in increasing position. */
    rg_elt *spare;              /* Room for `count` elements. */
} elimination;

/* Replaces the values from `first` on by those of x times the row; earlier ones are zero. */
static void multiply_values(const rg_field *field, const rg_conditions *conditions, rg_elt *values,
                            size_t first, size_t end, const rg_elt *node, rg_elt *spare) {
    size_t length = end - first, stride = rg_min(conditions->stride, length);
    rg_elt *tail = rg_at(field, values, first);
    if (!conditions->nodes) {
        rg_vec_copy(field, rg_at(field, tail, stride), tail, length - stride);
        rg_vec_zero(field, tail, stride);
        return;
    }
    rg_vec_mul(field, spare, tail, rg_at(field, conditions->nodes, first), length);
    if (node) {
        rg_vec_submul(field, spare, node, tail, length);
    }
    if (stride > 0) {
        rg_elt *later = rg_at(field, spare, stride);
        rg_vec_add(field, later, later, tail, length - stride);
    }
    rg_vec_copy(field, tail, spare, length);
}

static void lengthen(elimination *e, row *r, size_t length) {
    if (length > r->length) {
        r->vector = rg_reserve(e->pool, r->vector, length, e->field->size);
        r->length = length;
    }
}

/* Multiplies a row that meets the conditions before `condition` by x minus that one's node. */
static void multiply_row(elimination *e, row *r, size_t condition) {
    const rg_field *field = e->field;
    const rg_elt *nodes = e->conditions->nodes;
    const rg_elt *node = nodes ? rg_at(field, nodes, condition) : NULL;
    multiply_values(field, e->conditions, r->vector, condition, e->count, node, e->spare);
    if (e->width == 0) {
        return;
    }
    size_t length = r->length - e->count;
    lengthen(e, r, r->length + e->width);
    rg_elt *low = rg_at(field, r->vector, e->count), *high = rg_at(field, low, e->width);
    const rg_elt *before = node ? rg_duplicate(e->pool, low, length, field->size) : NULL;
    rg_vec_copy(field, high, low, length);
    rg_vec_zero(field, low, e->width);
    if (node) {
        rg_vec_submul(field, low, node, before, length);
        rg_release((void *)before);
    }
}

/* Lists the rows that miss the condition, with the pivot first. Returns how many there are. */
static size_t find_missing(const elimination *e, size_t *missing, size_t condition,
                           const int64_t *degrees) {
    size_t count = 0;
    for (size_t a = 0; a < e->alive_count; a++) {
        size_t i = e->alive[a];
        if (rg_is_zero(e->field, rg_at(e->field, e->rows[i].vector, condition))) {
            continue;
        }
        missing[count] = i;
        if (degrees[i] < degrees[missing[0]]) {
            missing[count] = missing[0];
            missing[0] = i;
        }
        count++;
    }
    return count;
}

static void correct_rows(elimination *e, const size_t *missing, size_t count, size_t condition) {
    const rg_field *field = e->field;
    const row *pivot = &e->rows[missing[0]];
    const rg_elt *source = rg_at(field, pivot->vector, condition);
    RG_SCALAR(field, inverse);
    RG_SCALAR(field, factor);
    rg_inv(field, inverse, source);
    for (size_t i = 1; i < count; i++) {
        row *r = &e->rows[missing[i]];
        lengthen(e, r, pivot->length);
        rg_elt *target = rg_at(field, r->vector, condition);
        rg_mul(field, factor, target, inverse);
        rg_vec_submul(field, target, factor, source, pivot->length - condition);
    }
}

static void give_up(elimination *e, size_t position) {
    size_t kept = 0;
    for (size_t a = 0; a < e->alive_count; a++) {
        if (e->alive[a] != position) {
            e->alive[kept++] = e->alive[a];
        }
    }
    e->alive_count = kept;
}

static elimination start(rg_pool *pool, const rg_field *field, const rg_conditions *conditions,
                         bool wants_basis) {
    size_t m = conditions->values.rows, count = conditions->values.columns;
    elimination e = {.pool = pool, .field = field, .conditions = conditions, .count = count};
    e.width = wants_basis ? m : 0;
    e.rows = RG_NEW(pool, row, m);
    e.alive = RG_NEW(pool, size_t, m);
    e.spare = rg_vec_new(pool, field, count);
    for (size_t i = 0; i < m; i++) {
        e.rows[i] = (row){rg_vec_new(pool, field, 2 * (count + e.width)), count + e.width};
        rg_vec_copy(field, e.rows[i].vector, rg_matrix_at(field, conditions->values, i, 0), count);
        if (wants_basis) {
            rg_set(field, rg_at(field, e.rows[i].vector, count + i), field->one);
        }
    }
    return e;
}

static rg_polymat collect_basis(rg_pool *pool, const elimination *e) {
    const rg_field *field = e->field;
    size_t m = e->width;
    rg_polymat basis = {m, m, rg_alloc(pool, m * m, sizeof(rg_upoly))};
    for (size_t a = 0; a < e->alive_count; a++) {
        const row *r = &e->rows[e->alive[a]];
        size_t length = (r->length - e->count) / m;
        rg_matrix entries = rg_matrix_new(pool, field, m, length);
        rg_matrix_transpose(field, entries,
                            (rg_matrix){rg_at(field, r->vector, e->count), length, m, m});
        for (size_t j = 0; j < m; j++) {
            rg_elt *entry = rg_matrix_at(field, entries, j, 0);
            basis.entries[e->alive[a] * m + j] =
                (rg_upoly){entry, rg_vec_trimmed(field, entry, length)};
        }
    }
    return basis;
}

static void record_pivot(const elimination *e, rg_echelon *echelon, const row *r,
                         size_t condition) {
    size_t rank = echelon->matrix.rows++;
    echelon->pivots[rank] = condition;
    rg_vec_copy(e->field, rg_matrix_at(e->field, echelon->matrix, rank, 0), r->vector, e->count);
}

void rg_meet_conditions(rg_pool *pool, const rg_field *field, const rg_conditions *conditions,
                        int64_t *degrees, int64_t degree_limit, rg_polymat *basis,
                        rg_echelon *echelon) {
    rg_pool *scratch = rg_pool_new(pool);
    elimination e = start(scratch, field, conditions, basis != NULL);
    size_t m = conditions->values.rows, *missing = RG_NEW(scratch, size_t, m);
    for (size_t i = 0; i < m; i++) {
        if (degrees[i] <= degree_limit) {
            e.alive[e.alive_count++] = i;
        }
    }
    if (echelon) {
        size_t most = rg_min(e.count, m * (rg_min((size_t)degree_limit, e.count) + 1));
        *echelon =
            (rg_echelon){rg_matrix_new(pool, field, most, e.count), RG_NEW(pool, size_t, most)};
        echelon->matrix.rows = 0;
    }
    for (size_t t = 0; t < e.count && e.alive_count > 0; t++) {
        bool is_waived = conditions->is_waived && conditions->is_waived[t];
        size_t count = is_waived ? 0 : find_missing(&e, missing, t, degrees);
        if (count == 0) {
            continue;
        }
        size_t pivot = missing[0];
        if (count > 1) {
            correct_rows(&e, missing, count, t);
        }
        if (echelon) {
            record_pivot(&e, echelon, &e.rows[pivot], t);
        }
        if (degrees[pivot]++ < degree_limit) {
            multiply_row(&e, &e.rows[pivot], t);
        } else {
            give_up(&e, pivot);
        }
    }
    if (basis) {
        *basis = collect_basis(pool, &e);
    }
    rg_pool_free(scratch);
}

/* By Horner's rule, from coefficients to Newton's form. */
static void convert_to_newton(rg_pool *pool, const rg_field *field,
                              const rg_conditions *conditions) {
    size_t n = conditions->stride, count = conditions->values.columns;
    rg_elt *sum = rg_vec_new(pool, field, count), *spare = rg_vec_new(pool, field, count);
    for (size_t i = 0; i < conditions->values.rows; i++) {
        rg_elt *values = rg_matrix_at(field, conditions->values, i, 0);
        size_t length = (rg_vec_trimmed(field, values, count) + n - 1) / n;
        rg_vec_zero(field, sum, count);
        for (size_t done = 1; done <= length; done++) {
            multiply_values(field, conditions, sum, 0, done * n, NULL, spare);
            rg_vec_add(field, sum, sum, rg_at(field, values, (length - done) * n), n);
        }
        rg_vec_copy(field, values, sum, count);
    }
}

rg_conditions rg_pade_conditions(rg_pool *pool, const rg_field *field,
                                 const rg_pade_problem *problem) {
    size_t m = problem->series.rows, n = problem->series.columns, order = 0;
    for (size_t j = 0; j < n; j++) {
        order = rg_max(order, problem->orders[j]);
    }
    rg_conditions conditions = {.values = rg_matrix_new(pool, field, m, order * n), .stride = n};
    rg_matrix entries = rg_matrix_new(pool, field, n, order);
    for (size_t i = 0; i < m && order > 0; i++) {
        rg_vec_zero(field, entries.entries, n * order);
        for (size_t j = 0; j < n; j++) {
            rg_upoly f = problem->series.entries[i * n + j];
            rg_vec_copy(field, rg_matrix_at(field, entries, j, 0), f.coefficients,
                        rg_min(f.length, order));
        }
        rg_elt *values = rg_matrix_at(field, conditions.values, i, 0);
        rg_matrix_transpose(field, (rg_matrix){values, order, n, n}, entries);
    }
    bool *is_waived = rg_alloc(pool, order * n, sizeof *is_waived);
    for (size_t j = 0; j < n; j++) {
        for (size_t t = problem->orders[j]; t < order; t++) {
            is_waived[t * n + j] = true;
        }
    }
    conditions.is_waived = is_waived;
    if (problem->nodes && order > 0) {
        for (size_t j = 0; j < n; j++) {
            rg_vec_copy(field, rg_matrix_at(field, entries, j, 0), problem->nodes, order);
        }
        rg_matrix nodes = rg_matrix_new(pool, field, order, n);
        rg_matrix_transpose(field, nodes, entries);
        conditions.nodes = nodes.entries;
        convert_to_newton(pool, field, &conditions);
    }
    return conditions;
}
