/* Records and their fields are named as in Microsoft's specification [MS-XLS]. */
#include "tables/formats/xls.h"

#include "tables/formats/number_format.h"
#include "tables/formats/rich_text.h"

#include <gsf/gsf.h>
#include <stdlib.h>
#include <string.h>

enum {
    RECORD_FORMULA = 0x06,
    RECORD_EOF = 0x0a,
    RECORD_DATE_1904 = 0x22,
    RECORD_FILE_PASS = 0x2f,
    RECORD_FONT = 0x31,
    RECORD_CONTINUE = 0x3c,
    RECORD_BOUND_SHEET = 0x85,
    RECORD_MUL_RK = 0xbd,
    RECORD_RSTRING = 0xd6,
    RECORD_XF = 0xe0,
    RECORD_MERGE_CELLS = 0xe5,
    RECORD_SST = 0xfc,
    RECORD_LABEL_SST = 0xfd,
    RECORD_RECALC_ID = 0x1c1,
    RECORD_NUMBER = 0x203,
    RECORD_LABEL = 0x204,
    RECORD_BOOL_ERR = 0x205,
    RECORD_STRING = 0x207,
    RECORD_RK = 0x27e,
    RECORD_FORMAT = 0x41e,
    RECORD_BOF = 0x809,
};
enum { BIFF8 = 0x600, FORMAT_IDS = 1 << 16, COLUMN_COUNT = 256 };

typedef struct {
    size_t start;
    const char *name;
} SheetStart;

/* A formula whose stored result is 0 or blank, as programs leave it that do not calculate. */
typedef struct {
    size_t worksheet;
    CellAddress at;
    bool is_zero;
    bool may_be_blank; /* it has "" in it, and stands in a column with no numbers */
} Placeholder;

typedef struct {
    Arena *arena, *scratch; /* the first is for the cells */
    const uint8_t *stream;
    size_t size, at, record_end;
    bool damaged;
    const ForeignFormat *foreign;
    VECTOR(TextLook) fonts;
    Texts strings;
    const char **formats; /* by id */
    VECTOR(int) style_formats, style_indents;
    VECTOR(SheetStart) starts;
    bool is_calculated; /* as some formula's result or the program that saved it shows */
    VECTOR(Placeholder) placeholders;
    CellGrid grid;
    size_t worksheet;
    bool has_numbers[COLUMN_COUNT];
    CellAddress formula; /* whose text is in the next record */
    int depth;           /* a chart is a substream within its worksheet's */
} Book;

static unsigned pair_at(const Book *book, size_t at) {
    return book->stream[at] | (unsigned)book->stream[at + 1] << 8;
}

/* Returns its type, or 0 at the end. */
static unsigned next_record(Book *book) {
    size_t start = book->record_end;
    if (start + 4 > book->size || start + 4 + pair_at(book, start + 2) > book->size) return 0;
    book->at = start + 4;
    book->record_end = book->at + pair_at(book, start + 2);
    return pair_at(book, start);
}

/* A little-endian field, which may lie in a continuation. */
static uint64_t take(Book *book, int byte_count) {
    uint64_t value = 0;
    for (int i = 0; i < byte_count && !book->damaged; i++) {
        if (book->at == book->record_end) book->damaged = next_record(book) != RECORD_CONTINUE;
        book->damaged |= book->at == book->record_end;
        if (!book->damaged) value |= (uint64_t)book->stream[book->at++] << 8 * i;
    }
    return value;
}

typedef struct {
    gunichar2 *letters;
    size_t count;
} WideText;

static void add_run(Book *book, RichText *rich, WideText run, TextLook look) {
    g_autofree char *piece = g_utf16_to_utf8(run.letters, (glong)run.count, NULL, NULL, NULL);
    book->damaged |= !piece;
    if (piece) rich_text_add(rich, piece, look);
}

/* Each run says at which letter it starts, and in which font. */
static const char *take_runs(Book *book, WideText text, size_t run_count) {
    enum { UNUSED_FONT_NUMBER = 4 };
    g_autoptr(Arena) arena = arena_open();
    RichText rich = rich_text_open(arena);
    TextLook look = {0};
    size_t done = 0;
    for (size_t i = 0; i < run_count && !book->damaged; i++) {
        size_t start = take(book, 2);
        size_t font = take(book, 2);
        start = CLAMP(start, done, text.count);
        add_run(book, &rich, (WideText){text.letters + done, start - done}, look);
        done = start;
        font -= font > UNUSED_FONT_NUMBER;
        look = font < book->fonts.count ? book->fonts.items[font] : (TextLook){0};
    }
    add_run(book, &rich, (WideText){text.letters + done, text.count - done}, look);
    return arena_text(book->scratch, rich.text->str);
}

