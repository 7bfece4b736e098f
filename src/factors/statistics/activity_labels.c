#include "factors/statistics/activity_labels.h"

#include "base/limits.h"
#include "base/text.h"
#include "tables/doubt.h"
#include "tables/reading.h"
#include "tables/regions/table_regions.h"
#include "tables/selection.h"

#include <string.h>

static const char FOREST_AREA[] = "산림면적|임야면적|forestarea";
static const char MEAN_STOCK[] =
    "평균임목축적|ha당임목축적|ha당평균임목축적|ha당축적|ha당평균축적|평균축적|growingstockperha";

typedef struct {
    LabelledTable table;
    ActivityColumns columns;
    const ActivityKind *table_kind; /* that the key `activity` or the titles name; or NULL */
    Names used_keys;                /* those of the keys `item` and `class` that some figure took */
} Reader;

static bool read_land(const Reader *reader, const char *place, const char *text, const char **land) {
    *land = "";
    if (!*text || text_equal(text, "-")) return true;
    *land = class_namer_read(reader->table.namer, text);
    if (*land && category_parse(*land) >= 0) *land = CATEGORY_NAMES[category_parse(*land)];
    int known = *land ? classes_find(reader->table.namer->classes, *land) : -1;
    if (known >= 0) *land = reader->table.namer->classes->items[known].name;
    if (*land && class_namer_category(reader->table.namer, *land) >= 0) return true;
    return REFUSE(reader->table.job, "activity_land_unknown",
                  "%s: '%s' is neither a class of the legend nor a category. %s", place, text,
                  text_advice(reader->table.job->arena, text, BUILTIN_CLASS_NAMES));
}

static const char *or_key(Reader *reader, const char *text, const char *key) {
    if (*text) return text;
    names_add(reader->table.arena, &reader->used_keys, key);
    return document_key(reader->table.job->arena, reader->table.facts->document, key);
}

static bool read_own_fact(Reader *reader, const Fact *fact, ActivityMeaning *meaning) {
    const Facts *facts = reader->table.facts;
    const char *texts[] = {"", "", ""};
    const int columns[] = {reader->columns.activity, reader->columns.item, reader->columns.land_class};
    for (size_t i = 0; i < facts->dimensions.count * G_N_ELEMENTS(columns); i++) {
        const Label *label = fact_label(facts, fact, i / G_N_ELEMENTS(columns));
        if (facts->dimensions.items[i / G_N_ELEMENTS(columns)].column == columns[i % G_N_ELEMENTS(columns)])
            texts[i % G_N_ELEMENTS(columns)] =
                *label->unit && strpbrk(label->written, "([") ? label->text : label->written;
    }
    TRY(vocabulary_read_kind(reader->table.vocabulary, fact->place, texts[0], &meaning->kind));
    TRY(vocabulary_read_item(reader->table.vocabulary, fact->place, meaning->kind, or_key(reader, texts[1], "item"),
                             &meaning->item));
    return read_land(reader, fact->place, or_key(reader, texts[2], "class"), &meaning->land);
}

/* 구분 heads activities in toji's own form, and regions or items in other tables. */
static bool is_own_form(const Reader *reader) {
    const Facts *facts = reader->table.facts;
    bool has_only_known = facts->names_columns;
    EACH (dimension, facts->dimensions) {
        EACH (label, dimension->labels) has_only_known &= !dimension->is_across || !*label->text;
        if (dimension->column != reader->columns.activity || !text_equal(dimension->title, "구분")) continue;
        bool names_any = false;
        EACH (label, dimension->labels) names_any |= vocabulary_kind(reader->table.vocabulary, label->text) != NULL;
        has_only_known &= names_any;
    }
    return has_only_known;
}

static const char *compact_label(const Reader *reader, const Fact *fact, size_t free) {
    return text_compact(reader->table.arena,
                        fact_label(reader->table.facts, fact, reader->table.free.items[free])->text);
}

