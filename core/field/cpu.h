/* Which vector instructions the kernels may use. The choice is made at run time, so one binary
 * serves every CPU: a kernel carries its own target attribute and is reached only through here.
 * RELGUESS_SIMD=scalar, avx2 or avx512 lowers the choice; nothing raises it. */
#ifndef RG_FIELD_CPU_H
#define RG_FIELD_CPU_H

#include <stdbool.h>

#if defined(__x86_64__)
#define RG_X86 1
#define RG_TARGET_AVX2 __attribute__((target("avx2,bmi2,fma,pclmul")))
#define RG_AVX512_FEATURES "avx2,bmi2,fma,pclmul,avx512f,avx512dq,avx512bw,avx512vl"
#define RG_TARGET_AVX512 __attribute__((target(RG_AVX512_FEATURES)))
#define RG_TARGET_IFMA __attribute__((target(RG_AVX512_FEATURES ",avx512ifma")))
#define RG_TARGET_VNNI __attribute__((target(RG_AVX512_FEATURES ",avx512vnni")))
#define RG_TARGET_VPCLMUL __attribute__((target(RG_AVX512_FEATURES ",vpclmulqdq")))
#else
#define RG_X86 0
#endif

typedef enum {
    RG_SIMD_SCALAR,
    RG_SIMD_AVX2,   /* With BMI2, FMA and the 128-bit carry-less product. */
    RG_SIMD_AVX512, /* F, DQ, BW and VL. */
} rg_simd;

typedef struct {
    rg_simd simd;
    bool has_ifma, has_vnni, has_vpclmul; /* Each only with RG_SIMD_AVX512. */
} rg_cpu;

/* What may be used now. Costs one load after the first call. A field asks when it is made. */
rg_cpu rg_cpu_get(void);
const char *rg_simd_name(rg_simd simd);

/* For tests: makes rg_cpu_get return, in every thread, the set at `position` among scalar, AVX2,
 * AVX-512 alone and AVX-512 with its extensions. If the CPU or RELGUESS_SIMD does not allow that
 * set, goes back to the best and returns false. So: for (int i = 0; rg_cpu_select(i); i++). */
bool rg_cpu_select(int position);

#endif
