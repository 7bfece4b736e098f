#include "tables/formats/foreign.h"

#include "base/text.h"
#include "io/paths.h"

#include <string.h>

#define SAVE_AS N_("Save it as .xlsx or CSV")
#define COPY_OUT N_("Copy its table into a spreadsheet, and save that as .xlsx or CSV")
#define EXPORT N_("Export its table as CSV")
#define UNPACK N_("Unpack it, and give the table itself")

const ForeignFormat OLD_EXCEL = {N_("a workbook of Excel 95 or earlier"), SAVE_AS};
const ForeignFormat LOCKED_WORKBOOK = {N_("a workbook with a password"), N_("Save it again without the password")};
const ForeignFormat LOCKED_ZIP = {N_("a zip with a password"), UNPACK};
const ForeignFormat OTHER_ZIP = {N_("a zip packed by another method than Deflate"), UNPACK};
const ForeignFormat NESTED_ARCHIVE = {N_("an archive within an archive"), UNPACK};
const ForeignFormat OTHER_DATABASE = {N_("an SQLite database"), EXPORT};

static const ForeignFormat OPEN_DOCUMENT = {N_("an OpenDocument file (.ods, .odt)"), SAVE_AS};
static const ForeignFormat BINARY_EXCEL = {N_("a binary workbook (.xlsb)"), SAVE_AS};
static const ForeignFormat NUMBERS = {N_("a file of Apple Numbers or Pages"), EXPORT};
static const ForeignFormat WEB_ARCHIVE = {N_("a web archive (.mht)"), SAVE_AS};
static const ForeignFormat SYLK = {N_("a SYLK spreadsheet"), SAVE_AS};
static const ForeignFormat HANGUL = {N_("a Hangul document (.hwp, .hwpx)"), COPY_OUT};
static const ForeignFormat WORD = {N_("a Word document"), COPY_OUT};
static const ForeignFormat SLIDES = {N_("a PowerPoint presentation"), COPY_OUT};
static const ForeignFormat PDF = {N_("a PDF document"), COPY_OUT};
static const ForeignFormat IMAGE = {N_("an image or a raster"), N_("Give a table as .xlsx or CSV")};
static const ForeignFormat PARQUET = {N_("a Parquet or Arrow file"), EXPORT};
static const ForeignFormat HDF = {N_("a NetCDF or HDF file"), EXPORT};
static const ForeignFormat STATISTICAL = {N_("a file of SPSS, Stata or SAS"), EXPORT};
static const ForeignFormat ACCESS = {N_("an Access database"), EXPORT};
static const ForeignFormat DBASE = {N_("a dBASE table (.dbf)"), EXPORT};
static const ForeignFormat JSON = {N_("a JSON file"), EXPORT};
static const ForeignFormat OTHER_XML = {N_("XML other than Excel's"), EXPORT};
static const ForeignFormat BARE_PAGE = {N_("a web page with no table in it"),
                                        N_("Download the table again, as .xlsx or CSV")};
static const ForeignFormat SEVEN_ZIP = {N_("a 7z archive"), UNPACK};
static const ForeignFormat RAR = {N_("a RAR archive"), UNPACK};
static const ForeignFormat TAR = {N_("a tar archive"), UNPACK};
static const ForeignFormat ALZIP = {N_("an ALZip archive (.alz, .egg)"), UNPACK};
static const ForeignFormat COMPRESSED = {N_("a file packed with bzip2, xz or Zstandard"), UNPACK};

#define BYTES(text) text, sizeof(text) - 1

