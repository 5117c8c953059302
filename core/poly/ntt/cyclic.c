/* A product of matrices modulo x^size - 1. One prime at a time, each entry is transformed once,
 * each entry of the result is summed among the transforms, and only its wanted range is kept. */
#include "core/poly/ntt/digits.h"
#include "core/poly/product.h"

/* A factor's entries as digits, and their transforms modulo the prime in hand. */
typedef struct {
    size_t count;
    rg_digits *digits;
    uint32_t *transforms;
    size_t prime_stride; /* From one prime's transforms to the next's; 0 if they are not kept. */
    bool is_transformed;
} operand;

typedef struct {
    const rg_product *product;
    const rg_ntt_kernels *kernels;
    rg_layout layout;
    const rg_crt *crt;
    size_t points; /* The size, in digits. */
    operand a, b;
    const uint32_t **terms; /* Room for the two transforms of each term of a sum. */
    uint32_t *sum;          /* Has a vector of slack on either side. */
    uint32_t *rows;         /* An rg_residues for each entry of the result. */
    size_t row_stride;
} job;

static void count_work(const job *work, uint64_t multiplications, uint64_t additions) {
    work->product->field->counts->multiplications += multiplications;
    work->product->field->counts->additions += additions;
}

static void count_transform(const job *work) {
    uint64_t butterflies = work->points / 2 * rg_ceil_log2(work->points);
    count_work(work, butterflies, 2 * butterflies);
}

/* Returns whether the spectra hold this factor's transforms; if not, makes room for them. */
static bool claim_spectra(const job *work, const rg_factor *factor) {
    rg_spectra *kept = factor->spectra;
    if (kept->values && kept->points == work->points && kept->from == factor->from &&
        kept->length == factor->length && kept->prime_count >= work->crt->count &&
        kept->kernels == work->kernels) {
        return true;
    }
    rg_release(kept->values);
    *kept = (rg_spectra){.pool = kept->pool,
                         .points = work->points,
                         .from = factor->from,
                         .length = factor->length,
                         .prime_count = work->crt->count,
                         .kernels = work->kernels};
    kept->values = rg_alloc_raw(kept->pool, rg_polymat_size(factor->matrix) * work->points,
                                work->crt->count * sizeof(uint32_t));
    return false;
}

static operand operand_of(rg_pool *pool, const job *work, const rg_factor *factor) {
    operand side = {.count = rg_polymat_size(factor->matrix)};
    if (factor->spectra) {
        side.is_transformed = claim_spectra(work, factor);
        side.transforms = factor->spectra->values;
        side.prime_stride = side.count * work->points;
    } else {
        side.transforms = rg_alloc_raw(pool, side.count * work->points, sizeof(uint32_t));
    }
    side.digits = rg_alloc_raw(pool, side.count, sizeof(rg_digits));
    for (size_t i = 0; i < side.count; i++) {
        rg_upoly entry = rg_factor_entry(work->product->field, factor, i);
        side.digits[i] = side.is_transformed ? (rg_digits){NULL, entry.length}
                                             : rg_digits_of(pool, &work->layout, entry);
    }
    return side;
}

static bool is_square(const rg_product *product) {
    const rg_factor *a = &product->a, *b = &product->b;
    if (rg_polymat_size(a->matrix) != 1 || rg_polymat_size(b->matrix) != 1) {
        return false;
    }
    rg_upoly x = rg_factor_entry(product->field, a, 0), y = rg_factor_entry(product->field, b, 0);
    return x.coefficients == y.coefficients && x.length == y.length;
}

static uint32_t *transform_at(const job *work, const operand *side, size_t prime, size_t entry) {
    return side->transforms + prime * side->prime_stride + entry * work->points;
}

static void transform_entries(const job *work, const operand *side, const rg_ntt *ntt,
                              size_t prime) {
    for (size_t i = 0; i < side->count && !side->is_transformed; i++) {
        rg_digits digits = side->digits[i];
        uint32_t *data = transform_at(work, side, prime, i);
        if (digits.count == 0) {
            continue;
        }
        if (work->layout.subfield->kind == RG_FIELD_SMALL) {
            memcpy(data, digits.values, digits.count * sizeof *data); /* 2^31 is below 4q. */
        } else {
            work->kernels->reduce_words(ntt, data, digits.values, digits.count);
            count_work(work, digits.count, digits.count);
        }
        memset(data + digits.count, 0, (work->points - digits.count) * sizeof *data);
        work->kernels->forward(ntt, data, work->points);
        count_transform(work);
    }
}

