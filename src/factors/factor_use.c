#include "factors/factor_use.h"

#include "base/text.h"
#include "tables/table_receipt.h"

bool factor_point_is_used(const FactorUse *use, const Factor *factor, const FactorPoint *point) {
    return factor->used && factor_point_bears_on(factor, point, use->first_year, use->last_year);
}

Table *factor_use_table(const FactorUse *use, Arena *arena) {
    Table *table = table_open(arena, FACTOR_COLUMNS);
    EACH (list, use->factors->lists)
        EACH (factor, *list)
            EACH (point, (*factor)->points)
                if (factor_point_is_used(use, *factor, point)) factor_add_row(table, *factor, point);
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

/* The rows of one file lie together. */
static void tell_of_file(Job *job, const FactorUse *use, const UserFactorRow *first, const UserFactorRow *end) {
    Texts lines = {0};
    Names reasons = {0};
    for (const UserFactorRow *row = first; row < end; row++) {
        const Factor *factor = row->factor;
        if (factor_point_is_used(use, factor, point_of(row))) continue;
        if (factor->used) {
            entry_settle(row->entry, OUTCOME_LEFT_OUT, _("it is outside the years of the project"));
            continue;
        }
        const char *reason = why_unused(job->arena, use->factors, factor);
        entry_settle(row->entry, OUTCOME_LEFT_OUT, reason);
        if (point_of(row) != factor->points.items) continue;
        PUSH(job->arena, lines, arena_format(job->arena, "%d", row->line));
        names_add(job->arena, &reasons, reason);
    }
    if (lines.count)
        job_warn(job, UNKNOWN_STAKE, "factor_unused", "%s: nothing uses line %s: %s", first->factor->file_name,
                 text_some(job->arena, &lines, 10),
                 say_list(job->arena, reasons.list.items, MIN(reasons.list.count, 4), "; "));
}

void factor_use_tell(Job *job, const FactorUse *use) {
    const Factors *factors = use->factors;
    const UserFactorRow *rows = factors->user_rows.items;
    for (size_t first = 0, end = 0; first < factors->user_rows.count; first = end) {
        while (end < factors->user_rows.count && rows[end].factor->file == rows[first].factor->file) end++;
        tell_of_file(job, use, rows + first, rows + end);
    }
    EACH (receipt, factors->receipts) table_receipt_publish(*receipt);
}
