#include "factors/statistics/activity_labels.h"

#include "base/limits.h"
#include "base/text.h"
#include "tables/label_sums.h"
#include "tables/reading.h"
#include "tables/regions/table_regions.h"

#include <string.h>

static const char FOREST_AREA[] = "산림면적|임야면적|forestarea";
static const char MEAN_STOCK[] =
    "평균임목축적|ha당임목축적|ha당평균임목축적|ha당축적|ha당평균축적|평균축적|growingstockperha";

typedef struct {
    Job *job;
    Arena *arena;
    Facts *facts;
    ActivityColumns columns;
    const Vocabulary *vocabulary;
    const ClassNamer *namer;
    VECTOR(size_t) free;            /* the dimensions whose labels say what a figure is */
    const ActivityKind *table_kind; /* that the key `activity` or the titles name; or NULL */
} Reader;

/* The activity that a figure's labels name, and what is left of each of them. */
typedef struct {
    const ActivityKind *kind;
    bool is_forest_area, is_mean;
    const char **rests; /* by free dimension */
} Naming;

static bool read_land(const Reader *reader, const char *place, const char *text, const char **land) {
    *land = "";
    if (!*text || text_equal(text, "-")) return true;
    *land = class_namer_read(reader->namer, text);
    if (*land && category_parse(*land) >= 0) *land = CATEGORY_NAMES[category_parse(*land)];
    int known = *land ? classes_find(reader->namer->classes, *land) : -1;
    if (known >= 0) *land = reader->namer->classes->items[known].name;
    if (*land && class_namer_category(reader->namer, *land) >= 0) return true;
    return REFUSE(reader->job, "activity_land_unknown", "%s: '%s' is neither a class of the legend nor a category. %s",
                  place, text, text_advice(reader->job->arena, text, BUILTIN_CLASS_NAMES));
}

static const char *or_key(const Reader *reader, const char *text, const char *key) {
    return *text ? text : document_key(reader->job->arena, reader->facts->document, key);
}

static bool read_own_fact(const Reader *reader, const Fact *fact, ActivityMeaning *meaning) {
    const Facts *facts = reader->facts;
    const char *texts[] = {"", "", ""};
    const int columns[] = {reader->columns.activity, reader->columns.item, reader->columns.land_class};
    for (size_t i = 0; i < facts->dimensions.count * G_N_ELEMENTS(columns); i++) {
        const Label *label = fact_label(facts, fact, i / G_N_ELEMENTS(columns));
        if (facts->dimensions.items[i / G_N_ELEMENTS(columns)].column == columns[i % G_N_ELEMENTS(columns)])
            texts[i % G_N_ELEMENTS(columns)] =
                *label->unit && strpbrk(label->written, "([") ? label->text : label->written;
    }
    TRY(vocabulary_read_kind(reader->vocabulary, fact->place, texts[0], &meaning->kind));
    TRY(vocabulary_read_item(reader->vocabulary, fact->place, meaning->kind, or_key(reader, texts[1], "item"),
                             &meaning->item));
    return read_land(reader, fact->place, or_key(reader, texts[2], "class"), &meaning->land);
}

/* 구분 heads activities in toji's own form, and regions or items in other tables. */
static bool is_own_form(const Reader *reader) {
    const Facts *facts = reader->facts;
    bool has_only_known = facts->names_columns;
    EACH (dimension, facts->dimensions) {
        EACH (label, dimension->labels) has_only_known &= !dimension->is_across || !*label->text;
        if (dimension->column != reader->columns.activity || !text_equal(dimension->title, "구분")) continue;
        bool names_any = false;
        EACH (label, dimension->labels) names_any |= vocabulary_kind(reader->vocabulary, label->text) != NULL;
        has_only_known &= names_any;
    }
    return has_only_known;
}

static const char *compact_label(const Reader *reader, const Fact *fact, size_t free) {
    return text_compact(reader->arena, fact_label(reader->facts, fact, reader->free.items[free])->text);
}

static bool is_detail(const Reader *reader, const ActivityKind *kind, const char *text) {
    return !*text || label_is_total(text) || (kind && vocabulary_item(reader->vocabulary, kind, text)) ||
           class_namer_read(reader->namer, text);
}

