#include "tests/http/scripted_oracle.h"

#include <arpa/inet.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { MAX_CONNECTIONS = 64, BUFFER_BYTES = 16384, MAX_INDEX = 61 };

typedef struct {
    scripted_oracle *oracle;
    pthread_t thread;
    int socket;
} connection;

struct scripted_oracle {
    const oracle_step *script;
    size_t script_length;
    int listener;
    unsigned port;
    pthread_t acceptor;
    connection connections[MAX_CONNECTIONS];
    pthread_mutex_t lock;
    pthread_cond_t changed;
    size_t under_way;
    bool is_stopping;
    oracle_record record;
};

int bind_loopback(unsigned *port) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int bound = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (bind(bound, (struct sockaddr *)&address, size) != 0 ||
        getsockname(bound, (struct sockaddr *)&address, &size) != 0) {
        abort();
    }
    *port = ntohs(address.sin_port);
    return bound;
}

static bool send_text(int peer, const char *text) {
    return send(peer, text, strlen(text), MSG_NOSIGNAL) == (ssize_t)strlen(text);
}

static bool read_request(int peer, char *request) {
    for (size_t length = 0;;) {
        ssize_t more = recv(peer, request + length, BUFFER_BYTES - 1 - length, 0);
        if (more <= 0) {
            return false;
        }
        request[length += (size_t)more] = '\0';
        const char *body = strstr(request, "\r\n\r\n"), *size = strstr(request, "Content-Length:");
        if (body && strlen(body + 4) >= (size ? strtoul(strchr(size, ' '), NULL, 10) : 0)) {
            return true;
        }
    }
}

static bool reply(int peer, int status, const char *header, const char *body) {
    char text[2 * BUFFER_BYTES];
    snprintf(text, sizeof text, "HTTP/1.1 %d X\r\nContent-Length: %zu\r\n%s%s\r\n%s", status,
             strlen(body), header ? header : "", header ? "\r\n" : "", body);
    return send_text(peer, text);
}

static long term_at(const char *digits) {
    long index = strtol(digits, NULL, 10);
    return index < 0 || index > MAX_INDEX ? -1 : (1L << index) + index;
}

static bool answer(int peer, const char *request) {
    char body[BUFFER_BYTES];
    const char *indices = strstr(request, "\"indices\":[");
    if (!indices) {
        snprintf(body, sizeof body, "%ld\n", term_at(request + strlen("GET /")));
        return reply(peer, 200, NULL, body);
    }
    int length = sprintf(body, "{\"values\":[");
    for (const char *at = strchr(indices, '['); (at = strchr(at + 1, '['));) {
        length += sprintf(body + length, "%ld,", term_at(at + 1));
    }
    sprintf(body + length - 1, "]}");
    return reply(peer, 200, NULL, body);
}

/* Records the request, and returns its step once that step has waited as it must. */
static oracle_step take_step(scripted_oracle *oracle, const char *request) {
    pthread_mutex_lock(&oracle->lock);
    oracle_record *record = &oracle->record;
    size_t turn = record->requests++;
    oracle_step step =
        oracle->script[turn < oracle->script_length ? turn : oracle->script_length - 1];
    snprintf(record->last_request, sizeof record->last_request, "%.4000s", request);
    if (++oracle->under_way > record->most_at_once) {
        record->most_at_once = oracle->under_way;
    }
    pthread_cond_broadcast(&oracle->changed);
    while (!oracle->is_stopping &&
           (step.act == ORACLE_HANGS || (step.act == ORACLE_GATHERS && record->most_at_once < 2))) {
        pthread_cond_wait(&oracle->changed, &oracle->lock);
    }
    oracle->under_way--;
    pthread_mutex_unlock(&oracle->lock);
    return step;
}

/* Returns whether the connection stays open. */
static bool perform(int peer, oracle_step step, const char *request) {
    char digits[BUFFER_BYTES] = "";
    switch (step.act) {
    case ORACLE_ANSWERS:
    case ORACLE_GATHERS:
        return answer(peer, request);
    case ORACLE_REPLIES:
        return reply(peer, step.status, step.header, step.body ? step.body : "");
    case ORACLE_CUTS_OFF:
        send_text(peer, "HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\n12");
        return false;
    case ORACLE_FLOODS:
        memset(digits, '7', sizeof digits - 1);
        for (bool is_open = send_text(peer, "HTTP/1.1 200 OK\r\n\r\n"); is_open;) {
            is_open = send_text(peer, digits);
        }
        return false;
    case ORACLE_BABBLES:
        send_text(peer, step.body);
        return false;
    default:
        return false;
    }
}

static void *serve(void *argument) {
    connection *self = argument;
    char request[BUFFER_BYTES];
    while (read_request(self->socket, request) &&
           perform(self->socket, take_step(self->oracle, request), request)) {
    }
    shutdown(self->socket, SHUT_RDWR);
    return NULL;
}

static void *accept_all(void *argument) {
    scripted_oracle *oracle = argument;
    int peer;
    while (oracle->record.connections < MAX_CONNECTIONS &&
           (peer = accept4(oracle->listener, NULL, NULL, SOCK_CLOEXEC)) >= 0) {
        connection *next = &oracle->connections[oracle->record.connections++];
        *next = (connection){.oracle = oracle, .socket = peer};
        pthread_create(&next->thread, NULL, serve, next);
    }
    return NULL;
}

scripted_oracle *scripted_oracle_start(const oracle_step *script, size_t length) {
    scripted_oracle *oracle = malloc(sizeof *oracle);
    if (!oracle) {
        abort();
    }
    *oracle = (scripted_oracle){.script = script, .script_length = length};
    pthread_mutex_init(&oracle->lock, NULL);
    pthread_cond_init(&oracle->changed, NULL);
    oracle->listener = bind_loopback(&oracle->port);
    listen(oracle->listener, MAX_CONNECTIONS);
    pthread_create(&oracle->acceptor, NULL, accept_all, oracle);
    return oracle;
}

unsigned scripted_oracle_port(const scripted_oracle *oracle) {
    return oracle->port;
}

oracle_record scripted_oracle_stop(scripted_oracle *oracle) {
    shutdown(oracle->listener, SHUT_RDWR);
    pthread_join(oracle->acceptor, NULL);
    pthread_mutex_lock(&oracle->lock);
    oracle->is_stopping = true;
    pthread_cond_broadcast(&oracle->changed);
    pthread_mutex_unlock(&oracle->lock);
    for (size_t i = 0; i < oracle->record.connections; i++) {
        shutdown(oracle->connections[i].socket, SHUT_RDWR);
        pthread_join(oracle->connections[i].thread, NULL);
        close(oracle->connections[i].socket);
    }
    oracle_record record = oracle->record;
    close(oracle->listener);
    free(oracle);
    return record;
}