enum { WIDE = 1, PHONETIC = 4, RICH = 8 };

static WideText take_letters(Book *book, Arena *arena, size_t count, uint64_t flags) {
    WideText text = {NEW(arena, gunichar2, count + 1), count};
    for (size_t i = 0; i < count && !book->damaged; i++) {
        /* Each continuation says again how wide the letters are. */
        if (book->at == book->record_end) flags = take(book, 1);
        text.letters[i] = (gunichar2)take(book, flags & WIDE ? 2 : 1);
    }
    return text;
}

static const char *take_string(Book *book, int count_bytes) {
    g_autoptr(Arena) arena = arena_open();
    size_t count = take(book, count_bytes);
    uint64_t flags = take(book, 1);
    size_t run_count = flags & RICH ? take(book, 2) : 0;
    size_t phonetic_bytes = flags & PHONETIC ? take(book, 4) : 0;
    const char *text = take_runs(book, take_letters(book, arena, count, flags), run_count);
    for (size_t i = 0; i < phonetic_bytes && !book->damaged; i++) take(book, 1);
    return text;
}

/* The older form of rich text, whose runs are counted after its letters. */
static const char *take_string_with_runs(Book *book) {
    g_autoptr(Arena) arena = arena_open();
    size_t count = take(book, 2);
    WideText text = take_letters(book, arena, count, take(book, 1));
    return take_runs(book, text, take(book, 2));
}

static double double_of(uint64_t bits) {
    double number = 0;
    memcpy(&number, &bits, sizeof number);
    return number;
}

static double rk_number(uint64_t rk) {
    enum { HUNDREDTHS = 1, WHOLE = 2, FLAGS = 3 };
    uint32_t bits = (uint32_t)rk & ~(uint32_t)FLAGS;
    double number = rk & WHOLE ? (double)(int32_t)bits / 4 : double_of((uint64_t)bits << 32);
    return rk & HUNDREDTHS ? number / 100 : number;
}

static const char *format_of(const Book *book, size_t style) {
    int id = style < book->style_formats.count ? book->style_formats.items[style] : 0;
    return book->formats[id] ? book->formats[id] : number_format_builtin(id);
}

static void put_number(Book *book, CellAddress at, size_t style, double number) {
    if (at.column < COLUMN_COUNT) book->has_numbers[at.column] = true;
    grid_put_number(book->arena, &book->grid, at, number, format_of(book, style));
}

static void put_text(Book *book, CellAddress at, size_t style, const char *text) {
    grid_put_text(book->arena, &book->grid, at, text, format_of(book, style));
}

static void put_flag_or_error(Book *book, CellAddress at, bool is_error, uint64_t value) {
    const char *flag = value & 0xff ? "true" : "false";
    grid_put(book->arena, &book->grid, at, is_error ? "#VALUE!" : flag);
}

static void read_formula(Book *book, CellAddress at, size_t style) {
    enum { TEXT_RESULT, FLAG_RESULT, ERROR_RESULT, EMPTY_RESULT };
    static const uint8_t EMPTY_TEXT_TOKEN[] = {0x17, 0};
    uint64_t result = take(book, 8);
    uint64_t kind = result & 0xff;
    bool is_number = result >> 48 != 0xffff;
    if (is_number)
        put_number(book, at, style, double_of(result));
    else if (kind == TEXT_RESULT)
        book->formula = at;
    else if (kind != EMPTY_RESULT)
        put_flag_or_error(book, at, kind == ERROR_RESULT, result >> 16);
    if (is_number ? result != 0 : kind != EMPTY_RESULT) {
        book->is_calculated = true;
        return;
    }
    bool has_empty_text =
        memmem(book->stream + book->at, book->record_end - book->at, EMPTY_TEXT_TOKEN, sizeof EMPTY_TEXT_TOKEN);
    PUSH(book->scratch, book->placeholders, (Placeholder){book->worksheet, at, is_number, has_empty_text});
}

