/* unit_tests [GROUP] */
#include "unit.h"

#include <string.h>

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        int (*run)(void);
    } GROUPS[] = {{"api", run_api_tests},         {"changes", run_changes_tests}, {"checks", run_checks_tests},
                  {"decimal", run_decimal_tests}, {"locale", run_locale_tests},   {"sources", run_sources_tests}};
    int groups_run = 0;
    int failures = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(GROUPS); i++) {
        if (argc > 1 && strcmp(argv[1], GROUPS[i].name) != 0) continue;
        failures += GROUPS[i].run();
        groups_run++;
    }
    if (!groups_run) print_error("there is no group '%s'\n", argv[1]);
    return failures || !groups_run;
}
