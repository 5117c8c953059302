#include "core/guess/verdict/probe.h"

#include "core/poly/staircase.h"

/* A product of staircases follows from their corners. Past this many pairs it is taken so even for
 * a relation with gaps, at the price of a few terms that the rule does not need. */
#define LISTED_PAIRS 4e6
enum { RANDOM_REACH = 16, RANDOM_TERMS = 48, RANDOM_DRAWS = 48, FRUGAL_EXTRA_TERMS = 64 };

static void add_product_of_corners(rg_monoset *staircase, const rg_monomials *a,
                                   const rg_monomials *b) {
    rg_pool *scratch = rg_pool_new(staircase->pool);
    rg_shift first = rg_shift_of(scratch, a, staircase->dimension);
    rg_shift second = rg_shift_of(scratch, b, staircase->dimension);
    rg_monoset *corners = rg_monoset_new(scratch, staircase->dimension);
    rg_monoset_add_products(corners, &first.corners, &second.corners);
    for (size_t i = 0; i < corners->list.count; i++) {
        rg_staircase_include(staircase, rg_monoset_at(corners, i));
    }
    rg_pool_free(scratch);
}

static bool is_staircase(rg_pool *pool, const rg_monomials *list, int n) {
    const rg_monoset *set = rg_monoset_from(pool, list, n);
    size_t i = 0;
    while (i < list->count && rg_monoset_has_parents(set, rg_monoset_at(set, i))) {
        i++;
    }
    return i == list->count;
}

static size_t count_missing(const rg_source *source, const rg_monoset *wanted) {
    size_t missing = 0;
    for (size_t i = 0; i < wanted->list.count; i++) {
        missing += rg_source_find(source, rg_monoset_at(wanted, i)) == RG_ABSENT;
    }
    return missing;
}

static void ask_if_affordable(const rg_probe *probe, const rg_monoset *wanted) {
    if (count_missing(probe->source, wanted) <= rg_source_budget(probe->source)) {
        rg_source_fetch(probe->source, &wanted->list);
    } else {
        rg_warn(probe->context, "max_queries leaves too few terms to check the relations in full; "
                                "raise it for a firmer verdict");
    }
}

typedef void shift_maker(const rg_probe *probe, rg_monoset *shifts, const rg_exponent *lead);

static void probe_shifts(const rg_probe *probe, shift_maker *make_shifts) {
    int n = probe->rule->order->dimension;
    rg_pool *scratch = rg_pool_new(probe->pool);
    rg_monoset *listed = rg_monoset_new(scratch, n), *solid = rg_monoset_new(scratch, n);
    for (size_t i = 0; i < probe->count; i++) {
        const rg_monomials *support = &probe->supports[i];
        rg_pool *own = rg_pool_new(scratch);
        rg_monoset *shifts = rg_monoset_new(own, n);
        make_shifts(probe, shifts, support->exponents);
        if ((double)shifts->list.count * (double)support->count > LISTED_PAIRS ||
            (is_staircase(own, support, n) && is_staircase(own, &shifts->list, n))) {
            add_product_of_corners(solid, &shifts->list, support);
        } else {
            rg_monoset_add_products(listed, &shifts->list, support);
        }
        rg_pool_free(own);
    }
    for (size_t i = 0; i < solid->list.count; i++) {
        rg_monoset_add(listed, rg_monoset_at(solid, i));
    }
    ask_if_affordable(probe, listed);
    rg_pool_free(scratch);
}

static void make_rule_shifts(const rg_probe *probe, rg_monoset *shifts, const rg_exponent *lead) {
    const rg_rule *rule = probe->rule;
    for (size_t i = 0; i < rule->staircase.count + rule->leading.count; i++) {
        if (i < rule->staircase.count || rg_rule_requires(rule, lead, rg_rule_monomial(rule, i))) {
            rg_monoset_add(shifts, rg_rule_monomial(rule, i));
        }
    }
    /* Spare shifts are of low degree, since those touch the fewest new terms. */
    rg_ordering drl = *rule->order;
    drl.kind = RG_DRL;
    size_t enough = rg_rule_count_below(rule, lead) + (size_t)rule->margin;
    for (rg_monomial a = {0}; shifts->list.count < enough; rg_ordering_next(&drl, a)) {
        rg_monoset_add(shifts, a);
    }
}

void rg_probe_rule(const rg_probe *probe) {
    probe_shifts(probe, make_rule_shifts);
}

