#include "api/job.h"

static const api_task *const TASKS[] = {
    &api_guess_task,        &api_extend_task,   &api_series_task,    &api_decompose_task,
    &api_change_order_task, &api_syzygies_task, &api_holonomic_task,
};

const char *const api_common_options[] = {"seed", "time_limit", NULL};

const api_task *api_task_at(size_t position) {
    return position < sizeof TASKS / sizeof *TASKS ? TASKS[position] : NULL;
}

const char *api_task_name(size_t position) {
    const api_task *task = api_task_at(position);
    return task ? task->name : NULL;
}

const api_task *api_find_task(const char *name) {
    const api_task *task;
    for (size_t i = 0; (task = api_task_at(i)); i++) {
        if (strcmp(task->name, name) == 0) {
            break;
        }
    }
    return task;
}
