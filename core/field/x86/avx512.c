/* The kernels of GF(p), p < 2^31, at 512 bits. */
#include "core/field/x86/kernels.h"

#if RG_X86
#define VECTOR_BYTES 64
#define VECTOR_TARGET RG_TARGET_AVX512
#include "core/field/x86/small_kernels.h"

void rg_small_use_avx512(rg_field_ops *ops) {
    use_small_kernels(ops);
}
#endif
