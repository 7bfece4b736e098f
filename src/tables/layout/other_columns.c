#include "tables/layout/other_columns.h"

#include "base/names.h"
#include "base/text.h"
#include "land/places.h"
#include "tables/doubt.h"
#include "tables/numeral.h"

#include <math.h>

/* These are patterns for titles, as keywords. */
static const char SCALES[] =
    "mult(ipl|$|_)|power_?code|exponent|scal(e|ing|ar)|magnitude|divisor|denominator|"
    "conversion|(^|_)(per|times|factor|uom|units?)$|^unit_(of_)?measure|배수|승수|배율|환산|단위$";
static const char DIVIDES[] =
    "type|kind|zone|class|categor|species|region|province|district|county|state|municipal|"
    "cover|land|crop|animal|scenario|variant|group|strat|구분|종류|유형|지역|지대|권역|시도|시군|"
    "종$|시나리오";
static const char WEIGHS_POINTS[] =
    "strat|design|prob|weigh|expan|freq|^(w|wt|n|points|counts)$|층|가중|확률|개수|점수$";
static const char DESCRIBES[] =
    "(^|_)(code|cd|id|date|flag|source|ref|reference|citation|url|doi|link|page|table|author|by|name|label|method|"
    "tier|version|updated|file|set|status|quality|min|max|minimum|maximum|low|high|lower|upper|sd|se|cv|ci|range|lon|"
    "lat|"
    "rank|order|index|row|line|note|comment|remark|description)s?($|_)|코드|일자|날짜|기준일|담당|작성|출처|근거|설명|"
    "이름|번호|순위|최소|최대|표준편차|비고|쪽";

static const char *column_name(Arena *arena, const Frame *frame, size_t column) {
    const char *title = frame_title(frame, column);
    return *title ? title : column_letters(arena, frame_address(frame, frame->rows.items[0], column).column);
}

static void cover(const Frame *frame, size_t column, const char *reason) {
    if (!frame->receipt) return;
    g_autoptr(Arena) arena = arena_open();
    const char *what = say(arena, "the column '%s'", column_name(arena, frame, column));
    frame_cover_column(frame, column, what, OUTCOME_LEFT_OUT, reason);
}

static bool header_has(Arena *arena, const Frame *frame, size_t column, const char *name) {
    EACH (row, frame->layout.header)
        if (*row_cell(*row, column) && label_is_named(arena, row_cell(*row, column), name)) return true;
    return !*frame_title(frame, column) && text_equal(column_name(arena, frame, column), name);
}

bool column_is_ignored(const Frame *frame, size_t column) {
    if (!frame->document->keys) return false;
    g_autoptr(Arena) arena = arena_open();
    Texts names = document_keys(arena, frame->document, "ignore");
    EACH (name, names) {
        if (!header_has(arena, frame, column, *name)) continue;
        cover(frame, column, _("the key `ignore` names it"));
        return true;
    }
    return false;
}

void column_give_way(const Frame *frame, size_t column) {
    cover(frame, column, _("another column says the same under its proper name"));
}

/* The different texts of a column, in the order in which they are met. An empty cell counts as one. */
static Texts texts_of_column(Arena *arena, const Frame *frame, size_t column) {
    Names texts = {0};
    EACH (row, frame->rows) names_add(arena, &texts, row_cell(*row, column));
    return texts.list;
}

static bool table_has_name(const Frame *frame, const char *name) {
    g_autoptr(Arena) arena = arena_open();
    for (size_t column = 0; column < frame->layout.width; column++)
        if (header_has(arena, frame, column, name)) return true;
    for (size_t column = 0; column < frame->layout.width && frame->purpose == TABLE_OF_FIGURES; column++) {
        Texts texts = texts_of_column(arena, frame, column);
        EACH (text, texts)
            if (label_is_named(arena, *text, name)) return true;
    }
    return false;
}

