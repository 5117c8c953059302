#include "core/field/cpu.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <strings.h>

/* A set is one word of these bits, so that threads share it without a lock. */
enum {
    KNOWN = 1 << 0,
    AVX2 = 1 << 1,
    AVX512 = 1 << 2,
    IFMA = 1 << 3,
    VNNI = 1 << 4,
    VPCLMUL = 1 << 5,
    EXTENSIONS = IFMA | VNNI | VPCLMUL,
};

static atomic_uint selected;

static unsigned supported(void) {
    unsigned set = KNOWN;
#if RG_X86
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") ||
        !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("pclmul")) {
        return set;
    }
    set |= AVX2;
    if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512dq") ||
        !__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512vl")) {
        return set;
    }
    set |= AVX512;
    set |= __builtin_cpu_supports("avx512ifma") ? IFMA : 0;
    set |= __builtin_cpu_supports("avx512vnni") ? VNNI : 0;
    set |= __builtin_cpu_supports("vpclmulqdq") ? VPCLMUL : 0;
#endif
    return set;
}

const char *rg_simd_name(rg_simd simd) {
    static const char *const NAMES[] = {"scalar", "avx2", "avx512"};
    return NAMES[simd];
}

static unsigned allowed(void) {
    const char *name = getenv("RELGUESS_SIMD");
    if (name && strcasecmp(name, rg_simd_name(RG_SIMD_SCALAR)) == 0) {
        return KNOWN;
    }
    if (name && strcasecmp(name, rg_simd_name(RG_SIMD_AVX2)) == 0) {
        return supported() & (KNOWN | AVX2);
    }
    return supported();
}

rg_cpu rg_cpu_get(void) {
    unsigned set = atomic_load_explicit(&selected, memory_order_relaxed);
    if (!set) {
        set = allowed();
        atomic_store_explicit(&selected, set, memory_order_relaxed);
    }
    rg_simd simd = set & AVX512 ? RG_SIMD_AVX512 : set & AVX2 ? RG_SIMD_AVX2 : RG_SIMD_SCALAR;
    return (rg_cpu){simd, set & IFMA, set & VNNI, set & VPCLMUL};
}

bool rg_cpu_select(int position) {
    static const unsigned ADDED[] = {KNOWN, AVX2, AVX512, EXTENSIONS};
    unsigned best = allowed(), wanted = 0;
    bool exists = position < (int)(sizeof ADDED / sizeof *ADDED) && (best & ADDED[position]);
    for (int i = 0; exists && i <= position; i++) {
        wanted |= ADDED[i];
    }
    atomic_store_explicit(&selected, exists ? best & wanted : best, memory_order_relaxed);
    return exists;
}
