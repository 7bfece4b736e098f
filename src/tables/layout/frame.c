#include "tables/layout/frame.h"

#include "base/limits.h"
#include "base/text.h"
#include "tables/doubt.h"
#include "tables/numeral.h"
#include "tables/reading.h"

#include <math.h>
#include <string.h>

CellAddress frame_address(const Frame *frame, const CellRow *row, size_t column) {
    return (CellAddress){row->line, frame->layout.range.first.column + column};
}

void frame_cover_column(const Frame *frame, size_t column, const char *what, Outcome outcome, const char *reason) {
    CellAddress first = frame_address(frame, frame->rows.items[0], column);
    CellAddress last = frame_address(frame, frame->rows.items[frame->rows.count - 1], column);
    table_receipt_cover(frame->receipt, first, last, what, outcome, reason);
}

void frame_cover_known(const Frame *frame, size_t column, int named) {
    const char *what = _("years, codes and other labels");
    if (named != NO_COLUMN && frame->columns[named].flags & COLUMN_NUMBER)
        what = say(frame->job->arena, "the column '%s'", frame->columns[named].name);
    frame_cover_column(frame, column, what, OUTCOME_USED, NULL);
}

const char *frame_title(const Frame *frame, size_t column) {
    const char *title = "";
    EACH (row, frame->layout.header) {
        const char *cell = row_cell(*row, column);
        if (*cell && !(*title && text_is_unit(cell))) title = cell;
    }
    return title;
}

static void cover_row(const Frame *frame, const CellRow *row, const char *what, Outcome outcome, const char *reason) {
    CellAddress last = frame_address(frame, row, row->cells.count - 1);
    table_receipt_cover(frame->receipt, frame_address(frame, row, 0), last, what, outcome, reason);
}

static void cover_header_row(const Frame *frame, const CellRow *row) {
    cover_row(frame, row, _("years and codes in the header"), OUTCOME_USED, NULL);
}

static void cover_margin_row(const Frame *frame, const CellRow *row) {
    cover_row(frame, row, _("titles, comments and footnotes"), OUTCOME_LEFT_OUT, _("they are no part of the table"));
}

static void cover_outside_range(const Frame *frame) {
    const CellRange *range = &frame->layout.range;
    if (!range_is_given(range)) return;
    EACH (row, frame->layout.whole_grid.rows) {
        bool is_outside = row->line < range->first.line || row->line > range->last.line;
        for (size_t column = 0; column < row->cells.count; column++) {
            CellAddress at = {row->line, column};
            if (is_outside || column < range->first.column || column > range->last.column)
                table_receipt_cover(frame->receipt, at, at, _("other cells"), OUTCOME_LEFT_OUT,
                                    _("they lie outside the key `range`"));
        }
    }
}

typedef struct {
    size_t filled, numbers;
    size_t figures; /* the numbers that are no years */
} CellCounts;

/* The cells of a merged range count once. */
static CellCounts count_cells(const CellRow *row) {
    CellCounts counts = {0};
    int year = 0;
    for (size_t i = 0; i < row->cells.count; i++) {
        const char *cell = row->cells.items[i];
        if (!*cell || (i && cell == row->cells.items[i - 1])) continue;
        counts.filled++;
        counts.numbers += cell_is_number(cell);
        counts.figures += cell_is_number(cell) && !numeral_year(cell, &year);
    }
    return counts;
}

bool frame_doubt_second_table(const Frame *frame, const CellRow *row) {
    return DOUBT(frame->job, frame->document, "second_table",
                 "%s, line %d: another table seems to start here, with a title, unit or header of its own. Give the "
                 "file once for each table, as `{path: FILE, range: %d-%d}`",
                 frame->document->name, row->line, frame->layout.grid.rows.items->line, row->line - 1);
}

