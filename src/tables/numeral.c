#include "tables/numeral.h"

#include "base/limits.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

enum { LONGEST = 64 };

static bool is_group_blank(gunichar letter) {
    return g_unichar_isspace(letter) || letter == '\'' || letter == 0x2019;
}

/* Whether it is "1)", "(1)", "[a]", "p)", "주1)" or the like, all of it. */
static bool is_bracketed_mark(const char *text) {
    text += *text == '(' || *text == '[';
    if (g_str_has_prefix(text, "주")) text += strlen("주");
    size_t length = strspn(text, "0123456789");
    if (!length) length = *text && strchr("abcdefprEP", *text);
    return length && length <= 2 && (text[length] == ')' || text[length] == ']') && !text[length + 1];
}

/* Where the footnote's mark after a number starts; else the text's end. A mark's digits must stand apart from the
 * number's, since nothing says where the number ends in "6001)". */
static const char *start_of_mark(const char *text) {
    const char *at = text;
    if (!*text || g_ascii_isdigit(text[strlen(text) - 1])) return text + strlen(text);
    for (gunichar previous = 0; *at && at - text < LONGEST; at = g_utf8_next_char(at)) {
        bool is_apart = g_unichar_isspace(previous);
        bool may_start = is_apart || (!g_ascii_isdigit(*at) && (g_unichar_isdigit(previous) || previous == '%'));
        if (may_start && (is_bracketed_mark(at) || text_among(at, "*|**|***|†|‡|※|p|P"))) return at;
        previous = g_utf8_get_char(at);
    }
    return at + strlen(at);
}

/* Copies the text as ASCII, without a footnote's mark. Blanks between groups of digits become '_'. */
static bool simplify(const char *text, char *plain, bool *percent) {
    size_t length = 0;
    *percent = false;
    const char *end = start_of_mark(text);
    for (const char *at = text; at < end; at = g_utf8_next_char(at)) {
        gunichar letter = g_utf8_get_char(at);
        if (letter >= 0xff01 && letter <= 0xff5e) letter -= 0xfee0; /* full-width forms */
        if (letter == 0x2212 || letter == 0x2013 || (letter == 0x25b3 && !length)) letter = '-';
        if (letter == 0xb1 && !length) continue; /* ± */
        if (is_group_blank(letter)) letter = '_';
        if (letter >= 0x80 || length + 1 >= LONGEST) return false;
        plain[length++] = (char)letter;
    }
    while (length && plain[length - 1] == '_') length--;
    if (length && plain[length - 1] == '%') {
        *percent = true;
        length--;
    }
    while (length && plain[length - 1] == '_') length--;
    if (length > 2 && plain[0] == '(' && plain[length - 1] == ')') {
        plain[0] = '-';
        length--;
    }
    plain[length] = '\0';
    return true;
}

/* Reads with one decimal mark. The other mark may only stand between groups of three digits. */
static bool read_with(const char *plain, char mark, double *number) {
    char bare[LONGEST];
    size_t length = 0;
    size_t digits = 0;
    bool grouped = false;
    if (*plain == '-' || *plain == '+') bare[length++] = *plain++;
    bool leading_zero = *plain == '0';
    for (; *plain && *plain != mark && g_ascii_tolower(*plain) != 'e'; plain++) {
        if (!strchr(".,_", *plain)) {
            bare[length++] = *plain;
            digits++;
            continue;
        }
        if (leading_zero || !digits || digits > 3 || (grouped && digits != 3)) return false;
        grouped = true;
        digits = 0;
    }
    if (grouped && digits != 3) return false;
    if (*plain == mark) {
        bare[length++] = '.';
        plain++;
    }
    g_strlcpy(bare + length, plain, sizeof bare - length);
    return text_to_number(bare, number);
}

char numeral_decimal_mark(const char *text) {
    char plain[LONGEST];
    bool percent = false;
    double number = 0;
    if (!strpbrk(text, ".,") || !simplify(text, plain, &percent)) return 0;
    bool point = read_with(plain, '.', &number);
    bool comma = read_with(plain, ',', &number);
    if (point == comma) return 0;
    return point ? '.' : ',';
}