/* Leaves an entry of the result in work->sum, as the backward kernel does. */
static void sum_products(const job *work, const rg_ntt *ntt, size_t prime, size_t position) {
    size_t inner = work->product->a.matrix.columns, columns = work->product->out.columns, count = 0;
    const uint32_t **left = work->terms, **right = work->terms + inner;
    for (size_t k = 0; k < inner; k++) {
        size_t i = position / columns * inner + k, j = k * columns + position % columns;
        if (work->a.digits[i].count > 0 && work->b.digits[j].count > 0) {
            left[count] = transform_at(work, &work->a, prime, i);
            right[count++] = transform_at(work, &work->b, prime, j);
        }
    }
    if (count == 0) {
        memset(work->sum, 0, work->points * sizeof *work->sum);
        return;
    }
    work->kernels->multiply(ntt, work->sum, left, right, count, work->points);
    work->kernels->backward(ntt, work->sum, work->points);
    count_work(work, count * work->points, (count - 1) * work->points);
    count_transform(work);
}

static rg_residues residues_at(const job *work, size_t position) {
    uint32_t *rows = work->rows + position * (work->crt->count + 1) * work->row_stride;
    return (rg_residues){work->crt, rows, work->row_stride};
}

static void multiply_modulo(const job *work, const rg_ntt *ntt, size_t prime) {
    const rg_product *product = work->product;
    size_t points = work->points, stride = work->layout.stride;
    uint32_t q = ntt->prime, inverse_size = q - ((q - 1) >> rg_ceil_log2(points));
    rg_shoup scale =
        rg_shoup_of((uint32_t)((uint64_t)work->crt->inverses[prime] * inverse_size % q), q);
    transform_entries(work, &work->a, ntt, prime);
    transform_entries(work, &work->b, ntt, prime);
    for (size_t position = 0; position < rg_polymat_size(product->out); position++) {
        uint32_t *rows = residues_at(work, position).rows;
        uint32_t *fractions = rows + work->crt->count * work->row_stride;
        if (prime == 0) {
            memset(fractions, 0, work->row_stride * sizeof *fractions);
        }
        sum_products(work, ntt, prime, position);
        work->sum[points] = work->sum[0];
        work->kernels->extract(ntt, rows + prime * work->row_stride, fractions,
                               work->sum + points - product->start * stride,
                               product->count * stride, scale);
    }
}

static void write_result(const job *work) {
    const rg_product *product = work->product;
    rg_weights weights;
    rg_weights_init(&weights, &work->layout, work->crt);
    for (size_t position = 0; position < rg_polymat_size(product->out); position++) {
        rg_elements_from_residues(&work->layout, rg_product_output(product, position),
                                  product->count, residues_at(work, position), &weights);
    }
    /* For each digit and prime: its scale, its fraction and its weight. */
    uint64_t digits = rg_polymat_size(product->out) * product->count * work->layout.stride;
    count_work(work, digits * (3 * work->crt->count + 1), digits * 2 * work->crt->count);
}

void rg_product_cyclic(const rg_product *product, size_t size) {
    rg_pool *pool = rg_pool_new(product->field->pool);
    size_t inner = product->a.matrix.columns;
    job work = {product, rg_ntt_kernels_get(), rg_layout_of(product->field), .crt = NULL};
    work.crt = rg_crt_get(rg_layout_primes(&work.layout, inner, size));
    work.points = size * work.layout.stride;
    work.a = operand_of(pool, &work, &product->a);
    if (is_square(product)) {
        work.b = work.a;
        work.b.is_transformed = true;
    } else {
        work.b = operand_of(pool, &work, &product->b);
    }
    work.terms = rg_alloc_raw(pool, 2 * inner, sizeof *work.terms);
    work.row_stride = rg_whole_lanes(product->count * work.layout.stride);
    size_t row_room = rg_polymat_size(product->out) * (work.crt->count + 1) * work.row_stride;
    size_t sum_room = work.points + 2 * RG_NTT_MAX_LANES;
    size_t root_room = work.points > RG_NTT_SHARED_SIZE ? work.points : 0;
    work.rows = rg_alloc_raw(pool, row_room + sum_room + root_room, sizeof(uint32_t));
    work.sum = work.rows + row_room + RG_NTT_MAX_LANES;
    memset(work.rows + row_room, 0, RG_NTT_MAX_LANES * sizeof(uint32_t));
    for (size_t prime = 0; prime < work.crt->count; prime++) {
        rg_ntt ntt = rg_ntt_get(prime, work.points, work.rows + row_room + sum_room);
        multiply_modulo(&work, &ntt, prime);
    }
    write_result(&work);
    rg_pool_free(pool);
}
