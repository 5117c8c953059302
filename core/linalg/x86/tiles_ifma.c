/* Tiles for 2^16 < p < 2^64 on 52-bit multiply-adds, which sum exact integer products.
 *
 * Only half of the vector units multiply, so each pair of steps trades a product for two sums, as
 * Winograd did: a0 b0 + a1 b1 = (a0 + b1)(a1 + b0) - a0 a1 - b0 b1. The last two terms belong to a
 * row or to a column alone, and are summed while packing. Above 2^40 a residue is cut into halves,
 * and the tile is three such products, as in Karatsuba's method. */
#include "core/linalg/product.h"

#if RG_X86
#define VECTOR_BYTES 64
#define VECTOR_TARGET RG_TARGET_IFMA
#include "core/field/x86/word_lanes.h"
#include "core/linalg/x86/tiles.h"

enum { ROWS = 6, SMALL_DEPTH = 256, WORD_DEPTH = 160, MAX_PIECES = 3 };
enum { LOW_HALF, HIGH_HALF, BOTH_HALVES };

/* Below it, a sum of whole products has a quotient by p that a double tells. */
#define ONE_PIECE_BOUND (UINT64_C(1) << 40)

typedef struct {
    struct {
        uint64_t low, high;
    } own_products[8]; /* For each row, up to a whole cache line. */
    uint64_t rows[ROWS][SMALL_DEPTH];
} left_panel;

typedef struct {
    ifma_sum own_products[2];
    v64 steps[][2];
} right_panel;

typedef struct {
    ifma_sum at[ROWS][2]; /* The low words are signed. */
} tile_sums;

static size_t piece_count(const rg_field *field) {
    return field->prime < ONE_PIECE_BOUND ? 1 : MAX_PIECES;
}

static right_panel *right_piece(const void *panels, size_t piece, size_t depth) {
    size_t bytes = sizeof(right_panel) + (depth + depth % 2) * sizeof(v64[2]);
    return (right_panel *)((const char *)panels + piece * bytes);
}

VECTOR_INLINE v64 piece_of(v64 a, size_t piece, size_t pieces) {
    return pieces == 1          ? a
           : piece == LOW_HALF  ? a & UINT32_MAX
           : piece == HIGH_HALF ? a >> 32
                                : (a & UINT32_MAX) + (a >> 32);
}

VECTOR_INLINE v64 load_some(const rg_matrix *a, size_t row, size_t column, size_t size,
                            size_t count) {
    if (size == sizeof(uint64_t)) {
        return load_words((const uint64_t *)a->entries + row * a->stride + column, count);
    }
    __mmask8 mask = (__mmask8)_bzhi_u32(~0u, (unsigned)count);
    return (v64)_mm512_cvtepu32_epi64(_mm256_maskz_loadu_epi32(mask, lanes_at(a, row, column)));
}

/* A vector of entries from `column` on; zero where the matrix has none. */
VECTOR_INLINE v64 load_entries(const rg_matrix *a, size_t row, size_t column, size_t size) {
    if (row >= a->rows || column >= a->columns) {
        return (v64){0};
    }
    return load_some(a, row, column, size, rg_min(WORD_LANES, a->columns - column));
}

VECTOR_INLINE void pack_steps(uint64_t *out, ifma_sum *own, v64 first, v64 second) {
    ((v64 *)out)[0] = first;
    ((v64 *)out)[1] = second;
    add_product(own, (v64)_mm512_unpacklo_epi64((native)first, (native)second),
                (v64)_mm512_unpackhi_epi64((native)first, (native)second));
}

/* Rows go through the kernel in pairs, so an odd last one gets a partner at zero. */
VECTOR_INLINE void pack_rows(left_panel *panel, rg_matrix a, size_t size, size_t piece,
                             size_t pieces) {
    for (size_t i = 0; i < a.rows + a.rows % 2; i++) {
        ifma_sum own = {{0}, {0}};
        size_t k = 0, whole = i < a.rows ? a.columns / LANES * LANES : 0;
        for (; k < whole; k += LANES) {
            pack_steps(&panel->rows[i][k], &own,
                       piece_of(load_some(&a, i, k, size, WORD_LANES), piece, pieces),
                       piece_of(load_some(&a, i, k + WORD_LANES, size, WORD_LANES), piece, pieces));
        }
        for (; k < a.columns; k += LANES) {
            pack_steps(&panel->rows[i][k], &own,
                       piece_of(load_entries(&a, i, k, size), piece, pieces),
                       piece_of(load_entries(&a, i, k + WORD_LANES, size), piece, pieces));
        }
        panel->own_products[i].low = sum_of_words(own.low);
        panel->own_products[i].high = sum_of_words(own.high);
    }
}

