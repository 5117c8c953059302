#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/api.h"
#include "server/cli/cli.h"
#include "server/jobs/worker.h"
#include "server/node.h"

static void print_usage(FILE *stream) {
    fputs("relguess finds the linear recurrence relations of sequences in one or many dimensions.\n"
          "\n"
          "Usage:\n"
          "  relguess serve [FLAG]...         Runs the HTTP service, with its web page.\n"
          "  relguess worker [FLAG]...        Runs jobs for a cluster on PostgreSQL.\n"
          "  relguess TASK [FILE] [FLAG]...   Runs one task, with no server.\n"
          "  relguess --version\n"
          "\n"
          "Tasks:",
          stream);
    for (size_t i = 0; api_task_name(i); i++) {
        fprintf(stream, "%s %s", i > 0 ? "," : "", api_task_name(i));
    }
    fputs("\n\nEach command has its own --help. To start with:\n"
          "  echo 1 1 2 3 5 8 13 21 | relguess guess\n",
          stream);
}

static bool is_task(const char *command) {
    for (size_t i = 0; api_task_name(i); i++) {
        if (strcmp(command, api_task_name(i)) == 0) {
            return true;
        }
    }
    return false;
}

int main(int argc, char **argv) {
    const char *command = argc > 1 ? argv[1] : "";
    if (strcmp(command, "serve") == 0 || strcmp(command, "worker") == 0) {
        return node_main(argc - 1, argv + 1);
    }
    if (strcmp(command, WORKER_COMMAND) == 0) {
        return worker_main(argc - 1, argv + 1);
    }
    if (is_task(command)) {
        return cli_run_task(argc - 1, argv + 1);
    }
    if (strcmp(command, "--version") == 0) {
        puts("relguess " RG_VERSION);
        return EXIT_SUCCESS;
    }
    if (strcmp(command, "--help") == 0 || strcmp(command, "-h") == 0 ||
        strcmp(command, "help") == 0) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    }
    if (argc > 1) {
        fprintf(stderr, "relguess: there is no command \"%s\".\n\n", command);
    }
    print_usage(stderr);
    return EXIT_USAGE;
}
