/* The vector operations of GF(2^k), k <= 64, at the including file's width. That file defines
 * carryless_low and carryless_high: in each 128 bits, the product of the low or the high words. */
#ifndef RG_FIELD_X86_BINARY_KERNELS_H
#define RG_FIELD_X86_BINARY_KERNELS_H

#include "core/field/binary.h"
#include "core/field/x86/lanes.h"

VECTOR_INLINE v64 carryless_low(v64 a, v64 b);
VECTOR_INLINE v64 carryless_high(v64 a, v64 b);

/* table[index], within each 16 bytes. */
VECTOR_INLINE v8 look_up(v8 table, v8 index) {
    return (v8)NATIVE(shuffle_epi8)((native)table, (native)index);
}

/* 0..15 in each 16 bytes. */
VECTOR_INLINE v8 byte_positions(void) {
    v64 low = (v64){0} + 0x0706050403020100u, high = (v64){0} + 0x0f0e0d0c0b0a0908u;
    return (v8)NATIVE(unpacklo_epi64)((native)low, (native)high);
}

KERNEL void binary_add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                       size_t length) {
    const char *x = (const char *)a, *y = (const char *)b;
    size_t bytes = length * field->size, i = 0;
    for (; i + VECTOR_BYTES <= bytes; i += VECTOR_BYTES) {
        v8 sum = load_bytes(x + i, VECTOR_BYTES) ^ load_bytes(y + i, VECTOR_BYTES);
        store_bytes((char *)out + i, sum, VECTOR_BYTES);
    }
    if (i < bytes) {
        v8 sum = load_bytes(x + i, bytes - i) ^ load_bytes(y + i, bytes - i);
        store_bytes((char *)out + i, sum, bytes - i);
    }
}

/* What multiplies by one element c. */
typedef struct {
    /* For elements of one or two bytes: each byte of c times each value of each four bits. */
    v8 tables[2][4];
    /* For longer ones: c, c * x^64 / modulus, and the modulus's low word. */
    v64 factor, companion, modulus;
} multiplier;

VECTOR_INLINE void prepare(multiplier *by, const rg_binary *m, uint64_t c, size_t size) {
    if (size > 2) {
        by->factor = (v64){0} + c;
        by->companion = (v64){0} + rg_binary_word_quotient(m, c << (64 - m->degree));
        by->modulus = (v64){0} + m->low_word;
        return;
    }
    UNROLLED for (size_t nibble = 0; nibble < 2 * size; nibble++) {
        by->tables[0][nibble] = by->tables[1][nibble] = (v8){0};
        UNROLLED for (int bit = 0; bit < 4; bit++) {
            v8 has_bit = (v8)((byte_positions() & (uint8_t)(1 << bit)) != 0);
            by->tables[0][nibble] ^= has_bit & (uint8_t)c;
            by->tables[1][nibble] ^= has_bit & (uint8_t)(c >> 8);
            c = rg_binary_word_times_x(m, c);
        }
    }
}

VECTOR_INLINE v8 look_up_nibbles(const v8 *tables, v8 a) {
    return look_up(tables[0], a & 15) ^ look_up(tables[1], (v8)((v16)a >> 4) & 15);
}

/* With the companion, the quotient by the modulus is the high word of one product. */
VECTOR_INLINE v64 times_words(const multiplier *by, v64 a) {
    v64 even =
        carryless_low(a, by->factor) ^ carryless_high(carryless_low(a, by->companion), by->modulus);
    v64 odd = carryless_high(a, by->factor) ^
              carryless_high(carryless_high(a, by->companion), by->modulus);
    return (v64)NATIVE(unpacklo_epi64)((native)even, (native)odd);
}

VECTOR_INLINE v8 times_elements(const multiplier *by, v8 a, size_t size) {
    if (size == 1) {
        return look_up_nibbles(by->tables[0], a);
    }
    if (size == 2) {
        /* A table's byte comes from a low byte in the even places, from a high one in the odd. */
        v16 low = (v16)look_up_nibbles(by->tables[0], a) & 0xff;
        v16 high = (v16)look_up_nibbles(by->tables[1] + 2, a) & 0xff00;
        return (v8)(low ^ high ^ (v16)look_up_nibbles(by->tables[1], a) << 8 ^
                    (v16)look_up_nibbles(by->tables[0] + 2, a) >> 8);
    }
    if (size == 4) {
        return (v8)(times_words(by, (v64)a & UINT32_MAX) | times_words(by, (v64)a >> 32) << 32);
    }
    return (v8)times_words(by, (v64)a);
}