/* Figures above the header are another table, or rows of this one that lack a header. */
static bool read_rows_above(const Frame *frame) {
    const Layout *layout = &frame->layout;
    for (const CellRow *row = layout->grid.rows.items; row < layout->header.items[0]; row++) {
        CellCounts counts = count_cells(row);
        bool is_data = counts.figures && counts.filled >= MAX(MIN(layout->width, 3), 2) && !row_is_remark(row);
        if (is_data && frame->purpose != TABLE_OF_CODES)
            TRY(DOUBT(frame->job, frame->document, "figures_above_header",
                      "%s, line %d: these figures stand above the header, which is in line %d. Move them below it, or "
                      "name the lines of the table, as `{path: FILE, range: %d-%d}`",
                      frame->document->name, row->line, layout->header.items[0]->line, layout->header.items[0]->line,
                      layout->grid.rows.items[layout->grid.rows.count - 1].line));
        cover_margin_row(frame, row);
    }
    return true;
}

/* A row that has a label of its own and numbers beside it may be the first row of data, and not the header's last. */
static bool may_be_data(const Frame *frame, const CellRow *above, const CellRow *row) {
    const char *label = row->cells.items[0];
    const char *label_above = above->cells.items[0];
    CellCounts counts = count_cells(row);
    if (!counts.numbers || !*label || !*label_above || text_equal(label, label_above)) return false;
    bool is_title = title_read(frame->job->arena, frame->document, frame->columns, label).column != NO_COLUMN;
    return !is_title || (counts.figures && count_cells(above).numbers);
}

static bool read_header_rows(const Frame *frame) {
    const Layout *layout = &frame->layout;
    bool is_settled = *document_key(frame->job->arena, frame->document, "header_rows");
    for (size_t i = 1; i < layout->header.count && !is_settled; i++)
        if (may_be_data(frame, layout->header.items[i - 1], layout->header.items[i]))
            TRY(DOUBT(frame->job, frame->document, "header_or_data",
                      "%s, line %d: the row '%s' could be part of the header, or data. Say how many rows the header "
                      "has, as `{path: FILE, header_rows: %zu}` if it is data",
                      frame->document->name, layout->header.items[i]->line, layout->header.items[i]->cells.items[0],
                      i));
    for (const CellRow *row = layout->header.items[0]; row < layout->grid.rows.items + layout->first_data_row; row++)
        (row_is_remark(row) ? cover_margin_row : cover_header_row)(frame, row);
    return true;
}

/* Whether a row that starts like a comment or a footnote has all that a row of data needs. */
static bool is_complete(const Frame *frame, const CellRow *row) {
    const Layout *layout = &frame->layout;
    CellCounts counts = count_cells(row);
    if (counts.filled < 2 || frame->purpose == TABLE_OF_CODES) return false;
    if (frame->purpose != TABLE_OF_POINTS) {
        size_t first_label_is_number = cell_is_number(row->cells.items[0]);
        bool has_figure = counts.numbers > first_label_is_number;
        return has_figure && (counts.figures || row->cells.count >= layout->width);
    }
    bool is_prose = strpbrk(row->cells.items[0], " :") != NULL;
    return !is_prose && row->cells.count <= layout->width && 2 * counts.filled >= layout->width;
}

/* The key `comments` says whether such a row is skipped or read. */
static bool is_skipped_remark(const Frame *frame, const CellRow *row, const char *comments, bool *is_skipped) {
    *is_skipped = row_is_remark(row);
    if (!*is_skipped || frame->document->builtin || !is_complete(frame, row)) return true;
    *is_skipped = !text_equal(comments, "read");
    if (*comments) return true;
    return DOUBT(frame->job, frame->document, "comment_or_data",
                 "%s, line %d: the row '%s' starts like a comment, but is a complete row of data. Say which it is, as "
                 "`{path: FILE, comments: skip}` or `comments: read`",
                 frame->document->name, row->line, row->cells.items[0]);
}

static bool repeats_header(const Layout *layout, const CellRow *row) {
    EACH (title_row, layout->header)
        if (rows_are_equal(row, *title_row)) return true;
    return false;
}

/* Files that were joined end to end, and printed pages, repeat what stands above the header or below the last row. */
static bool repeats_margin(const Frame *frame, const CellRow *row, const CellRow *last_data) {
    EACH (other, frame->layout.grid.rows)
        if ((other < frame->layout.header.items[0] || other > last_data) && rows_are_equal(other, row)) return true;
    return false;
}

