/* The ways to a matrix product. None counts operations. */
#ifndef RG_LINALG_PRODUCT_H
#define RG_LINALG_PRODUCT_H

#include "core/field/ops.h"
#include "core/linalg/matrix.h"

/* out =, += or -= a * b. The columns of `a` are the depth. */
typedef struct {
    const rg_field *field;
    rg_matrix out;
    rg_update update;
    rg_matrix a, b;
    bool is_transposed; /* `b` holds the transpose of the factor. */
} rg_product;

/* Chooses the way, and shares the work among the field's threads. */
void rg_product_run(const rg_product *product);
/* The stretch of b, as it is held, that takes in those rows and columns of the factor. */
rg_matrix rg_product_factor(const rg_product *product, size_t row, size_t column, size_t rows,
                            size_t columns);

/* A kernel that keeps a tile of the output in registers, and reads its factors from panels that are
 * laid out for it. No window that it is given exceeds the tile's rows, columns and depth.
 * Kernels copy what they are pointed to, since any store might otherwise change it. */
typedef struct {
    size_t rows, columns, depth;
    size_t least_depth; /* That pays for finishing a tile, if the rows are long. */
    size_t left_bytes;  /* Of a left panel. */
    size_t right_bytes; /* Of a right panel, for each of depth + RG_PANEL_SLACK steps. */
    void (*pack_left)(const rg_field *field, void *panel, const rg_matrix *a);
    void (*pack_right)(const rg_field *field, void *panel, const rg_matrix *b);
    void (*multiply)(const rg_field *field, const rg_matrix *out, rg_update update,
                     const void *left, const void *right, size_t depth);
} rg_tile_kernel;

enum { RG_PANEL_SLACK = 4 };

/* NULL if the field has none. */
const rg_tile_kernel *rg_tile_kernel_for(const rg_field *field);
size_t rg_tiled_workspace(const rg_tile_kernel *kernel, const rg_product *product);
/* `workspace` starts on a cache line. */
void rg_product_tiled(const rg_tile_kernel *kernel, const rg_product *product, void *workspace);

/* Over GF(p^k), p odd, as a product over GF(p). */
void rg_product_over_subfield(const rg_product *product);

/* In x86/. "Narrow" is for p < 2^16, "small" for p < 2^31. */
extern const rg_tile_kernel rg_narrow_tiles_avx2, rg_narrow_tiles_avx512, rg_narrow_tiles_vnni;
extern const rg_tile_kernel rg_small_tiles_avx2, rg_small_tiles_avx512, rg_small_tiles_ifma;
extern const rg_tile_kernel rg_word_tiles_avx2, rg_word_tiles_avx512, rg_word_tiles_ifma;
#define RG_WORD_TILES_BOUND (UINT64_C(1) << 60) /* On p, without IFMA. */
/* For elements of 4 or 8 bytes, and sides that are multiples of 8. */
void rg_transpose_avx2(rg_matrix out, rg_matrix a, size_t size);

#endif
