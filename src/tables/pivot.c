#include "tables/pivot.h"

#include "base/limits.h"
#include "base/text.h"
#include "tables/doubt.h"
#include "tables/layout/other_columns.h"

#include <string.h>

/* A column that holds nothing is settled already. */
typedef enum { HOLDS_NOTHING, HOLDS_UNKNOWN, HOLDS_LABELS, HOLDS_FIGURES } Holding;

/* One of the file's columns. */
typedef struct {
    const char *written; /* its lowest title */
    Title title;
    Holding holding;
    size_t dimension;  /* of labels */
    int *tier_labels;  /* of figures, for each row of the header */
    const char *above; /* its label in the last row */
} Column;

typedef struct {
    Job *job;
    Arena *arena;
    Facts *facts;
    const Frame *frame;
    const Layout *layout;
    Column *columns;
    size_t first_tier; /* the dimension of the header's top row */
} Reader;

static int flags_of(const Reader *reader, int column) {
    return column == NO_COLUMN ? 0 : reader->facts->columns[column].flags;
}

static Holding holding_of(const Reader *reader, size_t index) {
    const Column *column = &reader->columns[index];
    if (column->title.column != NO_COLUMN)
        return flags_of(reader, column->title.column) & COLUMN_VALUE ? HOLDS_FIGURES : HOLDS_LABELS;
    if (title_is_note(column->title.keyword)) return HOLDS_UNKNOWN;
    EACH (row, reader->layout->header)
        if (label_read(reader->arena, row_cell(*row, index)).year) return HOLDS_FIGURES;
    size_t figures = 0;
    size_t words = 0;
    EACH (row, reader->frame->rows) {
        const char *cell = row_cell(*row, index);
        figures += cell_is_figure(cell);
        words += *cell && !cell_is_figure(cell);
    }
    if (text_matches("(^|_)(flags?|status)($|_)", column->title.keyword)) return HOLDS_UNKNOWN;
    if (words > figures) return HOLDS_LABELS;
    bool holds_codes = text_matches("(코드|code|_cd)$", column->title.keyword);
    return *column->written && !holds_codes ? HOLDS_FIGURES : HOLDS_UNKNOWN;
}

static void read_columns(const Reader *reader) {
    const Facts *facts = reader->facts;
    for (size_t i = 0; i < reader->layout->width; i++) {
        Column *column = &reader->columns[i];
        column->written = frame_title(reader->frame, i);
        column->above = "";
        column->title = title_read(reader->arena, facts->document, facts->columns, column->written);
        column->holding = holding_of(reader, i);
        if (!column_is_ignored(reader->frame, i)) continue;
        column->holding = HOLDS_NOTHING;
        column->title.column = NO_COLUMN;
    }
}

static bool check_titles(const Reader *reader) {
    const Layout *layout = reader->layout;
    const Facts *facts = reader->facts;
    const char *place = say_place(reader->arena, facts->document->name, layout->header.items[0]->line);
    Column *end = reader->columns + layout->width;
    bool present[MOST_COLUMNS] = {0};
    bool proper[MOST_COLUMNS] = {0};
    for (const Column *column = reader->columns; column < end; column++)
        if (column->title.column != NO_COLUMN) proper[column->title.column] |= column->title.is_proper;
    for (Column *column = reader->columns; column < end; column++) {
        int named = column->title.column;
        if (named == NO_COLUMN) continue;
        bool is_tiered = column->holding == HOLDS_FIGURES && layout->header.count > 1;
        if (proper[named] && !column->title.is_proper && !is_tiered) {
            column->holding = HOLDS_NOTHING;
            column_give_way(reader->frame, (size_t)(column - reader->columns));
        } else if (present[named] && !is_tiered && !(flags_of(reader, named) & COLUMN_LEVELS)) {
            return refuse_repeated_column(reader->job, place, column->written);
        }
        present[named] |= column->holding != HOLDS_NOTHING;
    }
    for (const Column *column = reader->columns; column < end; column++) {
        bool may_be_misspelt =
            layout->names_columns ? column->holding != HOLDS_NOTHING : column->holding == HOLDS_LABELS;
        if (column->title.column == NO_COLUMN && may_be_misspelt)
            TRY(title_check_spelling(reader->job, place, column->title.keyword, facts->columns, present));
    }
    return true;
}

