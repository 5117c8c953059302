/* A worker process: the program run again by its node, with a channel on WORKER_FD. */
#ifndef SERVER_JOBS_WORKER_H
#define SERVER_JOBS_WORKER_H

#define WORKER_COMMAND "job-process"
enum { WORKER_FD = 3 };

/* argv: WORKER_COMMAND, a file of certificates or "", and the entries of
 * --oracle-allow. Runs jobs until the channel closes. */
int worker_main(int argc, char **argv);

#endif
