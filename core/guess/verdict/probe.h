/* Asks an oracle for the terms that a verdict needs. A relation is given by its monomials, the
 * leading one first. What the oracle's budget cannot pay for is left out, with a warning. */
#ifndef RG_GUESS_VERDICT_PROBE_H
#define RG_GUESS_VERDICT_PROBE_H

#include "core/guess/verdict/rule.h"

typedef struct {
    rg_context *context;
    rg_pool *pool;
    rg_source *source;
    const rg_rule *rule;
    size_t count;
    const rg_monomials *supports;
} rg_probe;

/* The shifts that the rule asks of each relation. */
void rg_probe_rule(const rg_probe *probe);
/* Every product of a staircase monomial by a variable, as a shift. Relations that hold there form
 * a Groebner basis. */
void rg_probe_border(const rg_probe *probe);
/* Random shifts, shared by the relations. If `is_frugal`, the first is drawn nearer where a far one
 * would break the promise that `auto` makes on the number of terms. */
void rg_probe_at_random(const rg_probe *probe, bool is_frugal);

#endif
