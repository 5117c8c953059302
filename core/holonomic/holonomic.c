/* The holonomic task: gathers terms, searches in one field, lifts what was found, and reports. */
#include "core/holonomic/holonomic.h"

#include <math.h>
#include <stdlib.h>

#include <flint/ulong_extras.h>

#include "core/lift/lift.h"

/* A prime that misleads the search is replaced. Several in a row would be a fault of ours. */
#define MOST_PRIMES 16
#define SEARCH_PRIME_BITS 31
/* An oracle is asked for the first batch, and then for as many terms again, up to the last. */
#define FIRST_BATCH 32
#define LAST_BATCH 1024
#define GRID_BATCH_FACTOR 4
/* Indices and their sums stay within 64 bits. */
#define MOST_OFFSET ((int64_t)1 << 62)

typedef struct {
    rg_context *context;
    rg_pool *pool; /* Of one attempt. */
    rg_source *source;
    rg_holonomic_result *result;
    rg_table table;
    rg_search search;
} task;

static void check_request(const rg_holonomic_request *request) {
    if (request->kind > RG_ALGEBRAIC) {
        rg_fail(RG_INVALID_REQUEST, "/kind", "the kind is recurrence, differential or algebraic");
    }
    if (request->kind != RG_RECURRENCE && request->terms.dimension > 1) {
        rg_fail(RG_INVALID_REQUEST, "/kind",
                "differential and algebraic equations are for one dimension, and the sequence has "
                "%d; use the kind recurrence",
                request->terms.dimension);
    }
    for (int v = 0; request->offset && v < request->terms.dimension; v++) {
        if (request->offset[v] > MOST_OFFSET || request->offset[v] < -MOST_OFFSET) {
            rg_fail(RG_INVALID_REQUEST, "/offset", "the offset must lie between -2^62 and 2^62");
        }
    }
}

/* For Q, a prime of 31 bits is several times faster than those of a lifting, and nothing that it
 * suggests is returned unchecked. */
static rg_field *search_field(task *t) {
    const rg_domain *domain = &t->table.request->domain;
    if (!rg_domain_is_rational(domain)) {
        return rg_field_for(t->context, t->pool, domain);
    }
    uint64_t least = (uint64_t)1 << (SEARCH_PRIME_BITS - 1), prime;
    do {
        prime = least + rg_random_below(&t->context->random, least);
    } while (!n_is_prime(prime));
    rg_field *field = rg_field_new_prime(t->pool, prime);
    field->is_image = true;
    field->threads = t->context->settings.threads;
    t->context->stats.primes++;
    return field;
}

/* Searches the terms at hand. */
static void search_terms(task *t) {
    rg_table *table = &t->table;
    const rg_monomials *known = rg_source_known(t->source);
    table->count = known->count;
    table->positions = rg_monomials_rank(t->pool, table->order, known);
    table->unbroken = rg_source_initial_segment(t->source, table->order);
    rg_source_mark(t->source, table->positions, table->count);
    rg_field *field = search_field(t);
    rg_table_import(t->pool, table, field);
    t->search = (rg_search){.pool = t->pool};
    if (table->zeros < table->count) {
        (table->n == 1 ? rg_search_line : rg_search_grid)(&t->search, table);
    }
    rg_operations_add(&t->context->stats.operations, field->counts);
}

/* Enough for the bounds, if both are given. */
static size_t most_terms(const rg_holonomic_request *request) {
    int n = request->terms.dimension;
    double factor = n == 1 ? 1 : GRID_BATCH_FACTOR, needed = 2 * factor;
    if (!request->has_max_order || !request->has_max_degree) {
        return (size_t)factor * LAST_BATCH;
    }
    for (int v = 1; v <= n; v++) {
        needed *= (request->max_order + 1.0) * (request->max_degree + 1.0 + v) / v;
    }
    return (size_t)fmin(needed + 2 * factor * FIRST_BATCH, RG_MAX_EXPONENT);
}

/* Doubles the terms until two searches in a row confirm something, so that what is returned has
 * also been tested on as many terms again. */
static void search_oracle(task *t) {
    int n = t->table.n;
    size_t most = most_terms(t->table.request);
    size_t wanted = n == 1 ? FIRST_BATCH : GRID_BATCH_FACTOR * FIRST_BATCH;
    rg_monomials indices = {0};
    rg_monomial next = {0};
    for (bool was_confirmed = false;; wanted *= 2) {
        size_t allowed = rg_source_known(t->source)->count + rg_source_budget(t->source);
        for (; indices.count < rg_min(wanted, allowed); rg_ordering_next(t->table.order, next)) {
            rg_monomials_push(t->pool, &indices, next, n);
        }
        rg_source_fetch(t->source, &indices);
        search_terms(t);
        bool is_confirmed = rg_search_has_confirmed(&t->search);
        if (is_confirmed ? was_confirmed || wanted >= allowed : wanted >= rg_min(most, allowed)) {
            return;
        }
        was_confirmed = is_confirmed;
    }
}

