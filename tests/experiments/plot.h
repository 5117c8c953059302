/* Line plots with logarithmic axes, as SVG. */
#ifndef TESTS_EXPERIMENTS_PLOT_H
#define TESTS_EXPERIMENTS_PLOT_H

#include <stdbool.h>
#include <stddef.h>

#define MOST_POINTS 12
#define PANEL_COUNT 2

/* One algorithm's curve in each panel. Its position in the list picks its colour and marker. */
typedef struct {
    const char *name;
    size_t count;
    double x[MOST_POINTS], y[PANEL_COUNT][MOST_POINTS];
} series;

typedef struct {
    const char *title, *x_label, *y_labels[PANEL_COUNT];
    size_t count;
    const series *curves; /* Those without points are left out. */
} figure;

/* Returns false if the file cannot be written. */
bool write_figure(const char *path, const figure *f);

#endif