VECTOR_INLINE void multiply_step(const multiplier *by, char *out, const char *a, size_t bytes,
                                 size_t size, bool adds) {
    v8 product = times_elements(by, load_bytes(a, bytes), size);
    store_bytes(out, adds ? product ^ load_bytes(out, bytes) : product, bytes);
}

VECTOR_INLINE void multiply_sized(const rg_field *field, rg_elt *out, const rg_elt *c,
                                  const rg_elt *a, size_t length, size_t size, bool adds) {
    multiplier by;
    prepare(&by, field->detail, rg_binary_word_load(c, size), size);
    size_t bytes = length * size, i = 0;
    for (; i + VECTOR_BYTES <= bytes; i += VECTOR_BYTES) {
        multiply_step(&by, (char *)out + i, (const char *)a + i, VECTOR_BYTES, size, adds);
    }
    if (i < bytes) {
        multiply_step(&by, (char *)out + i, (const char *)a + i, bytes - i, size, adds);
    }
}

KERNEL void binary_multiply(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                            size_t length, bool adds) {
    switch (field->size) {
    case 1:
        multiply_sized(field, out, c, a, length, 1, adds);
        break;
    case 2:
        multiply_sized(field, out, c, a, length, 2, adds);
        break;
    case 4:
        multiply_sized(field, out, c, a, length, 4, adds);
        break;
    default:
        multiply_sized(field, out, c, a, length, 8, adds);
    }
}

static void binary_scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                         size_t length) {
    binary_multiply(field, out, c, a, length, false);
}

static void binary_addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                          size_t length) {
    binary_multiply(field, out, c, a, length, true);
}

/* With the elements in each word of b reversed, the middle of a product of words is their dot
 * product. Taking every other element leaves room for each product's double length. */
VECTOR_INLINE v64 middle_products(v8 a, v8 b, size_t size) {
    if (size == 8) {
        return carryless_low((v64)a, (v64)b) ^ carryless_high((v64)a, (v64)b);
    }
    v8 is_even = (v8)((byte_positions() & (uint8_t)size) == 0);
    b = look_up(b, byte_positions() ^ (uint8_t)(8 - size));
    v64 a_even = (v64)(a & is_even), a_odd = (v64)(a & ~is_even);
    v64 b_even = (v64)(b & is_even), b_odd = (v64)(b & ~is_even);
    return carryless_low(a_even, b_odd) ^ carryless_high(a_even, b_odd) ^
           carryless_low(a_odd, b_even) ^ carryless_high(a_odd, b_even);
}

KERNEL void binary_dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                       const rg_run *runs, size_t run_count) {
    size_t size = field->size;
    v64 sum = {0};
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        const char *x = (const char *)a + run->a_start * size;
        const char *y = (const char *)b + run->b_start * size;
        size_t bytes = run->length * size, i = 0;
        for (; i + VECTOR_BYTES <= bytes; i += VECTOR_BYTES) {
            sum ^= middle_products(load_bytes(x + i, VECTOR_BYTES), load_bytes(y + i, VECTOR_BYTES),
                                   size);
        }
        if (i < bytes) {
            sum ^=
                middle_products(load_bytes(x + i, bytes - i), load_bytes(y + i, bytes - i), size);
        }
    }
    rg_wide total = 0;
    UNROLLED for (int i = 0; i < WORD_LANES; i += 2) {
        total ^= (rg_wide)sum[i + 1] << 64 | sum[i];
    }
    total = total >> (64 - 8 * size) & ~(rg_wide)0 >> (128 - 16 * size);
    rg_binary_word_store(out, rg_binary_word_reduce(field->detail, total), size);
}

static void use_binary_kernels(const rg_field *field, rg_field_ops *ops) {
    ops->add = ops->sub = binary_add;
    if (field->size <= sizeof(uint64_t)) {
        ops->scale = binary_scale;
        ops->addmul = binary_addmul;
        ops->dot = binary_dot;
    }
}

#endif
