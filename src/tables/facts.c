#include "tables/facts.h"

#include "base/limits.h"
#include "base/text.h"
#include "tables/header.h"
#include "tables/layout.h"
#include "tables/reading.h"

#include <string.h>

typedef enum { HOLDS_NOTHING, HOLDS_LABELS, HOLDS_FIGURES } Holding;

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
    Layout layout;
    Column *columns;
    VECTOR(const CellRow *) rows; /* of data */
    size_t first_tier;            /* the dimension of the header's top row */
} Reader;

static int flags_of(const Reader *reader, int column) {
    return column == NO_COLUMN ? 0 : reader->facts->columns[column].flags;
}

static bool list_rows(Reader *reader) {
    const Layout *layout = &reader->layout;
    for (size_t i = layout->first_data_row; i < layout->grid.rows.count; i++) {
        const CellRow *row = &layout->grid.rows.items[i];
        bool repeats_header = false;
        EACH (title_row, layout->header) repeats_header |= rows_are_equal(row, *title_row);
        if (repeats_header || row_is_remark(row)) continue;
        TRY(row_check_width(reader->job, reader->facts->document, &layout->grid, row, layout->width));
        PUSH(reader->arena, reader->rows, row);
    }
    return reader->rows.count || refuse_no_rows(reader->job, reader->facts->document);
}

static Holding holding_of(const Reader *reader, size_t index) {
    const Column *column = &reader->columns[index];
    if (column->title.column != NO_COLUMN)
        return flags_of(reader, column->title.column) & COLUMN_VALUE ? HOLDS_FIGURES : HOLDS_LABELS;
    if (title_is_note(column->title.keyword)) return HOLDS_NOTHING;
    EACH (row, reader->layout.header)
        if (label_read(reader->arena, row_cell(*row, index)).year) return HOLDS_FIGURES;
    size_t figures = 0;
    size_t words = 0;
    EACH (row, reader->rows) {
        const char *cell = row_cell(*row, index);
        figures += cell_is_figure(cell);
        words += *cell && !cell_is_figure(cell);
    }
    if (words > figures) return HOLDS_LABELS;
    bool holds_codes = g_regex_match_simple("(코드|code|_cd)$", column->title.keyword, 0, 0);
    return *column->written && !holds_codes ? HOLDS_FIGURES : HOLDS_NOTHING;
}

static bool sort_columns(Reader *reader) {
    const Layout *layout = &reader->layout;
    const Facts *facts = reader->facts;
    const char *place = say_place(reader->arena, facts->document->name, layout->header.items[0]->line);
    bool present[MOST_COLUMNS] = {0};
    bool proper[MOST_COLUMNS] = {0};
    for (size_t i = 0; i < layout->width; i++) {
        Column *column = &reader->columns[i];
        column->written = column->above = "";
        EACH (row, layout->header)
            if (*row_cell(*row, i) && !(*column->written && text_is_unit(row_cell(*row, i))))
                column->written = row_cell(*row, i);
        column->title = title_read(reader->arena, facts->document, facts->columns, column->written);
        column->holding = holding_of(reader, i);
        if (column->title.column != NO_COLUMN) proper[column->title.column] |= column->title.is_proper;
    }
    for (Column *column = reader->columns; column < reader->columns + layout->width; column++) {
        int named = column->title.column;
        if (named == NO_COLUMN) continue;
        bool is_tiered = column->holding == HOLDS_FIGURES && layout->header.count > 1;
        if (proper[named] && !column->title.is_proper && !is_tiered)
            column->holding = HOLDS_NOTHING;
        else if (present[named] && !is_tiered && !(flags_of(reader, named) & COLUMN_LEVELS))
            return refuse_repeated_column(reader->job, place, column->written);
        present[named] |= column->holding != HOLDS_NOTHING;
    }
    for (const Column *column = reader->columns; column < reader->columns + layout->width; column++)
        if (column->title.column == NO_COLUMN && (layout->names_columns || column->holding == HOLDS_LABELS))
            TRY(title_check_spelling(reader->job, place, column->title.keyword, facts->columns, present));
    return true;
}

