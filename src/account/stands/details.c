#include "account/stands/details.h"

#include "account/stands/grown.h"
#include "base/vectors.h"

#include <string.h>

enum { AGE_FIGURES = 1U << STAND_AGED | 1U << STAND_AGE };

/* A stand goes through the spells as they are or, if its species is its own class, through their unclassed forms. */
enum { CLASSED, UNCLASSED, FORM_COUNT };

/* A spell of the trajectory in hand. */
typedef struct {
    const KnownSpell *spell;
    double *shares[2]; /* by year, of any class: in it, and leaving it */
    bool is_booked[2]; /* in some year that is asked for */
    unsigned figures;  /* which of the sums hold anything */
    double *sums;      /* [figure][year], over the units in hand */
} Slot;

typedef struct {
    VECTOR(Slot) list; /* beyond `count` they keep their memory */
    size_t count;
} Slots;

typedef struct {
    const Column *column;
    size_t slots[FORM_COUNT];
} Term;

/* The columns of one mapped factor's series, at the high end of its span less at the low end. */
typedef struct {
    CellFactor factor;
    SeriesKey key;
    double *years;
} Rise;

struct Detailer {
    Arena *arena;
    const Model *model;
    SpellTable *table;
    GrownStore *grown;
    VECTOR(const KnownSpell *) spells; /* by number; NULL until it is met */
    const Trajectory *trajectory;
    int first_year, last_year;
    VECTOR(Term) terms;
    Slots slots[FORM_COUNT];
    VECTOR(Rise) rises; /* beyond `rise_count` they keep their memory */
    size_t rise_count;
    HectareSeriesSet series;
    Details details;
    double *booked; /* [booking][year] */
};

LevelSpan hectare_span(const Model *model, const Traits *traits, CellFactor factor) {
    if (!traits->of[level_trait(factor)]) return (LevelSpan){0};
    bool is_linear = factor != CELL_SOIL || model->soil_is_proportional;
    return is_linear ? (LevelSpan){0, 1} : level_span(level_holding(traits->means[factor]));
}

Detailer *detailer_open(Arena *arena, const Model *model, SpellTable *spells, FactorTrace *trace) {
    Detailer *detailer = NEW(arena, Detailer, 1);
    *detailer = (Detailer){.arena = arena,
                           .model = model,
                           .table = spells,
                           .grown = grown_store_open(arena, model, trace),
                           .series = {.arena = arena, .year_count = (size_t)model->year_count, .values_per_year = 1},
                           .booked = NEW(arena, double, BOOKING_COUNT * model->year_count)};
    return detailer;
}

static const KnownSpell *spell_numbered(Detailer *detailer, uint32_t number) {
    while (detailer->spells.count <= number) PUSH(detailer->arena, detailer->spells, NULL);
    const KnownSpell **spell = &detailer->spells.items[number];
    if (!*spell) *spell = spell_table_get(detailer->table, number);
    return *spell;
}

static size_t slot_for(Detailer *detailer, Slots *slots, const KnownSpell *spell) {
    size_t year_count = (size_t)detailer->model->year_count;
    for (size_t i = slots->count; i-- > 0;)
        if (slots->list.items[i].spell == spell) return i;
    if (slots->count == slots->list.count) {
        double *block = NEW(detailer->arena, double, (2 + STAND_FIGURE_COUNT) * year_count);
        PUSH(detailer->arena, slots->list,
             (Slot){.shares = {block, block + year_count}, .sums = block + 2 * year_count});
    }
    Slot *slot = &slots->list.items[slots->count];
    slot->spell = spell;
    slot->is_booked[IN_SPELL] = slot->is_booked[LEAVING_SPELL] = false;
    memset(slot->shares[0], 0, 2 * year_count * sizeof(double));
    return slots->count++;
}

/* Adds a column's years that are asked for. Returns whether it has any. */
static bool add_column(const Detailer *detailer, const Column *column, double weight, double *years) {
    int first = MAX(column->first_year, detailer->first_year);
    int last = MIN(column->first_year + column->year_count - 1, detailer->last_year);
    const double *values = detailer->trajectory->values + column->first_value;
    for (int year = first; year <= last; year++) years[year] += weight * values[year - column->first_year];
    return first <= last;
}

static void enter_term(Detailer *detailer, const Column *column) {
    const KnownSpell *spell = spell_numbered(detailer, column->key.detail);
    Term term = {.column = column};
    for (int form = 0; form < FORM_COUNT; form++) {
        term.slots[form] = slot_for(detailer, &detailer->slots[form], form == CLASSED ? spell : spell->unclassed);
        Slot *slot = &detailer->slots[form].list.items[term.slots[form]];
        slot->is_booked[column->key.item] |= add_column(detailer, column, 1, slot->shares[column->key.item]);
    }
    PUSH(detailer->arena, detailer->terms, term);
}

