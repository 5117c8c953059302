/* The kernels of GF(2^k) at 512 bits. */
#include "core/field/x86/kernels.h"

#if RG_X86
#define VECTOR_BYTES 64
#define VECTOR_TARGET RG_TARGET_VPCLMUL
#include "core/field/x86/binary_kernels.h"

VECTOR_INLINE v64 carryless_low(v64 a, v64 b) {
    return (v64)_mm512_clmulepi64_epi128((native)a, (native)b, 0x00);
}

VECTOR_INLINE v64 carryless_high(v64 a, v64 b) {
    return (v64)_mm512_clmulepi64_epi128((native)a, (native)b, 0x11);
}

void rg_binary_use_vpclmul(const rg_field *field, rg_field_ops *ops) {
    use_binary_kernels(field, ops);
}
#endif
