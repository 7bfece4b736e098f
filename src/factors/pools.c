#include "factors/pools.h"

#include "base/text.h"
#include "tables/sheet.h"

#include <math.h>

enum { CODE, FIRST_POOL, NAME = FIRST_POOL + INVEST_POOL_COUNT };

static const SheetColumn COLUMNS[] = {{"lucode", "code|lulc", COLUMN_REQUIRED},
                                      {"c_above", "", COLUMN_REQUIRED | COLUMN_NUMBER},
                                      {"c_below", "", COLUMN_REQUIRED | COLUMN_NUMBER},
                                      {"c_soil", "", COLUMN_REQUIRED | COLUMN_NUMBER},
                                      {"c_dead", "", COLUMN_REQUIRED | COLUMN_NUMBER},
                                      {"lulc_name", "", 0},
                                      {0}};

bool is_table_of_pools(const Job *job, const Document *document) {
    if (document->builtin) return false;
    const SheetColumn telling[] = {COLUMNS[CODE], COLUMNS[FIRST_POOL], {0}};
    return table_has_columns_named(job, document, telling);
}

static bool read_stocks(Job *job, const Sheet *sheet, size_t row, double *t_c_per_ha) {
    for (size_t pool = 0; pool < INVEST_POOL_COUNT; pool++) {
        TRY(sheet_amount(job, sheet, row, FIRST_POOL + pool, &t_c_per_ha[pool]));
        if (isnan(t_c_per_ha[pool]))
            return REFUSE(job, "pool_without_value", "%s: %s has no value. Give it in t C/ha, or 0",
                          sheet_place(job, sheet, row), COLUMNS[FIRST_POOL + pool].name);
    }
    return true;
}

static double total_t_c_per_ha(const PoolsRow *row) {
    double total = 0;
    for (size_t pool = 0; pool < INVEST_POOL_COUNT; pool++) total += row->t_c_per_ha[pool];
    return total;
}

/* NULL if no legend lists it. */
static const char *class_of_code(const Legends *legends, const char *code) {
    EACH (legend, *legends)
        if ((*legend)->has_classes && legend_find(*legend, code)) return legend_find(*legend, code)->value;
    return NULL;
}

bool pools_read(Job *job, const Document *document, const Legends *legends, Pools *pools) {
    Sheet sheet = {0};
    *pools = (Pools){.file_name = document->name};
    TRY(sheet_read(job, document, COLUMNS, TABLE_OF_CODES, &sheet));
    for (size_t row = 0; row < sheet.row_count; row++) {
        const char *code = sheet_text(&sheet, row, CODE);
        const char *label = sheet_text(&sheet, row, NAME);
        const char *listed = class_of_code(legends, code);
        const char *name = text_code(job->arena, listed ? listed : code);
        PoolsRow read = {.classes = name, .line = sheet.lines.items[row]};
        if (!listed && *label)
            read.classes = arena_format(job->arena, "%s|%s", name, text_code(job->arena, class_name_parse(label)));
        TRY(read_stocks(job, &sheet, row, read.t_c_per_ha));
        if (text_equal(name, "nodata")) continue;
        size_t number = (size_t)names_add(job->arena, &pools->classes, name);
        if (number == pools->rows.count) PUSH(job->arena, pools->rows, read);
        if (fabs(total_t_c_per_ha(&pools->rows.items[number]) - total_t_c_per_ha(&read)) > 1e-9)
            return REFUSE(
                job, "pools_differ_in_class",
                "%s: an earlier row gives the class %s another stock. Keep one, or give each code a class of its own",
                sheet_place(job, &sheet, row), name);
    }
    return sheet_close(&sheet, _("the carbon pools of classes"));
}

/* NaN for land that the map does not show, and for a class that the table lacks, which joins `lacking`. */
static double stock_of_class(Arena *arena, const Pools *pools, const char *name, Names *lacking) {
    int number = names_find(&pools->classes, text_code(arena, name));
    if (number >= 0) return total_t_c_per_ha(&pools->rows.items[number]);
    if (!text_equal(name, "nodata")) names_add(arena, lacking, name);
    return NAN;
}

Table *pools_apply(Job *job, const Pools *pools, const Table *matrices) {
    enum { FROM_YEAR, TO_YEAR, FROM_CLASS, TO_CLASS, AREA_HA, CELLS };
    Table *table = table_open(job->arena, "#from_year,#to_year,from_class,to_class,#area_ha,#cells,#from_t_c,#to_t_c");
    Names lacking = {0};
    for (size_t row = 0; row < matrices->row_count; row++) {
        const Cell *pair = table_row(matrices, row);
        double from_t_c = pair[AREA_HA].number * stock_of_class(job->arena, pools, pair[FROM_CLASS].text, &lacking);
        double to_t_c = pair[AREA_HA].number * stock_of_class(job->arena, pools, pair[TO_CLASS].text, &lacking);
        ADD_ROW(table, pair[FROM_YEAR], pair[TO_YEAR], pair[FROM_CLASS], pair[TO_CLASS], pair[AREA_HA], pair[CELLS],
                NUMBER(from_t_c), NUMBER(to_t_c));
    }
    TRY(!lacking.list.count ||
        REFUSE(job, "pools_lack_class", "%s has no row for %s, which the maps show. Add one for each", pools->file_name,
               text_some(job->arena, &lacking.list, 12)));
    return table;
}
