/* Long vectors over GF(p^k), p odd. A chunk is laid out in k planes, plane s holding every
 * element's coefficient of x^s, so that GF(p)'s kernels run along the vector. */
#include "core/field/extension.h"

enum { CHUNK_BYTES = 16 * 1024 };

/* Room for one chunk. */
typedef struct {
    _Alignas(64) char bytes[CHUNK_BYTES];
} planes;

/* Whole vector registers where it can be. */
static size_t chunk_length(const rg_field *field) {
    size_t length = CHUNK_BYTES / field->size;
    return length > 16 ? length / 16 * 16 : length;
}

/* Shorter vectors do not pay for the k^2 calls. */
static bool is_long(const rg_field *field, size_t length) {
    return length > 3 + (size_t)field->domain.degree / 2;
}

static rg_elt *plane(const rg_field *field, planes *chunk, size_t power, size_t position) {
    return rg_at(field->subfield, (rg_elt *)chunk->bytes, power * chunk_length(field) + position);
}

static void to_planes(const rg_field *field, planes *out, size_t position, const rg_elt *a,
                      size_t length) {
    size_t k = (size_t)field->domain.degree;
    for (size_t s = 0; s < k; s++) {
        rg_vec_copy_strided(field->subfield, plane(field, out, s, position), 1,
                            rg_at(field->subfield, a, s), k, length);
    }
}

/* Multiplying by c is a k by k matrix over GF(p). */
static void multiply(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                     size_t length, bool adds) {
    const rg_field *base = field->subfield;
    size_t k = (size_t)field->domain.degree, step = chunk_length(field);
    uint64_t shifts[(k * field->size + 7) / 8];
    RG_SCALAR(field, factors);
    rg_extension_shifts(field, (rg_elt *)shifts, c);
    planes chunk, result;
    for (size_t first = 0; first < length; first += step) {
        size_t count = rg_min(step, length - first);
        rg_elt *sum = plane(field, &result, 0, 0);
        to_planes(field, &chunk, 0, rg_at(field, a, first), count);
        for (size_t t = 0; t < k; t++) {
            rg_elt *place = rg_at(base, rg_at(field, out, first), t);
            if (adds) {
                rg_vec_copy_strided(base, sum, 1, place, k, count);
            } else {
                rg_vec_zero(base, sum, count);
            }
            rg_vec_copy_strided(base, factors, 1, rg_at(base, (rg_elt *)shifts, t), k, k);
            rg_combine_uncounted(base, sum, factors, plane(field, &chunk, 0, 0), step, k, count);
            rg_vec_copy_strided(base, place, k, sum, 1, count);
        }
    }
}

static void scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                  size_t length) {
    if (is_long(field, length)) {
        multiply(field, out, c, a, length, false);
    } else {
        rg_extension_scale_each(field, out, c, a, length);
    }
}

static void addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length) {
    if (is_long(field, length)) {
        multiply(field, out, c, a, length, true);
    } else {
        rg_extension_addmul_each(field, out, c, a, length);
    }
}

/* The coefficient of x^d takes the pairs of planes whose powers add up to d. */
static void add_plane_products(const rg_field *field, rg_elt *wide, planes *a, planes *b,
                               size_t length) {
    const rg_field *base = field->subfield;
    size_t k = (size_t)field->domain.degree, step = chunk_length(field);
    rg_run pairs[RG_MAX_TABLE_DEGREE];
    RG_WIDE(field, products);
    for (size_t d = 0; d < 2 * k - 1; d++) {
        size_t count = 0;
        for (size_t s = d < k ? 0 : d + 1 - k; s < rg_min(d + 1, k); s++) {
            pairs[count++] =
                (rg_run){(uint32_t)(s * step), (uint32_t)((d - s) * step), (uint32_t)length};
        }
        base->ops->dot(base, rg_at(base, products, d), plane(field, a, 0, 0), plane(field, b, 0, 0),
                       pairs, count);
    }
    base->ops->add(base, wide, wide, products, 2 * k - 1);
}

static void dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                const rg_run *runs, size_t run_count) {
    if (run_count == 1 && !is_long(field, runs->length)) {
        rg_extension_dot_each(field, out, a, b, runs, run_count);
        return;
    }
    planes x, y;
    RG_WIDE(field, wide);
    size_t filled = 0, room = chunk_length(field);
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        for (size_t i = 0, count; i < run->length; i += count) {
            if (filled == room) {
                add_plane_products(field, wide, &x, &y, filled);
                filled = 0;
            }
            count = rg_min(run->length - i, room - filled);
            to_planes(field, &x, filled, rg_at(field, a, run->a_start + i), count);
            to_planes(field, &y, filled, rg_at(field, b, run->b_start + i), count);
            filled += count;
        }
    }
    add_plane_products(field, wide, &x, &y, filled);
    rg_extension_reduce(field, out, wide);
}

void rg_extension_use_planes(rg_field_ops *ops) {
    ops->scale = scale;
    ops->addmul = addmul;
    ops->dot = dot;
}
