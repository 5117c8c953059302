/* Takes off what stands around the data: titles above it, notes below it, and the labels of its
 * rows and columns. A line that could be a damaged row of data is never dropped in silence. */
#include "api/file/sheet.h"

static const char *const INDEX_NAMES[] = {"n",   "i",  "j",  "k",   "m", "t",   "index",
                                          "idx", "id", "no", "no.", "#", "row", NULL};
static const char *const INFINITIES[] = {"inf", "-inf", "infinity", "-infinity", "oo", NULL};
static const char *const TOTAL_NAMES[] = {"total", "totals", "sum", "mean", "average", NULL};

static bool is_among(api_span text, const char *const *names) {
    for (; *names; names++) {
        if (api_span_is(text, *names)) {
            return true;
        }
    }
    return false;
}

/* As in i\j. */
static bool is_corner(api_span text) {
    return text.length == 3 ? text.start[1] == '/' || text.start[1] == '\\'
                            : text.length > 3 && memchr(text.start, '\\', text.length);
}

static bool names_an_index(api_span text) {
    return is_among(text, INDEX_NAMES) || is_corner(text);
}

static size_t count_kind(const sheet_row *row, size_t first, sheet_cell_kind kind) {
    size_t count = 0;
    for (size_t j = first; j < row->count; j++) {
        count += row->cells[j].kind == kind;
    }
    return count;
}

static bool starts_with_text(const sheet_row *row) {
    return row->count > 0 && row->cells[0].kind == CELL_TEXT;
}

static bool is_labelled(const sheet_row *row) {
    return row->label.start || starts_with_text(row);
}

/* Values, after a label at most. */
static bool may_be_data(const sheet_row *row) {
    return count_kind(row, !row->label.start, CELL_TEXT) == 0 &&
           count_kind(row, 0, CELL_NUMBER) + (row->count == 1 && !starts_with_text(row)) > 0;
}

static void drop_first_cell(sheet_row *row) {
    row->cells++;
    row->count--;
    row->first_column++;
}

/* For a table that does not start in a spreadsheet's first column. Titles are left as they are. */
static void drop_empty_columns(api_sheet *sheet) {
    size_t empty = SIZE_MAX;
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        size_t j = 0;
        while (j < row->count && row->cells[j].kind == CELL_EMPTY) {
            j++;
        }
        empty = count_kind(row, 0, CELL_NUMBER) > 0 ? rg_min(empty, j) : empty;
    }
    for (sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        while (row->first_column < empty && row->count > 0 && row->cells[0].kind == CELL_EMPTY) {
            drop_first_cell(row);
        }
    }
}

/* A last column with words in it and no number. Spaces part words too, so they do not qualify. */
static void drop_remarks(api_sheet *sheet) {
    size_t widest = 0, remarks = 0;
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        if (count_kind(row, 0, CELL_NUMBER) > 0 && row->count >= widest) {
            remarks = row->count > widest ? 0 : remarks;
            widest = row->count;
            api_span last = row->cells[widest - 1].text;
            bool is_remark = row->cells[widest - 1].kind == CELL_TEXT && api_is_letter(*last.start);
            remarks = is_remark && remarks != SIZE_MAX ? remarks + 1 : SIZE_MAX;
        }
    }
    if (sheet->separator == ' ' || remarks < 2 || remarks == SIZE_MAX) {
        return;
    }
    rg_warn(sheet->job->context, "the last column holds words, and was skipped");
    for (sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        row->count -= row->count == widest;
        while (row->count > 0 && row->cells[row->count - 1].kind == CELL_EMPTY) {
            row->count--;
        }
    }
}

static bool row_counts(const sheet_row *row, size_t from, int64_t *first) {
    int64_t index;
    for (size_t j = from; j < row->count; j++) {
        if (!sheet_cell_is_index(row->cells + j, j == from ? first : &index) ||
            (j > from && index != *first + (int64_t)(j - from))) {
            return false;
        }
    }
    return row->count >= from + 2;
}

static bool column_counts(const sheet_row *rows, size_t count, size_t column, int64_t *first) {
    int64_t index;
    for (size_t i = 0; i < count; i++) {
        if (rows[i].count <= column ||
            !sheet_cell_is_index(rows[i].cells + column, i == 0 ? first : &index) ||
            (i > 0 && index != *first + (int64_t)i)) {
            return false;
        }
    }
    return count >= 2;
}

