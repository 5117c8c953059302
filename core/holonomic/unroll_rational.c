/* A recurrence over Q, on integers over one denominator.
 *
 * Once the terms are large, a step costs their whole length. The matrices of many steps are then
 * multiplied together first, by binary splitting, until their product is as large as a term. */
#include <math.h>

#include <flint/fmpq_vec.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly.h>
#include <flint/fmpz_vec.h>

#include "core/holonomic/unroll.h"

#define DEFAULT_MAX_DIGITS 1000000
/* The most products of a coefficient's term by an index, in one request. */
#define MOST_WORK 4e8
#define STEP_WORK 8
/* Terms of fewer bits are made one by one, and are too small to show how fast they grow. */
#define LARGE_BITS 16384
#define SHORTEST_LEAP 16
/* Terms that grow by this factor as the index doubles keep growing at least in proportion. */
#define STEADY_GROWTH 1.9
/* A projected size is off by less than this factor. */
#define PROJECTION_SLACK 1.1

typedef struct {
    const rg_unrolling *u;
    slong order;
    fmpz *coefficients; /* Integers: degree + 1 for each shift up to the order. */
    fmpz *weights;      /* Their values at one site. */
    fmpz *window;       /* The last terms' numerators, their denominator, and a spare integer. */
    fmpz *spare;
    size_t index;                     /* Of the next term. */
    size_t marked_index, marked_bits; /* The terms' size at about half that index. */
    double kept_bytes;
} walker;

static void import_recurrence(rg_pool *pool, walker *w) {
    const rg_holonomic_relation *recurrence = w->u->request->recurrence;
    size_t length = w->u->degree + 1, count = length * (w->u->order + 1);
    fmpq *dense = rg_rationals_new(pool, count);
    for (size_t k = 0; k < recurrence->exponents.count; k++) {
        const rg_polynomial *f = &recurrence->coefficients[k];
        for (size_t i = 0; i < f->length; i++) {
            fmpq_set(dense + recurrence->exponents.exponents[k] * length + f->exponents[i],
                     f->coefficients + i);
        }
    }
    w->coefficients = rg_integers_new(pool, count);
    _fmpq_vec_get_fmpz_vec_fmpz(w->coefficients, w->spare, dense, (slong)count);
}

/* The coefficients of the equation that gives the term at `index`, from shift `first` on. */
static void set_weights(const walker *w, size_t index, slong first) {
    slong length = (slong)w->u->degree + 1;
    fmpz_set_si(w->spare, w->u->request->offset);
    fmpz_add_ui(w->spare, w->spare, index - w->u->order);
    for (slong k = first; k <= w->order; k++) {
        _fmpz_poly_evaluate_horner_fmpz(w->weights + k, w->coefficients + k * length, length,
                                        w->spare);
    }
}

static void require_leading(const walker *w, size_t index) {
    if (fmpz_is_zero(w->weights + w->order)) {
        fmpz_set_ui(w->spare, index);
        rg_fail_for_leading_zero(w->u, w->spare);
    }
}

/* Divides the window and its denominator by their common factor. */
static void reduce(const walker *w) {
    fmpz_abs(w->spare, w->window + w->order);
    for (slong k = w->order; k-- > 0 && !fmpz_is_one(w->spare);) {
        fmpz_gcd(w->spare, w->spare, w->window + k);
    }
    if (!fmpz_is_one(w->spare)) {
        _fmpz_vec_scalar_divexact_fmpz(w->window, w->window, w->order + 1, w->spare);
    }
}

/* Only the leading coefficient is cancelled, since a gcd with it is cheap. */
static void step(walker *w) {
    fmpz *next = w->window + w->order + 1, *leading = w->weights + w->order;
    set_weights(w, w->index, 0);
    require_leading(w, w->index++);
    if (w->order == 0) {
        return;
    }
    fmpz_zero(next);
    for (slong k = 0; k < w->order; k++) {
        fmpz_submul(next, w->weights + k, w->window + k);
    }
    fmpz_gcd(w->spare, next, leading);
    fmpz_divexact(next, next, w->spare);
    fmpz_divexact(leading, leading, w->spare);
    for (slong k = 1; k < w->order; k++) {
        fmpz_swap(w->window + k - 1, w->window + k);
    }
    if (!fmpz_is_one(leading)) {
        _fmpz_vec_scalar_mul_fmpz(w->window, w->window, w->order + 1, leading);
    }
    fmpz_swap(w->window + w->order - 1, next);
    if (!fmpz_is_one(w->window + w->order) && w->index % SHORTEST_LEAP == 0 &&
        fmpz_bits(w->window + w->order) < LARGE_BITS) {
        reduce(w);
    }
}

/* The matrix that takes the window and its denominator through some steps. Nothing here fails. */
static void multiply_steps(const walker *w, fmpz_mat_t product, size_t index, size_t steps) {
    slong order = w->order;
    fmpz_mat_init(product, order + 1, order + 1);
    if (steps == 1) {
        set_weights(w, index, 0);
        for (slong k = 0; k < order; k++) {
            fmpz_neg(fmpz_mat_entry(product, order - 1, k), w->weights + k);
            fmpz_set(fmpz_mat_entry(product, k + 1 < order ? k : order, k + 1), w->weights + order);
        }
        return;
    }
    fmpz_mat_t early, late;
    multiply_steps(w, early, index, steps / 2);
    multiply_steps(w, late, index + steps / 2, steps - steps / 2);
    fmpz_mat_mul(product, late, early);
    fmpz_mat_clear(late);
    fmpz_mat_clear(early);
}

