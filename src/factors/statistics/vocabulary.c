#include "factors/statistics/vocabulary.h"

#include "base/text.h"

static Texts names_of(Arena *arena, const ActivityKind *kind) {
    Texts names = text_split(arena, kind->aliases ? kind->aliases : "", "|");
    PUSH(arena, names, kind->name);
    EACH (name, names) *name = text_compact(arena, *name);
    return names;
}

/* One activity's Korean names serve all, since several have the same crops. */
Vocabulary vocabulary_open(Job *job, const Factors *factors) {
    Vocabulary vocabulary = {.job = job, .factors = factors};
    EACH (kind, factors->catalogue->kinds) {
        Texts words = text_split(job->arena, (*kind)->korean_items ? (*kind)->korean_items : "", "|=");
        for (size_t i = 0; i < words.count; i += 2) {
            int number = names_add(job->arena, &vocabulary.korean_names, text_compact(job->arena, words.items[i]));
            if ((size_t)number == vocabulary.english_names.count)
                PUSH(job->arena, vocabulary.english_names, words.items[i + 1]);
        }
        PUSH(job->arena, vocabulary.kind_names, names_of(job->arena, *kind));
    }
    return vocabulary;
}

const ActivityKind *vocabulary_kind(const Vocabulary *vocabulary, const char *text) {
    g_autoptr(Arena) arena = arena_open();
    const char *compact = text_compact(arena, text);
    EACH (names, vocabulary->kind_names)
        if (texts_have(names, compact))
            return vocabulary->factors->catalogue->kinds.items[names - vocabulary->kind_names.items];
    return NULL;
}

static bool item_is_known(const Factors *factors, const ActivityKind *kind, const char *item) {
    if (kind->knows_item) return kind->knows_item(factors, item);
    if (text_among(item, kind->items)) return true;
    return kind->item_parameter && factors_name(factors, kind->item_parameter, BY_ITEM, item);
}

/* Ends with NULL. */
static const char *const *known_items(Arena *arena, const Factors *factors, const ActivityKind *kind) {
    const char *listed = kind->items ? kind->items : "";
    const FactorList *rows = kind->item_parameter ? factors_of(factors, kind->item_parameter) : &(FactorList){0};
    EACH (row, *rows) listed = arena_format(arena, "%s|%s", listed, (*row)->selectors[BY_ITEM]);
    Texts all = text_split(arena, listed, "|");
    Names known = {0};
    EACH (name, all) names_add(arena, &known, *name);
    PUSH(arena, known.list, NULL);
    return known.list.items;
}

static const char *in_english(const Vocabulary *vocabulary, const char *text) {
    Arena *arena = vocabulary->job->arena;
    int number = names_find(&vocabulary->korean_names, text_compact(arena, text));
    return number >= 0 ? vocabulary->english_names.items[number] : text_keyword(arena, text);
}

const char *vocabulary_item(const Vocabulary *vocabulary, const ActivityKind *kind, const char *text) {
    Arena *arena = vocabulary->job->arena;
    const char *item = in_english(vocabulary, text);
    const char *compact = text_compact(arena, text);
    if (item_is_known(vocabulary->factors, kind, item)) return item;
    for (const char *const *known = known_items(arena, vocabulary->factors, kind); *known && !kind->knows_item; known++)
        if (text_equal(compact, text_compact(arena, *known)) || text_equal(item, arena_format(arena, "%ss", *known)))
            return *known;
    return NULL;
}

bool vocabulary_read_kind(const Vocabulary *vocabulary, const char *place, const char *text,
                          const ActivityKind **kind) {
    Job *job = vocabulary->job;
    *kind = vocabulary_kind(vocabulary, text);
    if (*kind) return true;
    return REFUSE(job, "activity_unknown", "%s: there is no activity '%s'. %s", place, text,
                  text_advice(job->arena, text, vocabulary->factors->catalogue->kind_names));
}

bool vocabulary_read_item(const Vocabulary *vocabulary, const char *place, const ActivityKind *kind, const char *text,
                          const char **item) {
    Arena *arena = vocabulary->job->arena;
    const char *keyword = text_equal(text, "-") ? "" : text_keyword(arena, text);
    bool is_default = !kind->needs_item && (!*keyword || text_equal(keyword, kind->name));
    *item = vocabulary_item(vocabulary, kind, is_default ? activity_first_item(arena, kind) : text);
    if (*item) return true;
    return REFUSE(vocabulary->job, "activity_item_unknown", "%s: %s has no item '%s'. %s", place, kind->name, text,
                  text_advice(arena, keyword, known_items(arena, vocabulary->factors, kind)));
}

const Texts *vocabulary_names(const Vocabulary *vocabulary, const ActivityKind *kind) {
    size_t number = 0;
    while (vocabulary->factors->catalogue->kinds.items[number] != kind) number++;
    return &vocabulary->kind_names.items[number];
}

bool vocabulary_read_system(const Vocabulary *vocabulary, const char *place, const ActivityKind *kind, const char *text,
                            const char **system) {
    Arena *arena = vocabulary->job->arena;
    *system = text_equal(text, "-") ? "" : in_english(vocabulary, text);
    if (!**system && !activity_is_share(kind)) return true;
    if (**system && text_among(*system, kind->systems)) return true;
    if (factors_name(vocabulary->factors, kind->system_parameter, BY_SYSTEM, *system)) return true;
    Texts known = text_split(arena, kind->systems, "|");
    PUSH(arena, known, NULL);
    return REFUSE(vocabulary->job, "activity_system_unknown", "%s: %s has no system '%s'. %s", place, kind->name, text,
                  text_advice(arena, *system, known.items));
}

bool activity_unit_read(Job *job, const char *place, const char *unit, const char *name, Measure measure,
                        double *scale) {
    if (unit_scale(measure, unit, scale)) return true;
    return REFUSE(job, "activity_unit_unknown", "%s: '%s' is not a unit of %s. Use one such as %s", place, unit, name,
                  unit_examples(measure));
}
