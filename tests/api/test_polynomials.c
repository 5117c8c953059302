/* Polynomial text, read and written. */
#include "api/render/render.h"
#include "core/field/field.h"
#include "core/poly/monomial.h"
#include "tests/api/bare_job.h"
#include "tests/api/support.h"

typedef struct {
    const char *query, *text;
    const char *expected; /* The basis with "; " between its polynomials, or a part of the error. */
} sample;

typedef struct {
    rg_context *context;
    const sample *sample;
    const char *written;
} attempt;

static api_job *job_for(rg_context *context, const char *query) {
    api_job *job = bare_job(context, (api_span){"", 0}, query, (api_limits)API_DEFAULT_LIMITS);
    api_read_variables(job, api_member(job->body, "variables") ? 0 : 3);
    return job;
}

static const api_value *value_of(const api_job *job, const char *text) {
    return text_value(job, (api_span){text, strlen(text)});
}

static void read_and_write(void *argument) {
    attempt *a = argument;
    api_job *job = job_for(a->context, a->sample->query);
    size_t count;
    const rg_polynomial *basis = api_read_basis(job, value_of(job, a->sample->text), &count);
    for (size_t i = 0; i < count; i++) {
        a->written = rg_format(job->pool, "%s%s%s", a->written, i > 0 ? "; " : "",
                               polynomial_text(job, basis + i));
    }
}

static void check_samples(rg_context *context, rg_status status, const sample *samples) {
    for (; samples->text; samples++) {
        attempt a = {context, samples, ""};
        rg_error error;
        if (rg_try(read_and_write, &a, &error) != status ||
            (status == RG_OK ? strcmp(a.written, samples->expected) != 0
                             : !strstr(error.message, samples->expected))) {
            fail_msg("%s gave %.300s%s", samples->text, a.written, error.message);
        }
    }
}

static void text_is_expanded(rg_context *context) {
    check_samples(
        context, RG_OK,
        (sample[]){
            {NULL, "1 + x**2*y - 3/2*x", "x^2*y - 3/2*x + 1"},
            {NULL, "(x + y)^2 - (x - y)^(2)", "4*x*y"},
            {NULL, "-x^2 + -2^2 - -y \u2212 z/4", "-x^2 + y - 1/4*z - 4"},
            {NULL, "0.5x + 1e2 + 2(y+1)(y-1)", "2*y^2 + 1/2*x + 98"},
            {NULL, "(x/2 + 1/3)^2", "1/4*x^2 + 1/3*x + 1/9"},
            {NULL, "x - x, (x+1)^0, (x - x)^5, 0^0", "0; 1; 0; 1"},
            {NULL, "(-1)^1000000000000000000001 * (2*x)^3", "-8*x^3"},
            {"field=GF(7)", "(x + 1)^7 - x/2 + 3^1000000000000000000000", "x^7 + 3*x + 5"},
            {"field=GF(2^4)", "(x + a)*(x + a^2 + 1) + x/a", "x^2 + (a^3 + a^2 + a)*x + (a^3 + a)"},
            {"field=GF(3^2)", "-a*x + a^2*y - 1", "2*a*x + (a + 1)*y + 2"},
            {"variables=e,t", "2e3 + 2t", "2*e^3 + 2*t"},
            {"variables=x1,x12,y_0", "x12*x1^2 + x(1)*y_0", "x1^2*x12 + x1*y_0"},
            {0},
        });
}

static void bases_paste_in(rg_context *context) {
    check_samples(context, RG_OK,
                  (sample[]){
                      {NULL, "G[1]=x2y-3z\nG[2]=y12+2/3xz2\n", "x^2*y - 3*z; y^12 + 2/3*x*z^2"},
                      {NULL, "// ** redefining G\n_[1]=x2\n-y\n_[2]=-xy^2", "x^2 - y; -x*y^2"},
                      {NULL, "x2-y,\n-z+1,", "x^2 - y; -z + 1"},
                      {NULL, "x^2 - y\r\n\r\ny^2 -\n z\n + 1\n", "x^2 - y; y^2 - z + 1"},
                      {NULL, "[x - 1, y - 2];", "x - 1; y - 2"},
                      {"variables=x(1),x(2)", "_[1]=x(1)^2-x(2)*x(1)", "x(1)^2 - x(1)*x(2)"},
                      {"field=GF(2^3)", "_[1]=x2+(a2+1)*y+(a)", "x^2 + (a^2 + 1)*y + a"},
                      {0},
                  });
}

static void errors_give_their_position(rg_context *context) {
    check_samples(context, RG_INVALID_REQUEST,
                  (sample[]){
                      {NULL, "x^2 + * y", "line 1, column 7"},
                      {NULL, "x,\n(y + 1", "line 2, column 7"},
                      {NULL, "x + t", "column 5 (character 5): \"t\" is not among"},
                      {NULL, "x1 + x2", "\"x1\" is not among"},
                      {NULL, "a*x", "\"a\" is not among"},
                      {NULL, "x 2", "column 3"},
                      {NULL, "x2^3", "column 3"},
                      {NULL, "x^2^3", "column 4"},
                      {NULL, "x^1.5", "column 4"},
                      {NULL, "x(y)", "column 2"},
                      {NULL, "x^-1", "exponent"},
                      {NULL, "x/y", "only by a number"},
                      {NULL, "x = 1", "column 3"},
                      {NULL, "", "the end"},
                      {NULL, "x\n-y", "commas"},
                      {"field=GF(7)", "x/14", "0 in the field"},
                      {0},
                  });
}

