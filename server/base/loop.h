/* The event loop. Connections, worker processes and the scheduler all live on its one thread and
 * need no locks; only the store has a thread of its own (store/clerk.h). */
#ifndef SERVER_BASE_LOOP_H
#define SERVER_BASE_LOOP_H

#include <stdbool.h>

typedef struct {
    int fd;
    void (*on_ready)(void *user); /* It may forget and free its own watch, but no other. */
    void *user;
    bool wants_to_write;
} loop_watch;

typedef struct {
    int epoll;
} loop;

bool loop_open(loop *events);
void loop_close(loop *events);

/* Watches for input. `watch` must stay where it is until loop_forget. */
bool loop_add(loop *events, loop_watch *watch);
void loop_watch_writes(loop *events, loop_watch *watch, bool wants_to_write);
void loop_forget(loop *events, loop_watch *watch);

/* Waits `seconds` at most, and calls the watches that are ready. */
void loop_turn(loop *events, double seconds);

#endif
