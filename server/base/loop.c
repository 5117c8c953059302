#include "server/base/loop.h"

#include <math.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { EVENTS_PER_TURN = 64 };

bool loop_open(loop *events) {
    events->epoll = epoll_create1(EPOLL_CLOEXEC);
    return events->epoll >= 0;
}

void loop_close(loop *events) {
    close(events->epoll);
}

static bool control(loop *events, int operation, loop_watch *watch) {
    struct epoll_event event = {.events = EPOLLIN | (watch->wants_to_write ? EPOLLOUT : 0),
                                .data.ptr = watch};
    return epoll_ctl(events->epoll, operation, watch->fd, &event) == 0;
}

bool loop_add(loop *events, loop_watch *watch) {
    return control(events, EPOLL_CTL_ADD, watch);
}

void loop_watch_writes(loop *events, loop_watch *watch, bool wants_to_write) {
    if (watch->wants_to_write != wants_to_write) {
        watch->wants_to_write = wants_to_write;
        control(events, EPOLL_CTL_MOD, watch);
    }
}

void loop_forget(loop *events, loop_watch *watch) {
    control(events, EPOLL_CTL_DEL, watch);
}

void loop_turn(loop *events, double seconds) {
    struct epoll_event ready[EVENTS_PER_TURN];
    int milliseconds = (int)ceil(fmax(seconds, 0) * 1000);
    int count = epoll_wait(events->epoll, ready, EVENTS_PER_TURN, milliseconds);
    for (int i = 0; i < count; i++) {
        loop_watch *watch = ready[i].data.ptr;
        if (watch->on_ready) {
            watch->on_ready(watch->user);
        }
    }
}
