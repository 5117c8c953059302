/* The parts of a result that are data, not text. */
#include "api/render/render.h"

#include "core/poly/monomial.h"

const char *const api_order_names[] = {"drl", "deglex", "lex", "weighted", NULL};
const char *const api_verdict_names[] = {"unconfirmed", "confirmed", "partial", "refuted", NULL};

static inline void append_monomial(api_writer *out, const rg_exponent *monomial, int dimension) {
    char *at = api_writer_room(out, (size_t)dimension * API_COUNT_ROOM + 2);
    for (int k = 0; k < dimension; k++) {
        *at = k == 0 ? '[' : ',';
        at = api_put_count(at + 1, monomial[k]);
    }
    *at++ = ']';
    out->length = (size_t)(at - out->data);
}

void api_write_monomial(api_writer *out, const rg_exponent *monomial, int dimension) {
    api_separate(out);
    append_monomial(out, monomial, dimension);
}

void api_write_monomials(api_writer *out, const rg_monomials *list, int dimension) {
    api_open(out, '[');
    for (size_t i = 0; i < list->count; i++) {
        if (i > 0) {
            api_append(out, ",");
        }
        append_monomial(out, rg_monomial_at(list->exponents, i, dimension), dimension);
    }
    api_close(out, ']');
}

void api_write_terms(api_writer *out, const rg_polynomial *polynomial, int dimension) {
    api_open(out, '[');
    for (size_t i = 0; i < polynomial->length; i++) {
        if (i > 0) {
            api_append(out, ",");
        }
        api_append(out, "[\"");
        api_append_number(out, polynomial->coefficients + i);
        api_append(out, "\",");
        append_monomial(out, rg_monomial_at(polynomial->exponents, i, dimension), dimension);
        api_append(out, "]");
    }
    api_close(out, ']');
}

void api_write_verdict(api_writer *out, rg_verdict verdict) {
    api_write_text(out, api_verdict_names[verdict]);
}

void api_write_order(api_writer *out, const api_job *job, const rg_order *order) {
    if (order->kind != RG_WEIGHTED && !order->ranking) {
        api_write_text(out, api_order_names[order->kind]);
        return;
    }
    api_open(out, '{');
    if (order->kind == RG_WEIGHTED) {
        api_key(out, "weights");
        api_write_monomial(out, order->weights, job->dimension);
    } else {
        api_key(out, "name");
        api_write_text(out, api_order_names[order->kind]);
    }
    if (order->ranking) {
        api_key(out, "variables");
        api_open(out, '[');
        for (int k = 0; k < job->dimension; k++) {
            api_write_text(out, job->variables[order->ranking[k]]);
        }
        api_close(out, ']');
    }
    api_close(out, '}');
}

unsigned api_read_forms(const api_job *job) {
    static const char *const names[] = {"polynomial", "terms", "recurrence", "latex", NULL};
    const api_value *list = api_member(job->body, "forms");
    if (!list) {
        return API_FORM_POLYNOMIAL | API_FORM_TERMS | API_FORM_RECURRENCE;
    }
    unsigned forms = 0;
    for (api_cursor c = api_items(list); api_next(&c);) {
        forms |= 1u << api_read_choice(&c.item, names);
    }
    return forms;
}
