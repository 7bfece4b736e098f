/* The languages that toji speaks, and its gettext catalogue. The catalogue is built into the library and read here,
 * since the C library's gettext needs an installed locale and keeps its language for the whole process. */
#pragma once

typedef enum { LANGUAGE_AUTO, LANGUAGE_ENGLISH, LANGUAGE_KOREAN } Language;

/* In the order of the enum, and then NULL. */
extern const char *const LANGUAGE_NAMES[];

/* Marks a text for the catalogue, where it cannot be looked up. */
#define N_(text) text

/* By LANGUAGE, LC_ALL, LC_MESSAGES and LANG, whether or not that locale is installed. */
Language language_of_environment(void);
/* The English itself if the catalogue lacks it. */
const char *catalogue_text(Language language, const char *english) __attribute__((format_arg(2)));
