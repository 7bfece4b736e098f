#include "cli/words.h"

static const toji_context *speaker;

void words_follow(const toji_context *context) {
    speaker = context;
}

const char *translated(const char *english) {
    return toji_translate(speaker, english);
}
