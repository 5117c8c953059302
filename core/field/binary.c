/* GF(2^k) on vectors of words: carry-less products, with Barrett's reduction. For k <= 64,
 * binary_word.c takes over all but addition. */
#include "core/field/binary.h"

/* Integer products of every fourth bit: the gaps take up the carries. */
static uint64_t half_word_product(uint32_t a, uint32_t b) {
    const uint64_t every_fourth = 0x1111111111111111u;
    uint64_t product = 0;
#pragma GCC unroll 4
    for (int place = 0; place < 4; place++) {
        uint64_t sum = 0;
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++) {
            sum ^= (a & every_fourth << i) * (b & every_fourth << ((place - i) & 3));
        }
        product |= sum & every_fourth << place;
    }
    return product;
}

static rg_wide word_product(uint64_t a, uint64_t b) {
    uint64_t low = half_word_product((uint32_t)a, (uint32_t)b);
    if ((a | b) >> 32 == 0) {
        return low;
    }
    uint64_t high = half_word_product(a >> 32, b >> 32);
    uint64_t middle = half_word_product((uint32_t)(a ^ a >> 32), (uint32_t)(b ^ b >> 32));
    return (rg_wide)high << 64 ^ (rg_wide)(middle ^ low ^ high) << 32 ^ low;
}

static void add_long_product(uint64_t *out, const uint64_t *a, size_t a_words, const uint64_t *b,
                             size_t b_words) {
    for (size_t i = 0; i < a_words; i++) {
        for (size_t j = 0; j < b_words; j++) {
            rg_wide product = word_product(a[i], b[j]);
            out[i + j] ^= (uint64_t)product;
            out[i + j + 1] ^= (uint64_t)(product >> 64);
        }
    }
}

/* out += wide / x^k */
static void add_upper_half(const rg_binary *m, uint64_t *out, const uint64_t *wide) {
    size_t skipped = m->degree / 64, shift = m->degree % 64;
    for (size_t i = 0; i < m->words; i++) {
        const uint64_t *from = wide + skipped + i;
        out[i] ^= shift ? from[0] >> shift | from[1] << (64 - shift) : from[0];
    }
}

void rg_binary_reduce(const rg_field *field, rg_elt *out, uint64_t *wide) {
    const rg_binary *m = field->detail;
    uint64_t storage[3 * m->words], *quotient = storage, *estimate = storage + m->words;
    memset(storage, 0, sizeof storage);
    add_upper_half(m, quotient, wide);
    m->add_long_product(estimate, m->reciprocal, m->tail_words, quotient, m->words);
    add_upper_half(m, quotient, estimate);
    m->add_long_product(wide, m->tail, m->tail_words, quotient, m->words);
    wide[m->words - 1] &= UINT64_MAX >> (-m->degree % 64);
    rg_set(field, out, (const rg_elt *)wide);
}

static void add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    size_t bytes = length * field->size, i = 0;
    const unsigned char *x = (const unsigned char *)a, *y = (const unsigned char *)b;
    for (uint64_t first[2], second[2]; i + sizeof first <= bytes; i += sizeof first) {
        memcpy(first, x + i, sizeof first);
        memcpy(second, y + i, sizeof second);
        first[0] ^= second[0];
        first[1] ^= second[1];
        memcpy((char *)out + i, first, sizeof first);
    }
    for (; i < bytes; i++) {
        ((unsigned char *)out)[i] = x[i] ^ y[i];
    }
}

static void neg(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length) {
    rg_vec_copy(field, out, a, length);
}

/* wide += a * b */
static void add_product(const rg_field *field, uint64_t *wide, const rg_elt *a, const rg_elt *b) {
    const rg_binary *m = field->detail;
    m->add_long_product(wide, (const uint64_t *)a, m->words, (const uint64_t *)b, m->words);
}

/* out = a * b, plus `addend` unless that is NULL. */
static void multiply(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                     const rg_elt *addend) {
    uint64_t wide[2 * ((const rg_binary *)field->detail)->words];
    memset(wide, 0, sizeof wide);
    if (addend) {
        rg_set(field, (rg_elt *)wide, addend);
    }
    add_product(field, wide, a, b);
    rg_binary_reduce(field, out, wide);
}

static void mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    for (size_t i = 0; i < length; i++) {
        multiply(field, rg_at(field, out, i), rg_at(field, a, i), rg_at(field, b, i), NULL);
    }
}

static void scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                  size_t length) {
    RG_SCALAR(field, factor);
    rg_set(field, factor, c);
    for (size_t i = 0; i < length; i++) {
        multiply(field, rg_at(field, out, i), factor, rg_at(field, a, i), NULL);
    }
}

static void addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length) {
    RG_SCALAR(field, factor);
    rg_set(field, factor, c);
    for (size_t i = 0; i < length; i++) {
        multiply(field, rg_at(field, out, i), factor, rg_at(field, a, i), rg_at(field, out, i));
    }
}

