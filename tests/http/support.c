#include "tests/http/support.h"

#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/context.h"

#define PATIENCE_SECONDS 90.0
enum { PAUSE_MICROSECONDS = 10000, SIGNALLED = 128, CANNOT_RUN = 127 };

typedef struct chore {
    struct chore *earlier;
    void (*undo)(void *argument);
    void *argument;
} chore;

static chore *latest_chore;

void at_tear_down(void (*undo)(void *argument), void *argument) {
    chore *c = must_allocate(sizeof *c);
    *c = (chore){latest_chore, undo, argument};
    latest_chore = c;
}

int support_tear_down(void **state) {
    (void)state;
    while (latest_chore) {
        chore c = *latest_chore;
        free(latest_chore);
        latest_chore = c.earlier;
        c.undo(c.argument);
    }
    return 0;
}

const char *formatted(const char *format, ...) {
    char *string = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&string, format, arguments);
    va_end(arguments);
    assert_true(length >= 0);
    at_tear_down(free, string);
    return string;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

void remove_folder(void *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *new_folder(void) {
    char *path = (char *)formatted("%s/relguess-test-XXXXXX", P_tmpdir);
    assert_non_null(mkdtemp(path));
    at_tear_down(remove_folder, path);
    return path;
}

const char *new_file(const char *contents) {
    const char *path = formatted("%s/file", new_folder());
    write_file(path, (api_bytes){(char *)contents, strlen(contents)});
    return path;
}

/* Empty if there is no such file. */
static text slurp(const char *path) {
    text contents = {0};
    text_add(&contents, "");
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    char block[1 << 14];
    for (ssize_t count; fd >= 0 && (count = read(fd, block, sizeof block)) > 0;) {
        text_add_bytes(&contents, block, (size_t)count);
    }
    if (fd >= 0) {
        close(fd);
    }
    return contents;
}

void write_file(const char *path, api_bytes contents) {
    FILE *file = fopen(path, "we");
    assert_non_null(file);
    assert_int_equal(fwrite(contents.data, 1, contents.length, file), contents.length);
    assert_int_equal(fclose(file), 0);
}

api_bytes read_file(const char *path) {
    text contents = slurp(path);
    at_tear_down(free, contents.data);
    return text_take(&contents);
}

bool file_holds(const char *path, const char *string) {
    text contents = slurp(path);
    bool is_there = memmem(contents.data, contents.length, string, strlen(string)) != NULL;
    text_clear(&contents);
    return is_there;
}

void keep_waiting(patience *p, const char *what) {
    if (p->gives_up_at == 0) {
        p->gives_up_at = rg_now() + PATIENCE_SECONDS;
    } else if (rg_now() > p->gives_up_at) {
        fail_msg("gave up waiting for %s", what);
    }
    usleep(PAUSE_MICROSECONDS);
}

static _Noreturn void become(const child_settings *settings, int log) {
    rlim_t size = settings->max_file_bytes;
    if (dup2(log, STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0 &&
        (size == 0 || setrlimit(RLIMIT_FSIZE, &(struct rlimit){size, RLIM_INFINITY}) == 0) &&
        (settings->user == 0 || (chdir("/") == 0 && setuid(settings->user) == 0)) &&
        prctl(PR_SET_PDEATHSIG, SIGKILL) == 0) {
        execvp(settings->arguments[0], (char *const *)settings->arguments);
    }
    _exit(CANNOT_RUN);
}

pid_t child_start(const child_settings *settings) {
    int log = open(settings->log, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    assert_true(log >= 0);
    pid_t pid = fork();
    if (pid == 0) {
        become(settings, log);
    }
    close(log);
    assert_true(pid > 0);
    return pid;
}

int child_wait(pid_t pid) {
    int status = 0;
    for (patience p = {0}; waitpid(pid, &status, WNOHANG) == 0;) {
        keep_waiting(&p, "a process to end");
    }
    return WIFSIGNALED(status) ? SIGNALLED + WTERMSIG(status) : WEXITSTATUS(status);
}

static char read_state(pid_t pid, pid_t *parent) {
    char path[48], state = 0;
    snprintf(path, sizeof path, "/proc/%d/stat", (int)pid);
    text stat = slurp(path);
    const char *name_end = strrchr(stat.data, ')');
    if (name_end && strlen(name_end) > 4 && !strchr("ZX", name_end[2])) {
        state = name_end[2];
        *parent = (pid_t)strtol(name_end + 3, NULL, 10);
    }
    text_clear(&stat);
    return state;
}

char process_state(pid_t pid) {
    return read_state(pid, &(pid_t){0});
}

size_t children_of(pid_t parent, pid_t *children, size_t limit) {
    size_t count = 0;
    DIR *processes = opendir("/proc");
    for (const struct dirent *entry; processes && count < limit && (entry = readdir(processes));) {
        pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10), its_parent = 0;
        if (pid > 0 && read_state(pid, &its_parent) && its_parent == parent) {
            children[count++] = pid;
        }
    }
    if (processes) {
        closedir(processes);
    }
    return count;
}
