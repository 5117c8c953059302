/* The base case of Berlekamp-Massey: quadratic, on vector operations. */
#include "core/poly/massey.h"
#include "core/poly/product.h"

/* A little under a power of two: the matrix of 2^j runs then fits its transform with room for the
 * degrees to stray from half the number of steps. */
enum { RUN_LIMIT = 120 };

size_t rg_massey_run_limit(const rg_field *field) {
    (void)field;
    return RUN_LIMIT;
}

rg_polymat rg_massey_run(rg_pool *pool, rg_massey *state, const rg_upoly *residuals, size_t count) {
    const rg_field *field = state->field;
    size_t room = count + 1;
    rg_elt *memory = rg_vec_new(pool, field, 12 * room);
    rg_upoly rows[2][3];
    for (size_t i = 0; i < 2; i++) {
        for (size_t j = 0; j < 3; j++) {
            rows[i][j] = (rg_upoly){rg_at(field, memory, (2 * (3 * i + j) + 1) * room), i == j};
        }
        rg_set(field, rows[i][i].coefficients, field->one);
        rg_vec_copy(field, rows[i][2].coefficients, residuals[i].coefficients,
                    rg_min(count, residuals[i].length));
    }
    rg_upoly *c = rows[0], *b = rows[1];
    rg_elt *spare = rg_alloc_raw(pool, room, field->size);
    RG_SCALAR(field, inverse);
    RG_SCALAR(field, factor);
    rg_inv(field, inverse, b[2].coefficients);
    for (size_t k = 0; k < count; k++, state->step++) {
        rg_elt *discrepancy = rg_at(field, c[2].coefficients, k);
        if (!rg_is_zero(field, discrepancy)) {
            bool grows = 2 * state->order <= state->step;
            rg_mul(field, factor, discrepancy, inverse);
            if (grows) {
                rg_inv(field, inverse, discrepancy);
                state->order = state->step + 1 - state->order;
            }
            c[2].length = b[2].length = count;
            for (size_t j = 0; j < 3; j++) {
                size_t from = j == 2 ? k : 0, length = rg_max(c[j].length, b[j].length);
                rg_elt *cj = rg_at(field, c[j].coefficients, from);
                rg_elt *bj = rg_at(field, b[j].coefficients, from);
                rg_vec_copy(field, spare, cj, grows ? length - from : 0);
                rg_vec_submul(field, cj, factor, bj, length - from);
                rg_vec_copy(field, bj, spare, grows ? length - from : 0);
                b[j].length = grows ? c[j].length : b[j].length;
                c[j].length = length;
            }
        }
        for (size_t j = 0; j < 3; j++) {
            b[j] = (rg_upoly){(rg_elt *)((char *)b[j].coefficients - field->size), b[j].length + 1};
        }
    }
    rg_polymat matrix = {2, 2, RG_NEW(pool, rg_upoly, 4)};
    for (size_t i = 0; i < 4; i++) {
        matrix.entries[i] = rg_upoly_trimmed(field, rows[i / 2][i % 2]);
    }
    return matrix;
}
