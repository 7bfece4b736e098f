#include "factors/statistics/faostat_rows.h"

#include "base/text.h"
#include "tables/reading.h"
#include "tables/selection.h"

#include <string.h>

enum { YEAR, VALUE, AREA_NAME, ITEM, ITEM_CODE, ELEMENT, UNIT };

static const SheetColumn COLUMNS[] = {
    {"year", "", COLUMN_REQUIRED | COLUMN_YEAR},
    {"value", "", COLUMN_REQUIRED | COLUMN_NUMBER | COLUMN_VALUE},
    {"region", "area|country", COLUMN_PLAIN_WORD},
    {"item", "", COLUMN_REQUIRED | COLUMN_PLAIN_WORD},
    {"item_code", "", COLUMN_LEVELS | COLUMN_PLAIN_WORD},
    {"element", "", COLUMN_PLAIN_WORD},
    {"unit", "", COLUMN_PLAIN_WORD},
    {"codes and flags", "domain|source|flag|flag_description|note|*_code", COLUMN_LEVELS | COLUMN_PLAIN_WORD},
    {0}};

bool faostat_has_columns(const Job *job, const Document *document) {
    static const SheetColumn WITH_ELEMENTS[] = {
        {"item", "item_code", COLUMN_REQUIRED}, {"element", "", COLUMN_REQUIRED}, {0}};
    static const SheetColumn WITH_FLOWS[] = {
        {"item_code", "", COLUMN_REQUIRED}, {"production", "", COLUMN_REQUIRED}, {0}};
    return table_has_columns_named(job, document, WITH_ELEMENTS) || table_has_columns_named(job, document, WITH_FLOWS);
}

static const char *compact_name(Arena *arena, const char *text) {
    return text_compact(arena, arena_format(arena, "%.*s", (int)strcspn(text, "("), text));
}

/* A download may have the UN's codes (CPC) beside FAO's own, or in their place. */
static int code_of(const Facts *facts, const Fact *fact) {
    int code = 0;
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        const Dimension *dimension = &facts->dimensions.items[i];
        if (dimension->column == ITEM_CODE && !strstr(frame_title(&facts->frame, dimension->cell), "CPC"))
            text_to_int(fact_label(facts, fact, i)->written, 1, G_MAXINT, &code);
    }
    return code;
}

bool faostat_rows_read(const Document *document, FaostatTable *table) {
    Job *job = table->job;
    const Facts *facts = &table->facts;
    TRY(facts_read_selected(job, document, COLUMNS, &table->facts));
    EACH (dimension, facts->dimensions)
        if (dimension->column == NO_COLUMN) TRY(dimension_leave_out(facts, dimension));
    PUSH(job->arena, table->read->figures.receipts, facts->frame.receipt);
    const char *wanted = text_compact(job->arena, document_key(job->arena, document, "region"));
    const char *only_area = NULL;
    EACH (fact, facts->list) {
        const char *area = fact_cell(facts, fact, AREA_NAME);
        g_autoptr(Arena) arena = arena_open();
        if (*wanted && *area && !text_equal(text_compact(arena, area), wanted)) {
            fact_settle(facts, fact, _("other regions"), OUTCOME_LEFT_OUT, _("the key `region` does not name them"));
            continue;
        }
        if (only_area && !text_equal(only_area, area))
            return REFUSE(job, "faostat_areas",
                          "%s: the table has both %s and %s. Pick one, as `{path: FILE, region: NAME}`", fact->place,
                          only_area, area);
        only_area = area;
        const char *item = fact_cell(facts, fact, ITEM);
        const char *element = fact_cell(facts, fact, ELEMENT);
        if (!*element) element = fact_label(facts, fact, facts->dimensions.count - 1)->text;
        PUSH(job->arena, table->rows,
             (FaostatRow){fact, item, compact_name(job->arena, item), code_of(facts, fact),
                          compact_name(job->arena, element)});
    }
    return true;
}

bool faostat_amount(const FaostatTable *table, const FaostatRow *row, const ActivityKind *kind, double *amount) {
    double scale = 1;
    TRY(numeral_read_amount(table->job, fact_number(&table->facts, row->fact, VALUE), amount));
    TRY(activity_unit_read(table->job, row->fact->place, row->fact->unit, kind->name, kind->measure, &scale));
    *amount *= scale;
    return true;
}

void faostat_add_figure(const FaostatTable *table, const ActivityKind *kind, const char *item, Figure figure) {
    Activity like = {.kind = kind, .item = item, .land = "", .system = "", .facility = ""};
    reading_note(table->job, table->facts.document, "FAOSTAT: %s, %s", kind->name, item);
    figure.series = statistic_series_number(table->read, &(StatisticSeries){FIGURES_OF_ACTIVITY, like});
    figure.node = WHOLE_NODE;
    figure.document = table->facts.document;
    figure.period = "";
    figure.region_cell = REGION_ALL;
    PUSH(table->job->arena, table->read->figures.list, figure);
}
