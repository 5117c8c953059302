/* The soak test's jobs, their oracle, and the clients that hold the service to its word. */
#ifndef TESTS_SOAK_WORK_H
#define TESTS_SOAK_WORK_H

#include <stdatomic.h>

#include "server/base/digest.h"
#include "server/store/record.h"

enum { MAX_FRONTS = 2 };

typedef struct {
    const char *path;
    char *body;        /* The caller frees it. */
    const char *place; /* In the finished job, as json_at takes it. */
    char expected[96]; /* What must stand there. */
} job_sheet;

/* Job `number` of a run. Its answer is known by construction. */
void sheet_make(job_sheet *sheet, uint64_t seed, size_t number, unsigned oracle_port);

/* Answers GET /A/I with A*I + 1, slowly enough for blows to land in the middle of a job. */
struct MHD_Daemon *line_oracle_start(unsigned *port);

typedef struct {
    char id[NAME_SIZE];
    char ending[DIGEST_SIZE]; /* Of the finished job, as it was first seen. */
    bool was_cancelled;
} receipt;

typedef struct {
    uint64_t seed;
    size_t count;
    unsigned oracle_port;
    size_t front_count;
    atomic_uint ports[MAX_FRONTS]; /* They change when a node restarts. */
    receipt *receipts;
    atomic_size_t next, allowed; /* A client waits until its job's number is below `allowed`. */
    atomic_bool has_filled_disk;
    atomic_size_t wrong, retries, cancelled, refused_for_room;
} workload;

/* Threads' functions. Each takes jobs from `next` until there are none, and counts what is wrong.
 */
void *client_send_jobs(void *work);
void *client_check_jobs(void *work);

#endif
