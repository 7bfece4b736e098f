#include "cli/terminal.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };

static volatile sig_atomic_t stop_signal;

static struct {
    bool interactive, bar_shown;
    double drawn_at_s;
    FILE *warnings;
    char *warning_text;
    size_t warning_size;
} terminal;

static void note_signal(int number) {
    stop_signal = number;
}

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static int show_progress(const char *stage, double done, void *unused) {
    (void)unused;
    static const char FULL[BAR_WIDTH + 1] = "##############################";
    if (terminal.interactive && (!terminal.bar_shown || seconds_now() - terminal.drawn_at_s > 0.05)) {
        fprintf(stderr, "\r\033[K%-12.24s [%-*.*s] %3.0f%%", stage, BAR_WIDTH, (int)(done * BAR_WIDTH), FULL,
                100 * done);
        terminal.bar_shown = true;
        terminal.drawn_at_s = seconds_now();
    }
    return stop_signal;
}

static void hold_warning(const char *message, void *unused) {
    (void)unused;
    fprintf(terminal.warnings ? terminal.warnings : stderr, "toji: warning: %s\n", message);
}

void terminal_attach(toji_context *context) {
    terminal.interactive = isatty(STDERR_FILENO);
    terminal.warnings = open_memstream(&terminal.warning_text, &terminal.warning_size);
    toji_context_on_progress(context, show_progress, NULL);
    toji_context_on_warning(context, hold_warning, NULL);
    /* A second Ctrl-C ends the process at once. */
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* A limit on file size is then a write error like any other. */
    signal(SIGXFSZ, SIG_IGN);
}

void terminal_finish(bool show_warnings) {
    if (terminal.bar_shown) fputs("\r\033[K", stderr);
    if (terminal.warnings && !fclose(terminal.warnings) && show_warnings) fputs(terminal.warning_text, stderr);
    free(terminal.warning_text);
    memset(&terminal, 0, sizeof terminal);
}

void terminal_pass_on_signal(void) {
    if (stop_signal) raise(stop_signal);
}