/* Beside the column of values in toji's own form, other numbers are not figures of the table. */
static void set_aside_other_numbers(const Reader *reader) {
    bool has_value_column = false;
    for (size_t i = 0; i < reader->layout->width; i++)
        has_value_column |= (flags_of(reader, reader->columns[i].title.column) & COLUMN_VALUE) != 0;
    if (!reader->layout->names_columns || reader->layout->header.count > 1) return;
    for (Column *column = reader->columns; column < reader->columns + reader->layout->width; column++) {
        if (column->holding != HOLDS_FIGURES || column->title.column != NO_COLUMN) continue;
        if (has_value_column || !label_read(reader->arena, column->written).year) column->holding = HOLDS_UNKNOWN;
    }
}

static bool settle_other_columns(const Reader *reader) {
    for (size_t i = 0; i < reader->layout->width; i++) {
        const Column *column = &reader->columns[i];
        bool is_unnamed = column->title.column == NO_COLUMN && column->holding != HOLDS_NOTHING;
        if (column->holding == HOLDS_UNKNOWN)
            TRY(column_leave_out(reader->frame, i));
        else if (is_unnamed)
            TRY(column_check_scale(reader->frame, i));
        if (column->holding == HOLDS_LABELS) frame_cover_known(reader->frame, i, column->title.column);
    }
    return ignored_names_check(reader->frame);
}

/* Labels that stand between two columns of figures would be given to both. */
static bool check_no_table_beside(const Reader *reader) {
    size_t last_figures = SIZE_MAX;
    size_t labels_after = 0;
    for (size_t i = 0; i < reader->layout->width; i++) {
        const Column *column = &reader->columns[i];
        bool is_known_once =
            column->title.column != NO_COLUMN && !(flags_of(reader, column->title.column) & COLUMN_LEVELS);
        if (column->holding == HOLDS_LABELS && last_figures != SIZE_MAX && !is_known_once && !labels_after) {
            bool follows_gap = !*reader->columns[i - 1].written && reader->columns[i - 1].holding == HOLDS_UNKNOWN;
            bool repeats_title = text_equal(column->written, reader->columns[0].written);
            if (follows_gap || repeats_title) labels_after = i;
        }
        if (column->holding != HOLDS_FIGURES) continue;
        if (labels_after) {
            size_t first = reader->layout->range.first.column;
            return DOUBT(reader->job, reader->facts->document, "table_beside",
                         "%s, column %s: another table seems to start here. Give the file once for each table, as "
                         "`{path: FILE, range: %s:%s}`",
                         reader->facts->document->name, column_letters(reader->arena, first + labels_after),
                         column_letters(reader->arena, first), column_letters(reader->arena, first + labels_after - 1));
        }
        last_figures = i;
    }
    return true;
}

static int add_label(const Reader *reader, size_t index, const char *written) {
    Arena *arena = reader->job->arena;
    Dimension *dimension = &reader->facts->dimensions.items[index];
    int number = names_add(arena, &dimension->written, written);
    if ((size_t)number < dimension->labels.count) return number;
    written = dimension->written.list.items[number];
    Label label = label_read(arena, written);
    int flags = flags_of(reader, dimension->column);
    if (dimension->column != NO_COLUMN && !(flags & COLUMN_YEAR) && label.year)
        label = (Label){.written = written, .text = written, .unit = "", .aside = "", .period = ""};
    if (dimension->is_across) {
        Title title = title_read(reader->arena, reader->facts->document, reader->facts->columns, written);
        bool names_values = flags_of(reader, title.column) & COLUMN_VALUE;
        bool only_names_values = names_values && title.is_proper;
        if (only_names_values && *label.unit && !strpbrk(written, "([")) {
            reader->facts->own_unit = label.unit;
            label.unit = "";
        }
        if (names_values) label.text = "";
        if (!*label.text && !*label.unit) label.unit = label.aside;
    }
    if (text_is_multiplier(label.aside)) label.unit = arena_format(arena, "%s %s", label.aside, label.unit);
    PUSH(arena, dimension->labels, label);
    return number;
}

