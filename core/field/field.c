/* Making a field, and the counted arithmetic on top of each kind's operations. */
#include "core/field/ops.h"
#include "core/field/small.h"
#include "core/field/word.h"
#include "core/field/x86/kernels.h"

/* One allocation, since a small job makes several fields. */
typedef struct {
    rg_field field;
    rg_field_ops ops;
    rg_operations counts;
} field_storage;

enum { CHARACTERISTIC, CARDINALITY, MODULUS };

static void choose_kernels(const rg_field *field, rg_field_ops *ops) {
    ops->cpu = rg_cpu_get();
#if RG_X86
    rg_cpu cpu = ops->cpu;
    if (field->kind == RG_FIELD_SMALL && cpu.simd >= RG_SIMD_AVX2) {
        (cpu.simd == RG_SIMD_AVX2 ? rg_small_use_avx2 : rg_small_use_avx512)(ops);
    } else if (field->kind == RG_FIELD_WORD && cpu.simd == RG_SIMD_AVX512) {
        rg_word_use_avx512(field, ops);
        if (cpu.has_ifma) {
            rg_word_use_ifma(ops);
        }
    } else if (field->kind == RG_FIELD_BINARY && cpu.simd >= RG_SIMD_AVX2) {
        rg_binary_use_avx2(field, ops);
        if (cpu.has_vpclmul) {
            rg_binary_use_vpclmul(field, ops);
        }
    }
#else
    (void)field;
#endif
}

rg_field *rg_field_new(rg_pool *pool, const rg_domain *domain) {
    field_storage *storage = RG_NEW(pool, field_storage, 1);
    rg_field *field = &storage->field;
    int degree = domain->degree > 1 ? domain->degree : 1;
    size_t modulus_length = degree > 1 ? (size_t)degree + 1 : 0;
    fmpz *integers = rg_integers_new(pool, MODULUS + modulus_length);
    const fmpz *p = domain->characteristic;
    fmpz_set(integers + CHARACTERISTIC, p);
    fmpz_pow_ui(integers + CARDINALITY, p, (ulong)degree);
    for (size_t i = 0; i < modulus_length; i++) {
        fmpz_mod(integers + MODULUS + i, domain->modulus + i, p);
    }
    *field = (rg_field){
        .domain = {integers + CHARACTERISTIC, degree, degree > 1 ? integers + MODULUS : NULL},
        .cardinality = integers + CARDINALITY,
        .prime = fmpz_abs_fits_ui(p) ? fmpz_get_ui(p) : 0,
        .counts = &storage->counts,
        .pool = pool,
        .threads = 1,
        .ops = &storage->ops,
    };
    if (degree > 1) {
        field->subfield = rg_field_new(pool, &(rg_domain){.characteristic = p});
        (field->prime == 2 ? rg_binary_init : rg_extension_init)(field, &storage->ops);
    } else if (field->prime == 0) {
        rg_big_init(field, &storage->ops);
    } else {
        (field->prime < RG_SMALL_BOUND ? rg_small_init : rg_word_init)(field, &storage->ops);
    }
    choose_kernels(field, &storage->ops);
    rg_elt *one = rg_vec_new(pool, field, 1);
    rg_set_integer(field, one, 1);
    field->one = one;
    return field;
}

rg_field *rg_field_new_prime(rg_pool *pool, uint64_t prime) {
    fmpz *p = rg_integers_new(pool, 1);
    fmpz_set_ui(p, prime);
    return rg_field_new(pool, &(rg_domain){.characteristic = p});
}

void rg_add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b) {
    field->counts->additions++;
    if (field->kind == RG_FIELD_SMALL) {
        *(uint32_t *)out =
            rg_small_add(*(const uint32_t *)a, *(const uint32_t *)b, (uint32_t)field->prime);
    } else if (field->kind == RG_FIELD_WORD) {
        *(uint64_t *)out = rg_word_add(*(const uint64_t *)a, *(const uint64_t *)b, field->prime);
    } else {
        field->ops->add(field, out, a, b, 1);
    }
}

