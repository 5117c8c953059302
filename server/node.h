/* A node: the store, the scheduler and the HTTP service around one event loop. */
#ifndef SERVER_NODE_H
#define SERVER_NODE_H

enum { EXIT_USAGE = 2 };

/* argv[0] is "serve" or "worker". Runs until SIGTERM or SIGINT, and returns the exit status. */
int node_main(int argc, char **argv);

#endif
