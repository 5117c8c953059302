/* What a test needs around it: memory, folders and processes that go when it ends, pass or fail. */
#ifndef TESTS_HTTP_SUPPORT_H
#define TESTS_HTTP_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include <cmocka.h>

#include "server/base/text.h"

#define HTTP_TEST(function) cmocka_unit_test_teardown(function, support_tear_down)
int support_tear_down(void **state);
/* The latest first. */
void at_tear_down(void (*undo)(void *argument), void *argument);

/* A list that ends in NULL, of flags or headers. */
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Each lasts until the end of the test. */
const char *formatted(const char *format, ...) RG_FORMAT(1, 2);
const char *new_folder(void);
const char *new_file(const char *contents);
api_bytes read_file(const char *path);

void write_file(const char *path, api_bytes contents);
void remove_folder(void *path);
bool file_holds(const char *path, const char *string);

/* For `while (!condition) { keep_waiting(&p, "what"); }`. It pauses, and fails the test once far
 * more time has passed than even a loaded machine needs. */
typedef struct {
    double gives_up_at;
} patience;
void keep_waiting(patience *p, const char *what);

typedef struct {
    const char *const *arguments; /* The first is the program, looked up in PATH. */
    const char *log;              /* Its output is appended here. */
    uid_t user;                   /* If not 0, it runs as this user. */
    uint64_t max_file_bytes;      /* If not 0, a write past this size fails. */
} child_settings;

/* The child dies with the thread that started it. */
pid_t child_start(const child_settings *settings);
/* Its exit status, or 128 and the signal that ended it. */
int child_wait(pid_t pid);
/* The children of a process. Returns how many there are, up to `limit`. */
size_t children_of(pid_t parent, pid_t *children, size_t limit);
/* The letter that ps shows, or 0 if the process is gone or dead. */
char process_state(pid_t pid);

#endif
