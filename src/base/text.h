#pragma once

#include "base/words/phrases.h"

/* Composed (NFC) text without blanks or invisible marks at its ends. `text` must be UTF-8. */
char *text_clean(Arena *arena, const char *text);
/* The form in which keywords are matched: "Warm Temperate-Moist" becomes "warm_temperate_moist". */
char *text_keyword(Arena *arena, const char *text);
/* The form in which names are matched, whatever their spaces, middle dots and case: "상업ㆍ업무 시설" is
 * "상업업무시설". */
char *text_compact(Arena *arena, const char *text);
/* The form in which codes are matched: "007", "7.0" and "7" are one code, and case does not count. */
char *text_code(Arena *arena, const char *text);
Texts text_split(Arena *arena, const char *text, const char *separators);
char *text_join(Arena *arena, const char *const *texts, size_t count, const char *separator);
/* A list with commas, which ends with "and N more" after `most`. */
char *text_some(Arena *arena, const Texts *texts, size_t most);
/* Whether `word` is among the words of "a|b|c". */
bool text_among(const char *word, const char *words);
/* A regular expression that ignores case. It is compiled once and kept, so `pattern` must be a constant. */
const GRegex *text_pattern(const char *pattern);
/* Whether UTF-8 text matches such a pattern. */
bool text_matches(const char *pattern, const char *text);
/* The first group of a regular expression, in any case; the whole match if it has none; NULL without a match. */
const char *text_capture(Arena *arena, const char *pattern, const char *text);
/* The place of `text` in a NULL-terminated list, matched as a keyword; else -1. */
int text_choice(const char *text, const char *const *choices);
/* "Did you mean 'x'?" if one choice is close, else "Use one of: a, b". The list ends with NULL. */
char *text_advice(Arena *arena, const char *text, const char *const *choices);
size_t text_distance(const char *a, const char *b);
/* Whole-text parsers. Numbers are finite and decimal. */
bool text_to_number(const char *text, double *number);
bool text_to_int(const char *text, int least, int most, int *number);
/* From 0 to 1, written as 0.85, 85 or "85 %". */
bool text_to_share(Arena *arena, const char *text, double *share);
/* A quantity for a message: "1,234,568" or "0.0625". */
char *text_amount(Arena *arena, double amount);
/* Compares two `const char *`, for sorting. */
int text_compare(const void *a, const void *b);
bool texts_have(const Texts *texts, const char *text);
/* The place of a text among sorted ones, or -1. */
int texts_find_sorted(const Texts *texts, const char *text);

static inline bool text_equal(const char *a, const char *b) {
    return !g_strcmp0(a, b);
}

static inline bool text_empty(const char *text) {
    return !text || !*text;
}
