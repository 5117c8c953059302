/* Residues are kept as words and combined only when a reconstruction is tried, which happens each
 * time the primes have grown by a fixed fraction. A try starts with the coefficient that failed
 * last, so a hopeless one costs a single reconstruction. */
#include "core/lift/residues.h"

#include "core/base/parallel.h"

/* A value is believed only if it is this many bits shorter than the modulus allows. */
#define SPARE_BITS 20
#define GROWTH_DIVISOR 8
/* Below this many primes, a reconstruction is too quick to share among threads. */
#define THREADED_FROM_PRIMES 32
/* Each polynomial is reconstructed in parts, so that threads can share a single one. */
#define PARTS 2

typedef enum { UNSOLVED, GUESSED, SETTLED, GIVEN_UP } progress;

typedef struct {
    rg_polynomial polynomial;
    size_t offset;         /* Of its residues in an image's row. */
    size_t hardest[PARTS]; /* The place in each part that failed last. */
    bool has_failed[PARTS];
    progress state;
    bool is_kept; /* The task refused to give it up. */
} target;

struct rg_residues {
    rg_pool *pool;
    const rg_lift_task *task;
    size_t rank, count, width;
    target *targets;
    size_t prime_count, next_try;
    mp_limb_t *primes;
    mp_limb_t **rows;
};

rg_residues *rg_residues_new(rg_pool *pool, const rg_lift_task *task, const rg_image *image) {
    rg_residues *residues = RG_NEW(pool, rg_residues, 1);
    *residues = (rg_residues){.pool = pool,
                              .task = task,
                              .rank = image->rank,
                              .count = image->count,
                              .targets = RG_NEW(pool, target, image->count),
                              .next_try = 1};
    for (size_t i = 0; i < image->count; i++) {
        const rg_mpoly *f = &image->polynomials[i];
        residues->targets[i].polynomial = (rg_polynomial){
            f->length,
            rg_duplicate(pool, f->exponents, f->length, task->dimension * sizeof(rg_exponent)),
            rg_rationals_new(pool, f->length)};
        residues->targets[i].offset = residues->width;
        residues->width += f->length;
    }
    return residues;
}

bool rg_residues_fit(const rg_residues *residues, const rg_image *image) {
    bool fits = residues->rank == image->rank && residues->count == image->count;
    for (size_t i = 0; fits && i < image->count; i++) {
        const rg_polynomial *f = &residues->targets[i].polynomial;
        size_t bytes = f->length * residues->task->dimension * sizeof(rg_exponent);
        fits = f->length == image->polynomials[i].length &&
               (bytes == 0 || memcmp(f->exponents, image->polynomials[i].exponents, bytes) == 0);
    }
    return fits;
}

size_t rg_residues_prime_count(const rg_residues *residues) {
    return residues->prime_count;
}

size_t rg_residues_wanted(const rg_residues *residues) {
    for (size_t i = 0; i < residues->count; i++) {
        if (residues->targets[i].state == UNSOLVED) {
            return residues->next_try - residues->prime_count;
        }
    }
    return 1;
}

/* One try at reconstruction, from all the primes so far. */
typedef struct {
    rg_residues *residues;
    fmpz_comb_t comb;
    fmpz *modulus, *bound; /* Numerators and denominators are sought up to `bound`. */
} attempt;

/* One thread's working space. */
typedef struct {
    const attempt *shared;
    fmpz_comb_temp_t temp;
    mp_limb_t *column;
    fmpz_t residue, scaled, denominator;
} workspace;

static void workspace_init(workspace *w, const attempt *shared) {
    w->shared = shared;
    fmpz_comb_temp_init(w->temp, shared->comb);
    w->column = flint_malloc(shared->residues->prime_count * sizeof *w->column);
    fmpz_init(w->residue);
    fmpz_init(w->scaled);
    fmpz_init_set_ui(w->denominator, 1);
}

static void workspace_clear(workspace *w) {
    fmpz_comb_temp_clear(w->temp);
    flint_free(w->column);
    fmpz_clear(w->residue);
    fmpz_clear(w->scaled);
    fmpz_clear(w->denominator);
}