static double *rise_for(Detailer *detailer, CellFactor factor, SeriesKey key) {
    size_t year_count = (size_t)detailer->model->year_count;
    for (size_t i = 0; i < detailer->rise_count; i++)
        if (detailer->rises.items[i].key.bits == key.bits) return detailer->rises.items[i].years;
    if (detailer->rise_count == detailer->rises.count)
        PUSH(detailer->arena, detailer->rises, (Rise){.years = NEW(detailer->arena, double, year_count)});
    Rise *rise = &detailer->rises.items[detailer->rise_count++];
    rise->factor = factor;
    rise->key = key;
    return memset(rise->years, 0, year_count * sizeof(double));
}

static void enter_rises(Detailer *detailer, const Column *columns, size_t count, double sign, bool by_land) {
    for (size_t i = 0; i < count; i++) {
        SeriesKey key = columns[i].key;
        if (key.kind != SERIES_STOCK && key.kind != SERIES_FLUX) continue;
        if (!by_land) key.class_index = key.origin = 0;
        for (CellFactor factor = 0; factor < CELL_STOCK; factor++)
            if (detailer->trajectory->spans[factor].high > 0 &&
                items_have(detailer->model->items_of_map[factor], key.item))
                add_column(detailer, &columns[i], sign, rise_for(detailer, factor, key));
    }
}

static void enter(Detailer *detailer, const Trajectory *trajectory, int first_year, int last_year, bool by_land) {
    detailer->trajectory = trajectory;
    detailer->first_year = first_year;
    detailer->last_year = last_year;
    detailer->terms.count = detailer->rise_count = 0;
    detailer->slots[CLASSED].count = detailer->slots[UNCLASSED].count = 0;
    for (size_t i = 0; i < trajectory->column_count; i++)
        if (trajectory->columns[i].key.kind == SERIES_SPELL) enter_term(detailer, &trajectory->columns[i]);
    if (!trajectory->high_column_count) return;
    enter_rises(detailer, trajectory->high_columns, trajectory->high_column_count, 1, by_land);
    enter_rises(detailer, trajectory->columns, trajectory->column_count, -1, by_land);
}

void detailer_enter(Detailer *detailer, const Trajectory *trajectory) {
    enter(detailer, trajectory, 0, detailer->model->year_count - 1, true);
}

void detailer_enter_years(Detailer *detailer, const Trajectory *trajectory, int first_year, int last_year) {
    enter(detailer, trajectory, first_year, last_year, false);
}

static Slots *slots_of(Detailer *detailer, const Unit *unit) {
    bool is_class = detailer->model->basis.stands.species_is_class[unit->traits.of[SPECIES]];
    return &detailer->slots[is_class ? UNCLASSED : CLASSED];
}

static double rise_share(const Detailer *detailer, const Unit *unit, CellFactor factor) {
    return span_share(detailer->trajectory->spans[factor], unit->traits.means[factor]);
}

/* The years of a series that is to have these. */
static double *series_years(Detailer *detailer, SeriesKey key, int first_year, int last_year) {
    HectareSeries *series = hectare_series_find(&detailer->series, key, first_year);
    series->first_year = MIN(series->first_year, first_year);
    series->last_year = MAX(series->last_year, last_year);
    return series->years;
}

WIDE_VECTORS static void add_to_slot(Slot *slot, const GrownStand *stand, double area_ha, int year_count) {
    for (unsigned rest = stand->figures & ~(unsigned)AGE_FIGURES; rest; rest &= rest - 1) {
        StandFigure figure = (StandFigure)__builtin_ctz(rest);
        const double *restrict years = grown_figure(stand, figure, year_count);
        double *restrict sums = slot->sums + (ptrdiff_t)figure * year_count;
        if (!(slot->figures >> figure & 1)) memset(sums, 0, (size_t)year_count * sizeof *sums);
        slot->figures |= 1U << figure;
        for (int year = 0; year < year_count; year++) sums[year] += area_ha * years[year];
    }
}

static void add_to_statistics(Detailer *detailer, const Slot *slot, const GrownStand *stand, double area_ha) {
    int year_count = detailer->model->year_count;
    for (int item = SHARED_HELD; item <= SHARED_DUE; item++) {
        StandFigure figure = item == SHARED_HELD ? STAND_HELD : STAND_DUE;
        if (!(stand->figures >> figure & 1)) continue;
        const double *years = grown_figure(stand, figure, year_count);
        double *sums = NULL;
        for (int year = 0; year < year_count; year++) {
            int statistic = stand->statistic[year];
            if (statistic == NO_STATISTIC) continue;
            if (!sums || statistic != stand->statistic[year - 1])
                sums = series_years(detailer, series_key(SERIES_SHARED, 0, 0, item, (uint32_t)statistic), 0,
                                    year_count - 1);
            sums[year] += area_ha * slot->shares[IN_SPELL][year] * years[year];
        }
    }
}

static void add_stands(Detailer *detailer, const Unit *unit) {
    const Model *model = detailer->model;
    Slots *slots = slots_of(detailer, unit);
    for (size_t number = 0; number < slots->count; number++) {
        Slot *slot = &slots->list.items[number];
        WeighedStand stands[MOST_WEIGHED_STANDS];
        size_t count = grown_store_get(detailer->grown, unit, slot->spell, stands);
        for (size_t i = 0; i < count; i++) {
            if (model->measures_stands)
                add_to_statistics(detailer, slot, &stands[i].stand, unit->area_ha * stands[i].weight);
            else
                add_to_slot(slot, &stands[i].stand, unit->area_ha * stands[i].weight, model->year_count);
        }
    }
}

