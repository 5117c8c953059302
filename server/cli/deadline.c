#include "server/cli/deadline.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

static cli_last_words last_words; /* Written only while no timer runs. */

static void on_alarm(int signal_number) {
    (void)signal_number;
    ssize_t written = write(STDOUT_FILENO, last_words.output, strlen(last_words.output));
    written += write(STDERR_FILENO, last_words.message, strlen(last_words.message));
    (void)written; /* There is nobody left to tell of a failure. */
    _exit(last_words.exit_code);
}

void cli_clear_deadline(void) {
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
}

void cli_set_deadline(double seconds, cli_last_words words) {
    cli_clear_deadline();
    fflush(stdout);
    last_words = words;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
    long long microseconds = (long long)(seconds * 1e6) + 1;
    struct timeval delay = {microseconds / 1000000, microseconds % 1000000};
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = delay}, NULL);
}
