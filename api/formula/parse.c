/* Polynomial text, by recursive descent:
 *
 *     sum     = product { ("+" | "-") product }
 *     product = power { ("*" | "/" | nothing) power }
 *     power   = { "+" | "-" } (number | name | "(" sum ")") [ ("^" | "**") integer ]
 *
 * The "*" may be left out only where no space stands for it, as in Singular's 3x2y. A product is
 * held as a coefficient and a monomial, so that expanded text never builds a polynomial for a term.
 */
#include "api/formula/parser.h"

enum { MAX_NESTING = 100 };

/* coefficient * monomial * sum */
typedef struct {
    fmpq *coefficient;
    rg_monomial monomial;
    const api_sum *sum; /* NULL for 1. */
} product;

static api_sum *parse_sum(parser *p, rg_pool *pool);

static bool accept_minus(parser *p) {
    return accept(p, "-") || accept(p, "\u2212");
}

enum { NO_SYMBOL = -1, GENERATOR = -2 };

/* The variable whose name is `head` and then `tail`. */
static int find_symbol(const parser *p, api_span head, api_span tail) {
    for (int k = 0; k < p->job->dimension; k++) {
        const char *name = p->job->variables[k];
        if (name[0] == head.start[0] && strncmp(name, head.start, head.length) == 0 &&
            strncmp(name + head.length, tail.start, tail.length) == 0 &&
            name[head.length + tail.length] == '\0') {
            return k;
        }
    }
    bool is_a = head.length == 1 && tail.length == 0 && *head.start == 'a';
    return is_a && p->algebra->extension ? GENERATOR : NO_SYMBOL;
}

static int find_word(const parser *p, const char *at, size_t length) {
    return find_symbol(p, (api_span){at, length}, (api_span){"", 0});
}

/* A whole name. Singular's x(1) also stands for a variable x1. */
static int take_name(parser *p) {
    api_span word = {p->at, word_length(p->at)};
    const char *after = word.start + word.length;
    size_t digits = *after == '(' ? count_digits(after + 1) : 0;
    int symbol = NO_SYMBOL;
    if (digits > 0 && after[digits + 1] == ')') {
        symbol = find_word(p, word.start, word.length + digits + 2);
        symbol = symbol != NO_SYMBOL ? symbol : find_symbol(p, word, (api_span){after + 1, digits});
        after += symbol != NO_SYMBOL ? digits + 2 : 0;
    }
    symbol = symbol != NO_SYMBOL ? symbol : find_word(p, word.start, word.length);
    p->at = symbol != NO_SYMBOL ? after : p->at;
    return symbol;
}

/* x2y is x^2*y if every variable is one letter. Singular writes no exponent below 2, so x1 is left
 * to be the unknown name that it probably is. */
static bool is_short_form(const parser *p, const char *at, const char *end) {
    for (int k = 0; k < p->job->dimension; k++) {
        if (p->job->variables[k][1] != '\0') {
            return false;
        }
    }
    while (at < end) {
        size_t digits = count_digits(at + 1);
        if (find_word(p, at, 1) == NO_SYMBOL || at[1] == '0' || (digits == 1 && at[1] == '1')) {
            return false;
        }
        at += 1 + digits;
    }
    return true;
}

_Noreturn static void fail_for_name(const parser *p) {
    const char *known = "";
    for (int k = 0; k < p->job->dimension && strlen(known) < 200; k++) {
        known = rg_format(p->job->pool, "%s%s%s", known, k > 0 ? ", " : "", p->job->variables[k]);
    }
    fail(p, p->at,
         rg_format(p->job->pool, "%s is not among the variables, which are %s",
                   api_quote(p->job->pool, (api_span){p->at, word_length(p->at)}), known));
}

static void take_number(parser *p, fmpq *out, size_t length) {
    api_span text = {p->at, length};
    const api_value *source = p->algebra->source;
    api_number_status status = api_parse_number(out, NULL, text, source->limit);
    if (status != API_NUMBER_READ) {
        api_fail_number(p->job->pool, status, text, source->limit,
                        rg_format(p->job->pool, "%s at %s", api_name(source),
                                  api_place(p->job->pool, p->start, p->at)),
                        api_pointer(source));
    }
    p->at += length;
}