/* Beside the column of values in toji's own form, other numbers are not figures of the table. */
static void set_aside_other_numbers(const Reader *reader) {
    bool has_value_column = false;
    for (size_t i = 0; i < reader->layout.width; i++)
        has_value_column |= (flags_of(reader, reader->columns[i].title.column) & COLUMN_VALUE) != 0;
    if (!reader->layout.names_columns || reader->layout.header.count > 1) return;
    for (Column *column = reader->columns; column < reader->columns + reader->layout.width; column++) {
        if (column->holding != HOLDS_FIGURES || column->title.column != NO_COLUMN) continue;
        if (!has_value_column && label_read(reader->arena, column->written).year) continue;
        column->holding = HOLDS_NOTHING;
        title_warn_unused(reader->job, reader->facts->document, column->title.keyword);
    }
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
    PUSH(arena, dimension->labels, label);
    return number;
}

/* A label that spans columns may stand only over the first of them. */
static void add_tier(const Reader *reader, size_t tier) {
    const CellRow *row = reader->layout.header.items[tier];
    bool is_lowest = tier + 1 == reader->layout.header.count;
    const char *spanning = "";
    Dimension dimension = {.title = "", .column = NO_COLUMN, .is_across = true};
    PUSH(reader->job->arena, reader->facts->dimensions, dimension);
    for (size_t i = 0; i < reader->layout.width; i++) {
        Column *column = &reader->columns[i];
        if (column->holding != HOLDS_FIGURES) continue;
        if (!tier) column->tier_labels = NEW(reader->arena, int, reader->layout.header.count);
        if (*row_cell(row, i) || is_lowest) spanning = row_cell(row, i);
        column->tier_labels[tier] = add_label(reader, reader->first_tier + tier, spanning);
    }
}

static void add_dimensions(Reader *reader) {
    Facts *facts = reader->facts;
    Arena *arena = reader->job->arena;
    for (Column *column = reader->columns; column < reader->columns + reader->layout.width; column++) {
        if (column->holding != HOLDS_LABELS) continue;
        column->dimension = facts->dimensions.count;
        PUSH(arena, facts->dimensions,
             (Dimension){.title = arena_text(arena, column->title.keyword), .column = column->title.column});
        /* As in "지목 (단위: ha)". */
        const char *unit = label_read(arena, column->written).unit;
        if (*unit && !(flags_of(reader, column->title.column) & COLUMN_NUMBER)) PUSH(arena, facts->margins.units, unit);
    }
    reader->first_tier = facts->dimensions.count;
    for (size_t tier = 0; tier < reader->layout.header.count; tier++) add_tier(reader, tier);
}

