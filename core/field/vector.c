/* What needs only an element's size: comparing and moving. The common sizes are passed on as
 * constants, which turns each memcpy into one move. */
#include "core/field/field.h"

#define INLINE static inline __attribute__((always_inline))

INLINE void move(void *out, const void *a, size_t size) {
    if (size == sizeof(uint32_t)) {
        memmove(out, a, sizeof(uint32_t));
    } else if (size == sizeof(uint64_t)) {
        memmove(out, a, sizeof(uint64_t));
    } else if (size == sizeof(uint8_t)) {
        memmove(out, a, sizeof(uint8_t));
    } else if (size == sizeof(uint16_t)) {
        memmove(out, a, sizeof(uint16_t));
    } else {
        memmove(out, a, size);
    }
}

INLINE uint64_t word_at(const char *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

enum { STRIDE = 4 * sizeof(uint64_t) };

INLINE bool is_zero_stride(const char *bytes) {
    return !(word_at(bytes) | word_at(bytes + 8) | word_at(bytes + 16) | word_at(bytes + 24));
}

static size_t leading_zero_bytes(const char *bytes, size_t count) {
    size_t i = 0;
    while (i + STRIDE <= count && is_zero_stride(bytes + i)) {
        i += STRIDE;
    }
    while (i < count && !bytes[i]) {
        i++;
    }
    return i;
}

bool rg_is_zero(const rg_field *field, const rg_elt *a) {
    if (field->size == sizeof(uint32_t)) {
        return *(const uint32_t *)a == 0;
    }
    if (field->size == sizeof(uint64_t)) {
        return word_at((const char *)a) == 0;
    }
    return leading_zero_bytes((const char *)a, field->size) == field->size;
}

bool rg_equal(const rg_field *field, const rg_elt *a, const rg_elt *b) {
    if (field->size == sizeof(uint32_t)) {
        return *(const uint32_t *)a == *(const uint32_t *)b;
    }
    return memcmp(a, b, field->size) == 0;
}

void rg_set(const rg_field *field, rg_elt *out, const rg_elt *a) {
    move(out, a, field->size);
}

size_t rg_vec_first_nonzero(const rg_field *field, const rg_elt *a, size_t length) {
    return leading_zero_bytes((const char *)a, length * field->size) / field->size;
}

size_t rg_vec_trimmed(const rg_field *field, const rg_elt *a, size_t length) {
    const char *bytes = (const char *)a;
    size_t end = length * field->size;
    while (end >= STRIDE && is_zero_stride(bytes + end - STRIDE)) {
        end -= STRIDE;
    }
    while (end > 0 && !bytes[end - 1]) {
        end--;
    }
    return (end + field->size - 1) / field->size;
}

INLINE void reverse(char *out, const char *a, size_t length, size_t size, void *held) {
    for (size_t low = 0, high = length; low < high--; low++) {
        move(held, a + low * size, size);
        move(out + low * size, a + high * size, size);
        move(out + high * size, held, size);
        if (low == high) {
            break;
        }
    }
}

void rg_vec_reverse(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length) {
    uint64_t word;
    if (field->size == sizeof(uint32_t)) {
        reverse((char *)out, (const char *)a, length, sizeof(uint32_t), &word);
    } else if (field->size == sizeof(uint64_t)) {
        reverse((char *)out, (const char *)a, length, sizeof(uint64_t), &word);
    } else {
        RG_SCALAR(field, held);
        reverse((char *)out, (const char *)a, length, field->size, held);
    }
}

INLINE void copy_strided(char *out, size_t out_stride, const char *a, size_t a_stride,
                         size_t length, size_t size) {
    for (size_t i = 0; i < length; i++) {
        move(out + i * out_stride * size, a + i * a_stride * size, size);
    }
}

void rg_vec_copy_strided(const rg_field *field, rg_elt *out, size_t out_stride, const rg_elt *a,
                         size_t a_stride, size_t length) {
    if (field->size == sizeof(uint32_t)) {
        copy_strided((char *)out, out_stride, (const char *)a, a_stride, length, sizeof(uint32_t));
    } else if (field->size == sizeof(uint64_t)) {
        copy_strided((char *)out, out_stride, (const char *)a, a_stride, length, sizeof(uint64_t));
    } else {
        copy_strided((char *)out, out_stride, (const char *)a, a_stride, length, field->size);
    }
}

INLINE void permute(char *out, const char *a, const uint32_t *positions, size_t length, size_t size,
                    bool gathers) {
    for (size_t i = 0; i < length; i++) {
        move(out + (gathers ? i : positions[i]) * size, a + (gathers ? positions[i] : i) * size,
             size);
    }
}

INLINE void permute_elements(const rg_field *field, rg_elt *out, const rg_elt *a,
                             const uint32_t *positions, size_t length, bool gathers) {
    if (field->size == sizeof(uint32_t)) {
        permute((char *)out, (const char *)a, positions, length, sizeof(uint32_t), gathers);
    } else if (field->size == sizeof(uint64_t)) {
        permute((char *)out, (const char *)a, positions, length, sizeof(uint64_t), gathers);
    } else {
        permute((char *)out, (const char *)a, positions, length, field->size, gathers);
    }
}

void rg_vec_gather(const rg_field *field, rg_elt *out, const rg_elt *a, const uint32_t *positions,
                   size_t length) {
    permute_elements(field, out, a, positions, length, true);
}

void rg_vec_scatter(const rg_field *field, rg_elt *out, const rg_elt *a, const uint32_t *positions,
                    size_t length) {
    permute_elements(field, out, a, positions, length, false);
}