/* Whether the label is one of the names, alone or joined to an item or a class, as in 한우 사육두수. */
static bool take_name(const Reader *reader, const ActivityKind *kind, const Texts *names, const char **label) {
    EACH (name, *names) {
        int rest_bytes = (int)strlen(*label) - (int)strlen(*name);
        const char *rest = NULL;
        if (g_str_has_prefix(*label, *name)) rest = *label + strlen(*name);
        if (g_str_has_suffix(*label, *name)) rest = arena_format(reader->arena, "%.*s", rest_bytes, *label);
        if (!rest || !is_detail(reader, kind, rest)) continue;
        *label = rest;
        return true;
    }
    return false;
}

static const ActivityKind *kind_with_volume(const Reader *reader) {
    EACH (kind, reader->vocabulary->factors->catalogue->kinds)
        if ((*kind)->measure == VOLUME_PER_AREA) return *kind;
    return NULL;
}

static bool find_in_one_label(const Reader *reader, Naming *naming, const char **label) {
    Texts names = text_split(reader->arena, FOREST_AREA, "|");
    naming->is_forest_area = take_name(reader, NULL, &names, label);
    if (naming->is_forest_area) return true;
    names = text_split(reader->arena, MEAN_STOCK, "|");
    naming->is_mean = take_name(reader, NULL, &names, label);
    naming->kind = naming->is_mean ? kind_with_volume(reader) : vocabulary_kind(reader->vocabulary, *label);
    if (naming->kind && !naming->is_mean) *label = "";
    EACH (kind, reader->vocabulary->factors->catalogue->kinds) {
        if (naming->kind) break;
        if (take_name(reader, *kind, vocabulary_names(reader->vocabulary, *kind), label)) naming->kind = *kind;
    }
    return naming->kind;
}

/* `paper` is an activity, but in a table of landfill it is an item. */
static bool is_item_of_another(const Reader *reader, const Naming *naming, size_t free) {
    const char *label = naming->rests[free];
    const ActivityKind *own = vocabulary_kind(reader->vocabulary, label);
    for (size_t i = 0; own && i <= reader->free.count; i++) {
        const ActivityKind *other = reader->table_kind;
        if (i < reader->free.count) other = vocabulary_kind(reader->vocabulary, naming->rests[i]);
        if (other && other != own && vocabulary_item(reader->vocabulary, other, label)) return true;
    }
    return false;
}

static Naming naming_of(const Reader *reader, const Fact *fact) {
    size_t count = reader->free.count;
    Naming naming = {.rests = NEW(reader->arena, const char *, count)};
    for (size_t i = 0; i < count; i++) naming.rests[i] = compact_label(reader, fact, i);
    /* 미곡 may head a row, and 면적 a column. */
    for (size_t pair = 0; pair < count * count; pair++) {
        const char **first = &naming.rests[pair / count];
        const char **second = &naming.rests[pair % count];
        if (first == second || !**first || !**second) continue;
        naming.kind = vocabulary_kind(reader->vocabulary, arena_format(reader->arena, "%s%s", *first, *second));
        if (!naming.kind) continue;
        *first = *second = "";
        return naming;
    }
    for (size_t i = 0; i < count; i++) {
        if (!*naming.rests[i] || is_item_of_another(reader, &naming, i)) continue;
        if (find_in_one_label(reader, &naming, &naming.rests[i])) return naming;
    }
    return naming;
}

static const ActivityKind *kind_in_titles(const Reader *reader) {
    Texts titles = {0};
    const ActivityKind *found = NULL;
    EACH (title, reader->facts->margins.titles) PUSH(reader->arena, titles, *title);
    PUSH(reader->arena, titles, arena_take(reader->arena, g_filename_display_basename(reader->facts->document->name)));
    const char *all = text_compact(reader->arena, text_join(reader->arena, titles.items, titles.count, " "));
    EACH (kind, reader->vocabulary->factors->catalogue->kinds) {
        const Texts *names = vocabulary_names(reader->vocabulary, *kind);
        EACH (name, *names) {
            /* Short words, such as 관리, turn up in any title. */
            if (g_utf8_strlen(*name, -1) < (g_str_is_ascii(*name) ? 8 : 4) || !strstr(all, *name)) continue;
            if (found && found != *kind) return NULL;
            found = *kind;
        }
    }
    return found;
}

