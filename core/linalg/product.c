/* Matrix products: choosing the way for a shape, the two plain ways, and the share of each thread.
 * Whatever a thread needs is allocated before it starts. */
#include "core/linalg/product.h"

#include "core/base/parallel.h"

enum {
    THIN = 4,             /* A side below this does not pay for laying out the other factor. */
    LONG_ROW = 24,        /* From here on, a kernel's loop costs more than the call. */
    MIN_TILED_WORK = 512, /* Multiplications. */
    /* Long dot products beat tiles, which need their factors packed, until both sides reach this.
     */
    LONG_DEPTH = 64,
    MIN_TILED_SIDE = 12,
    BLOCK_BYTES = 128 * 1024, /* Of b, kept in cache while the rows of a pass over it. */
    STRIP = 256,              /* Scalars that the plain ways hold on the stack, at most. */
    STRIP_BYTES = 4096,
    SHARE_UNIT = 48, /* A thread's rows or columns are a multiple of every tile's side. */
};

/* A thread costs some tens of microseconds to start. In multiplications of 32-bit tiles. */
#define WORK_PER_THREAD 4e6
#define UNTILED_COST 4.0

rg_matrix rg_product_factor(const rg_product *product, size_t row, size_t column, size_t rows,
                            size_t columns) {
    const rg_field *field = product->field;
    if (product->is_transposed) {
        return rg_matrix_window(field, product->b, column, row, columns, rows);
    }
    return rg_matrix_window(field, product->b, row, column, rows, columns);
}

static size_t strip_length(const rg_field *field) {
    return field->size * STRIP <= STRIP_BYTES ? STRIP : 1 + STRIP_BYTES / field->size;
}

/* With b transposed, an entry is a dot product. */
static void by_dots(const rg_product *product) {
    const rg_field *field = product->field;
    rg_matrix out = product->out, a = product->a;
    size_t step = rg_min(strip_length(field), 1 + BLOCK_BYTES / (a.columns * field->size));
    uint64_t strip[(step * field->size + 7) / 8];
    rg_pairwise_op *apply = product->update == RG_ADD ? field->ops->add : field->ops->sub;
    for (size_t first = 0; first < out.columns; first += step) {
        size_t count = rg_min(step, out.columns - first);
        for (size_t i = 0; i < out.rows; i++) {
            rg_elt *row = rg_matrix_at(field, out, i, first);
            rg_elt *sums = product->update == RG_ASSIGN ? row : (rg_elt *)strip;
            for (size_t j = 0; j < count; j++) {
                rg_dot_uncounted(field, rg_at(field, sums, j), rg_matrix_at(field, a, i, 0),
                                 rg_matrix_at(field, product->b, first + j, 0), a.columns);
            }
            if (product->update != RG_ASSIGN) {
                apply(field, row, row, sums, count);
            }
        }
    }
}

/* With b as it stands, a row is a combination of its rows. */
static void by_rows(const rg_product *product) {
    const rg_field *field = product->field;
    rg_matrix out = product->out, a = product->a, b = product->b;
    size_t step = rg_min(strip_length(field), a.columns);
    if (out.rows > 1) {
        step = rg_min(step, rg_max(LONG_ROW, BLOCK_BYTES / (b.columns * field->size)));
    }
    uint64_t strip[(step * field->size + 7) / 8];
    if (product->update == RG_ASSIGN) {
        rg_matrix_zero(field, out);
    }
    for (size_t first = 0; first < a.columns; first += step) {
        size_t count = rg_min(step, a.columns - first);
        for (size_t i = 0; i < out.rows; i++) {
            const rg_elt *factors = rg_matrix_at(field, a, i, first);
            if (product->update == RG_SUBTRACT) {
                field->ops->neg(field, (rg_elt *)strip, factors, count);
                factors = (rg_elt *)strip;
            }
            rg_combine_uncounted(field, rg_matrix_at(field, out, i, 0), factors,
                                 rg_matrix_at(field, b, first, 0), b.stride, count, out.columns);
        }
    }
}

/* Whether by_dots is faster than by_rows, the cost of transposing b included. */
static bool favours_dots(const rg_product *product) {
    const rg_field *field = product->field;
    size_t columns = product->out.columns, depth = product->a.columns;
    size_t rows = product->out.rows;
    if (columns < THIN && depth >= LONG_ROW) {
        return true;
    }
    if (depth < THIN && columns >= LONG_ROW) {
        return false;
    }
    if (rows < THIN) {
        return product->is_transposed;
    }
    if (field->size <= 2) {
        return depth > 2 * columns; /* Byte shuffles make the rows faster. */
    }
    return depth >= columns || depth >= LONG_ROW;
}

static bool favours_tiles(const rg_product *product, const rg_tile_kernel *kernel) {
    size_t rows = product->out.rows, columns = product->out.columns, depth = product->a.columns;
    if (depth >= LONG_DEPTH && (product->is_transposed ? rg_min(rows, columns) < MIN_TILED_SIDE
                                                       : columns < 2 * THIN && rows > columns)) {
        return false;
    }
    return rows >= THIN && (depth >= kernel->least_depth || columns < LONG_ROW) &&
           rows * columns * depth >= MIN_TILED_WORK;
}

