#include "tables/formats/number_format.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

enum { MOST_SECTIONS = 4, MINUTES_PER_DAY = 24 * 60 };

/* The part of a format between two semicolons. */
typedef struct {
    double bound;       /* of a condition such as [>=1000] */
    char comparison[4]; /* "" without one */
    int digit_count, percent_count;
    int digits_in_group; /* whole ones, since the last text that was printed among them */
    bool has_point, is_fraction, is_scaled, is_coloured, is_for_text;
    bool has_year, has_month, has_day, has_time;
    /* What it prints before its first digit, among its digits and after the last. */
    char before[LONGEST_FORMAT_BYTES], among[LONGEST_FORMAT_BYTES], after[LONGEST_FORMAT_BYTES];
} Section;

static void add_printed(Section *section, const char *text, size_t length) {
    strncat(section->digit_count ? section->after : section->before, text, length);
}

static void add_digit(Section *section) {
    if (*section->after) section->digits_in_group = 0;
    g_strlcat(section->among, section->after, sizeof section->among);
    *section->after = '\0';
    section->digit_count++;
    section->digits_in_group += !section->has_point;
}

/* A condition, a currency with its locale, a span of time or a colour. */
static void read_bracket(Section *section, const char *content) {
    size_t signs = strspn(content, "<>=");
    if (signs) {
        g_strlcpy(section->comparison, content, MIN(signs + 1, sizeof section->comparison));
        section->bound = g_ascii_strtod(content + signs, NULL);
    } else if (*content == '$') {
        add_printed(section, content + 1, strcspn(content + 1, "-]"));
    } else if (content[strspn(content, "hmsHMS")] == ']') {
        section->has_time = true;
    } else {
        section->is_coloured = true;
    }
}

static size_t length_of_word(const char *text, const char *const *words) {
    for (; *words; words++)
        if (!g_ascii_strncasecmp(text, *words, strlen(*words))) return strlen(*words);
    return 0;
}

/* Returns the length of the code of several letters that starts here, or 0. */
static size_t read_word(Section *section, const char *at) {
    size_t length = length_of_word(at, (const char *const[]){"General", "G/표준", "G/標準", "G/通用格式", NULL});
    if (length) {
        add_digit(section);
        return length;
    }
    length = length_of_word(at, (const char *const[]){"AM/PM", "A/P", NULL});
    section->has_time |= length > 0;
    return length ? length : length_of_word(at, (const char *const[]){"E+", "E-", NULL});
}

static bool read_date_letter(Section *section, char letter) {
    section->has_year |= strchr("yebg", letter) != NULL; /* the last three are of other calendars */
    section->has_month |= letter == 'm';
    section->has_day |= letter == 'd';
    section->has_time |= letter == 'h' || letter == 's';
    return strchr("yebgmdhs", letter);
}

static void read_sign(Section *section, const char *at) {
    if (strchr("0#?@", *at)) {
        section->is_for_text |= *at == '@';
        add_digit(section);
    } else if (*at == '%') {
        section->percent_count++;
    } else if (*at == '.' && !section->has_point) {
        section->has_point = true;
    } else if (*at == ',' && section->digit_count) {
        /* Among digits it groups them. After them it divides by 1000. */
        section->is_scaled |= !strspn(at + strspn(at, ","), "0#?");
    } else if (*at == '/' && section->digit_count) {
        section->is_fraction = true;
    } else if (!(section->is_fraction && g_ascii_isdigit(*at)) && !read_date_letter(section, g_ascii_tolower(*at))) {
        add_printed(section, at, (size_t)(g_utf8_next_char(at) - at));
    }
}

/* Returns where the next code starts. */
static const char *read_code(Section *section, const char *at) {
    if (*at == '"' || *at == '[') {
        const char *end = strchrnul(at + 1, *at == '"' ? '"' : ']');
        if (*at == '"')
            add_printed(section, at + 1, (size_t)(end - at - 1));
        else
            read_bracket(section, at + 1);
        return *end ? end + 1 : end;
    }
    /* After a backslash a sign is printed. After the others it is a blank of its width, or fills the cell. */
    if (strchr("\\_*", *at) && at[1]) {
        const char *end = g_utf8_next_char(at + 1);
        if (*at == '\\') add_printed(section, at + 1, (size_t)(end - at - 1));
        return end;
    }
    size_t length = read_word(section, at);
    if (length) return at + length;
    read_sign(section, at);
    return g_utf8_next_char(at);
}