bool sheet_first_column_counts(const api_sheet *sheet, int64_t *first) {
    return column_counts(sheet->rows, sheet->row_count, 0, first);
}

/* 1O, 2-Jan, $5 or #NUM!: no title looks like that. */
static bool is_damaged_number(const sheet_row *row) {
    api_span text = row->cells[0].text;
    bool is_mark = strchr("-+.(<>~$\xC2\xE2", *text.start) && text.length > 1 &&
                   api_is_digit(text.start[text.length - 1 - (*text.start == '(')]);
    return !row->label.start && starts_with_text(row) &&
           (*text.start == '#' || is_among(text, INFINITIES) ||
            ((is_mark || api_is_digit(*text.start)) &&
             !memchr(row->whole.start, ' ', row->whole.length)));
}

/* As wide as the data just below it, and with a number at its end: "about 5". */
static bool is_like_next_row(const sheet_row *row) {
    if (row->count == 0 || row->count < row[1].count || !may_be_data(row + 1)) {
        return false;
    }
    api_span last = row->cells[row->count - 1].text;
    const char *space = memrchr(last.start, ' ', last.length);
    size_t skipped = space ? (size_t)(space - last.start) : 0;
    return sheet_cell_of((api_span){last.start + skipped, last.length - skipped}).kind ==
           CELL_NUMBER;
}

/* Under the heading "a(n), n". */
static void put_indices_first(api_sheet *sheet) {
    sheet->is_separator_given = true; /* The heading has shown that there are two cells. */
    for (sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        if (row->count == 2) {
            sheet_cell term = row->cells[0];
            row->cells[0] = row->cells[1];
            row->cells[1] = term;
        }
    }
}

static void skip_row(api_sheet *sheet, const sheet_row *row, bool is_below) {
    size_t numbers = count_kind(row, 0, CELL_NUMBER), texts = count_kind(row, 0, CELL_TEXT);
    if (row->count > 0 && ((numbers > 1 && numbers > texts) || is_damaged_number(row))) {
        size_t j = 0;
        while (j < row->count && row->cells[j].kind != CELL_TEXT) {
            j++;
        }
        sheet_fail(row->line,
                   "has %s, which is not a number. Correct it, or start the line with # if it is a "
                   "title or a note%s",
                   api_quote(sheet->pool, j < row->count ? row->cells[j].text : row->label),
                   j == 0 && !is_below && row->count > 1
                       ? "; if it labels the columns, set labels=both"
                       : "");
    }
    bool hides_numbers = (numbers > 0 && !starts_with_text(row)) ||
                         (!is_below && sheet->row_count > 1 && is_like_next_row(row));
    for (size_t i = 0; i + 2 < row->whole.length && !hides_numbers; i++) {
        const char *at = row->whole.start + i; /* A list that another separator parts. */
        hides_numbers = api_is_digit(at[0]) && at[1] == ',' && api_is_digit(at[2 + (at[2] == ' ')]);
    }
    enum { MOST_WARNINGS = 3 };
    if ((is_below || hides_numbers) && sheet->skip_warnings++ < MOST_WARNINGS) {
        rg_warn(sheet->job->context, "line %zu, %s, was skipped as a %s", row->line,
                api_quote(sheet->pool, row->whole), is_below ? "note" : "title");
    }
    sheet->skipped_lines++;
}

static void drop_first_row(api_sheet *sheet) {
    sheet->rows++;
    sheet->row_count--;
}

/* Whether words label the rows as a rule. If not, a row that starts with one is not data. */
static bool has_worded_labels(const api_sheet *sheet) {
    size_t with = 0, without = 0;
    bool is_last_with = false;
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        if (may_be_data(row) && (row->label.start || row->cells[0].kind != CELL_EMPTY)) {
            is_last_with = is_labelled(row);
            *(is_last_with ? &with : &without) += 1;
        }
    }
    return sheet->labels != LABELS_NONE && (with > without || (with == without && is_last_with));
}