KERNEL void small_pack_left(const rg_field *field, void *panel, const rg_matrix *a) {
    (void)field;
    pack_rows(panel, *a, sizeof(uint32_t), 0, 1);
}

KERNEL void word_pack_left(const rg_field *field, void *panels, const rg_matrix *a) {
    for (size_t piece = 0; piece < piece_count(field); piece++) {
        pack_rows((left_panel *)panels + piece, *a, sizeof(uint64_t), piece, piece_count(field));
    }
}

VECTOR_INLINE void pack_pair(right_panel *panel, ifma_sum *own, size_t k, size_t j, v64 first,
                             v64 second) {
    panel->steps[k][j] = first;
    panel->steps[k + 1][j] = second;
    add_product(own + j, first, second);
}

/* The two vectors are the even and the odd columns. */
KERNEL void small_pack_right(const rg_field *field, void *room, const rg_matrix *block) {
    const rg_matrix b = *block;
    (void)field;
    right_panel *panel = room;
    ifma_sum own[2] = {{{0}, {0}}, {{0}, {0}}};
    for (size_t k = 0; k < b.rows; k += 2) {
        v64 first = (v64)load_panel_row(&b, k);
        v64 second = k + 1 < b.rows ? (v64)load_panel_row(&b, k + 1) : (v64){0};
        pack_pair(panel, own, k, 0, first & UINT32_MAX, second & UINT32_MAX);
        pack_pair(panel, own, k, 1, first >> 32, second >> 32);
    }
    panel->own_products[0] = own[0];
    panel->own_products[1] = own[1];
}

KERNEL void word_pack_right(const rg_field *field, void *panels, const rg_matrix *block) {
    const rg_matrix b = *block;
    size_t pieces = piece_count(field);
    for (size_t piece = 0; piece < pieces; piece++) {
        right_panel *panel = right_piece(panels, piece, b.rows);
        ifma_sum own[2] = {{{0}, {0}}, {{0}, {0}}};
        for (size_t k = 0; k < b.rows; k += 2) {
            UNROLLED for (size_t j = 0; j < 2; j++) {
                v64 first = load_entries(&b, k, j * WORD_LANES, sizeof(uint64_t));
                v64 second = load_entries(&b, k + 1, j * WORD_LANES, sizeof(uint64_t));
                pack_pair(panel, own, k, j, piece_of(first, piece, pieces),
                          piece_of(second, piece, pieces));
            }
        }
        panel->own_products[0] = own[0];
        panel->own_products[1] = own[1];
    }
}

VECTOR_INLINE void sum_rows(tile_sums *out, const left_panel *left, const right_panel *right,
                            size_t depth, size_t count) {
    ifma_sum sums[ROWS][2];
    UNROLLED for (size_t i = 0; i < count; i++) {
        UNROLLED for (size_t j = 0; j < 2; j++) {
            sums[i][j].low = -right->own_products[j].low - left->own_products[i].low;
            sums[i][j].high = -right->own_products[j].high - left->own_products[i].high;
        }
    }
    for (size_t k = 0; k < depth; k += 2) {
        UNROLLED for (size_t i = 0; i < count; i++) {
            UNROLLED for (size_t j = 0; j < 2; j++) {
                add_product(&sums[i][j], right->steps[k + 1][j] + left->rows[i][k],
                            right->steps[k][j] + left->rows[i][k + 1]);
            }
        }
    }
    UNROLLED for (size_t i = 0; i < count; i++) {
        UNROLLED for (size_t j = 0; j < 2; j++) {
            out->at[i][j].low = sums[i][j].low;
            out->at[i][j].high = sums[i][j].high;
        }
    }
}

KERNEL __attribute__((noinline)) void sum_tile(tile_sums *out, const left_panel *left,
                                               const right_panel *right, size_t depth,
                                               size_t rows) {
    if (rows <= 2) {
        sum_rows(out, left, right, depth, 2);
    } else if (rows <= 4) {
        sum_rows(out, left, right, depth, 4);
    } else {
        sum_rows(out, left, right, depth, ROWS);
    }
}

VECTOR_INLINE vdouble signed_to_double(v64 a) {
    return _mm512_cvtepi64_pd((native)a);
}

VECTOR_INLINE vdouble estimate_of(ifma_sum sum) {
    return multiply_add(signed_to_double(sum.high), 0x1p52, signed_to_double(sum.low));
}