typedef struct {
    const rg_table *table;
    const rg_finding *finding;
} lifting;

/* The polynomials go largest shift first, and the first is made monic. */
static void solve_in_field(void *state, rg_image *image) {
    const lifting *l = state;
    const rg_field *field = image->field;
    rg_table table = *l->table;
    rg_elt *values = rg_vec_new(image->pool, field, l->finding->reach);
    rg_vec_import(field, values, rg_source_values(table.source), l->finding->reach);
    table.field = field;
    table.values = values;
    const rg_mpoly *found = l->finding->solve(image->pool, &table, l->finding->plan, &image->rank);
    size_t count = image->count = l->finding->shifts.count;
    image->polynomials = RG_NEW(image->pool, rg_mpoly, count);
    RG_SCALAR(field, inverse);
    for (size_t k = 0; k < count; k++) {
        rg_mpoly f = image->polynomials[k] = found[count - 1 - k];
        if (f.length == 0) {
            continue;
        }
        if (k == 0 || image->polynomials[0].length == 0) {
            rg_inv(field, inverse, f.coefficients);
        }
        rg_vec_scale(field, f.coefficients, inverse, f.coefficients, f.length);
    }
}

_Noreturn static void fail_for_prime(void) {
    rg_fail(RG_UNLUCKY_PRIME, NULL, "a relation modulo a prime does not hold over Q");
}

static rg_holonomic_relation lift_finding(task *t, const rg_finding *finding) {
    rg_context *context = t->context;
    const rg_domain *domain = &t->table.request->domain;
    int n = t->table.n;
    rg_lift_task lift = {.state = &(lifting){&t->table, finding},
                         .dimension = n,
                         .run = solve_in_field,
                         .is_reentrant = true};
    rg_holonomic_relation relation = {.spare = finding->spare};
    relation.verdict = rg_is_confirmed(finding) ? RG_CONFIRMED : RG_UNCONFIRMED;
    relation.coefficients = rg_lift(context, t->pool, domain, &lift).polynomials;
    for (size_t k = 0, count = finding->shifts.count; k < count; k++) {
        const rg_exponent *shift = rg_monomial_at(finding->shifts.exponents, count - 1 - k, n);
        rg_monomials_push(context->pool, &relation.exponents, shift, n);
        for (int v = 0; v < n; v++) {
            relation.order = (uint32_t)rg_max(relation.order, shift[v]);
        }
        if (relation.coefficients[k].length == 0) {
            fail_for_prime();
        }
        uint64_t degree = rg_monomial_degree(relation.coefficients[k].exponents, n);
        relation.degree = (uint32_t)rg_max(relation.degree, degree);
    }
    if (rg_domain_is_rational(domain)) {
        rg_clear_denominators(&relation);
        double *clock = rg_clock_switch(context, &context->stats.verify_seconds);
        bool holds = rg_holds_exactly(t->pool, &t->table, &relation, finding->precision);
        rg_clock_switch(context, clock);
        if (!holds) {
            fail_for_prime();
        }
    }
    return relation;
}

/* u = 0, or F = 0. */
static rg_holonomic_relation zero_relation(const task *t) {
    rg_pool *pool = t->context->pool;
    int n = t->table.n;
    rg_holonomic_relation relation = {{1, RG_NEW(pool, rg_exponent, n)},
                                      .coefficients = RG_NEW(pool, rg_polynomial, 1)};
    relation.order = relation.exponents.exponents[0] = t->table.request->kind == RG_ALGEBRAIC;
    *relation.coefficients =
        (rg_polynomial){1, RG_NEW(pool, rg_exponent, n), rg_rationals_new(pool, 1)};
    fmpq_one(relation.coefficients->coefficients);
    return relation;
}

static int compare_relations(const void *left, const void *right) {
    const rg_holonomic_relation *a = left, *b = right;
    if (a->order != b->order) {
        return a->order < b->order ? -1 : 1;
    }
    return (a->degree > b->degree) - (a->degree < b->degree);
}

/* By order and then degree, and otherwise as they were found. */
static void insert_relation(rg_holonomic_result *result, rg_holonomic_relation relation) {
    size_t place = result->count++;
    for (; place > 0 && compare_relations(&relation, &result->relations[place - 1]) < 0; place--) {
        result->relations[place] = result->relations[place - 1];
    }
    result->relations[place] = relation;
}

static void attempt(void *argument) {
    task *t = argument;
    (rg_source_is_oracle(t->source) ? search_oracle : search_terms)(t);
    const rg_table *table = &t->table;
    for (size_t rank = 0; table->field->is_image && rank < table->zeros; rank++) {
        if (!fmpq_is_zero(rg_source_values(t->source) + table->positions[rank])) {
            fail_for_prime();
        }
    }
    rg_holonomic_result *result = t->result;
    *result = (rg_holonomic_result){0};
    result->relations = RG_NEW(t->context->pool, rg_holonomic_relation, t->search.count + 1);
    if (table->zeros == table->count) {
        insert_relation(result, zero_relation(t));
    }
    for (size_t i = 0; i < t->search.count; i++) {
        insert_relation(result, lift_finding(t, &t->search.findings[i]));
    }
}