/* Between the rows of data, a unit or a title would hold only for the rows that follow it. */
static bool check_one_table(const Frame *frame) {
    enum { MOST_CHECKED = 500 };
    const Layout *layout = &frame->layout;
    const CellRow *last_data = frame->rows.items[frame->rows.count - 1];
    size_t checked = 0;
    for (const CellRow *row = frame->rows.items[0]; row < last_data && checked < MOST_CHECKED; row++) {
        bool stands_alone = count_cells(row).filled == 1 || row_is_remark(row);
        if (!stands_alone || !row_is_margin(row)) continue;
        checked++;
        bool is_title = !row_is_remark(row) && repeats_header(layout, row + 1);
        if (!is_title && !row_states_unit(row)) continue;
        if (!repeats_margin(frame, row, last_data)) return frame_doubt_second_table(frame, row);
    }
    return true;
}

static bool repeats_title(const Frame *frame, const CellRow *row) {
    for (const CellRow *title = frame->layout.grid.rows.items; title < frame->layout.header.items[0]; title++)
        if (rows_are_equal(row, title) && row_is_margin(row)) return true;
    return false;
}

static bool list_rows(Frame *frame) {
    const Layout *layout = &frame->layout;
    const char *comments = document_key(frame->job->arena, frame->document, "comments");
    TRY(key_check_choice(frame->job, frame->document, "comments", "skip|read"));
    for (size_t i = layout->first_data_row; i < layout->grid.rows.count; i++) {
        const CellRow *row = &layout->grid.rows.items[i];
        bool is_skipped = false;
        if (repeats_header(layout, row)) {
            cover_header_row(frame, row);
            continue;
        }
        TRY(is_skipped_remark(frame, row, comments, &is_skipped));
        if (is_skipped || repeats_title(frame, row)) {
            cover_margin_row(frame, row);
            continue;
        }
        TRY(row_check_width(frame->job, frame->document, &layout->grid, row, layout->width));
        PUSH(frame->job->arena, frame->rows, row);
    }
    return frame->rows.count || refuse_no_rows(frame->job, frame->document);
}

/* Whether a row says again what the header says of the first column, or has other years where the header has years. */
static bool looks_like_header(const Frame *frame, const CellRow *row) {
    const char *label = row->cells.items[0];
    EACH (titles, frame->layout.header) {
        if (*label && !cell_is_figure(label) && text_equal(label, (*titles)->cells.items[0])) return true;
        size_t year_count = 0;
        int step = 0;
        bool is_shifted = !cell_is_number(label);
        for (size_t i = 1; is_shifted && i < (*titles)->cells.count; i++) {
            int year = 0;
            int year_above = 0;
            if (!numeral_year((*titles)->cells.items[i], &year_above) || !*row_cell(row, i)) continue;
            is_shifted = numeral_year(row_cell(row, i), &year) && (!year_count || year - year_above == step);
            step = year - year_above;
            year_count++;
        }
        if (is_shifted && year_count > (*label ? 1 : 0)) return true;
    }
    return false;
}

static bool check_no_other_header(const Frame *frame) {
    if (*document_key(frame->job->arena, frame->document, "range")) return true;
    EACH (row, frame->rows)
        if (looks_like_header(frame, *row)) return frame_doubt_second_table(frame, *row);
    return true;
}

/* One blank is a slip of the hand. A bullet or "of which" sets a row in, as blanks do. */
static int depth_of(const CellRow *row) {
    size_t first = 0;
    while (!*row->cells.items[first]) first++;
    const char *label = row->cells.items[first];
    bool has_bullet = !g_ascii_isalnum(*label) || g_ascii_tolower(*label) == 'o';
    has_bullet = has_bullet && text_matches("^([-–·ㆍ•└∟]\\s*\\pL|of which|그\\s?중)", label);
    return (row->indent < BLANKS_AN_INDENT ? 0 : row->indent) + has_bullet * BLANKS_AN_INDENT;
}

