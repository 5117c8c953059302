/* Runs one task with no server. */
#ifndef SERVER_CLI_CLI_H
#define SERVER_CLI_CLI_H

/* The process's exit code. */
enum {
    CLI_CONFIRMED = 0, /* Or done, for a task that has no verdict. */
    CLI_UNCONFIRMED = 1,
    CLI_ERROR = 2,
    CLI_PARTIAL = 3,
};

/* argv[0] is the task's name, one of api_task_name's. */
int cli_run_task(int argc, char **argv);

#endif