/* In an outline, the first labels of a row are left empty where they repeat those above. */
static void read_row_labels(const Reader *reader, const CellRow *row, int *labels) {
    bool is_at_start = true;
    for (size_t i = 0; i < reader->layout.width; i++) {
        Column *column = &reader->columns[i];
        if (column->holding != HOLDS_LABELS) continue;
        const char *cell = row_cell(row, i);
        int flags = flags_of(reader, column->title.column);
        bool may_repeat = flags & (COLUMN_DITTO | COLUMN_YEAR) || !reader->layout.names_columns;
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
           (row > reader->rows.items && row_cell(row[-1], index) == cell);
}

static bool add_row(const Reader *reader, const CellRow *const *row, int *row_labels) {
    Facts *facts = reader->facts;
    Arena *arena = reader->job->arena;
    const char *place = say_place(arena, facts->document->name, (*row)->line);
    read_row_labels(reader, *row, row_labels);
    for (size_t i = 0; i < reader->layout.width; i++) {
        const Column *column = &reader->columns[i];
        if (column->holding != HOLDS_FIGURES) continue;
        if (is_merged(reader, row, i) && !numeral_is_dash(row_cell(*row, i)))
            return REFUSE(
                reader->job, "figure_merged",
                "%s: the figure '%s' is merged over several cells, and would count for each. Give each its own", place,
                row_cell(*row, i));
        int *labels = NEW(arena, int, facts->dimensions.count);
        memcpy(labels, row_labels, reader->first_tier * sizeof *labels);
        memcpy(labels + reader->first_tier, column->tier_labels, reader->layout.header.count * sizeof *labels);
        Fact fact = {place, arena_text(arena, row_cell(*row, i)), "", "", 0, labels};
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
    reader->facts->decimal_mark = marks_decide(marks, reader->layout.grid.delimiter);
}

static const char *value_name(const SheetColumn *columns) {
    while (!(columns->flags & COLUMN_VALUE)) columns++;
    return columns->name;
}

static void note_header(const Reader *reader) {
    const Layout *layout = &reader->layout;
    const Document *document = reader->facts->document;
    int first = layout->header.items[0]->line;
    int last = layout->header.items[layout->header.count - 1]->line;
    if (layout->grid.worksheet) reading_note(reader->job, document, "worksheet: %s", layout->grid.worksheet);
    if (first == last)
        reading_note(reader->job, document, "header: line %d", first);
    else
        reading_note(reader->job, document, "header: lines %d to %d", first, last);
}

bool facts_read(Job *job, const Document *document, const SheetColumn *columns, Facts *facts) {
    g_autoptr(Arena) arena = arena_open();
    Reader reader = {.job = job, .arena = arena, .facts = facts};
    TableFile file;
    *facts = (Facts){.job = job, .document = document, .columns = columns, .own_unit = ""};
    TRY(table_file_open(job, arena, document, &file));
    TRY(layout_find(job, arena, &file, columns, &reader.layout));
    note_header(&reader);
    facts->names_columns = reader.layout.names_columns;
    facts->margins = margins_read(job->arena, &file, &reader.layout.grid, reader.layout.first_row);
    reader.columns = NEW(arena, Column, reader.layout.width);
    TRY(list_rows(&reader));
    if (reader.rows.count * reader.layout.width > 2 * (size_t)MAX_TABLE_CELLS)
        return refuse_too_many_cells(job, document->name);
    TRY(sort_columns(&reader));
    set_aside_other_numbers(&reader);
    add_dimensions(&reader);
    int *row_labels = NEW(arena, int, facts->dimensions.count);
    bool ok = true;
    EACH (row, reader.rows)
        if (job->faults.count < MAX_FAULTS) ok &= add_row(&reader, row, row_labels);
    TRY(ok);
    if (!facts->list.count) return refuse_missing_column(job, document, value_name(columns), columns);
    find_decimal_mark(&reader);
    return true;
}

const char *fact_cell(const Facts *facts, const Fact *fact, int column) {
    for (size_t i = 0; i < facts->dimensions.count; i++)
        if (facts->dimensions.items[i].column == column) return fact_label(facts, fact, i)->written;
    return "";
}

NumberCell fact_number(const Facts *facts, const Fact *fact, int column) {
    const char *text = facts->columns[column].flags & COLUMN_VALUE ? fact->value : fact_cell(facts, fact, column);
    return (NumberCell){fact->place, facts->columns[column].name, text, facts->decimal_mark};
}

bool fact_unit(const Facts *facts, const Fact *fact, Measure measure, const char **unit) {
    const char *name = facts->document->name;
    *unit = fact->unit;
    if (**unit) return true;
    Margins margins = facts->margins;
    if (*facts->own_unit) {
        /* The column's name is one more statement, with which the margins must agree. */
        margins.units = (Texts){0};
        EACH (stated, facts->margins.units) PUSH(facts->job->arena, margins.units, *stated);
        PUSH(facts->job->arena, margins.units, facts->own_unit);
    }
    return margins_unit(facts->job, name, &margins, measure, unit);
}

void facts_assume_unit(const Facts *facts, const char *what, const char *unit) {
    if (facts->names_columns) return;
    job_warn(facts->job, UNKNOWN_STAKE, "unit_assumed",
             "%s states no unit for %s, so %s is assumed. If that is wrong, give `{path: FILE, unit: UNIT}`",
             facts->document->name, what, unit);
}

void facts_warn_missing(const Facts *facts, const Fact *fact) {
    bool has_neighbours = (fact > facts->list.items && fact[-1].place == fact->place) ||
                          (fact + 1 < facts->list.items + facts->list.count && fact[1].place == fact->place);
    if (has_neighbours && (!*fact->value || numeral_is_dash(fact->value))) return;
    job_warn(facts->job, UNKNOWN_STAKE, "figure_missing",
             "%s: the figure is '%s', and is taken as not known. Write 0 if there was none", fact->place, fact->value);
}

bool dimension_is_constant(const Dimension *dimension) {
    EACH (label, dimension->labels)
        if (!text_equal(label->text, dimension->labels.items[0].text)) return false;
    return true;
}
