/* Tiles for p < 2^31, at the including file's width. Residues centred on zero have products below
 * 2^60, so eight or more of them add up in a word before its high half has to be moved out. */
#ifndef RG_LINALG_X86_SMALL_TILES_H
#define RG_LINALG_X86_SMALL_TILES_H

#include "core/linalg/x86/tiles.h"

enum { SMALL_DEPTH = 256 };

/* Keeps a signed sum positive, since AVX2 has no signed shift of words. */
#define SUM_BIAS (UINT64_C(1) << 63)

/* Rows that the matrix lacks are zero. */
KERNEL void small_pack_left(const rg_field *field, void *panel, const rg_matrix *strip) {
    int32_t(*rows)[SMALL_DEPTH] = panel;
    const rg_matrix a = *strip;
    uint32_t p = (uint32_t)field->prime;
    for (size_t i = 0; i < TILE_ROWS; i++) {
        for (size_t k = 0; k < a.columns; k += LANES) {
            *(v32s *)&rows[i][k] = load_centred(&a, i, k, p);
        }
    }
}

KERNEL void small_pack_right(const rg_field *field, void *panel, const rg_matrix *block) {
    const rg_matrix b = *block;
    v32(*steps)[2] = panel;
    for (size_t k = 0; k < b.rows; k++) {
        steps[k][0] = (v32)centred(load_panel_row(&b, k), (uint32_t)field->prime);
        steps[k][1] = odd_lanes(steps[k][0]);
    }
}

/* A sum is high * 2^32 + low, where high is signed and low has 32 bits. */
typedef struct {
    v64 high[TILE_ROWS][2], low[TILE_ROWS][2];
} split_sums;

/* `delay` products and a low half add up without overflow. */
VECTOR_INLINE void sum_rows(split_sums *out, const int32_t (*left)[SMALL_DEPTH],
                            const native (*right)[2], size_t depth, size_t delay, size_t first,
                            size_t count) {
    v64 low[TILE_ROWS][2], high[TILE_ROWS][2];
    UNROLLED for (size_t i = 0; i < count; i++) {
        low[i][0] = low[i][1] = high[i][0] = high[i][1] = (v64){0};
    }
    uint64_t bias = 0;
    for (size_t k = 0; k < depth; bias += SUM_BIAS >> 32) {
        UNROLLED for (size_t i = 0; i < count; i++) {
            UNROLLED for (size_t j = 0; j < 2; j++) {
                low[i][j] = (low[i][j] & UINT32_MAX) | SUM_BIAS;
            }
        }
        size_t end = rg_min(depth, k + delay);
        do {
            UNROLLED for (size_t i = 0; i < count; i++) {
                native x = NATIVE(set1_epi32)(left[first + i][k]);
                low[i][0] += (v64)NATIVE(mul_epi32)(x, right[k][0]);
                low[i][1] += (v64)NATIVE(mul_epi32)(x, right[k][1]);
            }
        } while (++k < end);
        UNROLLED for (size_t i = 0; i < count; i++) {
            high[i][0] += low[i][0] >> 32;
            high[i][1] += low[i][1] >> 32;
        }
    }
    UNROLLED for (size_t i = 0; i < count; i++) {
        UNROLLED for (size_t j = 0; j < 2; j++) {
            out->high[first + i][j] = high[i][j] - bias;
            out->low[first + i][j] = low[i][j] & UINT32_MAX;
        }
    }
}

/* The exact sums for panels whose entries are within -bound..bound, where bound < 2^31. */
KERNEL __attribute__((noinline)) void sum_tile(split_sums *out, const void *left, const void *right,
                                               size_t depth, size_t rows, uint64_t bound) {
    size_t delay = (SUM_BIAS - UINT32_MAX - 1) / (bound * bound);
    if (rows > TILE_ROWS - GROUP_ROWS) {
        sum_rows(out, left, right, depth, delay, 0, TILE_ROWS);
        return;
    }
    for (size_t i = 0; i < rows; i += GROUP_ROWS) {
        sum_rows(out, left, right, depth, delay, i, GROUP_ROWS);
    }
}

KERNEL void small_multiply(const rg_field *field, const rg_matrix *tile, rg_update update,
                           const void *left, const void *right, size_t depth) {
    const rg_small m = *(const rg_small *)field->detail;
    const rg_matrix out = *tile;
    split_sums sums;
    sum_tile(&sums, left, right, depth, out.rows, m.p / 2);
    for (size_t i = 0; i < out.rows; i++) {
        v64 even = remainder_of_split(sums.high[i][0], sums.low[i][0], &m);
        v64 odd = remainder_of_split(sums.high[i][1], sums.low[i][1], &m);
        update_row(&out, i, update, interleave_remainders(even, odd, m.p), m.p);
    }
}

const rg_tile_kernel SMALL_TILES = {
    .rows = TILE_ROWS,
    .columns = LANES,
    .depth = SMALL_DEPTH,
    .least_depth = 4,
    .left_bytes = sizeof(int32_t[TILE_ROWS][SMALL_DEPTH]),
    .right_bytes = sizeof(v32[2]),
    .pack_left = small_pack_left,
    .pack_right = small_pack_right,
    .multiply = small_multiply,
};

#endif
