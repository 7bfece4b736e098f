/* Regions within regions. A place is a path, such as "부산광역시\n중구", that is the same however its name is written.
 * Korea's provinces (시도) and districts (시군구) are known by official name, short name, former name and code. */
#pragma once

#include "base/arena.h"

/* Parts the levels of a path, and of a name that comes from several columns. The whole area's path is "". */
#define PLACE_STEP "\n"
/* The last step of what a region has beyond its listed parts. */
#define PLACE_REST "(rest)"

typedef struct Places Places;

/* Names are read together, since the others tell which system a code is from, and whose 중구 is meant. */
Places *places_open(Arena *arena, const Texts *names);
const char *places_read(const Places *places, const char *name);
/* For a list in which each province heads its districts. `province` starts as NULL. */
const char *places_read_under(const Places *places, const char *name, const char **province);
/* Whether the path is a Korean province or district, or lies in a district. */
bool place_is_official(const Places *places, const char *path);
static const double KOREA_HA = 10045000;
/* About how much land the province has that the path lies in. `name` gets that province; outside any, NULL and NaN. */
double place_province_ha(const char *path, const char **name);
/* How many districts a province has; 0 for any other place. */
size_t place_district_count(const Places *places, const char *path);
/* Whether a name ends as those of Korean regions do. */
bool name_looks_like_place(const char *name);

const char *place_parent(Arena *arena, const char *path);
const char *place_last_step(const char *path);
/* Whether it is `outer` or lies in it. */
bool place_is_within(const char *path, const char *outer);
/* The levels as one name, which `places_read` takes apart again. */
const char *place_title(Arena *arena, const char *levels);
