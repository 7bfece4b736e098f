#include "account/stands/spells.h"

#include <string.h>

struct SpellTable {
    Arena *arena;
    const Model *model;
    GMutex lock;
    KeySet spells;
    VECTOR(const KnownSpell *) known;
    uint8_t first_alike[MAX_CLASSES + 1]; /* the first forest class that is as managed as this one */
};

static size_t spell_words(const Model *model) {
    return WORDS_FOR(sizeof(Spell) + (size_t)model->year_count);
}

static bool are_alike(const LandClass *a, const LandClass *b) {
    return a == b || (a->category == FOREST && b->category == FOREST && a->managed == b->managed);
}

SpellTable *spell_table_open(Arena *arena, const Model *model) {
    if (!model->basis.stands.of_class) return NULL;
    SpellTable *table = NEW(arena, SpellTable, 1);
    table->arena = arena;
    table->model = model;
    keyset_init(&table->spells, arena, spell_words(model));
    for (int i = 0; i < (int)model->ledger->classes.count; i++)
        while (!are_alike(model_class(model, table->first_alike[i]), model_class(model, i))) table->first_alike[i]++;
    return table;
}

/* Under the lock. */
static const KnownSpell *table_add_spell(SpellTable *table, const uint64_t *words) {
    uint32_t number = keyset_add(&table->spells, words);
    if (number < table->known.count) return table->known.items[number];
    size_t size = table->spells.words * sizeof *words;
    KnownSpell *known = arena_alloc(table->arena, 1, sizeof *known + size);
    *known = (KnownSpell){.spell = memcpy(known + 1, words, size), .number = number};
    PUSH(table->arena, table->known, known);
    g_autofree uint64_t *unclassed = g_memdup2(words, size);
    uint8_t *classes = ((Spell *)unclassed)->classes;
    for (int year = 0; year < table->model->year_count; year++) classes[year] = table->first_alike[classes[year]];
    known->unclassed = table_add_spell(table, unclassed);
    return known;
}

const KnownSpell *spell_table_get(SpellTable *table, uint32_t number) {
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&table->lock);
    return table->known.items[number];
}

/* The shares of one series. They stay in the order in which they were met. */
typedef struct {
    SeriesKey key;
    double *shares;
} Row;

struct SpellLister {
    Arena *arena;
    const Model *model;
    SpellTable *table;
    KeySet met; /* which saves most trips to the table */
    VECTOR(uint32_t) numbers;
    uint8_t *bridged, *yearly_class, *origins;
    uint64_t *spell;
    VECTOR(Row) rows;
    size_t rows_in_use;
};

SpellLister *spell_lister_open(Arena *arena, const Model *model, SpellTable *table) {
    SpellLister *lister = NEW(arena, SpellLister, 1);
    *lister = (SpellLister){.arena = arena,
                            .model = model,
                            .table = table,
                            .bridged = NEW(arena, uint8_t, model->timeline.epoch_count),
                            .yearly_class = NEW(arena, uint8_t, model->year_count),
                            .origins = NEW(arena, uint8_t, model->year_count),
                            .spell = NEW(arena, uint64_t, spell_words(model))};
    keyset_init(&lister->met, arena, spell_words(model));
    return lister;
}

static uint32_t number_of_spell(SpellLister *lister) {
    uint32_t place = keyset_add(&lister->met, lister->spell);
    if (place == lister->numbers.count) {
        G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lister->table->lock);
        PUSH(lister->arena, lister->numbers, table_add_spell(lister->table, lister->spell)->number);
    }
    return lister->numbers.items[place];
}

static double *shares_of(SpellLister *lister, SeriesKey key) {
    for (size_t i = lister->rows_in_use; i-- > 0;)
        if (lister->rows.items[i].key.bits == key.bits) return lister->rows.items[i].shares;
    if (lister->rows_in_use == lister->rows.count)
        PUSH(lister->arena, lister->rows, (Row){.shares = NEW(lister->arena, double, lister->model->year_count)});
    Row *row = &lister->rows.items[lister->rows_in_use++];
    row->key = key;
    return memset(row->shares, 0, (size_t)lister->model->year_count * sizeof(double));
}