/* i\j, 0, 1, 2 over rows that are numbered too; or n, 0, 1, 2 over rows that are named. */
static bool is_column_header(const api_sheet *sheet, bool is_worded, int64_t *first) {
    const sheet_row *row = sheet->rows;
    if (sheet->row_count < 2 || row->count == 0) {
        return false;
    }
    int64_t first_row;
    bool has_corner = !row->label.start && row->cells[0].kind != CELL_NUMBER;
    api_span corner = has_corner ? row->cells[0].text : row->label;
    if (!row_counts(row, has_corner, first)) {
        return false;
    }
    if (is_worded || (corner.start && is_corner(corner))) {
        return !corner.start || corner.length == 0 || names_an_index(corner);
    }
    size_t widest = 0, count = 0;
    while (1 + count < sheet->row_count && may_be_data(row + 1 + count)) {
        widest = rg_max(widest, row[1 + count++].count);
    }
    return column_counts(row + 1, count, 0, &first_row) &&
           (corner.start || (widest == row->count + 1 && row[1].count != row->count) ||
            row[1].count > row->count + 1);
}

static void take_column_labels(api_sheet *sheet, int64_t first) {
    sheet->has_column_labels = true;
    sheet->first_index[1] = first;
    drop_first_row(sheet);
}

/* "Fibonacci: 0, 1, 1," with more on the next line. */
static bool starts_wrapped_list(const sheet_row *row) {
    return row->label.start && row->ends_in_comma && may_be_data(row);
}

static bool is_data(const sheet_row *row, bool is_worded) {
    return may_be_data(row) && (is_worded || !is_labelled(row) || starts_wrapped_list(row));
}

static void skip_titles(api_sheet *sheet, bool is_worded) {
    bool is_detecting = sheet->labels == LABELS_DETECTED;
    for (; sheet->row_count > 0; drop_first_row(sheet)) {
        const sheet_row *row = sheet->rows;
        int64_t first = 0;
        if (is_detecting && is_column_header(sheet, is_worded, &first)) {
            take_column_labels(sheet, first);
            sheet->is_headed_by_index = !is_worded;
            return;
        }
        if (sheet->labels >= LABELS_COLUMNS && row->count > 1 && sheet->row_count > 1 &&
            may_be_data(row + 1)) {
            bool has_corner = sheet->labels == LABELS_BOTH && row->count >= row[1].count;
            take_column_labels(sheet, row_counts(row, has_corner, &first) ? first : 0);
            return;
        }
        /* Among labelled rows, "Table 1" is a title if the next row is wider by more than one. */
        bool is_short = is_worded && sheet->row_count > 1 && !row->label.start &&
                        starts_with_text(row) && row->count == 2 &&
                        (row[1].count > 3 || row[1].label.start);
        if (is_data(row, is_worded) && !is_short) {
            return;
        }
        skip_row(sheet, row, false);
        if (row->count == 2 && names_an_index(row->cells[1].text) &&
            !names_an_index(row->cells[0].text) && sheet->row_count > 2 && row[1].count == 2 &&
            column_counts(row + 1, 2, 1, &first)) {
            put_indices_first(sheet);
        }
        sheet->is_headed_by_index =
            row->count > 1 && sheet->row_count > 1 && row->count == row[1].count &&
            (row->cells[0].kind == CELL_EMPTY || names_an_index(row->cells[0].text));
    }
}

/* The last integer in a label such as a(3), n = 3 or 3. */
static bool find_label_index(api_span label, int64_t *index) {
    sheet_cell cell = sheet_cell_of(label);
    if (cell.kind == CELL_NUMBER) {
        return sheet_cell_is_index(&cell, index);
    }
    const char *at = label.start + label.length;
    while (at > label.start && !api_is_digit(at[-1])) {
        at--;
    }
    const char *end = at;
    while (at > label.start && api_is_digit(at[-1])) {
        at--;
    }
    at -= at > label.start && at[-1] == '-' && (at - 1 == label.start || strchr("([= ", at[-2]));
    cell = sheet_cell_of((api_span){at, (size_t)(end - at)});
    return sheet_cell_is_index(&cell, index);
}