/* The key `indented` says whether the rows that are set in below another are skipped or added. */
static bool read_indents(Frame *frame) {
    const char *given = document_key(frame->job->arena, frame->document, "indented");
    TRY(key_check_choice(frame->job, frame->document, "indented", "skip|add"));
    if (text_equal(given, "add")) return true;
    g_autoptr(Arena) arena = arena_open();
    VECTOR(const CellRow *) above = {0}; /* the rows that the one in hand is set in below */
    size_t kept = 0;
    EACH (row, frame->rows) {
        while (above.count && depth_of(above.items[above.count - 1]) >= depth_of(*row)) above.count--;
        const CellRow *parent = above.count ? above.items[above.count - 1] : NULL;
        PUSH(arena, above, *row);
        if (parent && *given && count_cells(parent).figures) {
            cover_row(frame, *row, _("indented rows"), OUTCOME_LEFT_OUT,
                      _("the key `indented` says that they are parts"));
            continue;
        }
        if (parent) table_receipt_note_indent(frame->receipt, (*row)->line, parent->line);
        frame->rows.items[kept++] = *row;
    }
    frame->rows.count = kept;
    return true;
}

static void tell_of_other_worksheets(const Frame *frame, const TableFile *file) {
    if (file->text) return;
    EACH (other, file->ways) {
        if (text_equal(other->worksheet, frame->layout.grid.worksheet) || worksheet_is_metadata(other)) continue;
        size_t figure_count = 0;
        EACH (row, other->rows) figure_count += count_cells(row).figures;
        if (!figure_count) continue;
        const char *what = say(frame->job->arena, "%zu numbers in another worksheet", figure_count);
        receipt_add(frame->job, (ReceiptRow){frame->document->name, other->worksheet, what, OUTCOME_LEFT_OUT, NAN, "",
                                             _("one worksheet of a file is read")});
        job_warn(frame->job, UNKNOWN_STAKE, "worksheet_unused",
                 "%s: only the worksheet '%s' is read, and not '%s'. Name each that is meant, as `{path: FILE, sheet: "
                 "NAME}`",
                 frame->document->name, frame->layout.grid.worksheet, other->worksheet);
    }
}

static void note_header(const Frame *frame) {
    const Layout *layout = &frame->layout;
    int first = layout->header.items[0]->line;
    int last = layout->header.items[layout->header.count - 1]->line;
    if (layout->grid.worksheet) reading_note(frame->job, frame->document, "worksheet: %s", layout->grid.worksheet);
    if (first == last)
        reading_note(frame->job, frame->document, "header: line %d", first);
    else
        reading_note(frame->job, frame->document, "header: lines %d to %d", first, last);
}

/* A unit that stands outside the range may still be this table's. */
static void read_margins(Frame *frame, const TableFile *file) {
    Arena *arena = frame->job->arena;
    const Layout *layout = &frame->layout;
    frame->margins = margins_read(arena, file, &layout->grid, layout->first_row);
    if (!range_is_given(&layout->range)) return;
    EACH (row, layout->whole_grid.rows) frame->margins.has_unit_elsewhere |= row_is_margin(row) && row_states_unit(row);
}

bool frame_open(Job *job, const Document *document, const SheetColumn *columns, TablePurpose purpose, Frame *frame) {
    TableFile file;
    *frame = (Frame){.job = job, .document = document, .columns = columns, .purpose = purpose};
    TRY(table_file_open(job, job->arena, document, &file));
    TRY(layout_find(job, &file, columns, purpose, &frame->layout));
    note_header(frame);
    read_margins(frame, &file);
    frame->receipt = table_receipt_open(job, document, &frame->layout.whole_grid);
    cover_outside_range(frame);
    TRY(read_rows_above(frame));
    TRY(read_header_rows(frame));
    TRY(list_rows(frame));
    if (frame->rows.count * frame->layout.width > 2 * (size_t)MAX_TABLE_CELLS)
        return refuse_too_many_cells(job, document->name);
    if (document->builtin || purpose == TABLE_OF_CODES) return true;
    TRY(check_one_table(frame));
    TRY(check_no_other_header(frame));
    tell_of_other_worksheets(frame, &file);
    return purpose != TABLE_OF_FIGURES || read_indents(frame);
}
