/* Polynomials and recurrences as text. All four ways of writing one (plain or LaTeX, with monomials
 * or with terms of the sequence) are one loop over a sum. */
#include "api/render/render.h"

#include "core/field/field.h"
#include "core/poly/monomial.h"

enum { SHORT_INDEX_NAMES = 3 };

typedef struct {
    api_writer *out;
    const api_job *job;
    bool is_latex;
    bool is_recurrence; /* Monomials are terms of u, and coefficients change sign. */

} style;

static void append_power(api_writer *out, uint64_t exponent, bool is_latex) {
    if (exponent > 1 && is_latex) {
        api_append(out, "^{");
        api_append_count(out, exponent);
        api_append(out, "}");
    } else if (exponent > 1) {
        api_append(out, "^");
        api_append_count(out, exponent);
    }
}

/* A polynomial in `a` whose coefficients, constant first, are not all zero. */
static void append_in_a(api_writer *out, const fmpz *digits, size_t length, bool is_latex) {
    bool is_first = true;
    for (size_t k = length; k-- > 0;) {
        if (fmpz_is_zero(digits + k)) {
            continue;
        }
        api_append(out, is_first ? "" : " + ");
        is_first = false;
        if (k == 0 || !fmpz_is_one(digits + k)) {
            api_append_big_integer(out, digits + k);
            api_append(out, k == 0 ? "" : is_latex ? " " : "*");
        }
        api_append(out, k > 0 ? "a" : "");
        append_power(out, k, is_latex);
    }
}

void api_write_modulus(api_writer *out, const rg_domain *domain) {
    api_begin_text(out);
    append_in_a(out, domain->modulus, (size_t)domain->degree + 1, false);
    api_end_text(out);
}

/* These three write a coefficient with the sign that joins it to the sum. They return false if it
 * is 1 or -1, which is left for the monomial to stand for. */

static bool append_extension_coefficient(const style *s, const fmpq *number, bool is_first) {
    const rg_domain *domain = &s->job->domain;
    fmpz *digits = s->job->digits, *rest = fmpq_numref(s->job->scratch);
    size_t length = 0, nonzero = 0;
    for (fmpz_set(rest, fmpq_numref(number)); !fmpz_is_zero(rest); length++) {
        fmpz_fdiv_qr(rest, digits + length, rest, domain->characteristic);
        nonzero += !fmpz_is_zero(digits + length);
        if (s->is_recurrence && !fmpz_is_zero(digits + length)) {
            fmpz_sub(digits + length, domain->characteristic, digits + length);
        }
    }
    api_append(s->out, is_first ? "" : " + ");
    if (length == 1 && fmpz_is_one(digits)) {
        return false;
    }
    api_append(s->out, nonzero > 1 ? "(" : "");
    append_in_a(s->out, digits, length, s->is_latex);
    api_append(s->out, nonzero > 1 ? ")" : "");
    return true;
}

static bool append_residue(const style *s, const fmpq *number, bool is_first) {
    const fmpz *residue = fmpq_numref(number);
    if (s->is_recurrence) {
        fmpz_sub(fmpq_numref(s->job->scratch), s->job->domain.characteristic, residue);
        residue = fmpq_numref(s->job->scratch);
    }
    if (!is_first) {
        api_append(s->out, " + ");
    }
    if (fmpz_is_one(residue)) {
        return false;
    }
    api_append_big_integer(s->out, residue);
    return true;
}

static bool append_rational(const style *s, const fmpq *number, bool is_first) {
    bool is_negative = (fmpq_sgn(number) < 0) != s->is_recurrence;
    api_append(s->out, is_first ? (is_negative ? "-" : "") : (is_negative ? " - " : " + "));
    fmpq_abs(s->job->scratch, number);
    if (fmpq_is_one(s->job->scratch)) {
        return false;
    }
    if (!s->is_latex || fmpz_is_one(fmpq_denref(number))) {
        api_append_number(s->out, s->job->scratch);
        return true;
    }
    api_append(s->out, "\\\\frac{");
    api_append_big_integer(s->out, fmpq_numref(s->job->scratch));
    api_append(s->out, "}{");
    api_append_big_integer(s->out, fmpq_denref(s->job->scratch));
    api_append(s->out, "}");
    return true;
}

/* x12, x_12 and x(12) are x_{12}; a longer name is set as one word. */
static void append_latex_variable(api_writer *out, const char *name) {
    const char *subscript = name + 1 + (name[1] == '_' || name[1] == '(');
    size_t digits = strspn(subscript, "0123456789");
    if (name[1] == '\0') {
        api_append(out, name);
    } else if (digits > 0 && (subscript[digits] == '\0' || subscript[digits] == ')')) {
        api_append_bytes(out, name, 1);
        api_append(out, "_{");
        api_append_bytes(out, subscript, digits);
        api_append(out, "}");
    } else {
        api_append(out, "\\\\mathit{");
        for (; *name; name++) {
            api_append(out, *name == '_' ? "\\\\" : "");
            api_append_bytes(out, name, 1);
        }
        api_append(out, "}");
    }
}

