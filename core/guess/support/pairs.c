#include "core/guess/support/pairs.h"

#define NO_PLACE UINT32_MAX
/* Many pairs take in the same recent terms, so the placements of that many are kept. */
enum { KEPT_PLACEMENTS = 64 };

/* Entry from[i] of one vector goes to entry to[i] of another. `from` increases. */
typedef struct {
    size_t count;
    uint32_t *from, *to;
} placement;

/* A staircase monomial as a variable times an earlier one. */
typedef struct {
    uint32_t parent;
    int variable;
} descent;

struct rg_mirror {
    const rg_guess_run *run;
    const rg_monoset *staircase;
    rg_monoset *terms;
    rg_elt *values;
    uint32_t *parents; /* For each term and variable, the place of their quotient or NO_PLACE. */
    placement *by_variable; /* From each term that the variable divides, to that quotient. */
    size_t descent_count;
    descent *descents;
    /* For a term w, from each staircase monomial s that divides it, to w / s. */
    placement by_term[KEPT_PLACEMENTS];
    size_t placed_terms[KEPT_PLACEMENTS]; /* One more than w's place. */
    uint32_t *quotients;                  /* Scratch, as are these: */
    rg_elt *gathered, *sums;
};

rg_mirror *rg_mirror_new(const rg_guess_run *run, const rg_monoset *staircase) {
    rg_mirror *mirror = RG_NEW(run->pool, rg_mirror, 1);
    mirror->run = run;
    mirror->staircase = staircase;
    mirror->terms = rg_monoset_new(run->pool, run->dimension);
    mirror->by_variable = RG_NEW(run->pool, placement, run->dimension);
    return mirror;
}

const rg_monoset *rg_mirror_terms(const rg_mirror *mirror) {
    return mirror->terms;
}

static void make_room(rg_pool *pool, placement *map, size_t count) {
    map->from = rg_reserve(pool, map->from, count, sizeof *map->from);
    map->to = rg_reserve(pool, map->to, count, sizeof *map->to);
}

static void append(placement *map, size_t from, uint32_t to) {
    map->from[map->count] = (uint32_t)from;
    map->to[map->count++] = to;
}

void rg_mirror_add(rg_mirror *mirror, const rg_exponent *index, const rg_elt *value) {
    const rg_guess_run *run = mirror->run;
    size_t place = mirror->terms->list.count, n = (size_t)run->dimension;
    if (rg_monoset_add(mirror->terms, index) < place) {
        return;
    }
    mirror->values = rg_reserve(run->pool, mirror->values, place + 1, run->field->size);
    mirror->gathered = rg_reserve(run->pool, mirror->gathered, place + 1, run->field->size);
    mirror->sums = rg_reserve(run->pool, mirror->sums, place + 1, run->field->size);
    mirror->parents = rg_reserve(run->pool, mirror->parents, place + 1, n * sizeof(uint32_t));
    rg_set(run->field, rg_at(run->field, mirror->values, place), value);
    rg_monomial parent;
    rg_monomial_set(parent, index, run->dimension);
    for (size_t k = 0; k < n; k++) {
        uint32_t *quotient = &mirror->parents[place * n + k];
        *quotient = NO_PLACE;
        if (parent[k] > 0) {
            parent[k]--;
            *quotient = (uint32_t)rg_monoset_find(mirror->terms, parent);
            parent[k]++;
            make_room(run->pool, &mirror->by_variable[k], mirror->by_variable[k].count + 1);
            append(&mirror->by_variable[k], place, *quotient);
        }
    }
}

static void follow_staircase(rg_mirror *mirror) {
    const rg_guess_run *run = mirror->run;
    size_t size = mirror->staircase->list.count;
    mirror->descents = rg_reserve(run->pool, mirror->descents, size, sizeof(descent));
    mirror->quotients = rg_reserve(run->pool, mirror->quotients, size, sizeof(uint32_t));
    for (size_t i = rg_max(mirror->descent_count, 1); i < size; i++) {
        rg_monomial parent;
        rg_monomial_set(parent, rg_monoset_at(mirror->staircase, i), run->dimension);
        int k = 0;
        while (parent[k] == 0) {
            k++;
        }
        parent[k]--;
        mirror->descents[i] = (descent){(uint32_t)rg_monoset_find(mirror->staircase, parent), k};
    }
    mirror->descent_count = size;
}

