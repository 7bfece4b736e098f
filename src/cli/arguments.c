/* The library knows each command's keys, refuses the others and suggests the nearest. So getopt_long's table has the
 * command line's own options, and whatever other keys the words hold. That also keeps it from taking an abbreviation.
 */
#include "cli/arguments.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What getopt_long returns. */
enum { VALUE_MISSING = ':', OUTPUT = 'o', JSON = 256, CSV, ALL_WARNINGS, PROGRESS, SWITCH, KEY };

static const struct option OWN_OPTIONS[] = {
    {"output", required_argument, NULL, OUTPUT},
    {"json", no_argument, NULL, JSON},
    {"csv", no_argument, NULL, CSV},
    {"all-warnings", no_argument, NULL, ALL_WARNINGS},
    {"progress", no_argument, NULL, PROGRESS},
    {"allow-network", optional_argument, NULL, SWITCH},
    {"changes", optional_argument, NULL, SWITCH},
    {"by-parcel", optional_argument, NULL, SWITCH},
};

enum { OWN_COUNT = sizeof OWN_OPTIONS / sizeof *OWN_OPTIONS };

toji_status refuse_usage(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("toji: ", stderr);
    vfprintf(stderr, _(format), arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return TOJI_BAD_INPUT;
}

/* Running out of memory aborts, as it does in the library. */
static void *must_have(void *memory) {
    if (!memory) abort();
    return memory;
}

void add_option(Invocation *invocation, const char *key, const char *value) {
    char *option = NULL;
    if (asprintf(&option, "%s%s%s", key, value ? "=" : "", value ? value : "") < 0) abort();
    invocation->options[invocation->option_count++] = option;
}

bool has_option(const Invocation *invocation, const char *key) {
    for (const char **option = invocation->options; *option; option++)
        if (!strncmp(*option, key, strlen(key)) && (*option)[strlen(key)] == '=') return true;
    return false;
}

/* A negative number is not. */
static bool is_option(const char *word) {
    return word[0] == '-' && word[1] && !strchr("0123456789.", word[1]);
}

static struct option *options_among(int count, char **words) {
    struct option *options = must_have(calloc((size_t)count + OWN_COUNT + 1, sizeof *options));
    struct option *next = mempcpy(options, OWN_OPTIONS, sizeof OWN_OPTIONS);
    for (int i = 1; i < count; i++) {
        if (strncmp(words[i], "--", 2) != 0) continue;
        const char *key = words[i] + 2;
        *next++ = (struct option){must_have(strndup(key, strcspn(key, "="))), required_argument, NULL, KEY};
    }
    return options;
}

static void free_options(struct option *options) {
    for (struct option *option = options + OWN_COUNT; option->name; option++) free((char *)option->name);
    free(options);
}

/* The value just read, or NULL. getopt_long takes the next word even if that is an option, which is then put back. */
static const char *take_value(char **words) {
    if (optarg != words[optind - 1] || !is_option(optarg)) return optarg;
    optind--;
    return NULL;
}

static toji_status take_option(int code, const char *word, const char *key, char **words, Invocation *invocation) {
    switch (code) {
    case JSON:
        invocation->json = true;
        return TOJI_OK;
    case CSV:
        invocation->csv = true;
        return TOJI_OK;
    case ALL_WARNINGS:
        invocation->shows_all_warnings = true;
        return TOJI_OK;
    case PROGRESS:
        invocation->prints_progress = true;
        return TOJI_OK;
    case SWITCH:
        add_option(invocation, key, optarg ? optarg : "yes");
        return TOJI_OK;
    case KEY:
        add_option(invocation, key, take_value(words));
        return TOJI_OK;
    case OUTPUT:
        invocation->output = take_value(words);
        return invocation->output ? TOJI_OK : refuse_usage("%s needs a path. Give it one", word);
    case VALUE_MISSING:
        if (optopt == OUTPUT) return refuse_usage("%s needs a path. Give it one", word);
        add_option(invocation, word + 2, NULL);
        return TOJI_OK;
    default:
        return refuse_usage("there is no option %s. `toji COMMAND --help` lists them", word);
    }
}

/* Help is given wherever it is asked for, even after a slip. */
static bool asks_for_help(int count, char **words) {
    for (int i = 1; i < count && strcmp(words[i], "--") != 0; i++)
        if (!strcmp(words[i], "--help") || !strcmp(words[i], "-h")) return true;
    return false;
}

const char *arguments_language(int count, char **words) {
    const char *language = "auto";
    for (int i = 1; i < count && strcmp(words[i], "--") != 0; i++) {
        if (!strcmp(words[i], "--language") && i + 1 < count) language = words[i + 1];
        if (!strncmp(words[i], "--language=", strlen("--language="))) language = strchr(words[i], '=') + 1;
    }
    return language;
}

toji_status arguments_parse(int count, char **words, Invocation *invocation) {
    invocation->operands = must_have(calloc((size_t)count + 1, sizeof(char *)));
    invocation->options = must_have(calloc((size_t)count + 1, sizeof(char *)));
    invocation->wants_help = asks_for_help(count, words);
    if (invocation->wants_help) return TOJI_OK;
    struct option *options = options_among(count, words);
    toji_status status = TOJI_OK;
    while (status == TOJI_OK && optind < count) {
        const char *word = words[optind];
        if (!is_option(word)) {
            invocation->operands[invocation->operand_count++] = words[optind++];
            continue;
        }
        int index = 0;
        int code = getopt_long(count, words, "+:o:", options, &index);
        if (code == -1) break;
        status = take_option(code, word, options[index].name, words, invocation);
    }
    while (optind < count) invocation->operands[invocation->operand_count++] = words[optind++];
    free_options(options);
    return status;
}

void arguments_free(Invocation *invocation) {
    for (size_t i = 0; i < invocation->option_count; i++) free((char *)invocation->options[i]);
    free(invocation->options);
    free(invocation->operands);
}
