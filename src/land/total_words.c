#include "land/total_words.h"

#include "base/text.h"

bool label_is_total(const char *text) {
    static const char TOTALS[] =
        "계|합계|소계|총계|총합계|총합|전체|누계|총면적|total|totals|subtotal|grandtotal|sum|all";
    g_autoptr(Arena) arena = arena_open();
    Texts outside_brackets = text_split(arena, text, "(");
    return outside_brackets.count && text_among(text_compact(arena, outside_brackets.items[0]), TOTALS);
}

bool means_whole_area(const char *region) {
    g_autoptr(Arena) arena = arena_open();
    const char *compact = text_compact(arena, region);
    return !*compact || label_is_total(region) || text_among(compact, "national|nationwide|전국|전국계|전국합계");
}

bool label_is_subtotal(const char *text) {
    return text_matches("소\\s*계|sub-?\\s?total", text);
}

const char *region_of_subtotal(Arena *arena, const char *name) {
    static const char PATTERN[] = "^(.*?\\S)(?:\\s*[(\\[](?:[소합총]?\\s?계|전체|(?:sub-?)?total)[)\\]]|"
                                  "[\\s_]+(?:계|전체|(?:sub-?)?total)|[\\s_]*[소합총]계)$";
    g_autoptr(GMatchInfo) match = NULL;
    if (label_is_total(name) || !g_regex_match(text_pattern(PATTERN), name, 0, &match)) return NULL;
    return arena_take(arena, g_match_info_fetch(match, 1));
}

bool names_group_of_regions(const char *name) {
    return text_matches(
        "^(.+권역?|특?광역시|[시군도]부|world|((north|south|east|west|central)(ern)? )?(asia|europe|america)|"
        "americas|africa|oceania|eu ?[-_]?[0-9].*|eu|european union.*|euro area.*|oecd.*|asean)$",
        name);
}
