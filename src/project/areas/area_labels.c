#include "project/areas/area_labels.h"

#include "base/text.h"
#include "tables/doubt.h"
#include "tables/reading.h"
#include "tables/regions/table_regions.h"
#include "tables/selection.h"
#include "tables/totals.h"

#include <string.h>

/* A total says so by its name, and a sum only by its figures. */
typedef enum { SAYS_UNKNOWN, SAYS_NOTHING, SAYS_AREA, SAYS_OTHER_MEASURE, SAYS_SUM, SAYS_TOTAL, SAYS_CLASS } Saying;

typedef struct {
    Saying saying;
    const char *land;
    bool is_measure; /* as 산림면적 is, besides naming a class */
} Sense;

typedef struct {
    Sense *senses; /* by label; NULL for a dimension that says nothing of the class */
    size_t counts[SAYS_CLASS + 1];
    size_t plain_classes; /* that are no measures */
} Reading;

typedef struct {
    Job *job;
    Arena *arena;
    Facts *facts;
    AreaColumns columns;
    const ClassNamer *namer;
    Reading *readings; /* by dimension */
    Names with_parts;  /* see `siblings_key` */
    bool takes_class_key;
} Reader;

bool refuse_unknown_class(Job *job, const char *place, const char *text) {
    return REFUSE(job, "table_class_unknown", "%s: '%s' is no class or category. List it in a `legend:`. %s", place,
                  text, text_advice(job->arena, text, BUILTIN_CLASS_NAMES));
}

/* What is left of "논 면적" or "area of forest" without the word for area; NULL if it has none. */
static const char *without_area_word(Arena *arena, const char *compact) {
    static const char *const WORDS[] = {"면적계", "면적", "areaof", "area"};
    for (size_t i = 0; i < G_N_ELEMENTS(WORDS); i++) {
        if (g_str_has_suffix(compact, WORDS[i]))
            return arena_format(arena, "%.*s", (int)(strlen(compact) - strlen(WORDS[i])), compact);
        if (g_str_has_prefix(compact, WORDS[i])) return compact + strlen(WORDS[i]);
    }
    return NULL;
}

static Sense sense_of(const Reader *reader, const Label *label, bool titles_classes) {
    double scale = 0;
    const char *land = titles_classes ? class_namer_read(reader->namer, label->written) : NULL;
    if (land) return (Sense){SAYS_CLASS, land, false};
    if (*label->unit && text_is_unit(label->unit) && !unit_scale(AREA, label->unit, &scale) && *label->text)
        return (Sense){SAYS_OTHER_MEASURE, NULL, true};
    if (!*label->text || numeral_is_dash(label->text)) return (Sense){SAYS_NOTHING, NULL, false};
    if (label_is_total(label->text)) return (Sense){SAYS_TOTAL, NULL, false};
    land = class_namer_read(reader->namer, label->text);
    if (land) return (Sense){SAYS_CLASS, land, false};
    const char *compact = text_compact(reader->arena, label->text);
    if (label_is_other_measure(label->text)) return (Sense){SAYS_OTHER_MEASURE, NULL, true};
    const char *rest = without_area_word(reader->arena, compact);
    if (!rest) return (Sense){SAYS_UNKNOWN, NULL, false};
    if (!*rest || text_among(rest, "토지|국토|행정구역|land")) return (Sense){SAYS_AREA, NULL, true};
    if (label_is_total(rest)) return (Sense){SAYS_TOTAL, NULL, true};
    land = text_equal(rest, "경지") ? CATEGORY_NAMES[CROPLAND] : class_namer_read(reader->namer, rest);
    return (Sense){land ? SAYS_CLASS : SAYS_UNKNOWN, land, true};
}

static void read_dimension(const Reader *reader, size_t index) {
    const Dimension *dimension = &reader->facts->dimensions.items[index];
    Reading *reading = &reader->readings[index];
    *reading = (Reading){.senses = NEW(reader->arena, Sense, dimension->labels.count)};
    for (size_t i = 0; i < dimension->labels.count; i++) {
        Sense sense = sense_of(reader, &dimension->labels.items[i], dimension->column == reader->columns.land_class);
        reading->senses[i] = sense;
        reading->counts[sense.saying]++;
        reading->plain_classes += sense.saying == SAYS_CLASS && !sense.is_measure;
    }
}

