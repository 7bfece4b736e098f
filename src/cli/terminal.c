#include "cli/terminal.h"

#include "cli/show.h"
#include "cli/words.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 30, STAGE_WIDTH = 12 };

static volatile sig_atomic_t stop_signal;

static struct {
    bool interactive, in_lines, bar_shown;
    double drawn_at_s;
    FILE *notices;
    char *notice_text;
    size_t notice_size;
} terminal;

static void note_signal(int number) {
    stop_signal = number;
}

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static void draw_bar(const char *stage, double done) {
    static const char FULL[BAR_WIDTH + 1] = "##############################";
    int padding = text_width(stage) < STAGE_WIDTH ? STAGE_WIDTH - text_width(stage) : 0;
    fprintf(stderr, "\r\033[K%s%*s [%-*.*s] %3.0f%%", stage, padding, "", BAR_WIDTH, (int)(done * BAR_WIDTH), FULL,
            100 * done);
    terminal.bar_shown = true;
}

static int show_progress(const char *stage, double done, void *unused) {
    (void)unused;
    if (seconds_now() - terminal.drawn_at_s < 0.05) return stop_signal;
    terminal.drawn_at_s = seconds_now();
    if (terminal.in_lines)
        fprintf(stderr, "toji: progress: %.0f %s\n", 100 * done, _(stage));
    else if (terminal.interactive)
        draw_bar(_(stage), done);
    return stop_signal;
}

static void hold_notice(const toji_message *message, void *unused) {
    (void)unused;
    if (message->kind != TOJI_NOTICE) return;
    fprintf(terminal.notices ? terminal.notices : stderr, "%s%s\n", _("toji: note: "), message->text);
}

void terminal_attach(toji_context *context, bool progress_in_lines) {
    terminal.in_lines = progress_in_lines;
    terminal.interactive = isatty(STDERR_FILENO);
    terminal.notices = open_memstream(&terminal.notice_text, &terminal.notice_size);
    toji_context_on_progress(context, show_progress, NULL);
    toji_context_on_message(context, hold_notice, NULL);
    /* A second Ctrl-C ends the process at once. */
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* A limit on file size is then a write error like any other. */
    signal(SIGXFSZ, SIG_IGN);
}

void terminal_finish(bool show_notices) {
    if (terminal.bar_shown) fputs("\r\033[K", stderr);
    if (terminal.notices && !fclose(terminal.notices) && show_notices) fputs(terminal.notice_text, stderr);
    free(terminal.notice_text);
    memset(&terminal, 0, sizeof terminal);
}

void terminal_pass_on_signal(void) {
    if (stop_signal) raise(stop_signal);
}
