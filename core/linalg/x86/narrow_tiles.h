/* Tiles for p < 2^16, at the including file's width. One instruction multiplies two pairs of signed
 * 16-bit numbers in each lane. Residues centred on zero fit those, and with b cut into its two
 * bytes, a lane holds the sum over a whole panel. */
#ifndef RG_LINALG_X86_NARROW_TILES_H
#define RG_LINALG_X86_NARROW_TILES_H

#include "core/linalg/x86/tiles.h"

enum { NARROW_DEPTH = 480 }; /* 480 * 2^15 * 2^7 leaves room below 2^31 for the other byte's sum. */

VECTOR_INLINE v32s add_pair_products(v32s sum, v32s a, v32s b) {
#ifdef VECTOR_HAS_VNNI
    /* Given the intrinsic, GCC 12 copies every sum to the stack in each round. */
    __asm__("vpdpwssd %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b));
    return sum;
#else
    return sum + (v32s)NATIVE(madd_epi16)((native)a, (native)b);
#endif
}

/* Rows that the matrix lacks are zero, and so is the partner of an odd last column. */
KERNEL void narrow_pack_left(const rg_field *field, void *panel, const rg_matrix *strip) {
    int16_t(*rows)[NARROW_DEPTH] = panel;
    const rg_matrix a = *strip;
    uint32_t p = (uint32_t)field->prime;
    for (size_t i = 0; i < TILE_ROWS; i++) {
        for (size_t k = 0; k < a.columns; k += LANES) {
            store_narrowed(&rows[i][k], (v32)load_centred(&a, i, k, p));
        }
    }
}

KERNEL void narrow_pack_right(const rg_field *field, void *panel, const rg_matrix *block) {
    const rg_matrix b = *block;
    typedef int16_t v16s __attribute__((vector_size(VECTOR_BYTES)));
    v16s(*steps)[2] = panel;
    uint32_t p = (uint32_t)field->prime;
    for (size_t k = 0; k < b.rows; k += 2) {
        v32 first = (v32)centred(load_panel_row(&b, k), p);
        v32 second = k + 1 < b.rows ? (v32)centred(load_panel_row(&b, k + 1), p) : broadcast(0);
        v16s pairs = (v16s)((first & 0xffff) | second << 16);
        v16s low = (v16s)((v16)pairs << 8) >> 8;
        steps[k / 2][0] = low;
        steps[k / 2][1] = (pairs >> 8) - (low >> 8);
    }
}

/* To -p..p-1. The quotient is below 2^16, which a float tells closely enough. */
VECTOR_INLINE v32 narrow_remainder(v32s a, const rg_small *m) {
    vfloat quotient = NATIVE(cvtepi32_ps)((native)a) * (float)m->inverse;
    return (v32)a - (v32)NATIVE(cvtps_epi32)(quotient) * m->p;
}

VECTOR_INLINE void narrow_rows(const rg_small *m, const rg_matrix *out, rg_update update,
                               const int32_t (*left)[NARROW_DEPTH / 2], const v32s (*right)[2],
                               size_t depth, size_t first, size_t count) {
    v32s low[TILE_ROWS], high[TILE_ROWS];
    UNROLLED for (size_t i = 0; i < count; i++) {
        low[i] = high[i] = (v32s){0};
    }
    for (size_t k = 0; k < (depth + 1) / 2; k++) {
        UNROLLED for (size_t i = 0; i < count; i++) {
            v32s x = (v32s){0} + left[first + i][k];
            low[i] = add_pair_products(low[i], x, right[k][0]);
            high[i] = add_pair_products(high[i], x, right[k][1]);
        }
    }
    UNROLLED for (size_t i = 0; i < count; i++) {
        if (first + i < out->rows) {
            v32s sum = low[i] + (v32s)(narrow_remainder(high[i], m) << 8);
            update_row(out, first + i, update, make_positive(narrow_remainder(sum, m), m->p), m->p);
        }
    }
}

KERNEL void narrow_multiply(const rg_field *field, const rg_matrix *tile, rg_update update,
                            const void *left, const void *right, size_t depth) {
    const rg_small m = *(const rg_small *)field->detail;
    const rg_matrix out = *tile;
    if (out.rows > TILE_ROWS - GROUP_ROWS) {
        narrow_rows(&m, &out, update, left, right, depth, 0, TILE_ROWS);
        return;
    }
    for (size_t i = 0; i < out.rows; i += GROUP_ROWS) {
        narrow_rows(&m, &out, update, left, right, depth, i, GROUP_ROWS);
    }
}

const rg_tile_kernel NARROW_TILES = {
    .rows = TILE_ROWS,
    .columns = LANES,
    .depth = NARROW_DEPTH,
    .least_depth = 2,
    .left_bytes = sizeof(int16_t[TILE_ROWS][NARROW_DEPTH]),
    .right_bytes = sizeof(v32),
    .pack_left = narrow_pack_left,
    .pack_right = narrow_pack_right,
    .multiply = narrow_multiply,
};

#endif
