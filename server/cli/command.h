/* A command line, read into the request that it stands for. */
#ifndef SERVER_CLI_COMMAND_H
#define SERVER_CLI_COMMAND_H

#include "api/job.h"

typedef struct {
    const api_task *task;
    const char *path;  /* NULL if none was given. */
    const char *query; /* The flags that are fields of the request. */
    bool has_basis;
    bool is_complete; /* The flags are a whole request, so standard input is left alone. */
    bool wants_json, wants_stats, is_quiet, skips_holonomic;
    uint64_t threads;
    const char *oracle_ca_file;
    api_limits limits;
} cli_command;

/* Returns false if it has printed the help instead. Fails with rg_fail. */
bool cli_read_command(cli_command *command, rg_pool *pool, int argc, char **argv);
/* Of `query`, the parameters that are listed. */
const char *cli_filter_query(rg_pool *pool, const char *query, const char *const *names);

#endif