static void append_product_sign(const style *s) {
    api_append_bytes(s->out, s->is_latex ? " " : "*", 1);
}

static void append_monomial(const style *s, const rg_exponent *monomial, bool has_coefficient) {
    bool has_factor = has_coefficient;
    for (int k = 0; k < s->job->dimension; k++) {
        if (monomial[k] == 0) {
            continue;
        }
        if (has_factor) {
            append_product_sign(s);
        }
        has_factor = true;
        if (s->is_latex) {
            append_latex_variable(s->out, s->job->variables[k]);
        } else {
            for (const char *name = s->job->variables[k]; *name; name++) {
                api_append_bytes(s->out, name, 1);
            }
        }
        append_power(s->out, monomial[k], s->is_latex);
    }
    if (!has_factor) {
        api_append(s->out, "1");
    }
}

/* u(i+1,j), with i, j, k or else i1, i2... */
static void append_sequence_term(const style *s, const rg_exponent *shift, bool has_coefficient) {
    api_writer *out = s->out;
    if (has_coefficient) {
        append_product_sign(s);
    }
    if (s->is_latex) {
        api_append(out, "u_{");
    } else {
        api_append(out, "u(");
    }
    for (int k = 0; k < s->job->dimension; k++) {
        if (k > 0) {
            api_append(out, ",");
        }
        if (s->job->dimension <= SHORT_INDEX_NAMES) {
            api_append_bytes(out, &"ijk"[k], 1);
        } else {
            api_append(out, s->is_latex ? "i_{" : "i");
            api_append_count(out, (uint64_t)k + 1);
            api_append(out, s->is_latex ? "}" : "");
        }
        if (shift[k] > 0) {
            api_append(out, "+");
            api_append_count(out, shift[k]);
        }
    }
    api_append_bytes(out, s->is_latex ? "}" : ")", 1);
}

/* The terms from position `first` on. */
static void append_sum(const style *s, const rg_polynomial *polynomial, size_t first) {
    const rg_domain *domain = &s->job->domain;
    bool is_rational = rg_domain_is_rational(domain);
    if (polynomial->length <= first) {
        api_append(s->out, "0");
    }
    for (size_t i = first; i < polynomial->length; i++) {
        const fmpq *number = polynomial->coefficients + i;
        bool is_written = domain->degree > 1 ? append_extension_coefficient(s, number, i == first)
                          : is_rational || (fmpq_sgn(number) < 0 && !s->is_recurrence)
                              ? append_rational(s, number, i == first)
                              : append_residue(s, number, i == first);
        const rg_exponent *monomial = rg_monomial_at(polynomial->exponents, i, s->job->dimension);
        if (s->is_recurrence) {
            append_sequence_term(s, monomial, is_written);
        } else {
            append_monomial(s, monomial, is_written);
        }
    }
}

void api_append_polynomial(api_writer *out, const api_job *job, const rg_polynomial *polynomial) {
    append_sum(&(style){.out = out, .job = job}, polynomial, 0);
}

void api_append_latex(api_writer *out, const api_job *job, const rg_polynomial *polynomial) {
    append_sum(&(style){.out = out, .job = job, .is_latex = true}, polynomial, 0);
}

void api_write_polynomial(api_writer *out, const api_job *job, const rg_polynomial *polynomial) {
    api_begin_text(out);
    api_append_polynomial(out, job, polynomial);
    api_end_text(out);
}

static void write_recurrence(api_writer *out, const api_job *job, const rg_polynomial *relation,
                             bool is_latex) {
    style s = {out, job, is_latex, .is_recurrence = true};
    api_begin_text(out);
    append_sequence_term(&s, relation->exponents, false);
    api_append(out, " = ");
    append_sum(&s, relation, 1);
    api_end_text(out);
}

void api_write_forms(api_writer *out, const api_job *job, const rg_polynomial *relation,
                     unsigned forms) {
    if (forms & API_FORM_POLYNOMIAL) {
        api_key(out, "polynomial");
        api_write_polynomial(out, job, relation);
    }
    if (forms & API_FORM_TERMS) {
        api_key(out, "terms");
        api_write_terms(out, relation, job->dimension);
    }
    if (forms & API_FORM_RECURRENCE) {
        api_key(out, "recurrence");
        write_recurrence(out, job, relation, false);
    }
    if (forms & API_FORM_LATEX) {
        api_key(out, "latex");
        if (job->offset) { /* The relation is a sequence's. */
            write_recurrence(out, job, relation, true);
        } else {
            api_begin_text(out);
            api_append_latex(out, job, relation);
            api_end_text(out);
        }
    }
    api_key(out, "leading");
    api_write_monomial(out, relation->exponents, job->dimension);
}