/* Whether the label is one of the names, alone or joined to an item or a class, as in 한우 사육두수. */
static bool take_name(const Reader *reader, const ActivityKind *kind, const Texts *names, const char **label) {
    EACH (name, *names) {
        int rest_bytes = (int)strlen(*label) - (int)strlen(*name);
        const char *rest = NULL;
        if (g_str_has_prefix(*label, *name)) rest = *label + strlen(*name);
        if (g_str_has_suffix(*label, *name)) rest = arena_format(reader->table.arena, "%.*s", rest_bytes, *label);
        if (!rest || !label_is_detail(&reader->table, kind, rest)) continue;
        /* 대가축 are large animals, and not those on land of the 지목 대. */
        bool is_one_syllable = g_utf8_strlen(rest, -1) == 1 && !label_is_total(rest) && !text_among(rest, "논|밭");
        if (is_one_syllable && !(kind && vocabulary_item(reader->table.vocabulary, kind, rest))) continue;
        *label = rest;
        return true;
    }
    return false;
}

static const ActivityKind *kind_with_volume(const Reader *reader) {
    EACH (kind, reader->table.vocabulary->factors->catalogue->kinds)
        if ((*kind)->measure == VOLUME_PER_AREA) return *kind;
    return NULL;
}

static bool find_in_one_label(const Reader *reader, LabelSet *set, const char **label) {
    Texts names = text_split(reader->table.arena, FOREST_AREA, "|");
    set->is_forest_area = take_name(reader, NULL, &names, label);
    if (set->is_forest_area) return true;
    names = text_split(reader->table.arena, MEAN_STOCK, "|");
    set->is_mean = take_name(reader, NULL, &names, label);
    set->kind = set->is_mean ? kind_with_volume(reader) : vocabulary_kind(reader->table.vocabulary, *label);
    if (set->kind && !set->is_mean) *label = "";
    EACH (kind, reader->table.vocabulary->factors->catalogue->kinds) {
        if (set->kind) break;
        if (take_name(reader, *kind, vocabulary_names(reader->table.vocabulary, *kind), label)) set->kind = *kind;
    }
    return set->kind;
}

/* `paper` is an activity, but in a table of landfill it is an item. */
static bool is_item_of_another(const Reader *reader, const LabelSet *set, size_t free) {
    const char *label = set->rests[free];
    const ActivityKind *own = vocabulary_kind(reader->table.vocabulary, label);
    for (size_t i = 0; own && i <= reader->table.free.count; i++) {
        const ActivityKind *other = reader->table_kind;
        if (i < reader->table.free.count) other = vocabulary_kind(reader->table.vocabulary, set->rests[i]);
        if (other && other != own && vocabulary_item(reader->table.vocabulary, other, label)) return true;
    }
    return false;
}

static LabelSet label_set_of(const Reader *reader, const Fact *fact) {
    size_t count = reader->table.free.count;
    LabelSet set = {.fact = fact, .rests = NEW(reader->table.arena, const char *, count)};
    for (size_t i = 0; i < count; i++) set.rests[i] = compact_label(reader, fact, i);
    /* 미곡 may head a row, and 면적 a column. */
    for (size_t pair = 0; pair < count * count; pair++) {
        const char **first = &set.rests[pair / count];
        const char **second = &set.rests[pair % count];
        if (first == second || !**first || !**second) continue;
        set.kind =
            vocabulary_kind(reader->table.vocabulary, arena_format(reader->table.arena, "%s%s", *first, *second));
        if (!set.kind) continue;
        *first = *second = "";
        return set;
    }
    for (size_t i = 0; i < count; i++) {
        if (!*set.rests[i] || is_item_of_another(reader, &set, i)) continue;
        if (find_in_one_label(reader, &set, &set.rests[i])) return set;
    }
    return set;
}