/* Returns how many are for numbers. */
static int read_sections(const char *format, Section *sections) {
    int count = 0;
    sections[0] = (Section){0};
    for (const char *at = format; *at;) {
        if (*at != ';') {
            at = read_code(&sections[count], at);
            continue;
        }
        if (count + 1 == MOST_SECTIONS) break;
        sections[++count] = (Section){0};
        at++;
    }
    bool ends_with_text = count && (sections[count].is_for_text || count + 1 == MOST_SECTIONS);
    return ends_with_text ? count : count + 1;
}

static bool meets_condition(const Section *section, double number) {
    if (number == section->bound) return strchr(section->comparison, '=');
    return strchr(section->comparison, number < section->bound ? '<' : '>');
}

/* Without conditions, the sections are for positive numbers, negative ones and zero. NULL if none applies. */
static const Section *section_for(const Section *sections, int count, double number) {
    for (int i = 0; i < count; i++) {
        bool applies = i + 1 == count;
        if (*sections[i].comparison)
            applies = meets_condition(&sections[i], number);
        else if (!applies && i == 0)
            applies = number > 0 || (number == 0 && count == 2);
        else if (!applies)
            applies = number < 0;
        if (applies) return &sections[i];
    }
    return NULL;
}

static bool has_any(const char *text, const char *signs) {
    for (; *text; text = g_utf8_next_char(text))
        if (g_utf8_strchr(signs, -1, g_utf8_get_char(text))) return true;
    return false;
}

/* Appends the text without those signs. */
static void append_without(char *kept, const char *text, const char *signs) {
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar letter = g_utf8_get_char(text);
        if (!g_unichar_isspace(letter) && !g_utf8_strchr(signs, -1, letter))
            strncat(kept, text, (size_t)(g_utf8_next_char(text) - text));
    }
}

/* The word that is printed beside the number, unless it is known to say nothing of a figure's size. */
static void find_unit(const Section *section, char *unit) {
    static const char ORNAMENTS[] = "()[]+-−–—±△▲▼▽↑↓$€£¥₩￦\\*†※:";
    append_without(unit, section->before, ORNAMENTS);
    append_without(unit, section->after, ORNAMENTS);
    if (text_equal(section->after, ".")) unit[strlen(unit) - 1] = '\0';
    if (text_among(
            unit,
            "년|년도|년말|년p|年|월|일|분기|세|원|개|개소|호|필|필지|건|위|차|회|FY|Y|p|P|%p|yr|years|USD|EUR|KRW"))
        *unit = '\0';
}

/* Blanks and hyphens only set groups apart, as in a telephone number. A point or a word changes the size. */
static bool alters_digits(const Section *section) {
    char rest[LONGEST_FORMAT_BYTES] = "";
    append_without(rest, section->among, section->digits_in_group == 3 ? "-()'," : "-()");
    return *rest;
}

static bool alters_sign(const Section *section, bool is_for_negatives, double number) {
    if (number > 0) return has_any(section->before, "-−");
    if (!is_for_negatives || section->is_coloured) return false;
    return !has_any(section->before, "-−–(△▲▼▽↓") && !has_any(section->after, "-−–▼▽↓");
}

static void write_number(ShownNumber *shown, double number, bool is_percent) {
    g_snprintf(shown->number, sizeof shown->number, "%.15g", number);
    /* Beside text with decimal commas, 1.234 would be taken for thousands. */
    const char *digits = shown->number + (number < 0);
    const char *point = strchr(digits, '.');
    bool looks_grouped = point && *digits != '0' && point - digits <= 3 && strlen(point + 1) == 3;
    if (looks_grouped) g_strlcat(shown->number, "0", sizeof shown->number);
    if (is_percent) g_strlcat(shown->number, "%", sizeof shown->number);
}