const ForeignFormat *foreign_file(const Document *document) {
    static const struct {
        size_t offset;
        const char *bytes;
        size_t size;
        const ForeignFormat *format;
    } SIGNATURES[] = {{0, BYTES("%PDF-"), &PDF},
                      {0, BYTES("{\\rtf"), &WORD},
                      {0, BYTES("HWP Document File"), &HANGUL},
                      {0, BYTES("\x09\0\x04\0"), &OLD_EXCEL},
                      {0, BYTES("\x09\x02\x06\0"), &OLD_EXCEL},
                      {0, BYTES("\x09\x04\x06\0"), &OLD_EXCEL},
                      {0, BYTES("\x09\x08\x08\0"), &OLD_EXCEL},
                      {0, BYTES("\x09\x08\x06\0"), &OLD_EXCEL},
                      {0, BYTES("PAR1\x15"), &PARQUET},
                      {0, BYTES("ARROW1\0"), &PARQUET},
                      {0, BYTES("\x89HDF"), &HDF},
                      {0, BYTES("CDF\x01"), &HDF},
                      {0, BYTES("CDF\x02"), &HDF},
                      {0, BYTES("$FL2"), &STATISTICAL},
                      {0, BYTES("<stata_dta>"), &STATISTICAL},
                      {12, BYTES("\xc2\xea\x81\x60"), &STATISTICAL},
                      {4, BYTES("Standard Jet DB"), &ACCESS},
                      {4, BYTES("Standard ACE DB"), &ACCESS},
                      {0, BYTES("\x89PNG"), &IMAGE},
                      {0, BYTES("\xff\xd8\xff"), &IMAGE},
                      {0, BYTES("II*\0"), &IMAGE},
                      {0, BYTES("II+\0"), &IMAGE},
                      {0, BYTES("MM\0*"), &IMAGE},
                      {0, BYTES("7z\xbc\xaf\x27\x1c"), &SEVEN_ZIP},
                      {0, BYTES("Rar!\x1a\x07"), &RAR},
                      {257, BYTES("ustar\0"), &TAR},
                      {257, BYTES("ustar  \0"), &TAR},
                      {0, BYTES("ALZ\x01"), &ALZIP},
                      {0, BYTES("EGGA\0"), &ALZIP},
                      {4, BYTES("1AY&SY"), &COMPRESSED},
                      {1, BYTES("7zXZ\0"), &COMPRESSED},
                      {0, BYTES("\x28\xb5\x2f\xfd"), &COMPRESSED}};
    for (size_t i = 0; i < G_N_ELEMENTS(SIGNATURES); i++)
        if (document->size >= SIGNATURES[i].offset + SIGNATURES[i].size &&
            !memcmp(document->data + SIGNATURES[i].offset, SIGNATURES[i].bytes, SIGNATURES[i].size))
            return SIGNATURES[i].format;
    bool is_dbase = path_has_extension(document->name, "dbf") && memchr(document->data, 0, document->size);
    return is_dbase ? &DBASE : NULL;
}

const ForeignFormat *foreign_text(const char *text) {
    enum { LOOKED_AT_BYTES = 1000 };
    static const struct {
        const char *pattern;
        const ForeignFormat *format;
    } STARTS[] = {{"(\\[\\s*)*\\{\\s*(\"[^\"]*\"\\s*:|\\})|\\[\\s*\\[\\s*[\"0-9]|\\[\\s*\\]\\s*$", &JSON},
                  {"MIME-Version:", &WEB_ARCHIVE},
                  {"ID;P[A-Z0-9;]*\\n[A-Z];", &SYLK},
                  {"(<\\?xml[^>]*>\\s*)?<office:document", &OPEN_DOCUMENT},
                  {"(<\\?xml[^>]*>\\s*)?<(!doctype html|html[\\s>])", &BARE_PAGE},
                  {"<\\?xml", &OTHER_XML}};
    text += strspn(text, " \t\n");
    if (!*text || !strchr("[{<MI", *text)) return NULL;
    g_autoptr(Arena) arena = arena_open();
    const char *start = arena_take(arena, g_strndup(text, LOOKED_AT_BYTES));
    for (size_t i = 0; i < G_N_ELEMENTS(STARTS); i++)
        if (text_capture(arena, arena_format(arena, "^(%s)", STARTS[i].pattern), start)) return STARTS[i].format;
    return NULL;
}

const ForeignFormat *foreign_part(const char *name) {
    static const struct {
        const char *name;
        const ForeignFormat *format;
    } PARTS[] = {{"EncryptedPackage", &LOCKED_WORKBOOK}, {"WordDocument", &WORD},
                 {"word/document.xml", &WORD},           {"PowerPoint Document", &SLIDES},
                 {"ppt/presentation.xml", &SLIDES},      {"FileHeader", &HANGUL},
                 {"Contents/header.xml", &HANGUL},       {"Contents/section0.xml", &HANGUL},
                 {"xl/workbook.bin", &BINARY_EXCEL},     {"content.xml", &OPEN_DOCUMENT},
                 {"Index/Document.iwa", &NUMBERS},       {"Index.zip", &NUMBERS}};
    for (size_t i = 0; i < G_N_ELEMENTS(PARTS); i++)
        if (!g_ascii_strcasecmp(name, PARTS[i].name)) return PARTS[i].format;
    return NULL;
}

bool refuse_foreign_format(Job *job, const char *file_name, const ForeignFormat *format) {
    return REFUSE(job, "format_not_read", "%s is %s, which toji does not read as a table. %s", file_name,
                  _(format->name), _(format->cure));
}
