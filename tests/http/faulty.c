#include "tests/http/faulty.h"

service *faulty_start(const char *const *flags) {
    return service_start_with((service_settings){.flags = flags, .takes_faults = true});
}

const char *new_gate(void) {
    return formatted("%s/gate", new_folder());
}

void open_gate(const char *gate) {
    write_file(gate, (api_bytes){"", 0});
}

const char *with_fault(const char *name, const char *argument) {
    return formatted("/v1/guess?fault=%s:%s", name, argument);
}

const char *submit_with_fault(service *s, const char *name, const char *argument) {
    return service_submit(s, with_fault(name, argument), POWERS);
}

void assert_powers(const reply *job) {
    assert_status(job, 200);
    assert_string_equal(reply_string(job, "result/basis/0/polynomial"), "x - 2");
}

void await_metric(service *s, const char *name, double value) {
    for (patience p = {0}; service_metric(s, name) != value;) {
        keep_waiting(&p, name);
    }
}

void await_terms(service *s, const char *job_path, size_t count) {
    const char *path = formatted("%s/terms", job_path);
    for (patience p = {0};
         json_array_size(json_at(service_get(s, path)->json, "entries")) != count;) {
        keep_waiting(&p, "the oracle's terms");
    }
}
