/* Tiles for 2^31 < p < 2^60 without IFMA, at the including file's width. A centred residue is cut
 * into two signed halves of 30 bits, and the tile is three of small_tiles.h, as in Karatsuba's
 * method. */
#ifndef RG_LINALG_X86_WORD_TILES_H
#define RG_LINALG_X86_WORD_TILES_H

#include "core/field/word.h"
#include "core/linalg/x86/small_tiles.h"

enum { HALF_BITS = 30, LOW_HALF = 0, HIGH_HALF, BOTH_HALVES, PIECES };

typedef int32_t left_piece[TILE_ROWS][SMALL_DEPTH];

/* The pieces of up to a vector of entries, in the low halves of the words. */
VECTOR_INLINE void cut_entries(v64 *pieces, const rg_matrix *a, size_t row, size_t column,
                               uint64_t p) {
    v64 x = {0};
    if (row < a->rows && column < a->columns) {
        x = (v64)load_lanes((const uint64_t *)a->entries + row * a->stride + column,
                            2 * rg_min(WORD_LANES, a->columns - column));
    }
    x -= p & (v64)((v64s)x > (int64_t)(p / 2));
    pieces[HIGH_HALF] = (x + (1 << (HALF_BITS - 1))) >> HALF_BITS;
    pieces[LOW_HALF] = x - (pieces[HIGH_HALF] << HALF_BITS);
    pieces[BOTH_HALVES] = pieces[LOW_HALF] + pieces[HIGH_HALF];
}

KERNEL void word_pack_left(const rg_field *field, void *panels, const rg_matrix *strip) {
    const rg_matrix a = *strip;
    for (size_t i = 0; i < TILE_ROWS; i++) {
        for (size_t k = 0; k < a.columns; k += WORD_LANES) {
            v64 pieces[PIECES];
            cut_entries(pieces, &a, i, k, field->prime);
            UNROLLED for (size_t piece = 0; piece < PIECES; piece++) {
                store_low_halves(&((left_piece *)panels)[piece][i][k], pieces[piece]);
            }
        }
    }
}

KERNEL void word_pack_right(const rg_field *field, void *panels, const rg_matrix *block) {
    const rg_matrix b = *block;
    v64(*steps)[2] = panels;
    for (size_t k = 0; k < b.rows; k++) {
        UNROLLED for (size_t j = 0; j < 2; j++) {
            v64 pieces[PIECES];
            cut_entries(pieces, &b, k, j * WORD_LANES, field->prime);
            UNROLLED for (size_t piece = 0; piece < PIECES; piece++) {
                steps[piece * b.rows + k][j] = pieces[piece];
            }
        }
    }
}

/* Modulo 2^128. */
static inline rg_wide sum_at(const split_sums *sums, size_t row, size_t column) {
    int64_t high = ((const int64_t *)sums->high[row])[column];
    return ((rg_wide)high << 32) + ((const uint64_t *)sums->low[row])[column];
}

KERNEL void word_multiply(const rg_field *field, const rg_matrix *tile, rg_update update,
                          const void *left, const void *right, size_t depth) {
    const rg_word m = *(const rg_word *)field->detail;
    const rg_matrix out = *tile;
    split_sums sums[PIECES];
    for (size_t piece = 0; piece < PIECES; piece++) {
        uint64_t bound = piece == BOTH_HALVES ? 1 << HALF_BITS : 1 << (HALF_BITS - 1);
        sum_tile(sums + piece, (const left_piece *)left + piece,
                 (const v64 *)right + 2 * piece * depth, depth, out.rows, bound);
    }
    /* A multiple of p that outweighs any sum of centred products. */
    rg_wide offset = (rg_wide)m.p * m.p * (SMALL_DEPTH / 4);
    for (size_t i = 0; i < out.rows; i++) {
        uint64_t *row = (uint64_t *)out.entries + i * out.stride;
        for (size_t j = 0; j < out.columns; j++) {
            rg_wide low = sum_at(sums + LOW_HALF, i, j), high = sum_at(sums + HIGH_HALF, i, j);
            rg_wide middle = sum_at(sums + BOTH_HALVES, i, j) - low - high;
            rg_wide sum = (((high << HALF_BITS) + middle) << HALF_BITS) + low;
            sum = update == RG_SUBTRACT ? offset - sum : offset + sum;
            row[j] = rg_word_reduce_long(&m, 0, update == RG_ASSIGN ? sum : sum + row[j]);
        }
    }
}

const rg_tile_kernel WORD_TILES = {
    .rows = TILE_ROWS,
    .columns = LANES,
    .depth = SMALL_DEPTH,
    .least_depth = 24,
    .left_bytes = PIECES * sizeof(left_piece),
    .right_bytes = PIECES * sizeof(v64[2]),
    .pack_left = word_pack_left,
    .pack_right = word_pack_right,
    .multiply = word_multiply,
};

#endif
