/* POST /v1/holonomic */
#include "api/read/read.h"
#include "api/render/render.h"
#include "api/sequel.h"
#include "core/field/field.h"
#include "core/poly/monomial.h"

enum { NAMED_INDICES = 3, PRIMED_DERIVATIVES = 2 };

static const char *const KINDS[] = {"recurrence", "differential", "algebraic", NULL};

typedef struct {
    api_writer *out;
    const api_job *job;
    rg_holonomic_kind kind;
    rg_pool *pool;
} equation;

static const char *const *index_names(rg_pool *pool, int dimension) {
    static const char *const LETTERS[NAMED_INDICES] = {"n", "k", "l"};
    const char **names = RG_NEW(pool, const char *, (size_t)dimension + 1);
    for (int v = 0; v < dimension; v++) {
        names[v] = dimension <= NAMED_INDICES ? LETTERS[v] : rg_format(pool, "n%d", v + 1);
    }
    return names;
}

static rg_polynomial negated(const equation *e, const rg_polynomial *f) {
    rg_polynomial minus = {f->length, f->exponents, rg_rationals_new(e->pool, f->length)};
    if (rg_domain_is_rational(&e->job->domain)) {
        for (size_t i = 0; i < f->length; i++) {
            fmpq_neg(minus.coefficients + i, f->coefficients + i);
        }
        return minus;
    }
    const rg_field *field = rg_field_new(e->pool, &e->job->domain);
    rg_elt *elements = rg_vec_new(e->pool, field, f->length);
    rg_vec_import(field, elements, f->coefficients, f->length);
    rg_vec_neg(field, elements, elements, f->length);
    rg_vec_export(field, minus.coefficients, elements, f->length);
    return minus;
}

/* Without spaces, so that only the equation's own signs stand apart. */
static void append_coefficient(const equation *e, const rg_polynomial *f) {
    api_writer *text = api_writer_new(e->pool);
    api_append_polynomial(text, e->job, f);
    api_append(e->out, f->length > 1 ? "(" : "");
    for (size_t i = 0; i < text->length; i++) {
        api_append_bytes(e->out, text->data + i, text->data[i] != ' ');
    }
    api_append(e->out, f->length > 1 ? ")" : "");
}

/* u(n+1,k), F''(x) or F(x)^2. */
static void append_unknown(const equation *e, const rg_exponent *shift) {
    const char *const *names = e->job->variables;
    if (e->kind == RG_RECURRENCE) {
        for (int v = 0; v < e->job->dimension; v++) {
            api_append(e->out, rg_format(e->pool, "%s%s", v == 0 ? "u(" : ",", names[v]));
            api_append(e->out, shift[v] > 0 ? rg_format(e->pool, "+%u", shift[v]) : "");
        }
        api_append(e->out, ")");
    } else if (e->kind == RG_ALGEBRAIC) {
        api_append(e->out, rg_format(e->pool, "F(%s)", *names));
        api_append(e->out, *shift > 1 ? rg_format(e->pool, "^%u", *shift) : "");
    } else if (*shift <= PRIMED_DERIVATIVES) {
        api_append(e->out, rg_format(e->pool, "F%.*s(%s)", (int)*shift, "''", *names));
    } else {
        api_append(e->out, rg_format(e->pool, "F^(%u)(%s)", *shift, *names));
    }
}

static void append_summand(const equation *e, rg_polynomial f, const rg_exponent *shift,
                           bool is_first) {
    bool is_negative = fmpq_sgn(f.coefficients) < 0;
    api_append(e->out, is_first ? (is_negative ? "-" : "") : (is_negative ? " - " : " + "));
    f = is_negative ? negated(e, &f) : f;
    bool is_one =
        rg_monomial_degree(f.exponents, e->job->dimension) == 0 && fmpq_is_one(f.coefficients);
    bool has_unknown = e->kind != RG_ALGEBRAIC || *shift > 0;
    if (!is_one || !has_unknown) {
        append_coefficient(e, &f);
        api_append(e->out, has_unknown ? "*" : "");
    }
    if (has_unknown) {
        append_unknown(e, shift);
    }
}

