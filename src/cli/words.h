/* The command's own words, in the language that the library speaks. */
#pragma once

#include <toji/toji.h>

/* Marks a text for the catalogue, where it cannot be looked up. */
#define N_(text) text
#define _(english) translated(english)

void words_follow(const toji_context *context);
const char *translated(const char *english) __attribute__((format_arg(1)));
