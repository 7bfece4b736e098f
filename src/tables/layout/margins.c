#include "tables/layout/margins.h"

#include "base/text.h"
#include "tables/doubt.h"
#include "tables/table_receipt.h"

#include <string.h>

/* A title merged across the table counts once. */
static size_t distinct_cells(const CellRow *row) {
    size_t count = 0;
    for (size_t i = 0; i < row->cells.count; i++)
        count += *row->cells.items[i] && (!i || row->cells.items[i] != row->cells.items[i - 1]);
    return count;
}

static bool has_number(const CellRow *row) {
    EACH (cell, row->cells)
        if (cell_is_number(*cell)) return true;
    return false;
}

static const char *first_cell(const CellRow *row) {
    EACH (cell, row->cells)
        if (**cell) return *cell;
    return "";
}

bool row_is_remark(const CellRow *row) {
    const char *first = first_cell(row);
    /* A spreadsheet's error, such as #REF!, is no comment. */
    if (row->cells.items[0][0] == '#') return !text_matches("^#(N/A|[A-Z/0]+[!?])$", first);
    if (distinct_cells(row) == 1)
        return text_matches(
            "^([※*]|[(\\[]?\\s*(단위|units?\\b)|주\\s*[0-9]*\\s*[:：)]|주석|자료|출처|[0-9][)]|source|note|"
            "generated|exported)",
            first);
    return !has_number(row) &&
           text_matches("^([※*]|[(\\[]?(주[0-9]*|자료|출처|단위|source|notes?|units?)\\s*([:：)]|$))", first);
}

static bool states_unit(const char *cell) {
    return text_matches("^[(\\[※*\\s]*(단위|units?)\\s*[:：]", cell);
}

bool row_is_margin(const CellRow *row) {
    size_t labels = distinct_cells(row);
    EACH (cell, row->cells) labels -= labels && states_unit(*cell);
    return !labels || (labels == 1 && *row->cells.items[0]) || row_is_remark(row);
}

static void add_unit(Arena *arena, Margins *margins, const char *unit) {
    if (!texts_have(&margins->units, unit)) PUSH(arena, margins->units, unit);
}

/* "ha, ㎥", or "면적(ha), 생산량: 천톤". What has no known unit is kept if `is_certain`, so that it is refused. */
static void add_listed_units(Arena *arena, Margins *margins, const char *list, bool is_certain) {
    g_autoptr(GString) plain = g_string_new(list);
    g_string_replace(plain, ",000", "000", 0);
    Texts parts = text_split(arena, plain->str, ",;");
    EACH (part, parts) {
        Texts pieces = text_split(arena, *part, "()[]:=");
        if (text_is_foreign_unit(*part)) {
            add_unit(arena, margins, *part);
            continue;
        }
        bool is_known = false;
        EACH (piece, pieces) {
            if (text_is_multiplier(*piece)) margins->multiplier = *piece;
            if (!text_is_unit(*piece)) continue;
            add_unit(arena, margins, *piece);
            is_known = true;
        }
        if (!is_known && is_certain && pieces.count) add_unit(arena, margins, pieces.items[0]);
    }
}

static bool add_matched_units(Arena *arena, Margins *margins, const char *pattern, const char *text, bool is_certain) {
    const GRegex *regex = text_pattern(pattern);
    g_autoptr(GMatchInfo) match = NULL;
    size_t before = margins->units.count;
    for (g_regex_match(regex, text, 0, &match); g_match_info_matches(match); g_match_info_next(match, NULL))
        add_listed_units(arena, margins, arena_take(arena, g_match_info_fetch(match, 1)), is_certain);
    return margins->units.count > before;
}

static void read_units(Arena *arena, Margins *margins, const char *text, bool is_title) {
    if (text_matches("(단위|\\bunits?)\\s*[:=]", text)) {
        add_matched_units(arena, margins, "(?:단위|\\bunits?)\\s*[:=](.*)", text, true);
        return;
    }
    if (add_matched_units(arena, margins, "(?:단위는?|\\bunits?|\\bin)\\s+([^()]*?)(?:임|이다)?[.)]?$", text, false))
        return;
    if (add_matched_units(arena, margins, "[(\\[]([^()\\[\\]]*)[)\\]]", text, false)) return;
    if (!is_title || strchr(text, '=')) return;
    if (!add_matched_units(arena, margins, "((?:1,?000|thousand|million|천|백만)\\s+\\S+)$", text, false))
        add_matched_units(arena, margins, "(\\S\\S+)$", text, false);
}

static void read_line(Arena *arena, Margins *margins, const char *line, bool is_title) {
    enum { LONGEST_BYTES = 2000 };
    if (strlen(line) > LONGEST_BYTES) return;
    const char *text = arena_take(arena, g_utf8_normalize(line, -1, G_NORMALIZE_NFKC));
    if (is_title) PUSH(arena, margins->titles, text);
    Margins of_line = {0};
    read_units(arena, &of_line, text, is_title);
    bool is_understood = false;
    EACH (unit, of_line.units) {
        add_unit(arena, margins, *unit);
        is_understood |= text_is_unit(*unit) && text_mentions_multiplier(*unit);
    }
    /* A comment is the user's own note, and may well speak of millions. */
    bool is_unexplained = *text != '#' && !is_understood && text_mentions_multiplier(text);
    if (of_line.multiplier) margins->multiplier = of_line.multiplier;
    if (!of_line.multiplier && (is_unexplained || text_is_multiplier(text))) margins->multiplier = text;
}