static bool names_classes(const Reader *reader, size_t index) {
    return reader->facts->dimensions.items[index].column == reader->columns.land_class ||
           reader->readings[index].plain_classes;
}

static bool is_claimed(const Reading *reading) {
    size_t known = reading->counts[SAYS_CLASS] + reading->counts[SAYS_AREA] + reading->counts[SAYS_OTHER_MEASURE];
    return known && known >= reading->counts[SAYS_UNKNOWN];
}

static bool is_varied_and_unknown(const Reader *reader, size_t index) {
    const Dimension *dimension = &reader->facts->dimensions.items[index];
    const Reading *reading = &reader->readings[index];
    bool has_measure = reading->counts[SAYS_AREA] || reading->counts[SAYS_OTHER_MEASURE] || reading->counts[SAYS_CLASS];
    return reading->senses && dimension->column == NO_COLUMN && !dimension->is_chosen && !has_measure &&
           reading->counts[SAYS_UNKNOWN] > 1 && !(dimension->is_across && reading->counts[SAYS_NOTHING]);
}

/* Labels that mean nothing else are the classes, if the table has no others, and else its regions. */
static void place_unknown_dimensions(const Reader *reader) {
    Facts *facts = reader->facts;
    bool has_classes = *document_key(reader->arena, facts->document, "class");
    bool has_regions = false;
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        has_regions |= facts->dimensions.items[i].column == reader->columns.region;
        if (facts->dimensions.items[i].column == reader->columns.region) reader->readings[i] = (Reading){0};
        has_classes |= names_classes(reader, i) || reader->readings[i].counts[SAYS_CLASS];
        has_classes |= facts->dimensions.items[i].column == reader->columns.name;
    }
    for (size_t i = facts->dimensions.count; i-- && !(has_classes && has_regions);) {
        if (!is_varied_and_unknown(reader, i)) continue;
        facts->dimensions.items[i].column = has_classes ? reader->columns.region : reader->columns.land_class;
        if (has_classes) reader->readings[i] = (Reading){0};
        has_regions |= has_classes;
        has_classes = true;
    }
}

static bool read_dimensions(const Reader *reader, const RegionIndex *known) {
    Facts *facts = reader->facts;
    bool *claimed = NEW(reader->arena, bool, facts->dimensions.count);
    bool has_class_column = false;
    EACH (dimension, facts->dimensions) has_class_column |= dimension->column == reader->columns.land_class;
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        Dimension *dimension = &facts->dimensions.items[i];
        if (dimension->column == reader->columns.name && !has_class_column) dimension->column = NO_COLUMN;
        int column = dimension->column;
        bool is_free = column == NO_COLUMN && (dimension->is_across || !facts->names_columns);
        if (is_free || column == reader->columns.land_class || column == reader->columns.measure)
            read_dimension(reader, i);
        else if (column == NO_COLUMN)
            TRY(dimension_leave_out(facts, dimension));
        claimed[i] = is_claimed(&reader->readings[i]);
    }
    table_regions_detect(facts, reader->columns.region, known, claimed);
    place_unknown_dimensions(reader);
    return true;
}

static bool is_general(const char *land) {
    return category_parse(land) >= 0;
}

/* 산림 beside its types may be forest of no known type, or their total with 죽림 left unlisted. */
static bool check_category_is_apart(const Reader *reader, size_t index, size_t label, const bool *may_be_part) {
    const Facts *facts = reader->facts;
    const char *text = facts->dimensions.items[index].labels.items[label].text;
    if (!totals_are_checked(facts) || *document_key(reader->arena, facts->document, "indented")) return true;
    if (!label_is_nearly_sum(facts, index, label, may_be_part)) return true;
    return DOUBT(reader->job, facts->document, "category_may_be_total",
                 "%s: '%s' is nearly the sum of its classes, and may include them. If so, leave it or them out with "
                 "`{path: FILE, ignore: [...]}`. If it is other land, give `check_totals: no`",
                 facts->document->name, text);
}