/* The two ends and the middle of the frontier, as text. Order 0 interests no one. */
static const char *describe_ruled_out(rg_pool *pool, const rg_search *search) {
    size_t skipped = search->ruled_out_count > 1 && search->ruled_out[0].order == 0;
    size_t count = search->ruled_out_count - skipped, shown = SIZE_MAX;
    const char *text = "";
    for (size_t step = 0; step < 3 && count > 0; step++) {
        size_t i = skipped + step * (count - 1) / 2;
        if (i != shown) {
            text = rg_format(pool, "%s%s order <= %u with degree <= %u", text,
                             step == 0 ? " These are ruled out:" : ";", search->ruled_out[i].order,
                             search->ruled_out[i].degree);
        }
        shown = i;
    }
    return count == 0 ? "" : rg_format(pool, "%s%s.", text, count > 3 ? "; see ruled_out" : "");
}

static void give_verdict(const task *t) {
    static const char *const NAMES[] = {"recurrence with polynomial coefficients",
                                        "differential equation", "algebraic equation"};
    const rg_table *table = &t->table;
    const rg_search *search = &t->search;
    rg_holonomic_kind kind = table->request->kind;
    bool skips_terms = kind != RG_RECURRENCE && table->unbroken < table->count;
    if (skips_terms) {
        rg_warn(t->context,
                "The term at index %lld is unknown, so the series stops before it and the later "
                "terms were not checked. The kind recurrence uses them all.",
                (long long)table->offset[0] + (long long)table->unbroken);
    }
    if (rg_search_has_confirmed(search)) {
        t->result->verdict = skips_terms ? RG_PARTIAL : RG_CONFIRMED;
    } else if (table->zeros == table->count) {
        rg_warn(t->context, "Every term is zero, and zeros confirm nothing.");
    } else if (search->count > 0) {
        rg_warn(t->context,
                "The relation fits every term, but it has %lld of the %lld spare equations that "
                "would confirm it. Give more terms.",
                (long long)search->findings->spare, (long long)search->findings->margin);
    } else {
        rg_warn(t->context, "No %s was found from %zu term%s.%s %s", NAMES[kind], table->count,
                table->count == 1 ? "" : "s", describe_ruled_out(t->pool, search),
                search->is_cut_short || rg_source_is_oracle(t->source)
                    ? "To search further, give both max_order and max_degree."
                    : "A larger one would take more terms, or wider bounds if you gave any.");
    }
}

/* In the form in which results go out: reduced, over a finite field. */
static rg_values copy_known_terms(const task *t) {
    const rg_table *table = &t->table;
    rg_values known = {table->unbroken, rg_rationals_new(t->context->pool, table->unbroken)};
    for (size_t i = 0; i < known.count; i++) {
        size_t position = table->positions[i];
        if (table->field->is_image) {
            fmpq_set(known.values + i, rg_source_values(t->source) + position);
        } else {
            rg_vec_export(table->field, known.values + i,
                          rg_at(table->field, table->values, position), 1);
        }
    }
    return known;
}

static void find_relations(rg_context *context, rg_pool *scratch, void *out, const void *in) {
    const rg_holonomic_request *request = in;
    task t = {context, .source = rg_source_new(context, scratch, &request->terms), .result = out};
    check_request(request);
    int n = request->terms.dimension;
    t.table = (rg_table){context, request, t.source, .n = n};
    t.table.offset = request->offset ? request->offset : RG_NEW(scratch, int64_t, n);
    t.table.order = rg_ordering_new(scratch, NULL, n, NULL);
    rg_error error = {.status = RG_UNLUCKY_PRIME};
    for (int tries = 0; error.status == RG_UNLUCKY_PRIME; tries++) {
        if (tries == MOST_PRIMES) {
            rg_fail(RG_INTERNAL_ERROR, NULL, "%d times in a row, %s", tries, error.message);
        }
        rg_pool_free(t.pool);
        t.pool = rg_pool_new(scratch);
        rg_try(attempt, &t, &error);
    }
    if (error.status != RG_OK) {
        rg_rethrow(&error);
    }
    t.result->ruled_out_count = t.search.ruled_out_count;
    t.result->ruled_out = rg_duplicate(context->pool, t.search.ruled_out, t.search.ruled_out_count,
                                       sizeof(rg_ruled_out));
    if (n == 1) {
        t.result->known_terms = copy_known_terms(&t);
    }
    give_verdict(&t);
    rg_report(context, "searching", 0, t.result->count);
}

rg_status rg_holonomic(rg_context *context, rg_holonomic_result *result,
                       const rg_holonomic_request *request) {
    return rg_context_run(context, find_relations, result, request);
}
