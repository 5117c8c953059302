/* The rule that says how far a relation can be believed. docs/guess.md states it. */
#ifndef RG_GUESS_VERDICT_RULE_H
#define RG_GUESS_VERDICT_RULE_H

#include "core/guess/verdict/checker.h"

typedef struct {
    const rg_ordering *order;
    int64_t margin;
    rg_monomials staircase; /* In increasing order. */
    rg_monomials leading;   /* The least monomials outside it. */
} rg_rule;

typedef struct {
    rg_verdict verdict;
    int64_t spare;
    bool covers_staircase; /* Its shifts include the whole staircase. */
    uint64_t terms_needed; /* To confirm it, at least. */
} rg_judgement;

rg_rule rg_rule_new(rg_pool *pool, const rg_domain *domain, const rg_ordering *order,
                    rg_monomials staircase);

/* The staircase's monomials, then the leading ones. */
const rg_exponent *rg_rule_monomial(const rg_rule *rule, size_t position);
/* How many staircase monomials lie below `lead`. */
size_t rg_rule_count_below(const rg_rule *rule, const rg_exponent *lead);
/* Whether one of the rule's monomials is among the shifts that confirm a relation led by `lead`. */
bool rg_rule_requires(const rg_rule *rule, const rg_exponent *lead, const rg_exponent *shift);

rg_judgement rg_rule_judge(const rg_rule *rule, const rg_checker *checker, const rg_scan *scan);

#endif
