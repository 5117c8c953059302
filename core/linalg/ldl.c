/* LDL^T by bordering. For a new row r, solving L w = r gives the row of L as w / D, and the pivot
 * as r's diagonal entry less the dot product of those two.
 *
 * L is kept in panels of rows, each a dense matrix, so it grows without being moved and a panel
 * takes part in matrix products as it stands. Several vectors are solved for at once as the
 * columns of a matrix, so that the vector kernels run across them. */
#include "core/base/context.h"
#include "core/base/parallel.h"
#include "core/linalg/matrix.h"

enum {
    PANEL_ROWS = 96,
    WIDE_PANEL_ROWS = 12, /* For elements of more than WIDE_BYTES, to waste less room. */
    WIDE_BYTES = 32,
    MIN_BLOCK = 8,    /* Fewer vectors than this are solved for one by one. */
    SMALL_BLOCK = 24, /* A block of so many rows is factored a row at a time. */
    /* Rows taken in at once. They are work lost if one of the first is singular. */
    MAX_BLOCK = 384,
    ROOM_GROWTH = 4,
    MIN_THREADED_SIZE = 256,
    SHARE_UNIT = 48, /* Rows that a thread takes at once. */
};

struct rg_ldl {
    rg_pool *pool;
    const rg_field *field;
    size_t size, panel_count;
    rg_matrix *panels;
    rg_elt *inverses; /* 1 / D */
    rg_elt *work;     /* Room for a row. */
};

rg_ldl *rg_ldl_new(rg_pool *pool, const rg_field *field) {
    rg_ldl *ldl = RG_NEW(pool, rg_ldl, 1);
    ldl->pool = pool;
    ldl->field = field;
    return ldl;
}

size_t rg_ldl_size(const rg_ldl *ldl) {
    return ldl->size;
}

static size_t panel_rows(const rg_ldl *ldl) {
    return ldl->field->size > WIDE_BYTES ? WIDE_PANEL_ROWS : PANEL_ROWS;
}

/* A window of L whose rows lie in one panel. */
static rg_matrix lower(const rg_ldl *ldl, size_t row, size_t column, size_t rows, size_t columns) {
    return rg_matrix_window(ldl->field, ldl->panels[row / panel_rows(ldl)], row % panel_rows(ldl),
                            column, rows, columns);
}

static size_t panel_end(const rg_ldl *ldl, size_t row) {
    return (row / panel_rows(ldl) + 1) * panel_rows(ldl);
}

static void make_room_for_row(rg_ldl *ldl) {
    if (ldl->size < ldl->panel_count * panel_rows(ldl)) {
        return;
    }
    size_t size = ldl->field->size, width = panel_end(ldl, ldl->size);
    ldl->inverses = rg_reserve(ldl->pool, ldl->inverses, width, size);
    ldl->work = rg_reserve(ldl->pool, ldl->work, width, size);
    ldl->panels = rg_reserve(ldl->pool, ldl->panels, ldl->panel_count + 1, sizeof *ldl->panels);
    rg_elt *entries = rg_alloc_raw(ldl->pool, panel_rows(ldl), width * size);
    ldl->panels[ldl->panel_count++] = (rg_matrix){entries, panel_rows(ldl), width, width};
}

static rg_matrix rows_of(const rg_field *field, rg_matrix a, size_t first, size_t count) {
    return rg_matrix_window(field, a, first, 0, count, a.columns);
}

/* Solves with the block of L that starts at (from, from), for one vector. The dot products with the
 * entries that are known when a panel begins do not wait for one another. */
static void forward_vector(const rg_ldl *ldl, size_t from, rg_elt *v, size_t length) {
    const rg_field *field = ldl->field;
    RG_SCALAR(field, sum);
    for (size_t done = 0, count; done < length; done += count) {
        count = rg_min(length, panel_end(ldl, from + done) - from) - done;
        rg_elt *part = rg_at(field, v, done);
        rg_matrix_mul_transposed(field, (rg_matrix){part, 1, count, count}, RG_SUBTRACT,
                                 (rg_matrix){v, 1, done, done},
                                 lower(ldl, from + done, from, count, done));
        rg_matrix triangle = lower(ldl, from + done, from + done, count, count);
        for (size_t i = 1; i < count; i++) {
            rg_vec_dot(field, sum, rg_matrix_at(field, triangle, i, 0), part, i);
            rg_sub(field, rg_at(field, part, i), rg_at(field, part, i), sum);
        }
    }
}

