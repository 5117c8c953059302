/* Times a row, with the best instruction set and then with AVX2 alone, and prints it. */
#include <malloc.h>
#include <math.h>
#include <stdlib.h>

#include "core/field/cpu.h"
#include "tests/bench/bench.h"
#include "tests/bench/peers.h"

/* A time is the least of the runs that start within a budget, which is longer for the first few. */
enum { FEW_RUNS = 5, MOST_RUNS = 200, SEED = 1, BASELINES = 2 };
static const double FEW_RUNS_SECONDS = 3, MOST_RUNS_SECONDS = 0.7;

typedef struct {
    double ours, baselines[BASELINES];
} timing;

/* The rest of the first line of a file that starts with `key`. */
static void read_field(char *value, size_t room, const char *path, const char *key) {
    char line[256];
    snprintf(value, room, "unknown");
    FILE *file = fopen(path, "r");
    while (file && fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) == 0) {
            const char *rest = line + strlen(key) + strspn(line + strlen(key), " \t:");
            snprintf(value, room, "%.*s", (int)strcspn(rest, "\n"), rest);
            break;
        }
    }
    if (file) {
        fclose(file);
    }
}

static void reset_peak_memory(void) {
    malloc_trim(0);
    FILE *file = fopen("/proc/self/clear_refs", "w");
    if (file) {
        fputs("5", file);
        fclose(file);
    }
}

static double peak_megabytes(void) {
    char value[64];
    read_field(value, sizeof value, "/proc/self/status", "VmHWM");
    double kibibytes = strtod(value, NULL);
    bench_require(kibibytes > 0, "the peak memory cannot be read");
    return kibibytes * 1024 / 1e6;
}

static bench_case case_of(const bench_row *row, size_t size) {
    bench_case c = {.pool = rg_pool_new_root(SIZE_MAX),
                    .random = {SEED},
                    .size = size,
                    .algorithm = row->algorithm,
                    .threads = row->threads ? row->threads : 1};
    if (row->prime) {
        c.field = rg_field_new_prime(c.pool, row->prime);
        c.domain = c.field->domain;
    }
    row->prepare(&c);
    return c;
}

static double least_time(bench_run *run, bench_case *c) {
    double start = rg_now(), least = run(c);
    for (int runs = 1; runs < MOST_RUNS; runs++) {
        if (rg_now() - start > (runs < FEW_RUNS ? FEW_RUNS_SECONDS : MOST_RUNS_SECONDS)) {
            break;
        }
        least = fmin(least, run(c));
    }
    return least;
}

static double baseline_time(const bench_row *row, const bench_baseline *baseline, bench_case *c) {
    bench_case own = baseline->size ? case_of(row, baseline->size) : *c;
    own.threads = baseline->threads ? baseline->threads : own.threads;
    double seconds = least_time(baseline->run, &own);
    if (baseline->size) {
        rg_pool_free(own.pool);
    }
    return seconds;
}

/* Three significant digits. */
static void print_number(double value, const char *unit) {
    printf(" %.*f%s |", value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2, value, unit);
}

static void print_seconds(double seconds) {
    if (seconds >= 1) {
        print_number(seconds, " s");
    } else if (seconds >= 1e-3) {
        print_number(seconds * 1e3, " ms");
    } else {
        print_number(seconds * 1e6, " µs");
    }
}

/* Returns whether the target is met. */
static bool print_ours(const bench_baseline *baseline, double ours, double theirs) {
    print_seconds(ours);
    if (baseline->speedup > 0) {
        print_number(theirs / ours, "×");
        return theirs >= baseline->speedup * ours;
    }
    print_number(ours / theirs, "× the time");
    return ours <= baseline->ceiling * theirs;
}

static void print_line(const bench_row *row, size_t i, timing best, timing avx2, double megabytes) {
    const bench_baseline *baseline = &row->baselines[i];
    if (i == 0) {
        printf("| `%s` | %s | %s |", row->name, row->work, baseline->name);
    } else {
        printf("| | | %s |", baseline->name);
    }
    print_seconds(best.baselines[i]);
    bool is_met = print_ours(baseline, best.ours, best.baselines[i]);
    if (avx2.ours > 0) {
        print_ours(baseline, avx2.ours, avx2.baselines[i]);
    } else {
        printf(" | |");
    }
    printf(baseline->speedup > 0 ? " ≥ %g×" : " ≤ %g×", fmax(baseline->speedup, baseline->ceiling));
    if (row->megabytes > 0) {
        printf(", %g MB | %s, %.0f MB |\n", row->megabytes,
               is_met && megabytes <= row->megabytes ? "met" : "**short**", megabytes);
    } else {
        printf(" | %s |\n", is_met ? "met" : "**short**");
    }
}

void bench_measure(const bench_row *row) {
    size_t count = row->baselines[1].name ? 2 : 1;
    bench_case c = case_of(row, row->size);
    reset_peak_memory();
    timing best = {.ours = least_time(row->run, &c)}, avx2 = {0};
    double megabytes = row->megabytes > 0 ? peak_megabytes() : 0;
    for (size_t i = 0; i < count; i++) {
        best.baselines[i] = avx2.baselines[i] = baseline_time(row, &row->baselines[i], &c);
    }
    if (rg_cpu_get().simd > RG_SIMD_AVX2 && rg_cpu_select(RG_SIMD_AVX2)) {
        avx2.ours = least_time(row->run, &c);
        for (size_t i = 0; i < count; i++) {
            if (row->baselines[i].is_ours) {
                avx2.baselines[i] = baseline_time(row, &row->baselines[i], &c);
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        print_line(row, i, best, avx2, megabytes);
    }
    rg_pool_free(c.pool);
}

void bench_print_heading(void) {
    char processor[128];
    read_field(processor, sizeof processor, "/proc/cpuinfo", "model name");
    printf("relguess %s with its %s kernels on %s, compiled by GCC %s. FLINT %s, NTL %s, %s.\n\n",
           RG_VERSION, rg_simd_name(rg_cpu_get().simd), processor, __VERSION__, FLINT_VERSION,
           peer_ntl_version(), peer_fflas_version());
    puts("| Row | Work | Beside | Its time | Ours | Ratio | AVX2 only | Ratio | Target | Result |\n"
         "|---|---|---|--:|--:|--:|--:|--:|---|---|");
}