static const ActivityKind *kind_in_titles(const Reader *reader) {
    Texts titles = {0};
    const ActivityKind *found = NULL;
    EACH (title, reader->table.facts->frame.margins.titles) PUSH(reader->table.arena, titles, *title);
    PUSH(reader->table.arena, titles,
         arena_take(reader->table.arena, g_filename_display_basename(reader->table.facts->document->name)));
    const char *all =
        text_compact(reader->table.arena, text_join(reader->table.arena, titles.items, titles.count, " "));
    /* Such a table is about the activity, and does not give its amount. */
    bool is_about = text_matches("증감|대비|지수|구성비|비중|changeon|changefrom|changein|index|percapita", all);
    if (is_about && !table_is_from_old_ledger(reader->table.facts->document)) return NULL;
    EACH (kind, reader->table.vocabulary->factors->catalogue->kinds) {
        const Texts *names = vocabulary_names(reader->table.vocabulary, *kind);
        EACH (name, *names) {
            /* Short words, such as 관리, turn up in any title. */
            if (g_utf8_strlen(*name, -1) < (g_str_is_ascii(*name) ? 8 : 4) || !strstr(all, *name)) continue;
            if (found && found != *kind) return NULL;
            found = *kind;
        }
    }
    return found;
}

static bool read_item_and_land(Reader *reader, LabelSet *set) {
    ActivityMeaning *meaning = &set->meaning;
    const char *place = set->fact->place;
    meaning->kind = set->kind;
    meaning->is_total_volume = set->kind && set->kind->measure == VOLUME_PER_AREA && !set->is_mean;
    if (meaning->role != FIGURE_PART) return true;
    if (set->kind)
        TRY(vocabulary_read_item(reader->table.vocabulary, place, set->kind, or_key(reader, meaning->item, "item"),
                                 &meaning->item));
    return read_land(reader, place, or_key(reader, meaning->land, "class"), &meaning->land);
}

static void list_free_dimensions(Reader *reader, const RegionIndex *known) {
    Facts *facts = reader->table.facts;
    const ActivityColumns *columns = &reader->columns;
    bool *claimed = NEW(reader->table.arena, bool, facts->dimensions.count);
    facts->names_columns = false;
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        Dimension *dimension = &facts->dimensions.items[i];
        if (dimension->column == columns->activity || dimension->column == columns->item ||
            dimension->column == columns->land_class)
            dimension->column = NO_COLUMN;
        EACH (label, dimension->labels)
            claimed[i] |= dimension->column == NO_COLUMN && vocabulary_kind(reader->table.vocabulary, label->text);
    }
    table_regions_detect(facts, columns->region, known, claimed);
    for (size_t i = 0; i < facts->dimensions.count; i++)
        if (facts->dimensions.items[i].column == NO_COLUMN) PUSH(reader->table.arena, reader->table.free, i);
}

/* The key `activity` picks among the activities that the labels name, or names that of a table with none. */
static bool settle_kinds(Reader *reader) {
    const Document *document = reader->table.facts->document;
    const char *given = document_key(reader->table.arena, document, "activity");
    const ActivityKind *wanted = NULL;
    if (*given) TRY(vocabulary_read_kind(reader->table.vocabulary, document->name, given, &wanted));
    bool is_named = false;
    EACH (each, reader->table.sets) is_named |= each->kind && (!wanted || each->kind == wanted);
    bool has_forest_area = false;
    EACH (each, reader->table.sets) has_forest_area |= each->is_forest_area;
    if (!is_named && !wanted && !has_forest_area) wanted = reader->table_kind;
    EACH (each, reader->table.sets) {
        if (wanted && each->kind != wanted && !each->is_forest_area) each->kind = is_named ? NULL : wanted;
    }
    if (is_named || wanted || has_forest_area) return true;
    return REFUSE(
        reader->table.job, "table_without_activity",
        "%s has no column 'activity', and no measure that toji knows. Name it, as `{path: FILE, activity: NAME}`. %s",
        document->name,
        text_advice(reader->table.job->arena, "", reader->table.vocabulary->factors->catalogue->kind_names));
}

/* The labels in the dimensions that name activities say enough of a measure that is none. */
static const char *title_of_unused(const Reader *reader, const LabelSet *set, const bool *names_activities) {
    const char *title = "";
    for (size_t free = 0; free < reader->table.free.count; free++) {
        const char *text = fact_label(reader->table.facts, set->fact, reader->table.free.items[free])->text;
        bool is_across = reader->table.facts->dimensions.items[reader->table.free.items[free]].is_across;
        if (*text && (names_activities[free] || (is_across && !*title))) title = text;
    }
    return *title ? title : fact_title(reader->table.facts, set->fact);
}

