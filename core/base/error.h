/* A failure unwinds to the nearest rg_try on its thread, and every public call is an rg_try. So an
 * algorithm reads as its paper does, with no status passed along. What it holds must then be in a
 * pool (pool.h): a FLINT or GMP local is safe only while nothing that can fail is called. */
#ifndef RG_BASE_ERROR_H
#define RG_BASE_ERROR_H

#include "core/relguess.h"

#define RG_FORMAT(format_index, first) __attribute__((format(__printf__, format_index, first)))

/* Runs body(argument). Returns RG_OK, or the status of the failure, with `error` filled. */
rg_status rg_try(void (*body)(void *argument), void *argument, rg_error *error);

/* `pointer` names the part of the request at fault, as a JSON Pointer; it may be NULL. */
_Noreturn void rg_fail(rg_status status, const char *pointer, const char *format, ...)
    RG_FORMAT(3, 4);
_Noreturn void rg_rethrow(const rg_error *error);

/* Fills `error` without unwinding, for callbacks that report by their return value. */
void rg_error_set(rg_error *error, rg_status status, const char *pointer, const char *format, ...)
    RG_FORMAT(4, 5);

#endif