/* A label that spans columns may stand only over the first of them. */
static void add_tier(const Reader *reader, size_t tier) {
    const CellRow *row = reader->layout->header.items[tier];
    bool is_lowest = tier + 1 == reader->layout->header.count;
    const char *spanning = "";
    Dimension dimension = {.title = "", .column = NO_COLUMN, .is_across = true};
    PUSH(reader->job->arena, reader->facts->dimensions, dimension);
    for (size_t i = 0; i < reader->layout->width; i++) {
        Column *column = &reader->columns[i];
        bool is_ignored = column->holding == HOLDS_NOTHING;
        if (column->holding != HOLDS_FIGURES && !is_ignored) continue;
        if (*row_cell(row, i) || is_lowest) spanning = row_cell(row, i);
        if (is_ignored) continue;
        if (!tier) column->tier_labels = NEW(reader->arena, int, reader->layout->header.count);
        column->tier_labels[tier] = add_label(reader, reader->first_tier + tier, spanning);
    }
}

static void add_dimensions(Reader *reader) {
    Facts *facts = reader->facts;
    Arena *arena = reader->job->arena;
    for (Column *column = reader->columns; column < reader->columns + reader->layout->width; column++) {
        if (column->holding != HOLDS_LABELS) continue;
        column->dimension = facts->dimensions.count;
        PUSH(arena, facts->dimensions,
             (Dimension){.title = arena_text(arena, column->title.keyword),
                         .column = column->title.column,
                         .cell = (size_t)(column - reader->columns)});
        /* As in "지목 (단위: ha)". */
        const char *unit = label_read(arena, column->written).unit;
        if (*unit && !(flags_of(reader, column->title.column) & COLUMN_NUMBER))
            PUSH(arena, facts->frame.margins.units, unit);
    }
    reader->first_tier = facts->dimensions.count;
    for (size_t tier = 0; tier < reader->layout->header.count; tier++) add_tier(reader, tier);
}

/* In an outline, the first labels of a row are left empty where they repeat those above. */
static void read_row_labels(const Reader *reader, const CellRow *row, int *labels) {
    bool is_at_start = true;
    for (size_t i = 0; i < reader->layout->width; i++) {
        Column *column = &reader->columns[i];
        if (column->holding != HOLDS_LABELS) continue;
        const char *cell = row_cell(row, i);
        int flags = flags_of(reader, column->title.column);
        bool may_repeat = flags & (COLUMN_DITTO | COLUMN_YEAR) || !reader->layout->names_columns;
        is_at_start &= !*cell;
        if (!is_at_start || !may_repeat) column->above = cell;
        labels[column->dimension] = add_label(reader, column->dimension, column->above);
    }
}

static bool is_unit_column(const Facts *facts, int column) {
    return column != NO_COLUMN && text_equal(facts->columns[column].name, "unit");
}

static bool read_year_and_unit(const Reader *reader, Fact *fact) {
    const Facts *facts = reader->facts;
    const char *in_column = "";
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        int column = facts->dimensions.items[i].column;
        const Label *label = fact_label(facts, fact, i);
        bool titles_years = flags_of(reader, column) & COLUMN_YEAR;
        bool holds_notes = column == NO_COLUMN && facts->names_columns && !facts->dimensions.items[i].is_across;
        if (is_unit_column(facts, column)) in_column = label->written;
        if (holds_notes || flags_of(reader, column) & COLUMN_NUMBER || is_unit_column(facts, column)) continue;
        if (*label->unit) fact->unit = label->unit;
        if (*label->period) fact->period = label->period;
        if (label->year) fact->year = label->year;
        if (titles_years && (!label->year || *label->text))
            TRY(numeral_read_year(reader->job, fact_number(facts, fact, column), &fact->year));
    }
    if (*in_column) fact->unit = in_column;
    return true;
}

static bool is_merged(const Reader *reader, const CellRow *const *row, size_t index) {
    const char *cell = row_cell(*row, index);
    if (!*cell) return false;
    return (index && row_cell(*row, index - 1) == cell) ||
           (row > reader->frame->rows.items && row_cell(row[-1], index) == cell);
}