/* The output in `count` shares, by rows or by columns. */
typedef struct {
    rg_product whole;
    const rg_tile_kernel *kernel; /* Or NULL for the plain way that fits how b is held. */
    bool is_by_rows;
    size_t count, side;
    char *workspaces;
    size_t workspace_bytes;
} shares;

static void run_whole(const rg_product *product, const rg_tile_kernel *kernel, void *workspace) {
    if (kernel) {
        rg_product_tiled(kernel, product, workspace);
    } else if (product->is_transposed) {
        by_dots(product);
    } else {
        by_rows(product);
    }
}

static void run_share(void *argument, size_t i) {
    const shares *plan = argument;
    const rg_field *field = plan->whole.field;
    rg_product part = plan->whole;
    size_t first = i * plan->side, depth = part.a.columns;
    if (plan->is_by_rows) {
        size_t rows = rg_min(plan->side, part.out.rows - first);
        part.out = rg_matrix_window(field, part.out, first, 0, rows, part.out.columns);
        part.a = rg_matrix_window(field, part.a, first, 0, rows, depth);
    } else {
        size_t columns = rg_min(plan->side, part.out.columns - first);
        part.out = rg_matrix_window(field, part.out, 0, first, part.out.rows, columns);
        part.b = rg_product_factor(&part, 0, first, depth, columns);
    }
    run_whole(&part, plan->kernel,
              plan->kernel ? plan->workspaces + i * plan->workspace_bytes : NULL);
}

static void divide_work(shares *plan) {
    const rg_field *field = plan->whole.field;
    rg_matrix out = plan->whole.out;
    double words = (double)rg_max(field->size, sizeof(uint32_t)) / sizeof(uint32_t);
    double work = (double)out.rows * (double)out.columns * (double)plan->whole.a.columns * words *
                  words * (plan->kernel ? 1 : UNTILED_COST);
    double worthwhile = work / WORK_PER_THREAD;
    if (field->threads < 2 || worthwhile < 2) {
        return;
    }
    size_t threads = worthwhile < field->threads ? (size_t)worthwhile : (size_t)field->threads;
    plan->is_by_rows = out.rows > out.columns;
    size_t length = rg_max(out.rows, out.columns);
    plan->side = (length + threads - 1) / threads;
    if (plan->side > THIN * SHARE_UNIT) {
        plan->side = (plan->side + SHARE_UNIT - 1) / SHARE_UNIT * SHARE_UNIT;
    }
    plan->count = (length + plan->side - 1) / plan->side;
}

static void run_shared(const rg_product *product, const rg_tile_kernel *kernel) {
    shares plan = {.whole = *product, .kernel = kernel, .count = 1};
    if (product->field->threads > 1) {
        divide_work(&plan);
    }
    if (kernel) {
        plan.workspace_bytes = rg_tiled_workspace(kernel, product);
        plan.workspaces = rg_alloc_raw(product->field->pool, plan.count, plan.workspace_bytes);
    }
    if (plan.count > 1) {
        rg_parallel_for(product->field->threads, plan.count, run_share, &plan);
    } else {
        run_whole(product, kernel, plan.workspaces);
    }
    rg_release(plan.workspaces);
}

/* With a transposed copy of b. */
static void run_turned(const rg_product *product) {
    const rg_field *field = product->field;
    rg_matrix b = product->b;
    rg_product turned = *product;
    turned.b = (rg_matrix){rg_alloc_raw(field->pool, b.columns, b.rows * field->size), b.columns,
                           b.rows, b.rows};
    turned.is_transposed = !product->is_transposed;
    rg_matrix_transpose(field, turned.b, b);
    run_shared(&turned, NULL);
    rg_release(turned.b.entries);
}

void rg_product_run(const rg_product *product) {
    const rg_field *field = product->field;
    rg_matrix out = product->out;
    if (out.rows == 0 || out.columns == 0) {
        return;
    }
    const rg_tile_kernel *kernel = rg_tile_kernel_for(field);
    kernel = kernel && favours_tiles(product, kernel) ? kernel : NULL;
    if (product->a.columns == 0) {
        if (product->update == RG_ASSIGN) {
            rg_matrix_zero(field, out);
        }
    } else if (field->kind == RG_FIELD_EXTENSION && out.rows > 2 * (size_t)field->domain.degree) {
        rg_product_over_subfield(product);
    } else if (kernel || favours_dots(product) == product->is_transposed) {
        run_shared(product, kernel);
    } else {
        run_turned(product);
    }
}

void rg_matrix_mul(const rg_field *field, rg_matrix out, rg_update update, rg_matrix a,
                   rg_matrix b) {
    rg_count_products(field, out.rows * out.columns * a.columns);
    rg_product_run(&(rg_product){field, out, update, a, b, false});
}

void rg_matrix_mul_transposed(const rg_field *field, rg_matrix out, rg_update update, rg_matrix a,
                              rg_matrix b) {
    rg_count_products(field, out.rows * out.columns * a.columns);
    rg_product_run(&(rg_product){field, out, update, a, b, true});
}
