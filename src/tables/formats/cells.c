#include "tables/formats/cells.h"

#include "base/limits.h"
#include "base/text.h"
#include "tables/doubt.h"
#include "tables/formats/delimited.h"
#include "tables/formats/file_ways.h"

#include <string.h>

typedef struct ParsedFile {
    Arena *arena;
    /* A file is known by its content, since a ledger's copy has another name and address. */
    Bytes content;
    bool builtin, is_from_ledger;
    const char *sheet; /* the key, which chooses among the files in a zip */
    FileWays read;
    VECTOR(CellGrid) whole_texts; /* under each delimiter that was chosen */
} ParsedFile;

typedef struct ParsedFiles {
    Arena *arena;
    GMutex lock;
    VECTOR(ParsedFile *) files;
} ParsedFiles;

static void clear_lock(void *lock) {
    g_mutex_clear(lock);
}

static void close_arena(void *arena) {
    arena_close(arena);
}

ParsedFiles *parsed_files_open(Arena *arena) {
    ParsedFiles *parsed = NEW(arena, ParsedFiles, 1);
    parsed->arena = arena;
    g_mutex_init(&parsed->lock);
    arena_adopt(arena, &parsed->lock, clear_lock);
    return parsed;
}

static bool is_parsed_from(const ParsedFile *file, const Document *document, const char *sheet) {
    if (file->content.count != document->size || file->builtin != document->builtin) return false;
    if (file->is_from_ledger != table_is_from_old_ledger(document)) return false;
    if (file->read.worksheet_in_zip && !text_equal(file->sheet, sheet)) return false;
    return !document->size || !memcmp(file->content.items, document->data, document->size);
}

/* A file that is refused is not kept, so that each job that opens it gets the reason. */
static ParsedFile *parse_once(Job *job, const Document *document, const char *sheet) {
    ParsedFiles *parsed = job->parsed_files;
    g_autoptr(GMutexLocker) held G_GNUC_UNUSED = g_mutex_locker_new(&parsed->lock);
    EACH (known, parsed->files)
        if (is_parsed_from(*known, document, sheet)) return *known;
    g_autoptr(Arena) arena = arena_open();
    ParsedFile *file = NEW(arena, ParsedFile, 1);
    TRY(file_ways_read(job, arena, document, &file->read));
    EACH (way, file->read.ways) TRY(!grid_is_too_large(way) || refuse_too_many_cells(job, document->name));
    bytes_append(arena, &file->content, document->data, document->size);
    file->builtin = document->builtin;
    file->is_from_ledger = table_is_from_old_ledger(document);
    file->sheet = arena_text(arena, sheet);
    file->arena = arena_adopt(parsed->arena, g_steal_pointer(&arena), close_arena);
    PUSH(parsed->arena, parsed->files, file);
    return file;
}

static CellGrid whole_text_once(Job *job, ParsedFile *file, char delimiter) {
    g_autoptr(GMutexLocker) held G_GNUC_UNUSED = g_mutex_locker_new(&job->parsed_files->lock);
    EACH (grid, file->whole_texts)
        if (grid->delimiter == delimiter) return *grid;
    CellGrid grid = delimited_read(file->arena, file->read.text, delimiter, SIZE_MAX);
    PUSH(file->arena, file->whole_texts, grid);
    return grid;
}

/* The job that takes a refusal which earlier releases did not make. For a table in their ledgers it is one aside. */
static Job *job_for_doubts(Job *job, Arena *arena, const TableFile *file) {
    return file->parsed->is_from_ledger ? job_aside(job, arena) : job;
}

/* Turns the faults of a job aside into warnings. False if they are the job's own. */
static bool warn_instead(Job *job, const Job *doubting) {
    if (doubting == job) return false;
    EACH (fault, doubting->faults) {
        Message warning = *fault;
        warning.stake = UNKNOWN_STAKE;
        job_pass_on(job, &warning);
    }
    return true;
}

bool worksheet_is_metadata(const CellGrid *grid) {
    static const char *const NAMES[] = {"메타정보", "메타데이터", "주석",  "통계설명", "설명", "metadata",
                                        "meta",     "notes",      "about", "readme",   "info", NULL};
    return grid->worksheet && text_choice(grid->worksheet, NAMES) >= 0;
}

static bool keep_named_worksheet(Job *job, Arena *arena, const char *name, TableFile *file) {
    CellGrids kept = {0};
    Texts names = {0};
    EACH (way, file->ways) {
        PUSH(arena, names, way->worksheet);
        if (text_equal(way->worksheet, name) || worksheet_is_metadata(way)) PUSH(arena, kept, *way);
    }
    file->ways = kept;
    if (texts_have(&names, name)) return true;
    return REFUSE(job, "worksheet_unknown", "%s has no worksheet '%s'. Use one of: %s", file->document->name, name,
                  text_some(arena, &names, 20));
}

bool table_file_open(Job *job, Arena *arena, const Document *document, TableFile *file) {
    const char *worksheet = document_key(arena, document, "sheet");
    *file = (TableFile){.document = document, .parsed = parse_once(job, document, worksheet)};
    TRY(file->parsed);
    const FileWays *read = &file->parsed->read;
    file->ways = read->ways;
    file->text = read->text;
    if (read->encoding_is_guessed) warn_encoding_guessed(job, document->name);
    if (read->worksheet_in_zip) worksheet = read->worksheet_in_zip;
    if (!*worksheet) return true;
    if (!file->text) return keep_named_worksheet(job, arena, worksheet, file);
    Job *doubting = job_for_doubts(job, arena, file);
    return REFUSE(doubting, "sheet_without_effect",
                  "%s holds text and no worksheets, so `sheet: %s` has no effect. Remove the key", document->name,
                  worksheet) ||
           warn_instead(job, doubting);
}

