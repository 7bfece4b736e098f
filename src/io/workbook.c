#include "io/workbook.h"

#include "base/text.h"
#include "io/gdal_use.h"
#include "io/paths.h"

#include <cpl_vsi.h>
#include <math.h>
#include <string.h>
#include <xlsxwriter.h>

struct Workbook {
    Job *job;
    Arena *arena;
    const char *path;
    lxw_workbook *file;
    lxw_worksheet *sheet;
    lxw_format *text[STYLE_COUNT], *number[STYLE_COUNT], *year[STYLE_COUNT];
    lxw_row_t row, filter_row;
    lxw_col_t column, filter_columns;
};

static lxw_format *make_format(lxw_workbook *file, CellStyle style, const char *number_format) {
    lxw_format *format = workbook_add_format(file);
    if (number_format) format_set_num_format(format, number_format);
    bool has_decimals = number_format && strchr(number_format, '.');
    uint8_t alignment = has_decimals ? LXW_ALIGN_RIGHT : LXW_ALIGN_LEFT;
    format_set_align(format, style == STYLE_HEADER ? LXW_ALIGN_CENTER : alignment);
    if (style != STYLE_PLAIN) format_set_bold(format);
    if (style == STYLE_TITLE) format_set_font_size(format, 13);
    if (style == STYLE_STRONG || style == STYLE_HEADER)
        format_set_bg_color(format, style == STYLE_HEADER ? 0xd9e5df : 0xf1f5f2);
    if (style == STYLE_HEADER) {
        format_set_text_wrap(format);
        format_set_align(format, LXW_ALIGN_VERTICAL_CENTER);
        format_set_bottom(format, LXW_BORDER_THIN);
    }
    return format;
}

static void discard(void *book) {
    if (((Workbook *)book)->file) lxw_workbook_free(((Workbook *)book)->file);
}

Workbook *workbook_open_draft(Job *job, Arena *arena, const char *path) {
    Workbook *book = NEW(arena, Workbook, 1);
    lxw_workbook_options options = {.tmpdir = arena_take(arena, g_path_get_dirname(path))};
    *book = (Workbook){.job = job, .arena = arena, .path = path, .file = workbook_new_opt(path, &options)};
    if (!book->file) {
        job_write_failed(job, path);
        return NULL;
    }
    for (CellStyle style = 0; style < STYLE_COUNT; style++) {
        book->text[style] = make_format(book->file, style, NULL);
        book->number[style] = make_format(book->file, style, "#,##0.000");
        book->year[style] = make_format(book->file, style, "0");
    }
    return arena_adopt(arena, book, discard);
}

static void end_sheet(Workbook *book) {
    if (book->filter_columns)
        worksheet_autofilter(book->sheet, book->filter_row, 0, book->row - 1, book->filter_columns - 1);
    book->row = book->column = book->filter_columns = 0;
}

void workbook_start_sheet(Workbook *book, const char *name, const double *label_widths, int label_count,
                          int frozen_rows) {
    end_sheet(book);
    book->sheet = workbook_add_worksheet(book->file, name);
    for (int i = 0; i < label_count; i++)
        worksheet_set_column(book->sheet, (lxw_col_t)i, (lxw_col_t)i, label_widths[i], NULL);
    worksheet_set_column(book->sheet, (lxw_col_t)label_count, 300, 16, NULL);
    if (frozen_rows) worksheet_freeze_panes(book->sheet, (lxw_row_t)frozen_rows, (lxw_col_t)label_count);
    if (frozen_rows) worksheet_repeat_rows(book->sheet, 0, (lxw_row_t)frozen_rows - 1);
    worksheet_set_landscape(book->sheet);
    worksheet_fit_to_pages(book->sheet, 1, 0);
}

