#include "draft/dated_fields.h"

#include "base/text.h"
#include "geo/field.h"
#include "io/year_scan.h"

/* The likeliest first. */
static const char *const STEMS_OF_CLASSES[] = {
    "jimok|지목",
    "^(?:l3_?)?(?:code|class|코드|분류)$",
    "cover|lulc|land_?use|피복|^(?:lc|lu|clc)$",
    "code|class|코드|분류",
};

int year_of_field(Arena *arena, const char *name, const char **stem) {
    const char *corine = text_capture(arena, "^code_?(90|00|06|12|18)$", name);
    if (corine) name = arena_format(arena, "code_%s%s", *corine == '9' ? "19" : "20", corine);
    int year = 0;
    const char *start = year_find(name, &year);
    if (!start || !year_only_in(&(Texts){&name, 1, 1})) return 0;
    Texts words =
        text_split(arena, arena_format(arena, "%.*s %s", (int)(start - name), name, start + YEAR_DIGITS), " _-.");
    *stem = text_keyword(arena, text_join(arena, words.items, words.count, "_"));
    return year;
}

static const char *likeliest_stem(Arena *arena, const Texts *names) {
    for (size_t i = 0; i < G_N_ELEMENTS(STEMS_OF_CLASSES); i++)
        EACH (name, *names) {
            const char *stem = NULL;
            if (year_of_field(arena, *name, &stem) && text_capture(arena, STEMS_OF_CLASSES[i], stem)) return stem;
        }
    return NULL;
}

DatedFields dated_fields_of(Job *job, const LayerFile *file, const YearGuess *file_year, const char *stem) {
    g_autoptr(Arena) arena = arena_open();
    OGRLayerH layer = file->polygons ? layer_file_open_polygons(job, arena, file) : NULL;
    Texts names = layer ? field_names(job->arena, layer) : (Texts){0};
    if (!stem) stem = likeliest_stem(arena, &names);
    DatedFields fields = {0};
    EACH (name, names) {
        const char *own_stem = NULL;
        int year = year_of_field(arena, *name, &own_stem);
        if (year && text_equal(own_stem, stem)) PUSH(job->arena, fields, (DatedField){*name, year});
    }
    EACH (field, fields)
        if (file_year->candidates.count == 1 && field->year == file_year->year) return (DatedFields){field, 1, 1};
    return fields;
}