static ShownKind show_number(ShownNumber *shown, const Section *section, bool is_for_negatives, double number) {
    find_unit(section, shown->unit);
    if (section->percent_count) write_number(shown, number * 100, true);
    if (number == 0 && (section->digit_count || !*shown->unit || text_equal(shown->unit, "0"))) return SHOWN_AS_NUMBER;
    if (!section->digit_count || section->is_scaled || section->percent_count > 1) return SHOWN_AS_SOMETHING;
    if (alters_digits(section) || alters_sign(section, is_for_negatives, number)) return SHOWN_AS_SOMETHING;
    if (!*shown->unit) return SHOWN_AS_NUMBER;
    if (!section->percent_count && text_equal(shown->unit, "%")) {
        write_number(shown, number, true);
        return SHOWN_AS_NUMBER;
    }
    return strspn(shown->unit, "0123456789.,'") ? SHOWN_AS_SOMETHING : SHOWN_WITH_UNIT;
}

/* Excel counts a 29 February 1900, so from March on its day 0 is 30 December 1899. */
static guint32 day_zero(bool dates_from_1904) {
    GDate date = {0};
    if (dates_from_1904)
        g_date_set_dmy(&date, 1, G_DATE_JANUARY, 1904);
    else
        g_date_set_dmy(&date, 30, G_DATE_DECEMBER, 1899);
    return g_date_get_julian(&date);
}

static ShownKind show_date(ShownNumber *shown, const Section *section, double serial, bool dates_from_1904) {
    /* A day before 1920 is more likely a year or a figure in a cell with the wrong format. */
    enum { FIRST_LIKELY_YEAR = 1920, LAST_SERIAL = 2958465 };
    if (!(serial >= 0 && serial <= LAST_SERIAL)) return SHOWN_AS_SOMETHING;
    if (section->has_time && !section->has_year && !section->has_day) {
        int minutes = (int)(fmod(serial, 1) * MINUTES_PER_DAY + 0.5);
        g_snprintf(shown->text, sizeof shown->text, "%02d:%02d", minutes / 60, minutes % 60);
        return serial < 1 ? SHOWN_AS_DATE : SHOWN_AS_SOMETHING;
    }
    GDate date = {0};
    g_date_set_julian(&date, day_zero(dates_from_1904) + (guint32)serial);
    if (g_date_get_year(&date) < FIRST_LIKELY_YEAR || (section->digit_count && !section->has_time))
        return SHOWN_AS_SOMETHING;
    const char *pattern = "%Y";
    if (!section->has_year)
        pattern = "%m-%d";
    else if (section->has_day)
        pattern = "%Y-%m-%d";
    else if (section->has_month)
        pattern = "%Y-%m";
    g_date_strftime(shown->text, sizeof shown->text, pattern, &date);
    if (section->has_month || section->has_day) return SHOWN_AS_DATE;
    find_unit(section, shown->unit);
    return *shown->unit && !text_among(shown->unit, "'|’|.|년.") ? SHOWN_AS_SOMETHING : SHOWN_AS_DATE;
}

/* As a code's leading zeros are kept. */
static bool show_padded(ShownNumber *shown, const char *format, double number) {
    size_t zeros = strspn(format, "0");
    if (zeros < 2 || zeros >= 20 || format[zeros] || number != floor(number) || fabs(number) >= 1e19) return false;
    g_snprintf(shown->number, sizeof shown->number, "%0*.0f", (int)zeros, number);
    return true;
}

/* What a section prints is no longer than its format, so it then fits. */
static bool is_legible(const char *format) {
    return strnlen(format, LONGEST_FORMAT_BYTES) < LONGEST_FORMAT_BYTES && g_utf8_validate(format, -1, NULL);
}

