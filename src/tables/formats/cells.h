/* Opening a table file, whatever its format, and choosing among the ways to read it. */
#pragma once

#include "io/document.h"
#include "tables/formats/grid.h"

typedef struct {
    const Document *document;
    /* The worksheets, or the start of the text under each delimiter. A GeoPackage, in which labelled samples come back,
     * has its layers as worksheets. */
    CellGrids ways;
    const char *text; /* NULL for worksheets */
    struct ParsedFile *parsed;
} TableFile;

/* What a call has parsed so far. It lasts as long as the arena, and any thread may use it. */
struct ParsedFiles *parsed_files_open(Arena *arena);

/* Keeps only the worksheet that the key `sheet` names, if there is one, and those that describe it. A file is parsed
 * once in a call, so its grids last as long as the call and must not be changed. */
bool table_file_open(Job *job, Arena *arena, const Document *document, TableFile *file);
/* Whether a worksheet's name says that it describes the table, as KOSIS's 메타정보 does. */
bool worksheet_is_metadata(const CellGrid *grid);
/* All of one way's cells. Refuses any that would be misread; under the key `doubts=warn`, warns of those that
 * earlier releases read. */
bool table_file_cells(Job *job, Arena *arena, const TableFile *file, const CellGrid *way, CellGrid *grid);
bool refuse_too_many_cells(Job *job, const char *name);
bool refuse_several_worksheets(Job *job, const TableFile *file, const CellGrid *first, const CellGrid *second);
