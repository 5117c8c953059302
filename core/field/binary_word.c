/* GF(2^k) for k <= 64, in portable C. */
#include <stdlib.h>

#include "core/field/binary.h"

enum { TABLES_FROM = 4 }; /* The length from which a factor's tables pay for themselves. */

static uint64_t element(const rg_field *field, const rg_elt *vector, size_t position) {
    return rg_binary_word_load(rg_at(field, vector, position), field->size);
}

static uint64_t product(const rg_binary *m, uint64_t a, uint64_t b) {
    return rg_binary_word_reduce(m, m->word_product(a, b));
}

static void mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    for (size_t i = 0; i < length; i++) {
        uint64_t result = product(field->detail, element(field, a, i), element(field, b, i));
        rg_binary_word_store(rg_at(field, out, i), result, field->size);
    }
}

/* tables[i][j] = c * j * x^4i */
static void fill_tables(const rg_binary *m, uint64_t tables[][16], size_t count, uint64_t c) {
    for (size_t i = 0; i < count; i++) {
        tables[i][0] = 0;
        for (size_t bit = 1; bit < 16; bit *= 2) {
            for (size_t j = 0; j < bit; j++) {
                tables[i][bit + j] = tables[i][j] ^ c;
            }
            c = rg_binary_word_times_x(m, c);
        }
    }
}

static void multiply(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                     size_t length, bool adds) {
    const rg_binary *m = field->detail;
    uint64_t factor = element(field, c, 0), tables[16][16];
    size_t size = field->size, table_count = length < TABLES_FROM ? 0 : (m->degree + 3) / 4;
    fill_tables(m, tables, table_count, factor);
    for (size_t i = 0; i < length; i++) {
        char *place = (char *)out + i * size;
        uint64_t x = rg_binary_word_load((const char *)a + i * size, size);
        uint64_t result = table_count ? 0 : product(m, x, factor);
        for (size_t j = 0; j < table_count; j++, x >>= 4) {
            result ^= tables[j][x & 15];
        }
        rg_binary_word_store(place, adds ? result ^ rg_binary_word_load(place, size) : result,
                             size);
    }
}

static void scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                  size_t length) {
    multiply(field, out, c, a, length, false);
}

static void addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length) {
    multiply(field, out, c, a, length, true);
}

static void dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                const rg_run *runs, size_t run_count) {
    const rg_binary *m = field->detail;
    rg_wide sum = 0;
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        for (size_t i = 0; i < run->length; i++) {
            sum ^= m->word_product(element(field, a, run->a_start + i),
                                   element(field, b, run->b_start + i));
        }
    }
    rg_binary_word_store(out, rg_binary_word_reduce(m, sum), field->size);
}

/* Euclid's algorithm, a bit of the quotient at a time, with high = high_factor * a and the same for
 * low. The first step is apart, since the modulus may have 65 bits. */
static bool inv(const rg_field *field, rg_elt *out, const rg_elt *a) {
    const rg_binary *m = field->detail;
    uint64_t low = element(field, a, 0), low_factor = 1;
    if (low > 1) {
        int shift = (int)m->degree - 63 + __builtin_clzll(low);
        uint64_t high = m->low_word ^ low << shift, high_factor = UINT64_C(1) << shift;
        while (high > 1) {
            uint64_t swaps = -(uint64_t)(high < low);
            uint64_t both = (high ^ low) & swaps, both_factors = (high_factor ^ low_factor) & swaps;
            shift = abs(__builtin_clzll(low) - __builtin_clzll(high));
            low ^= both;
            low_factor ^= both_factors;
            high ^= both ^ low << shift;
            high_factor ^= both_factors ^ low_factor << shift;
        }
        low = high;
        low_factor = high_factor;
    }
    rg_binary_word_store(out, low_factor, field->size);
    return low == 1;
}

void rg_binary_use_one_word(const rg_field *field, rg_field_ops *ops) {
    rg_binary *m = field->detail;
    m->low_word = m->tail[0] | (m->degree < 64 ? UINT64_C(1) << m->degree : 0);
    uint64_t remainder = m->tail[0];
    for (int bit = 63; bit >= 0; bit--) {
        m->word_reciprocal |= remainder >> (m->degree - 1) << bit;
        remainder = rg_binary_word_times_x(m, remainder);
    }
    ops->mul = mul;
    ops->scale = scale;
    ops->addmul = addmul;
    ops->dot = dot;
    ops->combine = NULL;
    ops->inv = inv;
}