/* What a free dimension's labels are, over all figures of one activity. */
typedef struct {
    Names parts, unknown; /* as they are left */
    bool has_total, has_none;
} Survey;

typedef struct {
    const Fact *fact; /* the first with these labels */
    Naming naming;
    ActivityMeaning meaning;
} Combination;

typedef VECTOR(Combination) Combinations;

static Survey survey_of(const Reader *reader, const Combinations *all, const Naming *naming, size_t free) {
    Survey survey = {0};
    EACH (other, *all) {
        if (other->naming.kind != naming->kind || other->naming.is_forest_area != naming->is_forest_area) continue;
        const char *rest = other->naming.rests[free];
        if (!*rest)
            survey.has_none = true;
        else if (label_is_total(rest))
            survey.has_total = true;
        else
            names_add(reader->arena, is_detail(reader, naming->kind, rest) ? &survey.parts : &survey.unknown, rest);
    }
    return survey;
}

/* 한육우 may stand beside 한우 and 육우. */
static bool is_sum_of_neighbours(const Reader *reader, const Combination *combination, size_t free) {
    size_t index = reader->free.items[free];
    const Dimension *dimension = &reader->facts->dimensions.items[index];
    bool *may_be_part = NEW(reader->arena, bool, dimension->labels.count);
    for (size_t i = 0; i < dimension->labels.count; i++)
        may_be_part[i] = !label_is_total(dimension->labels.items[i].text);
    return label_is_sum(reader->facts, index, (size_t)combination->fact->labels[index], may_be_part);
}

static bool has_namesake(const Reader *reader, const ActivityKind *kind, const Survey *survey, const char *rest) {
    const char *item = vocabulary_item(reader->vocabulary, kind, rest);
    EACH (other, survey->parts.list)
        if (item && !text_equal(*other, rest) && text_equal(item, vocabulary_item(reader->vocabulary, kind, *other)))
            return true;
    return false;
}

/* Clears `is_used` if the label makes the figure a total of others, or a part of one that is used. */
static bool read_detail(const Reader *reader, const Combinations *all, Combination *combination, size_t free,
                        const char **item, const char **land) {
    const ActivityKind *kind = combination->naming.kind;
    const char *rest = combination->naming.rests[free];
    const Dimension *dimension = &reader->facts->dimensions.items[reader->free.items[free]];
    const Label *label = fact_label(reader->facts, combination->fact, reader->free.items[free]);
    ActivityMeaning *meaning = &combination->meaning;
    Survey survey = survey_of(reader, all, &combination->naming, free);
    if (dimension->is_chosen) meaning->chosen = arena_format(reader->job->arena, "%s %s", meaning->chosen, rest);
    if (!*rest || label_is_total(rest)) {
        /* The mean of all forest serves the classes that have none of their own. */
        bool is_total = survey.parts.list.count && kind && !kind->factor;
        if (is_total) reading_note(reader->job, reader->facts->document, "total, skipped: %s", label->written);
        meaning->is_used &= !is_total;
    } else if (is_detail(reader, kind, rest)) {
        *(kind && vocabulary_item(reader->vocabulary, kind, rest) ? item : land) = rest;
        if (kind && has_namesake(reader, kind, &survey, rest))
            meaning->is_used &= !is_sum_of_neighbours(reader, combination, free);
    } else if (survey.parts.list.count && !dimension->is_chosen) {
        meaning->is_used &= kind && !kind->factor && !is_sum_of_neighbours(reader, combination, free);
        if (meaning->is_used)
            return REFUSE(
                reader->job, "label_unknown",
                "%s: '%s' is no item or class of %s. Pick the labels to use, as `{path: FILE, columns: [%s]}`, or "
                "name it in a factor file",
                combination->fact->place, label->text, kind->name, text_some(reader->arena, &survey.parts.list, 20));
    } else if (!dimension->is_chosen && (survey.has_total || (survey.has_none && dimension->is_across))) {
        meaning->is_used = false;
    } else if (!dimension->is_chosen && survey.unknown.list.count > 1 && dimension->is_across) {
        return REFUSE(reader->job, "columns_unclear",
                      "%s: it is not clear which of %s is the %s. Say which, as `{path: FILE, columns: NAME}`",
                      reader->facts->document->name, text_some(reader->arena, &survey.unknown.list, 8),
                      kind ? kind->name : "area");
    }
    return true;
}