/* The same for the columns of `w`: within one panel by halving, otherwise the last panel last. */
static void forward(const rg_ldl *ldl, size_t from, rg_matrix w) {
    const rg_field *field = ldl->field;
    if (w.rows <= 1) {
        return;
    }
    size_t last_start = panel_end(ldl, from + w.rows - 1) - panel_rows(ldl);
    size_t split = last_start > from ? last_start - from : w.rows / 2, rest = w.rows - split;
    forward(ldl, from, rows_of(field, w, 0, split));
    rg_matrix_mul(field, rows_of(field, w, split, rest), RG_SUBTRACT,
                  lower(ldl, from + split, from, rest, split), rows_of(field, w, 0, split));
    forward(ldl, from + split, rows_of(field, w, split, rest));
}

/* Solves with the transpose of that block. `room` holds a panel. */
static void backward(const rg_ldl *ldl, size_t from, rg_matrix w, rg_elt *room) {
    const rg_field *field = ldl->field;
    if (w.rows <= 1) {
        return;
    }
    size_t last_start = panel_end(ldl, from + w.rows - 1) - panel_rows(ldl);
    size_t split = last_start > from ? last_start - from : w.rows / 2, rest = w.rows - split;
    backward(ldl, from + split, rows_of(field, w, split, rest), room);
    rg_matrix turned = {room, split, rest, rest};
    rg_matrix_transpose(field, turned, lower(ldl, from + split, from, rest, split));
    rg_matrix_mul(field, rows_of(field, w, 0, split), RG_SUBTRACT, turned,
                  rows_of(field, w, split, rest));
    backward(ldl, from, rows_of(field, w, 0, split), room);
}

static void backward_vector(const rg_ldl *ldl, rg_elt *v, size_t length) {
    const rg_field *field = ldl->field;
    for (size_t end = length, start; end > 0; end = start) {
        start = panel_end(ldl, end - 1) - panel_rows(ldl);
        size_t count = end - start;
        rg_elt *part = rg_at(field, v, start);
        rg_matrix triangle = lower(ldl, start, start, count, count);
        for (size_t i = count; i-- > 1;) {
            rg_vec_submul(field, part, rg_at(field, part, i), rg_matrix_at(field, triangle, i, 0),
                          i);
        }
        rg_matrix_mul(field, (rg_matrix){v, 1, start, start}, RG_SUBTRACT,
                      (rg_matrix){part, 1, count, count}, lower(ldl, start, 0, count, start));
    }
}

/* Borders with a row from which the columns before `from` are eliminated already: there it holds
 * its entries of L, and from there on those of the Schur complement. */
static bool border(rg_ldl *ldl, size_t from, const rg_elt *row) {
    const rg_field *field = ldl->field;
    make_room_for_row(ldl);
    size_t n = ldl->size, rest = n - from;
    rg_elt *l = lower(ldl, n, 0, 1, n).entries, *w = ldl->work;
    rg_vec_copy(field, l, row, from);
    rg_vec_copy(field, w, rg_at(field, row, from), rest);
    forward_vector(ldl, from, w, rest);
    rg_vec_mul(field, rg_at(field, l, from), w, rg_at(field, ldl->inverses, from), rest);
    RG_SCALAR(field, pivot);
    rg_vec_dot(field, pivot, rg_at(field, l, from), w, rest);
    rg_sub(field, pivot, rg_at(field, row, n), pivot);
    if (rg_is_zero(field, pivot)) {
        return false;
    }
    rg_inv(field, rg_at(field, ldl->inverses, ldl->size++), pivot);
    return true;
}