/* "당나귀류 사육두수" is no other measure, but an animal that toji does not know. */
static const ActivityKind *kind_within_labels(const Reader *reader, const LabelSet *set) {
    EACH (named, reader->table.sets) {
        if (!named->kind || (named > reader->table.sets.items && named->kind == named[-1].kind)) continue;
        for (size_t free = 0; free < reader->table.free.count; free++) {
            const char *label = set->rests[free];
            if (label_is_other_measure(label)) return NULL;
            EACH (name, *vocabulary_names(reader->table.vocabulary, named->kind)) {
                bool is_joined = g_str_has_prefix(label, *name) || g_str_has_suffix(label, *name);
                if (is_joined && g_utf8_strlen(*name, -1) > 2 && !text_equal(label, *name)) return named->kind;
            }
        }
    }
    return NULL;
}

static bool tell_of_unused(Reader *reader) {
    const Document *document = reader->table.facts->document;
    bool *names_activities = NEW(reader->table.arena, bool, reader->table.free.count);
    EACH (set, reader->table.sets)
        for (size_t free = 0; free < reader->table.free.count; free++)
            names_activities[free] |= !text_equal(set->rests[free], compact_label(reader, set->fact, free));
    Names unused = {0};
    EACH (set, reader->table.sets) {
        if (set->kind || set->is_forest_area) continue;
        set->meaning.title = title_of_unused(reader, set, names_activities);
        names_add(reader->table.arena, &unused, set->meaning.title);
        const ActivityKind *kind = set->has_amount ? kind_within_labels(reader, set) : NULL;
        if (kind)
            TRY(DOUBT(
                reader->table.job, document, "measure_in_doubt",
                "%s: '%s' names %s, but no item of it that toji knows. Name the item in a factor file, or leave it "
                "out with `{path: FILE, ignore: LABEL}`",
                set->fact->place, fact_title(reader->table.facts, set->fact), kind->name));
    }
    if (!unused.list.count) return true;
    const char *names = text_some(reader->table.arena, &unused.list, 6);
    reading_note(reader->table.job, document, "not used: %s", names);
    job_warn(reader->table.job, NO_STAKE, "measures_unused", "%s: toji has no use for %s", document->name, names);
    return true;
}

static bool has_amount(const Facts *facts, const Fact *fact) {
    double amount = 0;
    bool percent = false;
    NumeralResult result = numeral_parse(fact->value, facts->decimal_mark, &amount, &percent);
    return result == NUMERAL_OK ? amount != 0 : *fact->value && !numeral_is_dash(fact->value);
}

/* Returns the number of each fact's set, or NULL after a refusal. */
static const int *gather_label_sets(Reader *reader) {
    enum { MOST_SETS = 2000 };
    const Facts *facts = reader->table.facts;
    g_autoptr(GString) key = g_string_new("");
    Names keys = {0};
    int *set_of = NEW(reader->table.arena, int, facts->list.count);
    for (size_t i = 0; i < facts->list.count; i++) {
        const Fact *fact = &facts->list.items[i];
        g_string_truncate(key, 0);
        EACH (index, reader->table.free) g_string_append_printf(key, "%s\n", fact_label(facts, fact, *index)->text);
        set_of[i] = names_add(reader->table.arena, &keys, key->str);
        TRY(keys.list.count <= MOST_SETS ||
            REFUSE(reader->table.job, "too_many_labels",
                   "%s has more than the limit of %d kinds of figure. If a column holds regions, say so, as "
                   "`{path: FILE, columns: {region: TITLE}}`",
                   facts->document->name, MOST_SETS));
        if ((size_t)set_of[i] == reader->table.sets.count)
            PUSH(reader->table.arena, reader->table.sets, label_set_of(reader, fact));
        reader->table.sets.items[set_of[i]].has_amount |= has_amount(facts, fact);
    }
    return set_of;
}

