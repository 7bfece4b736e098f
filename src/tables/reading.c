#include "tables/reading.h"

void reading_note(Job *job, const Document *document, const char *format, ...) {
    enum { MOST_NOTES = 40 };
    Readings *readings = job->readings;
    if (!readings || document->builtin) return;
    va_list arguments;
    va_start(arguments, format);
    g_autoptr(Arena) arena = arena_open();
    const char *note = say_one_line(arena, NULL, format, arguments);
    va_end(arguments);
    size_t file = (size_t)names_add(job->arena, &readings->files, document->name);
    if (file == readings->notes.count) PUSH(job->arena, readings->notes, (Names){0});
    Names *notes = &readings->notes.items[file];
    if (notes->list.count < MOST_NOTES) names_add(job->arena, notes, note);
}
