/* When one recurrence adds nothing to others. Coefficients are compared by their values, which
 * makes a shift a mere move: the exponents of the monomials up to some degree, taken as points,
 * tell all polynomials of that degree apart. */
#include "core/holonomic/grid.h"

/* The widest system in which a law is looked for among the multiples of others. */
#define MOST_COLUMNS 1200
#define MOST_ROWS 3000
/* The same for a system at one point, and the least characteristic in which one point will do. */
#define MOST_SHIFTS 256
#define RANDOM_POINTS_FROM 32768

rg_monomials rg_grid_monomials(rg_pool *pool, const rg_table *table, size_t degree, size_t most) {
    int n = table->n;
    uint64_t prime = table->field->prime;
    rg_monomial bound;
    for (int v = 0; v < n; v++) {
        bound[v] = (rg_exponent)(prime == 0 ? degree : rg_min(degree, prime - 1));
    }
    degree = rg_min(degree, rg_monomial_degree(bound, n));
    rg_monomials list = {0};
    for (rg_monomial a = {0}; rg_monomial_degree(a, n) <= degree && list.count < most;
         rg_ordering_next(table->order, a)) {
        if (rg_monomial_divides(a, bound, n)) {
            rg_monomials_push(pool, &list, a, n);
        }
    }
    return list;
}

bool rg_law_fits(const rg_law *law, const rg_exponent *move, const rg_monoset *shape) {
    int n = shape->dimension;
    for (size_t k = 0; k < law->op.shifts.count; k++) {
        rg_monomial shift;
        rg_monomial_mul(shift, move, rg_monomial_at(law->op.shifts.exponents, k, n), n);
        if (!rg_monoset_has(shape, shift)) {
            return false;
        }
    }
    return true;
}

bool rg_law_repeats(rg_pool *pool, const rg_table *table, const rg_law *law, const rg_law *other) {
    const rg_field *field = table->field;
    int n = table->n;
    const rg_monomials *own = &law->op.shifts, *theirs = &other->op.shifts;
    if (own->count != theirs->count) {
        return false;
    }
    int64_t move[RG_MAX_DIMENSION] = {0};
    for (size_t i = 0; i < own->count * (size_t)n; i++) {
        int64_t step = (int64_t)own->exponents[i] - theirs->exponents[i];
        if (i >= (size_t)n && step != move[i % (size_t)n]) {
            return false;
        }
        move[i % (size_t)n] = step;
    }
    rg_monomials points = rg_grid_monomials(pool, table, law->degree + other->degree, MOST_ROWS);
    rg_matrix a = rg_operator_values(pool, table, &law->op, &points, NULL);
    rg_matrix b = rg_operator_values(pool, table, &other->op, &points, move);
    for (size_t k = 1; k < own->count; k++) {
        rg_elt *left = rg_matrix_at(field, a, k, 0), *right = rg_matrix_at(field, b, k, 0);
        rg_vec_mul(field, left, left, b.entries, points.count);
        rg_vec_mul(field, right, right, a.entries, points.count);
        if (memcmp(left, right, points.count * field->size) != 0) {
            return false;
        }
    }
    return true;
}

/* Rows of values: a stretch of the points for each shift of the shape. */
typedef struct {
    rg_pool *pool;
    const rg_table *table;
    const rg_monoset *shape;
    rg_monomials points;
    rg_matrix multipliers; /* The monomials at the points. */
    rg_matrix rows;
} span;

/* Adds the law, shifted by `move`, times each of the first `count` monomials. */
static void add_multiples(span *s, const rg_law *law, const rg_exponent *move, size_t count) {
    const rg_field *field = s->table->field;
    int n = s->table->n;
    int64_t steps[RG_MAX_DIMENSION];
    for (int v = 0; v < n; v++) {
        steps[v] = move[v];
    }
    rg_matrix values = rg_operator_values(s->pool, s->table, &law->op, &s->points, steps);
    s->rows.entries =
        rg_reserve(s->pool, s->rows.entries, (s->rows.rows + count) * s->rows.columns, field->size);
    for (size_t k = 0; k < values.rows; k++) {
        rg_monomial shift;
        rg_monomial_mul(shift, move, rg_monomial_at(law->op.shifts.exponents, k, n), n);
        size_t column = rg_monoset_find(s->shape, shift) * s->points.count;
        for (size_t j = 0; j < count; j++) {
            rg_vec_mul(field, rg_matrix_at(field, s->rows, s->rows.rows + j, column),
                       rg_matrix_at(field, values, k, 0), rg_matrix_at(field, s->multipliers, j, 0),
                       s->points.count);
        }
    }
    s->rows.rows += count;
}

