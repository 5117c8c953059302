/* The shape of a file's rows, and the table that they stand for. */
#include "api/file/file.h"

#include <inttypes.h>

#include "api/file/sheet.h"
#include "core/poly/monoset.h"

const char *const api_file_fields[] = {"format", "separator", "decimal", "labels", NULL};

typedef enum { NESTED, INDEXED, TRIANGLE, LIST, GRID, NO_FORMAT } file_format;

static const char *const FORMATS[] = {"nested", "indexed", "triangle", "list", "grid", NULL};
static const char *const SEPARATOR_NAMES[] = {"comma", "semicolon", "tab", "space", "bar", NULL};
static const char SEPARATORS[] = ",;\t |";
static const char *const DECIMAL_NAMES[] = {"point", "comma", NULL};
static const char *const LABEL_NAMES[] = {"none", "rows", "columns", "both", NULL};

typedef struct {
    file_format format;
    api_table table;
    int shape_length;
    size_t shape[RG_MAX_DIMENSION];
    int64_t first_index[RG_MAX_DIMENSION];
} reading;

static file_format read_parameters(api_sheet *sheet) {
    const api_value *body = sheet->job->body, *value;
    if ((value = api_member(body, "separator"))) {
        sheet->separator = SEPARATORS[api_read_choice(value, SEPARATOR_NAMES)];
        sheet->is_separator_given = true;
    }
    if ((value = api_member(body, "decimal"))) {
        sheet->convention = DECIMAL_POINT + api_read_choice(value, DECIMAL_NAMES);
    }
    if ((value = api_member(body, "labels"))) {
        sheet->labels = LABELS_NONE + api_read_choice(value, LABEL_NAMES);
    }
    value = api_member(body, "format");
    return value ? (file_format)api_read_choice(value, FORMATS) : NO_FORMAT;
}

static size_t widest_row(const api_sheet *sheet) {
    size_t widest = 0;
    for (size_t i = 0; i < sheet->row_count; i++) {
        widest = rg_max(widest, sheet->rows[i].count);
    }
    return widest;
}

static bool may_have_indices(const api_sheet *sheet) {
    return !sheet->has_row_labels && sheet->labels != LABELS_NONE;
}

/* Rows of 1, 2, 3... cells after the first `skipped`; the last may stop short. */
static bool is_triangle(const api_sheet *sheet, size_t skipped) {
    size_t full = 0;
    while (full < sheet->row_count && sheet->rows[full].count == skipped + full + 1) {
        full++;
    }
    return full >= 3 && (full == sheet->row_count || (full + 1 == sheet->row_count &&
                                                      sheet->rows[full].count <= skipped + full));
}

/* The first row that is longer than the one before; NULL if they only shrink. */
static const sheet_row *find_longer_row(const api_sheet *sheet) {
    for (size_t i = 1; i < sheet->row_count; i++) {
        if (sheet->rows[i].count > sheet->rows[i - 1].count) {
            return sheet->rows + i;
        }
    }
    return NULL;
}

/* Rows of one length that all end in a comma, with no spaces, are a CSV with an empty column. */
static bool is_wrapped_list(const api_sheet *sheet) {
    const sheet_row *last = sheet->rows + sheet->row_count - 1;
    bool has_one_length = true;
    for (const sheet_row *row = sheet->rows; row < last; row++) {
        if (!row->ends_in_comma) {
            return false;
        }
        has_one_length &= row->count == last->count;
    }
    bool is_typed = memmem(last->text.start, last->text.length, ", ", 2) != NULL;
    return !sheet->has_row_labels && (is_typed || !has_one_length || !last->ends_in_comma);
}

static file_format detect_format(const api_sheet *sheet) {
    int64_t first;
    size_t widest = widest_row(sheet);
    if (widest == 2 && !sheet->has_column_labels && sheet->labels != LABELS_NONE &&
        sheet_first_column_counts(sheet, &first) &&
        sheet->rows[0].count + sheet->rows[1].count == 4) {
        return INDEXED;
    }
    if (is_triangle(sheet, 0)) {
        return TRIANGLE;
    }
    if (sheet->row_count == 1 || widest == 1 || sheet->is_bracketed || is_wrapped_list(sheet)) {
        return sheet->has_row_labels && widest == 1 && sheet->first_index[0] != 0 ? INDEXED : LIST;
    }
    return find_longer_row(sheet) ? NO_FORMAT : GRID;
}