/* 입목지 or 산림 may stand among its own parts. */
static bool find_sums(const Reader *reader, size_t index) {
    enum { MOST_TRIED = 50 };
    const Dimension *dimension = &reader->facts->dimensions.items[index];
    Sense *senses = reader->readings[index].senses;
    bool *may_be_part = NEW(reader->arena, bool, dimension->labels.count);
    size_t tried = 0;
    for (size_t i = 0; i < dimension->labels.count && tried < MOST_TRIED; i++) {
        bool is_class = senses[i].saying == SAYS_CLASS;
        if (senses[i].saying != SAYS_UNKNOWN && !(is_class && is_general(senses[i].land))) continue;
        size_t part_count = 0;
        for (size_t part = 0; part < dimension->labels.count; part++) {
            may_be_part[part] = senses[part].saying == SAYS_CLASS;
            if (may_be_part[part] && is_class)
                may_be_part[part] =
                    !is_general(senses[part].land) &&
                    class_namer_category(reader->namer, senses[part].land) == category_parse(senses[i].land);
            part_count += may_be_part[part];
        }
        tried += part_count > 1;
        if (part_count < 2) continue;
        if (!label_is_sum(reader->facts, index, i, may_be_part)) {
            if (is_class) TRY(check_category_is_apart(reader, index, i, may_be_part));
            continue;
        }
        senses[i] = (Sense){SAYS_SUM, NULL, false};
        job_warn(reader->job, NO_STAKE, "class_is_total",
                 "%s: '%s' is the sum of other classes, and is left out as their total", reader->facts->document->name,
                 dimension->labels.items[i].text);
    }
    return true;
}

/* The table's keys may have left out all figures with a label. */
static bool is_in_use(const Facts *facts, size_t dimension, size_t label) {
    EACH (fact, facts->list)
        if ((size_t)fact->labels[dimension] == label) return true;
    return false;
}

static bool is_alone_in_its_year(const Dimension *dimension, const Label *label) {
    EACH (other, dimension->labels)
        if (other != label && other->year == label->year) return false;
    return label->year;
}

/* In a dimension that names no classes. */
static bool settle_unknown_labels(const Reader *reader, size_t index) {
    const Dimension *dimension = &reader->facts->dimensions.items[index];
    const Reading *reading = &reader->readings[index];
    bool has_wanted = reading->counts[SAYS_AREA] || reading->counts[SAYS_CLASS] || reading->counts[SAYS_TOTAL] ||
                      (dimension->is_across && reading->counts[SAYS_NOTHING]);
    bool leaves_out = has_wanted && !dimension->is_chosen;
    for (size_t i = 0; i < dimension->labels.count; i++) {
        Sense *sense = &reading->senses[i];
        if (sense->saying == SAYS_TOTAL && !reading->counts[SAYS_CLASS]) sense->saying = SAYS_NOTHING;
        if (sense->saying != SAYS_UNKNOWN) continue;
        const Label *label = &dimension->labels.items[i];
        bool is_area = sense->is_measure || (*label->unit && unit_scale(AREA, label->unit, &(double){0}));
        bool holds_land = (is_area && reading->counts[SAYS_CLASS]) || is_alone_in_its_year(dimension, label);
        if (leaves_out && holds_land && is_in_use(reader->facts, index, i))
            TRY(DOUBT(reader->job, reader->facts->document, "area_of_unknown_land",
                      "%s: '%s' seems to be an area, but of no class that toji knows. List it in a `legend:`, or leave "
                      "it out "
                      "with `{path: FILE, ignore: %s}`",
                      reader->facts->document->name, label->written, label->text));
        sense->saying = leaves_out ? SAYS_OTHER_MEASURE : SAYS_AREA;
        if (leaves_out) title_warn_unused(reader->job, reader->facts->document, label->written);
    }
    if (!leaves_out && !dimension->is_chosen && reading->counts[SAYS_UNKNOWN] > 1)
        title_warn_unused(reader->job, reader->facts->document, dimension->title);
    return true;
}

static const Sense *sense_in(const Reader *reader, const Fact *fact, size_t dimension) {
    static const Sense SILENT = {SAYS_NOTHING, NULL, false};
    const Sense *senses = reader->readings[dimension].senses;
    return senses ? &senses[fact->labels[dimension]] : &SILENT;
}