static SeriesKey key_in(const SpellLister *lister, int year, int item, uint32_t number) {
    return series_key(SERIES_SPELL, lister->yearly_class[year], lister->origins[year], item, number);
}

static bool lasts_to(const Model *model, int end_year, int year) {
    return end_year > CLAMP(year, 0, model->year_count - 1);
}

/* `start` is the clock in the spell's first year, and `end_year` is the one after its last. */
static void add_spell(SpellLister *lister, const LandClock *start, int first_year, int end_year, double share) {
    const Model *model = lister->model;
    const StandBasis *stands = &model->basis.stands;
    if (end_year <= 0 || !stands->of_class[start->class_index]) return;
    int first_shown = MAX(first_year, 0);
    Spell *spell = (Spell *)lister->spell;
    spell->first_year = (int16_t)first_year;
    spell->origin = (uint8_t)start->origin;
    spell->years_converted = start->origin == REMAINING ? 0 : (uint8_t)start->years_converted;
    spell->dormant = start->dormant;
    spell->sees_ages = stands->has_ages && lasts_to(model, end_year, stands->ages_year);
    spell->sees_stocks = stands->mapped[CELL_STOCK] && lasts_to(model, end_year, stands->stock_year);
    for (int year = 0; year < model->year_count; year++)
        spell->classes[year] = lister->yearly_class[CLAMP(year, first_shown, end_year - 1)];
    uint32_t number = number_of_spell(lister);
    for (int year = first_shown; year < end_year;) {
        SeriesKey key = key_in(lister, year, IN_SPELL, number);
        double *shares = shares_of(lister, key);
        for (; year < end_year && key_in(lister, year, IN_SPELL, number).bits == key.bits; year++)
            shares[year] += share;
    }
    if (end_year < model->year_count)
        shares_of(lister, key_in(lister, end_year, LEAVING_SPELL, number))[end_year] += share;
}

/* `from_year` is that of the land's past conversion, or 1. */
static void list_cohort(SpellLister *lister, Profiles *profiles, const Unit *unit, int from_year, double share) {
    const Model *model = lister->model;
    const LandClass *classes = model->ledger->classes.items;
    Profile *profile = profiles_get(profiles, unit);
    LandClock clock = clock_start(classes, from_year > 0 ? lister->yearly_class[0] : unit->past.from_class);
    LandClock start = clock;
    int first_year = SINCE_BEFORE_THE_MAPS;
    lister->origins[0] = REMAINING;
    for (int year = from_year; year < model->year_count; year++) {
        LandClock before = clock;
        clock_tick(&clock, classes, lister->yearly_class[MAX(year, 0)], model->rules.transition_years);
        if (clock.class_changed && !clock.cleared && profile_years(profiles, profile, &clock)->biomass.planted &&
            !profile_years(profiles, profile, &before)->biomass.planted)
            clock_replant(&clock);
        lister->origins[MAX(year, 0)] = (uint8_t)clock.origin;
        if (!clock.cleared) continue;
        add_spell(lister, &start, first_year, year, share);
        start = clock;
        first_year = year;
    }
    add_spell(lister, &start, first_year, model->year_count, share);
}

void spell_lister_run(SpellLister *lister, Profiles *profiles, const Unit *unit, Columns *columns) {
    const Model *model = lister->model;
    const Timeline *timeline = &model->timeline;
    Past past = unit->past;
    double past_share = 1.0 / (past.most_years_ago - past.least_years_ago + 1);
    history_bridge(unit->history, timeline->epoch_count, lister->bridged);
    lister->rows_in_use = 0;
    for (int cohort = 0; cohort < timeline->cohort_count;) {
        double share = past_share * timeline_next_cohort(timeline, lister->bridged, &cohort, lister->yearly_class);
        timeline_date_clearing(timeline, model->ledger->classes.items, lister->bridged, &unit->traits,
                               lister->yearly_class);
        for (int years_ago = past.least_years_ago; years_ago <= past.most_years_ago; years_ago++)
            list_cohort(lister, profiles, unit, past.from_class == CLASS_NODATA ? 1 : -years_ago, share);
    }
    for (const Row *row = lister->rows.items; row < lister->rows.items + lister->rows_in_use; row++)
        columns_add_nonzero(lister->arena, columns, row->key, row->shares, 1, 0, model->year_count - 1);
}
