#include "server/jobs/memory.h"

#include <fcntl.h>
#include <jansson.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/relguess.h"

/* A sanitizer maps terabytes of shadow memory and keeps freed blocks resident. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define IS_SANITIZED true
#elif defined(__has_feature)
#define IS_SANITIZED (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#else
#define IS_SANITIZED false
#endif

#define MIB ((uint64_t)1 << 20)
#define OWN_NEEDS ((IS_SANITIZED ? 512 : 32) * MIB)
#define THREAD_STACK (8 * MIB)
#define WORTH_TRIMMING (4 * MIB)

static void *or_exit(void *memory, size_t size) {
    if (!memory && size > 0) {
        _exit(EXIT_OUT_OF_MEMORY);
    }
    return memory;
}

static void *allocate(size_t size) {
    return or_exit(malloc(size), size);
}

static void *allocate_zeroed(size_t count, size_t size) {
    return or_exit(calloc(count, size), count > 0 ? size : 0);
}

static void *resize(void *memory, size_t size) {
    return or_exit(realloc(memory, size), size);
}

static void *resize_for_gmp(void *memory, size_t old_size, size_t size) {
    (void)old_size;
    return resize(memory, size);
}

/* A line of /proc/PID/status, such as "VmRSS:", in bytes. 0 if it cannot be read. */
static uint64_t read_status(int fd, const char *label) {
    char status[4096];
    ssize_t length = pread(fd, status, sizeof status - 1, 0);
    status[length > 0 ? length : 0] = '\0';
    const char *line = strstr(status, label);
    return line ? 1024 * strtoull(line + strlen(label), NULL, 10) : 0;
}

/* For settings that are only an improvement, where /proc allows them. */
static bool try_setting(const char *path, const char *value) {
    int fd = open(path, O_WRONLY | O_CLOEXEC);
    if (fd < 0) {
        return false;
    }
    bool is_set = write(fd, value, strlen(value)) > 0;
    close(fd);
    return is_set;
}

void memory_start(memory_meter *meter) {
    mp_set_memory_functions(allocate, resize_for_gmp, NULL);
    __flint_set_memory_functions(allocate, allocate_zeroed, resize, free);
    json_set_alloc_funcs(allocate, free);
    try_setting("/proc/self/oom_score_adj", "1000"); /* The kernel kills a job before its node. */
    *meter = (memory_meter){.status_fd = open("/proc/self/status", O_RDONLY | O_CLOEXEC)};
    meter->at_rest = read_status(meter->status_fd, "VmRSS:");
}

/* RLIMIT_DATA, unlike RLIMIT_AS, leaves out code and the address space that malloc only reserves.
 */
void memory_limit(memory_meter *meter, uint64_t bytes, int threads) {
    uint64_t cap = bytes + OWN_NEEDS + (uint64_t)(threads - 1) * THREAD_STACK;
    struct rlimit limit;
    if (!IS_SANITIZED && cap != meter->cap && getrlimit(RLIMIT_DATA, &limit) == 0) {
        limit.rlim_cur = cap < limit.rlim_max ? cap : limit.rlim_max;
        setrlimit(RLIMIT_DATA, &limit);
        meter->cap = cap;
    }
}

/* Nothing becomes resident without a page fault, and faults are far cheaper to count. */
uint64_t memory_peak(memory_meter *meter) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    if (meter->peak == 0 || usage.ru_minflt + usage.ru_majflt != meter->page_faults) {
        meter->page_faults = usage.ru_minflt + usage.ru_majflt;
        meter->peak = read_status(meter->status_fd, "VmHWM:");
    }
    return meter->peak;
}

bool memory_rest(memory_meter *meter) {
    if (meter->peak <= meter->at_rest + WORTH_TRIMMING) {
        return true;
    }
    flint_cleanup();
    malloc_trim(0);
    meter->peak = 0;
    meter->at_rest = read_status(meter->status_fd, "VmRSS:");
    return try_setting("/proc/self/clear_refs", "5") && meter->at_rest <= OWN_NEEDS;
}

bool memory_is_exceeded(pid_t worker, uint64_t bytes) {
    char path[48];
    snprintf(path, sizeof path, "/proc/%d/status", (int)worker);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        return false;
    }
    uint64_t resident = read_status(fd, "RssAnon:");
    close(fd);
    return resident > bytes + 2 * OWN_NEEDS;
}
