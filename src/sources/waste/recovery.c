#include "sources/waste/recovery.h"

#include "base/text.h"

/* Which emitters a figure comes off, in the order in which figures are taken. */
typedef enum { AT_FACILITY, IN_REGION, ANYWHERE, REACH_COUNT } Reach;

typedef struct {
    const Yearbook *book;
    const Emitters *emitters;
    int year;
    bool *has_own; /* by emitter: a figure for its facility or region has come off it */
} Taker;

double *emitters_add(const Yearbook *book, Emitters *emitters, const Record *record) {
    double *ch4_t = NEW(book->arena, double, book->year_count);
    PUSH(book->arena, *emitters, (Emitter){*record, ch4_t});
    return ch4_t;
}

/* A facility whose own intake is set aside, in favour of waste by origin, serves all regions. */
static Reach reach_of(const Taker *taker, const Record *recovery) {
    const char *facility = recovery->series->facility;
    bool by_origin = taker->book->method->waste_basis == WASTE_BY_ORIGIN;
    EACH (emitter, *taker->emitters) {
        if (!*facility || !text_equal(emitter->record.series->facility, facility)) continue;
        if (by_origin && emitter->record.series->is_repeated) return ANYWHERE;
        if (record_first_year(taker->book, &emitter->record) <= taker->year) return AT_FACILITY;
    }
    return recovery->region == WHOLE_AREA ? ANYWHERE : IN_REGION;
}

static bool reaches(const Taker *taker, const Record *recovery, Reach reach, const Emitter *emitter) {
    if (reach == AT_FACILITY) return text_equal(emitter->record.series->facility, recovery->series->facility);
    if (reach == IN_REGION) return emitter->record.region == recovery->region;
    return !taker->has_own[emitter - taker->emitters->items];
}

static double generated_t(const Taker *taker, const Record *recovery, Reach reach, bool *is_partial) {
    double sum_t = 0;
    EACH (emitter, *taker->emitters) {
        if (!reaches(taker, recovery, reach, emitter)) continue;
        *is_partial |= isnan(emitter->ch4_t[taker->year]);
        sum_t += fmax(emitter->ch4_t[taker->year], 0);
    }
    return sum_t;
}

static bool take(const Taker *taker, const Record *recovery, Reach reach) {
    const Yearbook *book = taker->book;
    double recovered_t = recovery->amounts[taker->year];
    bool is_partial = false;
    double there_t = generated_t(taker, recovery, reach, &is_partial);
    if (reach == ANYWHERE && recovered_t > there_t) {
        for (size_t i = 0; i < taker->emitters->count; i++) taker->has_own[i] = false;
        there_t = generated_t(taker, recovery, reach, &is_partial);
    }
    if (recovered_t > there_t * (1 + 1e-9) && !is_partial && !yearbook_is_trial(book))
        return REFUSE(
            book->job, "recovery_exceeds_generation",
            "%s: %s is %.6g t CH4 in %d, but only %.6g t is generated there. Check its unit, region and site, and "
            "that all the waste is given, with its earlier years",
            record_place(book, recovery, taker->year), recovery->series->kind->name, recovered_t,
            book->basis->first_year + taker->year, there_t);
    double share = recovered_t < there_t ? recovered_t / there_t : 1;
    EACH (emitter, *taker->emitters) {
        if (!reaches(taker, recovery, reach, emitter)) continue;
        Entry entry = record_entry(book, &emitter->record, taker->year);
        yearbook_tell(book, &entry, N_("recovered"), -share * emitter->ch4_t[taker->year], "t CH4");
        emitter->ch4_t[taker->year] *= 1 - share;
        taker->has_own[emitter - taker->emitters->items] |= reach != ANYWHERE;
    }
    return true;
}

static void remark_if_ended(const Yearbook *book, const Record *recovery) {
    const Activity *series = recovery->series;
    const ActivityPoint *last = &series->points.items[series->points.count - 1];
    if (last->amount > 0 && last->year < book->basis->first_year + book->year_count - 1)
        remark(book->basis, UNKNOWN_STAKE, "recovery_ends",
               "%s: %s ends in %d, and nothing is taken as recovered after it. Give the later years, or 0", last->place,
               series->kind->name, last->year);
}

bool recovery_take(const Yearbook *book, const ActivityKind *recovery, const char *item, const Emitters *emitters) {
    Records records = yearbook_records(book, recovery, NULL);
    EACH (record, records) remark_if_ended(book, record);
    for (int year = 1; records.count && year < book->year_count; year++) {
        Taker taker = {book, emitters, year, NEW(book->arena, bool, emitters->count)};
        for (Reach reach = 0; reach < REACH_COUNT; reach++)
            EACH (record, records) {
                bool has_figure = text_equal(record->item, item) && record->amounts[year] >= 0;
                if (has_figure && reach_of(&taker, record) == reach) TRY(take(&taker, record, reach));
            }
    }
    return true;
}