/* The coefficients of one polynomial mostly share a denominator. Once that is known, a numerator is
 * read off directly, and may take nearly all the bits of the modulus. */
static bool reconstruct_number(workspace *w, fmpq *out, size_t column) {
    const attempt *a = w->shared;
    for (size_t i = 0; i < a->residues->prime_count; i++) {
        w->column[i] = a->residues->rows[i][column];
    }
    fmpz_multi_CRT_ui(w->residue, w->column, a->comb, w->temp, 0);
    fmpz_mul(w->scaled, w->residue, w->denominator);
    fmpz_smod(w->scaled, w->scaled, a->modulus);
    if (fmpz_bits(w->scaled) + SPARE_BITS < fmpz_bits(a->modulus)) {
        fmpq_set_fmpz_frac(out, w->scaled, w->denominator);
        return true;
    }
    if (!fmpq_reconstruct_fmpz_2(out, w->residue, a->modulus, a->bound, a->bound)) {
        return false;
    }
    fmpz_lcm(w->denominator, w->denominator, fmpq_denref(out));
    if (fmpz_cmp(w->denominator, a->bound) > 0) {
        fmpz_set(w->denominator, fmpq_denref(out));
    }
    return true;
}

static void reconstruct_part(void *argument, size_t position) {
    const attempt *shared = argument;
    target *t = &shared->residues->targets[position / PARTS];
    size_t part = position % PARTS, start = t->polynomial.length * part / PARTS;
    size_t length = t->polynomial.length * (part + 1) / PARTS - start, first = t->hardest[part];
    if (t->state != UNSOLVED) {
        return;
    }
    workspace w;
    workspace_init(&w, shared);
    t->has_failed[part] = false;
    for (size_t i = 0; i < length && !t->has_failed[part]; i++) {
        t->hardest[part] = (first + i) % length;
        size_t term = start + t->hardest[part];
        t->has_failed[part] =
            !reconstruct_number(&w, t->polynomial.coefficients + term, t->offset + term);
    }
    workspace_clear(&w);
}

/* Returns the bits that a numerator and a denominator could both have. */
static size_t reconstruct(rg_residues *residues, int threads) {
    fmpz *numbers = rg_integers_new(residues->pool, 2);
    attempt a = {.residues = residues, .modulus = numbers, .bound = numbers + 1};
    fmpz_one(a.modulus);
    for (size_t i = 0; i < residues->prime_count; i++) {
        fmpz_mul_ui(a.modulus, a.modulus, residues->primes[i]);
    }
    size_t bits = (fmpz_bits(a.modulus) - SPARE_BITS) / 2;
    fmpz_setbit(a.bound, bits);
    fmpz_comb_init(a.comb, residues->primes, (slong)residues->prime_count);
    rg_parallel_for(residues->prime_count >= THREADED_FROM_PRIMES ? threads : 1,
                    PARTS * residues->count, reconstruct_part, &a);
    fmpz_comb_clear(a.comb);
    for (size_t i = 0; i < residues->count; i++) {
        target *t = &residues->targets[i];
        if (t->state == UNSOLVED && !memchr(t->has_failed, true, PARTS)) {
            t->state = GUESSED;
        }
    }
    return bits;
}

static bool agrees(const target *t, const mp_limb_t *row, mp_limb_t prime) {
    for (size_t i = 0; i < t->polynomial.length; i++) {
        const fmpq *c = t->polynomial.coefficients + i;
        unsigned __int128 product =
            (unsigned __int128)fmpz_fdiv_ui(fmpq_denref(c), prime) * row[t->offset + i];
        if (product % prime != fmpz_fdiv_ui(fmpq_numref(c), prime)) {
            return false;
        }
    }
    return true;
}

static bool is_large(const rg_polynomial *f) {
    for (size_t i = 0; i < f->length; i++) {
        if (fmpq_height_bits(f->coefficients + i) > RG_LIFT_LARGE_BITS) {
            return true;
        }
    }
    return false;
}

