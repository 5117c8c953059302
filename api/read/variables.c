/* Variables, monomials, orders and the choice of algorithm. */
#include "api/read/read.h"
#include "api/render/render.h"
#include "core/poly/monomial.h"

enum { LONGEST_VARIABLE = 64, MAX_WEIGHT = 1 << 20, MAX_ALGORITHMS = 32 };

int api_limit_dimension(const api_job *job, size_t dimension, const api_value *value) {
    size_t most = rg_min(job->request->limits.dimensions, RG_MAX_DIMENSION);
    if (dimension > most) {
        rg_fail(RG_LIMIT_EXCEEDED, value ? api_pointer(value) : NULL,
                "%s has %zu dimensions, and the limit is %zu", value ? api_name(value) : "the file",
                dimension, most);
    }
    return (int)dimension;
}

/* An identifier, as other systems take it, or Singular's x(1). */
static bool is_variable_name(const char *name) {
    const char *at = name;
    while (api_is_letter(*at) || (at > name && (api_is_digit(*at) || *at == '_'))) {
        at++;
    }
    size_t digits = at > name && *at == '(' ? strspn(at + 1, "0123456789") : 0;
    at += digits > 0 && at[digits + 1] == ')' ? digits + 2 : 0;
    return at > name && *at == '\0' && at - name <= LONGEST_VARIABLE;
}

static const char *const *default_variables(rg_pool *pool, int dimension) {
    static const char *const letters[] = {"x", "y", "z"};
    const char **names = RG_NEW(pool, const char *, (size_t)dimension + 1);
    for (int k = 0; k < dimension; k++) {
        names[k] = dimension <= 3 ? letters[k] : rg_format(pool, "x%d", k + 1);
    }
    return names;
}

void api_read_variables_from(api_job *job, const api_value *value, int dimension,
                             const char *const *defaults) {
    if (!value && dimension > 0) {
        job->variables = defaults ? defaults : default_variables(job->pool, dimension);
        job->dimension = dimension;
        return;
    }
    if (!value) {
        value = api_require(job->body, "variables");
    }
    if (dimension > 0) {
        api_require_length(value, (size_t)dimension, "names, one for each dimension");
    } else if ((dimension = api_limit_dimension(job, api_length(value), value)) == 0) {
        api_reject(value, "must name one variable at least");
    }
    const char **names = RG_NEW(job->pool, const char *, (size_t)dimension + 1);
    for (api_cursor c = api_items(value); api_next(&c);) {
        const char *name = api_read_text(&c.item);
        if (!is_variable_name(name)) {
            api_reject_kind(&c.item, "a letter and then letters, digits or _, 64 at most");
        }
        if (api_is_listed(names, name)) {
            api_reject(&c.item, "repeats the name \"%s\"", name);
        }
        if (job->domain.degree > 1 && strcmp(name, "a") == 0) {
            api_reject(&c.item, "cannot be \"a\", which is the field's generator; rename it");
        }
        names[c.item.position] = name;
    }
    job->variables = names;
    job->dimension = dimension;
}

void api_read_variables(api_job *job, int dimension) {
    api_read_variables_from(job, api_member(job->body, "variables"), dimension, NULL);
}

void api_read_monomial(const api_job *job, rg_exponent *out, const api_value *value) {
    if (job->dimension == 1 && value->kind != API_ARRAY) {
        *out = (rg_exponent)api_read_bounded(value, 0, RG_MAX_EXPONENT);
        return;
    }
    api_require_length(value, (size_t)job->dimension, "exponents, one for each variable");
    for (api_cursor c = api_items(value); api_next(&c);) {
        out[c.item.position] = (rg_exponent)api_read_bounded(&c.item, 0, RG_MAX_EXPONENT);
    }
}

rg_monomials api_read_monomials(const api_job *job, const api_value *array) {
    rg_monomials list = {0};
    for (api_cursor c = api_items(array); api_next(&c);) {
        rg_monomial monomial;
        api_read_monomial(job, monomial, &c.item);
        rg_monomials_push(job->pool, &list, monomial, job->dimension);
    }
    return list;
}

static rg_order_kind read_order_name(const api_value *value) {
    static const char *const names[] = {"drl", "deglex", "lex", "grevlex", "degrevlex", NULL};
    static const rg_order_kind kinds[] = {RG_DRL, RG_DEGLEX, RG_LEX, RG_DRL, RG_DRL};
    return kinds[api_read_choice(value, names)];
}

static const int *read_ranking(const api_job *job, const api_value *value) {
    api_require_length(value, (size_t)job->dimension, "the variables from largest to smallest");
    int *ranking = RG_NEW(job->pool, int, (size_t)job->dimension);
    bool *is_ranked = RG_NEW(job->pool, bool, (size_t)job->dimension);
    for (api_cursor c = api_items(value); api_next(&c);) {
        const char *name = api_read_text(&c.item);
        int k = 0;
        while (k < job->dimension && strcmp(job->variables[k], name) != 0) {
            k++;
        }
        if (k == job->dimension || is_ranked[k]) {
            api_reject(&c.item, "is %s, which %s", api_describe(&c.item),
                       k == job->dimension ? "is not a variable" : "is ranked twice");
        }
        is_ranked[k] = true;
        ranking[c.item.position] = k;
    }
    return ranking;
}

static const uint32_t *read_weights(const api_job *job, const api_value *value) {
    api_require_length(value, (size_t)job->dimension, "weights, one for each variable");
    uint32_t *weights = RG_NEW(job->pool, uint32_t, (size_t)job->dimension);
    for (api_cursor c = api_items(value); api_next(&c);) {
        weights[c.item.position] = (uint32_t)api_read_bounded(&c.item, 1, MAX_WEIGHT);
    }
    return weights;
}

rg_order api_read_order(const api_job *job, const api_value *value) {
    if (!value || value->kind != API_OBJECT) {
        return (rg_order){.kind = read_order_name(value)};
    }
    api_allow_only(value, (const char *const[]){"name", "variables", "weights", NULL});
    const api_value *name = api_member(value, "name"), *weights = api_member(value, "weights");
    const api_value *variables = api_member(value, "variables");
    rg_order order = {.ranking = variables ? read_ranking(job, variables) : NULL};
    if (name && strcmp(api_read_text(name), api_order_names[RG_WEIGHTED]) == 0) {
        weights = api_require(value, "weights");
    } else {
        order.kind = read_order_name(name);
    }
    if (weights && order.kind != RG_DRL) {
        api_reject(name, "cannot go with weights, whose ties DRL breaks; leave one out");
    }
    if (weights) {
        order.kind = RG_WEIGHTED;
        order.weights = read_weights(job, weights);
    }
    return order;
}

const rg_algorithm *api_read_algorithm(const api_job *job,
                                       const rg_algorithm *(*table)(size_t position)) {
    const char *names[MAX_ALGORITHMS + 1] = {NULL};
    for (size_t i = 0; i < MAX_ALGORITHMS && table(i); i++) {
        names[i] = table(i)->name;
    }
    return table(api_read_choice(api_member(job->body, "algorithm"), names));
}
