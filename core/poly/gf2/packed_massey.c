/* The recursion of massey.c on packed bits. A run is one limb of steps, all in registers. */
#include "core/field/cpu.h"
#include "core/poly/gf2/packed.h"

#if RG_X86
/* A matrix with entries of one length, in one block. */
typedef struct {
    rg_limb *limbs;
    size_t columns, length;
} matrix;

static size_t limbs_for(size_t bits) {
    return (bits + RG_LIMB_BITS - 1) / RG_LIMB_BITS;
}

static matrix matrix_new(rg_pool *pool, size_t columns, size_t length) {
    return (matrix){RG_NEW(pool, rg_limb, 2 * columns * length), columns, length};
}

static rg_packed entry(matrix m, size_t row, size_t column) {
    return (rg_packed){m.limbs + (row * m.columns + column) * m.length, m.length};
}

/* The first `rows` rows of a * b, from limb `start` on. */
static void multiply(const rg_field *field, matrix out, size_t rows, matrix a, matrix b,
                     size_t start) {
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j < out.columns; j++) {
            rg_packed_add_product(field, entry(out, i, j), entry(a, i, 0), entry(b, 0, j), start);
            rg_packed_add_product(field, entry(out, i, j), entry(a, i, 1), entry(b, 1, j), start);
        }
    }
}

/* Residuals are shifted down as they are used. B is multiplied by x at the start of a step, not at
 * its end, so that it fits a limb until the last. */
static void run(matrix out, rg_massey *state, rg_limb c_residual, rg_limb b_residual,
                size_t count) {
    rg_limb c[2] = {1, 0}, b[2] = {0, 1};
    size_t order = state->order, step = state->step, eliminations = 0;
    for (size_t k = 0; k < count; k++, step++, c_residual >>= 1) {
        uint64_t fails = (uint64_t)c_residual & 1, grows = fails & (2 * order <= step);
        rg_limb if_fails = -(rg_limb)fails, if_grows = -(rg_limb)grows;
        for (size_t j = 0; j < 2; j++) {
            b[j] = k > 0 ? b[j] << 1 : b[j];
            c[j] ^= b[j] & if_fails;
            b[j] ^= c[j] & if_grows;
        }
        c_residual ^= b_residual & if_fails;
        b_residual ^= c_residual & if_grows;
        order += (step + 1 - 2 * order) & -grows;
        eliminations += fails + grows;
    }
    state->order = order;
    state->step = step;
    state->field->counts->additions += eliminations * 3 * RG_LIMB_BITS;
    for (size_t j = 0; j < 2; j++) {
        entry(out, 0, j).limbs[0] = c[j];
        entry(out, 1, j).limbs[0] = b[j] << 1;
        entry(out, 1, j).limbs[1] = b[j] >> (RG_LIMB_BITS - 1);
    }
}

static bool is_zero(const rg_limb *limbs, size_t length) {
    return limbs[0] == 0 && memcmp(limbs, limbs + 1, (length - 1) * sizeof *limbs) == 0;
}

/* Takes `count` steps. Only the first `rows` rows of their matrix are sure to be filled. */
static matrix take_steps(rg_pool *pool, rg_massey *state, matrix residuals, size_t count,
                         size_t rows) {
    size_t limbs = limbs_for(count);
    matrix steps = matrix_new(pool, 2, limbs + 1);
    if (is_zero(residuals.limbs, limbs)) {
        entry(steps, 0, 0).limbs[0] = 1;
        entry(steps, 1, 1).limbs[count / RG_LIMB_BITS] = (rg_limb)1 << count % RG_LIMB_BITS;
        state->step += count;
    } else if (limbs == 1) {
        run(steps, state, residuals.limbs[0], entry(residuals, 1, 0).limbs[0], count);
    } else {
        size_t half = limbs / 2;
        matrix first = take_steps(pool, state, residuals, half * RG_LIMB_BITS, 2);
        matrix later = matrix_new(pool, 1, limbs - half);
        multiply(state->field, later, 2, first, residuals, half);
        matrix second = take_steps(pool, state, later, count - half * RG_LIMB_BITS, rows);
        multiply(state->field, steps, rows, second, first, 0);
        rg_release(first.limbs);
        rg_release(later.limbs);
        rg_release(second.limbs);
    }
    return steps;
}

static void pack(rg_limb *limbs, const uint32_t *bits, size_t count) {
    for (size_t first = 0; first < count; first += 64) {
        uint64_t word = 0;
        for (size_t i = rg_min(first + 64, count); i-- > first;) {
            word = 2 * word + bits[i];
        }
        limbs[first / RG_LIMB_BITS] |= (rg_limb)word << first % RG_LIMB_BITS;
    }
}

static uint32_t bit_at(rg_packed a, size_t position) {
    return ((const uint64_t *)a.limbs)[position / 64] >> position % 64 & 1;
}

rg_upoly rg_packed_massey(rg_pool *pool, rg_massey *state, rg_upoly terms) {
    size_t count = terms.length - state->step;
    matrix residuals = matrix_new(pool, 1, limbs_for(count));
    for (size_t row = 0; row < 2; row++) {
        pack(entry(residuals, row, 0).limbs,
             (const uint32_t *)terms.coefficients + state->step - row, count);
    }
    matrix steps = take_steps(pool, state, residuals, count, 1);
    size_t length = rg_min(state->order, count) + 1;
    uint32_t *connection = rg_alloc_raw(pool, length, sizeof *connection);
    connection[0] = 1;
    for (size_t i = 1; i < length; i++) {
        connection[i] = bit_at(entry(steps, 0, 0), i) ^ bit_at(entry(steps, 0, 1), i - 1);
    }
    return (rg_upoly){(rg_elt *)connection, length};
}
#endif
