/* The fields that the kernels are tested on, and slow arithmetic in them that shares no code with
 * those kernels: FLINT's polynomials over the integers, on an element's number. */
#ifndef TESTS_CORE_PLAIN_FIELD_H
#define TESTS_CORE_PLAIN_FIELD_H

#include "core/field/field.h"
#include "tests/core/harness.h"

typedef void field_check(rg_context *context, const rg_field *field);

/* Calls `check` on fields at both ends of every kernel's range, once for each instruction set. */
void check_every_field(rg_context *context, field_check *check);
/* The same field on the portable kernels. It lasts as long as `field`. */
const rg_field *portable_twin(const rg_field *field);

/* out = a + sign * b * c, on elements' numbers. */
void plain_addmul(const rg_field *field, fmpz *out, const fmpz *a, int sign, const fmpz *b,
                  const fmpz *c);

/* How test vectors are filled. The extremes are the largest values for unsigned kernels, and the
 * largest of either sign for those that centre their residues on zero. */
typedef enum { RANDOM, LARGEST, HALF_BELOW, HALF_ABOVE, MIXED, FILLING_COUNT } filling;

void fill_vector(const rg_field *field, rg_elt *out, size_t length, filling how, rg_random *random);
void assert_same_vectors(const rg_field *field, const rg_elt *a, const rg_elt *b, size_t length);

#endif
