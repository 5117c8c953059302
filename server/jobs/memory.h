/* A worker process's memory: its limit, and how much of it one job used. */
#ifndef SERVER_JOBS_MEMORY_H
#define SERVER_JOBS_MEMORY_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* The exit status of a worker whose libraries ran out of memory. */
enum { EXIT_OUT_OF_MEMORY = 86 };

typedef struct {
    int status_fd;
    uint64_t cap;
    uint64_t at_rest; /* Resident bytes before the first job. */
    uint64_t peak;
    long page_faults; /* When `peak` was read. */
} memory_meter;

/* From now on, GMP, FLINT and Jansson exit with EXIT_OUT_OF_MEMORY where they would abort. */
void memory_start(memory_meter *meter);
/* Makes allocation fail past `bytes`, beyond what the process and its threads need to exist. */
void memory_limit(memory_meter *meter, uint64_t bytes, int threads);
/* The most that was resident since memory_rest. */
uint64_t memory_peak(memory_meter *meter);
/* Gives back what the last job left. False if too much stays for the process to be worth keeping.
 */
bool memory_rest(memory_meter *meter);

/* For the node, as a second line where the kernel or a sanitizer leaves the limit unenforced. */
bool memory_is_exceeded(pid_t worker, uint64_t bytes);

#endif