static void put_text(Workbook *book, const char *text, lxw_format *format) {
    enum { CELL_LETTERS = 32767 };
    /* The writer leaves a longer text out altogether. */
    if (text && strlen(text) > CELL_LETTERS && g_utf8_strlen(text, -1) > CELL_LETTERS) {
        text = arena_take(book->arena, g_utf8_substring(text, 0, CELL_LETTERS));
        job_warn(book->job, NO_STAKE, "text_cut_in_workbook",
                 "the text '%s...' is cut to the %d letters that a workbook's cell holds. The CSV files and a .gpkg "
                 "have it whole",
                 (char *)arena_take(book->arena, g_utf8_substring(text, 0, 20)), CELL_LETTERS);
    }
    worksheet_write_string(book->sheet, book->row, book->column++, text, format);
}

void workbook_text(Workbook *book, const char *text, CellStyle style) {
    put_text(book, text, book->text[style]);
}

void workbook_key(Workbook *book, const char *key, CellStyle style) {
    put_text(book, key, book->number[style]);
}

void workbook_number(Workbook *book, double number, CellStyle style) {
    if (isfinite(number))
        worksheet_write_number(book->sheet, book->row, book->column, number + 0.0, book->number[style]);
    book->column++;
}

void workbook_year(Workbook *book, int year, CellStyle style) {
    worksheet_write_number(book->sheet, book->row, book->column++, year, book->year[style]);
}

void workbook_end_row(Workbook *book) {
    book->row++;
    book->column = 0;
}

void workbook_header(Workbook *book, const char *titles, bool filter) {
    Texts each = text_split(book->arena, titles, "|");
    size_t longest = 0;
    EACH (title, each) {
        workbook_text(book, *title, STYLE_HEADER);
        longest = MAX(longest, strlen(*title));
    }
    worksheet_set_row(book->sheet, book->row, 15.0 * (double)MIN(1 + longest / 17, 5) + 4, NULL);
    if (filter) {
        book->filter_row = book->row;
        book->filter_columns = book->column;
    }
    workbook_end_row(book);
}

void workbook_rows(Workbook *book, const Table *table) {
    for (size_t row = 0; row < table->row_count; row++) {
        for (size_t i = 0; i < table->names.count; i++) {
            const Cell *cell = &table_row(table, row)[i];
            bool is_in_words = text_equal(table->names.items[i], "reason");
            if (cell->text)
                workbook_text(book, is_in_words ? in_spoken_language(cell->text) : cell->text, STYLE_PLAIN);
            else if (g_str_has_suffix(table->names.items[i], "year") && !isnan(cell->number))
                workbook_year(book, (int)cell->number, STYLE_PLAIN);
            else
                workbook_number(book, cell->number, STYLE_PLAIN);
        }
        workbook_end_row(book);
    }
}

/* The library does not notice when a full disk cuts one of its temporary files short. */
static bool workbook_is_whole(Arena *arena, const char *path) {
    const char *archive = path_in_zip(arena, path);
    char **member = own_list(arena, VSIReadDirRecursive(archive));
    bool whole = member;
    for (; whole && *member; member++) {
        char ending[16] = "";
        if (g_str_has_suffix(*member, "/")) continue;
        VSILFILE *part = VSIFOpenL(arena_format(arena, "%s/%s", archive, *member), "rb");
        VSIStatBufL status;
        whole = part && !VSIStatL(arena_format(arena, "%s/%s", archive, *member), &status) &&
                status.st_size >= (off_t)sizeof ending &&
                !VSIFSeekL(part, (vsi_l_offset)status.st_size - (sizeof ending - 1), SEEK_SET) &&
                VSIFReadL(ending, sizeof ending - 1, 1, part) == 1;
        const char *root = ">";
        if (strstr(*member, "sharedStrings")) root = "</sst>";
        if (strstr(*member, "worksheets/")) root = "</worksheet>";
        whole = whole && g_str_has_suffix(g_strchomp(ending), root);
        if (part) VSIFCloseL(part);
    }
    return whole;
}

bool workbook_save(Workbook *book) {
    end_sheet(book);
    lxw_error result = workbook_close(g_steal_pointer(&book->file));
    if (result == LXW_NO_ERROR && workbook_is_whole(book->arena, book->path)) return true;
    return FAIL(book->job, "workbook_write_failed", "%s: cannot write the workbook. Check that the disk has space",
                book->path);
}
