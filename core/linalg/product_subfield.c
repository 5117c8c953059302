/* A product over GF(p^k), p odd, as one over GF(p). A row of `a` or of the output already is a row
 * of coefficients, so only b changes: each of its rows becomes the k rows b, b * x, b * x^2... */
#include "core/field/extension.h"
#include "core/linalg/product.h"

enum { BLOCK_SIDE = 960 }; /* Coefficients along either side of an expanded block. */

static rg_matrix as_coefficients(const rg_field *field, rg_matrix a) {
    size_t k = (size_t)field->domain.degree;
    return (rg_matrix){a.entries, a.rows, a.columns * k, a.stride * k};
}

static void expand(const rg_product *product, rg_matrix out, rg_matrix b) {
    const rg_field *field = product->field;
    size_t k = (size_t)field->domain.degree;
    rg_matrix first_rows = {out.entries, out.rows / k, out.columns, out.stride * k};
    (product->is_transposed ? rg_matrix_transpose : rg_matrix_copy)(field, first_rows, b);
    for (size_t i = 0; i < out.rows; i++) {
        if (i % k > 0) {
            rg_extension_times_x(field, rg_matrix_at(field, out, i, 0),
                                 rg_matrix_at(field, out, i - 1, 0), out.columns);
        }
    }
}

void rg_product_over_subfield(const rg_product *product) {
    const rg_field *field = product->field;
    rg_field base = *field->subfield;
    base.pool = field->pool;
    base.threads = field->threads;
    rg_matrix out = product->out, a = product->a;
    size_t k = (size_t)field->domain.degree, step = 1 + BLOCK_SIDE / k;
    rg_elt *room = rg_alloc_raw(field->pool, k * rg_min(step, a.columns),
                                rg_min(step, out.columns) * field->size);
    for (size_t j = 0; j < out.columns; j += step) {
        size_t columns = rg_min(step, out.columns - j);
        rg_product block = {
            .field = &base,
            .out = as_coefficients(field, rg_matrix_window(field, out, 0, j, out.rows, columns)),
            .update = product->update,
        };
        for (size_t i = 0; i < a.columns; i += step) {
            size_t depth = rg_min(step, a.columns - i);
            rg_matrix expanded = {room, k * depth, columns, columns};
            expand(product, expanded, rg_product_factor(product, i, j, depth, columns));
            block.a = as_coefficients(field, rg_matrix_window(field, a, 0, i, a.rows, depth));
            block.b = as_coefficients(field, expanded);
            rg_product_run(&block);
            block.update = block.update == RG_ASSIGN ? RG_ADD : block.update;
        }
    }
    rg_release(room);
}