/* Two columns whose first counts up or down for the most part are a b-file with a fault. */
static void refuse_broken_indices(const api_sheet *sheet) {
    size_t steps = 0;
    int64_t index, before = 0;
    const sheet_row *broken = NULL;
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        bool is_index = row->count > 0 && sheet_cell_is_index(row->cells, &index);
        bool follows = is_index && (row == sheet->rows || index == before + 1);
        steps += row > sheet->rows && is_index && (follows || index == before - 1);
        broken = !broken && !follows ? row : broken;
        before = is_index ? index : before + 1;
    }
    if (broken &&
        (sheet->is_headed_by_index || (steps >= 3 && 4 * steps >= 3 * sheet->row_count - 6))) {
        sheet_fail(broken->line,
                   "is %s, whose index does not follow the one before. Correct it; or set "
                   "format=indexed to place the terms by their indices, or format=grid",
                   api_quote(sheet->pool, broken->whole));
    }
}

/* Rows of one length, or that shrink evenly, are a table's; other lengths a line width's. */
static bool may_be_wrapped(const api_sheet *sheet) {
    const sheet_row *rows = sheet->rows;
    bool is_even = true;
    for (size_t i = 2; i < sheet->row_count; i++) {
        is_even &= rows[i - 1].count - rows[i].count == rows[0].count - rows[1].count;
    }
    return rows->ends_in_comma || (strchr(" ,", sheet->separator) && !sheet->has_row_labels &&
                                   (!is_even || rows->count > 2 * sheet->row_count));
}

static void check_grid(const api_sheet *sheet) {
    size_t widest = widest_row(sheet);
    if (may_have_indices(sheet) && (widest == 2 || sheet->is_headed_by_index)) {
        refuse_broken_indices(sheet);
    }
    if (widest <= 3 && sheet->row_count > 2 * widest) {
        rg_warn(sheet->job->context,
                "the file was read as a grid of %zu columns. If they are indices and then a term, "
                "set format=indexed; if they are one list, format=list",
                widest);
    } else if (may_be_wrapped(sheet)) {
        rg_warn(sheet->job->context,
                "the file was read as a grid of %zu rows. If it is one list "
                "on several lines, set format=list",
                sheet->row_count);
    }
    sheet_warn_of_labels(sheet);
}

/* Nothing else explains a first column that counts up beside a triangle or under an index's name.
 */
static void take_numeric_labels(api_sheet *sheet) {
    int64_t first;
    if (may_have_indices(sheet) && widest_row(sheet) > 2 &&
        (sheet->is_headed_by_index || is_triangle(sheet, 1)) &&
        sheet_first_column_counts(sheet, &first)) {
        sheet_take_row_labels(sheet);
    }
}

static void refuse_text_cells(const api_sheet *sheet) {
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        for (size_t j = 0; j < row->count; j++) {
            if (row->cells[j].kind == CELL_TEXT) {
                sheet_refuse_cell(sheet, API_NUMBER_MALFORMED, row->cells + j, row->line,
                                  row->first_column + j);
            }
        }
    }
}

static file_format choose_format(api_sheet *sheet, file_format given, api_layout layout) {
    if (given != INDEXED) {
        take_numeric_labels(sheet);
    }
    file_format format = given != NO_FORMAT ? given : detect_format(sheet);
    if (sheet_rejoin_numbers(sheet, format != NO_FORMAT, format == INDEXED)) {
        return given != NO_FORMAT ? given : LIST;
    }
    if (format == NO_FORMAT && layout != API_NO_LAYOUT) {
        return LIST;
    }
    if (format == NO_FORMAT) {
        const sheet_row *row = find_longer_row(sheet);
        sheet_fail(
            row->line,
            "has %zu cells and the row before has %zu, so the file is no list, grid or "
            "triangle. Set format=list to read all its numbers in turn (with layout=triangle "
            "or layout=antidiagonals for a table), or format=grid for ragged rows",
            row->count, row[-1].count);
    }
    if (format == GRID && given == NO_FORMAT) {
        check_grid(sheet);
    }
    return format;
}

static void refuse_inner_ellipsis(const api_sheet *sheet, bool is_flat) {
    for (const sheet_row *row = sheet->rows; row + 1 < sheet->rows + sheet->row_count; row++) {
        if (row->precedes_ellipsis || (is_flat && row->ends_in_ellipsis)) {
            sheet_fail(row->line, "is followed by an ellipsis, so the places of the later terms "
                                  "are not known; give all the terms, or stop there");
        }
    }
}

