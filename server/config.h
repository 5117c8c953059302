/* The flags of `relguess serve` and `relguess worker`. */
#ifndef SERVER_CONFIG_H
#define SERVER_CONFIG_H

#include "server/http/server.h"

typedef struct {
    bool is_worker_node;
    const char *listen, *token_file, *log_level;
    bool allows_anonymous;
    double drain_seconds, store_wait_seconds;
    store_settings store;
    scheduler_settings jobs;
    http_settings http;
    /* Worked out from the flags. */
    listener listener;
    text default_store;
} config;

typedef enum { CONFIG_READY, CONFIG_HELPED, CONFIG_WRONG } config_status;

/* argv[0] is the command. Prints the help if it is asked for. Call config_clear in any case. */
config_status config_read(config *c, int argc, char **argv, text *error);
void config_clear(config *c);

#endif
