#include "project/legend.h"

#include "base/builtin.h"
#include "base/limits.h"
#include "base/text.h"
#include "tables/sheet.h"

#include <string.h>

enum { CODE, CLASS, CATEGORY, LIKE, MANAGED, LABEL, COLOUR };

#define CODE_ALIASES "value|dn|gridcode|코드|분류코드|값"

static const SheetColumn LAND_COLUMNS[] = {{"code", CODE_ALIASES, COLUMN_REQUIRED},
                                           {"class", "class_name|분류|클래스|분류명|세부범주", COLUMN_REQUIRED},
                                           {"category", "ipcc_category|범주|토지이용범주|카테고리", 0},
                                           {"like", "준용|유사분류", 0},
                                           {"managed", "관리|관리여부", 0},
                                           {"label", "name|이름|명칭|라벨", 0},
                                           {"colour", "color|색|색상", 0},
                                           {0}};

static const SheetColumn STRATUM_COLUMNS[] = {{"code", CODE_ALIASES, COLUMN_REQUIRED},
                                              {"class",
                                               "soil|climate|ecozone|region|management|continent|forest_condition|"
                                               "condition|age|ages|stand_age|species|site_index|"
                                               "year|분류|토양|기후|생태지대|지역|관리|임령|수종|지위지수|연도",
                                               COLUMN_REQUIRED},
                                              {"category", "범주", 0},
                                              {"like", "", 0},
                                              {"managed", "", 0},
                                              {"label", "name|이름|명칭|라벨", 0},
                                              {"colour", "color|색|색상", 0},
                                              {0}};

const char *const ROLE_KEYS[] = {"regions",          "soil",   "climate",     "ecozone",   "management", "continent",
                                 "forest_condition", "epochs", "boundary",    "stand_age", "species",    "site_index",
                                 "felling",          "fire",   "factor_maps", "align_to",  NULL};

const char *role_noun(int role) {
    if (role < STRATUM_COUNT) return STRATUM_NAMES[role];
    if (role_is_of_losses(role)) return "year";
    return role == ROLE_STAND_AGE ? _("stand age") : ROLE_KEYS[role];
}

bool role_read_traits(int role, const char *text, uint16_t *traits) {
    if (role == ROLE_STAND_AGE) return ages_parse(text, &traits[LEAST_AGE], &traits[AGE_COUNT]);
    if (role == ROLE_SITE_INDEX) return site_index_parse(text, &traits[SITE_INDEX_DM]);
    if (role_is_of_losses(role)) return loss_year_parse(text, &traits[role == ROLE_FIRE ? FIRE_YEAR : FELLING_YEAR]);
    return true;
}

void classes_init(Arena *arena, LandClasses *classes) {
    PUSH(arena, *classes, (LandClass){"nodata", OTHER_LAND, "", true, "", ""});
    PUSH(arena, *classes, (LandClass){"unclassified", OTHER_LAND, "", true, "", ""});
}

int classes_find(const LandClasses *classes, const char *name) {
    for (size_t i = 0; i < classes->count; i++)
        if (!g_ascii_strcasecmp(classes->items[i].name, name)) return (int)i;
    return -1;
}

bool classes_check(Job *job, const char *place, const LandClasses *classes) {
    EACH (land_class, *classes) {
        const char *like = land_class->like;
        for (size_t steps = 0; *like; steps++) {
            int next = classes_find(classes, like);
            if (next < 0 && builtin_class_category(like) < 0)
                return REFUSE(job, "like_unknown", "%s: the legend makes '%s' like '%s', which is no class. %s", place,
                              land_class->name, like, text_advice(job->arena, like, BUILTIN_CLASS_NAMES));
            if (steps > classes->count)
                return REFUSE(job, "like_circular",
                              "%s: in the legend, `like` leads from '%s' round in a circle. End it at a built-in class",
                              place, land_class->name);
            like = next < 0 ? "" : classes->items[next].like;
        }
    }
    return true;
}

int classes_ensure(Arena *arena, LandClasses *classes, const char *name, Category category) {
    if (classes_find(classes, name) < 0 && classes->count <= MAX_CLASSES)
        PUSH(arena, *classes, (LandClass){name, category, "", true, "", ""});
    return classes_find(classes, name);
}

static bool read_managed(Job *job, const Sheet *sheet, size_t row, bool *managed) {
    const char *text = text_code(job->arena, sheet_text(sheet, row, MANAGED));
    *managed = !text_among(text, "no|n|false|0|아니오|아니요|비관리");
    if (!*managed || !*text || text_among(text, "yes|y|true|1|예|관리")) return true;
    return REFUSE(job, "managed_malformed", "%s: managed is '%s'. Write yes or no", sheet_place(job, sheet, row), text);
}

static bool read_colour(Job *job, const Sheet *sheet, size_t row, const char **colour) {
    const char *text = sheet_text(sheet, row, COLOUR);
    const char *digits = text + (*text == '#');
    *colour = *text ? text_code(job->arena, arena_format(job->arena, "#%s", digits)) : "";
    if (!*text || (strlen(digits) == 6 && strspn(digits, "0123456789abcdefABCDEF") == 6)) return true;
    return REFUSE(job, "colour_malformed", "%s: the colour '%s' is not understood. Write it as #rrggbb",
                  sheet_place(job, sheet, row), text);
}