/* What a figure shares with those that differ from it only in their class in one dimension. */
static const char *siblings_key(const Reader *reader, const Fact *fact, size_t dimension, GString *key) {
    g_string_printf(key, "%zu", dimension);
    for (size_t i = 0; i < reader->facts->dimensions.count; i++)
        if (i != dimension && sense_in(reader, fact, i)->saying == SAYS_CLASS)
            g_string_append_printf(key, "\n%s", fact_label(reader->facts, fact, i)->text);
    return key->str;
}

static bool has_parts(const Reader *reader, const Fact *fact, GString *key) {
    for (size_t i = 0; i < reader->facts->dimensions.count; i++) {
        Saying saying = sense_in(reader, fact, i)->saying;
        bool is_open = saying != SAYS_CLASS && saying != SAYS_UNKNOWN && reader->readings[i].counts[SAYS_CLASS];
        if (is_open && names_find(&reader->with_parts, siblings_key(reader, fact, i, key)) >= 0) return true;
    }
    return false;
}

/* Where a code has its name beside it, the name is surer: codes have changed their meaning over the years. */
static const char *land_by_name(const Reader *reader, const Fact *fact, const char *by_code) {
    const Facts *facts = reader->facts;
    const char *name = fact_cell(facts, fact, reader->columns.name);
    if (!*name) return by_code;
    if (!by_code) return class_namer_read(reader->namer, name);
    const char *by_name = class_namer_read_label(reader->namer, name);
    if (!by_name || text_equal(by_name, by_code)) return by_code;
    bool code_wins = *document_key(reader->arena, facts->document, "legend");
    job_warn(reader->job, UNKNOWN_STAKE, "code_and_name_differ",
             "%s: the code %s means %s, and its name '%s' means %s. It is read as %s", facts->document->name,
             fact_cell(facts, fact, reader->columns.land_class), by_code, name, by_name, code_wins ? by_code : by_name);
    return code_wins ? by_code : by_name;
}

/* The 28 columns from "전 지번수" on are one measure. */
static const char *measure_name(const Reader *reader, const char *text) {
    const char *space = strrchr(text, ' ');
    bool follows_class =
        space && class_namer_read(reader->namer, arena_format(reader->arena, "%.*s", (int)(space - text), text));
    return follows_class ? space + 1 : text;
}

static bool is_stratum(const Facts *facts, const Dimension *dimension) {
    return dimension->column != NO_COLUMN && text_choice(facts->columns[dimension->column].name, STRATUM_NAMES) >= 0;
}

static const char **path_of(const Reader *reader, const Fact *fact) {
    const Facts *facts = reader->facts;
    const char **path = NEW(reader->job->arena, const char *, facts->dimensions.count);
    const char *before = "";
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        const Dimension *dimension = &facts->dimensions.items[i];
        const char *text = fact_label(facts, fact, i)->text;
        Saying saying = sense_in(reader, fact, i)->saying;
        bool is_region = dimension->column == reader->columns.region;
        bool is_class = saying == SAYS_CLASS || saying == SAYS_UNKNOWN;
        if (reader->readings[i].senses)
            path[i] = is_class && !text_equal(text, before) ? text : "";
        else if (!is_region)
            path[i] = label_is_total(text) || !is_stratum(facts, dimension) ? "" : text;
        if (is_class) before = text;
    }
    return path;
}

