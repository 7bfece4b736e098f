#include "land/places.h"

#include "base/builtin.h"
#include "base/text.h"
#include "land/total_words.h"

#include <math.h>
#include <string.h>

/* Statistics Korea numbers the provinces in its own way, and four codes mean another province there. The areas serve
 * only as bounds. They are rounded, and are the larger of those before and after 군위군 moved to 대구. */
static const struct {
    const char *name, *aliases, *codes, *census_code;
    double area_km2;
} PROVINCES[] = {
    {"서울특별시", "서울|서울시|seoul", "11", "11", 610},
    {"부산광역시", "부산|부산시|부산직할시|busan", "26", "21", 780},
    {"대구광역시", "대구|대구시|대구직할시|daegu", "27", "22", 1500},
    {"인천광역시", "인천|인천시|인천직할시|incheon", "28", "23", 1070},
    {"광주광역시", "광주|광주직할시|gwangju", "29", "24", 500},
    {"대전광역시", "대전|대전시|대전직할시|daejeon", "30", "25", 540},
    {"울산광역시", "울산|울산시|ulsan", "31", "26", 1070},
    {"세종특별자치시", "세종|세종시|sejong", "36", "29", 470},
    {"경기도", "경기|gyeonggi|gyeonggido", "41", "31", 10200},
    {"강원특별자치도", "강원|강원도|gangwon|gangwondo", "42|51", "32", 16900},
    {"충청북도", "충북|chungbuk|chungcheongbukdo", "43", "33", 7400},
    {"충청남도", "충남|chungnam|chungcheongnamdo", "44", "34", 8250},
    {"전북특별자치도", "전북|전라북도|jeonbuk|jeollabukdo", "45|52", "35", 8050},
    {"전라남도", "전남|jeonnam|jeollanamdo", "46", "36", 12400},
    {"경상북도", "경북|gyeongbuk|gyeongsangbukdo", "47", "37", 19000},
    {"경상남도", "경남|gyeongnam|gyeongsangnamdo", "48", "38", 10550},
    {"제주특별자치도", "제주|제주도|jeju|jejudo", "50|49", "39", 1850},
};

enum { PROVINCE_COUNT = G_N_ELEMENTS(PROVINCES), NO_PROVINCE = -1, DISTRICT_DIGITS = 5, SYLLABLE_BYTES = 3 };

typedef struct {
    int province;
    const char *number;    /* the code's last three digits */
    const char *spellings; /* "a|b" */
    const char *steps;     /* below the province; a city's 구 has two */
    bool is_current;
} District;

typedef enum { CODES_NONE, CODES_ADMINISTRATIVE, CODES_CENSUS } CodeSystem;

struct Places {
    Arena *arena;
    VECTOR(District) districts;
    CodeSystem codes;
    unsigned shared_provinces; /* a bit for each that has all the districts named without one */
    bool has_bare_districts;
};

static int province_named(const char *compact) {
    for (int i = 0; i < PROVINCE_COUNT; i++)
        if (text_equal(compact, PROVINCES[i].name) || text_among(compact, PROVINCES[i].aliases)) return i;
    return NO_PROVINCE;
}

static bool is_code(const char *name) {
    return *name && !name[strspn(name, "0123456789")];
}

static int province_coded(const char *code, CodeSystem system) {
    size_t digits = strlen(code);
    if (system == CODES_NONE || (digits != 2 && digits != 5 && digits != 7 && digits != 8 && digits != 10))
        return NO_PROVINCE;
    const char prefix[] = {code[0], code[1], '\0'};
    for (int i = 0; i < PROVINCE_COUNT; i++)
        if (text_among(prefix, system == CODES_CENSUS ? PROVINCES[i].census_code : PROVINCES[i].codes)) return i;
    return NO_PROVINCE;
}

/* 수원시 장안구 is also written 수원시장안구 and 장안구, and 춘천시 also 춘천. */
static const char *spellings_of(Arena *arena, const char *name) {
    const char *space = strchr(name, ' ');
    int stem_bytes = (int)strlen(name) - SYLLABLE_BYTES;
    if (space) return arena_format(arena, "%.*s%s|%s", (int)(space - name), name, space + 1, space + 1);
    return stem_bytes > SYLLABLE_BYTES ? arena_format(arena, "%s|%.*s", name, stem_bytes, name) : name;
}

static void load_districts(Places *places) {
    Arena *arena = places->arena;
    char **lines =
        arena_adopt(arena, g_strsplit(builtin_text("places", "kr-districts"), "\n", -1), (void (*)(void *))g_strfreev);
    for (char **line = lines + 1; **line; line++) {
        char *name = *line + DISTRICT_DIGITS + 1;
        char *now = strchr(name, ',');
        name[-1] = '\0';
        if (now) *now++ = '\0';
        char *steps = g_strdelimit(arena_text(arena, now && *now != '-' ? now : name), " ", *PLACE_STEP);
        District district = {province_coded(*line, CODES_ADMINISTRATIVE), *line + 2,
                             now ? name : spellings_of(arena, name), steps, !now};
        PUSH(arena, places->districts, district);
    }
}