static bool read_class(Job *job, const Sheet *sheet, size_t row, LegendEntry *entry, LandClasses *classes) {
    const char *category_text = sheet_text(sheet, row, CATEGORY);
    const char *place = sheet_place(job, sheet, row);
    LandClass read = {.name = class_name_parse(entry->value),
                      .like = class_name_parse(sheet_text(sheet, row, LIKE)),
                      .label = builtin_text("legends", sheet->name) ? "" : entry->label,
                      .colour = entry->colour};
    int known = classes_find(classes, read.name);
    entry->value = known < 0 ? read.name : classes->items[known].name;
    if (known == CLASS_NODATA || known == CLASS_UNCLASSIFIED) return true;
    int category = known < 0 ? builtin_class_category(read.name) : (int)classes->items[known].category;
    if (*category_text) category = category_parse(category_text);
    if (category < 0)
        return REFUSE(job, "category_unknown", "%s: '%s' is not a category. %s", place, category_text,
                      text_advice(job->arena, category_text, CATEGORY_NAMES));
    read.category = (Category)category;
    if (text_equal(read.like, read.name) || text_equal(read.like, "-")) read.like = "";
    TRY(read_managed(job, sheet, row, &read.managed));
    if (known < 0) {
        if (classes->count > MAX_CLASSES)
            return REFUSE(job, "too_many_classes",
                          "%s: more than the limit of %d classes. Let several codes share a class", place,
                          MAX_CLASSES - 1);
        PUSH(job->arena, *classes, read);
        return true;
    }
    LandClass *earlier = &classes->items[known];
    if (!*earlier->like) earlier->like = read.like;
    if (!text_equal(earlier->label, read.label)) earlier->label = ""; /* it labels a code, not the class */
    const char *differs = NULL;
    if (*sheet_text(sheet, row, MANAGED) && earlier->managed != read.managed) differs = "managed";
    if (*read.like && !text_equal(earlier->like, read.like)) differs = "like";
    if (earlier->category != read.category) differs = "category";
    if (!differs) return true;
    return REFUSE(
        job, "class_contradicted",
        "%s: the class '%s' has another `%s` in an earlier row or legend. Make them agree, or name two classes", place,
        read.name, differs);
}

static bool read_stratum(Job *job, const Sheet *sheet, size_t row, Stratum stratum, LegendEntry *entry) {
    const char *text = entry->value;
    entry->value = g_ascii_strcasecmp(text, "nodata") ? stratum_parse(stratum, text) : "nodata";
    if (entry->value) return true;
    return REFUSE(job, "stratum_value_unknown", "%s: '%s' is not a %s. %s", sheet_place(job, sheet, row), text,
                  STRATUM_NAMES[stratum], text_advice(job->arena, text, stratum_choices(stratum)));
}

static bool read_stand_value(Job *job, const Sheet *sheet, size_t row, int role, LegendEntry *entry) {
    uint16_t traits[TRAIT_COUNT];
    if (!g_ascii_strcasecmp(entry->value, "nodata")) entry->value = "nodata";
    entry->like = class_name_parse(sheet_text(sheet, row, LIKE));
    if (text_equal(entry->value, "nodata") || role_read_traits(role, entry->value, traits)) return true;
    return REFUSE(job, "stand_value_malformed", "%s: '%s' is not a %s. Give a number%s", sheet_place(job, sheet, row),
                  entry->value, role_noun(role),
                  role == ROLE_STAND_AGE ? _(" of years, or a range such as 21-30") : "");
}

/* False if the code already means something else. */
static bool add_code(Arena *arena, Legend *legend, const char *code, size_t entry) {
    size_t number = (size_t)names_add(arena, &legend->codes, text_code(arena, code));
    if (number == legend->entry_of_code.count) PUSH(arena, legend->entry_of_code, entry);
    return text_equal(legend->entries.items[legend->entry_of_code.items[number]].value,
                      legend->entries.items[entry].value);
}

/* "30-100" stays a code as well, since some maps have such codes. */
static void add_range(Arena *arena, Legend *legend, const char *code, size_t entry) {
    if (!strpbrk(code + 1, "-~\xe2")) return;
    const char *least = text_capture(arena, "^(-?\\d+) ?(?:-|~|–) ?-?\\d+$", code);
    const char *most = text_capture(arena, "^-?\\d+ ?(?:-|~|–) ?(-?\\d+)$", code);
    CodeRange range = {.entry = entry};
    if (least && text_to_number(least, &range.least) && text_to_number(most, &range.most))
        PUSH(arena, legend->ranges, range);
}

/* NULL also where ranges of different classes overlap. */
static const LegendEntry *find_in_ranges(const Legend *legend, const char *code) {
    const LegendEntry *found = NULL;
    double number = 0;
    if (!text_to_number(code, &number)) return NULL;
    EACH (range, legend->ranges) {
        const LegendEntry *entry = &legend->entries.items[range->entry];
        if (number < range->least || number > range->most) continue;
        if (found && !text_equal(found->value, entry->value)) return NULL;
        found = entry;
    }
    return found;
}

