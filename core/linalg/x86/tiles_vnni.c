/* The tiles for p < 2^16 where one instruction both multiplies and adds. */
#include "core/linalg/product.h"

#if RG_X86
#define VECTOR_BYTES 64
#define VECTOR_TARGET RG_TARGET_VNNI
#define VECTOR_HAS_VNNI
#define NARROW_TILES rg_narrow_tiles_vnni
#include "core/linalg/x86/narrow_tiles.h"
#endif
