#include "correct/samples/strata.h"

#include "base/limits.h"
#include "base/text.h"
#include "ledger/units.h"

static bool epoch_named(Job *job, const char *place, const Ledger *ledger, int year, int *epoch) {
    Texts years = {0};
    EACH (each, ledger->years) {
        *epoch = (int)(each - ledger->years.items);
        if (*each == year) return true;
        PUSH(job->arena, years, arena_format(job->arena, "%d", *each));
    }
    return REFUSE(job, "no_map_to_sample", "%s: there is no map of %d. Use one of: %s", place, year,
                  text_some(job->arena, &years, 40));
}

bool stratification_make(Job *job, const char *place, const Ledger *ledger, int from_year, int to_year, bool by_class,
                         Stratification *strata) {
    *strata = (Stratification){.ledger = ledger, .by_class = by_class};
    if (from_year > to_year)
        return REFUSE(job, "years_reversed", "%s: %d is after %d. Give the earlier year first", place, from_year,
                      to_year);
    TRY(epoch_named(job, place, ledger, from_year, &strata->from_epoch));
    return epoch_named(job, place, ledger, to_year, &strata->to_epoch);
}

size_t stratum_kind_count(const Stratification *strata) {
    return strata->by_class ? strata->ledger->classes.count : CATEGORY_COUNT;
}

static bool of_transitions(const Stratification *strata) {
    return strata->from_epoch != strata->to_epoch;
}

size_t stratum_count(const Stratification *strata) {
    return stratum_kind_count(strata) * (of_transitions(strata) ? stratum_kind_count(strata) : 1);
}

size_t stratum_kind_of_class(const Stratification *strata, size_t class_index) {
    return strata->by_class ? class_index : strata->ledger->classes.items[class_index].category;
}

StratumEnds stratum_ends(const Stratification *strata, size_t stratum) {
    size_t to = stratum % stratum_kind_count(strata);
    return (StratumEnds){of_transitions(strata) ? stratum / stratum_kind_count(strata) : to, to};
}

size_t stratum_of_unit(const void *state, const Unit *unit) {
    const Stratification *strata = state;
    uint8_t bridged[MAX_EPOCHS];
    history_bridge(unit->history, (int)strata->ledger->years.count, bridged);
    size_t from = stratum_kind_of_class(strata, bridged[strata->from_epoch]);
    size_t to = stratum_kind_of_class(strata, bridged[strata->to_epoch]);
    return of_transitions(strata) ? from * stratum_kind_count(strata) + to : to;
}

const char *stratum_kind_name(const Stratification *strata, size_t kind) {
    return strata->by_class ? strata->ledger->classes.items[kind].name : CATEGORY_NAMES[kind];
}

const char *stratum_label(Arena *arena, const Stratification *strata, size_t stratum) {
    const char *to = stratum_kind_name(strata, stratum % stratum_kind_count(strata));
    return of_transitions(strata)
               ? arena_format(arena, "%s > %s", stratum_kind_name(strata, stratum / stratum_kind_count(strata)), to)
               : to;
}

static int kind_named(const Stratification *strata, const char *name) {
    int known = classes_find(&strata->ledger->classes, class_name_parse(name));
    if (strata->by_class) return known > CLASS_NODATA ? known : -1;
    if (category_parse(name) >= 0) return category_parse(name);
    return known > CLASS_NODATA ? (int)strata->ledger->classes.items[known].category : -1;
}

int stratum_named(const Stratification *strata, const char *label) {
    g_autoptr(Arena) arena = arena_open();
    g_autoptr(GString) plain = g_string_new(label);
    g_string_replace(plain, "->", ">", 0);
    g_string_replace(plain, "→", ">", 0);
    Texts ends = text_split(arena, plain->str, ">");
    if (!ends.count || ends.count > 1U + of_transitions(strata)) return -1;
    int from = kind_named(strata, ends.items[0]);
    int to = kind_named(strata, ends.items[ends.count - 1]);
    if (from < 0 || to < 0) return -1;
    return of_transitions(strata) ? from * (int)stratum_kind_count(strata) + to : to;
}

typedef struct {
    const Stratification *strata;
    double *area_ha;
} AreaSums;

static void add_area(void *state, uint32_t id, const Unit *unit) {
    (void)id;
    const AreaSums *sums = state;
    sums->area_ha[stratum_of_unit(sums->strata, unit)] += unit->area_ha;
}

double *stratum_areas_ha(Arena *arena, const Stratification *strata) {
    AreaSums sums = {strata, NEW(arena, double, stratum_count(strata))};
    return ledger_each_unit(strata->ledger, add_area, &sums) ? sums.area_ha : NULL;
}
