/* The time limit. A long call into GMP or FLINT cannot be interrupted, so when the time is up the
 * process writes its last words and ends. */
#ifndef SERVER_CLI_DEADLINE_H
#define SERVER_CLI_DEADLINE_H

typedef struct {
    const char *output, *message; /* For standard output and standard error. */
    int exit_code;
} cli_last_words;

/* Replaces any deadline that was set. The texts must last until it is cleared. */
void cli_set_deadline(double seconds, cli_last_words words);
void cli_clear_deadline(void);

#endif