static void make_border_shifts(const rg_probe *probe, rg_monoset *shifts, const rg_exponent *lead) {
    (void)lead;
    rg_monomial child;
    for (size_t i = 0; i < probe->rule->staircase.count; i++) {
        rg_monomial_set(child, rg_rule_monomial(probe->rule, i), shifts->dimension);
        for (int k = 0; k < shifts->dimension; k++) {
            child[k]++;
            rg_monoset_add(shifts, child);
            child[k]--;
        }
    }
}

void rg_probe_border(const rg_probe *probe) {
    probe_shifts(probe, make_border_shifts);
}

/* What is left of 1.5 times the terms of S * (S + leading monomials), plus 64. */
static size_t frugal_allowance(const rg_probe *probe, rg_pool *scratch) {
    const rg_rule *rule = probe->rule;
    rg_monoset *needed = rg_monoset_new(scratch, rule->order->dimension);
    add_product_of_corners(needed, &rule->staircase, &rule->staircase);
    add_product_of_corners(needed, &rule->staircase, &rule->leading);
    size_t promised = needed->list.count * 3 / 2 + FRUGAL_EXTRA_TERMS;
    return promised - rg_min(promised, rg_source_known(probe->source)->count);
}

/* Random shifts in the making. */
typedef struct {
    const rg_probe *probe;
    rg_monoset *support; /* Of all the relations. */
    rg_monoset *wanted;
    uint64_t reach;
} sampler;

/* Draws a shift, and returns how many terms it would add to those known and wanted. */
static size_t draw_shift(const sampler *s, rg_exponent *shift, uint64_t reach) {
    int n = s->support->dimension;
    for (int k = 0; k < n; k++) {
        shift[k] = (rg_exponent)rg_random_below(&s->probe->context->random, reach + 1);
    }
    size_t cost = 0;
    rg_monomial index;
    for (size_t i = 0; i < s->support->list.count; i++) {
        rg_monomial_mul(index, shift, rg_monoset_at(s->support, i), n);
        cost += rg_source_find(s->probe->source, index) == RG_ABSENT &&
                !rg_monoset_has(s->wanted, index);
    }
    return cost;
}

/* A shift whose terms are all at hand has been checked already, so it is drawn again. One that
 * costs too much is drawn again nearer; if none fits, the cheapest is taken. */
static size_t draw_first_shift(const sampler *s, rg_exponent *best, size_t allowance) {
    size_t best_cost = SIZE_MAX;
    uint64_t reach = s->reach;
    rg_monomial shift;
    for (int draw = 0; draw < RANDOM_DRAWS && best_cost > allowance; draw++) {
        size_t cost = draw_shift(s, shift, reach);
        if (cost > 0 && cost < best_cost) {
            best_cost = cost;
            rg_monomial_set(best, shift, s->support->dimension);
        }
        reach = cost > allowance ? reach - reach / 4 : rg_min(s->reach, reach + reach / 4 + 1);
    }
    return best_cost == SIZE_MAX ? 0 : best_cost;
}

static sampler sampler_new(const rg_probe *probe, rg_pool *pool) {
    int n = probe->rule->order->dimension;
    sampler s = {probe, rg_monoset_new(pool, n), rg_monoset_new(pool, n), 0};
    const rg_monomials one = {1, RG_NEW(pool, rg_exponent, n)};
    for (size_t i = 0; i < probe->count; i++) {
        rg_monoset_add_products(s.support, &one, &probe->supports[i]);
    }
    rg_monomials read = rg_source_queried(pool, probe->source);
    for (size_t i = 0; i < read.count; i++) {
        s.reach = rg_max(s.reach, rg_monomial_degree(rg_monomial_at(read.exponents, i, n), n));
    }
    s.reach = rg_min(2 * s.reach + RANDOM_REACH, RG_MAX_EXPONENT / 2);
    return s;
}

void rg_probe_at_random(const rg_probe *probe, bool is_frugal) {
    rg_pool *scratch = rg_pool_new(probe->pool);
    sampler s = sampler_new(probe, scratch);
    size_t allowance = is_frugal ? frugal_allowance(probe, scratch) : SIZE_MAX - 1;
    rg_monomial shift = {0};
    const rg_monomials drawn = {1, shift};
    size_t spent = draw_first_shift(&s, shift, allowance);
    rg_monoset_add_products(s.wanted, &drawn, &s.support->list);
    size_t limit = rg_min(rg_min(RANDOM_TERMS - 1, allowance), rg_source_budget(probe->source));
    for (int draw = 0; draw < RANDOM_DRAWS && spent <= limit; draw++) {
        spent += draw_shift(&s, shift, s.reach);
        if (spent <= limit) {
            rg_monoset_add_products(s.wanted, &drawn, &s.support->list);
        }
    }
    ask_if_affordable(probe, s.wanted);
    rg_pool_free(scratch);
}