static bool read_row(Job *job, const Sheet *sheet, size_t row, int role, Legend *legend, LandClasses *classes) {
    Texts codes = text_split(job->arena, sheet_text(sheet, row, CODE), "|");
    LegendEntry entry = {.value = sheet_text(sheet, row, CLASS), .label = sheet_text(sheet, row, LABEL), .like = ""};
    if (!codes.count || !*entry.value)
        return REFUSE(job, "legend_cell_empty", "%s: the %s is empty. Give every row a code and a class",
                      sheet_place(job, sheet, row), codes.count ? "class" : "code");
    entry.codes = sheet_text(sheet, row, CODE);
    TRY(read_colour(job, sheet, row, &entry.colour));
    if (role == ROLE_EPOCH)
        TRY(read_class(job, sheet, row, &entry, classes));
    else if (role_is_of_stands(role))
        TRY(read_stand_value(job, sheet, row, role, &entry));
    else
        TRY(read_stratum(job, sheet, row, (Stratum)role, &entry));
    PUSH(job->arena, legend->entries, entry);
    EACH (code, codes) {
        /* A spreadsheet may have written the code 1 as "1,0". */
        const char *bare = g_str_has_suffix(*code, ",0") || g_str_has_suffix(*code, ",00")
                               ? g_strdelimit(arena_text(job->arena, *code), ",", '.')
                               : *code;
        add_range(job->arena, legend, bare, legend->entries.count - 1);
        if (!add_code(job->arena, legend, bare, legend->entries.count - 1))
            return REFUSE(job, "code_repeated", "%s: the code %s already stands for '%s'. Give each code one class",
                          sheet_place(job, sheet, row), *code, legend_find(legend, bare)->value);
    }
    return true;
}

Legend *legend_read(Job *job, const Document *document, int role, LandClasses *classes) {
    Sheet sheet;
    TRY(sheet_read(job, document, role == ROLE_EPOCH ? LAND_COLUMNS : STRATUM_COLUMNS, TABLE_OF_CODES, &sheet));
    Legend *legend = NEW(job->arena, Legend, 1);
    legend->document = *document;
    legend->has_classes = role == ROLE_EPOCH;
    bool ok = true;
    for (size_t row = 0; row < sheet.row_count && job->faults.count < MAX_FAULTS; row++)
        ok &= read_row(job, &sheet, row, role, legend, classes);
    /* Polygons often carry a class's name in place of its code. */
    for (size_t i = 0; i < legend->entries.count; i++) {
        const char *label = legend->entries.items[i].label;
        if (!*label || g_ascii_isdigit(*label)) continue;
        add_code(job->arena, legend, label, i);
        add_code(job->arena, legend, text_compact(job->arena, label), i);
    }
    legend->lists_jimok = role == ROLE_EPOCH && legend_find(legend, "답") && legend_find(legend, "대");
    return ok && sheet_close(&sheet, _("the codes of a legend")) ? legend : NULL;
}

const LegendEntry *legend_find(const Legend *legend, const char *code) {
    g_autoptr(Arena) arena = arena_open();
    int number = names_find(&legend->codes, text_code(arena, code));
    /* A name, unlike a number, is the same without its spaces and dots. */
    if (number < 0 && g_unichar_isalpha(g_utf8_get_char_validated(code, -1)))
        number = names_find(&legend->codes, text_compact(arena, code));
    return number < 0 ? find_in_ranges(legend, code) : &legend->entries.items[legend->entry_of_code.items[number]];
}

const LegendEntry *legend_find_name(const Legend *legend, const char *name) {
    const LegendEntry *found = legend_find(legend, name);
    EACH (entry, legend->entries)
        if (!found && !g_ascii_strcasecmp(entry->value, class_name_parse(name))) found = entry;
    return found;
}

/* A built-in legend's first line is "# role: description". */
int builtin_legend_role(const char *name) {
    const char *text = builtin_text("legends", name);
    for (int role = 0; text && role < ROLE_COUNT; role++)
        if (g_str_has_prefix(text + 2, ROLE_KEYS[role])) return role;
    return ROLE_EPOCH;
}

const char *builtin_legend_description(Arena *arena, const char *name) {
    const char *text = strchr(builtin_text("legends", name), ':') + 2;
    return arena_format(arena, "%.*s", (int)strcspn(text, "\n"), text);
}

const Legend *builtin_legend(Job *job, const char *name) {
    Document document;
    TRY(document_find(job, name, "legends", NULL, name, &document));
    return legend_read(job, &document, builtin_legend_role(name), NULL);
}

const char *species_with_kind(Arena *arena, const Legend *known, const char *name, const char *like) {
    const LegendEntry *entry = *like || g_ascii_isdigit(*name) ? NULL : legend_find_name(known, name);
    if (entry && *entry->like) return arena_format(arena, "%s|%s", entry->value, entry->like);
    if (!*like && builtin_class_category(name) == FOREST) like = name;
    return *like ? arena_format(arena, "%s|%s", name, like) : name;
}
