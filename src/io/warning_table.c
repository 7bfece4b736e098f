#include "io/warning_table.h"

#include <math.h>

Table *warnings_unranked(Arena *arena, const Messages *warnings) {
    Table *table = table_open(arena, WARNING_COLUMNS);
    EACH (warning, *warnings)
        ADD_ROW(table, NUMBER(NAN), TEXT(warning->id), NUMBER(NAN), NUMBER(NAN), TEXT(""), TEXT(warning->text));
    return table;
}

Table *warnings_as_spoken(Arena *arena, const Table *warnings) {
    Table *spoken = table_open(arena, WARNING_COLUMNS);
    for (size_t row = 0; row < warnings->row_count; row++) {
        table_add(spoken, table_row(warnings, row), warnings->names.count);
        Cell *message = &table_row(spoken, row)[WARNING_MESSAGE];
        message->text = in_spoken_language(message->text);
    }
    return spoken;
}
