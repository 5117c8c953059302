/* The loops around a tile kernel. A block of b is packed into panels that stay in the second cache.
 * Each strip of rows of a is then packed into one that stays in the first, and meets them all. */
#include "core/field/small.h"
#include "core/linalg/product.h"

enum { CACHE_LINE = 64, RIGHT_BLOCK_BYTES = 384 * 1024 };

const rg_tile_kernel *rg_tile_kernel_for(const rg_field *field) {
#if RG_X86
    rg_cpu cpu = field->ops->cpu;
    if (field->kind == RG_FIELD_WORD && cpu.has_ifma) {
        return &rg_word_tiles_ifma;
    }
    if (cpu.simd == RG_SIMD_SCALAR) {
        return NULL;
    }
    bool is_avx2 = cpu.simd == RG_SIMD_AVX2;
    if (field->kind == RG_FIELD_WORD && field->prime < RG_WORD_TILES_BOUND) {
        return is_avx2 ? &rg_word_tiles_avx2 : &rg_word_tiles_avx512;
    }
    if (field->kind == RG_FIELD_SMALL && field->prime < RG_NARROW_BOUND) {
        return is_avx2        ? &rg_narrow_tiles_avx2
               : cpu.has_vnni ? &rg_narrow_tiles_vnni
                              : &rg_narrow_tiles_avx512;
    }
    if (field->kind == RG_FIELD_SMALL) {
        return is_avx2        ? &rg_small_tiles_avx2
               : cpu.has_ifma ? &rg_small_tiles_ifma
                              : &rg_small_tiles_avx512;
    }
#else
    (void)field;
#endif
    return NULL;
}

static size_t round_up(size_t count, size_t unit) {
    return (count + unit - 1) / unit * unit;
}

/* How a product is cut into blocks, and where each panel lies in the workspace. */
typedef struct {
    size_t depth, columns; /* Of a block of b. */
    size_t panel_bytes;
    size_t turned_at, right_at, end;
} layout;

static layout lay_out(const rg_tile_kernel *kernel, const rg_product *product) {
    layout at;
    size_t depth = product->a.columns, slices = (depth + kernel->depth - 1) / kernel->depth;
    at.depth = rg_min(round_up((depth + slices - 1) / slices, 16), rg_min(kernel->depth, depth));
    at.panel_bytes = round_up((at.depth + RG_PANEL_SLACK) * kernel->right_bytes, CACHE_LINE);
    size_t panels = rg_min(RIGHT_BLOCK_BYTES / at.panel_bytes,
                           (product->out.columns + kernel->columns - 1) / kernel->columns);
    at.columns = panels * kernel->columns;
    at.turned_at = round_up(kernel->left_bytes, CACHE_LINE);
    at.right_at = at.turned_at;
    if (product->is_transposed) {
        at.right_at += round_up(at.depth * kernel->columns * product->field->size, CACHE_LINE);
    }
    at.end = at.right_at + panels * at.panel_bytes;
    return at;
}

size_t rg_tiled_workspace(const rg_tile_kernel *kernel, const rg_product *product) {
    return lay_out(kernel, product).end;
}

/* `block` has a slice of the depth and no more columns than the workspace has panels for. */
static void pack_panels(const rg_tile_kernel *kernel, const rg_product *block, const layout *at,
                        char *workspace) {
    const rg_field *field = block->field;
    size_t depth = block->a.columns;
    char *panel = workspace + at->right_at;
    for (size_t j = 0; j < block->out.columns; j += kernel->columns, panel += at->panel_bytes) {
        size_t columns = rg_min(kernel->columns, block->out.columns - j);
        rg_matrix b = rg_product_factor(block, 0, j, depth, columns);
        if (block->is_transposed) {
            rg_matrix turned = {(rg_elt *)(workspace + at->turned_at), depth, columns,
                                kernel->columns};
            rg_matrix_transpose(field, turned, b);
            b = turned;
        }
        kernel->pack_right(field, panel, &b);
    }
}

/* The rows of a strip are short and far apart, so the processor does not fetch them by itself. Each
 * tile asks for its share of the next strip. */
static void prefetch_columns(const rg_field *field, rg_matrix strip, size_t tile, size_t tiles) {
    size_t bytes = strip.columns * field->size;
    for (size_t at = tile * CACHE_LINE; at < bytes + CACHE_LINE; at += tiles * CACHE_LINE) {
        for (size_t i = 0; i < strip.rows; i++) {
            rg_prefetch(rg_matrix_at(field, strip, i, 0), at);
        }
    }
}

static void multiply_block(const rg_tile_kernel *kernel, const rg_product *block, const layout *at,
                           char *workspace) {
    const rg_field *field = block->field;
    rg_matrix out = block->out;
    size_t depth = block->a.columns, tiles = (out.columns + kernel->columns - 1) / kernel->columns;
    pack_panels(kernel, block, at, workspace);
    for (size_t i = 0; i < out.rows; i += kernel->rows) {
        size_t rows = rg_min(kernel->rows, out.rows - i);
        rg_matrix strip = rg_matrix_window(field, block->a, i, 0, rows, depth);
        kernel->pack_left(field, workspace, &strip);
        size_t next_rows = rg_min(kernel->rows, out.rows - i - rows);
        rg_matrix next =
            rg_matrix_window(field, block->a, next_rows ? i + rows : i, 0, next_rows, depth);
        for (size_t t = 0, j = 0; t < tiles; t++, j += kernel->columns) {
            const char *panel = workspace + at->right_at + t * at->panel_bytes;
            prefetch_columns(field, next, t, tiles);
            rg_matrix tile =
                rg_matrix_window(field, out, i, j, rows, rg_min(kernel->columns, out.columns - j));
            for (size_t row = 0; row < rows; row++) {
                __builtin_prefetch((char *)rg_matrix_at(field, tile, row, tile.columns) - 1, 1);
            }
            kernel->multiply(field, &tile, block->update, workspace, panel, depth);
        }
    }
}

void rg_product_tiled(const rg_tile_kernel *kernel, const rg_product *product, void *workspace) {
    const rg_field *field = product->field;
    layout at = lay_out(kernel, product);
    rg_matrix out = product->out, a = product->a;
    for (size_t j = 0; j < out.columns; j += at.columns) {
        size_t columns = rg_min(at.columns, out.columns - j);
        rg_product block = *product;
        block.out = rg_matrix_window(field, out, 0, j, out.rows, columns);
        for (size_t k = 0; k < a.columns; k += at.depth) {
            size_t depth = rg_min(at.depth, a.columns - k);
            block.a = rg_matrix_window(field, a, 0, k, a.rows, depth);
            block.b = rg_product_factor(product, k, j, depth, columns);
            multiply_block(kernel, &block, &at, workspace);
            block.update = block.update == RG_ASSIGN ? RG_ADD : block.update;
        }
    }
}
