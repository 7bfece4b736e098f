/* A call's warnings, on standard error. */
#pragma once

#include <toji/toji.h>

#include <stdbool.h>

/* Of ranked ones, shows the few that could change the headline and counts the rest, unless told `all`. */
void warnings_print(const toji_table *warnings, bool all);