static void read_cell(Book *book, unsigned type) {
    CellAddress at = {(int)take(book, 2) + 1, 0};
    at.column = take(book, 2);
    size_t style = take(book, 2);
    switch (type) {
    case RECORD_NUMBER:
        put_number(book, at, style, double_of(take(book, 8)));
        break;
    case RECORD_LABEL:
        put_text(book, at, style, take_string(book, 2));
        break;
    case RECORD_RSTRING:
        put_text(book, at, style, take_string_with_runs(book));
        break;
    case RECORD_LABEL_SST: {
        size_t index = take(book, 4);
        book->damaged |= index >= book->strings.count;
        if (!book->damaged) put_text(book, at, style, book->strings.items[index]);
        break;
    }
    case RECORD_BOOL_ERR: {
        uint64_t value = take(book, 2);
        put_flag_or_error(book, at, value >> 8 != 0, value);
        break;
    }
    case RECORD_FORMULA:
        read_formula(book, at, style);
        break;
    default: /* one RK number, or a run of them */
        put_number(book, at, style, rk_number(take(book, 4)));
        while (!book->damaged && book->record_end - book->at >= 6) {
            at.column++;
            style = take(book, 2);
            put_number(book, at, style, rk_number(take(book, 4)));
        }
    }
    if (style < book->style_indents.count)
        grid_indent(&book->grid, at, BLANKS_AN_INDENT * book->style_indents.items[style]);
}

static void read_merges(Book *book) {
    for (uint64_t count = take(book, 2); count && !book->damaged; count--) {
        CellAddress first = {(int)take(book, 2) + 1, 0};
        CellAddress last = {(int)take(book, 2) + 1, 0};
        first.column = take(book, 2);
        last.column = take(book, 2);
        grid_merge(book->arena, &book->grid, first, last);
    }
}

static void read_sheet_record(Book *book, unsigned type) {
    static const unsigned CELLS[] = {RECORD_NUMBER,  RECORD_LABEL, RECORD_LABEL_SST, RECORD_BOOL_ERR,
                                     RECORD_FORMULA, RECORD_RK,    RECORD_MUL_RK,    RECORD_RSTRING};
    for (size_t i = 0; i < G_N_ELEMENTS(CELLS); i++)
        if (type == CELLS[i]) read_cell(book, type);
    if (type == RECORD_STRING) grid_put(book->arena, &book->grid, book->formula, take_string(book, 2));
    if (type == RECORD_MERGE_CELLS) read_merges(book);
}

static TextLook take_font(Book *book) {
    enum { TWIPS_PER_PT = 20, STRUCK_OUT = 8, SUPERSCRIPT = 1, SUBSCRIPT = 2 };
    double size_pt = (double)take(book, 2) / TWIPS_PER_PT;
    bool is_struck_out = take(book, 2) & STRUCK_OUT;
    take(book, 4); /* its colour and weight */
    uint64_t script = take(book, 2);
    TextPosition position = ON_THE_LINE;
    if (script == SUPERSCRIPT) position = RAISED;
    if (script == SUBSCRIPT) position = LOWERED;
    return font_look(position, size_pt, is_struck_out);
}

static void read_book_record(Book *book, unsigned type) {
    Arena *arena = book->scratch;
    if (type == RECORD_FILE_PASS) {
        book->foreign = &LOCKED_WORKBOOK;
        book->damaged = true;
    } else if (type == RECORD_DATE_1904) {
        book->grid.dates_from_1904 = take(book, 2);
    } else if (type == RECORD_RECALC_ID) {
        book->is_calculated = true;
    } else if (type == RECORD_FONT) {
        PUSH(arena, book->fonts, take_font(book));
    } else if (type == RECORD_SST) {
        for (uint64_t count = take(book, 8) >> 32; count && !book->damaged; count--)
            PUSH(arena, book->strings, take_string(book, 2));
    } else if (type == RECORD_FORMAT) {
        size_t id = take(book, 2);
        book->formats[id] = take_string(book, 2);
    } else if (type == RECORD_XF) {
        PUSH(arena, book->style_formats, (int)(take(book, 4) >> 16));
        bool has_alignment = book->record_end - book->at >= 5;
        PUSH(arena, book->style_indents, has_alignment ? (int)(take(book, 5) >> 32 & 0xf) : 0);
    } else if (type == RECORD_BOUND_SHEET) {
        SheetStart sheet = {.start = take(book, 6) & 0xffffffff};
        sheet.name = take_string(book, 1);
        PUSH(arena, book->starts, sheet);
    }
}