static const District *district_named(const Places *places, int province, const char *name) {
    EACH (district, places->districts)
        if (district->province == province && text_among(name, district->spellings)) return district;
    return NULL;
}

static const District *district_coded(const Places *places, const char *code) {
    int province = province_coded(code, CODES_ADMINISTRATIVE);
    EACH (district, places->districts)
        if (district->province == province && !strncmp(code + 2, district->number, 3)) return district;
    return NULL;
}

static unsigned provinces_with(const Places *places, const char *name) {
    unsigned provinces = 0;
    EACH (district, places->districts)
        if (text_among(name, district->spellings)) provinces |= 1U << district->province;
    return provinces;
}

bool name_looks_like_place(const char *name) {
    size_t length = strlen(name);
    return length > SYLLABLE_BYTES && text_among(name + length - SYLLABLE_BYTES, "도|시|군|구|읍|면|동");
}

/* As in "청주 상당구". */
static bool is_city_and_gu(const Texts *parts) {
    static const char CITIES[] = "수원|성남|안양|부천|안산|고양|용인|화성|청주|천안|전주|포항|창원";
    return parts->count == 2 && text_among(parts->items[0], CITIES) && g_str_has_suffix(parts->items[1], "구");
}

/* Korean addresses run from large to small, with spaces. Old tables space out the syllables of one name. */
static void add_words(Arena *arena, const char *level, Texts *words) {
    Texts parts = text_split(arena, level, " ");
    bool are_syllables = true;
    EACH (part, parts) are_syllables &= !g_str_is_ascii(*part) && strlen(*part) == SYLLABLE_BYTES;
    bool has_code = parts.count > 1 && is_code(parts.items[0]) && !g_str_is_ascii(parts.items[1]);
    const char *first = parts.items[has_code];
    if (are_syllables) {
        PUSH(arena, *words, text_join(arena, parts.items, parts.count, ""));
    } else if (!g_str_is_ascii(first) &&
               (name_looks_like_place(first) || province_named(first) != NO_PROVINCE || is_city_and_gu(&parts))) {
        for (size_t i = has_code; i < parts.count; i++) PUSH(arena, *words, parts.items[i]);
    } else if (g_str_has_suffix(level, " " PLACE_REST)) {
        PUSH(arena, *words, text_join(arena, parts.items, parts.count - 1, " "));
        PUSH(arena, *words, PLACE_REST);
    } else {
        PUSH(arena, *words, level);
    }
}

static Texts words_of(Arena *arena, const char *name) {
    g_autoptr(GString) levels = g_string_new(name);
    g_string_replace(levels, " / ", PLACE_STEP, 0);
    Texts each = text_split(arena, levels->str, PLACE_STEP);
    Texts words = {0};
    EACH (level, each)
        if (!means_whole_area(*level) && !text_among(*level, "남한|대한민국")) add_words(arena, *level, &words);
    return words;
}

/* Numbers are taken for Korean codes only if all of them can be. */
static CodeSystem code_system(const Places *places, const Texts *codes) {
    size_t administrative = 0;
    size_t census = 0;
    size_t unlisted = 0;
    EACH (code, *codes) {
        bool names_district = strlen(*code) > 2 && !g_str_has_prefix(*code + 2, "000");
        administrative += province_coded(*code, CODES_ADMINISTRATIVE) != NO_PROVINCE;
        census += province_coded(*code, CODES_CENSUS) != NO_PROVINCE && (!names_district || strlen(*code) < 10);
        unlisted += names_district && !district_coded(places, *code);
    }
    if (administrative == codes->count && 3 * unlisted <= codes->count) return CODES_ADMINISTRATIVE;
    return census == codes->count ? CODES_CENSUS : CODES_NONE;
}

Places *places_open(Arena *arena, const Texts *names) {
    g_autoptr(Arena) scratch = arena_open();
    Places *places = NEW(arena, Places, 1);
    Texts codes = {0};
    *places = (Places){.arena = arena, .shared_provinces = ~0U};
    load_districts(places);
    EACH (name, *names) {
        Texts words = words_of(scratch, *name);
        if (!words.count) continue;
        if (is_code(words.items[0])) PUSH(scratch, codes, words.items[0]);
        unsigned provinces = g_str_is_ascii(words.items[0]) ? 0 : provinces_with(places, words.items[0]);
        if (!provinces || province_named(words.items[0]) != NO_PROVINCE) continue;
        places->shared_provinces &= provinces;
        places->has_bare_districts |= !text_equal(words.items[0], "광주시");
    }
    places->codes = code_system(places, &codes);
    return places;
}

typedef struct {
    GString *path;
    int province;
} Way;

static void add_step(Way *way, const char *step) {
    if (text_equal(place_last_step(way->path->str), step)) return;
    g_string_append_printf(way->path, "%s%s", way->path->len ? PLACE_STEP : "", step);
}

static void enter_province(Way *way, int province) {
    way->province = province;
    g_string_assign(way->path, PROVINCES[province].name);
}

