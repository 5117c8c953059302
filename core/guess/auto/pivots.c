#include "core/guess/auto/pivots.h"

/* A table that determines the whole basis never makes a pivot move. Moves serve holes, and the
 * edges of small tables; at the edge of a large one they cost much and can confirm nothing. */
enum { SMALL_STAIRCASE = 64 };
#define WORK_AROUND_HOLES ((uint64_t)1 << 31)

typedef struct {
    rg_upoly polynomial;
    rg_elt *inverse; /* Of its value at its row. */
    size_t row;
} pivot;

typedef struct {
    size_t position;
    pivot before;
} move;

struct rg_pivots {
    rg_pool *pool;
    const rg_guess_run *run;
    const rg_checker *checker;
    rg_rows *rows;
    size_t floor, count;
    pivot *list;
    uint32_t *at_row; /* A position in the list plus one, or 0. */
    size_t end;       /* No pivot lies at this row or after it. */
    move *moves;
    size_t move_count;
    uint64_t work_on_moves;
};

rg_pivots *rg_pivots_new(rg_pool *pool, const rg_guess_run *run, const rg_checker *checker,
                         rg_rows *rows, size_t floor) {
    rg_pivots *pivots = RG_NEW(pool, rg_pivots, 1);
    *pivots = (rg_pivots){pool, run,   checker,
                          rows, floor, .at_row = RG_NEW(pool, uint32_t, checker->count)};
    return pivots;
}

static void place(rg_pivots *pivots, size_t position, size_t row, rg_upoly polynomial,
                  const rg_elt *value) {
    const rg_field *field = pivots->run->field;
    pivots->list[position] = (pivot){polynomial, rg_vec_new(pivots->pool, field, 1), row};
    rg_inv(field, pivots->list[position].inverse, value);
    pivots->at_row[row] = (uint32_t)position + 1;
    pivots->end = rg_max(pivots->end, row + 1);
}

void rg_pivots_add(rg_pivots *pivots, size_t row, rg_upoly polynomial, const rg_elt *value) {
    pivots->list = rg_reserve(pivots->pool, pivots->list, pivots->count + 1, sizeof(pivot));
    place(pivots, pivots->count++, row, polynomial, value);
}

rg_reduction_end rg_pivots_reduce(rg_pivots *pivots, rg_reduction *reduction, size_t patience) {
    const rg_field *field = pivots->run->field;
    const rg_upoly f = reduction->polynomial;
    for (size_t passed = 0; reduction->row < pivots->checker->count; reduction->row++) {
        size_t row = reduction->row, position = pivots->at_row[row];
        if (passed == patience) {
            return RG_PASSES_MANY;
        }
        if (position == 0 && rg_rows_is_implied(pivots->rows, row)) {
            continue;
        }
        const rg_elt *terms = rg_rows_terms(pivots->rows, row, reduction->candidate);
        if (!terms) {
            reduction->first_gap = rg_min(reduction->first_gap, row);
            continue;
        }
        rg_vec_dot(field, reduction->value, terms, f.coefficients, f.length);
        passed += row >= pivots->end;
        if (rg_is_zero(field, reduction->value)) {
            continue;
        }
        if (position == 0) {
            return RG_FAILS;
        }
        const pivot *p = &pivots->list[position - 1];
        rg_mul(field, reduction->value, reduction->value, p->inverse);
        rg_vec_submul(field, f.coefficients, reduction->value, p->polynomial.coefficients,
                      p->polynomial.length);
    }
    return RG_PASSES_ALL;
}

static bool move_pivot(rg_pivots *pivots, size_t position, const rg_exponent *candidate,
                       size_t size) {
    const rg_field *field = pivots->run->field;
    bool has_holes = rg_checker_has_holes(pivots->checker);
    if (size > SMALL_STAIRCASE && !(has_holes && pivots->work_on_moves < WORK_AROUND_HOLES)) {
        return false;
    }
    pivot before = pivots->list[position];
    RG_SCALAR(field, value);
    rg_reduction moved = {
        {rg_vec_new(pivots->pool, field, size), size}, candidate, before.row + 1, value, SIZE_MAX};
    rg_vec_copy(field, moved.polynomial.coefficients, before.polynomial.coefficients,
                before.polynomial.length);
    uint64_t work = field->counts->multiplications;
    rg_reduction_end end = rg_pivots_reduce(pivots, &moved, SIZE_MAX);
    pivots->work_on_moves += field->counts->multiplications - work;
    if (end != RG_FAILS) {
        rg_release(moved.polynomial.coefficients);
        return false;
    }
    pivots->moves = rg_reserve(pivots->pool, pivots->moves, pivots->move_count + 1, sizeof(move));
    pivots->moves[pivots->move_count++] = (move){position, before};
    pivots->at_row[before.row] = 0;
    place(pivots, position, moved.row, moved.polynomial, value);
    return true;
}

bool rg_pivots_adapt(rg_pivots *pivots, const rg_exponent *candidate, size_t staircase_size) {
    for (size_t row = pivots->floor; row-- > 0;) {
        if (!rg_rows_reach(pivots->rows, row, candidate)) {
            return false;
        }
    }
    for (size_t position = pivots->count; position-- > 0;) {
        if (!rg_rows_reach(pivots->rows, pivots->list[position].row, candidate) &&
            !move_pivot(pivots, position, candidate, staircase_size)) {
            return false;
        }
    }
    return true;
}

bool rg_pivots_may_keep(const rg_pivots *pivots, const rg_monoset *staircase) {
    for (size_t i = 0; i < pivots->move_count && !rg_checker_has_holes(pivots->checker); i++) {
        if (rg_monoset_has(staircase, rg_rows_shift(pivots->rows, pivots->moves[i].before.row))) {
            return false;
        }
    }
    return true;
}

void rg_pivots_keep(rg_pivots *pivots) {
    pivots->move_count = 0;
}

void rg_pivots_undo(rg_pivots *pivots) {
    while (pivots->move_count > 0) {
        const move *m = &pivots->moves[--pivots->move_count];
        pivot *p = &pivots->list[m->position];
        pivots->at_row[p->row] = 0;
        rg_release(p->polynomial.coefficients);
        rg_release(p->inverse);
        *p = m->before;
        pivots->at_row[p->row] = (uint32_t)m->position + 1;
    }
}