static void dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                const rg_run *runs, size_t run_count) {
    uint64_t wide[2 * ((const rg_binary *)field->detail)->words];
    memset(wide, 0, sizeof wide);
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        for (size_t i = 0; i < run->length; i++) {
            add_product(field, wide, rg_at(field, a, run->a_start + i),
                        rg_at(field, b, run->b_start + i));
        }
    }
    rg_binary_reduce(field, out, wide);
}

/* The degree plus one, of a polynomial that has at most `bound` bits. */
static size_t bit_length(const uint64_t *a, size_t bound) {
    size_t words = (bound + 63) / 64;
    while (words > 0 && a[words - 1] == 0) {
        words--;
    }
    return words ? 64 * words - (size_t)__builtin_clzll(a[words - 1]) : 0;
}

/* out += a * x^shift, where `a` has `bits` bits. It may touch one word past the sum. */
static void add_shifted(uint64_t *out, const uint64_t *a, size_t bits, size_t shift) {
    uint64_t carry = 0;
    size_t words = (bits + 63) / 64;
    out += shift / 64;
    shift %= 64;
    for (size_t i = 0; i < words; i++) {
        out[i] ^= a[i] << shift | carry;
        carry = a[i] >> 1 >> (63 - shift);
    }
    out[words] ^= carry;
}

static void set_modulus(const rg_binary *m, uint64_t *out) {
    memcpy(out, m->tail, m->words * sizeof *out);
    out[m->degree / 64] |= UINT64_C(1) << m->degree % 64;
}

/* Euclid's algorithm, a bit of the quotient at a time. Throughout, remainder = factor * a. */
static bool inv(const rg_field *field, rg_elt *out, const rg_elt *a) {
    const rg_binary *m = field->detail;
    size_t room = m->words + 2;
    uint64_t storage[4 * room];
    memset(storage, 0, sizeof storage);
    struct {
        uint64_t *remainder, *factor;
        size_t bits;
    } high = {storage, storage + room, m->degree + 1},
      low = {storage + 2 * room, storage + 3 * room, 0}, held;
    set_modulus(m, high.remainder);
    rg_set(field, (rg_elt *)low.remainder, a);
    low.bits = bit_length(low.remainder, m->degree);
    low.factor[0] = 1;
    while (low.bits > 1) {
        size_t factor_bits = bit_length(low.factor, m->degree);
        while (high.bits >= low.bits) {
            add_shifted(high.remainder, low.remainder, low.bits, high.bits - low.bits);
            add_shifted(high.factor, low.factor, factor_bits, high.bits - low.bits);
            high.bits = bit_length(high.remainder, high.bits);
        }
        held = high;
        high = low;
        low = held;
    }
    rg_set(field, out, (const rg_elt *)low.factor);
    return low.bits == 1;
}

/* By long division of x^2k - x^k * modulus. */
static void set_reciprocal(rg_binary *m) {
    uint64_t rest[2 * m->words + 1];
    size_t tail_bits = bit_length(m->tail, m->degree);
    memset(rest, 0, sizeof rest);
    add_shifted(rest, m->tail, tail_bits, m->degree);
    for (size_t bit = tail_bits; bit-- > 0;) {
        if (rest[(m->degree + bit) / 64] >> (m->degree + bit) % 64 & 1) {
            m->reciprocal[bit / 64] |= UINT64_C(1) << bit % 64;
            add_shifted(rest, m->tail, tail_bits, bit);
        }
    }
    m->tail_words = (tail_bits + 63) / 64;
}

void rg_binary_init(rg_field *field, rg_field_ops *ops) {
    rg_binary *m = RG_NEW(field->pool, rg_binary, 1);
    size_t k = m->degree = (size_t)field->domain.degree;
    m->words = (k + 63) / 64;
    m->tail = RG_NEW(field->pool, uint64_t, 2 * m->words);
    m->reciprocal = m->tail + m->words;
    for (size_t i = 0; i < k; i++) {
        m->tail[i / 64] |= (uint64_t)fmpz_is_one(field->domain.modulus + i) << i % 64;
    }
    set_reciprocal(m);
    m->word_product = word_product;
    m->add_long_product = add_long_product;
    field->kind = RG_FIELD_BINARY;
    field->size = k <= 8 ? 1 : k <= 16 ? 2 : k <= 32 ? 4 : m->words * sizeof(uint64_t);
    field->detail = m;
    *ops = (rg_field_ops){
        .add = add,
        .sub = add,
        .mul = mul,
        .neg = neg,
        .scale = scale,
        .addmul = addmul,
        .dot = dot,
        .inv = inv,
        .from_integer = rg_bytes_from_integer,
        .to_integer = rg_bytes_to_integer,
    };
    if (m->words == 1) {
        rg_binary_use_one_word(field, ops);
    }
}