bool ignored_names_check(const Frame *frame) {
    Texts names = document_keys(frame->job->arena, frame->document, "ignore");
    EACH (name, names)
        if (!table_is_from_old_ledger(frame->document) && !table_has_name(frame, *name))
            return REFUSE(frame->job, "ignored_name_unknown",
                          "%s has no column or label '%s'. Under `ignore:`, spell it as the table does, or remove it",
                          frame->document->name, *name);
    return true;
}

bool column_doubt_scale(const Frame *frame, size_t column) {
    const char *name = column_name(frame->job->arena, frame, column);
    return DOUBT(
        frame->job, frame->document, "column_may_scale",
        "%s: the column '%s' is not understood, and may scale the figures. If it does not, give `{path: FILE, "
        "ignore: %s}`. If it does, also give the whole unit, as `unit: 1000 t`, or that of each row in a column `unit`",
        frame->document->name, name, name);
}

static bool has_column(const Frame *frame, const char *name) {
    g_autoptr(Arena) arena = arena_open();
    for (size_t column = 0; column < frame->layout.width; column++) {
        int named = title_read(arena, frame->document, frame->columns, frame_title(frame, column)).column;
        if (named != NO_COLUMN && text_equal(frame->columns[named].name, name)) return true;
    }
    return false;
}

/* As a multiplier of 1, or an exponent of 0, does. */
static bool scales_nothing(const Texts *texts) {
    return texts->count == 1 && text_matches("^(0|1|units?|ones?|)$", texts->items[0]);
}

bool column_check_scale(const Frame *frame, size_t column) {
    g_autoptr(Arena) arena = arena_open();
    const char *title = text_keyword(arena, label_read(arena, frame_title(frame, column)).text);
    Texts texts = texts_of_column(arena, frame, column);
    bool has_multiplier = false;
    EACH (text, texts) has_multiplier |= text_is_multiplier(*text);
    if (!has_multiplier && (scales_nothing(&texts) || !text_matches(SCALES, title))) return true;
    return column_doubt_scale(frame, column);
}

bool column_holds_multipliers(const Frame *frame, size_t column) {
    bool are_powers = true;
    bool are_exponents = true;
    bool scales_any = false;
    EACH (row, frame->rows) {
        double number = 0;
        bool percent = false;
        if (numeral_parse(row_cell(*row, column), '.', &number, &percent) != NUMERAL_OK) continue;
        double exponent = number > 0 ? log10(number) : NAN;
        are_powers &= fabs(exponent / 3 - round(exponent / 3)) < 1e-9 || exponent == 4;
        are_exponents &= fabs(number) <= 9 && fmod(number, 3) == 0;
        scales_any |= number != 0 && number != 1;
    }
    return scales_any && (are_powers || are_exponents);
}

/* As a data frame's index is. */
static bool counts_the_rows(const Frame *frame, size_t column) {
    int before = -1;
    EACH (row, frame->rows) {
        int number = 0;
        if (!text_to_int(row_cell(*row, column), 0, G_MAXINT, &number)) return false;
        if (before < 0 ? number > 1 && column : number <= before) return false;
        before = number;
    }
    return !column || (frame->rows.count > 2 && (size_t)before <= frame->rows.count);
}

/* Whether its texts only give other names to those of a column that is read. */
static bool follows_another(const Frame *frame, size_t column) {
    g_autoptr(Arena) arena = arena_open();
    for (size_t other = 0; other < frame->layout.width; other++) {
        int named = title_read(arena, frame->document, frame->columns, frame_title(frame, other)).column;
        if (named == NO_COLUMN || !(frame->columns[named].flags & COLUMN_LEVELS)) continue;
        Names labels = {0};
        Names pairs = {0};
        EACH (row, frame->rows) {
            names_add(arena, &labels, row_cell(*row, other));
            names_add(arena, &pairs, arena_format(arena, "%s\n%s", row_cell(*row, other), row_cell(*row, column)));
        }
        if (labels.list.count == pairs.list.count) return true;
    }
    return false;
}

