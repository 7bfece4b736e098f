#include "draft/epoch_guess.h"

#include "base/text.h"
#include "geo/files/layer_files.h"

#include <stdlib.h>

static void add_doubt(Arena *arena, SourceGuess *source, const char *doubt) {
    if (!texts_have(&source->doubts, doubt)) PUSH(arena, source->doubts, doubt);
}

SourceGuess source_of_file(Arena *arena, const Guess *guess) {
    SourceGuess source = {.first = guess};
    PUSH(arena, source.paths, guess->path);
    EACH (doubt, guess->doubts) add_doubt(arena, &source, *doubt);
    return source;
}

static void add_maps_of(Arena *arena, const Guess *guess, const YearGuess *year, SourceGuesses *maps) {
    for (size_t i = 0; i < MAX(guess->band_years.count, 1); i++) {
        SourceGuess map = source_of_file(arena, guess);
        map.band = guess->band_years.count ? (int)i + 1 : 0;
        map.year = map.band ? guess->band_years.items[i] : year->year;
        if (!map.year) add_doubt(arena, &map, _("no year was found; put it in and remove the first #"));
        if (!map.band && year->candidates.count > 1)
            add_doubt(arena, &map, say(arena, "the year may be %s", year_candidates_text(arena, year)));
        PUSH(arena, *maps, map);
    }
}

static SourceGuesses list_maps(Arena *arena, const Guesses *guesses) {
    YearGuess *years = NEW(arena, YearGuess, guesses->count);
    size_t count = 0;
    EACH (guess, *guesses)
        if (guess->role == ROLE_EPOCH && guess->year.candidates.count > 1) years[count++] = guess->year;
    years_drop_shared(years, count);
    SourceGuesses maps = {0};
    EACH (guess, *guesses)
        if (guess->role == ROLE_EPOCH)
            add_maps_of(arena, guess, guess->year.candidates.count > 1 ? years++ : &guess->year, &maps);
    return maps;
}

static int compare_maps(const void *left, const void *right) {
    const SourceGuess *a = left;
    const SourceGuess *b = right;
    if (a->year != b->year) return COMPARE(a->year, b->year);
    if (a->first->parcels != b->first->parcels) return COMPARE(a->first->parcels, b->first->parcels);
    return a->first != b->first ? COMPARE(a->first, b->first) : COMPARE(a->band, b->band);
}

static bool are_read_alike(const SourceGuess *a, const SourceGuess *b) {
    const Guess *one = a->first;
    const Guess *other = b->first;
    return a->year && a->year == b->year && a->band == b->band && text_equal(one->field, other->field) &&
           text_equal(one->layer, other->layer) && text_equal(one->crs, other->crs) &&
           text_equal(one->legend, other->legend);
}

static bool has_rival(const SourceGuesses *maps, const SourceGuess *map) {
    EACH (other, *maps)
        if (other != map && map->year && other->year == map->year &&
            layer_files_coincide(&map->first->file, &other->first->file))
            return true;
    return false;
}

SourceGuesses guess_epochs(Arena *arena, const Guesses *guesses) {
    SourceGuesses maps = list_maps(arena, guesses);
    SourceGuesses sources = {0};
    SORT(maps, compare_maps);
    EACH (map, maps) {
        bool stands_alone = has_rival(&maps, map);
        if (stands_alone)
            add_doubt(arena, map, _("another map of this year covers the same land; correct a year, or keep one"));
        SourceGuess *last = sources.count ? &sources.items[sources.count - 1] : NULL;
        if (!last || stands_alone || !are_read_alike(last, map)) {
            PUSH(arena, sources, *map);
            continue;
        }
        PUSH(arena, last->paths, map->first->path);
        EACH (doubt, map->doubts) add_doubt(arena, last, *doubt);
    }
    return sources;
}