static bool refuse_bare_formula(Job *job, const char *name, const char *cell) {
    return REFUSE(job, "formula_without_value",
                  "%s, cell %s: the formula has no stored value. Open the file in a spreadsheet and save it again, "
                  "or type the value",
                  name, cell);
}

/* As in `area_ha` and `면적(ha)`, but not in `면적(천ha)`. */
static bool title_ends_with_unit(Arena *arena, const char *title, const char *unit) {
    static const char *const FORMS[][2] = {{"_", ""}, {"(", ")"}, {"[", "]"}};
    const char *keyword = text_keyword(arena, title);
    for (size_t i = 0; i < G_N_ELEMENTS(FORMS); i++) {
        const char *ending = arena_format(arena, "%s%s%s", FORMS[i][0], text_keyword(arena, unit), FORMS[i][1]);
        if (g_str_has_suffix(keyword, ending)) return !text_capture(arena, "0_|'000|thousand|million|천|만", keyword);
    }
    return false;
}

/* A unit that a format prints changes nothing if the key `unit` or the column's title says the same. */
static bool is_settled(const Document *document, const CellGrid *grid, const CellDoubt *doubt) {
    if (doubt->kind != DOUBT_PRINTED_UNIT) return false;
    g_autoptr(Arena) arena = arena_open();
    const char *given = document_key(arena, document, "unit");
    if (*given) return text_equal(text_compact(arena, given), text_compact(arena, doubt->unit));
    for (size_t i = 0; i < MIN(grid->rows.count, HEADER_WITHIN_ROWS) && grid->rows.items[i].line < doubt->at.line; i++)
        if (title_ends_with_unit(arena, row_cell(&grid->rows.items[i], doubt->at.column), doubt->unit)) return true;
    return false;
}

static bool refuse_doubt(Job *job, const char *name, const CellDoubt *doubt) {
    const char *cell = cell_name(job->arena, doubt->at);
    switch (doubt->kind) {
    case DOUBT_FORMAT:
        return REFUSE(job, "number_format_misleads",
                      "%s, cell %s: the number format '%s' shows something other than the stored number. Give such "
                      "cells the format General, and check that the table's unit fits what they then show",
                      name, cell, doubt->cause);
    case DOUBT_PRINTED_UNIT:
        return REFUSE(job, "number_format_prints_unit",
                      "%s, cell %s: the number format '%s' prints '%s' beside the number. If that is the unit of "
                      "every figure, give it as `{path: FILE, unit: UNIT}`. Otherwise give such cells the format "
                      "General, and put the unit in their column's title",
                      name, cell, doubt->cause, doubt->unit);
    case DOUBT_DATE:
        return REFUSE(job, "date_read_as_number",
                      "%s, cell %s: the date %s is read as its stored number, as when the ledger was made. Run the "
                      "project again to read it as a date",
                      name, cell, doubt->cause);
    case DOUBT_DIGITS:
        return REFUSE(job, "digits_set_apart",
                      "%s, cell %s: some digits of '%s' are raised, on another line or otherwise set apart, and may be "
                      "no part of the number. Leave only the number in the cell",
                      name, cell, doubt->cause);
    case DOUBT_MARK:
        return REFUSE(job, "mark_read_as_point",
                      "%s, cell %s: '%s' could be thousands or a decimal, and is read with a decimal point, as when "
                      "the ledger was made. Check it, and run the project again",
                      name, cell, doubt->cause);
    case DOUBT_FORMULA:
        return refuse_bare_formula(job, name, cell);
    case DOUBT_DAMAGE:
        return REFUSE(job, "table_broken",
                      "%s, cell %s: the table is cut short here, or its cells are out of place. Download it again, or "
                      "open it in a spreadsheet and save it as .xlsx",
                      name, cell);
    default:
        return REFUSE(job, "page_read_as_one_table",
                      "%s, cell %s: a second table starts here, and is read as part of the first, as when the ledger "
                      "was made. Run the project again to read them apart",
                      name, cell);
    }
}

static bool check_doubts(Job *job, Arena *arena, const TableFile *file, const CellGrid *grid) {
    Job *doubting = job_for_doubts(job, arena, file);
    EACH (doubt, grid->doubts)
        if (!is_settled(file->document, grid, doubt))
            TRY(refuse_doubt(doubting, file->document->name, doubt) || warn_instead(job, doubting));
    return true;
}

bool table_file_cells(Job *job, Arena *arena, const TableFile *file, const CellGrid *way, CellGrid *grid) {
    const char *name = file->document->name;
    *grid = file->text ? whole_text_once(job, file->parsed, way->delimiter) : *way;
    if (grid_is_too_large(grid)) return refuse_too_many_cells(job, name);
    if (grid->bare_formula) return refuse_bare_formula(job, name, grid->bare_formula);
    if (!grid->broken_line) return check_doubts(job, arena, file, grid);
    return REFUSE(job, "quote_unclosed",
                  "%s, line %d: a quotation mark is not closed in its row. Close or remove it, or take the line break "
                  "out of the cell",
                  name, grid->broken_line);
}

bool refuse_too_many_cells(Job *job, const char *name) {
    return REFUSE(job, "too_many_cells", "%s has more than the limit of %d cells. Split or sum the table", name,
                  MAX_TABLE_CELLS);
}

bool refuse_several_worksheets(Job *job, const TableFile *file, const CellGrid *first, const CellGrid *second) {
    return REFUSE(job, "several_worksheets",
                  "%s: worksheets '%s' and '%s' both hold such a table. Give the file once for each, as "
                  "`{path: FILE, sheet: NAME}`",
                  file->document->name, first->worksheet, second->worksheet);
}
