/* GF(2^k) in portable C. For k <= 64, binary_word.c takes over all but addition. */
#include "core/field/binary.h"

#define LONG_TARGET
#include "core/field/binary_long.h"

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

LONG_INLINE word_pair pair_product(uint64_t a, uint64_t b) {
    uint64_t low = half_word_product((uint32_t)a, (uint32_t)b);
    if ((a | b) >> 32 == 0) {
        return (word_pair){low, 0};
    }
    uint64_t high = half_word_product(a >> 32, b >> 32);
    uint64_t middle =
        half_word_product((uint32_t)(a ^ a >> 32), (uint32_t)(b ^ b >> 32)) ^ low ^ high;
    return (word_pair){low ^ middle << 32, high ^ middle >> 32};
}

void rg_binary_reduce(const rg_field *field, rg_elt *out, uint64_t *wide) {
    const rg_binary *m = field->detail;
    if (m->words == 1) {
        wide[0] = rg_binary_word_reduce(m, (rg_wide)wide[1] << 64 | wide[0]);
    } else {
        m->reduce(m, wide);
    }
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

static void sum_products(const rg_field *field, rg_elt *out, const rg_elt *addend, const rg_elt *a,
                         const rg_elt *b, size_t b_stride, size_t count) {
    const rg_binary *m = field->detail;
    rg_binary_sum sum = {(const uint64_t *)addend, (const uint64_t *)a, (const uint64_t *)b,
                         b_stride, count};
    m->sum_products(m, (uint64_t *)out, &sum);
}

static void mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    for (size_t i = 0; i < length; i++) {
        sum_products(field, rg_at(field, out, i), NULL, rg_at(field, a, i), rg_at(field, b, i), 1,
                     1);
    }
}

static void scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                  size_t length) {
    RG_SCALAR(field, factor);
    rg_set(field, factor, c);
    for (size_t i = 0; i < length; i++) {
        sum_products(field, rg_at(field, out, i), NULL, factor, rg_at(field, a, i), 1, 1);
    }
}

static void combine(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *rows,
                    size_t stride, size_t row_count, size_t length) {
    for (size_t i = 0; i < length; i++) {
        rg_elt *place = rg_at(field, out, i);
        sum_products(field, place, place, c, rg_at(field, rows, i), stride, row_count);
    }
}

static void addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length) {
    RG_SCALAR(field, factor);
    rg_set(field, factor, c);
    combine(field, out, factor, a, 0, 1, length);
}

static void dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                const rg_run *runs, size_t run_count) {
    RG_SCALAR(field, sum);
    rg_vec_zero(field, sum, 1);
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        sum_products(field, sum, sum, rg_at(field, a, run->a_start), rg_at(field, b, run->b_start),
                     1, run->length);
    }
    rg_set(field, out, sum);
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
    use_products(m);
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
        .combine = combine,
        .inv = inv,
        .from_integer = rg_bytes_from_integer,
        .to_integer = rg_bytes_to_integer,
    };
    if (m->words == 1) {
        rg_binary_use_one_word(field, ops);
    }
}
