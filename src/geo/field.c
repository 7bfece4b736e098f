#include "geo/field.h"

#include "base/text.h"

#include <string.h>

enum { SAMPLED_FEATURES = 2000 };

Texts field_names(Arena *arena, OGRLayerH layer) {
    Texts names = {0};
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
    for (int i = 0; i < OGR_FD_GetFieldCount(definition); i++) {
        const char *raw = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, i));
        const char *korean = reads_as_utf8(arena, raw) ? NULL : korean_from_cp949(arena, raw);
        PUSH(arena, names, text_clean(arena, korean ? korean : raw));
    }
    return names;
}

bool starts_as_lot_number(const char *text) {
    if (g_str_has_prefix(text, "산")) text += strlen("산");
    return g_ascii_isdigit(text[strspn(text, " ")]);
}

static void close_converter(void *converter) {
    g_iconv_close(converter);
}

static bool use_encoding(Job *job, Field *field, const char *encoding) {
    field->encoding_settled = true;
    const char *keyword = encoding ? text_keyword(field->arena, encoding) : "utf8";
    if (text_among(keyword, "utf_8|utf8")) return true;
    /* CP949 is EUC-KR with the syllables that it lacks, such as 똠. */
    field->encoding = text_among(keyword, "euc_kr|euckr|949|ms949|windows_949|uhc") ? "CP949" : encoding;
    field->converter = g_iconv_open("UTF-8", field->encoding);
    if ((intptr_t)field->converter == -1)
        return REFUSE(job, "encoding_unknown",
                      "%s: the encoding '%s' is not known. Set `encoding:` to CP949, UTF-8 or another iconv name",
                      field->file->path, encoding);
    arena_adopt(field->arena, field->converter, close_converter);
    return true;
}

static bool settle_encoding(Job *job, Field *field, const char *sample) {
    const char *declared = field->declared ? text_keyword(field->arena, field->declared) : "";
    /* GDAL reports ISO-8859-1 for a .dbf that says nothing useful. */
    bool telling = *declared && !text_among(declared, "utf_8|iso_8859_1|cp1252");
    if (reads_as_utf8(field->arena, sample)) return use_encoding(job, field, NULL);
    if (telling) return use_encoding(job, field, field->declared);
    if (korean_from_cp949(field->arena, sample)) return use_encoding(job, field, "CP949");
    return use_encoding(job, field, text_equal(declared, "utf_8") ? NULL : field->declared);
}

static void skip_other_fields(Arena *arena, OGRLayerH layer, int kept) {
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
    Texts skipped = {0};
    for (int i = 0; i < OGR_FD_GetFieldCount(definition); i++)
        if (i != kept) PUSH(arena, skipped, OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, i)));
    PUSH(arena, skipped, NULL);
    OGR_L_SetIgnoredFields(layer, skipped.items);
}

static bool sample_values(Job *job, OGRLayerH layer, Field *field) {
    g_autoptr(GString) sample = g_string_new("");
    OGRFeatureH feature = NULL;
    OGR_L_ResetReading(layer);
    for (int i = 0; i < SAMPLED_FEATURES && (feature = OGR_L_GetNextFeature(layer)); i++) {
        const char *raw = OGR_F_GetFieldAsString(feature, field->index);
        bool ascii = g_str_is_ascii(raw);
        if (!ascii) g_string_append_c(g_string_append(sample, raw), '\n');
        field->lot_numbers |= ascii ? g_ascii_isdigit(*raw) && strchr(raw, '-') : strpbrk(raw, "0123456789") != NULL;
        OGR_F_Destroy(feature);
    }
    OGR_L_ResetReading(layer);
    if (field->encoding_settled || !sample->len) return true;
    return settle_encoding(job, field, sample->str);
}

bool field_open(Job *job, Arena *arena, const LayerSpec *spec, const LayerFile *file, OGRLayerH layer, const char *name,
                Field *field) {
    *field = (Field){.file = file,
                     .arena = arena,
                     .index = -1,
                     .declared = arena_text(arena, GDALGetMetadataItem(layer, "SOURCE_ENCODING", "SHAPEFILE"))};
    Texts names = field_names(arena, layer);
    for (size_t i = 0; spec->role != ROLE_BOUNDARY && i < names.count; i++)
        if (name ? text_equal(name, names.items[i]) || (field->index < 0 && !g_ascii_strcasecmp(name, names.items[i]))
                 : names.count == 1)
            field->index = (int)i;
    skip_other_fields(arena, layer, field->index);
    if (spec->role == ROLE_BOUNDARY) return true;
    if (field->index < 0 || !names.count)
        return REFUSE(job, "field_choice", "%s: %s %s. Set `field:` to one of: %s", spec->place, file->path,
                      name ? arena_format(arena, "has no field '%s'", name) : "needs a field",
                      names.count ? text_some(arena, &names, 30) : "(it has none; is its .dbf missing?)");
    field->name = names.items[field->index];
    field->lot_numbers = text_among(text_keyword(arena, field->name), "jibun|지번");
    if (spec->encoding) TRY(use_encoding(job, field, spec->encoding));
    return sample_values(job, layer, field);
}

static const char *decode(Field *field, const char *raw) {
    if (!field->encoding) return g_utf8_validate(raw, -1, NULL) ? raw : NULL;
    size_t left = strlen(raw);
    size_t room = 4 * left;
    RESERVE(field->arena, field->buffer, room + 1);
    char *in = (char *)raw;
    char *out = (char *)field->buffer.items;
    if (g_iconv(field->converter, &in, &left, &out, &room) == (size_t)-1) return NULL;
    *out = '\0';
    return (const char *)field->buffer.items;
}

const char *field_text(Job *job, Field *field, OGRFeatureH feature) {
    if (field->index < 0) return "inside";
    if (!OGR_F_IsFieldSetAndNotNull(feature, field->index)) return "";
    if (OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, field->index)) == OFTReal) {
        /* Shapefiles store the code 45 as 45.000000000000000. */
        double number = OGR_F_GetFieldAsDouble(feature, field->index);
        RESERVE(field->arena, field->buffer, G_ASCII_DTOSTR_BUF_SIZE);
        return g_ascii_formatd((char *)field->buffer.items, G_ASCII_DTOSTR_BUF_SIZE,
                               number == floor(number) ? "%.0f" : "%.15g", number);
    }
    const char *raw = OGR_F_GetFieldAsString(feature, field->index);
    if (g_str_is_ascii(raw)) return raw;
    if (!field->encoding_settled) TRY(settle_encoding(job, field, raw));
    const char *text = decode(field, raw);
    TRY(text ||
        REFUSE(job, "field_encoding_wrong",
               "%s, feature %lld: the field %s is not %s text. Set `encoding:`, for Korean files usually to CP949",
               field->file->path, OGR_F_GetFID(feature), field->name, field->encoding ? field->encoding : "UTF-8"));
    return text;
}
