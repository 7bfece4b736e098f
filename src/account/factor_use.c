#include "account/factor_use.h"

#include "base/text.h"
#include "tables/table_receipt.h"

bool factor_point_is_used(const Model *model, const Factor *factor, const FactorPoint *point) {
    return factor->used && factor_point_bears_on(factor, point, model->first_year, ledger_last_year(model->ledger));
}

Table *factors_used(const Model *model, Arena *arena) {
    Table *table = table_open(arena, FACTOR_COLUMNS);
    EACH (list, model->basis.factors->lists)
        EACH (factor, *list)
            EACH (point, (*factor)->points)
                if (factor_point_is_used(model, *factor, point)) factor_add_row(table, *factor, point);
    return table;
}

/* Whether the rival is for all the land that the factor is for, and wins there. */
static bool replaces(const Factor *rival, const Factor *factor) {
    bool is_same_quantity =
        factor->parameter->quantity && text_equal(rival->parameter->quantity, factor->parameter->quantity);
    if (!rival->used || rival->file < factor->file || (rival->parameter != factor->parameter && !is_same_quantity))
        return false;
    for (int i = 0; i < SELECTOR_COUNT; i++) {
        bool is_wider = !*rival->selectors[i] && rival->file > factor->file;
        if (!is_wider && !text_equal(rival->selectors[i], factor->selectors[i])) return false;
    }
    return true;
}

static const char *why_unused(Arena *arena, const Factors *factors, const Factor *factor) {
    bool is_needed = false;
    EACH (list, factors->lists)
        EACH (rival, *list) {
            if (replaces(*rival, factor))
                return say(arena, "a row of %s in %s takes its place", (*rival)->parameter->name, (*rival)->file_name);
            is_needed |= (*rival)->used && (*rival)->parameter == factor->parameter;
        }
    bool has_selectors = false;
    for (int i = 0; i < SELECTOR_COUNT; i++) has_selectors |= *factor->selectors[i] != '\0';
    if (!is_needed && !has_selectors) return _("nothing in the project needs this parameter");
    if (!is_needed) return _("nothing in the project needs this parameter for what the row selects");
    return _("no land or statistic matches the selectors, or a more specific row wins");
}

static const FactorPoint *point_of(const UserFactorRow *row) {
    const FactorPoint *point = row->factor->points.items;
    while (point->year != row->year || point->age != row->age) point++;
    return point;
}

/* The lines of one file that are unused for one reason. */
typedef struct {
    const char *file_name, *reason;
    Texts lines;
} UnusedRows;

void factors_tell_of_use(const Model *model) {
    Job *job = model->job;
    const Factors *factors = model->basis.factors;
    Names keys = {0};
    VECTOR(UnusedRows) unused = {0};
    EACH (row, factors->user_rows) {
        const Factor *factor = row->factor;
        if (factor_point_is_used(model, factor, point_of(row))) continue;
        const char *reason =
            factor->used ? _("it is outside the years of the project") : why_unused(job->arena, factors, factor);
        entry_settle(row->entry, OUTCOME_LEFT_OUT, reason);
        if (factor->used || point_of(row) != factor->points.items) continue;
        size_t number =
            (size_t)names_add(job->arena, &keys, arena_format(job->arena, "%s\n%s", factor->file_name, reason));
        if (number == unused.count) PUSH(job->arena, unused, (UnusedRows){factor->file_name, reason, {0}});
        PUSH(job->arena, unused.items[number].lines, arena_format(job->arena, "%d", row->line));
    }
    EACH (rows, unused)
        job_warn(job, UNKNOWN_STAKE, "factor_unused", "%s: nothing uses line %s: %s", rows->file_name,
                 text_some(job->arena, &rows->lines, 10), rows->reason);
    EACH (receipt, factors->receipts) table_receipt_publish(*receipt);
}
