/* A finite field, as operations on whole vectors. Algorithms are written once against these, and
 * the operations are counted here. Q is not among the fields: see core/lift.
 *
 * An element is `size` bytes in a canonical form, so memcpy copies and memcmp compares, and zero is
 * all zero bytes. A vector is elements one after another, with no alignment asked. An output may be
 * the very same memory as an input, but may not otherwise overlap it. A field, with its counts and
 * its scratch pool, serves one thread at a time. */
#ifndef RG_FIELD_FIELD_H
#define RG_FIELD_FIELD_H

#include <string.h>

#include "core/base/pool.h"
#include "core/base/random.h"

typedef struct rg_elt rg_elt; /* Never defined: step through a vector with rg_at. */

typedef enum {
    RG_FIELD_SMALL,     /* GF(p), p < 2^31: a uint32_t in 0..p-1. */
    RG_FIELD_WORD,      /* GF(p), p < 2^64: a uint64_t in 0..p-1. */
    RG_FIELD_BIG,       /* GF(p): as many limbs as p has, in 0..p-1. */
    RG_FIELD_BINARY,    /* GF(2^k), k > 1: its integer, in 1, 2, 4 or 8n bytes. */
    RG_FIELD_EXTENSION, /* GF(p^k), p odd, k > 1: its k coefficients in GF(p). */
} rg_field_kind;

typedef struct rg_field {
    rg_field_kind kind;
    size_t size;
    rg_domain domain;        /* With degree at least 1. */
    const fmpz *cardinality; /* q */
    uint64_t prime;          /* The characteristic if it fits a word, else 0. */
    bool is_image;           /* It stands for Q modulo a prime. */
    const rg_elt *one;
    rg_operations *counts;
    rg_pool *pool;                   /* Parent of the operations' scratch pools. */
    int threads;                     /* That large operations may use. Starts at 1. */
    const struct rg_field *subfield; /* GF(p) within GF(p^k); otherwise NULL. */
    const struct rg_field_ops *ops;
    void *detail;
} rg_field;

static inline bool rg_domain_is_rational(const rg_domain *domain) {
    return domain->characteristic == NULL || fmpz_is_zero(domain->characteristic);
}

/* From a checked domain other than Q. The field lives as long as `pool`. */
rg_field *rg_field_new(rg_pool *pool, const rg_domain *domain);
rg_field *rg_field_new_prime(rg_pool *pool, uint64_t prime);

/* GF(p), with counts of its own if it is not the field itself. */
static inline const rg_field *rg_prime_subfield(const rg_field *field) {
    return field->subfield ? field->subfield : field;
}

static inline rg_elt *rg_at(const rg_field *field, const rg_elt *vector, size_t position) {
    return (rg_elt *)((const char *)vector + position * field->size);
}

/* Declares an element on the stack, not initialized. */
#define RG_SCALAR(field, name)                                                                     \
    uint64_t name##_storage[((field)->size + 7) / 8];                                              \
    rg_elt *const name = (rg_elt *)name##_storage /* NOLINT(bugprone-macro-parentheses) */

/* ---- Elements ---- */

bool rg_is_zero(const rg_field *field, const rg_elt *a);
bool rg_equal(const rg_field *field, const rg_elt *a, const rg_elt *b);
void rg_set(const rg_field *field, rg_elt *out, const rg_elt *a);
/* The integer's image in the prime field. */
void rg_set_integer(const rg_field *field, rg_elt *out, int64_t value);
void rg_add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b);
void rg_sub(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b);
void rg_neg(const rg_field *field, rg_elt *out, const rg_elt *a);
void rg_mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b);
/* `a` is not zero. */
void rg_inv(const rg_field *field, rg_elt *out, const rg_elt *a);
/* `exponent` is not negative. */
void rg_pow(const rg_field *field, rg_elt *out, const rg_elt *a, const fmpz *exponent);

/* ---- Vectors. A length may be 0. ---- */

static inline rg_elt *rg_vec_new(rg_pool *pool, const rg_field *field, size_t length) {
    return rg_alloc(pool, length, field->size);
}

static inline void rg_vec_zero(const rg_field *field, rg_elt *out, size_t length) {
    if (length > 0) {
        memset(out, 0, length * field->size);
    }
}

/* The two may overlap. */
static inline void rg_vec_copy(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length) {
    if (length > 0) {
        memmove(out, a, length * field->size);
    }
}

/* The first non-zero position, or `length`. */
size_t rg_vec_first_nonzero(const rg_field *field, const rg_elt *a, size_t length);
/* The length without trailing zeros. */
size_t rg_vec_trimmed(const rg_field *field, const rg_elt *a, size_t length);
void rg_vec_reverse(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length);
/* out[i] = a[positions[i]], and out[positions[i]] = a[i]. No overlap. */
void rg_vec_gather(const rg_field *field, rg_elt *out, const rg_elt *a, const uint32_t *positions,
                   size_t length);
void rg_vec_scatter(const rg_field *field, rg_elt *out, const rg_elt *a, const uint32_t *positions,
                    size_t length);
/* out[i * out_stride] = a[i * a_stride]. No overlap. */
void rg_vec_copy_strided(const rg_field *field, rg_elt *out, size_t out_stride, const rg_elt *a,
                         size_t a_stride, size_t length);
void rg_vec_random(const rg_field *field, rg_elt *out, size_t length, rg_random *random);

/* From the numbers of relguess.h. A number that is not in the field fails: with RG_UNLUCKY_PRIME in
 * an image of Q, with RG_INVALID_REQUEST otherwise. Neither function counts operations. */
void rg_vec_import(const rg_field *field, rg_elt *out, const fmpq *numbers, size_t length);
void rg_vec_export(const rg_field *field, fmpq *numbers, const rg_elt *a, size_t length);

/* Between GF(p^k), k > 1, and polynomials over its prime subfield that start `stride` coefficients
 * apart. Splitting writes k coefficients for each element. Joining reduces 2k - 1 of them, which it
 * may overwrite. Neither counts operations. */
void rg_vec_split(const rg_field *field, rg_elt *out, size_t stride, const rg_elt *a,
                  size_t length);
void rg_vec_join(const rg_field *field, rg_elt *out, rg_elt *wide, size_t stride, size_t length);

void rg_vec_add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length);
void rg_vec_sub(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length);
void rg_vec_neg(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length);
/* out[i] = a[i] * b[i] */
void rg_vec_mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length);
/* out = c * a. Here and below, `c` and a dot product's `out` may lie inside the vectors. */
void rg_vec_scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                  size_t length);
/* out += c * a, and out -= c * a. */
void rg_vec_addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length);
void rg_vec_submul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length);
void rg_vec_dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length);

/* A stretch in which two vectors meet contiguously. */
typedef struct {
    uint32_t a_start, b_start, length;
} rg_run;

/* The sum of the runs' dot products, reduced once. Their lengths add up to less than 2^32. */
void rg_vec_dot_runs(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                     const rg_run *runs, size_t run_count);

#endif