/* A recurrence has its largest shift alone on the left. The other kinds have 0 on the right. */
static void write_equation(api_writer *out, const api_job *job, rg_holonomic_kind kind,
                           const rg_holonomic_relation *relation) {
    equation e = {out, job, kind, rg_pool_new(job->pool)};
    size_t count = relation->exponents.count, left = kind == RG_RECURRENCE ? 1 : count;
    api_begin_text(out);
    for (size_t k = 0; k < count; k++) {
        const rg_polynomial *f = &relation->coefficients[k];
        api_append(out, k == left ? " = " : "");
        append_summand(&e, k < left ? *f : negated(&e, f),
                       rg_monomial_at(relation->exponents.exponents, k, job->dimension),
                       k == 0 || k == left);
    }
    api_append(out, count == left ? " = 0" : "");
    api_end_text(out);
    rg_pool_free(e.pool);
}

static void write_size(api_writer *out, uint32_t order, uint32_t degree) {
    api_key(out, "order");
    api_write_count(out, order);
    api_key(out, "degree");
    api_write_count(out, degree);
}

static void write_relation(api_writer *out, const api_job *job, rg_holonomic_kind kind,
                           const rg_holonomic_relation *relation) {
    api_open(out, '{');
    api_key(out, "equation");
    write_equation(out, job, kind, relation);
    api_key(out, "terms");
    api_open(out, '[');
    for (size_t k = 0; k < relation->exponents.count; k++) {
        api_open(out, '[');
        api_write_polynomial(out, job, &relation->coefficients[k]);
        api_write_monomial(out, rg_monomial_at(relation->exponents.exponents, k, job->dimension),
                           job->dimension);
        api_close(out, ']');
    }
    api_close(out, ']');
    write_size(out, relation->order, relation->degree);
    api_key(out, "spare");
    api_write_integer(out, relation->spare);
    api_key(out, "verdict");
    api_write_verdict(out, relation->verdict);
    api_close(out, '}');
}

static void write_result(api_job *job, rg_holonomic_kind kind, const rg_holonomic_result *result) {
    api_writer *out = api_start_result(job);
    api_key(out, "kind");
    api_write_text(out, KINDS[kind]);
    api_key(out, "verdict");
    api_write_verdict(out, result->verdict);
    api_key(out, "relations");
    api_open(out, '[');
    for (size_t i = 0; i < result->count; i++) {
        write_relation(out, job, kind, &result->relations[i]);
    }
    api_close(out, ']');
    api_key(out, "ruled_out");
    api_open(out, '[');
    for (size_t i = 0; i < result->ruled_out_count; i++) {
        api_open(out, '{');
        write_size(out, result->ruled_out[i].order, result->ruled_out[i].degree);
        api_close(out, '}');
    }
    api_close(out, ']');
}

static bool read_bound(const api_job *job, uint32_t *bound, const char *key) {
    const api_value *value = api_member(job->body, key);
    *bound = value ? (uint32_t)api_read_bounded(value, 0, RG_MAX_EXPONENT) : 0;
    return value != NULL;
}

static void run(api_job *job) {
    rg_holonomic_request request = {.domain = job->domain};
    request.kind = (rg_holonomic_kind)api_read_choice(api_member(job->body, "kind"), KINDS);
    request.has_max_order = read_bound(job, &request.max_order, "max_order");
    request.has_max_degree = read_bound(job, &request.max_degree, "max_degree");
    request.terms = api_read_sequence(job);
    request.offset = job->offset;
    int dimension = request.terms.dimension;
    bool is_recurrence = request.kind == RG_RECURRENCE;
    api_read_variables_from(job, api_member(job->body, "variables"), dimension,
                            is_recurrence ? index_names(job->pool, dimension) : NULL);
    rg_holonomic_result result;
    api_check(job, rg_holonomic(job->context, &result, &request));
    write_result(job, request.kind, &result);
    bool can_extend = is_recurrence && dimension == 1 && result.count > 0;
    api_save_recurrence(job, can_extend ? result.relations : NULL, &result.known_terms);
}

const api_task api_holonomic_task = {
    .name = "holonomic",
    .summary = "Find a recurrence or equation whose coefficients are polynomials",
    .fields = (const char *const[]){API_SEQUENCE_FIELDS, "variables", "kind", "max_order",
                                    "max_degree", NULL},
    .run = run,
};