static bool read_combination(const Reader *reader, const Combinations *all, Combination *combination) {
    const Naming *naming = &combination->naming;
    ActivityMeaning *meaning = &combination->meaning;
    const char *place = combination->fact->place;
    const char *item = "";
    const char *land = "";
    *meaning = (ActivityMeaning){
        .is_used = naming->kind || naming->is_forest_area, .kind = naming->kind, .item = "", .chosen = ""};
    for (size_t free = 0; free < reader->free.count && meaning->is_used; free++)
        TRY(read_detail(reader, all, combination, free, &item, &land));
    if (!meaning->is_used) return true;
    meaning->is_total_volume = naming->kind && naming->kind->measure == VOLUME_PER_AREA && !naming->is_mean;
    if (naming->kind)
        TRY(vocabulary_read_item(reader->vocabulary, place, naming->kind, or_key(reader, item, "item"),
                                 &meaning->item));
    return read_land(reader, place, or_key(reader, land, "class"), &meaning->land);
}

static void list_free_dimensions(Reader *reader, const RegionIndex *known) {
    Facts *facts = reader->facts;
    const ActivityColumns *columns = &reader->columns;
    bool *claimed = NEW(reader->arena, bool, facts->dimensions.count);
    facts->names_columns = false;
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        Dimension *dimension = &facts->dimensions.items[i];
        if (dimension->column == columns->activity || dimension->column == columns->item ||
            dimension->column == columns->land_class)
            dimension->column = NO_COLUMN;
        EACH (label, dimension->labels)
            claimed[i] |= dimension->column == NO_COLUMN && vocabulary_kind(reader->vocabulary, label->text);
    }
    table_regions_detect(facts, columns->region, known, claimed);
    for (size_t i = 0; i < facts->dimensions.count; i++)
        if (facts->dimensions.items[i].column == NO_COLUMN) PUSH(reader->arena, reader->free, i);
}

/* The key `activity` picks among the activities that the labels name, or names that of a table with none. */
static bool settle_kinds(Reader *reader, Combinations *all) {
    const Document *document = reader->facts->document;
    const char *given = document_key(reader->arena, document, "activity");
    const ActivityKind *wanted = NULL;
    if (*given) TRY(vocabulary_read_kind(reader->vocabulary, document->name, given, &wanted));
    bool is_named = false;
    EACH (each, *all) is_named |= each->naming.kind && (!wanted || each->naming.kind == wanted);
    bool has_forest_area = false;
    EACH (each, *all) has_forest_area |= each->naming.is_forest_area;
    if (!is_named && !wanted && !has_forest_area) wanted = reader->table_kind;
    EACH (each, *all) {
        if (wanted && each->naming.kind != wanted && !each->naming.is_forest_area)
            each->naming.kind = is_named ? NULL : wanted;
    }
    if (is_named || wanted || has_forest_area) return true;
    return REFUSE(
        reader->job, "table_without_activity",
        "%s has no column 'activity', and no measure that toji knows. Name it, as `{path: FILE, activity: NAME}`. %s",
        document->name, text_advice(reader->job->arena, "", reader->vocabulary->factors->catalogue->kind_names));
}

static void tell_of_unused(const Reader *reader, const Combinations *all) {
    Names unused = {0};
    EACH (each, *all) {
        if (each->naming.kind || each->naming.is_forest_area) continue;
        Texts labels = {0};
        EACH (index, reader->free)
            if (*fact_label(reader->facts, each->fact, *index)->text)
                PUSH(reader->arena, labels, fact_label(reader->facts, each->fact, *index)->text);
        names_add(reader->arena, &unused, text_join(reader->arena, labels.items, labels.count, " "));
    }
    if (!unused.list.count) return;
    const char *names = text_some(reader->arena, &unused.list, 6);
    reading_note(reader->job, reader->facts->document, "not used: %s", names);
    job_warn(reader->job, NO_STAKE, "measures_unused", "%s: toji has no use for %s", reader->facts->document->name,
             names);
}

