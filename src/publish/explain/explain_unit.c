#include "publish/explain/explain.h"

#include "base/text.h"
#include "publish/explain/explain_stand.h"

#include <string.h>

const char *history_text(Arena *arena, const Model *model, const Unit *unit) {
    const Years *years = &model->ledger->years;
    Texts runs = {0};
    for (size_t first = 0, last = 0; first < years->count; first = ++last) {
        while (last + 1 < years->count && unit->history[last + 1] == unit->history[first]) last++;
        const char *name = model_class(model, unit->history[first])->name;
        PUSH(arena, runs,
             last > first ? arena_format(arena, "%s %d-%d", name, years->items[first], years->items[last])
                          : arena_format(arena, "%s %d", name, years->items[first]));
    }
    return text_join(arena, runs.items, runs.count, " > ");
}

static const char *unit_of(const Factor *factor, const FactorPoint *point) {
    if (isnan(point->value)) return "NE";
    return isinf(point->value) ? "none" : factor->parameter->unit;
}

static const char *when_of(Arena *arena, const Factor *factor, const FactorPoint *point) {
    if (factor->is_curve) return say(arena, "age %d", point->age);
    return point->year ? arena_format(arena, "%d", point->year) : "";
}

void explain_factors(const FactorList *factors, const char *section, Table *steps) {
    Arena *arena = steps->arena;
    EACH (each, *factors) {
        const Factor *factor = *each;
        Texts selectors = {0};
        for (int i = 0; i < SELECTOR_COUNT; i++) {
            const char *values = factor->selectors[i];
            bool is_brief = i == BY_CLASS || i == BY_ITEM ? strlen(values) < 40 : !strchr(values, '|');
            if (*values && is_brief) PUSH(arena, selectors, values);
        }
        if (factor->site_index_m > 0) PUSH(arena, selectors, say(arena, "site index %g", factor->site_index_m));
        const char *name = selectors.count ? say(arena, "%s (%s)", factor->parameter->name,
                                                 say_list(arena, selectors.items, selectors.count, ", "))
                                           : factor->parameter->name;
        EACH (point, factor->points)
            ADD_ROW(steps, TEXT(section), TEXT(when_of(arena, factor, point)), TEXT(name),
                    NUMBER(isinf(point->value) ? NAN : point->value), TEXT(unit_of(factor, point)),
                    TEXT(say(arena, "%s [%s%s%s%s]", *point->source ? point->source : _("no source given"),
                             (char *)arena_take(arena, g_filename_display_basename(factor->file_name)),
                             factor->builtin || !point->line ? "" : say(arena, ", line %d", point->line),
                             *point->status ? "; " : "", point->status)));
    }
}

/* Years in which an item does the same are told in one row. */
typedef struct {
    int first_year, last_year;
    double t_co2e, stock_before;
    const char *arithmetic;
} Stretch;

typedef struct {
    const Model *model;
    const Unit *unit;
    const char *title, *section;
    ItemSet items;
    int cohort;
    Table *arithmetic;
    Lookup lookup;
    HectareYear before;
    Stretch open[MAPPED_ITEM_COUNT];
} Teller;

static const char *years_text(const Teller *teller, int first, int last) {
    Arena *arena = teller->arithmetic->arena;
    return first == last
               ? arena_format(arena, "%d", teller->model->first_year + first)
               : arena_format(arena, "%d-%d", teller->model->first_year + first, teller->model->first_year + last);
}

static void close_stretch(Teller *teller, Item item) {
    Stretch *stretch = &teller->open[item];
    const char *stocks = item_is_pool((int)item) && !isnan(stretch->t_co2e)
                             ? say(teller->arithmetic->arena, "; stock %.6g to %.6g t C/ha", stretch->stock_before,
                                   teller->before.stock_t_c[item])
                             : "";
    if (stretch->arithmetic)
        ADD_ROW(teller->arithmetic, TEXT(teller->section),
                TEXT(years_text(teller, stretch->first_year, stretch->last_year)), TEXT(ITEMS[item]->source),
                NUMBER(stretch->t_co2e), TEXT("t CO2e/ha/yr"),
                TEXT(say(teller->arithmetic->arena, "%s%s", stretch->arithmetic, stocks)));
    stretch->arithmetic = NULL;
}