static bool add_row(const Reader *reader, const CellRow *const *row, int *row_labels) {
    Facts *facts = reader->facts;
    Arena *arena = reader->job->arena;
    const char *place = say_place(arena, facts->document->name, (*row)->line);
    read_row_labels(reader, *row, row_labels);
    for (size_t i = 0; i < reader->layout->width; i++) {
        const Column *column = &reader->columns[i];
        if (column->holding != HOLDS_FIGURES) continue;
        if (is_merged(reader, row, i) && !numeral_is_dash(row_cell(*row, i)))
            return REFUSE(
                reader->job, "figure_merged",
                "%s: the figure '%s' is merged over several cells, and would count for each. Give each its own", place,
                row_cell(*row, i));
        int *labels = NEW(arena, int, facts->dimensions.count);
        memcpy(labels, row_labels, reader->first_tier * sizeof *labels);
        memcpy(labels + reader->first_tier, column->tier_labels, reader->layout->header.count * sizeof *labels);
        Fact fact = {.place = place, .value = row_cell(*row, i), .unit = "", .period = "", .labels = labels, .cell = i};
        fact.entry = table_receipt_enter(reader->frame->receipt, frame_address(reader->frame, *row, i));
        TRY(read_year_and_unit(reader, &fact));
        PUSH(arena, facts->list, fact);
    }
    return facts->list.count * facts->dimensions.count <= MAX_TABLE_CELLS * 2 ||
           refuse_too_many_cells(reader->job, facts->document->name);
}

static void find_decimal_mark(const Reader *reader) {
    MarksSeen marks = {0};
    EACH (fact, reader->facts->list) marks_see(&marks, fact->value);
    EACH (dimension, reader->facts->dimensions)
        if (flags_of(reader, dimension->column) & COLUMN_NUMBER)
            EACH (label, dimension->labels) marks_see(&marks, label->written);
    reader->facts->decimal_mark = marks_decide(marks, reader->layout->grid.delimiter);
}

static const char *value_name(const SheetColumn *columns) {
    while (!(columns->flags & COLUMN_VALUE)) columns++;
    return columns->name;
}

/* Words where the figures should be are the header of another table. */
static bool check_row_is_data(const Reader *reader, const CellRow *row) {
    size_t words = 0;
    for (size_t i = 0; i < reader->layout->width; i++) {
        const char *cell = row_cell(row, i);
        if (reader->columns[i].holding != HOLDS_FIGURES || !*cell || (i && cell == row_cell(row, i - 1))) continue;
        if (cell_is_figure(cell) || g_utf8_strlen(cell, -1) < 2 || g_ascii_isdigit(*cell)) return true;
        words++;
    }
    if (reader->layout->names_columns || !words || row == reader->frame->rows.items[reader->frame->rows.count - 1])
        return true;
    return frame_doubt_second_table(reader->frame, row);
}

static bool add_rows(const Reader *reader) {
    int *row_labels = NEW(reader->arena, int, reader->facts->dimensions.count);
    bool ok = true;
    EACH (row, reader->frame->rows) {
        TRY(check_row_is_data(reader, *row));
        if (reader->job->faults.count < MAX_FAULTS) ok &= add_row(reader, row, row_labels);
    }
    return ok;
}

bool facts_read(Job *job, const Document *document, const SheetColumn *columns, Facts *facts) {
    g_autoptr(Arena) arena = arena_open();
    *facts = (Facts){.job = job, .document = document, .columns = columns, .own_unit = ""};
    Reader reader = {
        .job = job, .arena = arena, .facts = facts, .frame = &facts->frame, .layout = &facts->frame.layout};
    TRY(frame_open(job, document, columns, TABLE_OF_FIGURES, &facts->frame));
    TRY(margins_check_multiplier(job, document, &facts->frame.margins));
    facts->names_columns = reader.layout->names_columns;
    reader.columns = NEW(arena, Column, reader.layout->width);
    read_columns(&reader);
    TRY(check_no_table_beside(&reader));
    TRY(check_titles(&reader));
    set_aside_other_numbers(&reader);
    add_dimensions(&reader);
    TRY(add_rows(&reader));
    if (!facts->list.count) return refuse_missing_column(job, document, value_name(columns), columns);
    find_decimal_mark(&reader);
    return settle_other_columns(&reader);
}