static bool read_other_form(Reader *reader, const RegionIndex *known, ActivityMeaning *meanings) {
    enum { MOST_COMBINATIONS = 2000 };
    Facts *facts = reader->facts;
    g_autoptr(GString) key = g_string_new("");
    Names keys = {0};
    Combinations all = {0};
    int *combination_of = NEW(reader->arena, int, facts->list.count);
    list_free_dimensions(reader, known);
    reader->table_kind = vocabulary_kind(reader->vocabulary, document_key(reader->arena, facts->document, "activity"));
    if (!reader->table_kind) reader->table_kind = kind_in_titles(reader);
    for (size_t i = 0; i < facts->list.count; i++) {
        const Fact *fact = &facts->list.items[i];
        g_string_truncate(key, 0);
        EACH (index, reader->free) g_string_append_printf(key, "%s\n", fact_label(facts, fact, *index)->text);
        combination_of[i] = names_add(reader->arena, &keys, key->str);
        if (keys.list.count > MOST_COMBINATIONS)
            return REFUSE(reader->job, "too_many_labels",
                          "%s has more than the limit of %d kinds of figure. If a column holds regions, say so, as "
                          "`{path: FILE, columns: {region: TITLE}}`",
                          facts->document->name, MOST_COMBINATIONS);
        if ((size_t)combination_of[i] == all.count)
            PUSH(reader->arena, all, (Combination){.fact = fact, .naming = naming_of(reader, fact)});
    }
    TRY(settle_kinds(reader, &all));
    tell_of_unused(reader, &all);
    EACH (each, all) TRY(read_combination(reader, &all, each));
    for (size_t i = 0; i < facts->list.count; i++) {
        Fact *fact = &facts->list.items[i];
        const Combination *combination = &all.items[combination_of[i]];
        meanings[i] = combination->meaning;
        /* Brackets after a measure hold its unit, known or not. */
        for (size_t free = 0; free < reader->free.count && !*fact->unit; free++)
            if (!*combination->naming.rests[free])
                fact->unit = fact_label(facts, fact, reader->free.items[free])->aside;
    }
    return true;
}

ActivityMeaning *activity_labels_read(Facts *facts, ActivityColumns columns, const Vocabulary *vocabulary,
                                      const ClassNamer *namer, const RegionIndex *known) {
    g_autoptr(Arena) arena = arena_open();
    Job *job = facts->job;
    Reader reader = {
        .job = job, .arena = arena, .facts = facts, .columns = columns, .vocabulary = vocabulary, .namer = namer};
    ActivityMeaning *meanings = NEW(job->arena, ActivityMeaning, facts->list.count);
    if (!is_own_form(&reader)) return read_other_form(&reader, known, meanings) ? meanings : NULL;
    EACH (dimension, facts->dimensions)
        if (dimension->column == NO_COLUMN) title_warn_unused(job, facts->document, dimension->title);
    Names keys = {0};
    size_t *first_with_key = NEW(arena, size_t, facts->list.count);
    for (size_t i = 0; i < facts->list.count && job->faults.count < MAX_FAULTS; i++) {
        const Fact *fact = &facts->list.items[i];
        g_autofree char *key =
            g_strjoin("\n", fact_cell(facts, fact, columns.activity), fact_cell(facts, fact, columns.item),
                      fact_cell(facts, fact, columns.land_class), NULL);
        size_t earlier_keys = keys.list.count;
        size_t number = (size_t)names_add(arena, &keys, key);
        if (number < earlier_keys) {
            meanings[i] = meanings[first_with_key[number]];
            continue;
        }
        first_with_key[number] = i;
        meanings[i].chosen = "";
        meanings[i].is_used = read_own_fact(&reader, fact, &meanings[i]);
    }
    return meanings;
}
