/* Berlekamp-Massey by divide and conquer (see massey.h for the terms). The outer loop takes as many
 * steps at once as it has taken so far, and passes over terms that the recurrence already explains
 * with one product, so the time is quasi-linear in the order and near-linear in the terms. */
#include "core/poly/massey.h"
#include "core/field/cpu.h"
#include "core/poly/gf2/packed.h"
#include "core/poly/product.h"

enum {
    PACKED_FROM = 256, /* Steps. */
    PROBE_GROWTH = 16,
    PROBE_LIMIT = 1 << 16, /* Or a few times the order: longer probes are no faster. */
};

/* The largest number of steps up to `bound` that splits evenly down to full runs; at least one. */
static size_t whole_runs(const rg_field *field, size_t bound) {
    size_t steps = rg_massey_run_limit(field);
    while (2 * steps <= bound) {
        steps *= 2;
    }
    return steps;
}

/* The matrix of steps that find no discrepancy: diag(1, x^count). */
static rg_polymat idle_steps(rg_pool *pool, rg_massey *state, size_t count) {
    const rg_field *field = state->field;
    rg_polymat matrix = {2, 2, RG_NEW(pool, rg_upoly, 4)};
    rg_elt *power = rg_vec_new(pool, field, count + 1);
    rg_set(field, rg_at(field, power, count), field->one);
    matrix.entries[0] = (rg_upoly){rg_at(field, power, count), 1};
    matrix.entries[3] = (rg_upoly){power, count + 1};
    state->step += count;
    return matrix;
}

/* Takes `count` steps, and returns at least the first `rows` rows of their matrix. */
static rg_polymat take_steps(rg_pool *pool, rg_massey *state, rg_polymat residuals, size_t count,
                             size_t rows) {
    const rg_field *field = state->field;
    size_t seen = rg_min(count, residuals.entries[0].length);
    if (rg_vec_first_nonzero(field, residuals.entries[0].coefficients, seen) == seen) {
        return idle_steps(pool, state, count);
    }
    if (count <= rg_massey_run_limit(field)) {
        return rg_massey_run(pool, state, residuals.entries, count);
    }
    rg_pool *scratch = rg_pool_new(pool);
    size_t half = whole_runs(field, count - 1);
    rg_spectra spectra = {.pool = scratch};
    rg_factor first = rg_factor_of(take_steps(scratch, state, residuals, half, 2), &spectra);
    rg_polymat later = rg_factor_mul_range(scratch, field, first, rg_factor_of(residuals, NULL),
                                           half, count - half);
    rg_polymat second = take_steps(scratch, state, later, count - half, rows);
    second.rows = rows;
    rg_polymat both =
        rg_factor_mul_range(pool, field, rg_factor_of(second, NULL), first, 0, SIZE_MAX);
    rg_pool_free(scratch);
    return both;
}

/* The first step from the present one on at which `connection` fails, or the number of terms. */
static size_t next_discrepancy(rg_pool *pool, const rg_massey *state, rg_upoly connection,
                               rg_upoly terms) {
    const rg_field *field = state->field;
    size_t limit = rg_max(PROBE_LIMIT, 4 * connection.length), step = state->step;
    for (size_t probe = 1; step < terms.length; probe = rg_min(probe * PROBE_GROWTH, limit)) {
        size_t count = rg_min(probe, terms.length - step);
        rg_elt *residual = rg_alloc_raw(pool, count, field->size);
        rg_upoly_mul_range(field, residual, connection, terms, step, count);
        size_t explained = rg_vec_first_nonzero(field, residual, count);
        rg_release(residual);
        step += explained;
        if (explained < count) {
            break;
        }
    }
    return step;
}

static rg_upoly shifted_up(rg_pool *pool, const rg_field *field, rg_upoly a, size_t shift) {
    rg_upoly shifted = {rg_vec_new(pool, field, a.length + shift), a.length + shift};
    rg_vec_copy(field, rg_at(field, shifted.coefficients, shift), a.coefficients, a.length);
    return shifted;
}

/* Takes a batch of steps and returns the new (C, B); C alone after the last term. */
static rg_polymat advance(rg_pool *pool, rg_massey *state, rg_polymat rows, rg_upoly terms) {
    const rg_field *field = state->field;
    rg_pool *scratch = rg_pool_new(pool);
    size_t left = terms.length - state->step;
    size_t count = rg_min(left, whole_runs(field, state->step));
    size_t wanted = count < left ? 2 : 1;
    rg_spectra spectra = {.pool = scratch};
    rg_factor before = rg_factor_of(rows, &spectra);
    rg_factor series = rg_factor_of((rg_polymat){1, 1, &terms}, NULL);
    rg_polymat residuals = rg_factor_mul_range(scratch, field, before, series, state->step, count);
    rg_polymat steps = take_steps(scratch, state, residuals, count, wanted);
    steps.rows = wanted;
    rg_polymat after =
        rg_factor_mul_range(pool, field, rg_factor_of(steps, NULL), before, 0, SIZE_MAX);
    rg_pool_free(scratch);
    return after;
}

static rg_upoly connection_polynomial(rg_pool *pool, rg_massey *state, rg_upoly terms) {
    const rg_field *field = state->field;
    rg_upoly one = {(rg_elt *)field->one, 1};
    size_t zeros = rg_vec_first_nonzero(field, terms.coefficients, terms.length);
    if (zeros == terms.length) {
        return one;
    }
    /* The first non-zero term is a free initial value, and the failure that B starts from. */
    state->step = state->order = zeros + 1;
#if RG_X86
    if (fmpz_equal_ui(field->cardinality, 2) && terms.length - state->step >= PACKED_FROM &&
        rg_cpu_get().simd >= RG_SIMD_AVX2) {
        return rg_packed_massey(pool, state, terms);
    }
#endif
    rg_upoly start[2] = {one, shifted_up(pool, field, one, 1)};
    rg_polymat rows = {2, 1, start};
    for (size_t next;
         (next = next_discrepancy(pool, state, rows.entries[0], terms)) < terms.length;) {
        if (next > state->step) {
            rows.entries[1] = shifted_up(pool, field, rows.entries[1], next - state->step);
            state->step = next;
        }
        rows = advance(pool, state, rows, terms);
    }
    return rows.entries[0];
}

rg_upoly rg_minimal_polynomial(rg_pool *pool, const rg_field *field, const rg_elt *terms,
                               size_t count) {
    rg_pool *scratch = rg_pool_new(pool);
    rg_massey state = {.field = field};
    rg_upoly connection =
        connection_polynomial(scratch, &state, (rg_upoly){(rg_elt *)terms, count});
    rg_upoly reversed = {rg_vec_new(scratch, field, state.order + 1), state.order + 1};
    rg_vec_reverse(field, rg_at(field, reversed.coefficients, reversed.length - connection.length),
                   connection.coefficients, connection.length);
    rg_upoly minimal = rg_upoly_monic(pool, field, reversed);
    rg_pool_free(scratch);
    return minimal;
}
