#include "core/guess/auto/border.h"

/* A product that falls outside the staircase. */
typedef struct {
    uint32_t from, to; /* Positions in the staircase and in the border. */
} crossing;

/* Where one variable takes the first `count` monomials of the staircase. */
typedef struct {
    size_t count;
    uint32_t *targets; /* A position in the staircase plus one, or 0. */
    size_t crossing_count;
    crossing *crossings;
} action;

typedef struct {
    enum { UNKNOWN, KNOWN, UNREACHABLE } state;
    rg_upoly value;
} normal_form;

struct rg_border {
    rg_pool *pool;
    const rg_field *field;
    const rg_monoset *staircase;
    action *actions;
    rg_monoset *monomials;
    normal_form *forms;
    rg_exponent *scratch; /* Off the stack, since normal forms recurse along the border. */
};

rg_border *rg_border_new(rg_pool *pool, const rg_field *field, const rg_monoset *staircase) {
    int n = staircase->dimension;
    rg_border *border = RG_NEW(pool, rg_border, 1);
    *border = (rg_border){pool,
                          field,
                          staircase,
                          RG_NEW(pool, action, n),
                          rg_monoset_new(pool, n),
                          NULL,
                          RG_NEW(pool, rg_exponent, n)};
    return border;
}

static size_t enter(rg_border *border, const rg_exponent *monomial) {
    size_t position = rg_monoset_add(border->monomials, monomial);
    border->forms = rg_reserve(border->pool, border->forms, position + 1, sizeof *border->forms);
    return position;
}

void rg_border_add_relation(rg_border *border, const rg_exponent *lead, rg_upoly tail) {
    size_t length = rg_vec_trimmed(border->field, tail.coefficients, tail.length);
    rg_upoly value = {rg_vec_new(border->pool, border->field, length), length};
    rg_vec_neg(border->field, value.coefficients, tail.coefficients, length);
    size_t position = enter(border, lead);
    border->forms[position] = (normal_form){KNOWN, value};
}

static void extend_action(rg_border *border, int variable, size_t count) {
    action *a = &border->actions[variable];
    a->targets = rg_reserve(border->pool, a->targets, count, sizeof *a->targets);
    for (rg_exponent *product = border->scratch; a->count < count; a->count++) {
        rg_monomial_set(product, rg_monoset_at(border->staircase, a->count),
                        border->staircase->dimension);
        product[variable]++;
        a->targets[a->count] = (uint32_t)(rg_monoset_find(border->staircase, product) + 1);
        if (a->targets[a->count] == 0) {
            a->crossings =
                rg_reserve(border->pool, a->crossings, a->crossing_count + 1, sizeof(crossing));
            a->crossings[a->crossing_count++] =
                (crossing){(uint32_t)a->count, (uint32_t)enter(border, product)};
        }
    }
}

/* A border monomial that leads no relation is a variable times a smaller border monomial, unless
 * it is a candidate that was passed over. Returns that variable, or -1. */
static int find_outer_parent(rg_border *border, size_t position, size_t *parent) {
    rg_exponent *a = border->scratch;
    rg_monomial_set(a, rg_monoset_at(border->monomials, position), border->staircase->dimension);
    for (int k = 0; k < border->staircase->dimension; k++) {
        if (a[k] > 0) {
            a[k]--;
            if (!rg_monoset_has(border->staircase, a)) {
                *parent = enter(border, a);
                return k;
            }
            a[k]++;
        }
    }
    return -1;
}

static normal_form form_of(rg_border *border, size_t position) {
    if (border->forms[position].state == UNKNOWN) {
        size_t parent = 0, size = border->staircase->list.count;
        int variable = find_outer_parent(border, position, &parent);
        normal_form form = variable < 0 ? (normal_form){UNREACHABLE, {0}} : form_of(border, parent);
        if (form.state == KNOWN) {
            rg_elt *product = rg_vec_new(border->pool, border->field, size);
            form.state =
                rg_border_multiply(border, product, variable, form.value) ? KNOWN : UNREACHABLE;
            form.value = (rg_upoly){product, rg_vec_trimmed(border->field, product, size)};
        }
        border->forms[position] = form;
    }
    return border->forms[position];
}

bool rg_border_multiply(rg_border *border, rg_elt *out, int variable, rg_upoly f) {
    const rg_field *field = border->field;
    const action *a = &border->actions[variable];
    size_t size = border->staircase->list.count;
    extend_action(border, variable, f.length);
    rg_elt *shifted = rg_vec_new(border->pool, field, size + 1); /* Crossings land on the first. */
    rg_vec_scatter(field, shifted, f.coefficients, a->targets, f.length);
    rg_vec_copy(field, out, rg_at(field, shifted, 1), size);
    rg_release(shifted);
    for (size_t i = 0; i < a->crossing_count && a->crossings[i].from < f.length; i++) {
        const rg_elt *coefficient = rg_at(field, f.coefficients, a->crossings[i].from);
        if (rg_is_zero(field, coefficient)) {
            continue;
        }
        normal_form form = form_of(border, a->crossings[i].to);
        if (form.state == UNREACHABLE) {
            return false;
        }
        rg_vec_addmul(field, out, coefficient, form.value.coefficients, form.value.length);
    }
    return true;
}

bool rg_border_is_crossed(const rg_border *border, int variable, size_t count) {
    const action *a = &border->actions[variable];
    return a->crossing_count > 0 && a->crossings[0].from < count;
}
