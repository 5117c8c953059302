#include "core/poly/monomial.h"

/* With this, a weighted degree fits a word in every dimension. */
#define MAX_WEIGHT (1u << 20)

static void set_ranking(rg_ordering *order, const int *ranking, const char *pointer) {
    bool is_ranked[RG_MAX_DIMENSION] = {false};
    for (int k = 0; k < order->dimension; k++) {
        int variable = ranking ? ranking[k] : k;
        if (variable < 0 || variable >= order->dimension || is_ranked[variable]) {
            rg_fail(RG_INVALID_REQUEST, pointer, "the order must rank each variable exactly once");
        }
        is_ranked[variable] = true;
        order->ranking[k] = variable;
    }
}

static void set_weights(rg_ordering *order, const uint32_t *weights, const char *pointer) {
    for (int k = 0; k < order->dimension; k++) {
        uint32_t weight = order->kind != RG_WEIGHTED ? 1 : weights ? weights[k] : 0;
        if (weight < 1 || weight > MAX_WEIGHT) {
            rg_fail(RG_INVALID_REQUEST, pointer,
                    "a weighted order needs a weight from 1 to %u for each variable", MAX_WEIGHT);
        }
        order->weights[k] = weight;
    }
}

void rg_require_dimension(int dimension) {
    if (dimension < 1 || dimension > RG_MAX_DIMENSION) {
        rg_fail(RG_INVALID_REQUEST, NULL, "the dimension is %d; it must be from 1 to %d", dimension,
                RG_MAX_DIMENSION);
    }
}

rg_ordering *rg_ordering_new(rg_pool *pool, const rg_order *order, int dimension,
                             const char *pointer) {
    rg_order given = order ? *order : (rg_order){RG_DRL, NULL, NULL};
    rg_require_dimension(dimension);
    if ((unsigned)given.kind > RG_WEIGHTED) {
        rg_fail(RG_INVALID_REQUEST, pointer, "the order must be DRL, deglex, LEX or weighted");
    }
    rg_ordering *result = RG_NEW(pool, rg_ordering, 1);
    *result = (rg_ordering){dimension, given.kind, RG_NEW(pool, int, dimension),
                            RG_NEW(pool, uint32_t, dimension)};
    set_ranking(result, given.ranking, pointer);
    set_weights(result, given.weights, pointer);
    return result;
}

uint64_t rg_weighted_degree(const rg_ordering *order, const rg_exponent *a) {
    uint64_t degree = 0;
    for (int k = 0; k < order->dimension; k++) {
        degree += (uint64_t)order->weights[k] * a[k];
    }
    return degree;
}

static int compare_words(uint64_t a, uint64_t b) {
    return (a > b) - (a < b);
}

static int compare_lex(const rg_ordering *order, const rg_exponent *a, const rg_exponent *b) {
    for (int k = 0; k < order->dimension; k++) {
        int variable = order->ranking[k];
        if (a[variable] != b[variable]) {
            return compare_words(a[variable], b[variable]);
        }
    }
    return 0;
}

static int compare_reverse_lex(const rg_ordering *order, const rg_exponent *a,
                               const rg_exponent *b) {
    for (int k = order->dimension - 1; k > 0; k--) {
        int variable = order->ranking[k];
        if (a[variable] != b[variable]) {
            return compare_words(b[variable], a[variable]);
        }
    }
    return 0;
}

int rg_compare(const rg_ordering *order, const rg_exponent *a, const rg_exponent *b) {
    int n = order->dimension, sign = 0;
    if (n == 1) {
        return compare_words(*a, *b);
    }
    if (order->kind == RG_LEX) {
        return compare_lex(order, a, b);
    }
    if (order->kind == RG_WEIGHTED) {
        sign = compare_words(rg_weighted_degree(order, a), rg_weighted_degree(order, b));
    }
    if (sign == 0) {
        sign = compare_words(rg_monomial_degree(a, n), rg_monomial_degree(b, n));
    }
    if (sign != 0) {
        return sign;
    }
    return order->kind == RG_DEGLEX ? compare_lex(order, a, b) : compare_reverse_lex(order, a, b);
}

static void next_drl(const rg_ordering *order, rg_exponent *a) {
    const int *variable = order->ranking;
    int n = order->dimension, k = 1;
    rg_exponent largest = a[variable[0]];
    a[variable[0]] = 0;
    while (k < n && a[variable[k]] == 0) {
        k++;
    }
    if (k < n) {
        a[variable[k]]--;
    }
    a[variable[k - 1]] = largest + 1;
}

static void next_deglex(const rg_ordering *order, rg_exponent *a) {
    const int *variable = order->ranking;
    int last = order->dimension - 1, k = last;
    while (k > 0 && a[variable[k]] == 0) {
        k--;
    }
    rg_exponent moved = a[variable[k]];
    a[variable[k]] = 0;
    if (k > 0) {
        a[variable[k - 1]]++;
    }
    a[variable[last]] = k > 0 ? moved - 1 : moved + 1;
}

/* Weighted degrees have gaps, so the next monomial is searched for: over the exponents of all the
 * variables but the lightest, whose exponent then follows. */
typedef struct {
    const rg_ordering *order;
    const rg_exponent *floor;
    uint64_t floor_degree;
    int lightest;
    rg_monomial trial, best;
} successor_search;

static void complete_trial(successor_search *s, uint64_t degree) {
    uint64_t room = degree < s->floor_degree ? s->floor_degree - degree : 0;
    s->trial[s->lightest] = (rg_exponent)(room / s->order->weights[s->lightest]);
    if (rg_compare(s->order, s->trial, s->floor) <= 0) {
        s->trial[s->lightest]++;
    }
    if (rg_compare(s->order, s->trial, s->best) < 0) {
        rg_monomial_set(s->best, s->trial, s->order->dimension);
    }
}

static void search_from(successor_search *s, int first, uint64_t degree) {
    complete_trial(s, degree);
    for (int k = first; k < s->order->dimension && degree <= s->floor_degree; k++) {
        if (k == s->lightest) {
            continue;
        }
        for (uint64_t raised = degree; raised <= s->floor_degree;) {
            raised += s->order->weights[k];
            s->trial[k]++;
            search_from(s, k + 1, raised);
        }
        s->trial[k] = 0;
    }
}

static void next_weighted(const rg_ordering *order, rg_exponent *a) {
    successor_search s = {order, a, rg_weighted_degree(order, a), 0, {0}, {0}};
    for (int k = 1; k < order->dimension; k++) {
        if (order->weights[k] < order->weights[s.lightest]) {
            s.lightest = k;
        }
    }
    rg_monomial_set(s.best, a, order->dimension);
    s.best[s.lightest]++;
    search_from(&s, 0, 0);
    rg_monomial_set(a, s.best, order->dimension);
}

void rg_ordering_next(const rg_ordering *order, rg_exponent *a) {
    if (order->kind == RG_WEIGHTED) {
        next_weighted(order, a);
    } else if (order->kind == RG_DEGLEX) {
        next_deglex(order, a);
    } else {
        next_drl(order, a);
    }
}