NumeralResult numeral_parse(const char *text, char mark, double *number, bool *percent) {
    static const char *const NO_VALUE[] = {"",   "-",   "–",    "—",  "－",   "..",   "...", "…",
                                           "na", "n/a", "#n/a", "ne", "null", "none", "nan"};
    for (size_t i = 0; i < G_N_ELEMENTS(NO_VALUE); i++)
        if (!g_ascii_strcasecmp(text, NO_VALUE[i])) return NUMERAL_ABSENT;
    char plain[LONGEST];
    double with_point = 0;
    double with_comma = 0;
    if (!simplify(text, plain, percent)) return NUMERAL_INVALID;
    bool point = read_with(plain, '.', &with_point);
    bool comma = read_with(plain, ',', &with_comma);
    if (!point && !comma) return NUMERAL_INVALID;
    if (point && comma && with_point != with_comma && !mark) return NUMERAL_AMBIGUOUS;
    *number = comma && (!point || mark == ',') ? with_comma : with_point;
    return NUMERAL_OK;
}

bool numeral_year(const char *text, int *year) {
    g_autofree char *bare = g_strdup(text);
    static const char *const ENDINGS[] = {"p)", "년도", "년"};
    for (size_t i = 0; i < G_N_ELEMENTS(ENDINGS); i++)
        if (g_str_has_suffix(g_strchomp(bare), ENDINGS[i])) bare[strlen(bare) - strlen(ENDINGS[i])] = '\0';
    double number = 0;
    bool percent = false;
    for (const char *mark = ".,"; *mark; mark++)
        if (numeral_parse(bare, *mark, &number, &percent) == NUMERAL_OK && !percent && number >= MIN_YEAR &&
            number <= MAX_YEAR && number == (int)number) {
            *year = (int)number;
            return true;
        }
    return false;
}

bool numeral_read(Job *job, NumberCell cell, double *number) {
    bool percent = false;
    *number = NAN;
    NumeralResult result = numeral_parse(cell.text, cell.decimal_mark, number, &percent);
    if (result == NUMERAL_AMBIGUOUS)
        return REFUSE(job, "number_ambiguous",
                      "%s: %s '%s' could be thousands or a decimal. Write thousands without a mark, or a decimal with "
                      "four places",
                      cell.place, cell.name, cell.text);
    if (result == NUMERAL_INVALID || fabs(*number) > 1e18)
        return REFUSE(job, "number_malformed", "%s: %s '%s' is not a usable number. Write digits only, as in 1234.5",
                      cell.place, cell.name, cell.text);
    if (percent && !g_str_has_suffix(cell.name, "_pct")) *number /= 100;
    return true;
}

bool numeral_read_amount(Job *job, NumberCell cell, double *number) {
    TRY(numeral_read(job, cell, number));
    if (!(*number < 0)) return true;
    return REFUSE(job, "number_negative", "%s: %s '%s' is negative. Give 0 or more", cell.place, cell.name, cell.text);
}

bool numeral_read_year(Job *job, NumberCell cell, int *year) {
    if (numeral_year(cell.text, year)) return true;
    return REFUSE(job, "year_malformed", "%s: %s '%s' is not a year. Write one from %d to %d", cell.place, cell.name,
                  cell.text, MIN_YEAR, MAX_YEAR);
}

bool numeral_is_dash(const char *text) {
    return text_among(text, "-|–|—|－");
}

void marks_see(MarksSeen *seen, const char *text) {
    char mark = numeral_decimal_mark(text);
    seen->point |= mark == '.';
    seen->comma |= mark == ',';
}

char marks_decide(MarksSeen seen, char delimiter) {
    if (seen.point != seen.comma) return seen.point ? '.' : ',';
    return seen.point || delimiter == ';' ? 0 : '.';
}
