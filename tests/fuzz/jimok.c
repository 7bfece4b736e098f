/* The input is a cadastre's attribute, a parcel to a line, in UTF-8 or CP949. */
#include "fuzz.h"

#include "base/text.h"
#include "geo/field.h"
#include "survey/layers/codebook.h"

#include <string.h>

static LandClasses classes;
static const Legend *legend;

bool fuzz_prepare(Job *job) {
    Document document;
    classes_init(job->arena, &classes);
    return document_find(job, "legend", "legends", NULL, "kr-jimok", &document) &&
           (legend = legend_read(job, &document, ROLE_EPOCH, &classes));
}

static const CodeSlot *look_up(Codebook *codebook, const char *text, bool lot_numbers) {
    g_autoptr(GString) scratch = g_string_new("");
    const char *code = codebook_code_of(codebook, text, lot_numbers, scratch);
    REQUIRE(g_utf8_validate(code, -1, NULL) && (g_str_has_prefix(text, code) || g_str_has_suffix(text, code)));
    uint16_t number = NO_SLOT;
    REQUIRE(codebook_slot(codebook, "parcels.shp", code, &number));
    const CodeSlot *slot = &codebook->slots[number];
    /* No parcel may drop out of the land, however odd its 지목. */
    REQUIRE(slot->value && text_equal(classes.items[slot->class_index].name, slot->value));
    REQUIRE(text_equal(codebook->slots[slot->first_alike].value, slot->value));
    return slot;
}

static void check_parcel(Codebook *codebook, LayerSpec *spec, const char *text) {
    for (spec->prefix = 2; spec->prefix; spec->prefix--) look_up(codebook, text, true);
    look_up(codebook, text, false);
    const CodeSlot *slot = look_up(codebook, text, true);
    if (!starts_as_lot_number(text) || !g_ascii_isdigit(text[strlen(text) - 1])) return;
    /* The lot number 2 is not the 지목 code 02. */
    REQUIRE(slot->class_index == CLASS_UNCLASSIFIED);
    REQUIRE(text_equal(look_up(codebook, arena_format(codebook->job->arena, "%s 답", text), true)->value, "paddy"));
}

bool fuzz_one(Job *job, const uint8_t *data, size_t size) {
    const char *raw = (const char *)document_of(job->arena, "parcels.dbf", data, size).data;
    const char *text = reads_as_utf8(job->arena, raw) ? raw : korean_from_cp949(job->arena, raw);
    if (!text) return true;
    LayerSpec spec = {.role = ROLE_EPOCH, .legend = legend};
    Codebook *codebook = codebook_open(job, &spec, &classes);
    codebook->polygons = true;
    g_auto(GStrv) parcels = g_strsplit(text, "\n", -1);
    for (char **parcel = parcels; *parcel; parcel++) check_parcel(codebook, &spec, *parcel);
    return true;
}