/* In one column, a line without a number may be a term that is missing. */
static void warn_of_blank_lines(const api_sheet *sheet) {
    const sheet_row *rows = sheet->rows;
    for (size_t i = 2; i < sheet->row_count; i++) {
        size_t step = rows[i].line - rows[i - 1].line, first_step = rows[1].line - rows[0].line;
        if (step != first_step) {
            rg_warn(sheet->job->context,
                    "line %zu has no term and was skipped; if one is missing there, write ?",
                    rows[step > first_step ? i - 1 : 0].line + 1);
            return;
        }
    }
}

static size_t count_cells(const api_sheet *sheet) {
    size_t count = 0;
    for (size_t i = 0; i < sheet->row_count; i++) {
        count += sheet->rows[i].count;
    }
    return count;
}

static void warn_of_unknown(const api_sheet *sheet, const sheet_row *first) {
    if (first) {
        rg_warn(sheet->job->context, "empty cells, from line %zu on, were read as unknown terms",
                first->line);
    }
}

/* All the cells in turn, or row by row. */
static void read_cells(reading *r, api_sheet *sheet, bool is_flat) {
    sheet_choose_convention(sheet, 0);
    refuse_inner_ellipsis(sheet, is_flat);
    size_t count = count_cells(sheet), widest = widest_row(sheet);
    r->table = api_table_new(sheet->job, is_flat ? 1 : 2, count + sheet->row_count);
    const sheet_row *first_empty = NULL;
    rg_exponent position = 0;
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        for (size_t j = 0; j < row->count; j++, position++) {
            rg_exponent place[2] = {(rg_exponent)(row - sheet->rows), (rg_exponent)j};
            sheet_read_cell(sheet, &r->table, is_flat ? &position : place, row->cells + j,
                            row->line, row->first_column + j);
            first_empty = !first_empty && row->cells[j].kind == CELL_EMPTY ? row : first_empty;
        }
        if (is_flat && row->count == 0) { /* A label with no term beside it. */
            position++;
            first_empty = first_empty ? first_empty : row;
        }
    }
    warn_of_unknown(sheet, first_empty);
    if (widest == 1 && !sheet->has_row_labels && !sheet->is_bracketed) {
        warn_of_blank_lines(sheet);
    }
    r->shape_length = r->table.dimension;
    r->shape[0] = r->table.row_count = is_flat ? position : sheet->row_count;
    r->shape[1] = r->format == TRIANGLE ? sheet->row_count : widest;
    r->first_index[0] = sheet->first_index[is_flat && sheet->row_count == 1];
    r->first_index[1] = sheet->first_index[sheet->has_column_labels || r->format != TRIANGLE];
}

static int64_t index_at(const api_sheet *sheet, const sheet_row *row, size_t column) {
    int64_t index;
    if (column >= row->count || !sheet_cell_is_index(row->cells + column, &index)) {
        sheet_fail(row->line, "is %s, but format=indexed takes integer indices and then a term",
                   api_quote(sheet->pool, row->whole));
    }
    return index;
}

static void place_row(reading *r, rg_exponent *index, const api_sheet *sheet,
                      const sheet_row *row) {
    for (int k = 0; k < r->shape_length; k++) {
        int64_t distance = index_at(sheet, row, (size_t)k) - r->first_index[k];
        if (distance > RG_MAX_EXPONENT) {
            rg_fail(RG_LIMIT_EXCEEDED, NULL, "line %zu has an index more than %u past the first",
                    row->line, RG_MAX_EXPONENT);
        }
        index[k] = (rg_exponent)distance;
        r->shape[k] = rg_max(r->shape[k], (size_t)distance + 1);
    }
}

