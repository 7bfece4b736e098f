#include "sources/yearbook.h"

#include "base/text.h"
#include "sources/shares.h"

double *yearbook_blank_years(const Yearbook *book) {
    double *years = NEW(book->arena, double, book->latest - book->earliest + 1) - book->earliest;
    for (int year = book->earliest; year <= book->latest; year++) years[year] = NAN;
    return years;
}

Entry yearbook_entry(const Yearbook *book, int region, int year) {
    RegionLand *land = &book->lands[region];
    const Tract *place = &book->places[region];
    bool is_traced = book->tracer && book->tracer->region == region && year <= book->tracer->year;
    land->lookup->trace = is_traced ? &book->tracer->factors : NULL;
    return (Entry){.land = land, .tract = place, .ask = {.lookup = land->lookup, .site = &place->site, .year = year}};
}

Entry record_entry(const Yearbook *book, const Record *record, int year) {
    Entry entry = yearbook_entry(book, record->region, year);
    entry.ask.item = record->item;
    entry.ask.system = record->system;
    entry.ask.facility = record->series->facility;
    entry.amount = record->amounts[year];
    return entry;
}

int record_first_year(const Yearbook *book, const Record *record) {
    int year = book->earliest;
    while (year <= book->latest && isnan(record->amounts[year])) year++;
    return year;
}

const char *record_place(const Yearbook *book, const Record *record, int year) {
    const char *place = record->series->points.items[0].place;
    EACH (point, record->series->points)
        if (point->year <= book->basis->first_year + year) place = point->place;
    return place;
}

static Record part_of(const Yearbook *book, const Record *record, const Activity *share) {
    const Activities *activities = book->basis->activities;
    Record part = *record;
    if (share->kind->systems)
        part.system = share->system;
    else
        part.item = share->item;
    part.amounts = yearbook_blank_years(book);
    for (int year = book->earliest; year <= book->latest; year++)
        part.amounts[year] = record->amounts[year] * share->amounts[MAX(year, activities->earliest)];
    return part;
}

/* NULL if the record is not to be divided. */
static const Activity *first_share(const Yearbook *book, const Record *record, const ActivityKind *shares) {
    if (!shares || (shares->systems ? *record->system != '\0' : !text_equal(record->item, "mixed"))) return NULL;
    Entry entry = record_entry(book, record, 0);
    return shares_for(&entry.ask, shares);
}

Records yearbook_records(const Yearbook *book, const ActivityKind *kind, const ActivityKind *shares) {
    Records records = {0};
    Ask any_land = yearbook_entry(book, 0, 0).ask;
    EACH (record, book->records) {
        if (record->series->kind != kind) continue;
        const Activity *share = first_share(book, record, shares);
        if (!share) PUSH(book->arena, records, *record);
        for (; share; share = shares_next(&any_land, share)) PUSH(book->arena, records, part_of(book, record, share));
    }
    return records;
}

void yearbook_tell(const Yearbook *book, const Entry *entry, const char *step, double amount, const char *unit) {
    const Ask *ask = &entry->ask;
    Tracer *tracer = book->tracer;
    if (!tracer || tracer->region != ask->site->strata[REGION] || tracer->year != ask->year) return;
    if (!(fabs(amount) > 0)) return;
    Arena *arena = tracer->amounts->arena;
    const char *const names[] = {ask->item, ask->system, ask->facility};
    Texts subject = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (!text_empty(names[i])) PUSH(arena, subject, names[i]);
    ADD_ROW(tracer->amounts, TEXT(text_join(arena, subject.items, subject.count, ", ")), TEXT(_(step)), TEXT(unit),
            NUMBER(amount));
}