static bool may_divide(const Frame *frame, size_t column, const char *title, const Texts *texts) {
    bool varies = texts->count > 1;
    bool describes = text_matches(DESCRIBES, title);
    bool divides = text_matches(frame->purpose == TABLE_OF_POINTS ? WEIGHS_POINTS : DIVIDES, title);
    if (frame->purpose == TABLE_OF_POINTS) return varies && divides;
    /* A factor whose selector is not read would hold for all land. */
    if (frame->purpose == TABLE_OF_FACTORS) return divides || (varies && !describes);
    size_t place_count = 0;
    EACH (text, *texts) place_count += name_looks_like_place(*text);
    return varies && (divides || 2 * place_count > texts->count) && !follows_another(frame, column);
}

static bool may_scale(const Frame *frame, size_t column, const char *title, const Texts *texts) {
    g_autoptr(Arena) arena = arena_open();
    size_t number_count = 0;
    size_t unit_count = 0;
    size_t filled_count = 0;
    EACH (text, *texts) {
        filled_count += **text != '\0';
        number_count += cell_is_number(*text);
        unit_count += text_is_unit(*text);
    }
    if (unit_count == filled_count) return !has_column(frame, "unit");
    if (scales_nothing(texts) || 2 * number_count < filled_count || text_matches(DESCRIBES, title)) return false;
    Label label = label_read(arena, frame_title(frame, column));
    bool is_measure = (*label.unit && *label.text) || label_is_other_measure(label.text);
    bool is_proportion = text_equal(label.unit, "%") || text_matches("share|ratio|fraction|비율", title);
    return !is_measure || (is_proportion && frame->purpose == TABLE_OF_FACTORS);
}

/* As "단위: 천수" beside one row does. */
static bool notes_give_units(const Frame *frame, const Texts *texts) {
    if (frame->purpose != TABLE_OF_FIGURES) return false;
    EACH (text, *texts) {
        /* One letter is a flag, even if it is the T of tonnes. */
        bool is_unit = g_utf8_strlen(*text, -1) > 1 && text_is_unit(*text);
        if (is_unit || text_matches("^[(※*\\s]*(단위|units?)\\s*[:：]", *text)) return !has_column(frame, "unit");
    }
    return false;
}

bool column_leave_out(const Frame *frame, size_t column) {
    g_autoptr(Arena) arena = arena_open();
    const char *title = title_read(arena, frame->document, frame->columns, frame_title(frame, column)).keyword;
    Texts texts = texts_of_column(arena, frame, column);
    if (notes_give_units(frame, &texts)) TRY(column_doubt_scale(frame, column));
    if (title_is_note(title) || (!*title && counts_the_rows(frame, column))) {
        cover(frame, column, _("it holds notes, or the numbers of the rows"));
        return true;
    }
    bool is_empty = texts.count == 1 && !*texts.items[0];
    bool is_checked = !is_empty && !frame->document->builtin && frame->purpose != TABLE_OF_CODES;
    if (is_checked && *title && may_divide(frame, column, title, &texts)) {
        const char *name = column_name(arena, frame, column);
        TRY(DOUBT(frame->job, frame->document, "column_may_divide",
                  "%s: the column '%s' is not understood, and may say which land or place its rows are for. Give it a "
                  "title that toji knows, or give `{path: FILE, ignore: %s}`",
                  frame->document->name, name, name));
    }
    if (is_checked && frame->purpose != TABLE_OF_POINTS) {
        TRY(column_check_scale(frame, column));
        if (may_scale(frame, column, title, &texts) && !counts_the_rows(frame, column))
            TRY(column_doubt_scale(frame, column));
    }
    title_warn_unused(frame->job, frame->document, title);
    cover(frame, column, _("toji has no use for it"));
    return true;
}