/* Each row has its indices and then a term. */
static void read_indexed(reading *r, api_sheet *sheet) {
    size_t n = rg_max(widest_row(sheet), 2) - 1;
    r->shape_length = api_limit_dimension(sheet->job, n, NULL);
    sheet_choose_convention(sheet, n);
    for (size_t k = 0; k < n; k++) {
        r->first_index[k] = INT64_MAX;
        for (size_t i = 0; i < sheet->row_count; i++) {
            int64_t index = index_at(sheet, sheet->rows + i, k);
            r->first_index[k] = index < r->first_index[k] ? index : r->first_index[k];
        }
    }
    int64_t first;
    rg_monoset *seen = sheet_first_column_counts(sheet, &first)
                           ? NULL
                           : rg_monoset_new(sheet->pool, r->shape_length);
    r->table = api_table_new(sheet->job, r->shape_length, sheet->row_count);
    const sheet_row *first_empty = NULL;
    for (size_t i = 0; i < sheet->row_count; i++) {
        const sheet_row *row = sheet->rows + i;
        rg_monomial index;
        place_row(r, index, sheet, row);
        if (seen && rg_monoset_add(seen, index) != i) {
            sheet_fail(row->line, "repeats the index of an earlier line; keep one");
        }
        if (row->count > n) {
            sheet_read_cell(sheet, &r->table, index, row->cells + n, row->line,
                            row->first_column + n);
        }
        first_empty = !first_empty && row->count == n ? row : first_empty;
    }
    warn_of_unknown(sheet, first_empty);
    r->table.row_count = r->shape[0];
}

static void read_rows(reading *r, api_sheet *sheet, file_format given, api_layout layout) {
    sheet_choose_separator(sheet);
    sheet_frame(sheet);
    refuse_text_cells(sheet);
    r->format = choose_format(sheet, given, layout);
    if (r->format == INDEXED && !(sheet->has_row_labels && widest_row(sheet) == 1)) {
        read_indexed(r, sheet);
    } else {
        bool is_line = sheet->row_count == 1 || widest_row(sheet) == 1;
        read_cells(r, sheet, r->format != GRID && (r->format != TRIANGLE || is_line));
    }
}

static const char *describe_input(const api_sheet *sheet, const reading *r) {
    api_writer *out = api_start_input(sheet->job, FORMATS[r->format], r->shape, r->shape_length);
    if (sheet->convention == DECIMAL_COMMA) {
        api_key(out, "decimal");
        api_write_text(out, "comma");
    }
    if (sheet->has_row_labels || sheet->has_column_labels) {
        api_key(out, "labels");
        api_write_text(out, LABEL_NAMES[sheet->has_row_labels + 2 * sheet->has_column_labels]);
    }
    if (sheet->skipped_lines > 0) {
        api_key(out, "skipped_lines");
        api_write_count(out, sheet->skipped_lines);
    }
    api_close(out, '}');
    return api_writer_text(out);
}

static void set_offset(api_job *job, const reading *r) {
    const api_value *offset = api_member(job->body, "offset");
    api_read_offset(job, offset, r->table.dimension);
    if (!offset) {
        int64_t *first = RG_NEW(job->pool, int64_t, (size_t)r->table.dimension);
        for (int k = 0; k < r->table.dimension; k++) {
            first[k] = r->first_index[k < r->shape_length ? k : 0];
        }
        job->offset = first;
    }
}

rg_terms api_read_file(api_job *job) {
    api_sheet sheet = {.job = job, .pool = rg_pool_new(job->pool), .first_line = 1};
    sheet.limit = api_digit_limit_of(job->request->limits.digits);
    sheet.scratch = api_writer_new(sheet.pool);
    file_format given = read_parameters(&sheet);
    api_layout layout = api_read_layout(job);
    sheet.text = sheet_clean(sheet.pool, job->file);
    bool is_nested = sheet_enter_brackets(&sheet);
    reading *r = RG_NEW(sheet.pool, reading, 1);
    if (is_nested ? given != NESTED && given != NO_FORMAT
                  : given == NESTED && !sheet.is_bracketed) {
        api_reject(api_member(job->body, "format"), "cannot be %s, since the file has %s",
                   FORMATS[given], is_nested ? "nested brackets" : "no brackets around its terms");
    }
    if (is_nested || given == NESTED) {
        r->table = sheet_read_nested(&sheet, r->shape);
        r->shape_length = r->table.dimension;
    } else {
        read_rows(r, &sheet, given, layout);
    }
    api_apply_layout(
        &r->table, layout == API_NO_LAYOUT && r->format == TRIANGLE ? API_TRIANGLE : layout, NULL);
    set_offset(job, r);
    job->input = describe_input(&sheet, r);
    if (r->table.count == 1 && !sheet.is_bracketed && sheet_count_line_ends(sheet.text) == 0) {
        rg_warn(job->context,
                "the file holds one number. If its line breaks were lost, send it with "
                "curl --data-binary, not -d");
    }
    rg_terms terms = api_table_finish(&r->table, NULL);
    rg_pool_free(sheet.pool);
    return terms;
}
