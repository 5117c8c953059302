#include "server/jobs/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "core/base/context.h"
#include "server/jobs/memory.h"
#include "server/jobs/worker.h"

enum { SOCKET_BUFFER = 4 << 20, EXIT_MILLISECONDS = 2000 };
#define RETIRE_SECONDS 5.0

struct process {
    list_link link;
    process_pool *pool;
    pid_t pid;
    loop_watch watch;
    channel channel;
    enum { PROCESS_IDLE, PROCESS_LENT, PROCESS_LEAVING } state;
    process_client client;
    double idle_since;
    bool may_be_stale; /* It had been idle when it was lent, and has said nothing since. */
};

/* A worker has no business with the store, so it does not get the password. Its malloc is asked to
 * use huge pages, which makes reading a large request and writing its result a good deal cheaper.
 */
static char **environment_for_workers(void) {
    size_t count = 0;
    while (environ[count]) {
        count++;
    }
    char **kept = must_allocate((count + 2) * sizeof *kept), **next = kept;
    if (!getenv("GLIBC_TUNABLES")) {
        *next++ = "GLIBC_TUNABLES=glibc.malloc.hugetlb=1";
    }
    for (size_t i = 0; i < count; i++) {
        if (strncmp(environ[i], "RELGUESS_STORE=", strlen("RELGUESS_STORE=")) != 0 &&
            strncmp(environ[i], "PG", strlen("PG")) != 0) {
            *next++ = environ[i];
        }
    }
    return kept;
}

void process_pool_init(process_pool *pool, loop *events, logger *log, size_t reserve,
                       const oracle_flags *oracles) {
    const char *const fixed[] = {"relguess", WORKER_COMMAND,
                                 oracles->ca_file ? oracles->ca_file : ""};
    *pool = (process_pool){events, log, reserve, .environment = environment_for_workers()};
    pool->arguments = must_allocate(sizeof fixed + (oracles->allowed.count + 1) * sizeof(char *));
    memcpy(pool->arguments, fixed, sizeof fixed);
    for (size_t i = 0; i < oracles->allowed.count; i++) {
        pool->arguments[sizeof fixed / sizeof *fixed + i] = oracles->allowed.items[i];
    }
    list_init(&pool->idle);
    list_init(&pool->others);
}

static void set_state(process *p, int state) {
    process_pool *pool = p->pool;
    pool->idle_count -= p->state == PROCESS_IDLE;
    pool->lent_count -= p->state == PROCESS_LENT;
    p->state = state;
    pool->idle_count += p->state == PROCESS_IDLE;
    pool->lent_count += p->state == PROCESS_LENT;
    list_remove(&p->link);
    list_append(state == PROCESS_IDLE ? &pool->idle : &pool->others, &p->link);
}

/* A process closes its socket last thing, so this waits for next to no time. */
static int bury(process *p) {
    int status = 0;
    kill(p->pid, SIGKILL);
    waitpid(p->pid, &status, 0);
    shutdown(p->channel.fd, SHUT_RDWR);
    for (message m; channel_receive(&p->channel, &m) == CHANNEL_DONE;) {
        message_clear(&m);
    }
    set_state(p, PROCESS_LEAVING);
    list_remove(&p->link);
    loop_forget(p->pool->events, &p->watch);
    close(p->channel.fd);
    free(p);
    return status;
}

static void note_sending(process *p, channel_status status) {
    if (status == CHANNEL_CLOSED) {
        p->channel.outgoing.kind = MESSAGE_NONE; /* Reading will find out why. */
    }
    loop_watch_writes(p->pool->events, &p->watch, status == CHANNEL_AGAIN);
}

static void on_ready(void *user) {
    process *p = user;
    note_sending(p, channel_flush(&p->channel));
    channel_status status;
    do {
        message m;
        status = channel_receive(&p->channel, &m);
        if (status == CHANNEL_DONE) {
            p->may_be_stale = false;
            if (p->state == PROCESS_LENT) {
                p->client.on_message(p->client.user, &m);
            }
            message_clear(&m);
        }
    } while (status == CHANNEL_DONE && channel_has_buffered(&p->channel));
    if (status == CHANNEL_CLOSED || status == CHANNEL_NO_MEMORY) {
        process_client client = p->state == PROCESS_LENT ? p->client : (process_client){0};
        bool was_stale = p->may_be_stale && p->channel.is_unread;
        int exit_status = bury(p);
        if (client.on_exit) {
            client.on_exit(client.user,
                           status == CHANNEL_CLOSED ? exit_status
                                                    : W_EXITCODE(EXIT_OUT_OF_MEMORY, 0),
                           was_stale);
        }
    }
}

