#include "core/poly/ntt/primes.h"

#include <pthread.h>
#include <stdatomic.h>

#include "core/field/cpu.h"

/* The largest primes below 2^30 that are 1 modulo 2^23, each with a quadratic non-residue, and the
 * integer part of the binary logarithm of the product so far. */
static const struct {
    uint32_t prime, non_residue;
    size_t product_bits;
} PRIMES[RG_NTT_PRIME_COUNT] = {
    {998244353, 3, 29},   {897581057, 3, 59},  {880803841, 13, 89},
    {754974721, 11, 118}, {645922817, 3, 148}, {595591169, 3, 177},
};

/* Filled as far as it has been needed, so a small job pays for a small part. */
typedef struct {
    _Alignas(64) uint32_t roots[RG_NTT_SHARED_SIZE / 2];
    uint32_t quotients[RG_NTT_SHARED_SIZE / 2];
    atomic_size_t count;
} root_table;

static root_table shared_roots[RG_NTT_PRIME_COUNT];
static pthread_mutex_t shared_roots_lock = PTHREAD_MUTEX_INITIALIZER;
static rg_crt crts[RG_NTT_PRIME_COUNT];
static pthread_once_t crts_once = PTHREAD_ONCE_INIT;

const rg_ntt_kernels *rg_ntt_kernels_get(void) {
#if RG_X86
    rg_simd simd = rg_cpu_get().simd;
    if (simd != RG_SIMD_SCALAR) {
        return simd == RG_SIMD_AVX512 ? &rg_ntt_avx512 : &rg_ntt_avx2;
    }
#endif
    return &rg_ntt_scalar;
}

static uint64_t power(uint64_t base, uint32_t exponent, uint32_t prime) {
    uint64_t result = 1;
    for (; exponent > 0; exponent /= 2, base = base * base % prime) {
        result = exponent % 2 ? result * base % prime : result;
    }
    return result;
}

static void multiply_limbs(uint64_t *limbs, uint32_t factor) {
    unsigned __int128 carry = 0;
    for (size_t i = 0; i < RG_CRT_LIMBS; i++, carry >>= 64) {
        carry += (unsigned __int128)limbs[i] * factor;
        limbs[i] = (uint64_t)carry;
    }
}

static void build_crt(rg_crt *crt, size_t count) {
    crt->count = count;
    for (size_t r = 0; r <= count; r++) {
        crt->cofactors[r][0] = 1;
        for (size_t other = 0; other < count; other++) {
            multiply_limbs(crt->cofactors[r], other == r ? 1 : PRIMES[other].prime);
        }
    }
    for (size_t r = 0; r < count; r++) {
        uint32_t q = PRIMES[r].prime;
        uint64_t cofactor = 1;
        for (size_t other = 0; other < count; other++) {
            cofactor = other == r ? cofactor : cofactor * PRIMES[other].prime % q;
        }
        crt->inverses[r] = (uint32_t)((power(cofactor, q - 2, q) << 32) % q);
    }
}

static void build_crts(void) {
    for (size_t count = 1; count <= RG_NTT_PRIME_COUNT; count++) {
        build_crt(&crts[count - 1], count);
    }
}

size_t rg_ntt_primes_for(size_t bits) {
    size_t count = 1;
    while (count < RG_NTT_PRIME_COUNT && PRIMES[count - 1].product_bits < bits) {
        count++;
    }
    return count;
}

const rg_crt *rg_crt_get(size_t prime_count) {
    pthread_once(&crts_once, build_crts);
    return &crts[prime_count - 1];
}

/* From `count` roots to `wanted`. The root at a power of two, c, has order 4c. */
static void extend_roots(const rg_ntt *ntt, size_t prime, size_t count, size_t wanted) {
    uint32_t q = ntt->prime;
    if (count == 0) {
        ntt->roots[0] = 1;
        ntt->quotients[0] = rg_shoup_of(1, q).quotient;
        count = 1;
    }
    for (; count < wanted; count *= 2) {
        uint64_t root = power(PRIMES[prime].non_residue, (uint32_t)((q - 1) / (4 * count)), q);
        const rg_ntt_kernels *kernels =
            count < RG_NTT_MAX_LANES ? &rg_ntt_scalar : rg_ntt_kernels_get();
        kernels->double_roots(ntt, count, rg_shoup_of((uint32_t)root, q));
    }
}

rg_ntt rg_ntt_get(size_t prime, size_t size, uint32_t *room) {
    root_table *table = &shared_roots[prime];
    uint32_t q = PRIMES[prime].prime;
    /* q * (q - 2) = (q - 1)^2 - 1, and 2^32 divides that square. */
    rg_ntt ntt = {q, q - 2, table->roots, table->quotients};
    if (size > RG_NTT_SHARED_SIZE) {
        ntt.roots = room;
        ntt.quotients = room + size / 2;
        extend_roots(&ntt, prime, 0, size / 2);
    } else if (atomic_load_explicit(&table->count, memory_order_acquire) < size / 2) {
        pthread_mutex_lock(&shared_roots_lock);
        size_t count = atomic_load_explicit(&table->count, memory_order_relaxed);
        if (count < size / 2) {
            extend_roots(&ntt, prime, count, size / 2);
            atomic_store_explicit(&table->count, size / 2, memory_order_release);
        }
        pthread_mutex_unlock(&shared_roots_lock);
    }
    return ntt;
}