bool rg_ldl_extend(rg_ldl *ldl, const rg_elt *row) {
    return border(ldl, 0, row);
}

/* square -= l * w, on and below the diagonal, and in small blocks above it. */
static void subtract_symmetric(const rg_field *field, rg_matrix square, rg_matrix l, rg_matrix w) {
    size_t n = square.rows, half = n / 2, rest = n - half;
    if (n <= PANEL_ROWS) {
        rg_matrix_mul(field, square, RG_SUBTRACT, l, w);
        return;
    }
    rg_matrix left = rg_matrix_window(field, w, 0, 0, w.rows, half);
    subtract_symmetric(field, rg_matrix_window(field, square, 0, 0, half, half),
                       rows_of(field, l, 0, half), left);
    rg_matrix_mul(field, rg_matrix_window(field, square, half, 0, rest, half), RG_SUBTRACT,
                  rows_of(field, l, half, rest), left);
    subtract_symmetric(field, rg_matrix_window(field, square, half, half, rest, rest),
                       rows_of(field, l, half, rest),
                       rg_matrix_window(field, w, 0, half, w.rows, rest));
}

/* Turns the rows of `l`, a stretch of a Schur complement from column `from` on, into those of L,
 * and leaves L^-1 times them in the columns of `w`. */
static void solve_rows(const rg_ldl *ldl, size_t from, rg_matrix l, rg_matrix w) {
    const rg_field *field = ldl->field;
    rg_matrix_transpose(field, w, l);
    forward(ldl, from, w);
    rg_matrix_transpose(field, l, w);
    for (size_t i = 0; i < l.rows; i++) {
        rg_elt *row = rg_matrix_at(field, l, i, 0);
        rg_vec_mul(field, row, row, rg_at(field, ldl->inverses, from), l.columns);
    }
}

/* Some of those rows, for a thread that has a field, a pool and counts to itself. */
typedef struct {
    rg_ldl ldl;
    rg_field field;
    rg_operations counts;
    size_t from;
    rg_matrix l, w;
} share;

static void solve_share(void *shares, size_t i) {
    const share *part = (const share *)shares + i;
    solve_rows(&part->ldl, part->from, part->l, part->w);
}

/* The rows do not depend on one another, so the threads start once and not for each product. */
static void solve_rows_on_threads(const rg_ldl *ldl, size_t from, rg_matrix l, rg_matrix w) {
    const rg_field *field = ldl->field;
    size_t units = (l.rows + SHARE_UNIT - 1) / SHARE_UNIT;
    size_t count = rg_min((size_t)field->threads, units);
    rg_pool *scratch = rg_pool_new(field->pool);
    share *shares = RG_NEW(scratch, share, count);
    for (size_t i = 0; i < count; i++) {
        share *part = shares + i;
        size_t first = i * units / count * SHARE_UNIT;
        size_t rows = rg_min(l.rows, (i + 1) * units / count * SHARE_UNIT) - first;
        *part = (share){*ldl,
                        *field,
                        {0},
                        from,
                        rows_of(field, l, first, rows),
                        rg_matrix_window(field, w, 0, first, w.rows, rows)};
        part->ldl.field = &part->field;
        part->field.counts = &part->counts;
        part->field.pool = rg_pool_new(scratch);
        part->field.threads = 1;
    }
    rg_parallel_for(field->threads, count, solve_share, shares);
    for (size_t i = 0; i < count; i++) {
        rg_operations_add(field->counts, &shares[i].counts);
    }
    rg_pool_free(scratch);
}

/* Eliminates from `rows` the columns from `from` up to the size. `room` holds as many entries. */
static void eliminate(const rg_ldl *ldl, size_t from, rg_matrix rows, rg_elt *room) {
    const rg_field *field = ldl->field;
    size_t count = ldl->size - from;
    rg_matrix l = rg_matrix_window(field, rows, 0, from, rows.rows, count);
    rg_matrix w = {room, count, rows.rows, rows.rows};
    bool is_large = field->threads > 1 && count >= MIN_THREADED_SIZE;
    (is_large ? solve_rows_on_threads : solve_rows)(ldl, from, l, w);
    subtract_symmetric(field, rg_matrix_window(field, rows, 0, ldl->size, l.rows, l.rows), l, w);
}

