/* Each replaces a field's portable operations by those for an instruction set. */
#ifndef RG_FIELD_X86_KERNELS_H
#define RG_FIELD_X86_KERNELS_H

#include "core/field/ops.h"

void rg_small_use_avx2(rg_field_ops *ops);
void rg_small_use_avx512(rg_field_ops *ops);
void rg_word_use_avx512(const rg_field *field, rg_field_ops *ops);
void rg_word_use_ifma(rg_field_ops *ops);
void rg_binary_use_avx2(const rg_field *field, rg_field_ops *ops);
void rg_binary_use_vpclmul(const rg_field *field, rg_field_ops *ops);

#endif
