#include "tests/experiments/plot.h"

#include <math.h>
#include <stdio.h>

enum { WIDTH = 960, TOP = 62, PANEL_WIDTH = 395, PANEL_HEIGHT = 300, LEFT = 62, PANEL_STEP = 475 };
enum { LEGEND_COLUMNS = 3, LEGEND_TOP = TOP + PANEL_HEIGHT + 66, LEGEND_STEP = 20 };

/* Curves often coincide, so markers are hollow and differ in shape and size. */
static const struct {
    const char *colour, *dashes, *marker;
} STYLES[] = {
    {"#000000", "none", "M-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0"},
    {"#000000", "2 3", "M-3-3L3 3M-3 3L3-3"},
    {"#0072b2", "none", "M-4-4h8v8h-8z"},
    {"#0072b2", "6 3", "M0-5L5 0L0 5L-5 0z"},
    {"#d55e00", "none", "M0-5L5 4H-5z"},
    {"#d55e00", "6 3", "M0 5L5-4H-5z"},
    {"#009e73", "none", "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0"},
    {"#009e73", "2 3", "M-4-4L4 4M-4 4L4-4"},
    {"#009e73", "6 3", "M-6 0H6M0-6V6"},
    {"#cc79a7", "none", "M-5-5h10v10h-10z"},
    {"#e69f00", "none", "M0-7L7 0L0 7L-7 0z"},
};
#define STYLE_COUNT (sizeof STYLES / sizeof *STYLES)

/* From the logarithms `low` to `high`, over the pixels from `start` to `end`. */
typedef struct {
    double low, high, start, end;
} axis;

static double place(axis a, double value) {
    return a.start + (log10(value) - a.low) / (a.high - a.low) * (a.end - a.start);
}

/* The axis for x if `panel` is negative, else for that panel's y. */
static axis fit_axis(const figure *f, int panel, double start, double end) {
    axis a = {INFINITY, -INFINITY, start, end};
    for (size_t i = 0; i < f->count; i++) {
        for (size_t j = 0; j < f->curves[i].count; j++) {
            double value = log10(panel < 0 ? f->curves[i].x[j] : f->curves[i].y[panel][j]);
            a.low = fmin(a.low, value);
            a.high = fmax(a.high, value);
        }
    }
    double margin = 0.04 * (a.high - a.low) + 0.02;
    a.low -= margin;
    a.high += margin;
    return a;
}

/* Grid lines at multiples of the powers of ten: the fewer, the more decades the axis spans. */
static void draw_grid(FILE *out, axis a, axis across, bool is_x) {
    static const double MANTISSAS[] = {1, 2, 5, 3, 4, 6, 7, 8, 9};
    int count = a.high - a.low > 4 ? 1 : a.high - a.low > 0.8 ? 3 : 9;
    for (int decade = (int)floor(a.low); decade <= a.high; decade++) {
        for (int i = 0; i < count; i++) {
            double value = MANTISSAS[i] * pow(10, decade), at = place(a, value);
            if (log10(value) < a.low || log10(value) > a.high) {
                continue;
            }
            fprintf(out, "<path d='M%.1f %.1f%c%.1f' stroke='#ddd'/>", is_x ? at : across.start,
                    is_x ? across.start : at, is_x ? 'V' : 'H', across.end);
            fprintf(out, "<text x='%.1f' y='%.1f' text-anchor='%s'>%g</text>\n",
                    is_x ? at : across.start - 6, is_x ? across.start + 17 : at + 4,
                    is_x ? "middle" : "end", value);
        }
    }
}

static void draw_curve(FILE *out, size_t style, const double *x, const double *y, size_t count) {
    style %= STYLE_COUNT;
    fprintf(out, "<g fill='none' stroke='%s' stroke-width='1.4'><path stroke-dasharray='%s' d='",
            STYLES[style].colour, STYLES[style].dashes);
    for (size_t j = 0; j < count; j++) {
        fprintf(out, "%c%.1f %.1f", j == 0 ? 'M' : 'L', x[j], y[j]);
    }
    fputs("'/>", out);
    for (size_t j = 0; j < count; j++) {
        fprintf(out, "<path transform='translate(%.1f %.1f)' d='%s'/>", x[j], y[j],
                STYLES[style].marker);
    }
    fputs("</g>\n", out);
}

static void draw_panel(FILE *out, const figure *f, int panel) {
    int left = LEFT + panel * PANEL_STEP, middle = left + PANEL_WIDTH / 2;
    axis x = fit_axis(f, -1, left, left + PANEL_WIDTH);
    axis y = fit_axis(f, panel, TOP + PANEL_HEIGHT, TOP);
    draw_grid(out, x, y, true);
    draw_grid(out, y, x, false);
    fprintf(out, "<rect x='%d' y='%d' width='%d' height='%d' fill='none' stroke='#777'/>\n", left,
            TOP, PANEL_WIDTH, PANEL_HEIGHT);
    fprintf(out, "<text x='%d' y='%d' text-anchor='middle'>%s</text>\n", middle, TOP - 9,
            f->y_labels[panel]);
    fprintf(out, "<text x='%d' y='%d' text-anchor='middle'>%s</text>\n", middle,
            TOP + PANEL_HEIGHT + 37, f->x_label);
    for (size_t i = 0; i < f->count; i++) {
        const series *curve = &f->curves[i];
        double xs[MOST_POINTS], ys[MOST_POINTS];
        for (size_t j = 0; j < curve->count; j++) {
            xs[j] = place(x, curve->x[j]);
            ys[j] = place(y, curve->y[panel][j]);
        }
        if (curve->count > 0) {
            draw_curve(out, i, xs, ys, curve->count);
        }
    }
}

static void draw_legend(FILE *out, const figure *f) {
    int shown = 0;
    for (size_t i = 0; i < f->count; i++) {
        if (f->curves[i].count > 0) {
            int column = shown % LEGEND_COLUMNS, row = shown / LEGEND_COLUMNS;
            double x = LEFT + 295.0 * column, y = LEGEND_TOP + LEGEND_STEP * row;
            draw_curve(out, i, (double[]){x, x + 34}, (double[]){y, y}, 2);
            fprintf(out, "<text x='%.0f' y='%.0f'>%s</text>\n", x + 48, y + 4, f->curves[i].name);
            shown++;
        }
    }
}

bool write_figure(const char *path, const figure *f) {
    FILE *out = fopen(path, "w");
    if (!out) {
        return false;
    }
    int height = LEGEND_TOP + LEGEND_STEP * (int)((f->count + LEGEND_COLUMNS - 1) / LEGEND_COLUMNS);
    fprintf(out,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' "
            "font-family='sans-serif' font-size='13' role='img'>\n<title>%s</title>\n"
            "<rect width='100%%' height='100%%' fill='#fff'/>\n"
            "<text x='%d' y='24' text-anchor='middle' font-size='16'>%s</text>\n",
            WIDTH, height, WIDTH, height, f->title, WIDTH / 2, f->title);
    for (int panel = 0; panel < PANEL_COUNT; panel++) {
        draw_panel(out, f, panel);
    }
    draw_legend(out, f);
    fputs("</svg>\n", out);
    return fclose(out) == 0;
}
