/* Between elements of GF(p^k) and their coefficients in GF(p). */
#include "core/field/binary.h"
#include "core/field/extension.h"

void rg_vec_split(const rg_field *field, rg_elt *out, size_t stride, const rg_elt *a,
                  size_t length) {
    for (size_t i = 0; i < length; i++) {
        rg_elt *coefficients = rg_at(field->subfield, out, i * stride);
        const uint8_t *bytes = (const uint8_t *)rg_at(field, a, i);
        if (field->kind == RG_FIELD_EXTENSION) {
            memcpy(coefficients, bytes, field->size);
            continue;
        }
        for (int bit = 0; bit < field->domain.degree; bit++) {
            ((uint32_t *)coefficients)[bit] = bytes[bit / 8] >> bit % 8 & 1;
        }
    }
}

static void join_bits(const rg_field *field, rg_elt *out, const uint32_t *bits) {
    const rg_binary *m = field->detail;
    uint64_t wide[2 * m->words];
    for (size_t i = 0; i < 2 * m->words; i++) {
        uint64_t word = 0;
        for (size_t bit = rg_min(64 * i + 64, 2 * m->degree - 1); bit-- > 64 * i;) {
            word = 2 * word + bits[bit];
        }
        wide[i] = word;
    }
    rg_binary_reduce(field, out, wide);
}

void rg_vec_join(const rg_field *field, rg_elt *out, rg_elt *wide, size_t stride, size_t length) {
    for (size_t i = 0; i < length; i++) {
        rg_elt *coefficients = rg_at(field->subfield, wide, i * stride);
        if (field->kind == RG_FIELD_EXTENSION) {
            rg_extension_reduce(field, rg_at(field, out, i), coefficients);
        } else {
            join_bits(field, rg_at(field, out, i), (const uint32_t *)coefficients);
        }
    }
}
