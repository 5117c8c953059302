/* A node's worker processes: started ahead, lent to one job at a time, and reused. */
#ifndef SERVER_JOBS_PROCESS_H
#define SERVER_JOBS_PROCESS_H

#include <sys/types.h>

#include "server/base/list.h"
#include "server/base/log.h"
#include "server/base/loop.h"
#include "server/flags.h"
#include "server/jobs/channel.h"

typedef struct {
    const char *ca_file;
    flag_list allowed;
} oracle_flags;

typedef struct {
    loop *events;
    logger *log;
    size_t reserve; /* How many processes to have even with nothing to do. */
    char **arguments, **environment;
    list_link idle, others;
    size_t idle_count, lent_count;
} process_pool;

typedef struct {
    /* It may take the message's parts. */
    void (*on_message)(void *user, message *m);
    /* The process is gone. `status` is that of waitpid. It `was_stale` if it had been on its way
     * out when it was lent, and never read the job. */
    void (*on_exit)(void *user, int status, bool was_stale);
    void *user;
} process_client;

typedef struct process process;

/* `oracles` must outlive the pool. */
void process_pool_init(process_pool *pool, loop *events, logger *log, size_t reserve,
                       const oracle_flags *oracles);
/* Replaces processes that have gone, and retires those that a burst left idle. */
void process_pool_tend(process_pool *pool);
void process_pool_clear(process_pool *pool);

/* NULL if none is idle and none can be started. */
process *process_borrow(process_pool *pool, const process_client *client);
/* After either of these, the client hears no more of it. */
void process_give_back(process *p);
void process_kill(process *p);

/* The parts must last while process_is_sending. */
void process_send(process *p, const message *m);
bool process_is_sending(const process *p);
pid_t process_id(const process *p);
double process_cpu_seconds(const process *p);

#endif
