/* What the titles of a table's columns and the labels of its rows say. */
#pragma once

#include "io/document.h"
#include "land/total_words.h"

enum {
    COLUMN_REQUIRED = 1,
    COLUMN_NUMBER = 2,
    /* Where years run across the header, they fill the first of these columns and their cells the second. */
    COLUMN_YEAR = 4,
    COLUMN_VALUE = 8,
    COLUMN_LEVELS = 16,     /* it may come several times, from coarse to fine, as 행정구역별(1) and (2) do */
    COLUMN_DITTO = 32,      /* an empty cell has no meaning of its own, and repeats the one above */
    COLUMN_PLAIN_WORD = 64, /* too many others are like its name for them to be taken as slips */
    COLUMN_DATED = 128,     /* in its place there may be a column for each year, whose title ends in the year */
};

typedef struct {
    const char *name;
    const char *aliases; /* "a|b", as keywords; "*b" is any that ends so */
    int flags;
} SheetColumn;

/* The columns of the strata that follow the region, in their order. */
// clang-format off
#define STRATUM_COLUMNS_AFTER_REGION \
    {"soil", "토양", 0}, {"climate", CLIMATE_ALIASES, 0}, {"ecozone", ECOZONE_ALIASES, 0}, {"management", "관리", 0}, \
    {"continent", "대륙", 0}, {"forest_condition", "산림상태", 0}
// clang-format on

enum { MOST_COLUMNS = 24, NO_COLUMN = -1 };

#define YEAR_ALIASES "시점|년|기간|연별|time_period|*연도|*년도|*연도별|*년도별|yr"
#define REGION_ALIASES "지역|지역별|시도|시도별|시군구|시군구별|행정구역|행정구역별"
#define CLIMATE_ALIASES "기후|기후대"
#define ECOZONE_ALIASES "생태지대|생태구역"
#define SYSTEM_ALIASES "pathway|처리방식"
#define SITE_ALIASES "facility|시설명|처리시설명|매립지명"

/* "2019년 면적 (ha)" has a year, the text "면적" and a unit. What it lacks is "" or 0. */
typedef struct {
    const char *written, *text;
    const char *unit;   /* one that toji knows */
    const char *aside;  /* anything else in brackets, but for a footnote's mark or a level's number */
    const char *period; /* within the year, as "4/4" */
    int year;
} Label;

Label label_read(Arena *arena, const char *written);
/* Whether a name in a key is this label, whatever its spaces and case. */
bool label_is_named(Arena *arena, const char *written, const char *name);
/* Whether it names a measure that is neither land nor an activity, such as a change, a price or a number of parcels. */
bool label_is_other_measure(const char *text);

typedef struct {
    const char *keyword;
    int column;     /* or NO_COLUMN */
    bool is_proper; /* the column's own name, or one that the table's keys give it, beats an alias */
} Title;

/* `columns` ends with a NULL name. */
Title title_read(Arena *arena, const Document *document, const SheetColumn *columns, const char *written);
/* Whether it names a column of notes or row numbers. */
bool title_is_note(const char *keyword);
/* A misspelt selector would silently apply its row to everything, so near misses of the columns that are not `present`
 * are refused. */
bool title_check_spelling(Job *job, const char *place, const char *keyword, const SheetColumn *columns,
                          const bool *present);
void title_warn_unused(Job *job, const Document *document, const char *title);
bool refuse_repeated_column(Job *job, const char *place, const char *title);
bool refuse_missing_column(Job *job, const Document *document, const char *missing, const SheetColumn *columns);