KERNEL void small_multiply(const rg_field *field, const rg_matrix *out, rg_update update,
                           const void *left, const void *right, size_t depth) {
    const rg_small m = *(const rg_small *)field->detail;
    const rg_matrix tile = *out;
    tile_sums sums;
    sum_tile(&sums, left, right, depth, tile.rows);
    for (size_t i = 0; i < tile.rows; i++) {
        v64 even = remainder_near(estimate_of(sums.at[i][0]), sums.at[i][0].low, &m);
        v64 odd = remainder_near(estimate_of(sums.at[i][1]), sums.at[i][1].low, &m);
        update_row(&tile, i, update, interleave_remainders(even, odd, m.p), m.p);
    }
}

/* A number within -p..p, which may need 65 bits: its low word, and roughly the whole. */
typedef struct {
    v64 word;
    vdouble estimate;
} near_remainder;

/* upper * 2^32 + sum, less the nearest multiple of p. */
VECTOR_INLINE near_remainder shift_in(near_remainder upper, ifma_sum sum, uint64_t p,
                                      double inverse) {
    vdouble estimate = multiply_add(upper.estimate, 0x1p32, estimate_of(sum));
    vdouble quotient = multiply_add(estimate, inverse, rounder());
    v64 word = (upper.word << 32) + (sum.high << IFMA_BITS) + sum.low -
               ((v64)quotient - (v64)rounder()) * p;
    vdouble rough = multiply_add(quotient - ROUNDER, -(double)p, estimate);
    vdouble wraps = multiply_add(rough - signed_to_double(word), 0x1p-64, rounder()) - ROUNDER;
    return (near_remainder){word, multiply_add(wraps, 0x1p64, signed_to_double(word))};
}

VECTOR_INLINE v64 reduce_pieces(const tile_sums *sums, size_t i, size_t j, uint64_t p,
                                double inverse) {
    near_remainder result = {{0}, {0}};
    ifma_sum low = sums[LOW_HALF].at[i][j];
    if (p >= ONE_PIECE_BOUND) {
        ifma_sum high = sums[HIGH_HALF].at[i][j], middle = sums[BOTH_HALVES].at[i][j];
        middle.low -= low.low + high.low;
        middle.high -= low.high + high.high;
        result = shift_in(shift_in(result, high, p, inverse), middle, p, inverse);
    }
    result = shift_in(result, low, p, inverse);
    return result.word + (p & (v64)(result.estimate < 0));
}

KERNEL void word_multiply(const rg_field *field, const rg_matrix *out, rg_update update,
                          const void *left, const void *right, size_t depth) {
    const rg_matrix tile = *out;
    uint64_t p = field->prime;
    double inverse = 1 / (double)p;
    tile_sums sums[MAX_PIECES];
    for (size_t piece = 0; piece < piece_count(field); piece++) {
        sum_tile(sums + piece, (const left_panel *)left + piece, right_piece(right, piece, depth),
                 depth, tile.rows);
    }
    for (size_t j = 0; j * WORD_LANES < tile.columns; j++) {
        size_t count = rg_min(WORD_LANES, tile.columns - j * WORD_LANES);
        for (size_t i = 0; i < tile.rows; i++) {
            uint64_t *place = (uint64_t *)tile.entries + i * tile.stride + j * WORD_LANES;
            v64 sum = reduce_pieces(sums, i, j, p, inverse);
            if (update != RG_ASSIGN) {
                v64 before = load_words(place, count);
                sum = update == RG_ADD ? add_words(before, sum, p) : sub_words(before, sum, p);
            }
            store_words(place, sum, count);
        }
    }
}

const rg_tile_kernel rg_small_tiles_ifma = {
    .rows = ROWS,
    .columns = 2 * WORD_LANES,
    .depth = SMALL_DEPTH,
    .least_depth = 4,
    .left_bytes = sizeof(left_panel),
    .right_bytes = sizeof(v64[2]),
    .pack_left = small_pack_left,
    .pack_right = small_pack_right,
    .multiply = small_multiply,
};

const rg_tile_kernel rg_word_tiles_ifma = {
    .rows = ROWS,
    .columns = 2 * WORD_LANES,
    .depth = WORD_DEPTH,
    .least_depth = 12,
    .left_bytes = MAX_PIECES * sizeof(left_panel),
    .right_bytes = MAX_PIECES * sizeof(v64[2]),
    .pack_left = word_pack_left,
    .pack_right = word_pack_right,
    .multiply = word_multiply,
};
#endif