static void offer_to_give_up(rg_residues *residues, const rg_image *image, size_t position) {
    const rg_lift_task *task = residues->task;
    target *t = &residues->targets[position];
    if (task->may_give_up && !t->is_kept) {
        t->is_kept = !task->may_give_up(task->state, image, position);
        t->state = t->is_kept ? t->state : GIVEN_UP;
    }
}

static const mp_limb_t *store(rg_residues *residues, const rg_image *image) {
    size_t count = residues->prime_count + 1;
    residues->primes = rg_reserve(residues->pool, residues->primes, count, sizeof(mp_limb_t));
    residues->rows = rg_reserve(residues->pool, residues->rows, count, sizeof(mp_limb_t *));
    mp_limb_t *row = rg_alloc_raw(residues->pool, residues->width, sizeof *row);
    for (size_t i = 0; i < image->count; i++) {
        /* The primes are of the kind whose elements are words. */
        rg_vec_copy(image->field, (rg_elt *)(row + residues->targets[i].offset),
                    image->polynomials[i].coefficients, image->polynomials[i].length);
    }
    residues->primes[residues->prime_count] = image->field->prime;
    residues->rows[residues->prime_count++] = row;
    return row;
}

static void try_unsolved(rg_residues *residues, const rg_image *image, int threads) {
    size_t bits = reconstruct(residues, threads);
    /* Even, so that two threads share the runs evenly. */
    size_t step = 2 * (1 + residues->prime_count / (2 * GROWTH_DIVISOR));
    if (bits < RG_LIFT_LARGE_BITS && residues->task->may_give_up) {
        step = rg_min(step, 1 + 2 * (RG_LIFT_LARGE_BITS - bits) / (RG_LIFT_PRIME_BITS - 1));
    }
    residues->next_try = residues->prime_count + step;
    for (size_t i = 0; bits >= RG_LIFT_LARGE_BITS && i < residues->count; i++) {
        if (residues->targets[i].state == UNSOLVED) {
            offer_to_give_up(residues, image, i);
        }
    }
}

static size_t count_in(const rg_residues *residues, progress state) {
    size_t count = 0;
    for (size_t i = 0; i < residues->count; i++) {
        count += residues->targets[i].state == state;
    }
    return count;
}

bool rg_residues_add(rg_residues *residues, const rg_image *image, int threads) {
    const mp_limb_t *row = store(residues, image);
    for (size_t i = 0; i < residues->count; i++) {
        target *t = &residues->targets[i];
        if (t->state == GUESSED) {
            t->state = agrees(t, row, image->field->prime) ? SETTLED : UNSOLVED;
            if (t->state == SETTLED && is_large(&t->polynomial)) {
                offer_to_give_up(residues, image, i);
            }
        }
    }
    if (count_in(residues, UNSOLVED) > 0 && residues->prime_count >= residues->next_try) {
        try_unsolved(residues, image, threads);
    }
    /* Even an empty result takes two primes: its shape is then borne out too. */
    return residues->prime_count > 1 &&
           count_in(residues, SETTLED) + count_in(residues, GIVEN_UP) == residues->count;
}

rg_lifted rg_residues_candidate(const rg_residues *residues, const rg_image *image) {
    rg_lifted lifted = {image, residues->count,
                        RG_NEW(residues->pool, rg_polynomial, residues->count),
                        RG_NEW(residues->pool, bool, residues->count)};
    for (size_t i = 0; i < residues->count; i++) {
        lifted.is_missing[i] = residues->targets[i].state == GIVEN_UP;
        if (!lifted.is_missing[i]) {
            lifted.polynomials[i] = residues->targets[i].polynomial;
        }
    }
    return lifted;
}

void rg_residues_reject(rg_residues *residues) {
    for (size_t i = 0; i < residues->count; i++) {
        if (residues->targets[i].state == SETTLED) {
            residues->targets[i].state = UNSOLVED;
        }
    }
    residues->next_try = residues->prime_count + 1 + residues->prime_count / 2;
}