static void parse_number(parser *p, fmpq *out) {
    const char *first = p->at, *at = first + count_digits(first);
    at += *at == '.' ? 1 + count_digits(at + 1) : 0;
    if ((*at == 'e' || *at == 'E') && find_word(p, at, 1) == NO_SYMBOL &&
        find_word(p, at, word_length(at)) == NO_SYMBOL) {
        const char *digits = at + 1 + (at[1] == '+' || at[1] == '-');
        at = api_is_digit(*digits) ? digits + count_digits(digits) : at;
    }
    take_number(p, out, (size_t)(at - first));
    if (p->algebra->extension && fmpz_cmp(fmpq_numref(out), p->job->domain.characteristic) >= 0) {
        rg_warn(p->job->context, "in polynomial text an integer is taken modulo p; write the other "
                                 "elements of GF(p^k) in a, as in (a^2 + 1)*x");
    }
    if (!api_coefficient_reduce(p->algebra, out)) {
        fail(p, first, "the number has a denominator that is 0 in the field");
    }
}

/* Sets `exponent` if one follows, and returns whether it does. */
static bool parse_exponent(parser *p, fmpq *exponent) {
    if (!accept(p, "^") && !accept(p, "**")) {
        return false;
    }
    bool is_bracketed = accept(p, "(");
    p->at = after_space(p->at);
    if (!api_is_digit(*p->at)) {
        fail_expecting(p, "an exponent 0, 1, 2...");
    }
    take_number(p, exponent, count_digits(p->at));
    if (is_bracketed && !accept(p, ")")) {
        fail_expecting(p, "\")\"");
    }
    return true;
}

/* Returns whether it came with its exponent, in short form. */
static bool parse_name(parser *p, product *out, fmpq *exponent) {
    int symbol = p->at < p->short_word ? NO_SYMBOL : take_name(p);
    size_t digits = 0;
    if (symbol == NO_SYMBOL) {
        if (p->at >= p->short_word) {
            p->short_word = p->at + word_length(p->at);
            if (!is_short_form(p, p->at, p->short_word)) {
                fail_for_name(p);
            }
        }
        symbol = find_word(p, p->at++, 1);
        digits = count_digits(p->at);
    }
    if (symbol == GENERATOR) {
        fmpz_set(fmpq_numref(out->coefficient), p->job->domain.characteristic);
    } else {
        out->monomial[symbol] = 1;
    }
    if (digits > 0) {
        take_number(p, exponent, digits);
    }
    return digits > 0;
}

/* A sum of one term, or of none, becomes a coefficient and a monomial. */
static void parse_bracket(parser *p, rg_pool *pool, product *out) {
    if (++p->depth > MAX_NESTING) {
        fail(p, p->at - 1, "the brackets are nested too deep");
    }
    const api_sum *sum = parse_sum(p, pool);
    if (!accept(p, ")")) {
        p->at = after_space(p->at);
        fail_expecting(p, "an operator or \")\"");
    }
    p->depth--;
    size_t count = 0, last = 0;
    for (size_t i = 0; i < api_sum_length(sum); i++) {
        count += !fmpq_is_zero(sum->coefficients + i);
        last = fmpq_is_zero(sum->coefficients + i) ? last : i;
    }
    if (count > 1) {
        out->sum = sum;
    } else if (count == 1) {
        fmpq_set(out->coefficient, sum->coefficients + last);
        rg_monomial_set(out->monomial, rg_monoset_at(sum->monomials, last), p->job->dimension);
    } else {
        fmpq_zero(out->coefficient);
    }
}

static void raise_factor(parser *p, rg_pool *pool, product *factor, const fmpz *exponent) {
    uint64_t power = fmpz_abs_fits_ui(exponent) ? fmpz_get_ui(exponent) : UINT64_MAX;
    if (factor->sum) {
        factor->sum = power > 0 ? api_sum_raise(p->algebra, pool, factor->sum, power) : NULL;
        return;
    }
    static const rg_monomial one = {0};
    api_multiply_monomial(p->algebra, factor->monomial, one, factor->monomial, power);
    if (!fmpq_is_one(factor->coefficient)) {
        api_coefficient_raise(p->algebra, factor->coefficient, exponent);
    }
}

static void set_to_one(const parser *p, product *out) {
    fmpq_one(out->coefficient);
    rg_monomial_one(out->monomial, p->job->dimension);
    out->sum = NULL;
}

static void parse_power(parser *p, rg_pool *pool, product *out, fmpq *exponent) {
    bool is_negative = false, is_raised = false;
    for (bool minus; (minus = accept_minus(p)) || accept(p, "+");) {
        is_negative ^= minus;
    }
    set_to_one(p, out);
    p->at = after_space(p->at);
    if (api_is_digit(*p->at) || (*p->at == '.' && api_is_digit(p->at[1]))) {
        parse_number(p, out->coefficient);
    } else if (api_is_letter(*p->at)) {
        is_raised = parse_name(p, out, exponent);
    } else if (accept(p, "(")) {
        parse_bracket(p, pool, out);
    } else {
        fail_expecting(p, "a number, a variable or \"(\"");
    }
    if (is_raised || parse_exponent(p, exponent)) {
        raise_factor(p, pool, out, fmpq_numref(exponent));
    }
    if (is_negative) {
        api_coefficient_negate(p->algebra, out->coefficient);
    }
}