/* From a BOF to its EOF. */
static bool read_substream(Book *book, size_t start, void (*read_record)(Book *, unsigned)) {
    if (start < book->record_end) return false;
    book->record_end = start;
    if (next_record(book) != RECORD_BOF) return false;
    if (!start && take(book, 2) != BIFF8) {
        book->foreign = &OLD_EXCEL;
        return false;
    }
    for (book->depth = 1; book->depth && !book->damaged;) {
        unsigned type = next_record(book);
        book->damaged = !type;
        book->depth += (type == RECORD_BOF) - (type == RECORD_EOF);
        if (book->depth == 1) read_record(book, type);
    }
    return !book->damaged;
}

static void ignore_log(const char *domain, GLogLevelFlags level, const char *text, void *state) {
    (void)domain;
    (void)level;
    (void)text;
    (void)state;
}

/* libgsf prints what it finds wrong with a container. */
static void *silence_gsf(void *unused) {
    g_log_set_handler("libgsf:msole", G_LOG_LEVEL_MASK, ignore_log, NULL);
    g_log_set_handler("libgsf", G_LOG_LEVEL_MASK, ignore_log, NULL);
    return unused;
}

/* Names ignore case. A file for both Excel 97 and 95 has the second's stream as Book. -1 if it has neither. */
static int find_stream(Book *book, GsfInfile *container) {
    int found = -1;
    for (int i = 0; i < gsf_infile_num_children(container); i++) {
        const char *name = gsf_infile_name_by_index(container, i);
        if (!name) continue;
        if (!g_ascii_strcasecmp(name, "Workbook") || (found < 0 && !g_ascii_strcasecmp(name, "Book"))) found = i;
        if (foreign_part(name)) book->foreign = foreign_part(name);
    }
    return found;
}

static bool open_stream(Book *book, const uint8_t *data, size_t size) {
    static GOnce once = G_ONCE_INIT;
    g_once(&once, silence_gsf, NULL);
    Arena *arena = book->scratch;
    GsfInput *file = arena_adopt(arena, gsf_input_memory_new(data, (gsf_off_t)size, false), g_object_unref);
    GsfInfile *container = arena_adopt(arena, gsf_infile_msole_new(file, NULL), g_object_unref);
    int index = container ? find_stream(book, container) : -1;
    if (index < 0) return false;
    GsfInput *stream = arena_adopt(arena, gsf_infile_child_by_index(container, index), g_object_unref);
    if (!stream || gsf_input_size(stream) > (gsf_off_t)size) return false;
    book->size = (size_t)gsf_input_size(stream);
    book->stream = gsf_input_read(stream, book->size, NULL);
    return book->stream;
}

static int compare_starts(const void *a, const void *b) {
    return COMPARE(((const SheetStart *)a)->start, ((const SheetStart *)b)->start);
}

static bool read_worksheet(Book *book, const SheetStart *sheet) {
    size_t first_placeholder = book->placeholders.count;
    book->grid = grid_after(&book->grid, arena_text(book->arena, sheet->name));
    memset(book->has_numbers, 0, sizeof book->has_numbers);
    if (!read_substream(book, sheet->start, read_sheet_record)) return false;
    for (size_t i = first_placeholder; i < book->placeholders.count; i++) {
        Placeholder *formula = &book->placeholders.items[i];
        formula->may_be_blank &= formula->at.column < COLUMN_COUNT && !book->has_numbers[formula->at.column];
    }
    return true;
}

static void note_placeholders(const Book *book, CellGrids *worksheets) {
    EACH (formula, book->placeholders) {
        CellGrid *grid = &worksheets->items[formula->worksheet];
        if (formula->is_zero)
            grid_doubt(book->arena, grid, (CellDoubt){DOUBT_FORMULA, formula->at, "", NULL});
        else if (!formula->may_be_blank)
            grid_put_bare_formula(book->arena, grid, formula->at);
    }
}

bool xls_read(Arena *arena, const Document *document, const CellGrid *blank, CellGrids *worksheets,
              const ForeignFormat **foreign) {
    g_autoptr(Arena) scratch = arena_open();
    Book book = {.arena = arena, .scratch = scratch, .formats = NEW(scratch, const char *, FORMAT_IDS), .grid = *blank};
    if (!open_stream(&book, document->data, document->size) || !read_substream(&book, 0, read_book_record)) {
        *foreign = book.foreign;
        return false;
    }
    SORT(book.starts, compare_starts);
    EACH (sheet, book.starts) {
        book.worksheet = worksheets->count;
        if (!read_worksheet(&book, sheet)) return false;
        PUSH(arena, *worksheets, book.grid);
    }
    if (!book.is_calculated) note_placeholders(&book, worksheets);
    return true;
}