static void huge_expansions_are_refused(rg_context *context) {
    check_samples(context, RG_LIMIT_EXCEEDED,
                  (sample[]){
                      {NULL, "(x+y+1)^100000", "too large"},
                      {"field=GF(65521)", "(x+y+1)^100000", "too large"},
                      {NULL, "(x+1)^99999999999999999999999", "exponent"},
                      {NULL, "x^1073741823*x", "exponent"},
                      {NULL, "(9^999999)^999999", "digits"},
                      {NULL, "2^99999999999999999999999", "digits"},
                      {NULL, "1e9999999*x", "digits"},
                      {0},
                  });
    char nested[4096] = {0};
    memset(nested, '(', sizeof nested - 1);
    check_samples(context, RG_INVALID_REQUEST, (sample[]){{NULL, nested, "deep"}, {0}});
}

static rg_polynomial random_polynomial(rg_context *context, const rg_field *field) {
    enum { LENGTH = 4 };
    rg_polynomial f = {0, RG_NEW(context->pool, rg_exponent, 3 * LENGTH),
                       rg_rationals_new(context->pool, LENGTH)};
    RG_SCALAR(field, c);
    for (rg_exponent i = 0; i < LENGTH; i++) {
        rg_vec_random(field, c, 1, &context->random);
        rg_vec_export(field, f.coefficients + f.length, c, 1);
        f.exponents[3 * f.length + i % 3] = i;
        f.length += !rg_is_zero(field, c);
        rg_monomial_one(f.exponents + 3 * rg_min(f.length, LENGTH - 1), f.length < LENGTH ? 3 : 0);
    }
    return f;
}

/* Multiplies `out` by the value of `f` at a point. */
static void multiply_by_value(const rg_field *field, rg_elt *out, const rg_polynomial *f,
                              const rg_elt *point) {
    RG_SCALAR(field, sum);
    RG_SCALAR(field, term);
    rg_set_integer(field, sum, 0);
    for (size_t i = 0; i < f->length; i++) {
        rg_vec_import(field, term, f->coefficients + i, 1);
        for (size_t k = 0; k < 3; k++) {
            for (rg_exponent e = 0; e < f->exponents[3 * i + k]; e++) {
                rg_mul(field, term, term, rg_at(field, point, k));
            }
        }
        rg_add(field, sum, sum, term);
    }
    rg_mul(field, out, out, sum);
}

static void expansion_keeps_the_value(rg_context *context) {
    for (size_t d = 1; d < TEST_DOMAIN_COUNT; d++) {
        rg_domain domain = test_domain(context, d);
        api_job *job = job_for(
            context, rg_format(context->pool, "field=%s", api_field_name(context->pool, &domain)));
        const rg_field *field = rg_field_new(context->pool, &job->domain);
        rg_polynomial f = random_polynomial(context, field), g = random_polynomial(context, field);
        rg_polynomial product = api_read_polynomial(
            job, value_of(job, rg_format(job->pool, "(%s)^3*(%s)", polynomial_text(job, &f),
                                         polynomial_text(job, &g))));
        rg_elt *point = rg_vec_new(job->pool, field, 5);
        rg_elt *expected = rg_at(field, point, 3), *actual = rg_at(field, point, 4);
        for (int round = 0; round < 8; round++) {
            rg_vec_random(field, point, 3, &context->random);
            rg_set_integer(field, expected, 1);
            rg_set_integer(field, actual, 1);
            for (int factor = 0; factor < 4; factor++) {
                multiply_by_value(field, expected, factor < 3 ? &f : &g, point);
            }
            multiply_by_value(field, actual, &product, point);
            assert_true(rg_equal(field, expected, actual));
        }
    }
}

static void latex_sets_names_and_fractions(rg_context *context) {
    api_job *job = job_for(context, "variables=x12,my_t");
    rg_polynomial f = api_read_polynomial(job, value_of(job, "x12^10*my_t - 3/2*x12 + 1"));
    api_writer *out = api_writer_new(job->pool);
    api_begin_text(out);
    api_append_latex(out, job, &f);
    api_end_text(out);
    assert_string_equal(api_read_text(api_parse_json(job->pool, out->data, out->length, 0)),
                        "x_{12}^{10} \\mathit{my\\_t} - \\frac{3}{2} x_{12} + 1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(text_is_expanded),           CORE_TEST(bases_paste_in),
        CORE_TEST(errors_give_their_position), CORE_TEST(huge_expansions_are_refused),
        CORE_TEST(expansion_keeps_the_value),  CORE_TEST(latex_sets_names_and_fractions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