static void add_generator(span *s, const rg_law *law, size_t count) {
    for (size_t i = 0; i < s->shape->list.count && count > 0 && s->rows.rows < MOST_ROWS; i++) {
        if (rg_law_fits(law, rg_monoset_at(s->shape, i), s->shape)) {
            add_multiples(s, law, rg_monoset_at(s->shape, i), count);
        }
    }
}

static bool is_in_span(span *s, const rg_law *law) {
    if (s->rows.rows == 0) {
        return false;
    }
    const rg_field *field = s->table->field;
    add_multiples(s, law, (rg_monomial){0}, 1);
    size_t *pivots = RG_NEW(s->pool, size_t, s->rows.rows);
    size_t rank = rg_matrix_row_reduce(field, rg_transposed(s->pool, field, s->rows), pivots);
    return rank > 0 && pivots[rank - 1] < s->rows.rows - 1;
}

/* How many of the monomials, which are in graded order, have at most this degree. */
static size_t count_to_degree(const rg_monomials *list, size_t degree, int n) {
    size_t count = 0;
    while (count < list->count &&
           rg_monomial_degree(rg_monomial_at(list->exponents, count, n), n) <= degree) {
        count++;
    }
    return count;
}

/* The shape and all that is one step beyond it. */
static const rg_monoset *widen(rg_pool *pool, const rg_monoset *shape) {
    int n = shape->dimension;
    rg_monoset *wide = rg_monoset_from(pool, &shape->list, n);
    for (int v = 0; v < n && wide->list.count <= MOST_COLUMNS; v++) {
        for (size_t i = 0, count = wide->list.count; i < count; i++) {
            rg_monomial shift;
            rg_monomial_set(shift, rg_monoset_at(wide, i), n);
            shift[v]++;
            rg_monoset_add(wide, shift);
        }
    }
    return wide;
}

/* The summands may reach a degree and a step beyond the law, if that system is not too wide. */
bool rg_law_follows(rg_pool *pool, const rg_table *table, const rg_law *law,
                    const rg_monoset *shape, const rg_law *laws, size_t count) {
    size_t degree = law->degree + 1;
    span s = {pool, table, widen(pool, shape),
              .points = rg_grid_monomials(pool, table, degree, MOST_COLUMNS)};
    if (s.shape->list.count * s.points.count > MOST_COLUMNS) {
        s.shape = shape;
    }
    if (s.shape->list.count * s.points.count >= MOST_COLUMNS) {
        s.points = law->op.monomials;
        degree--;
    }
    s.multipliers = rg_monomial_values(pool, table, &s.points, &s.points, NULL);
    s.rows.columns = s.rows.stride = s.shape->list.count * s.points.count;
    for (size_t i = 0; i < count; i++) {
        if (laws[i].is_generator && laws[i].degree <= degree) {
            add_generator(&s, &laws[i],
                          count_to_degree(&s.points, degree - laws[i].degree, table->n));
        }
    }
    return is_in_span(&s, law);
}

static rg_exponent order_of(const rg_law *law, int n) {
    rg_exponent order = 0;
    for (size_t i = 0; i < law->op.shifts.count * (size_t)n; i++) {
        order = FLINT_MAX(order, law->op.shifts.exponents[i]);
    }
    return order;
}

/* Over the rational functions, a dependency shows at one random point. */
bool rg_law_is_needless(rg_pool *pool, const rg_table *table, const rg_law *law,
                        const rg_monoset *shape, const rg_law *laws, size_t count) {
    int n = table->n;
    bool is_simplest = true;
    for (size_t i = 0; i < count; i++) {
        is_simplest = is_simplest && !(laws[i].is_generator && laws[i].degree < law->degree);
    }
    if (is_simplest || fmpz_cmp_ui(table->field->domain.characteristic, RANDOM_POINTS_FROM) < 0) {
        return false;
    }
    span s = {pool, table, shape, .points = {1, RG_NEW(pool, rg_exponent, n)}};
    for (int v = 0; v < n; v++) {
        s.points.exponents[v] =
            (rg_exponent)rg_random_below(&table->context->random, RG_MAX_EXPONENT);
    }
    for (const rg_monoset *wide = shape; wide->list.count <= MOST_SHIFTS;
         wide = widen(pool, wide)) {
        s.shape = wide;
    }
    s.multipliers = (rg_matrix){(rg_elt *)table->field->one, 1, 1, 1};
    s.rows.columns = s.rows.stride = s.shape->list.count;
    for (size_t i = 0; i < count; i++) {
        if (laws[i].is_generator && order_of(&laws[i], n) < order_of(law, n)) {
            add_generator(&s, &laws[i], 1);
        }
    }
    return is_in_span(&s, law);
}