/* The worker has a process group of its own, so that Ctrl-C reaches only the node, which drains.
 * FLINT prints on standard output before it aborts. /proc/self/exe is this very program, even after
 * an upgrade has replaced its file. */
static int spawn(const process_pool *pool, pid_t *pid, int socket) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, socket, WORKER_FD);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);
    int error =
        posix_spawn(pid, "/proc/self/exe", &files, &attributes, pool->arguments, pool->environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return error;
}

static int start_process(process_pool *pool) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return errno;
    }
    for (int i = 0; i < 2; i++) {
        setsockopt(ends[i], SOL_SOCKET, SO_SNDBUF, &(int){SOCKET_BUFFER}, sizeof(int));
    }
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    pid_t pid;
    int error = spawn(pool, &pid, ends[1]);
    close(ends[1]);
    if (error) {
        close(ends[0]);
        return error;
    }
    process *p = must_allocate(sizeof *p);
    *p = (process){.pool = pool, .pid = pid, .channel.fd = ends[0], .state = PROCESS_LEAVING};
    p->watch = (loop_watch){.fd = ends[0], .on_ready = on_ready, .user = p};
    list_init(&p->link);
    if (!loop_add(pool->events, &p->watch)) {
        bury(p);
        return ENOMEM;
    }
    process_give_back(p);
    return 0;
}

static bool add_process(process_pool *pool) {
    int error = start_process(pool);
    if (error) {
        log_message(pool->log, LOG_ERROR, "worker_not_started", strerror(error));
    }
    return !error;
}

static void dismiss(process *p) {
    shutdown(p->channel.fd, SHUT_WR);
    set_state(p, PROCESS_LEAVING);
}

void process_pool_tend(process_pool *pool) {
    while (pool->idle_count + pool->lent_count < pool->reserve && add_process(pool)) {
    }
    FOR_EACH_LINK(link, &pool->idle) {
        process *p = CONTAINER_OF(link, process, link);
        if (pool->idle_count > pool->reserve && rg_now() - p->idle_since > RETIRE_SECONDS) {
            dismiss(p);
        }
    }
}

void process_pool_clear(process_pool *pool) {
    FOR_EACH_LINK(link, &pool->idle) {
        dismiss(CONTAINER_OF(link, process, link));
    }
    FOR_EACH_LINK(link, &pool->others) {
        process *p = CONTAINER_OF(link, process, link);
        poll(&(struct pollfd){p->channel.fd, POLLIN, 0}, 1, EXIT_MILLISECONDS);
        bury(p);
    }
    free(pool->arguments);
    free(pool->environment);
}

process *process_borrow(process_pool *pool, const process_client *client) {
    bool has_idle = pool->idle_count > 0;
    if (!has_idle && !add_process(pool)) {
        return NULL;
    }
    process *p = CONTAINER_OF(pool->idle.previous, process, link); /* The warmest. */
    p->client = *client;
    p->may_be_stale = has_idle;
    set_state(p, PROCESS_LENT);
    return p;
}

void process_give_back(process *p) {
    p->idle_since = rg_now();
    set_state(p, PROCESS_IDLE);
}

void process_kill(process *p) {
    kill(p->pid, SIGKILL);
    note_sending(p, CHANNEL_CLOSED);
    set_state(p, PROCESS_LEAVING);
}

void process_send(process *p, const message *m) {
    note_sending(p, channel_send(&p->channel, m));
}

bool process_is_sending(const process *p) {
    return channel_is_sending(&p->channel);
}

pid_t process_id(const process *p) {
    return p->pid;
}

double process_cpu_seconds(const process *p) {
    clockid_t clock;
    struct timespec used;
    if (clock_getcpuclockid(p->pid, &clock) != 0 || clock_gettime(clock, &used) != 0) {
        return 0;
    }
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}
