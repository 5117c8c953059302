#include "core/guess/support/mirror.h"

void rg_trace_mirror(const rg_guess_run *run, rg_event event, const rg_monomials *terms,
                     const rg_elt *entries, size_t length) {
    if (!rg_is_tracing(run)) {
        return;
    }
    int n = run->dimension;
    rg_pool *scratch = rg_pool_new(run->pool);
    rg_monomial lcm;
    rg_monomials_lcm(lcm, terms, n);
    rg_exponent *mirrored = rg_alloc(scratch, length, n * sizeof *mirrored);
    for (size_t i = 0; i < length; i++) {
        rg_monomial_div(rg_monomial_at(mirrored, i, n), lcm, rg_monomial_at(terms->exponents, i, n),
                        n);
    }
    rg_mpoly f = rg_mpoly_from_terms(scratch, rg_guess_ring(run), mirrored, entries, length);
    event.polynomial = &f;
    rg_trace_event(run, event);
    rg_pool_free(scratch);
}