static bool read_fact(Reader *reader, const Fact *fact, GString *scratch, AreaMeaning *meaning) {
    const Facts *facts = reader->facts;
    const char *unknown = NULL;
    bool says_total = false;
    *meaning = (AreaMeaning){.label = "", .category = -1};
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        if (sense_in(reader, fact, i)->saying != SAYS_OTHER_MEASURE) continue;
        const char *what = measure_name(reader, fact_label(facts, fact, i)->text);
        fact_settle(facts, fact, what, OUTCOME_LEFT_OUT, _("it is no area, so it is not read as land"));
        return true;
    }
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        if (sense_in(reader, fact, i)->saying != SAYS_SUM) continue;
        fact_settle(facts, fact, fact_label(facts, fact, i)->text, OUTCOME_TOTAL, NULL);
        return true;
    }
    meaning->path = path_of(reader, fact);
    g_string_assign(scratch, fact_cell(facts, fact, reader->columns.name));
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        const Sense *sense = sense_in(reader, fact, i);
        const Label *label = fact_label(facts, fact, i);
        if (sense->saying == SAYS_UNKNOWN) unknown = label->written;
        if (sense->saying == SAYS_CLASS && !(meaning->land && is_general(sense->land))) meaning->land = sense->land;
        says_total |= sense->saying == SAYS_TOTAL;
        if (sense->saying == SAYS_CLASS || sense->saying == SAYS_TOTAL || sense->saying == SAYS_UNKNOWN ||
            facts->dimensions.items[i].is_chosen)
            g_string_append_printf(scratch, "%s%s", scratch->len ? " " : "",
                                   label->year || *label->unit ? label->text : label->written);
    }
    meaning->label = arena_text(reader->job->arena, scratch->str);
    const char *named = says_total ? meaning->land : land_by_name(reader, fact, unknown ? NULL : meaning->land);
    if (unknown && (!named || says_total)) return refuse_unknown_class(reader->job, fact->place, unknown);
    meaning->land = named;
    bool is_total = says_total && !meaning->land;
    if (meaning->land && has_parts(reader, fact, scratch)) is_total = true;
    meaning->role = is_total ? AREA_TOTAL : AREA_OF_CLASS;
    if (is_total || meaning->land) return true;
    const char *given = document_key(reader->job->arena, facts->document, "class");
    reader->takes_class_key = true;
    meaning->land = *given ? class_namer_read(reader->namer, given) : NULL;
    if (meaning->land) return true;
    if (*given) return refuse_unknown_class(reader->job, facts->document->name, given);
    return REFUSE(reader->job, "area_without_class",
                  "%s: the figure has no class. Name it in a column `class`, or as `{path: FILE, class: NAME}`",
                  fact->place);
}

/* Brackets after 산림면적 hold its unit, known or not. */
static void take_asides_as_units(const Reader *reader) {
    EACH (fact, reader->facts->list)
        for (size_t i = 0; i < reader->facts->dimensions.count && !*fact->unit; i++)
            if (sense_in(reader, fact, i)->is_measure) fact->unit = fact_label(reader->facts, fact, i)->aside;
}

AreaMeaning *area_labels_read(Facts *facts, AreaColumns columns, const ClassNamer *namer, const RegionIndex *known) {
    g_autoptr(Arena) arena = arena_open();
    g_autoptr(GString) scratch = g_string_new("");
    Job *job = facts->job;
    Reader reader = {job,         arena, facts, columns, namer, NEW(arena, Reading, facts->dimensions.count),
                     {{0}, NULL}, false};
    TRY(read_dimensions(&reader, known));
    for (size_t i = 0; i < facts->dimensions.count; i++) {
        if (!reader.readings[i].senses) continue;
        if (reader.readings[i].counts[SAYS_CLASS] && !columns.keeps_sums) TRY(find_sums(&reader, i));
        if (!names_classes(&reader, i)) TRY(settle_unknown_labels(&reader, i));
    }
    take_asides_as_units(&reader);
    EACH (fact, facts->list)
        for (size_t i = 0; i < facts->dimensions.count; i++)
            if (sense_in(&reader, fact, i)->saying == SAYS_CLASS)
                names_add(arena, &reader.with_parts, siblings_key(&reader, fact, i, scratch));
    AreaMeaning *meanings = NEW(job->arena, AreaMeaning, facts->list.count);
    for (size_t i = 0; i < facts->list.count; i++) {
        TRY(read_fact(&reader, &facts->list.items[i], scratch, &meanings[i]));
        if (meanings[i].land) meanings[i].category = class_namer_category(namer, meanings[i].land);
        if (meanings[i].role == AREA_TOTAL) reading_note(job, facts->document, "total, skipped: %s", meanings[i].label);
    }
    TRY(facts_check_unused_columns(facts));
    if (!reader.takes_class_key) key_had_no_effect(job, facts->document, "class", _("every figure has its own"));
    return meanings;
}