static const char *arithmetic_of(const Teller *teller, Item item, const Hectare *hectare, const HectareYear *result) {
    bool not_estimated = items_have(result->not_estimated, (int)item);
    if (result->emitted_t[item] == 0) return not_estimated ? _("NE: not estimated") : NULL;
    return ITEMS[item]->tell(&(Telling){.arena = teller->arithmetic->arena,
                                        .year = result,
                                        .state = hectare_state_of(hectare, item),
                                        .emitted_t = result->emitted_t[item],
                                        .gwp = item_gwp(teller->model, item),
                                        .gas = GAS_NAMES[ITEMS[item]->gas],
                                        .partly = not_estimated ? _("; partly NE") : ""});
}

static const char *land_text(Arena *arena, const Model *model, const LandClock *clock) {
    const char *name = model_class(model, clock->class_index)->name;
    const char *category = CATEGORY_NAMES[clock->category];
    if (clock->origin == REMAINING) return say(arena, "%s: %s remaining %s", name, category, category);
    return say(arena, "%s: %s converted from %s", name, category, CATEGORY_NAMES[clock->origin]);
}

static void tell_year(void *state, double share, int year, const Hectare *hectare, const HectareFactors *factors,
                      const HectareYear *result) {
    (void)factors;
    Teller *teller = state;
    const Model *model = teller->model;
    const LandClock *clock = &hectare->clock;
    Arena *arena = teller->arithmetic->arena;
    if (!year)
        teller->section = share < 1 ? say(arena, "%s: arithmetic for share %d, %.4g %% of it", teller->title,
                                          ++teller->cohort, 100 * share)
                                    : say(arena, "%s: arithmetic", teller->title);
    Site site = {.class_index = clock->class_index, .origin = clock->origin, .regrown = clock_is_regrown(clock)};
    memcpy(site.strata, teller->unit->strata, sizeof site.strata);
    hectare_factors(&teller->lookup, &site, year);
    bool turns = !year || clock->class_changed || clock->years_converted == model->rules.transition_years + 1;
    const char *arithmetic[MAPPED_ITEM_COUNT] = {0};
    for (Item item = 0; item_is_mapped((int)item); item++) {
        if (items_have(teller->items, (int)item)) arithmetic[item] = arithmetic_of(teller, item, hectare, result);
        if (turns || !text_equal(arithmetic[item], teller->open[item].arithmetic)) close_stretch(teller, item);
    }
    if (turns)
        ADD_ROW(teller->arithmetic, TEXT(teller->section), TEXT(years_text(teller, year, year)), TEXT(_("land")),
                NUMBER(NAN), TEXT(""), TEXT(land_text(arena, model, clock)));
    for (Item item = 0; item_is_mapped((int)item); item++) {
        Stretch *stretch = &teller->open[item];
        if (arithmetic[item] && !stretch->arithmetic)
            *stretch = (Stretch){year, year,
                                 result->emitted_t[item] != 0 ? result->emitted_t[item] * item_gwp(model, item) : NAN,
                                 item_is_pool((int)item) ? teller->before.stock_t_c[item] : 0, arithmetic[item]};
        stretch->last_year = year;
    }
    teller->before = *result;
    for (Item item = 0; year + 1 == model->year_count && item_is_mapped((int)item); item++) close_stretch(teller, item);
}

static bool bears_on(const Parameter *parameter, ItemSet items) {
    for (int item = 0; item < MAPPED_ITEM_COUNT; item++)
        for (const Parameter *const *told = ITEMS[item]->told_factors; *told; told++)
            if (*told == parameter && items_have(items, item)) return true;
    return false;
}

static ItemSet with_their_pools(ItemSet items) {
    for (int item = 0; item < ITEM_COUNT; item++)
        items_add_if(&items, BIOMASS, items_have(items, item) && ITEMS[item]->from_stands);
    for (int item = 0; item < MAPPED_ITEM_COUNT; item++)
        items_add_if(&items, MINERAL_SOIL, items_have(items, item) && ITEMS[item]->needs_mineral_soil);
    return items;
}

