/* The base case of Berlekamp-Massey: quadratic, with two vector operations for each step.
 *
 * A row is its residual, indexed by the step, and its two matrix entries, interleaved. Each has
 * zeros before it, so multiplying B by x only moves its pointers. When the order grows, the new C
 * goes to a third row, and the old one becomes B where it lies. */
#include "core/poly/massey.h"
#include "core/poly/ntt/kernels.h"

/* A little under a power of two: the matrix of 2^j runs then fits its transform with room for the
 * degrees to stray from half the number of steps. */
enum { RUN_LIMIT = 124, SMALL_RUN_LIMIT = 252 };

typedef struct {
    rg_elt *residual, *entries;
} row;

/* Takes from C the multiple of B that cancels the discrepancy. Modulo a small odd prime, where an
 * inversion would cost as much as the rest of a step, it makes pivot * C - discrepancy * B. */
typedef struct {
    const rg_field *field;
    const rg_ntt_kernels *kernels; /* For such a prime, or NULL. */
    uint32_t negated_inverse, pivot, negated_discrepancy;
    rg_elt *pivot_inverse, *ratio; /* In other fields. */
} eliminator;

size_t rg_massey_run_limit(const rg_field *field) {
    return field->kind == RG_FIELD_SMALL ? SMALL_RUN_LIMIT : RUN_LIMIT;
}

static void set_pivot(eliminator *e, const rg_elt *pivot) {
    if (e->kernels) {
        e->pivot = *(const uint32_t *)pivot;
    } else {
        rg_inv(e->field, e->pivot_inverse, pivot);
    }
}

static void set_discrepancy(eliminator *e, const rg_elt *discrepancy) {
    if (e->kernels) {
        e->negated_discrepancy = (uint32_t)e->field->prime - *(const uint32_t *)discrepancy;
    } else {
        rg_mul(e->field, e->ratio, discrepancy, e->pivot_inverse);
    }
}

static void eliminate(const eliminator *e, rg_elt *out, const rg_elt *c, const rg_elt *b,
                      size_t length) {
    const rg_field *field = e->field;
    if (e->kernels) {
        e->kernels->cross((uint32_t *)out, e->pivot, (const uint32_t *)c, e->negated_discrepancy,
                          (const uint32_t *)b, length, (uint32_t)field->prime, e->negated_inverse);
        field->counts->multiplications += 2 * length;
        field->counts->additions += length;
    } else {
        rg_vec_copy(field, out, c, out == c ? 0 : length);
        rg_vec_submul(field, out, e->ratio, b, length);
    }
}

static rg_elt *back(const rg_field *field, rg_elt *vector, size_t distance) {
    return (rg_elt *)((char *)vector - distance * field->size);
}

static rg_upoly entry_of(rg_pool *pool, const rg_field *field, const rg_elt *entries, size_t length,
                         size_t column) {
    rg_upoly entry = {rg_alloc_raw(pool, length / 2, field->size), length / 2};
    rg_vec_copy_strided(field, entry.coefficients, 1, rg_at(field, entries, column), 2,
                        entry.length);
    return rg_upoly_trimmed(field, entry);
}

/* C, the spare row, and B before it is multiplied by x^shift. */
typedef struct {
    row c, spare, b;
    size_t c_length, b_length, shift;
} run;

static void take_step(run *r, rg_massey *state, eliminator *e, size_t k, size_t count) {
    const rg_field *field = state->field;
    const rg_elt *discrepancy = rg_at(field, r->c.residual, k);
    if (rg_is_zero(field, discrepancy)) {
        return;
    }
    bool grows = 2 * state->order <= state->step;
    row out = grows ? r->spare : r->c;
    size_t length = rg_max(r->c_length, r->b_length + 2 * r->shift);
    set_discrepancy(e, discrepancy);
    eliminate(e, rg_at(field, out.residual, k + 1), rg_at(field, r->c.residual, k + 1),
              rg_at(field, r->b.residual, k + 1 - r->shift), count - k - 1);
    eliminate(e, out.entries, r->c.entries, back(field, r->b.entries, 2 * r->shift), length);
    if (grows) {
        set_pivot(e, discrepancy);
        state->order = state->step + 1 - state->order;
        *r = (run){.c = out, .spare = r->b, .b = r->c, .b_length = r->c_length};
    }
    r->c_length = length;
}

rg_polymat rg_massey_run(rg_pool *pool, rg_massey *state, const rg_upoly *residuals, size_t count) {
    const rg_field *field = state->field;
    size_t room = rg_whole_lanes(count + 1) + RG_NTT_MAX_LANES;
    rg_elt *memory = rg_vec_new(pool, field, 3 * 5 * room);
    row rows[3];
    for (size_t i = 0; i < 3; i++) {
        rows[i] =
            (row){rg_at(field, memory, 5 * i * room), rg_at(field, memory, (5 * i + 3) * room)};
    }
    for (size_t i = 0; i < 2; i++) {
        rg_set(field, rg_at(field, rows[i].entries, i), field->one);
        rg_vec_copy(field, rows[i].residual, residuals[i].coefficients,
                    rg_min(count, residuals[i].length));
    }
    RG_SCALAR(field, pivot_inverse);
    RG_SCALAR(field, ratio);
    eliminator e = {.field = field, .pivot_inverse = pivot_inverse, .ratio = ratio};
    if (field->kind == RG_FIELD_SMALL && field->prime > 2) {
        e.kernels = rg_ntt_kernels_get();
        e.negated_inverse = (uint32_t)-rg_odd_inverse(field->prime);
    }
    run r = {.c = rows[0], .b = rows[1], .spare = rows[2], .c_length = 2, .b_length = 2};
    set_pivot(&e, r.b.residual);
    for (size_t k = 0; k < count; k++, state->step++, r.shift++) {
        take_step(&r, state, &e, k, count);
    }
    rg_polymat matrix = {2, 2, RG_NEW(pool, rg_upoly, 4)};
    for (size_t j = 0; j < 2; j++) {
        matrix.entries[j] = entry_of(pool, field, r.c.entries, r.c_length, j);
        matrix.entries[2 + j] = entry_of(pool, field, back(field, r.b.entries, 2 * r.shift),
                                         r.b_length + 2 * r.shift, j);
    }
    rg_release(memory);
    return matrix;
}
