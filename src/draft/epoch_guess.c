#include "draft/epoch_guess.h"

#include "base/text.h"
#include "draft/dated_maps.h"
#include "project/legend.h"

static void add_doubt(Arena *arena, SourceGuess *source, const char *doubt) {
    if (!texts_have(&source->doubts, doubt)) PUSH(arena, source->doubts, doubt);
}

SourceGuess source_of_file(Arena *arena, const Guess *guess) {
    SourceGuess source = {.first = guess};
    PUSH(arena, source.paths, guess->path);
    EACH (doubt, guess->doubts) add_doubt(arena, &source, *doubt);
    return source;
}

static DatedMaps list_maps(Arena *arena, const Guesses *guesses, YearGuess *years) {
    YearGuess *doubtful = NEW(arena, YearGuess, guesses->count);
    size_t count = 0;
    EACH (guess, *guesses)
        if (guess->role == ROLE_EPOCH && guess->year.candidates.count > 1) doubtful[count++] = guess->year;
    years_drop_shared(doubtful, count);
    DatedMaps maps = {0};
    for (size_t i = 0; i < guesses->count; i++) {
        const Guess *guess = &guesses->items[i];
        if (guess->role != ROLE_EPOCH) continue;
        years[i] = guess->year.candidates.count > 1 ? *doubtful++ : guess->year;
        DatedMap file = {guess->path, &guess->file, guess->field, 0, years[i].year, i, guess->parcels};
        dated_maps_add(arena, &maps, file, &guess->band_years);
    }
    dated_maps_sort(&maps);
    return maps;
}

static SourceGuess source_of_map(Arena *arena, const Guess *guess, const YearGuess *year, const DatedMap *map) {
    SourceGuess source = source_of_file(arena, guess);
    source.band = map->band;
    source.year = map->year;
    if (!map->year) add_doubt(arena, &source, _("no year was found; put it in and remove the first #"));
    if (!map->band && year->candidates.count > 1)
        add_doubt(arena, &source, say(arena, "the year may be %s", year_candidates_text(arena, year)));
    return source;
}

static bool are_read_alike(const SourceGuess *a, const SourceGuess *b) {
    const Guess *one = a->first;
    const Guess *other = b->first;
    return a->year && a->year == b->year && a->band == b->band && text_equal(one->field, other->field) &&
           text_equal(one->layer, other->layer) && text_equal(one->crs, other->crs) &&
           text_equal(one->legend, other->legend);
}

static bool has_rival(const DatedMaps *maps, const DatedMap *map) {
    EACH (other, *maps)
        if (map->year && dated_maps_are_rivals(map, other)) return true;
    return false;
}

SourceGuesses guess_epochs(Arena *arena, const Guesses *guesses) {
    YearGuess *years = NEW(arena, YearGuess, guesses->count);
    DatedMaps maps = list_maps(arena, guesses, years);
    SourceGuesses sources = {0};
    EACH (map, maps) {
        SourceGuess source = source_of_map(arena, &guesses->items[map->origin], &years[map->origin], map);
        bool stands_alone = has_rival(&maps, map);
        if (stands_alone)
            add_doubt(arena, &source, _("another map of this year covers the same land; correct a year, or keep one"));
        SourceGuess *last = sources.count ? &sources.items[sources.count - 1] : NULL;
        if (!last || stands_alone || !are_read_alike(last, &source)) {
            PUSH(arena, sources, source);
            continue;
        }
        PUSH(arena, last->paths, map->path);
        EACH (doubt, source.doubts) add_doubt(arena, last, *doubt);
    }
    return sources;
}
