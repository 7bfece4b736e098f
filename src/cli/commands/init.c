#include "cli/cli.h"

#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void print_lines(const toji_table *lines, FILE *stream) {
    for (size_t row = 0; row < toji_table_row_count(lines); row++)
        fprintf(stream, "%s\n", toji_table_translation(lines, row, 0));
}

static void show(const toji_table *lines) {
    print_lines(lines, stdout);
}

static toji_status run(Invocation *invocation, toji_table **result) {
    if (invocation->output && !access(invocation->output, F_OK))
        return refuse_usage("%s exists. Choose another name, or remove it", invocation->output);
    char *path = strdup(invocation->output ? invocation->output : "project.yaml");
    char *text = NULL;
    size_t size = 0;
    toji_status status =
        path ? toji_init(invocation->context, invocation->operands, invocation->operand_count, dirname(path), result)
             : TOJI_FAILED;
    free(path);
    if (status != TOJI_OK || !invocation->output) return status;
    FILE *stream = open_memstream(&text, &size);
    if (stream) print_lines(*result, stream);
    status = stream && !fclose(stream) ? toji_save_text(invocation->context, invocation->output, text) : TOJI_FAILED;
    free(text);
    return status;
}

const Command INIT_COMMAND = {
    .name = "init",
    .usage = N_("FILE... [-o PROJECT]"),
    .summary = N_("Draft a commented project file from a set of files"),
    .help = N_("  -o PROJECT             write it there; an existing file is left alone\n"),
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .takes_no_options = true,
    .run = run,
    .writes_output = true,
    .always_for_people = true,
    .show = show,
};
