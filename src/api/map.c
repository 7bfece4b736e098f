#include "account/checks.h"
#include "account/compute.h"
#include "api/call.h"
#include "base/text.h"
#include "inventory/results.h"
#include "ledger/unit_map.h"
#include "publish/maps/age_map.h"
#include "publish/maps/carbon_map.h"
#include "publish/maps/land_map.h"
#include "survey/survey.h"

/* The first five are those of LandMapKind. */
enum { KIND_EMISSIONS = MAP_CHANGES + 1, KIND_STOCKS, KIND_AGE };
static const char *const KINDS[] = {"category", "class", "transition", "conversion_year", "changes", "emissions",
                                    "stocks",   "age",   NULL};

static bool choose_band(const Call *call, const Model *model, Quantity *quantity) {
    Arena *arena = call->job->arena;
    const char *name = call_option(call, quantity->stocks ? "pool" : "source");
    Texts choices = text_split(arena, quantity->stocks ? "total" : "net", " ");
    for (int sector = 0; !quantity->stocks && sector < SECTOR_COUNT; sector++)
        if (!SECTORS[sector].in_lulucf && sector != SECTOR_WASTE) PUSH(arena, choices, SECTORS[sector].name);
    for (int item = 0; item < (quantity->stocks ? POOL_COUNT : ITEM_COUNT); item++)
        if (ITEMS[item]->sector != SECTOR_WASTE && !texts_have(&choices, ITEMS[item]->source))
            PUSH(arena, choices, ITEMS[item]->source);
    PUSH(arena, choices, NULL);
    int choice = 0;
    if (name) TRY(call_choice_option(call, quantity->stocks ? "pool" : "source", choices.items, &choice));
    quantity->bands[0] = (Band){.name = choices.items[choice],
                                .items = quantity->stocks && !choice ? items_first(POOL_COUNT)
                                                                     : items_named(model, choices.items[choice])};
    return true;
}

static bool write_carbon_map(const Call *call, const Model *model, const Folder *folder, Quantity quantity,
                             const char *period, const char **name) {
    Arena *arena = call->job->arena;
    Account account;
    TRY(choose_band(call, model, &quantity));
    *name = arena_format(arena, "%s_%s_%s", quantity.stocks ? "stocks" : "emissions", quantity.bands[0].name, period);
    CarbonMap *map = carbon_map_open(model, arena, quantity);
    TRY(map);
    TRY(account_compute(model, arena, N_("account"), carbon_map_visit, map, &account));
    return carbon_map_write(map, &account, folder, *name, NULL, table_open(arena, CHECK_COLUMNS));
}

static bool add_map(Call *call, const char *results_folder) {
    Job *job = call->job;
    Results results;
    Model model;
    int kind = call_option(call, "pool") ? KIND_STOCKS : KIND_EMISSIONS;
    job->quiet = true; /* the run has given its warnings */
    TRY(call_choice_option(call, "kind", KINDS, &kind));
    TRY(results_open(job, results_folder, &results));
    TRY(unit_map_open(&results.ledger, job->arena, &(UnitMap){0}));
    TRY(model_open(job, &results.ledger, &results.method, &model));
    if (model.net_areas)
        return REFUSE(
            job, "map_needs_places",
            "%s is accounted by Approach 1, which does not know where land changed. Map an account by Approach 3",
            results_folder);
    if ((call_option(call, "source") && kind != KIND_EMISSIONS) || (call_option(call, "pool") && kind != KIND_STOCKS))
        return REFUSE(job, "map_kind_mismatch",
                      "--source goes with emissions and --pool with stocks. Remove it, or change --kind");
    bool between_years = kind == MAP_TRANSITION || kind == MAP_CONVERSION_YEAR || kind == MAP_CHANGES;
    bool of_carbon = kind == KIND_EMISSIONS || kind == KIND_STOCKS;
    int last = ledger_last_year(&results.ledger);
    int to = last;
    int from = between_years ? model.first_year : last;
    /* One year's change is that since the year before. */
    bool needs_year_before = between_years && call_option(call, "year");
    if (kind == KIND_EMISSIONS) needs_year_before = !call_option(call, "years");
    TRY(call_years(call, model.first_year + needs_year_before, last, &from, &to));
    if (!between_years && !of_carbon && from != to)
        return REFUSE(job, "map_of_one_year", "a map of %s shows one year. Use --year", KINDS[kind]);
    if (between_years && from == to) from--;
    if (kind == KIND_EMISSIONS) from = MAX(from, model.first_year + 1);
    const char *period = from == to ? arena_format(job->arena, "%d", to) : arena_format(job->arena, "%d-%d", from, to);
    const char *name = arena_format(job->arena, "%s_%s", KINDS[kind], period);

    Folder *folder = folder_open(job, arena_take(job->arena, g_path_get_dirname(results.ledger.path)), JOURNAL_FILE);
    Quantity quantity = {.stocks = kind == KIND_STOCKS,
                         .first_year = from - model.first_year,
                         .last_year = to - model.first_year,
                         .band_count = 1};
    TRY(folder);
    if (of_carbon)
        TRY(write_carbon_map(call, &model, folder, quantity, period, &name));
    else if (kind == KIND_AGE)
        TRY(age_map_write(&model, folder, name, quantity.last_year));
    else
        TRY(land_map_write(&model, folder, name, (LandMapKind)kind, quantity.first_year, quantity.last_year));
    call->result = table_open(job->arena, "map,style,kind,#from_year,#to_year");
    ADD_ROW(call->result, TEXT(arena_format(job->arena, "%s/maps/%s.tif", folder->shown, name)),
            TEXT(arena_format(job->arena, "%s/maps/%s.qml", folder->shown, name)), TEXT(KINDS[kind]), NUMBER(from),
            NUMBER(to));
    return folder_commit(folder, true);
}

toji_status toji_map(toji_context *context, const char *results_folder, const char *const *options,
                     toji_table **files) {
    Call call;
    if (call_begin(&call, context, options, "kind source pool year years") &&
        call_needs(&call, results_folder, N_("the results folder")))
        add_map(&call, results_folder);
    return call_end(&call, files);
}
