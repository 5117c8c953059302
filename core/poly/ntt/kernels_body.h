/* The kernels of kernels.h, for a file that has first defined:
 *
 *   KERNELS, TARGET     the name of the table, and the attribute of its functions
 *   LANES, lanes, wide  a vector of LANES 32-bit values, and the same bits as 64-bit values
 *   minimum             of unsigned values
 *   mul_even, mul_odd   the 64-bit products of the even lanes, and of the odd lanes
 *   high_halves         the upper halves of such products, back in their lanes
 *   repeated            `count` values from memory, over and over
 *   zip, unzip          a perfect shuffle of two vectors, and its inverse
 *   reversed            the lanes in reverse
 *
 * Butterflies are Harvey's: values stay below 4q, and are reduced only as far as that needs. */
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "reduce_words takes the low half first");

#define INLINE static inline __attribute__((always_inline)) TARGET

enum {
    PAIR = 2 * LANES,
    PAIRS_AT_ONCE = 4,       /* Independent chains, to hide the latency of a butterfly. */
    CACHED_SIZE = 2048,      /* A block that is finished level by level, within the first cache. */
    TERMS_PER_REDUCTION = 8, /* Products below 2^60 that 64 bits hold, with Montgomery's addend. */
};

typedef struct {
    lanes value, quotient;
} twiddle;

