/* What the tile kernels for p < 2^31 share. A tile's row is one vector. */
#ifndef RG_LINALG_X86_TILES_H
#define RG_LINALG_X86_TILES_H

#include "core/field/x86/small_lanes.h"
#include "core/linalg/product.h"

enum {
    /* Two sums for each row take three quarters of the registers. The last rows of a product go in
     * smaller groups. */
    TILE_ROWS = VECTOR_BYTES == 64 ? 12 : 6,
    GROUP_ROWS = TILE_ROWS / 3,
    PANEL_AHEAD = 128, /* Bytes. */
};

static inline uint32_t *lanes_at(const rg_matrix *a, size_t row, size_t column) {
    return (uint32_t *)a->entries + row * a->stride + column;
}

/* Rows lie far apart, where the processor does not look ahead: this asks for the next panel's. */
VECTOR_INLINE v32 load_panel_row(const rg_matrix *b, size_t row) {
    rg_prefetch(lanes_at(b, row, 0), PANEL_AHEAD);
    return load_lanes(lanes_at(b, row, 0), b->columns);
}

/* From 0..p-1 to -p/2..p/2. */
VECTOR_INLINE v32s centred(v32 a, uint32_t p) {
    return (v32s)(a - (p & (v32)((v32s)a > (int32_t)(p / 2))));
}

/* A vector of centred entries from `column` on; zero where the matrix has none. */
VECTOR_INLINE v32s load_centred(const rg_matrix *a, size_t row, size_t column, uint32_t p) {
    if (row >= a->rows) {
        return (v32s){0};
    }
    const uint32_t *from = lanes_at(a, row, column);
    return centred(column + LANES <= a->columns ? load_lanes(from, LANES)
                                                : load_lanes(from, a->columns - column),
                   p);
}

VECTOR_INLINE void update_row(const rg_matrix *out, size_t row, rg_update update, v32 sum,
                              uint32_t p) {
    uint32_t *place = lanes_at(out, row, 0);
    if (update != RG_ASSIGN) {
        v32 before = load_lanes(place, out->columns);
        sum = update == RG_ADD ? trim(before + sum, p) : make_positive(before - sum, p);
    }
    store_lanes(place, sum, out->columns);
}

#endif