/* The staircase may have grown since this was worked out, but a pair that has yet to take in the
 * term is older than the term, and so lies within it. */
static const placement *placement_for(rg_mirror *mirror, size_t term) {
    size_t slot = term % KEPT_PLACEMENTS, n = (size_t)mirror->run->dimension;
    placement *map = &mirror->by_term[slot];
    if (mirror->placed_terms[slot] == term + 1) {
        return map;
    }
    mirror->placed_terms[slot] = term + 1;
    follow_staircase(mirror);
    make_room(mirror->run->pool, map, mirror->descent_count);
    map->count = 0;
    uint32_t *quotients = mirror->quotients;
    for (size_t i = 0; i < mirror->descent_count; i++) {
        descent s = mirror->descents[i];
        quotients[i] = i == 0 ? (uint32_t)term
                       : quotients[s.parent] == NO_PLACE
                           ? NO_PLACE
                           : mirror->parents[quotients[s.parent] * n + (size_t)s.variable];
        if (quotients[i] != NO_PLACE) {
            append(map, i, quotients[i]);
        }
    }
    return map;
}

/* F += [w] * M/w * C. */
static void take_in(rg_mirror *mirror, rg_pair *pair, size_t term) {
    const rg_field *field = mirror->run->field;
    int n = mirror->run->dimension;
    const rg_elt *value = rg_at(field, mirror->values, term);
    const placement *map = placement_for(mirror, term);
    size_t count = map->count;
    while (count > 0 && map->from[count - 1] >= pair->length) {
        count--;
    }
    rg_vec_gather(field, mirror->gathered, pair->c, map->from, count);
    rg_vec_gather(field, mirror->sums, pair->f, map->to, count);
    rg_vec_addmul(field, mirror->sums, value, mirror->gathered, count);
    rg_vec_scatter(field, pair->f, mirror->sums, map->to, count);

    const rg_exponent *w = rg_monoset_at(mirror->terms, term);
    if (pair->lead && rg_monomial_divides(pair->lead, w, n)) {
        rg_monomial quotient;
        rg_monomial_div(quotient, w, pair->lead, n);
        rg_elt *entry = rg_at(field, pair->f, rg_monoset_find(mirror->terms, quotient));
        rg_add(field, entry, entry, value);
    }
}

/* F is most of the memory, so it grows by less than doubling. */
static void lengthen(const rg_mirror *mirror, rg_pair *pair) {
    const rg_guess_run *run = mirror->run;
    size_t count = mirror->terms->list.count;
    if (count > pair->room) {
        pair->room = count + count / 8 + 8;
        rg_elt *f = rg_vec_new(run->pool, run->field, pair->room);
        rg_vec_copy(run->field, f, pair->f, pair->widened);
        rg_release(pair->f);
        pair->f = f;
    }
}

void rg_pair_widen(rg_mirror *mirror, rg_pair *pair) {
    const rg_field *field = mirror->run->field;
    lengthen(mirror, pair);
    for (; pair->widened < mirror->terms->list.count; pair->widened++) {
        if (!rg_is_zero(field, rg_at(field, mirror->values, pair->widened))) {
            take_in(mirror, pair, pair->widened);
        }
    }
}

void rg_pair_shift_mirror(rg_mirror *mirror, rg_pair *pair, int variable, rg_pair *from) {
    const rg_field *field = mirror->run->field;
    const placement *map = &mirror->by_variable[variable];
    rg_pair_widen(mirror, from);
    lengthen(mirror, pair);
    pair->widened = from->widened;
    rg_vec_gather(field, mirror->gathered, from->f, map->from, map->count);
    rg_vec_scatter(field, pair->f, mirror->gathered, map->to, map->count);
}

void rg_pair_submul(rg_mirror *mirror, rg_pair *pair, const rg_elt *factor, rg_pair *divisor) {
    const rg_field *field = mirror->run->field;
    rg_pair_widen(mirror, divisor);
    rg_vec_submul(field, pair->f, factor, divisor->f, divisor->widened);
    rg_vec_submul(field, pair->c, factor, divisor->c, divisor->length);
}