ShownNumber number_format_apply(const char *format, double number, bool dates_from_1904) {
    ShownNumber shown = {SHOWN_AS_NUMBER, "", "", ""};
    if (show_padded(&shown, format, number)) return shown;
    write_number(&shown, number, false);
    if (!*format) return shown;
    shown.kind = SHOWN_AS_SOMETHING;
    if (!is_legible(format)) return shown;
    Section sections[MOST_SECTIONS];
    int count = read_sections(format, sections);
    const Section *section = section_for(sections, count, number);
    if (!section) return shown;
    bool is_for_negatives = section == &sections[1] && !*sections[0].comparison && !*section->comparison;
    if (section->has_year || section->has_month || section->has_day || section->has_time)
        shown.kind = show_date(&shown, section, number, dates_from_1904);
    else
        shown.kind = show_number(&shown, section, is_for_negatives, number);
    return shown;
}

const char *number_format_for_text(const char *format) {
    if (!strchr(format, '@') || !is_legible(format)) return "";
    const char *start = format;
    Section section = {0};
    for (const char *at = format; *at;) {
        if (*at == ';') start = ++at;
        if (*at && *at != ';') at = read_code(&section, at);
    }
    return strchr(start, '@') ? start : "";
}

bool number_format_is_plain(const char *format, double number) {
    ShownNumber shown = number_format_apply(format, number, false);
    return shown.kind == SHOWN_AS_NUMBER && !strchr(shown.number, '%');
}

const char *number_format_builtin(int id) {
    /* 27 to 36 and 50 to 58 are as in Korean Excel, and 67 to 81 as in Thai. */
    static const struct {
        int first, last;
        const char *format;
    } FORMATS[] = {{9, 10, "0%"},          {14, 15, "yyyy-mm-dd"}, {16, 16, "mm-dd"},      {17, 17, "yyyy-mm"},
                   {18, 21, "h:mm"},       {22, 22, "yyyy-mm-dd"}, {27, 27, "yyyy-mm-dd"}, {28, 29, "mm-dd"},
                   {30, 31, "yyyy-mm-dd"}, {32, 33, "h:mm"},       {34, 36, "yyyy-mm-dd"}, {45, 47, "h:mm"},
                   {50, 50, "yyyy-mm-dd"}, {51, 51, "mm-dd"},      {52, 53, "yyyy-mm-dd"}, {54, 54, "mm-dd"},
                   {55, 57, "yyyy-mm-dd"}, {58, 58, "mm-dd"},      {67, 68, "0%"},         {71, 74, "yyyy-mm-dd"},
                   {75, 76, "h:mm"},       {77, 77, "yyyy-mm-dd"}, {78, 80, "h:mm"},       {81, 81, "yyyy-mm-dd"}};
    for (size_t i = 0; i < G_N_ELEMENTS(FORMATS); i++)
        if (id >= FORMATS[i].first && id <= FORMATS[i].last) return FORMATS[i].format;
    return "";
}

const char *number_format_named(const char *format) {
    if (text_among(format, "General Number|Currency|Euro Currency|Fixed|Standard|Scientific")) return "";
    if (text_among(format, "Yes/No|True/False|On/Off")) return "";
    if (text_among(format, "General Date|Long Date|Medium Date|Short Date")) return "yyyy-mm-dd";
    if (text_among(format, "Long Time|Medium Time|Short Time")) return "h:mm";
    return text_equal(format, "Percent") ? "0%" : format;
}

bool date_serial_number(const char *date, double *serial) {
    g_autofree char *with_time = g_strconcat(date, strchr(date, 'T') ? "" : "T00:00:00", NULL);
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(with_time, utc);
    if (!time) return false;
    GDate day = {0};
    g_date_set_dmy(&day, (GDateDay)g_date_time_get_day_of_month(time), (GDateMonth)g_date_time_get_month(time),
                   (GDateYear)g_date_time_get_year(time));
    double days = (double)g_date_get_julian(&day) - day_zero(false);
    double minutes = g_date_time_get_hour(time) * 60 + g_date_time_get_minute(time);
    /* A time alone is written as one on 31 December 1899. */
    *serial = (days == 1 ? 0 : days) + minutes / MINUTES_PER_DAY;
    return true;
}