INLINE lanes load(const void *from) {
    lanes value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void store(void *to, lanes value) {
    memcpy(to, &value, sizeof value);
}

INLINE lanes splat(uint32_t value) {
    return (lanes){0} + value;
}

INLINE twiddle constant(rg_shoup factor) {
    return (twiddle){splat(factor.value), splat(factor.quotient)};
}

INLINE twiddle roots_at(rg_ntt ntt, size_t first, size_t count) {
    return (twiddle){repeated(ntt.roots + first, count), repeated(ntt.quotients + first, count)};
}

/* From below 2 * bound to below bound. */
INLINE lanes reduce(lanes a, lanes bound) {
    return minimum(a, a - bound);
}

INLINE lanes mul_high(lanes a, lanes b) {
    return high_halves(mul_even(a, b), mul_odd(a, b));
}

/* Any a, to below 2q. */
INLINE lanes mul_shoup(lanes a, twiddle w, lanes q) {
    return a * w.value - mul_high(a, w.quotient) * q;
}

/* Divides by 2^32 modulo q, adding less than q. */
INLINE lanes montgomery(wide even, wide odd, lanes q, lanes negated_inverse) {
    even += mul_even((lanes)mul_even((lanes)even, negated_inverse), q);
    odd += mul_even((lanes)mul_even((lanes)odd, negated_inverse), q);
    return high_halves(even, odd);
}

/* (a, b) = (a + w b, a - w b), below 4q. */
INLINE void split(lanes *a, lanes *b, twiddle w, lanes q) {
    lanes low = reduce(*a, q + q), product = mul_shoup(*b, w, q);
    *a = low + product;
    *b = low - product + (q + q);
}

/* (a, b) = (a + b, w (a - b)), below 2q. */
INLINE void merge(lanes *a, lanes *b, twiddle w, lanes q) {
    lanes difference = *a - *b + (q + q);
    *a = reduce(*a + *b, q + q);
    *b = mul_shoup(difference, w, q);
}

typedef enum { FORWARD, BACKWARD } direction;

INLINE void one_level(rg_ntt ntt, direction way, uint32_t *data, size_t size, size_t block) {
    lanes q = splat(ntt.prime);
    twiddle w = roots_at(ntt, block, 1);
    for (uint32_t *at = data; at < data + size / 2; at += LANES) {
        lanes a = load(at), b = load(at + size / 2);
        if (way == FORWARD) {
            split(&a, &b, w, q);
        } else {
            merge(&a, &b, w, q);
        }
        store(at, a);
        store(at + size / 2, b);
    }
}

INLINE void two_levels(rg_ntt ntt, direction way, uint32_t *data, size_t size, size_t block) {
    lanes q = splat(ntt.prime);
    twiddle outer = roots_at(ntt, block, 1);
    twiddle left = roots_at(ntt, 2 * block, 1), right = roots_at(ntt, 2 * block + 1, 1);
    size_t quarter = size / 4;
    for (uint32_t *at = data; at < data + quarter; at += LANES) {
        lanes a = load(at), b = load(at + quarter);
        lanes c = load(at + 2 * quarter), d = load(at + 3 * quarter);
        if (way == FORWARD) {
            split(&a, &c, outer, q);
            split(&b, &d, outer, q);
            split(&a, &b, left, q);
            split(&c, &d, right, q);
        } else {
            merge(&a, &b, left, q);
            merge(&c, &d, right, q);
            merge(&a, &c, outer, q);
            merge(&b, &d, outer, q);
        }
        store(at, a);
        store(at + quarter, b);
        store(at + 2 * quarter, c);
        store(at + 3 * quarter, d);
    }
}

/* The levels within pairs of vectors, from pair `first` on. After each shuffle a pair holds twice
 * as many blocks, and lane i of both vectors belongs to block i modulo their number. */
INLINE void lane_levels(rg_ntt ntt, direction way, uint32_t *data, size_t first) {
    lanes q = splat(ntt.prime), a[PAIRS_AT_ONCE], b[PAIRS_AT_ONCE];
#pragma GCC unroll 4
    for (size_t i = 0; i < PAIRS_AT_ONCE; i++) {
        a[i] = load(data + i * PAIR);
        b[i] = load(data + i * PAIR + LANES);
    }
#pragma GCC unroll 5
    for (int level = 0; level <= __builtin_ctz(LANES); level++) {
        size_t blocks = way == FORWARD ? 1u << level : (size_t)LANES >> level;
#pragma GCC unroll 4
        for (size_t i = 0; i < PAIRS_AT_ONCE; i++) {
            twiddle w = roots_at(ntt, (first + i) * blocks, blocks);
            if (way == FORWARD) {
                if (level > 0) {
                    zip(&a[i], &b[i]);
                }
                split(&a[i], &b[i], w, q);
            } else {
                if (level > 0) {
                    unzip(&a[i], &b[i]);
                }
                merge(&a[i], &b[i], w, q);
            }
        }
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < PAIRS_AT_ONCE; i++) {
        store(data + i * PAIR, way == FORWARD ? reduce(reduce(a[i], q + q), q) : a[i]);
        store(data + i * PAIR + LANES, way == FORWARD ? reduce(reduce(b[i], q + q), q) : b[i]);
    }
}

/* Two levels on each part of a block, or the lane levels if the parts are pairs. */
INLINE void sweep(rg_ntt ntt, direction way, uint32_t *data, size_t size, size_t block,
                  size_t part) {
    size_t parts = size >> __builtin_ctzll(part);
    if (part == PAIR) {
        for (size_t i = 0; i < parts; i += PAIRS_AT_ONCE) {
            lane_levels(ntt, way, data + i * PAIR, block * parts + i);
        }
        return;
    }
    for (size_t i = 0; i < parts; i++) {
        two_levels(ntt, way, data + i * part, part, block * parts + i);
    }
}

INLINE int has_odd_levels(size_t size) {
    return __builtin_ctzll(size / PAIR) % 2;
}

TARGET static void forward_block(const rg_ntt *ntt, uint32_t *data, size_t size, size_t block) {
    if (size > CACHED_SIZE) {
        two_levels(*ntt, FORWARD, data, size, block);
        for (size_t i = 0; i < 4; i++) {
            forward_block(ntt, data + i * (size / 4), size / 4, 4 * block + i);
        }
        return;
    }
    if (has_odd_levels(size)) {
        one_level(*ntt, FORWARD, data, size, block);
    }
    for (size_t part = size >> has_odd_levels(size); part >= PAIR; part /= 4) {
        sweep(*ntt, FORWARD, data, size, block, part);
    }
}

TARGET static void backward_block(const rg_ntt *ntt, uint32_t *data, size_t size, size_t block) {
    if (size > CACHED_SIZE) {
        for (size_t i = 0; i < 4; i++) {
            backward_block(ntt, data + i * (size / 4), size / 4, 4 * block + i);
        }
        two_levels(*ntt, BACKWARD, data, size, block);
        return;
    }
    for (size_t part = PAIR; part <= size; part *= 4) {
        sweep(*ntt, BACKWARD, data, size, block, part);
    }
    if (has_odd_levels(size)) {
        one_level(*ntt, BACKWARD, data, size, block);
    }
}

static void forward(const rg_ntt *ntt, uint32_t *data, size_t size) {
    forward_block(ntt, data, size, 0);
}

static void backward(const rg_ntt *ntt, uint32_t *data, size_t size) {
    backward_block(ntt, data, size, 0);
}

INLINE twiddle two_to_the_32(uint32_t prime) {
    return constant(rg_shoup_of((0u - prime) % prime, prime));
}

/* A root's quotient is exact in (root * 2^32 - remainder) / q, so it needs no division. */
TARGET static void double_roots(const rg_ntt *ntt, size_t count, rg_shoup factor) {
    lanes q = splat(ntt->prime), negated_inverse = splat(ntt->negated_inverse);
    twiddle w = constant(factor), radix = two_to_the_32(ntt->prime);
    uint32_t *roots = ntt->roots, *quotients = ntt->quotients;
    for (size_t i = 0; i < count; i += LANES) {
        lanes root = reduce(mul_shoup(load(roots + i), w, q), q);
        store(roots + count + i, root);
        store(quotients + count + i, reduce(mul_shoup(root, radix, q), q) * negated_inverse);
    }
}

INLINE lanes residues_of_words(const char *words, twiddle radix, lanes q) {
    lanes low = load(words), high = load(words + sizeof low);
    unzip(&low, &high);
    return reduce(reduce(low, 4 * q), 2 * q) + mul_shoup(high, radix, q);
}

TARGET static void reduce_words(const rg_ntt *ntt, uint32_t *out, const void *words, size_t count) {
    lanes q = splat(ntt->prime);
    twiddle radix = two_to_the_32(ntt->prime);
    const char *from = words;
    for (; count >= LANES; count -= LANES, out += LANES, from += LANES * sizeof(uint64_t)) {
        store(out, residues_of_words(from, radix, q));
    }
    if (count > 0) {
        char rest[LANES * sizeof(uint64_t)] = {0};
        memcpy(rest, from, count * sizeof(uint64_t));
        store(out, residues_of_words(rest, radix, q));
    }
}

TARGET static void multiply(const rg_ntt *ntt, uint32_t *out, const uint32_t *const *a,
                            const uint32_t *const *b, size_t terms, size_t size) {
    lanes q = splat(ntt->prime), negated_inverse = splat(ntt->negated_inverse);
    for (size_t first = 0; first < terms; first += TERMS_PER_REDUCTION) {
        size_t end = terms - first < TERMS_PER_REDUCTION ? terms : first + TERMS_PER_REDUCTION;
        for (size_t i = 0; i < size; i += LANES) {
            wide even = {0}, odd = {0};
            for (size_t k = first; k < end; k++) {
                lanes x = load(a[k] + i), y = load(b[k] + i);
                even += mul_even(x, y);
                odd += mul_odd(x, y);
            }
            lanes sum = reduce(montgomery(even, odd, q, negated_inverse), q + q);
            store(out + i, first == 0 ? sum : reduce(sum + load(out + i), q + q));
        }
    }
}

TARGET static void extract(const rg_ntt *ntt, uint32_t *out, uint32_t *fractions,
                           const uint32_t *top, size_t count, rg_shoup factor) {
    lanes q = splat(ntt->prime);
    lanes reciprocal = splat((uint32_t)((1ull << (32 + RG_NTT_FRACTION_BITS)) / ntt->prime));
    twiddle w = constant(factor);
    for (size_t i = 0; i < count; i += LANES) {
        lanes residue = reduce(mul_shoup(reversed(load(top - i - (LANES - 1))), w, q), q);
        store(out + i, residue);
        /* Rounded up, by less than 2 units in the last place. */
        store(fractions + i, load(fractions + i) + mul_high(residue, reciprocal) + 2);
    }
}

TARGET static void recombine(void *out, const uint32_t *rows, size_t stride,
                             const rg_shoup *weights, size_t row_count, size_t count, uint32_t p) {
    lanes modulus = splat(p);
    size_t last = row_count - 1;
    for (size_t i = 0; i < count; i += LANES) {
        lanes whole = load(rows + last * stride + i) >> RG_NTT_FRACTION_BITS;
        lanes sum = reduce(mul_shoup(whole, constant(weights[last]), modulus), modulus);
        for (size_t r = 0; r < last; r++) {
            lanes term = mul_shoup(load(rows + r * stride + i), constant(weights[r]), modulus);
            sum = reduce(sum + reduce(term, modulus), modulus);
        }
        char *to = (char *)out + i * sizeof(uint32_t);
        if (count - i >= LANES) {
            store(to, sum);
        } else {
            uint32_t rest[LANES];
            store(rest, sum);
            memcpy(to, rest, (count - i) * sizeof *rest);
        }
    }
}

TARGET static void cross(uint32_t *out, uint32_t x, const uint32_t *a, uint32_t y,
                         const uint32_t *b, size_t count, uint32_t p, uint32_t negated_inverse) {
    lanes modulus = splat(p), inverse = splat(negated_inverse), xs = splat(x), ys = splat(y);
    for (size_t i = 0; i < count; i += LANES) {
        lanes as = load(a + i), bs = load(b + i);
        wide even = mul_even(as, xs) + mul_even(bs, ys), odd = mul_odd(as, xs) + mul_odd(bs, ys);
        store(out + i, reduce(montgomery(even, odd, modulus, inverse), modulus));
    }
}

const rg_ntt_kernels KERNELS = {
    .double_roots = double_roots,
    .reduce_words = reduce_words,
    .forward = forward,
    .multiply = multiply,
    .backward = backward,
    .extract = extract,
    .recombine = recombine,
    .cross = cross,
};
