#include "project/areas/table_classes.h"

#include "base/text.h"

static const LegendEntry *find_by_name(const Legend *legend, const char *text) {
    return g_str_is_ascii(text) ? NULL : legend_find(legend, text);
}

static size_t known_count(const Legend *legend, const Texts *labels) {
    size_t count = 0;
    EACH (label, *labels) count += find_by_name(legend, *label) != NULL;
    return count;
}

ClassNamer class_namer_open(Job *job, const Legend *legend, LandClasses *classes, const Texts *labels) {
    static const char *const KOREAN[] = {"kr-landcover", "kr-landcover-old", "kr-jimok"};
    ClassNamer namer = {.job = job, .legend = legend, .classes = classes};
    bool has_korean = false;
    EACH (label, *labels) has_korean |= !g_str_is_ascii(*label);
    size_t most_known = 0;
    for (size_t i = 0; has_korean && i < G_N_ELEMENTS(KOREAN); i++) {
        Document document;
        LandClasses its_classes = {0};
        classes_init(job->arena, &its_classes);
        if (!document_find(job, KOREAN[i], "legends", NULL, KOREAN[i], &document)) continue;
        const Legend *korean = legend_read(job, &document, ROLE_EPOCH, &its_classes);
        PUSH(job->arena, namer.korean, korean);
        if (known_count(korean, labels) <= most_known) continue;
        most_known = known_count(korean, labels);
        namer.korean.items[i] = namer.korean.items[0];
        namer.korean.items[0] = korean;
    }
    return namer;
}

const char *class_namer_read_label(const ClassNamer *namer, const char *text) {
    const LegendEntry *entry = namer->legend && !g_ascii_isdigit(*text) ? legend_find(namer->legend, text) : NULL;
    return entry ? entry->value : NULL;
}

const char *class_namer_read(const ClassNamer *namer, const char *text) {
    Arena *arena = namer->job->arena;
    const LegendEntry *entry = namer->legend ? legend_find(namer->legend, text) : NULL;
    if (entry) return entry->value;
    const char *compact = text_compact(arena, text);
    const char *const spellings[] = {text, compact};
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++) {
        const char *name = class_name_parse(spellings[i]);
        const BuiltinClass *builtin = builtin_class_find(name);
        if (classes_find(namer->classes, name) >= 0) return name;
        if (builtin) return g_str_is_ascii(name) ? name : builtin->name;
        if (category_parse(name) >= 0) return CATEGORY_NAMES[category_parse(name)];
    }
    EACH (land_class, *namer->classes)
        if (text_equal(compact, text_compact(arena, land_class->name))) return land_class->name;
    EACH (korean, namer->korean)
        if ((entry = find_by_name(*korean, text))) return entry->value;
    return NULL;
}

int class_namer_category(const ClassNamer *namer, const char *name) {
    int known = classes_find(namer->classes, name);
    if (known >= 0) return known > CLASS_UNCLASSIFIED ? (int)namer->classes->items[known].category : -1;
    return builtin_class_category(name) >= 0 ? builtin_class_category(name) : category_parse(name);
}

int class_namer_number(const ClassNamer *namer, const char *name) {
    int known = classes_find(namer->classes, name);
    if (known >= 0) return known;
    return classes_ensure(namer->job->arena, namer->classes, name, (Category)class_namer_category(namer, name));
}
