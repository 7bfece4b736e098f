/* From the words of a command line to an Invocation. */
#pragma once

#include "cli/cli.h"

/* That of --language, wherever it stands, since even help and slips are told in it; else "auto". */
const char *arguments_language(int count, char **words);
/* `words` starts with the command's name. Free the invocation, whatever this returns. */
toji_status arguments_parse(int count, char **words, Invocation *invocation);
void arguments_free(Invocation *invocation);
