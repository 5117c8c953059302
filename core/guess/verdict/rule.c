#include "core/guess/verdict/rule.h"

#include "core/guess/guess.h"

enum { LEAST_MARGIN = 2, MARGIN_BITS = 24 };

int64_t rg_confirmation_margin(const rg_domain *domain) {
    if (rg_domain_is_rational(domain) || fmpz_bits(domain->characteristic) > MARGIN_BITS) {
        return LEAST_MARGIN;
    }
    /* The least margin with q^margin >= 2^24, in integers. */
    uint64_t p = fmpz_get_ui(domain->characteristic);
    int64_t digits = 0, degree = domain->degree > 1 ? domain->degree : 1;
    for (uint64_t power = 1; power < (uint64_t)1 << MARGIN_BITS; power *= p) {
        digits++;
    }
    int64_t margin = (digits + degree - 1) / degree;
    return margin > LEAST_MARGIN ? margin : LEAST_MARGIN;
}

rg_rule rg_rule_new(rg_pool *pool, const rg_domain *domain, const rg_ordering *order,
                    rg_monomials staircase) {
    rg_rule rule = {order, rg_confirmation_margin(domain), staircase, {0}};
    if (order->dimension == 1) {
        rg_monomials_push(pool, &rule.leading, &(rg_exponent){(rg_exponent)staircase.count}, 1);
    } else {
        rule.leading =
            rg_staircase_leading(pool, order, rg_monoset_from(pool, &staircase, order->dimension));
    }
    return rule;
}

const rg_exponent *rg_rule_monomial(const rg_rule *rule, size_t position) {
    int n = rule->order->dimension;
    return position < rule->staircase.count
               ? rg_monomial_at(rule->staircase.exponents, position, n)
               : rg_monomial_at(rule->leading.exponents, position - rule->staircase.count, n);
}

size_t rg_rule_count_below(const rg_rule *rule, const rg_exponent *lead) {
    size_t low = 0, high = rule->staircase.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (rg_compare(rule->order, rg_rule_monomial(rule, middle), lead) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* The monomials below `lead` in the staircase, and the least ones outside those, are exactly the
 * rule's monomials whose parents all lie below `lead`. */
bool rg_rule_requires(const rg_rule *rule, const rg_exponent *lead, const rg_exponent *shift) {
    rg_monomial parent;
    rg_monomial_set(parent, shift, rule->order->dimension);
    for (int k = 0; k < rule->order->dimension; k++) {
        if (parent[k] > 0) {
            parent[k]--;
            if (rg_compare(rule->order, parent, lead) >= 0) {
                return false;
            }
            parent[k]++;
        }
    }
    return true;
}

rg_judgement rg_rule_judge(const rg_rule *rule, const rg_checker *checker, const rg_scan *scan) {
    int n = rule->order->dimension;
    rg_judgement judgement = {.spare = (int64_t)scan->count -
                                       (int64_t)rg_rule_count_below(rule, scan->lead),
                              .covers_staircase = true};
    bool covers_required = true;
    rg_monomial index;
    for (size_t i = 0; i < rule->staircase.count + rule->leading.count; i++) {
        const rg_exponent *shift = rg_rule_monomial(rule, i);
        rg_monomial_mul(index, shift, scan->lead, n);
        size_t position = rg_source_find(checker->source, index);
        if (position < checker->count && scan->is_at_hand[position]) {
            continue;
        }
        judgement.covers_staircase &= i >= rule->staircase.count;
        if (rg_rule_requires(rule, scan->lead, shift)) {
            covers_required = false;
            judgement.terms_needed += position >= checker->count;
        }
    }
    if (scan->fails_at) {
        judgement.verdict = RG_REFUTED;
    } else if (covers_required && judgement.spare >= rule->margin) {
        judgement.verdict = RG_CONFIRMED;
    } else if (n == 1 && checker->segment == checker->count) {
        /* Each further term of a list gives one more shift, once the relation fits in it. */
        judgement.terms_needed = 2 * (uint64_t)*scan->lead + rule->margin - checker->count;
    } else {
        judgement.terms_needed = rg_max(judgement.terms_needed, 1);
    }
    return judgement;
}