/* "단위" may have its value in the next cell, and commas may have cut a line into cells. */
static void read_row(Arena *arena, Margins *margins, const CellRow *row, bool is_title) {
    g_autoptr(GString) line = g_string_new("");
    const char *separator = "";
    for (size_t i = 0; i < row->cells.count; i++) {
        const char *cell = row->cells.items[i];
        if (!*cell || (i && cell == row->cells.items[i - 1])) continue;
        g_string_append_printf(line, "%s%s", g_str_has_prefix(cell, "000") ? "," : separator, cell);
        separator =
            g_str_has_suffix(cell, "단위") || !g_ascii_strcasecmp(cell, "unit") || !g_ascii_strcasecmp(cell, "units")
                ? ": "
                : ", ";
    }
    read_line(arena, margins, line->str, is_title);
}

bool row_states_unit(const CellRow *row) {
    g_autoptr(Arena) arena = arena_open();
    Margins margins = {0};
    read_row(arena, &margins, row, false);
    return margins.units.count || margins.multiplier;
}

bool margins_check_multiplier(Job *job, const Document *document, const Margins *margins) {
    if (!margins->multiplier || *document_key(job->arena, document, "unit")) return true;
    return DOUBT(job, document, "multiplier_in_margin",
                 "%s says '%s' beside its table, which may scale the figures. If all have one unit, give it whole, as "
                 "`{path: FILE, "
                 "unit: 1000 t}`. If not, remove those words, and give each row its unit in a column `unit`",
                 document->name, margins->multiplier);
}

static void read_other_worksheet(Arena *arena, Margins *margins, const CellGrid *other) {
    enum { MOST_ROWS = 200 };
    /* Another table's unit is not this one's, so a worksheet with rows of figures counts only by its name. */
    size_t figure_rows = 0;
    EACH (row, other->rows) figure_rows += row->cells.count > 2 && has_number(row);
    if (figure_rows > 1 && !worksheet_is_metadata(other)) return;
    for (size_t i = 0; i < MIN(other->rows.count, MOST_ROWS); i++) {
        const CellRow *row = &other->rows.items[i];
        const char *key = first_cell(row);
        bool is_title = text_matches("통계표명|제목|title", key);
        if (is_title || text_matches("^\\W*(단위|units?\\b)", key) || text_matches("단위\\s*:", key))
            read_row(arena, margins, row, is_title);
    }
}

/* Earlier releases passed over these, so in their ledgers they get the warning of a multiplier. */
static void doubt_foreign_units(Margins *margins) {
    size_t kept = 0;
    EACH (unit, margins->units) {
        if (text_is_foreign_unit(*unit))
            margins->multiplier = *unit;
        else
            margins->units.items[kept++] = *unit;
    }
    margins->units.count = kept;
}

Margins margins_read(Arena *arena, const TableFile *file, const CellGrid *grid, size_t first_row) {
    enum { MOST_REMARKS = 500 };
    Margins margins = {0};
    if (file->document->builtin) return margins;
    size_t remarks = 0;
    for (size_t i = 0; i < grid->rows.count && remarks < MOST_REMARKS; i++) {
        const CellRow *row = &grid->rows.items[i];
        bool is_remark = row_is_remark(row);
        remarks += is_remark;
        /* A comment may be a row of data that was switched off. */
        if (row->cells.items[0][0] == '#' && row->cells.count > 2) continue;
        if (i < first_row || is_remark) read_row(arena, &margins, row, !is_remark);
    }
    EACH (other, file->ways)
        if (other->worksheet != grid->worksheet) read_other_worksheet(arena, &margins, other);
    if (table_is_from_old_ledger(file->document)) doubt_foreign_units(&margins);
    return margins;
}

bool margins_unit(Job *job, const char *file_name, const Margins *margins, Measure measure, const char **unit) {
    double chosen_scale = 0;
    *unit = "";
    EACH (stated, margins->units) {
        double scale = 0;
        if (!unit_scale(measure, *stated, &scale)) continue;
        if (**unit && scale != chosen_scale)
            return REFUSE(job, "units_stated_differ",
                          "%s states both '%s' and '%s' as its unit. Say which holds, as `{path: FILE, unit: %s}`",
                          file_name, *unit, *stated, *unit);
        *unit = *stated;
        chosen_scale = scale;
    }
    if (!margins->units.count && margins->has_unit_elsewhere)
        return REFUSE(job, "unit_outside_range",
                      "%s states a unit outside the key `range`. Widen the range, or give `{path: FILE, unit: UNIT}`",
                      file_name);
    if (**unit || !margins->units.count) return true;
    return REFUSE(job, "unit_stated_unfit",
                  "%s states its unit as '%s', where one such as %s is needed. Give it as `{path: FILE, unit: UNIT}`, "
                  "or in a column `unit`",
                  file_name, text_some(job->arena, &margins->units, 4), unit_examples(measure));
}