static void invert_divisor(const parser *p, product *divisor, const char *place) {
    if (divisor->sum || rg_monomial_degree(divisor->monomial, p->job->dimension) > 0) {
        fail(p, place, "a polynomial can be divided only by a number");
    }
    if (fmpq_is_zero(divisor->coefficient)) {
        fail(p, place, "this divides by a number that is 0 in the field");
    }
    api_coefficient_invert(p->algebra, divisor->coefficient);
}

/* As in 3x, x2y, 2(x+1) and (x+1)(y+1); but x(y+1) might be a call. */
static bool is_juxtaposed(const parser *p) {
    return api_is_letter(*p->at) || (*p->at == '(' && !api_is_letter(p->at[-1]));
}

/* `numbers` are three to work in. */
static void parse_product(parser *p, rg_pool *pool, product *out, fmpq *numbers) {
    product factor;
    out->coefficient = numbers;
    factor.coefficient = numbers + 1;
    parse_power(p, pool, out, numbers + 2);
    for (;;) {
        bool is_division = false;
        if (!is_juxtaposed(p) && !accept(p, "*") && !(is_division = accept(p, "/"))) {
            return;
        }
        const char *place = after_space(p->at);
        parse_power(p, pool, &factor, numbers + 2);
        if (is_division) {
            invert_divisor(p, &factor, place);
        }
        if (!fmpq_is_one(factor.coefficient)) {
            api_coefficient_multiply(p->algebra, out->coefficient, factor.coefficient);
        }
        api_multiply_monomial(p->algebra, out->monomial, out->monomial, factor.monomial, 1);
        if (factor.sum) {
            out->sum =
                out->sum ? api_sum_multiply(p->algebra, pool, out->sum, factor.sum) : factor.sum;
        }
    }
}

static void add_product(const parser *p, api_sum *sum, const product *term, fmpq *scratch) {
    if (!term->sum) {
        api_sum_add(p->algebra, sum, term->coefficient, term->monomial);
        return;
    }
    for (size_t i = 0; i < api_sum_length(term->sum); i++) {
        rg_monomial monomial;
        api_multiply_monomial(p->algebra, monomial, term->monomial,
                              rg_monoset_at(term->sum->monomials, i), 1);
        fmpq_set(scratch, term->coefficient);
        api_coefficient_multiply(p->algebra, scratch, term->sum->coefficients + i);
        api_sum_add(p->algebra, sum, scratch, monomial);
    }
}

/* The sign is left for the next product to read. */
static bool has_next_term(const parser *p) {
    const char *next = after_space(p->at);
    bool is_minus = *next == '-' || strncmp(next, "\u2212", strlen("\u2212")) == 0;
    if (is_minus && p->is_by_lines && p->depth == 0 && has_line_break(p->at, next)) {
        fail(p, next,
             "this line may continue the last polynomial or start another; put commas "
             "between the polynomials, or join the lines");
    }
    return is_minus || *next == '+';
}

static api_sum *parse_sum(parser *p, rg_pool *pool) {
    api_sum *sum = api_sum_new(p->algebra, pool);
    fmpq *numbers = rg_rationals_new(pool, 3);
    do {
        rg_pool *scratch = rg_pool_new(pool);
        product term;
        parse_product(p, scratch, &term, numbers);
        add_product(p, sum, &term, numbers + 1);
        rg_pool_free(scratch);
    } while (has_next_term(p));
    return sum;
}

rg_polynomial api_parse_polynomial(parser *p) {
    rg_pool *pool = p->job->pool, *scratch = rg_pool_new(pool);
    const api_sum *sum = parse_sum(p, scratch);
    int n = p->job->dimension;
    rg_polynomial out = {0, RG_NEW(pool, rg_exponent, api_sum_length(sum) * (size_t)n),
                         rg_rationals_new(pool, api_sum_length(sum))};
    for (size_t i = 0; i < api_sum_length(sum); i++) {
        if (!fmpq_is_zero(sum->coefficients + i)) {
            rg_monomial_set(rg_monomial_at(out.exponents, out.length, n),
                            rg_monoset_at(sum->monomials, i), n);
            fmpq_swap(out.coefficients + out.length++, sum->coefficients + i);
        }
    }
    rg_pool_free(scratch);
    return out;
}