void rg_sub(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b) {
    field->counts->additions++;
    if (field->kind == RG_FIELD_SMALL) {
        *(uint32_t *)out =
            rg_small_sub(*(const uint32_t *)a, *(const uint32_t *)b, (uint32_t)field->prime);
    } else if (field->kind == RG_FIELD_WORD) {
        *(uint64_t *)out = rg_word_sub(*(const uint64_t *)a, *(const uint64_t *)b, field->prime);
    } else {
        field->ops->sub(field, out, a, b, 1);
    }
}

static void negate(const rg_field *field, rg_elt *out, const rg_elt *a) {
    if (field->kind == RG_FIELD_SMALL) {
        *(uint32_t *)out = rg_small_sub(0, *(const uint32_t *)a, (uint32_t)field->prime);
    } else {
        field->ops->neg(field, out, a, 1);
    }
}

void rg_neg(const rg_field *field, rg_elt *out, const rg_elt *a) {
    field->counts->additions++;
    negate(field, out, a);
}

void rg_mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b) {
    field->counts->multiplications++;
    if (field->kind == RG_FIELD_SMALL) {
        uint64_t product = (uint64_t)(*(const uint32_t *)a) * *(const uint32_t *)b;
        *(uint32_t *)out = rg_small_reduce(field->detail, product);
    } else {
        field->ops->mul(field, out, a, b, 1);
    }
}

void rg_inv(const rg_field *field, rg_elt *out, const rg_elt *a) {
    field->counts->inversions++;
    if (!field->ops->inv(field, out, a)) {
        rg_fail(RG_INTERNAL_ERROR, NULL, "division by zero in a finite field");
    }
}

void rg_pow(const rg_field *field, rg_elt *out, const rg_elt *a, const fmpz *exponent) {
    RG_SCALAR(field, base);
    rg_set(field, base, a);
    rg_set(field, out, fmpz_is_zero(exponent) ? field->one : base);
    for (slong bit = (slong)fmpz_bits(exponent) - 2; bit >= 0; bit--) {
        rg_mul(field, out, out, out);
        if (fmpz_tstbit(exponent, (ulong)bit)) {
            rg_mul(field, out, out, base);
        }
    }
}

void rg_vec_add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    field->counts->additions += length;
    field->ops->add(field, out, a, b, length);
}

void rg_vec_sub(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    field->counts->additions += length;
    field->ops->sub(field, out, a, b, length);
}

void rg_vec_neg(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length) {
    field->counts->additions += length;
    field->ops->neg(field, out, a, length);
}

void rg_vec_mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    field->counts->multiplications += length;
    field->ops->mul(field, out, a, b, length);
}

void rg_vec_scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                  size_t length) {
    field->counts->multiplications += length;
    field->ops->scale(field, out, c, a, length);
}

void rg_vec_addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length) {
    rg_count_products(field, length);
    field->ops->addmul(field, out, c, a, length);
}

void rg_vec_submul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length) {
    RG_SCALAR(field, opposite);
    negate(field, opposite, c);
    rg_vec_addmul(field, out, opposite, a, length);
}

void rg_dot_uncounted(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                      size_t length) {
    if (length <= UINT32_MAX) {
        field->ops->dot(field, out, a, b, &(rg_run){0, 0, (uint32_t)length}, 1);
        return;
    }
    size_t half = length / 2;
    RG_SCALAR(field, first);
    rg_dot_uncounted(field, first, a, b, half);
    rg_dot_uncounted(field, out, rg_at(field, a, half), rg_at(field, b, half), length - half);
    field->ops->add(field, out, out, first, 1);
}

void rg_combine_uncounted(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *rows,
                          size_t stride, size_t row_count, size_t length) {
    if (field->ops->combine && row_count > 1) {
        field->ops->combine(field, out, c, rows, stride, row_count, length);
        return;
    }
    for (size_t i = 0; i < row_count; i++) {
        field->ops->addmul(field, out, rg_at(field, c, i), rg_at(field, rows, i * stride), length);
    }
}

void rg_vec_dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    rg_count_products(field, length);
    rg_dot_uncounted(field, out, a, b, length);
}

void rg_vec_dot_runs(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                     const rg_run *runs, size_t run_count) {
    uint64_t length = 0;
    for (size_t i = 0; i < run_count; i++) {
        length += runs[i].length;
    }
    rg_count_products(field, length);
    field->ops->dot(field, out, a, b, runs, run_count);
}
