/* What the command says on standard error while it works. */
#pragma once

#include <toji/toji.h>

#include <stdbool.h>

/* Shows progress on a terminal, turns Ctrl-C into a clean stop, and holds notices back. */
void terminal_attach(toji_context *context, bool progress_in_lines);
/* Clears the progress bar. Notices are shown only with results. */
void terminal_finish(bool show_notices);
/* If a signal stopped the work, ends the process by it. */
void terminal_pass_on_signal(void);