static void follow_code(const Places *places, Way *way, const char *code) {
    size_t digits = strlen(code);
    char step[16];
    enter_province(way, province_coded(code, places->codes));
    if (!code[2 + strspn(code + 2, "0")]) return;
    const District *district = places->codes == CODES_ADMINISTRATIVE ? district_coded(places, code) : NULL;
    g_strlcpy(step, code, DISTRICT_DIGITS + 1);
    add_step(way, district ? district->steps : step);
    if (!code[DISTRICT_DIGITS + strspn(code + DISTRICT_DIGITS, "0")]) return;
    g_strlcpy(step, code, MIN(digits, 8) + 1);
    add_step(way, step);
    if (digits == 10 && !g_str_has_suffix(code, "00")) add_step(way, code);
}

static int only_province(unsigned provinces) {
    return provinces && !(provinces & (provinces - 1)) ? __builtin_ctz(provinces) : NO_PROVINCE;
}

/* Of a district that is named alone. */
static int province_around(const Places *places, const char *name, int heading) {
    unsigned provinces = g_str_is_ascii(name) ? 0 : provinces_with(places, name);
    if (only_province(provinces) != NO_PROVINCE) return only_province(provinces);
    bool fits_heading = provinces ? heading != NO_PROVINCE && provinces >> heading & 1 : name_looks_like_place(name);
    if (heading != NO_PROVINCE && fits_heading) return heading;
    return only_province(provinces & places->shared_provinces);
}

static void follow_word(const Places *places, Arena *arena, Way *way, const char *word, int heading) {
    bool is_first = !way->path->len;
    int named = province_named(text_compact(arena, word));
    /* Among provinces, 광주시 is not the city in 경기도. */
    if (is_first && text_equal(word, "광주시") && !places->has_bare_districts) named = province_named("광주");
    if (is_code(word) && province_coded(word, places->codes) != NO_PROVINCE &&
        (is_first || way->province != NO_PROVINCE)) {
        follow_code(places, way, word);
        return;
    }
    if (is_first && named != NO_PROVINCE) enter_province(way, named);
    if (named != NO_PROVINCE && named == way->province) return;
    int around = is_first ? province_around(places, word, heading) : NO_PROVINCE;
    if (around != NO_PROVINCE) enter_province(way, around);
    bool is_in_province = way->province != NO_PROVINCE && !strstr(way->path->str, PLACE_STEP);
    const District *district = is_in_province ? district_named(places, way->province, word) : NULL;
    add_step(way, district ? district->steps : word);
}

const char *places_read_under(const Places *places, const char *name, const char **province) {
    g_autoptr(Arena) arena = arena_open();
    g_autoptr(GString) path = g_string_new("");
    Way way = {path, NO_PROVINCE};
    Texts words = words_of(arena, name);
    int heading = *province ? province_named(*province) : NO_PROVINCE;
    EACH (word, words) follow_word(places, arena, &way, *word, heading);
    if (!strstr(path->str, PLACE_STEP)) *province = way.province == NO_PROVINCE ? NULL : PROVINCES[way.province].name;
    return arena_text(places->arena, path->str);
}

const char *places_read(const Places *places, const char *name) {
    return places_read_under(places, name, &(const char *){NULL});
}

static int province_of_path(const char *path) {
    for (int i = 0; i < PROVINCE_COUNT; i++)
        if (place_is_within(path, PROVINCES[i].name)) return i;
    return NO_PROVINCE;
}

double place_province_ha(const char *path, const char **name) {
    int province = province_of_path(path);
    *name = province == NO_PROVINCE ? NULL : PROVINCES[province].name;
    return province == NO_PROVINCE ? NAN : PROVINCES[province].area_km2 * 100;
}

bool place_is_official(const Places *places, const char *path) {
    int province = province_of_path(path);
    const char *below = strstr(path, PLACE_STEP);
    if (province == NO_PROVINCE || !below) return province != NO_PROVINCE;
    EACH (district, places->districts)
        if (district->province == province && place_is_within(below + 1, district->steps)) return true;
    return false;
}

size_t place_district_count(const Places *places, const char *path) {
    int province = strstr(path, PLACE_STEP) ? NO_PROVINCE : province_of_path(path);
    size_t count = 0;
    EACH (district, places->districts)
        count += district->province == province && district->is_current && !strstr(district->steps, PLACE_STEP);
    return count;
}

const char *place_last_step(const char *path) {
    const char *step = strrchr(path, *PLACE_STEP);
    return step ? step + 1 : path;
}

const char *place_parent(Arena *arena, const char *path) {
    const char *last = place_last_step(path);
    return last == path ? "" : arena_format(arena, "%.*s", (int)(last - path) - 1, path);
}

bool place_is_within(const char *path, const char *outer) {
    size_t length = strlen(outer);
    return !length || (!strncmp(path, outer, length) && (!path[length] || path[length] == *PLACE_STEP));
}

const char *place_title(Arena *arena, const char *levels) {
    Texts steps = text_split(arena, levels, PLACE_STEP);
    if (!steps.count) return "";
    const char *spaced = text_join(arena, steps.items, steps.count, " ");
    bool comes_apart = words_of(arena, spaced).count == words_of(arena, levels).count;
    return comes_apart ? spaced : text_join(arena, steps.items, steps.count, " / ");
}
