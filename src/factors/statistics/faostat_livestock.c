#include "factors/statistics/faostat_livestock.h"

#include "base/text.h"

#include <math.h>

/* Names are compact. A kind's `parts` count only in a year that lacks the whole. */
static const struct {
    const char *item, *names, *parts;
} ANIMALS[] = {
    {"dairy", "cattledairy", ""},
    {"beef", "cattlenondairy", ""},
    {"buffalo", "buffalo|buffaloes", ""},
    {"sheep", "sheep", ""},
    {"goat", "goats", ""},
    {"pig", "swinepigs|pigs|swine", "swinemarket|swinebreeding"},
    {"chicken", "chickens", "chickensbroilers|chickenslayers"},
    {"duck", "ducks", ""},
    {"turkey", "turkeys", ""},
    {"horse", "horses", ""},
    {"donkey", "asses", ""},
    {"camel", "camels", ""},
    {"rabbit", "rabbitsandhares", ""},
};

static const char SUMS[] = "cattleandbuffaloes|sheepandgoats|poultrybirds|mulesandasses|camelsandllamas|allanimals";
static const char CATTLE_MILK[] = "rawmilkofcattle|milkwholefreshcow";

bool faostat_has_livestock(const FaostatTable *table) {
    EACH (row, table->rows)
        if (text_equal(row->element, "stocks")) return true;
    return false;
}

static const FaostatRow *row_named(const FaostatTable *table, const char *names, const char *element, int year) {
    EACH (row, table->rows)
        if (row->fact->year == year && text_equal(row->element, element) && text_among(row->name, names) &&
            cell_is_number(row->fact->value))
            return row;
    return NULL;
}

static void add_animals(const FaostatTable *table, const FaostatRow *row, const char *item, double heads) {
    const ActivityKind *kind = vocabulary_kind(table->vocabulary, "livestock");
    const Fact *fact = row->fact;
    fact_describe(fact, arena_format(table->job->arena, "livestock, %s", item), heads, "head");
    Figure figure = {.year = fact->year, .amount = heads, .uncertainty_pct = NAN, .where = fact->place};
    figure.label = row->name;
    figure.entry = fact->entry;
    faostat_add_figure(table, kind, item, figure);
}

/* The IPCC's dairy cattle are the cows in milk, which FAO lists under the milk. */
static bool read_cattle(const FaostatTable *table, const FaostatRow *row, const ActivityKind *kind, double heads) {
    Job *job = table->job;
    const Fact *fact = row->fact;
    const char *given = document_key(job->arena, table->facts.document, "item");
    const FaostatRow *in_milk = row_named(table, CATTLE_MILK, "milkanimals", fact->year);
    if (row_named(table, "cattledairy", "stocks", fact->year) &&
        row_named(table, "cattlenondairy", "stocks", fact->year)) {
        fact_settle(&table->facts, fact, row->item, OUTCOME_TOTAL, NULL);
        return true;
    }
    if (*given) {
        const char *item = NULL;
        TRY(vocabulary_read_item(table->vocabulary, fact->place, kind, given, &item));
        add_animals(table, row, item, heads);
        return true;
    }
    double dairy_heads = NAN;
    if (in_milk) TRY(faostat_amount(table, in_milk, kind, &dairy_heads));
    if (!in_milk || !(dairy_heads <= heads))
        return REFUSE(
            job, "faostat_cattle",
            "%s: nothing says how many of the cattle of %d are dairy cows. Download the element Milk Animals of "
            "Raw milk of cattle too, or say what they all are, as `{path: FILE, item: beef}`",
            fact->place, fact->year);
    add_animals(table, in_milk, "dairy", dairy_heads);
    add_animals(table, row, "beef", heads - dairy_heads);
    fact->entry->amount = heads;
    entry_split(job->arena, fact->entry, dairy_heads, OUTCOME_LEFT_OUT,
                _("these are the dairy cows, which have a row of their own"));
    return true;
}

static bool read_stock(const FaostatTable *table, const FaostatRow *row, const ActivityKind *kind) {
    const Facts *facts = &table->facts;
    if (text_among(row->name, SUMS) || text_among(row->name, "bees|beehives")) {
        fact_settle(facts, row->fact, row->item, OUTCOME_LEFT_OUT, _("it is not one kind of livestock"));
        return true;
    }
    double heads = NAN;
    TRY(faostat_amount(table, row, kind, &heads));
    if (isnan(heads)) return true;
    if (text_equal(row->name, "cattle")) return read_cattle(table, row, kind, heads);
    const char *item = vocabulary_item(table->vocabulary, kind, row->item);
    for (size_t i = 0; i < G_N_ELEMENTS(ANIMALS) && *row->name; i++) {
        bool is_part = text_among(row->name, ANIMALS[i].parts);
        if (is_part || text_among(row->name, ANIMALS[i].names)) item = ANIMALS[i].item;
        if (!is_part || !row_named(table, ANIMALS[i].names, "stocks", row->fact->year)) continue;
        fact_settle(facts, row->fact, row->item, OUTCOME_LEFT_OUT,
                    _("the table also gives the whole of which it is a part, and that is used"));
        return true;
    }
    if (!item)
        return REFUSE(table->job, "faostat_animal_unknown",
                      "%s: toji has no factors for '%s'. Give it an enteric_ef in a factor file, or leave it out with "
                      "`{path: FILE, ignore: %s}`",
                      row->fact->place, row->item, row->item);
    add_animals(table, row, item, heads);
    return true;
}

bool faostat_read_livestock(const FaostatTable *table) {
    const ActivityKind *kind = vocabulary_kind(table->vocabulary, "livestock");
    EACH (row, table->rows)
        if (!text_equal(row->element, "stocks"))
            fact_settle(&table->facts, row->fact, row->element, OUTCOME_LEFT_OUT,
                        _("toji has no use for this measure"));
    EACH (row, table->rows)
        if (text_equal(row->element, "stocks")) TRY(read_stock(table, row, kind));
    return true;
}
