/* GF(p^k) for odd p: an element is its k coefficients in GF(p), whose kernels do the work. */
#ifndef RG_FIELD_EXTENSION_H
#define RG_FIELD_EXTENSION_H

#include "core/field/ops.h"

/* The most that k elements may take for the field to have tables, and a bound on k that follows. */
enum { RG_MAX_TABLE_BYTES = 32 * 1024, RG_MAX_TABLE_DEGREE = 90 };
_Static_assert((RG_MAX_TABLE_DEGREE + 1) * (RG_MAX_TABLE_DEGREE + 1) * sizeof(uint32_t) >
                   RG_MAX_TABLE_BYTES,
               "a coefficient has 4 bytes or more");

typedef struct {
    rg_elt *tail; /* x^k, as an element. */
    size_t tail_length;
    /* The elements x^k to x^(2k-1). NULL if k is so large that k elements do not fit the stack. */
    rg_elt *high_powers;
} rg_extension;

/* Declares the 2k coefficients of a product on the stack, at zero. */
#define RG_WIDE(field, name)                                                                       \
    uint64_t name##_storage[(2 * (field)->size + 7) / 8];                                          \
    rg_elt *const name = memset(name##_storage, 0, sizeof name##_storage) /* NOLINT */

/* From 2k - 1 coefficients, which it overwrites. */
void rg_extension_reduce(const rg_field *field, rg_elt *out, rg_elt *wide);
/* For one element or more. No overlap. */
void rg_extension_times_x(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length);
/* The k elements a, a * x, a * x^2... No overlap. */
void rg_extension_shifts(const rg_field *field, rg_elt *out, const rg_elt *a);

/* One element at a time. */
rg_scaling_op rg_extension_scale_each, rg_extension_addmul_each;
rg_dot_op rg_extension_dot_each;

/* Puts in the operations of extension_vector.c, for a field that has its high powers. */
void rg_extension_use_planes(rg_field_ops *ops);

#endif