/* Borders with each of `rows`, which are as `border` takes them, until one is singular. */
static bool border_block(rg_ldl *ldl, size_t from, rg_matrix rows, rg_elt *room) {
    const rg_field *field = ldl->field;
    if (rows.rows >= MIN_BLOCK && from < ldl->size) {
        eliminate(ldl, from, rows, room);
        from = ldl->size;
    }
    if (rows.rows > SMALL_BLOCK) {
        size_t half = rows.rows / 2;
        return border_block(ldl, from, rows_of(field, rows, 0, half), room) &&
               border_block(ldl, from, rows_of(field, rows, half, rows.rows - half), room);
    }
    bool is_regular = true;
    for (size_t i = 0; is_regular && i < rows.rows; i++) {
        is_regular = border(ldl, from, rg_matrix_at(field, rows, i, 0));
    }
    return is_regular;
}

size_t rg_ldl_extend_block(rg_ldl *ldl, rg_matrix rows) {
    const rg_field *field = ldl->field;
    size_t start = ldl->size, width = 0;
    rg_elt *room = NULL;
    for (bool is_regular = true; is_regular && ldl->size - start < rows.rows;) {
        size_t n = ldl->size, taken = n - start;
        size_t count = rg_min(rows.rows - taken, rg_min(MAX_BLOCK, rg_max(n, SMALL_BLOCK)));
        if (n + count > width) { /* Seldom, as fresh pages are slow to touch. */
            width = rg_min(start + rows.rows, ROOM_GROWTH * (n + count));
            rg_release(room);
            room = rg_alloc_raw(field->pool, 2 * rg_min(width - n, MAX_BLOCK), width * field->size);
        }
        rg_matrix block = {rg_at(field, room, count * (n + count)), count, n + count, n + count};
        for (size_t i = 0; i < count; i++) {
            rg_vec_copy(field, rg_matrix_at(field, block, i, 0),
                        rg_matrix_at(field, rows, taken + i, 0), n + i + 1);
            rg_vec_zero(field, rg_matrix_at(field, block, i, n + i + 1), count - i - 1);
        }
        is_regular = border_block(ldl, 0, block, room);
    }
    rg_release(room);
    return ldl->size - start;
}

static void solve_block(const rg_ldl *ldl, rg_matrix vectors) {
    const rg_field *field = ldl->field;
    size_t n = vectors.columns, count = vectors.rows;
    rg_elt *room = rg_alloc_raw(field->pool, n, (count + panel_rows(ldl)) * field->size);
    rg_matrix w = {rg_at(field, room, n * panel_rows(ldl)), n, count, count};
    rg_matrix_transpose(field, w, vectors);
    forward(ldl, 0, w);
    for (size_t i = 0; i < n; i++) {
        rg_elt *row = rg_matrix_at(field, w, i, 0);
        rg_vec_scale(field, row, rg_at(field, ldl->inverses, i), row, count);
    }
    backward(ldl, 0, w, room);
    rg_matrix_transpose(field, vectors, w);
    rg_release(room);
}

void rg_ldl_solve(const rg_ldl *ldl, rg_matrix vectors) {
    const rg_field *field = ldl->field;
    for (size_t i = 0, count; i < vectors.rows && vectors.columns > 0; i += count) {
        count = vectors.rows - i < MIN_BLOCK ? 1 : rg_min(vectors.rows - i, MAX_BLOCK);
        if (count > 1) {
            solve_block(ldl, rows_of(field, vectors, i, count));
            continue;
        }
        rg_elt *v = rg_matrix_at(field, vectors, i, 0);
        forward_vector(ldl, 0, v, vectors.columns);
        rg_vec_mul(field, v, v, ldl->inverses, vectors.columns);
        backward_vector(ldl, v, vectors.columns);
    }
}