static void check_row_labels(api_sheet *sheet) {
    const sheet_row *rows = sheet->rows, *last = rows + sheet->row_count - 1;
    if (last > rows && is_among(last->label, TOTAL_NAMES)) {
        sheet_fail(last->line, "is a row of totals, not of terms; remove it");
    }
    int64_t first = 0, index = 0;
    if (last == rows || !find_label_index(rows->label, &first)) {
        return;
    }
    for (const sheet_row *row = rows + 1; row <= last; row++) {
        if (!find_label_index(row->label, &index) || index != first + (row - rows)) {
            rg_warn(sheet->job->context,
                    "the label %s on line %zu does not count on from the one before; the rows were "
                    "read as consecutive all the same",
                    api_quote(sheet->pool, row->label), row->line);
            return;
        }
    }
    api_span label = rows->label; /* "Row 1" counts rows, and need not be an index. */
    if (sheet_cell_of(label).kind == CELL_NUMBER || memchr(label.start, '=', label.length) ||
        (label.length > 0 && strchr(")]", label.start[label.length - 1]))) {
        sheet->first_index[0] = first;
    }
}

void sheet_take_row_labels(api_sheet *sheet) {
    for (sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        if (!row->label.start && row->count > 0) {
            row->label = row->cells[0].text;
            drop_first_cell(row);
        }
        row->label = row->label.start ? row->label : (api_span){"", 0};
    }
    sheet->has_row_labels = true;
    check_row_labels(sheet);
}

/* A row without a label among labelled ones, or the reverse, would be shifted by one cell. */
static void require_like_labels(const api_sheet *sheet, bool is_worded) {
    for (const sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
        bool is_continued = row > sheet->rows && row[-1].ends_in_comma;
        if (is_worded ? !is_labelled(row) && row->count > 0 && row->cells[0].kind != CELL_EMPTY
                      : row->label.start && (is_continued || !starts_wrapped_list(row))) {
            sheet_fail(row->line, "is %s, but the other rows %s; make them alike",
                       api_quote(sheet->pool, row->whole),
                       is_worded ? "start with a label" : "have no label");
        }
    }
}

/* `last` is the file's last row, if it has one. */
_Noreturn static void fail_for_no_terms(const api_sheet *sheet, const sheet_row *last) {
    size_t j = 0;
    while (last && j < last->count && last->cells[j].kind != CELL_TEXT) {
        j++;
    }
    rg_fail(RG_INVALID_REQUEST, NULL,
            "no terms were found in the body%s. Send numbers as a list, a grid or a b-file, or a "
            "JSON request such as {\"terms\": [1, 1, 2, 3, 5]}",
            last && j < last->count
                ? rg_format(sheet->pool, ": on line %zu, %s is not a number", last->line,
                            api_quote(sheet->pool, last->cells[j].text))
                : "");
}

void sheet_frame(api_sheet *sheet) {
    const sheet_row *last = sheet->row_count > 0 ? sheet->rows + sheet->row_count - 1 : NULL;
    drop_empty_columns(sheet);
    drop_remarks(sheet);
    bool is_worded = has_worded_labels(sheet);
    skip_titles(sheet, is_worded);
    while (sheet->row_count > 0 && !is_data(sheet->rows + sheet->row_count - 1, is_worded)) {
        skip_row(sheet, sheet->rows + --sheet->row_count, true);
    }
    if (sheet->row_count == 0) {
        fail_for_no_terms(sheet, last);
    }
    bool is_given = sheet->labels == LABELS_ROWS || sheet->labels == LABELS_BOTH;
    if (!is_given) {
        require_like_labels(sheet, is_worded);
    }
    if (is_worded || is_given || (sheet->has_column_labels && sheet->labels == LABELS_DETECTED)) {
        sheet_take_row_labels(sheet);
    }
}

void sheet_warn_of_labels(const api_sheet *sheet) {
    const sheet_row *rows = sheet->rows;
    int64_t first, next;
    if (sheet->labels != LABELS_DETECTED || sheet->row_count < 3 || rows->count < 3) {
        return;
    }
    bool in_row = !sheet->has_column_labels && row_counts(rows, 1, &first) && first >= 0 &&
                  first <= 2 && !row_counts(rows + 1, 1, &next);
    bool in_column = !sheet->has_row_labels &&
                     column_counts(rows + 1, sheet->row_count - 1, 0, &first) &&
                     !column_counts(rows + 1, sheet->row_count - 1, 1, &next);
    if (in_row || in_column) {
        rg_warn(sheet->job->context,
                "the numbers in the first %s count up by one, and were read as terms; if they are "
                "labels, set labels=%s",
                !in_column ? "row"
                : in_row   ? "row and column"
                           : "column",
                !in_column ? "columns"
                : in_row   ? "both"
                           : "rows");
    }
}
