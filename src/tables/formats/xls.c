/* Records and their fields are named as in Microsoft's specification [MS-XLS]. */
#include "tables/formats/xls.h"

#include <gsf/gsf.h>
#include <stdlib.h>
#include <string.h>

enum {
    RECORD_FORMULA = 0x06,
    RECORD_EOF = 0x0a,
    RECORD_FILE_PASS = 0x2f,
    RECORD_CONTINUE = 0x3c,
    RECORD_BOUND_SHEET = 0x85,
    RECORD_MUL_RK = 0xbd,
    RECORD_XF = 0xe0,
    RECORD_MERGE_CELLS = 0xe5,
    RECORD_SST = 0xfc,
    RECORD_LABEL_SST = 0xfd,
    RECORD_NUMBER = 0x203,
    RECORD_LABEL = 0x204,
    RECORD_BOOL_ERR = 0x205,
    RECORD_STRING = 0x207,
    RECORD_RK = 0x27e,
    RECORD_FORMAT = 0x41e,
    RECORD_BOF = 0x809,
};
enum { BIFF8 = 0x600, FORMAT_IDS = 1 << 16 };

typedef struct {
    size_t start;
    const char *name;
} SheetStart;

typedef struct {
    Arena *arena;
    const uint8_t *stream;
    size_t size, at, record_end;
    bool damaged;
    Texts strings;
    const char **formats; /* by id */
    VECTOR(int) style_formats;
    VECTOR(SheetStart) starts;
    CellGrid grid;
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

static const char *take_string(Book *book, int count_bytes) {
    enum { WIDE = 1, PHONETIC = 4, RICH = 8 };
    size_t count = take(book, count_bytes);
    uint64_t flags = take(book, 1);
    size_t trailing = flags & RICH ? 4 * take(book, 2) : 0;
    trailing += flags & PHONETIC ? take(book, 4) : 0;
    g_autoptr(Arena) scratch = arena_open();
    gunichar2 *letters = NEW(scratch, gunichar2, count + 1);
    for (size_t i = 0; i < count && !book->damaged; i++) {
        /* Each continuation says again how wide the letters are. */
        if (book->at == book->record_end) flags = take(book, 1);
        letters[i] = (gunichar2)take(book, flags & WIDE ? 2 : 1);
    }
    for (size_t i = 0; i < trailing && !book->damaged; i++) take(book, 1);
    const char *text = arena_take(book->arena, g_utf16_to_utf8(letters, (glong)count, NULL, NULL, NULL));
    book->damaged |= !text;
    return text ? text : "";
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

static void put_number(Book *book, CellAddress at, size_t style, double number) {
    int id = style < book->style_formats.count ? book->style_formats.items[style] : 0;
    grid_put_number(book->arena, &book->grid, at, number,
                    book->formats[id] ? book->formats[id] : builtin_number_format(id));
}

static void put_flag_or_error(Book *book, CellAddress at, bool is_error, uint64_t value) {
    const char *flag = value & 0xff ? "true" : "false";
    grid_put(book->arena, &book->grid, at, is_error ? "#VALUE!" : flag);
}

static void read_formula(Book *book, CellAddress at, size_t style) {
    enum { TEXT_RESULT, FLAG_RESULT, ERROR_RESULT, EMPTY_RESULT };
    uint64_t result = take(book, 8);
    uint64_t kind = result & 0xff;
    if (result >> 48 != 0xffff)
        put_number(book, at, style, double_of(result));
    else if (kind == TEXT_RESULT)
        book->formula = at;
    else if (kind == EMPTY_RESULT) /* which is what programs write that do not calculate */
        grid_put_bare_formula(book->arena, &book->grid, at);
    else
        put_flag_or_error(book, at, kind == ERROR_RESULT, result >> 16);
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
        grid_put(book->arena, &book->grid, at, take_string(book, 2));
        break;
    case RECORD_LABEL_SST: {
        size_t index = take(book, 4);
        book->damaged |= index >= book->strings.count;
        if (!book->damaged) grid_put(book->arena, &book->grid, at, book->strings.items[index]);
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
                                     RECORD_FORMULA, RECORD_RK,    RECORD_MUL_RK};
    for (size_t i = 0; i < G_N_ELEMENTS(CELLS); i++)
        if (type == CELLS[i]) read_cell(book, type);
    if (type == RECORD_STRING) grid_put(book->arena, &book->grid, book->formula, take_string(book, 2));
    if (type == RECORD_MERGE_CELLS) read_merges(book);
}

static void read_book_record(Book *book, unsigned type) {
    if (type == RECORD_FILE_PASS) {
        book->damaged = true;
    } else if (type == RECORD_SST) {
        for (uint64_t count = take(book, 8) >> 32; count && !book->damaged; count--)
            PUSH(book->arena, book->strings, take_string(book, 2));
    } else if (type == RECORD_FORMAT) {
        size_t id = take(book, 2);
        book->formats[id] = take_string(book, 2);
    } else if (type == RECORD_XF) {
        PUSH(book->arena, book->style_formats, (int)(take(book, 4) >> 16));
    } else if (type == RECORD_BOUND_SHEET) {
        SheetStart sheet = {.start = take(book, 6) & 0xffffffff};
        sheet.name = take_string(book, 1);
        PUSH(book->arena, book->starts, sheet);
    }
}

/* From a BOF to its EOF. */
static bool read_substream(Book *book, size_t start, void (*read_record)(Book *, unsigned)) {
    if (start < book->record_end) return false;
    book->record_end = start;
    if (next_record(book) != RECORD_BOF) return false;
    if (!start && take(book, 2) != BIFF8) return false;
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

static bool open_stream(Book *book, const uint8_t *data, size_t size) {
    static GOnce once = G_ONCE_INIT;
    g_once(&once, silence_gsf, NULL);
    GsfInput *file = arena_adopt(book->arena, gsf_input_memory_new(data, (gsf_off_t)size, false), g_object_unref);
    GsfInfile *container = arena_adopt(book->arena, gsf_infile_msole_new(file, NULL), g_object_unref);
    if (!container) return false;
    GsfInput *stream = arena_adopt(book->arena, gsf_infile_child_by_name(container, "Workbook"), g_object_unref);
    if (!stream || gsf_input_size(stream) > (gsf_off_t)size) return false;
    book->size = (size_t)gsf_input_size(stream);
    book->stream = gsf_input_read(stream, book->size, NULL);
    return book->stream;
}

static int compare_starts(const void *a, const void *b) {
    return COMPARE(((const SheetStart *)a)->start, ((const SheetStart *)b)->start);
}

bool xls_read(Arena *arena, const uint8_t *data, size_t size, CellGrids *worksheets) {
    Book book = {.arena = arena, .formats = NEW(arena, const char *, FORMAT_IDS)};
    if (!open_stream(&book, data, size) || !read_substream(&book, 0, read_book_record)) return false;
    SORT(book.starts, compare_starts);
    EACH (sheet, book.starts) {
        book.grid = (CellGrid){.worksheet = sheet->name, .cell_count = book.grid.cell_count};
        if (!read_substream(&book, sheet->start, read_sheet_record)) return false;
        PUSH(arena, *worksheets, book.grid);
    }
    return true;
}
