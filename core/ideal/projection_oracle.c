/* Chooses the terms that projection asks an oracle for. For a bound d on the orders, those are d
 * random lines of 2d terms along each variable. No bound is known, so d doubles until the
 * recurrences survive further terms. */
#include "core/guess/guess.h"
#include "core/ideal/box.h"
#include "core/ideal/projection.h"

/* Lines are first drawn for recurrences of this order, and then for each double. */
#define FIRST_BOUND 4
/* The lines that probe an oracle reach this far beyond twice what the recurrences needed. */
#define PROBE_MARGIN 16
#define PROBES_PER_VARIABLE 2

typedef struct {
    rg_context *context;
    rg_pool *pool;
    rg_source *source;
    int dimension;
    rg_monomials wanted;
} asking;

/* Asks for the box with these sides, moved to `corner`. */
static void want_box(asking *a, const rg_exponent *corner, const rg_exponent *sides) {
    int n = a->dimension;
    double volume = rg_box_volume(sides, n);
    double most = (double)rg_source_budget(a->source) + (double)rg_source_known(a->source)->count;
    if (volume > most) {
        rg_fail(RG_LIMIT_EXCEEDED, "/oracle/max_queries",
                "no series was confirmed within the limit on queries; the sequence may have none. "
                "Raise max_queries, or use \"elimination\", which asks for fewer terms");
    }
    rg_monomial step = {0}, index;
    for (size_t i = 0; i < (size_t)volume; i++, rg_box_next(step, sides, n)) {
        rg_monomial_mul(index, corner, step, n);
        rg_monomials_push(a->pool, &a->wanted, index, n);
    }
}

/* A line whose other indices are drawn below `reach`. */
static void want_line(asking *a, int variable, size_t length, const rg_exponent *reach) {
    rg_monomial start, sides;
    for (int k = 0; k < a->dimension; k++) {
        start[k] = k == variable ? 0 : (rg_exponent)rg_random_below(&a->context->random, reach[k]);
        sides[k] = k == variable ? (rg_exponent)length : 1;
    }
    want_box(a, start, sides);
}

static void ask(asking *a) {
    rg_source_fetch(a->source, &a->wanted);
    a->wanted.count = 0;
}

static void ask_for_projection(asking *a, size_t bound) {
    rg_monomial reach = {0}, origin = {0};
    for (int k = 0; k < a->dimension; k++) {
        reach[k] = (rg_exponent)bound;
        origin[k] = 1;
    }
    for (int k = 0; k < a->dimension; k++) {
        for (size_t line = 0; line < (a->dimension == 1 ? 1 : bound); line++) {
            want_line(a, k, 2 * bound + 2, line == 0 ? origin : reach);
        }
    }
    ask(a);
}

/* The numerator's box, then what the verdict needs: the lines through it, and a few far ones. */
static void ask_for_verdict(asking *a, const rg_values *recurrences, size_t margin) {
    int n = a->dimension;
    rg_monomial origin = {0}, sides = {0}, reach = {0};
    for (int k = 0; k < n; k++) {
        sides[k] = (rg_exponent)rg_max(recurrences[k].count - 1, 1);
        reach[k] = 4 * sides[k] + PROBE_MARGIN;
    }
    want_box(a, origin, sides);
    ask(a);
    double *clock = rg_clock_switch(a->context, &a->context->stats.verify_seconds);
    for (int k = 0; k < n; k++) {
        rg_exponent side = sides[k];
        sides[k] = 2 * side + (rg_exponent)margin;
        want_box(a, origin, sides);
        sides[k] = side;
        for (int probe = 0; probe < PROBES_PER_VARIABLE; probe++) {
            want_line(a, k, reach[k], reach);
        }
    }
    ask(a);
    rg_clock_switch(a->context, clock);
}

static bool have_same_orders(const rg_values *a, const rg_values *b, int n) {
    for (int k = 0; k < n; k++) {
        if (a[k].count != b[k].count) {
            return false;
        }
    }
    return true;
}

rg_projection rg_project_oracle(rg_context *context, rg_pool *pool, const rg_domain *domain,
                                rg_source *source) {
    asking a = {context, pool, source, rg_source_dimension(source), {0}};
    for (size_t bound = FIRST_BOUND;; bound *= 2) {
        rg_pool *round = rg_pool_new(pool);
        ask_for_projection(&a, bound);
        for (rg_projection found = rg_project_known(context, round, domain, source);
             found.is_complete;) {
            const rg_values *before = found.recurrences;
            ask_for_verdict(&a, before, (size_t)rg_confirmation_margin(domain));
            found = rg_project_known(context, round, domain, source);
            if (found.is_complete && have_same_orders(before, found.recurrences, a.dimension)) {
                return found;
            }
        }
        rg_pool_free(round);
    }
}
