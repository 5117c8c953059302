#include "core/base/error.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

typedef struct handler {
    jmp_buf place;
    rg_error *error;
    struct handler *outer;
} handler;

static _Thread_local handler *innermost;

rg_status rg_try(void (*body)(void *argument), void *argument, rg_error *error) {
    handler here = {.error = error, .outer = innermost};
    error->status = RG_OK;
    error->message[0] = error->pointer[0] = '\0';
    if (setjmp(here.place) == 0) {
        innermost = &here;
        body(argument);
    }
    innermost = here.outer;
    return error->status;
}

RG_FORMAT(4, 0)
static void fill(rg_error *error, rg_status status, const char *pointer, const char *format,
                 va_list arguments) {
    error->status = status;
    snprintf(error->pointer, sizeof error->pointer, "%s", pointer ? pointer : "");
    vsnprintf(error->message, sizeof error->message, format, arguments);
}

void rg_error_set(rg_error *error, rg_status status, const char *pointer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fill(error, status, pointer, format, arguments);
    va_end(arguments);
}

void rg_fail(rg_status status, const char *pointer, const char *format, ...) {
    rg_error error;
    va_list arguments;
    va_start(arguments, format);
    fill(&error, status, pointer, format, arguments);
    va_end(arguments);
    rg_rethrow(&error);
}

void rg_rethrow(const rg_error *error) {
    *innermost->error = *error;
    longjmp(innermost->place, 1);
}
