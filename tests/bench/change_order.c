/* From DRL to LEX, beside Singular. Singular also computes the DRL bases, which are kept in the
 * working directory for later runs. c->size is the number of variables. */
#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/bench/bench.h"

static const char CYCLIC[] = "LIB \"polylib.lib\"; ideal equations = cyclic(n);";
static const char ECO[] = "ideal equations; poly f; int i; int k;"
                          "for (k = 1; k < n; k++) {"
                          "  f = x(k); for (i = 1; i < n - k; i++) { f = f + x(i) * x(i + k); }"
                          "  equations[k] = f * x(n) - k;"
                          "}"
                          "f = 1; for (i = 1; i < n; i++) { f = f + x(i); } equations[n] = f;";

typedef struct {
    const char *file;
    size_t count;
    rg_polynomial *basis;
} drl_basis;

static char *run_singular(const bench_case *c, const char *statements) {
    FILE *script = bench_create("script.sing");
    fprintf(script, "int n = %zu; ring drl = %u, (x(1..n)), dp; option(redSB);\n%s\nquit;\n",
            c->size, P16, statements);
    fclose(script);
    return bench_output_of(c->pool,
                           "Singular -q --no-rc --ticks-per-sec=1000 script.sing </dev/null");
}

/* A term as Singular prints it, such as -12*x(1)^2*x(3). */
static char *read_term(char *text, fmpq *coefficient, rg_exponent *monomial, size_t dimension) {
    bool is_negative = *text == '-';
    text += *text == '-' || *text == '+';
    bench_require(isdigit((unsigned char)*text) || *text == 'x', text);
    ulong value = *text == 'x' ? 1 : strtoul(text, &text, 10);
    fmpq_set_ui(coefficient, is_negative ? P16 - value : value, 1);
    for (text += *text == '*'; *text == 'x'; text += *text == '*') {
        size_t variable = strtoul(text + strlen("x("), &text, 10) - 1;
        bench_require(variable < dimension && *text++ == ')', "Singular printed an odd variable");
        monomial[variable] = *text == '^' ? (rg_exponent)strtoul(text + 1, &text, 10) : 1;
    }
    return text;
}

/* Polynomials between commas. */
static drl_basis read_ideal(const bench_case *c, char *text) {
    drl_basis ideal = {0};
    for (bool has_more = true; has_more; has_more = *text++ == ',') {
        size_t room = 1, span = strcspn(text, ",\n");
        for (size_t i = 0; i < span; i++) {
            room += text[i] == '+' || text[i] == '-';
        }
        rg_polynomial f = {0, RG_NEW(c->pool, rg_exponent, room * c->size),
                           rg_rationals_new(c->pool, room)};
        for (const char *end = text + span; text < end && f.length < room; f.length++) {
            text = read_term(text, f.coefficients + f.length, f.exponents + f.length * c->size,
                             c->size);
        }
        ideal.basis = rg_reserve(c->pool, ideal.basis, ideal.count + 1, sizeof f);
        ideal.basis[ideal.count++] = f;
    }
    return ideal;
}

static void prepare(bench_case *c, const char *file, const char *equations) {
    if (access(file, R_OK) != 0) {
        const char *complaint = run_singular(
            c, rg_format(
                   c->pool,
                   "%s ideal basis = simplify(std(equations), 1); write(\":w %s\", string(basis));",
                   equations, file));
        bench_require(*complaint == '\0', complaint);
    }
    drl_basis *drl = c->input = RG_NEW(c->pool, drl_basis, 1);
    *drl = read_ideal(c, bench_output_of(c->pool, rg_format(c->pool, "cat %s", file)));
    drl->file = file;
}

static void prepare_cyclic(bench_case *c) {
    prepare(c, rg_format(c->pool, "cyclic-%zu.drl", c->size), CYCLIC);
}

static void prepare_eco(bench_case *c) {
    prepare(c, rg_format(c->pool, "eco-%zu.drl", c->size), ECO);
}

static void agree_on_basis(bench_case *c, const rg_polynomial *basis, size_t count) {
    uint64_t hash = 0;
    for (size_t i = 0; i < count; i++) {
        hash += bench_hash_polynomial(i, basis + i, (int)c->size);
    }
    bench_agree(c, hash);
}

static double change_order(bench_case *c) {
    const drl_basis *drl = c->input;
    rg_context *context = bench_context_new(c);
    rg_change_order_request request = {c->domain, (int)c->size, drl->count, drl->basis,
                                       .to.kind = RG_LEX};
    rg_change_order_result result;
    bench_require_success(context, rg_change_order(context, &result, &request));
    agree_on_basis(c, result.basis, result.count);
    return bench_context_finish(context);
}

static double singular(bench_case *c) {
    const drl_basis *drl = c->input;
    char *text = run_singular(
        c,
        rg_format(c->pool,
                  "execute(\"ideal basis = \" + read(\"%s\") + \";\"); attrib(basis, \"isSB\", 1);"
                  "ring lex = %u, (x(1..n)), lp;"
                  "int start = rtimer; ideal changed = fglm(drl, basis); rtimer - start;"
                  "string(simplify(changed, 1));",
                  drl->file, P16));
    double seconds = strtod(text, &text) / 1000;
    drl_basis lex = read_ideal(c, text + strspn(text, "\n"));
    agree_on_basis(c, lex.basis, lex.count);
    return seconds;
}

const bench_row BENCH_CHANGE_ORDER_ROWS[] = {
    {"change-order-cyclic", "Cyclic-7 to LEX, GF(65521)", P16, 7, prepare_cyclic, change_order,
     .baselines = {{"Singular `fglm`", singular, .speedup = 3}}},
    {"change-order-eco", "Eco-11 to LEX, GF(65521)", P16, 11, prepare_eco, change_order,
     .baselines = {{"Singular `fglm`", singular, .speedup = 10}}},
    {0},
};
