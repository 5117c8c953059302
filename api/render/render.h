/* Mathematics as JSON. Polynomials are written in the job's variables and field, term by term in
 * the order in which they are held. */
#ifndef API_RENDER_RENDER_H
#define API_RENDER_RENDER_H

#include "api/job.h"

/* By rg_order_kind and by rg_verdict; each list ends with NULL. */
extern const char *const api_order_names[], *const api_verdict_names[];

/* [2,0,1], and an array of those. */
void api_write_monomial(api_writer *out, const rg_exponent *monomial, int dimension);
void api_write_monomials(api_writer *out, const rg_monomials *list, int dimension);
/* "confirmed" and so on. */
void api_write_verdict(api_writer *out, rg_verdict verdict);
/* In the form that a request takes. */
void api_write_order(api_writer *out, const api_job *job, const rg_order *order);

/* "x^2*y - 3/2*x + 1" */
void api_write_polynomial(api_writer *out, const api_job *job, const rg_polynomial *polynomial);
/* The same inside a string that is being written; and as LaTeX. */
void api_append_polynomial(api_writer *out, const api_job *job, const rg_polynomial *polynomial);
void api_append_latex(api_writer *out, const api_job *job, const rg_polynomial *polynomial);
/* [["1",[2,1]],["-3/2",[1,0]]] */
void api_write_terms(api_writer *out, const rg_polynomial *polynomial, int dimension);
/* The text of the job's modulus, "a^4 + a + 1". Only for GF(p^k). */
void api_write_modulus(api_writer *out, const rg_domain *domain);

enum {
    API_FORM_POLYNOMIAL = 1 << 0,
    API_FORM_TERMS = 1 << 1,
    API_FORM_RECURRENCE = 1 << 2,
    API_FORM_LATEX = 1 << 3,
};

/* The request's `forms`, or the default three. */
unsigned api_read_forms(const api_job *job);
/* Writes, into an open object, the chosen forms of a monic polynomial and `leading`. The LaTeX is
 * the recurrence's if the job has a sequence, otherwise the polynomial's. */
void api_write_forms(api_writer *out, const api_job *job, const rg_polynomial *relation,
                     unsigned forms);

#endif