static void book_term(Detailer *detailer, const Column *column, const Slot *slot) {
    int first = column->first_year;
    const double *shares = detailer->trajectory->values + column->first_value;
    for (const Booking *booking = BOOKINGS; slot->figures && booking < BOOKINGS + BOOKING_COUNT; booking++) {
        if (booking->when != column->key.item || !(slot->figures >> booking->figure & 1)) continue;
        uint32_t detail =
            booking->kind == SERIES_CLEARED ? slot->spell->spell->classes[first - booking->lag_years] : booking->detail;
        SeriesKey key = series_key(booking->kind, column->key.class_index, column->key.origin, booking->item, detail);
        double *years = series_years(detailer, key, first, first + column->year_count - 1) + first;
        const double *sums =
            slot->sums + (ptrdiff_t)booking->figure * detailer->model->year_count + first - booking->lag_years;
        for (int i = 0; i < column->year_count; i++) years[i] += booking->scale * shares[i] * sums[i];
    }
}

static void book_rises(Detailer *detailer, const Unit *units, size_t count) {
    int year_count = detailer->model->year_count;
    double risen_ha[CELL_STOCK] = {0};
    for (CellFactor factor = 0; factor < CELL_STOCK; factor++)
        for (size_t i = 0; detailer->trajectory->spans[factor].high > 0 && i < count; i++)
            risen_ha[factor] += units[i].area_ha * rise_share(detailer, &units[i], factor);
    for (size_t i = 0; i < detailer->rise_count; i++) {
        const Rise *rise = &detailer->rises.items[i];
        double *years = series_years(detailer, rise->key, 0, year_count - 1);
        for (int year = 0; year < year_count; year++) years[year] += risen_ha[rise->factor] * rise->years[year];
    }
}

void detailer_add_columns(Detailer *detailer, const Unit *units, size_t count, Columns *columns) {
    hectare_series_rewind(&detailer->series, 0);
    for (int form = 0; form < FORM_COUNT; form++)
        for (size_t i = 0; i < detailer->slots[form].count; i++) detailer->slots[form].list.items[i].figures = 0;
    for (size_t i = 0; i < count; i++) add_stands(detailer, &units[i]);
    EACH (term, detailer->terms)
        for (int form = 0; form < FORM_COUNT; form++)
            book_term(detailer, term->column, &detailer->slots[form].list.items[term->slots[form]]);
    book_rises(detailer, units, count);
    EACH (series, detailer->series)
        columns_add_nonzero(detailer->arena, columns, series->key, series->years, 1, series->first_year,
                            series->last_year);
}

/* `booked` has a bit for each booking whose years are in use. */
static void book_hectare(Detailer *detailer, const Slot *slot, const WeighedStand *weighed, uint32_t *booked) {
    int year_count = detailer->model->year_count;
    for (size_t i = 0; i < BOOKING_COUNT; i++) {
        const Booking *booking = &BOOKINGS[i];
        if (!(weighed->stand.figures >> booking->figure & 1) || !slot->is_booked[booking->when]) continue;
        double *years = detailer->booked + i * (size_t)year_count;
        if (!(*booked >> i & 1)) {
            for (int year = detailer->first_year; year <= detailer->last_year; year++) years[year] = 0;
            PUSH(detailer->arena, detailer->details,
                 (Detail){series_key(booking->kind, 0, 0, booking->item, booking->detail), years, booking->scale});
            *booked |= 1U << i;
        }
        const double *figures = grown_figure(&weighed->stand, booking->figure, year_count);
        for (int year = MAX(detailer->first_year, booking->lag_years); year <= detailer->last_year; year++)
            years[year] += weighed->weight * slot->shares[booking->when][year] * figures[year - booking->lag_years];
    }
}

const Details *detailer_of_unit(Detailer *detailer, const Unit *unit) {
    const Slots *slots = slots_of(detailer, unit);
    uint32_t booked = 0;
    detailer->details.count = 0;
    for (size_t number = 0; number < slots->count; number++) {
        const Slot *slot = &slots->list.items[number];
        if (!slot->is_booked[IN_SPELL] && !slot->is_booked[LEAVING_SPELL]) continue;
        WeighedStand stands[MOST_WEIGHED_STANDS];
        size_t count = grown_store_get(detailer->grown, unit, slot->spell, stands);
        for (size_t i = 0; i < count; i++) book_hectare(detailer, slot, &stands[i], &booked);
    }
    for (size_t i = 0; i < detailer->rise_count; i++) {
        const Rise *rise = &detailer->rises.items[i];
        PUSH(detailer->arena, detailer->details,
             (Detail){rise->key, rise->years, rise_share(detailer, unit, rise->factor)});
    }
    return &detailer->details;
}