static void leap(walker *w, size_t steps) {
    for (size_t t = 0; t < steps; t++) {
        set_weights(w, w->index + t, w->order);
        require_leading(w, w->index + t);
    }
    fmpz_mat_t product;
    multiply_steps(w, product, w->index, steps);
    for (slong i = 0; i <= w->order; i++) {
        fmpz_zero(w->weights + i);
        for (slong k = 0; k <= w->order; k++) {
            fmpz_addmul(w->weights + i, fmpz_mat_entry(product, i, k), w->window + k);
        }
    }
    fmpz_mat_clear(product);
    _fmpz_vec_swap(w->window, w->weights, w->order + 1);
    w->index += steps;
    reduce(w);
}

static size_t window_bits(const walker *w) {
    return (size_t)FLINT_ABS(_fmpz_vec_max_bits(w->window, w->order + 1));
}

static void require_digits(const walker *w, const fmpz *index, double bits) {
    size_t most = w->u->request->max_digits ? w->u->request->max_digits : DEFAULT_MAX_DIGITS;
    if (bits * log10(2) > (double)most) {
        rg_fail(RG_LIMIT_EXCEEDED, "/indices",
                "the term at index %s would have %.3g digits or more, and the limit is %zu; ask "
                "for a smaller index, or use a finite field",
                rg_unrolling_name(w->u, index), bits * log10(2), most);
    }
}

/* Each time that the index has doubled, refuses if the growth so far puts the last term, or all of
 * them together, beyond the limits. */
static void watch_growth(walker *w) {
    const rg_unrolling *u = w->u;
    if (w->index < 2 * w->marked_index) {
        return;
    }
    reduce(w);
    size_t bits = window_bits(w);
    if (bits >= LARGE_BITS && (double)bits >= STEADY_GROWTH * (double)w->marked_bits) {
        double rate = (double)(bits - w->marked_bits) / (double)(w->index - w->marked_index);
        double total = 0, last = 0;
        for (size_t i = 0; i < u->count; i++) {
            last = fmpz_get_d(rg_unrolling_index(u, i)) * rate / PROJECTION_SLACK;
            total += last;
        }
        require_digits(w, rg_unrolling_index(u, u->count - 1), last);
        rg_require_room(u->context->pool, total / 8, "/indices", "the terms asked for");
    }
    w->marked_index = w->index;
    w->marked_bits = bits;
}

static void advance(walker *w, size_t end) {
    while (w->index < end) {
        size_t bits = window_bits(w), steps = 0;
        if (bits >= LARGE_BITS && w->order > 0) {
            set_weights(w, w->index, 0);
            size_t growth = (size_t)FLINT_ABS(_fmpz_vec_max_bits(w->weights, w->order + 1)) + 1;
            steps = rg_min(rg_min(end - w->index, w->index), bits / growth);
        }
        if (steps >= SHORTEST_LEAP * w->u->order && steps > 0) {
            leap(w, steps);
        } else {
            step(w);
        }
        watch_growth(w);
    }
}

static void keep_term(walker *w, fmpq *value, const fmpz *index) {
    if (w->order > 0) {
        fmpq_set_fmpz_frac(value, w->window + w->order - 1, w->window + w->order);
    }
    require_digits(w, index, (double)fmpq_height_bits(value) - 1);
    w->kept_bytes += (double)(fmpz_bits(fmpq_numref(value)) + fmpz_bits(fmpq_denref(value))) / 8;
    rg_require_room(w->u->context->pool, w->kept_bytes, "/indices", "the terms asked for");
}

void rg_unroll_rational(rg_pool *pool, const rg_unrolling *u) {
    const rg_values *known = &u->request->known_terms;
    double most_steps = MOST_WORK / (STEP_WORK + ((double)u->order + 1) * ((double)u->degree + 1));
    const fmpz *last = rg_unrolling_index(u, u->count - 1);
    if (fmpz_cmp_ui(last, known->count + (ulong)most_steps) > 0) {
        rg_fail_for_distance(u, last, most_steps);
    }
    walker w = {u, (slong)u->order, .index = known->count};
    w.weights = rg_integers_new(pool, u->order + 1);
    w.window = rg_integers_new(pool, u->order + 2);
    w.spare = rg_integers_new(pool, 1);
    import_recurrence(pool, &w);
    fmpz_one(w.window + w.order);
    if (w.order > 0) {
        _fmpq_vec_get_fmpz_vec_fmpz(w.window, w.window + w.order,
                                    known->values + known->count - u->order, w.order);
    }
    w.marked_index = w.index;
    w.marked_bits = window_bits(&w);
    for (size_t i = 0; i < u->count; i++) {
        const fmpz *index = rg_unrolling_index(u, i);
        advance(&w, fmpz_get_ui(index) + 1);
        keep_term(&w, u->values + u->places[i], index);
    }
}
