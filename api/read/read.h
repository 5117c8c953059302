/* Readers for the parts that requests share. What they return lives in the job's pool. */
#ifndef API_READ_READ_H
#define API_READ_READ_H

#include "api/job.h"

/* Sets job->domain from the `field` and `modulus` of an object. */
void api_read_domain(api_job *job, const api_value *object);
/* As "Q", "GF(7)" or "GF(2^8)". */
const char *api_field_name(rg_pool *pool, const rg_domain *domain);

/* Why the number is not in the field, as in "has a denominator that is 0 in the field"; or NULL. */
const char *api_element_fault(const rg_domain *domain, const fmpq *number);
/* Rejects `value`, from which the number was read, if there is such a fault. */
void api_check_element(const api_job *job, const fmpq *number, const api_value *value);
/* A number that is in the job's field. It is not reduced modulo p. */
void api_read_element(const api_job *job, fmpq *out, const api_value *value);
/* An array of exactly `count` of them. */
void api_read_elements(const api_job *job, fmpq *out, const api_value *array, size_t count);

/* Refuses, at `value` (which may be NULL), more dimensions than the limit. */
int api_limit_dimension(const api_job *job, size_t dimension, const api_value *value);

/* Sets job->variables and job->dimension from the request's `variables`, which default to x, y, z
 * or x1, x2... With `dimension` 0 they must be given, and say how many there are. */
void api_read_variables(api_job *job, int dimension);
/* The same from any value, which may be NULL; `defaults` may be NULL, or `dimension` names. */
void api_read_variables_from(api_job *job, const api_value *value, int dimension,
                             const char *const *defaults);

/* These need the variables. */

/* DRL if `value` is NULL. */
rg_order api_read_order(const api_job *job, const api_value *value);
/* Fills job->dimension exponents. In one dimension a bare number will do. */
void api_read_monomial(const api_job *job, rg_exponent *out, const api_value *value);
/* An array of monomials. */
rg_monomials api_read_monomials(const api_job *job, const api_value *array);
/* Polynomial text, or a bare number. Its terms come in no particular order. */
rg_polynomial api_read_polynomial(api_job *job, const api_value *value);
/* An array of texts, or one text. A text may hold several polynomials, as Singular prints them. */
rg_polynomial *api_read_basis(api_job *job, const api_value *value, size_t *count);

/* The row of the table that the request's `algorithm` names; the first by default. */
const rg_algorithm *api_read_algorithm(const api_job *job,
                                       const rg_algorithm *(*table)(size_t position));

/* Whether the request has `terms`, `entries` or an `oracle`, or is a file. */
bool api_has_sequence(const api_job *job);
/* Reads whichever it has, with `layout`, and sets job->offset. */
rg_terms api_read_sequence(api_job *job);
/* Sets job->offset from `offset`, which may be NULL: one integer, or one for each dimension. */
void api_read_offset(api_job *job, const api_value *offset, int dimension);

#endif
