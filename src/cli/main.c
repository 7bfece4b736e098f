#include "cli/arguments.h"
#include "cli/show.h"
#include "cli/terminal.h"
#include "cli/warnings.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const Command *const COMMANDS[] = {&RUN_COMMAND,
                                          &ACCOUNT_COMMAND,
                                          &MATRIX_COMMAND,
                                          &INIT_COMMAND,
                                          &CHECK_COMMAND,
                                          &MAP_COMMAND,
                                          &EXPORT_COMMAND,
                                          &EXPLAIN_COMMAND,
                                          &COMPARE_COMMAND,
                                          &ACCURACY_COMMAND,
                                          &FACTORS_COMMAND,
                                          &LEGENDS_COMMAND,
                                          NULL};

static void print_help(FILE *stream) {
    fputs(_("toji: land-use matrices, carbon stock changes and emission maps from classified maps\n\nUsage: toji "
            "COMMAND [ARGUMENTS]\n\n"),
          stream);
    for (const Command *const *command = COMMANDS; *command; command++)
        fprintf(stream, "  %-9s %s\n", (*command)->name, _((*command)->summary));
    fputs(_("\n`toji COMMAND --help` gives a command's options, and `toji --version` the version.\nExit status: 0; 2 "
            "for bad input or usage; 1 for anything else.\n"),
          stream);
}

static void print_command_help(const Command *command) {
    printf(_("Usage: toji %s %s\n\n%s.\n\n"), command->name, _(command->usage), _(command->summary));
    if (command->help) fputs(_(command->help), stdout);
    if (command->shared_help) fputs(_(command->shared_help), stdout);
    if (!command->writes_output && !command->explains_output)
        puts(_("  -o FILE                save the result as CSV, or as JSON with --json"));
    puts(_("  --json, --csv          print the result in that form\n"
           "  --language L           en or ko; by default the project's, or else the locale's"));
    if (!command->takes_no_options)
        puts(_("  --threads N            by default, all cores that the memory allows\n"
               "  --memory MB            a budget; by default 1024\n"
               "  --allow-network        read sources that lie on the network\n"
               "  --progress             print progress in lines, for a program to read"));
}

static toji_status deliver(const Command *command, const Invocation *invocation, toji_table *result) {
    if (invocation->output && !command->writes_output)
        return (invocation->json ? toji_table_save_json : toji_table_save_csv)(invocation->context, result,
                                                                               invocation->output);
    if (invocation->json || invocation->csv || !(command->always_for_people || isatty(STDOUT_FILENO)))
        fputs(invocation->json ? toji_table_json(result) : toji_table_csv(result), stdout);
    else
        (command->show ? command->show : show_table)(result);
    return TOJI_OK;
}

static void print_errors(const char *lines) {
    while (*lines) {
        int length = (int)strcspn(lines, "\n");
        fprintf(stderr, "%s%.*s%s\n", _("toji: error: "), length, lines, lines[length - 1] == '?' ? "" : ".");
        lines += length + (lines[length] != '\0');
    }
}

static toji_status run_command(const Command *command, Invocation *invocation) {
    if (invocation->wants_help) {
        print_command_help(command);
        return TOJI_OK;
    }
    for (const char **option = invocation->options; command->takes_no_options && *option; option++)
        if (strncmp(*option, "language=", strlen("language=")) != 0)
            return refuse_usage("%s takes no --%s. Remove it", command->name, *option);
    if (invocation->operand_count < command->least_operands || invocation->operand_count > command->most_operands)
        return refuse_usage("usage: toji %s %s", command->name, _(command->usage));
    if (invocation->json && invocation->csv)
        fprintf(stderr, "%s%s\n", _("toji: warning: "), _("--csv has no effect, because --json is given too"));
    toji_table *result = NULL;
    terminal_attach(invocation->context, invocation->prints_progress);
    toji_status status = command->run(invocation, &result);
    terminal_finish(result || status == TOJI_OK);
    if (result || status == TOJI_OK)
        warnings_print(toji_context_warnings(invocation->context), invocation->shows_all_warnings);
    toji_status delivery =
        result && (status == TOJI_OK || !invocation->output) ? deliver(command, invocation, result) : TOJI_OK;
    toji_table_close(result);
    fflush(stdout);
    print_errors(toji_context_error(invocation->context));
    return status ? status : delivery;
}

static toji_status dispatch(toji_context *context, int count, char **words) {
    const char *language = arguments_language(count, words);
    toji_context_set_language(context, "auto");
    if (toji_context_set_language(context, language) != TOJI_OK)
        return refuse_usage("--language is '%s'. Give en or ko", language);
    bool asks_help = count > 1 && (!strcmp(words[1], "--help") || !strcmp(words[1], "-h") || !strcmp(words[1], "help"));
    if (count < 2 || asks_help) {
        print_help(asks_help ? stdout : stderr);
        return asks_help ? TOJI_OK : TOJI_BAD_INPUT;
    }
    if (!strcmp(words[1], "--version")) return printf("toji %s\n", toji_version()) < 0 ? TOJI_FAILED : TOJI_OK;
    const Command *const *command = COMMANDS;
    while (*command && strcmp((*command)->name, words[1]) != 0) command++;
    if (!*command) return refuse_usage("there is no command '%s'. `toji --help` lists them", words[1]);
    Invocation invocation = {.context = context};
    toji_status status = arguments_parse(count - 1, words + 1, &invocation);
    if (status == TOJI_OK) status = run_command(*command, &invocation);
    arguments_free(&invocation);
    return status;
}

int main(int count, char **words) {
    toji_context *context = toji_context_open();
    words_follow(context);
    toji_status status = dispatch(context, count, words);
    if (status != TOJI_OK) terminal_pass_on_signal();
    if (fflush(stdout) || ferror(stdout)) {
        print_errors(_("cannot write to standard output. Check that the disk has space"));
        status = TOJI_FAILED;
    }
    toji_context_close(context);
    return (int)status;
}