static int compare_likeliest_first(const void *left, const void *right) {
    const TrueHistory *a = left;
    const TrueHistory *b = right;
    return a->share != b->share ? COMPARE(b->share, a->share) : COMPARE(a->classes, b->classes);
}

/* Returns the unit with its most typical true history, which the arithmetic then follows. */
static Unit tell_true_histories(const Model *model, const Unit *mapped, const char *title, Table *steps) {
    enum { MOST_LISTED = 8 };
    Arena *arena = steps->arena;
    const char *section = say(arena, "%s: likely true histories", title);
    HistoryLister *lister = history_lister_open(arena, model->posterior, model->ledger->years.count);
    TrueHistories likely = {0};
    EACH (history, *true_histories(lister, mapped->history)) PUSH(arena, likely, *history);
    SORT(likely, compare_likeliest_first);
    Unit typical = *mapped;
    typical.history = most_typical_history(lister, mapped->history);
    size_t other_count = 0;
    double other_share = 0;
    EACH (history, likely) {
        bool followed = history->classes == typical.history;
        if (!followed && (history - likely.items >= MOST_LISTED || history->share < 0.001)) {
            other_count++;
            other_share += history->share;
            continue;
        }
        ADD_ROW(steps, TEXT(section), TEXT(""), TEXT(followed ? _("worked out below") : _("or")),
                NUMBER(100 * history->share), TEXT("%"),
                TEXT(history_text(arena, model, &(Unit){.history = history->classes})));
    }
    if (other_count)
        ADD_ROW(steps, TEXT(section), TEXT(""), TEXT(_("or")), NUMBER(100 * other_share), TEXT("%"),
                TEXT(say(arena, "%zu others", other_count)));
    return typical;
}

void explain_unit(const Model *model, const Unit *unit, const char *title, ItemSet items, Table *steps) {
    Arena *arena = steps->arena;
    const char *section = say(arena, "%s: history", title);
    Site site = {.origin = REMAINING};
    memcpy(site.strata, unit->strata, sizeof site.strata);
    for (size_t epoch = 0; epoch < model->ledger->years.count; epoch++)
        ADD_ROW(steps, TEXT(section), TEXT(arena_format(arena, "%d", model->ledger->years.items[epoch])),
                TEXT(_("class")), NUMBER(NAN), TEXT(""), TEXT(model_class(model, unit->history[epoch])->name));
    for (int stratum = 0; stratum < STRATUM_COUNT; stratum++) {
        const char *name = stratum == REGION ? model->ledger->strata[REGION].items[unit->strata[REGION]]
                                             : site_stratum(&model->basis, &site, (Stratum)stratum);
        if (*name)
            ADD_ROW(steps, TEXT(section), TEXT(""), TEXT(STRATUM_NAMES[stratum]), NUMBER(NAN), TEXT(""), TEXT(name));
    }
    explain_traits(model, unit, section, steps);
    Unit worked_out = model->posterior ? tell_true_histories(model, unit, title, steps) : *unit;
    FactorTrace traced = {.arena = arena};
    FactorList factors = {0};
    Teller teller = {.model = model,
                     .unit = unit,
                     .title = title,
                     .items = with_their_pools(items),
                     .arithmetic = table_open(arena, EXPLAIN_COLUMNS)};
    lookup_init(&teller.lookup, arena, &model->basis);
    teller.lookup.trace = &traced;
    teller.lookup.traits = &unit->traits;
    simulate_aloud(arena, model, &worked_out, tell_year, &teller);
    if (items_have(teller.items, BIOMASS)) explain_stands(model, &worked_out, title, &traced, teller.arithmetic);
    EACH (parameter, model->basis.factors->catalogue->parameters)
        EACH (factor, traced.factors)
            if ((*factor)->parameter == *parameter && bears_on(*parameter, teller.items)) PUSH(arena, factors, *factor);
    explain_factors(&factors, say(arena, "%s: factors", title), steps);
    for (size_t row = 0; row < teller.arithmetic->row_count; row++)
        table_add(steps, table_row(teller.arithmetic, row), steps->names.count);
}