static bool read_other_form(Reader *reader, const RegionIndex *known, ActivityMeaning *meanings) {
    Facts *facts = reader->table.facts;
    list_free_dimensions(reader, known);
    reader->table_kind =
        vocabulary_kind(reader->table.vocabulary, document_key(reader->table.arena, facts->document, "activity"));
    if (!reader->table_kind) reader->table_kind = kind_in_titles(reader);
    const int *set_of = gather_label_sets(reader);
    TRY(set_of);
    TRY(settle_kinds(reader));
    TRY(tell_of_unused(reader));
    TRY(activity_items_read(&reader->table));
    TRY(activity_wholes_check(&reader->table, set_of));
    EACH (set, reader->table.sets) {
        TRY(read_item_and_land(reader, set));
        if (set->meaning.title) continue;
        /* Finer parts are many, and one row of the receipt does for those of an activity. */
        bool is_finer = set->kind && set->meaning.role == FIGURE_APART && !text_empty(set->meaning.reason);
        set->meaning.title = is_finer ? set->kind->name : fact_title(facts, set->fact);
        if (set->meaning.role == FIGURE_TOTAL)
            reading_note(reader->table.job, facts->document, "total, skipped: %s", set->meaning.title);
    }
    for (size_t i = 0; i < facts->list.count; i++) {
        Fact *fact = &facts->list.items[i];
        const LabelSet *set = &reader->table.sets.items[set_of[i]];
        meanings[i] = set->meaning;
        /* Brackets after a measure hold its unit, known or not. */
        for (size_t free = 0; free < reader->table.free.count && !*fact->unit; free++)
            if (!*set->rests[free]) fact->unit = fact_label(facts, fact, reader->table.free.items[free])->aside;
    }
    return true;
}

/* In toji's own form, the key `activity` picks among the rows. */
static bool read_own_form(Reader *reader, ActivityMeaning *meanings) {
    const Facts *facts = reader->table.facts;
    const ActivityColumns *columns = &reader->columns;
    const char *given = document_key(reader->table.arena, facts->document, "activity");
    const ActivityKind *wanted = NULL;
    if (*given && !table_is_from_old_ledger(facts->document))
        TRY(vocabulary_read_kind(reader->table.vocabulary, facts->document->name, given, &wanted));
    EACH (dimension, facts->dimensions)
        if (dimension->column == NO_COLUMN) TRY(dimension_leave_out(facts, dimension));
    Names keys = {0};
    size_t *first_with_key = NEW(reader->table.arena, size_t, facts->list.count);
    for (size_t i = 0; i < facts->list.count && reader->table.job->faults.count < MAX_FAULTS; i++) {
        const Fact *fact = &facts->list.items[i];
        g_autofree char *key =
            g_strjoin("\n", fact_cell(facts, fact, columns->activity), fact_cell(facts, fact, columns->item),
                      fact_cell(facts, fact, columns->land_class), NULL);
        size_t earlier_keys = keys.list.count;
        size_t number = (size_t)names_add(reader->table.arena, &keys, key);
        if (number < earlier_keys) {
            meanings[i] = meanings[first_with_key[number]];
            continue;
        }
        first_with_key[number] = i;
        meanings[i] = (ActivityMeaning){
            .addend = "", .title = _("other activities"), .reason = _("the key `activity` does not name them")};
        if (read_own_fact(reader, fact, &meanings[i]) && (!wanted || meanings[i].kind == wanted))
            meanings[i].role = FIGURE_PART;
    }
    return true;
}

ActivityMeaning *activity_labels_read(Facts *facts, ActivityColumns columns, const Vocabulary *vocabulary,
                                      const ClassNamer *namer, const RegionIndex *known) {
    g_autoptr(Arena) arena = arena_open();
    Job *job = facts->job;
    Reader reader = {.table = {job, arena, facts, vocabulary, namer, {0}, {0}}, .columns = columns};
    ActivityMeaning *meanings = NEW(job->arena, ActivityMeaning, facts->list.count);
    TRY(is_own_form(&reader) ? read_own_form(&reader, meanings) : read_other_form(&reader, known, meanings));
    for (const char *const *key = (const char *const[]){"item", "class", NULL}; *key; key++)
        if (names_find(&reader.used_keys, *key) < 0)
            key_had_no_effect(job, facts->document, *key, _("every figure has its own"));
    return meanings;
}
