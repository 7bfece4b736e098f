#include "correct/error/knowledge.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

typedef struct {
    Job *job;
    const char *place;
    const Years *years;
    const LandClasses *classes;
    Knowledge *knowledge;
} Reader;

static bool read_epoch(const Reader *reader, const char *key, const char *text, int *epoch) {
    Arena *arena = reader->job->arena;
    Texts years = {0};
    EACH (year, *reader->years) {
        *epoch = (int)years.count;
        PUSH(arena, years, arena_format(arena, "%d", *year));
        if (text_equal(years.items[*epoch], text)) return true;
    }
    return REFUSE(reader->job, "no_map_of_year", "%s: %s has '%s', and there is no map of that year. Use one of: %s",
                  reader->place, key, text, text_some(arena, &years, 40));
}

static bool read_accuracy(const Reader *reader, const char *entry) {
    Texts parts = text_split(reader->job->arena, entry, ":=");
    double accuracy = 0;
    bool sound = parts.count >= 1 && parts.count <= 2;
    if (!sound || !text_to_share(reader->job->arena, parts.items[parts.count - 1], &accuracy) || accuracy <= 0.5)
        return REFUSE(reader->job, "map_accuracy_malformed",
                      "%s: map_accuracy has '%s'. Give an overall accuracy above 0.5 and up to 1, as in 0.85, for all "
                      "maps or for each year",
                      reader->place, entry);
    int epoch = 0;
    if (parts.count == 2) TRY(read_epoch(reader, "map_accuracy", parts.items[0], &epoch));
    int end = parts.count == 2 ? epoch + 1 : (int)reader->years->count;
    while (epoch < end) reader->knowledge->accuracy[epoch++] = accuracy;
    return true;
}

static bool read_source_changes(const Reader *reader, const char *text) {
    reader->knowledge->names_sources = *text;
    if (text_equal(text, "none")) return true;
    Texts years = text_split(reader->job->arena, text, ",");
    EACH (year, years) {
        int epoch = 0;
        TRY(read_epoch(reader, "source_changes", *year, &epoch));
        reader->knowledge->starts_source[epoch] = true;
    }
    return true;
}

/* A name that is a class and a category too, as `forest` may be, means all of the category. */
static bool add_pairs(const Reader *reader, const char *key, const char *a, const char *b, ClassPairs *pairs) {
    const LandClasses *classes = reader->classes;
    const char *const names[] = {a, b};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (!name_matches_land(classes, names[i]))
            return REFUSE(reader->job, "setting_class_unknown",
                          "%s: %s has '%s', which is neither a class of the legends nor a category. %s", reader->place,
                          key, names[i], text_advice(reader->job->arena, names[i], CATEGORY_NAMES));
    for (int first = CLASS_UNCLASSIFIED + 1; first < (int)classes->count; first++) {
        if (!class_matches(&classes->items[first], a)) continue;
        for (int second = CLASS_UNCLASSIFIED + 1; second < (int)classes->count; second++)
            if (first != second && class_matches(&classes->items[second], b))
                PUSH(reader->job->arena, *pairs, (ClassPair){first, second});
    }
    return true;
}

static bool read_forbidden(const Reader *reader, const char *rule) {
    Texts ends = text_split(reader->job->arena, rule, ">");
    if (ends.count != 2)
        return REFUSE(reader->job, "forbid_malformed",
                      "%s: forbid has '%s', which is not a transition. Write it as `settlements > forest`",
                      reader->place, rule);
    return add_pairs(reader, "forbid", ends.items[0], ends.items[1], &reader->knowledge->forbidden);
}

static bool add_alternating(const Reader *reader, const Texts *names) {
    if (names->count == 1)
        return REFUSE(reader->job, "alternate_alone",
                      "%s: alternate has only '%s'. Name the classes that take turns, as in `[forest, set_aside]`",
                      reader->place, names->items[0]);
    EACH (a, *names)
        EACH (b, *names)
            if (a != b) TRY(add_pairs(reader, "alternate", *a, *b, &reader->knowledge->alternating));
    return true;
}

/* Bare names are one group, and each `a <> b` is another. */
static bool read_alternating(const Reader *reader, const char *text) {
    Arena *arena = reader->job->arena;
    Texts entries = text_split(arena, text, ",");
    Texts bare = {0};
    EACH (entry, entries) {
        Texts group = text_split(arena, *entry, "<>");
        if (group.count == 1)
            PUSH(arena, bare, group.items[0]);
        else
            TRY(add_alternating(reader, &group));
    }
    return add_alternating(reader, &bare);
}

bool knowledge_read(Job *job, const char *place, const ErrorSettings *settings, const Years *years,
                    const LandClasses *classes, Knowledge *knowledge) {
    Reader reader = {job, place, years, classes, knowledge};
    *knowledge = (Knowledge){.persistence = NAN};
    for (size_t epoch = 0; epoch < years->count; epoch++) knowledge->accuracy[epoch] = NAN;
    Texts accuracies = text_split(job->arena, settings->accuracy, ",");
    Texts rules = text_split(job->arena, settings->forbid, ",");
    EACH (entry, accuracies) TRY(read_accuracy(&reader, *entry));
    EACH (rule, rules) TRY(read_forbidden(&reader, *rule));
    bool states_persistence = *settings->persistence && !text_equal(settings->persistence, "auto");
    if (states_persistence && !text_to_share(job->arena, settings->persistence, &knowledge->persistence))
        return REFUSE(job, "persistence_malformed", "%s: error_persistence is '%s'. Give a share from 0 to 1, or auto",
                      place, settings->persistence);
    TRY(read_source_changes(&reader, text_equal(settings->source_changes, "auto") ? "" : settings->source_changes));
    return read_alternating(&reader, settings->alternate);
}
