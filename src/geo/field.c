#include "geo/field.h"

#include "base/text.h"

#include <float.h>
#include <string.h>

enum { SAMPLED_FEATURES = 2000 };

/* CP949 is EUC-KR with the syllables that it lacks, such as 똠. */
static const char *iconv_name(Arena *arena, const char *encoding) {
    const char *page = text_capture(arena, "^(?:ansi|oem)?[ _]?(\\d{3,4})$", encoding);
    if (text_among(text_keyword(arena, encoding), "euc_kr|euckr|949|ms949|windows_949|uhc|ks_c_5601_1987|ksc5601"))
        return "CP949";
    return page ? arena_format(arena, "CP%s", page) : encoding;
}

/* A .cpg, or else the .dbf's own mark; "" if there is neither. */
static const char *declared_encoding(Arena *arena, OGRLayerH layer) {
    const char *declared = GDALGetMetadataItem(layer, "ENCODING_FROM_CPG", "SHAPEFILE");
    if (text_empty(declared)) declared = GDALGetMetadataItem(layer, "ENCODING_FROM_LDID", "SHAPEFILE");
    return arena_text(arena, declared ? declared : "");
}

/* Accents stand within words of plain letters, and Hangul does not. */
static bool has_accented_words(const char *text) {
    size_t runs = 0;
    size_t in_words = 0;
    for (const char *at = text; *at; at++) {
        if ((uint8_t)*at < 0x80) continue;
        const char *start = at;
        while ((uint8_t)at[1] >= 0x80) at++;
        runs++;
        in_words += at - start < 2 && ((start > text && g_ascii_isalpha(start[-1])) || g_ascii_isalpha(at[1]));
    }
    return 2 * in_words > runs;
}

/* NULL for UTF-8. Korean files often claim UTF-8 or a Western code page, so those claims are tested. */
static const char *encoding_of(Arena *arena, const char *declared, const char *sample) {
    const char *keyword = text_keyword(arena, declared);
    bool is_western = text_among(keyword, "iso_8859_1|iso_8859_15|cp1252|windows_1252|latin1|cp437|cp850");
    if (reads_as_utf8(arena, sample)) return NULL;
    if (*keyword && !is_western && !text_among(keyword, "utf_8|utf8|cp65001|system|ansi|oem")) return declared;
    if (korean_from_cp949(arena, sample) && !(is_western && has_accented_words(sample))) return "CP949";
    /* Windows marks its own code page as ISO 8859-1. */
    if (text_equal(keyword, "iso_8859_1")) return "CP1252";
    return is_western ? declared : NULL;
}

Texts field_names(Arena *arena, OGRLayerH layer) {
    Texts names = {0};
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
    for (int i = 0; i < OGR_FD_GetFieldCount(definition); i++) {
        const char *raw = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, i));
        const char *encoding = encoding_of(arena, declared_encoding(arena, layer), raw);
        const char *decoded =
            encoding ? arena_take(arena, g_convert(raw, -1, "UTF-8", iconv_name(arena, encoding), NULL, NULL, NULL))
                     : NULL;
        PUSH(arena, names, text_clean(arena, decoded ? decoded : raw));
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
    field->encoding = iconv_name(field->arena, encoding);
    field->converter = g_iconv_open("UTF-8", field->encoding);
    if ((intptr_t)field->converter == -1)
        return REFUSE(job, "encoding_unknown",
                      "%s: the encoding '%s' is not known. Set `encoding:` to CP949, UTF-8 or another iconv name",
                      field->file->path, encoding);
    arena_adopt(field->arena, field->converter, close_converter);
    return true;
}

static bool settle_encoding(Job *job, Field *field, const char *sample) {
    return use_encoding(job, field, encoding_of(field->arena, field->declared, sample));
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
    *field = (Field){
        .file = file, .arena = arena, .index = -1, .declared = declared_encoding(arena, layer), .prefix = spec->prefix};
    Texts names = field_names(arena, layer);
    for (size_t i = 0; !layer_spec_is_outline(spec) && i < names.count; i++)
        if (name ? text_equal(name, names.items[i]) || (field->index < 0 && !g_ascii_strcasecmp(name, names.items[i]))
                 : names.count == 1)
            field->index = (int)i;
    skip_other_fields(arena, layer, field->index);
    if (layer_spec_is_outline(spec)) return true;
    if (field->index < 0 || !names.count)
        return REFUSE(job, "field_choice", "%s: %s %s. Set `field:` to one of: %s", spec->place, file->path,
                      name ? say(arena, "has no field '%s'", name) : _("needs a field"),
                      names.count ? text_some(arena, &names, 30) : _("(it has none; is its .dbf missing?)"));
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
        bool has_lost_digits = fabs(number) > 0x1p53 && (!field->prefix || field->prefix > DBL_DIG);
        TRY(!has_lost_digits || REFUSE(job, "code_too_long_for_real",
                                       "%s, feature %lld: the field %s holds a long code as a real number, which has "
                                       "lost its last digits. Use "
                                       "a field of text, or a `prefix:` of up to 15",
                                       field->file->path, OGR_F_GetFID(feature), field->name));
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
