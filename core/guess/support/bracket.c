/* The terms lie in a layout of their own, so a bracket is one dot product over the stretches in
 * which the shifted support meets them. Many polynomials are tried at each shift, so the stretches
 * of each shift are kept. A term that is not yet read has a place too, and a zero there. */
#include "core/guess/support/bracket.h"

/* Once this many stretches have been found, a new shift takes the room of an old one. */
#define MOST_KEPT_RUNS ((size_t)1 << 22)

/* A place of the support that met a term not yet read. */
typedef struct {
    uint32_t place, term;
} gap;

/* How the first `covered` places of the support, at one shift, lie over the terms. */
typedef struct {
    size_t shift; /* Its position among the shifts. */
    size_t covered, run_count, gap_count;
    rg_run *runs;
    gap *gaps;
} overlay;

struct rg_brackets {
    rg_support support;
    rg_layout *terms;
    rg_elt *values;
    bool *is_read;
    size_t read_count;
    rg_monoset *shifts;
    overlay *overlays;
    size_t overlay_count, runs_found;
    rg_monomials wanted; /* Scratch. */
};

static void make_room(rg_brackets *brackets) {
    const rg_guess_run *run = brackets->support.run;
    size_t count = brackets->terms->set->list.count;
    brackets->values = rg_reserve(run->pool, brackets->values, count, run->field->size);
    brackets->is_read = rg_reserve(run->pool, brackets->is_read, count, sizeof(bool));
}

rg_brackets *rg_brackets_new(rg_support support, const rg_monomials *first) {
    const rg_guess_run *run = support.run;
    rg_brackets *brackets = RG_NEW(run->pool, rg_brackets, 1);
    *brackets = (rg_brackets){.support = support,
                              .terms = rg_layout_from(run->pool, first, run->dimension),
                              .read_count = first->count,
                              .shifts = rg_monoset_new(run->pool, run->dimension)};
    make_room(brackets);
    rg_sequence_gather(run->sequence, brackets->values, NULL, first->exponents, first->count);
    memset(brackets->is_read, true, first->count);
    return brackets;
}

static void note_gaps(rg_brackets *brackets, overlay *over, rg_run run) {
    make_room(brackets);
    const bool *start = brackets->is_read + run.b_start, *end = start + run.length;
    for (const bool *at = start; (at = memchr(at, false, (size_t)(end - at))) != NULL; at++) {
        uint32_t offset = (uint32_t)(at - start);
        over->gaps =
            rg_reserve(brackets->support.run->pool, over->gaps, over->gap_count + 1, sizeof(gap));
        over->gaps[over->gap_count++] = (gap){run.a_start + offset, run.b_start + offset};
    }
}

/* Returns false if it only lengthens the last one. */
static bool append_run(rg_pool *pool, overlay *over, rg_run run) {
    rg_run *last = over->run_count > 0 ? &over->runs[over->run_count - 1] : NULL;
    over->covered += run.length;
    if (last && last->b_start + last->length == run.b_start) {
        last->length += run.length;
        return false;
    }
    over->runs = rg_reserve(pool, over->runs, over->run_count + 1, sizeof run);
    over->runs[over->run_count++] = run;
    return true;
}

static overlay *overlay_for(rg_brackets *brackets, const rg_exponent *shift, size_t length) {
    rg_pool *pool = brackets->support.run->pool;
    size_t position = rg_monoset_add(brackets->shifts, shift);
    if (position == brackets->overlay_count && brackets->runs_found < MOST_KEPT_RUNS) {
        brackets->overlays =
            rg_reserve(pool, brackets->overlays, ++brackets->overlay_count, sizeof(overlay));
    }
    overlay *over = &brackets->overlays[position % brackets->overlay_count];
    if (over->shift != position) {
        *over = (overlay){.shift = position, .runs = over->runs, .gaps = over->gaps};
    }
    while (over->covered < length) {
        rg_run run = rg_layout_reach(brackets->support.layout, over->covered, length, shift,
                                     brackets->terms);
        if (brackets->read_count < brackets->terms->set->list.count) {
            note_gaps(brackets, over, run);
        }
        brackets->runs_found += append_run(pool, over, run);
    }
    return over;
}

/* Lists the unread terms that meet a non-zero coefficient, and forgets the gaps since filled. */
static void list_wanted(rg_brackets *brackets, overlay *over, rg_dense f) {
    const rg_guess_run *run = brackets->support.run;
    size_t kept = 0;
    brackets->wanted.count = 0;
    for (size_t i = 0; i < over->gap_count; i++) {
        gap open = over->gaps[i];
        if (brackets->is_read[open.term]) {
            continue;
        }
        over->gaps[kept++] = open;
        if (open.place < f.length &&
            !rg_is_zero(run->field, rg_at(run->field, f.coefficients, open.place))) {
            rg_monomials_push(run->pool, &brackets->wanted,
                              rg_monoset_at(brackets->terms->set, open.term), run->dimension);
        }
    }
    over->gap_count = kept;
}

static void read_wanted(rg_brackets *brackets) {
    const rg_guess_run *run = brackets->support.run;
    rg_source_fetch(run->source, &brackets->wanted);
    for (size_t i = 0; i < brackets->wanted.count; i++) {
        const rg_exponent *index = rg_monomial_at(brackets->wanted.exponents, i, run->dimension);
        size_t term = rg_monoset_find(brackets->terms->set, index);
        rg_sequence_term(run->sequence, rg_at(run->field, brackets->values, term), index);
        brackets->is_read[term] = true;
        brackets->read_count++;
    }
}

void rg_bracket(rg_brackets *brackets, rg_elt *out, const rg_exponent *shift, rg_dense f) {
    const rg_field *field = brackets->support.run->field;
    if (f.length == 0) {
        rg_vec_zero(field, out, 1);
        return;
    }
    overlay *over = overlay_for(brackets, shift, f.length);
    list_wanted(brackets, over, f);
    if (brackets->wanted.count > 0) {
        read_wanted(brackets);
    }
    size_t count = over->run_count;
    while (over->runs[count - 1].a_start >= f.length) {
        count--;
    }
    rg_run *last = &over->runs[count - 1], whole = *last;
    last->length = (uint32_t)f.length - last->a_start;
    rg_vec_dot_runs(field, out, f.coefficients, brackets->values, over->runs, count);
    *last = whole;
}

bool rg_bracket_is_possible(rg_brackets *brackets, const rg_exponent *shift, rg_dense f) {
    const rg_guess_run *run = brackets->support.run;
    list_wanted(brackets, overlay_for(brackets, shift, f.length), f);
    for (size_t i = 0; i < brackets->wanted.count; i++) {
        if (!rg_source_has(run->source,
                           rg_monomial_at(brackets->wanted.exponents, i, run->dimension))) {
            return false;
        }
    }
    return true;
}
