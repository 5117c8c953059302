/* Whole texts: one polynomial, or a basis with commas, labels or line breaks between its own. */
#include "api/formula/parser.h"
#include "api/read/read.h"

static parser start_parser(api_job *job, const api_value *value) {
    if (value->kind != API_STRING && value->kind != API_NUMBER) {
        api_reject_kind(value, "a polynomial as text, such as \"x^2 - y\"");
    }
    const char *text =
        value->kind == API_STRING
            ? api_read_text(value)
            : rg_format(job->pool, "%.*s", (int)value->text.length, value->text.start);
    return (parser){api_algebra_of(job, value), job, text, text, text + strlen(text),
                    .short_word = text};
}

static void expect_end(parser *p) {
    p->at = after_space(p->at);
    if (p->at < p->end) {
        fail_expecting(p, "an operator (+, -, *, / or ^)");
    }
}

rg_polynomial api_read_polynomial(api_job *job, const api_value *value) {
    parser p = start_parser(job, value);
    rg_polynomial polynomial = api_parse_polynomial(&p);
    expect_end(&p);
    return polynomial;
}

/* The end of a label such as G[1]= or _[1]= at `at`; NULL if there is none. */
static const char *after_label(const char *at) {
    size_t name = word_length(at), digits = at[name] == '[' ? count_digits(at + name + 1) : 0;
    if (name == 0 || digits == 0 || at[name + digits + 1] != ']') {
        return NULL;
    }
    at = after_space(at + name + digits + 2);
    return *at == '=' ? at + 1 : NULL;
}

typedef struct {
    rg_polynomial *items;
    size_t count;
} polynomial_list;

static void parse_basis(api_job *job, polynomial_list *list, const api_value *value) {
    parser p = start_parser(job, value);
    const char *closing = accept(&p, "[") ? "]" : accept(&p, "{") ? "}" : NULL;
    const char *separator = strpbrk(p.at, ",;");
    p.is_by_lines =
        !after_label(after_space(p.at)) && (!separator || after_space(separator + 1) == p.end);
    for (bool more = true; more;) {
        const char *label_end = after_label(after_space(p.at));
        p.at = label_end ? label_end : p.at;
        list->items = rg_reserve(job->pool, list->items, list->count + 1, sizeof *list->items);
        list->items[list->count++] = api_parse_polynomial(&p);
        const char *next = after_space(p.at);
        more = accept(&p, ",") || accept(&p, ";") || after_label(next) ||
               (p.is_by_lines && has_line_break(p.at, next));
        more = more && !strchr("]}", *after_space(p.at));
    }
    if (closing && !accept(&p, closing)) {
        p.at = after_space(p.at);
        fail_expecting(&p, rg_format(job->pool, "an operator, a comma or \"%s\"", closing));
    }
    accept(&p, ";");
    expect_end(&p);
}

rg_polynomial *api_read_basis(api_job *job, const api_value *value, size_t *count) {
    polynomial_list list = {RG_NEW(job->pool, rg_polynomial, 1), 0};
    if (value->kind == API_ARRAY) {
        for (api_cursor c = api_items(value); api_next(&c);) {
            parse_basis(job, &list, &c.item);
        }
    } else {
        parse_basis(job, &list, value);
    }
    *count = list.count;
    return list.items;
}
