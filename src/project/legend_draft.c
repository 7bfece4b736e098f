#include "project/legend_draft.h"

#include "base/text.h"
#include "project/areas/table_classes.h"

/* The first that fits decides. */
static const char *const WORDS[][2] = {
    {"no ?data|unclassified|cloud|background|not observed", "nodata"},
    {"mangrove", "mangrove"},
    {"urban|built|settle|develop|artificial|residential|industr|commercial|road|impervious|시가", "settlement"},
    {"oil ?palm", "oil_palm"},
    {"orchard|vineyard|과수", "orchard"},
    {"rice|paddy|논", "paddy"},
    {"crop|agricult|arable|cultivat|농", "upland"},
    {"plantation", "plantation"},
    {"shrub|scrub", "shrubland"},
    {"savann", "savanna"},
    {"mixed.*(forest|wood)", "mixed_forest"},
    {"conifer|needle", "conifer"},
    {"broad.?lea", "broadleaf"},
    {"forest|tree|wood|산림", "forest"},
    {"wetland|marsh|swamp|bog|flooded|습지", "wetland"},
    {"grass|pasture|herb|meadow|rangeland|초지", "grassland"},
    {"reservoir", "flooded_land"},
    {"river|stream", "river"},
    {"water|lake|수역", "open_water"},
    {"snow|\\bice|glacier|rock", "other_land"},
    {"bare|barren|sand|sparse|나지", "bare"},
};

static const char *class_by_word(Arena *arena, const char *label) {
    for (size_t i = 0; i < G_N_ELEMENTS(WORDS); i++)
        if (text_capture(arena, WORDS[i][0], label)) return WORDS[i][1];
    return "";
}

enum { NOTE = 7 };

Table *legend_draft(Job *job, const char *file_name, const Swatches *swatches) {
    Arena *arena = job->arena;
    TRY(swatches->count || REFUSE(job, "palette_empty",
                                  "%s names no codes. Write a legend with the columns code,class,category", file_name));
    LandClasses classes = {0};
    Texts labels = {0};
    classes_init(arena, &classes);
    EACH (swatch, *swatches) PUSH(arena, labels, swatch->label);
    ClassNamer namer = class_namer_open(job, NULL, &classes, &labels);
    Table *draft = table_open(arena, "code,class,category,like,managed,label,colour,note");
    EACH (swatch, *swatches) {
        const char *named = *swatch->label ? class_namer_read(&namer, swatch->label) : NULL;
        const char *name = named ? named : class_by_word(arena, swatch->label);
        int category = class_namer_category(&namer, name);
        const char *note = *name ? _("CHECK: guessed from the label") : _("CHECK: give it a class");
        ADD_ROW(draft, TEXT(swatch->code), TEXT(name), TEXT(category < 0 ? "" : CATEGORY_NAMES[category]), TEXT(""),
                TEXT(""), TEXT(swatch->label), TEXT(swatch->colour), TEXT(named ? "" : note));
    }
    draft->caption = _("A draft. Save it with -o FILE, and settle the rows marked CHECK.");
    return draft;
}

bool legend_from_palette(Job *job, Document *document) {
    Swatches swatches = palette_read(job, document);
    const Table *draft = legend_draft(job, document->name, &swatches);
    TRY(draft);
    for (size_t row = 0; row < draft->row_count; row++)
        if (*table_row(draft, row)[NOTE].text)
            return REFUSE(
                job, "palette_needs_classes",
                "%s does not say which class the code %s is. Draft a legend with `toji legends %s -o legend.csv`, "
                "and settle its rows",
                document->name, table_row(draft, row)->text, document->name);
    GString *csv = g_string_new("");
    table_append_csv_header(draft, csv);
    table_append_csv_rows(draft, csv);
    document->size = csv->len;
    document->data = arena_take(job->arena, g_string_free(csv, false));
    return true;
}
