#include "tests/http/postgres.h"

#include <glob.h>
#include <libpq-fe.h>
#include <netinet/in.h>
#include <pwd.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Below the range that the kernel hands out, so that nothing takes the port during a restart. */
enum { FIRST_PORT = 20000, PORT_COUNT = 10000 };

static postgres shared;

static unsigned find_port(void) {
    for (unsigned step = (unsigned)getpid();; step++) {
        unsigned port = FIRST_PORT + step % PORT_COUNT;
        struct sockaddr_in address = {
            AF_INET, htons((uint16_t)port), {htonl(INADDR_LOOPBACK)}, {0}};
        int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
        bool is_free = bind(fd, (struct sockaddr *)&address, sizeof address) == 0;
        close(fd);
        if (is_free) {
            return port;
        }
    }
}

/* Debian keeps them out of PATH. */
static void find_programs(postgres *database) {
    glob_t found = {0};
    if (glob("/usr/lib/postgresql/*/bin/initdb", 0, NULL, &found) == 0) {
        const char *initdb = found.gl_pathv[found.gl_pathc - 1];
        snprintf(database->programs, sizeof database->programs, "%.*s",
                 (int)(strlen(initdb) - strlen("initdb")), initdb);
    }
    globfree(&found);
}

static pid_t launch(const postgres *database, const char *const *arguments) {
    return child_start(&(child_settings){.arguments = arguments,
                                         .log = formatted("%s/log", database->folder),
                                         .user = database->user});
}

static void fail_with_log(const postgres *database) {
    fail_msg("PostgreSQL did not start: %s", read_file(formatted("%s/log", database->folder)).data);
}

void postgres_start(postgres *database) {
    database->pid = launch(database, WORDS(formatted("%spostgres", database->programs), "-D",
                                           formatted("%s/data", database->folder), "-p",
                                           formatted("%u", database->port), "-h", "127.0.0.1", "-k",
                                           "", "-F", "-c", "shared_buffers=32MB"));
    for (patience p = {0}; PQping(database->url) != PQPING_OK; keep_waiting(&p, "PostgreSQL")) {
        if (!process_state(database->pid)) {
            fail_with_log(database);
        }
    }
}

void postgres_crash(postgres *database) {
    if (database->pid > 0) {
        kill(database->pid, SIGQUIT);
        waitpid(database->pid, NULL, 0);
        database->pid = 0;
    }
}

static void destroy(void) {
    postgres_crash(&shared);
    remove_folder(shared.folder);
}

static void create(postgres *database) {
    snprintf(database->folder, sizeof database->folder, "%s/relguess-postgres-XXXXXX", P_tmpdir);
    assert_non_null(mkdtemp(database->folder));
    atexit(destroy);
    const struct passwd *nobody = geteuid() == 0 ? getpwnam("nobody") : NULL;
    if (nobody) {
        database->user = nobody->pw_uid;
        assert_int_equal(chown(database->folder, nobody->pw_uid, nobody->pw_gid), 0);
    }
    find_programs(database);
    database->port = find_port();
    snprintf(database->url, sizeof database->url,
             "postgres://relguess:" POSTGRES_PASSWORD "@127.0.0.1:%u/postgres", database->port);
    if (child_wait(
            launch(database, WORDS(formatted("%sinitdb", database->programs), "-D",
                                   formatted("%s/data", database->folder), "-U", "relguess", "-A",
                                   "trust", "--no-sync", "--no-locale", "-E", "UTF8")))) {
        fail_with_log(database);
    }
}

postgres *postgres_fresh(void) {
    if (!shared.folder[0]) {
        create(&shared);
    }
    if (!shared.pid) {
        postgres_start(&shared);
    }
    postgres_execute(&shared,
                     "SET client_min_messages = error; DROP SCHEMA IF EXISTS relguess CASCADE");
    return &shared;
}

long postgres_execute(const postgres *database, const char *sql) {
    PGconn *link = PQconnectdb(database->url);
    PGresult *result = PQexec(link, sql);
    const char *error = formatted("%s", PQerrorMessage(link));
    long number = PQntuples(result) > 0 ? strtol(PQgetvalue(result, 0, 0), NULL, 10) : 0;
    PQclear(result);
    PQfinish(link);
    assert_string_equal(error, "");
    return number;
}
