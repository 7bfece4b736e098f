/* The input is a letter and an archive: z for a zip, g for a .gz and t for a .tar. After any other letter come a key
 * `sheet`, then names and contents in turn, with form feeds between them; they are put in a sound zip. The archive is
 * searched for maps, and read as a table. */
#include "cells.h"

#include "geo/files/archive.h"

static const char *text_of(Arena *arena, const Bytes *piece) {
    return arena_take(arena,
                      g_utf8_make_valid(piece->count ? (const char *)piece->items : "_", (gssize)MAX(piece->count, 1)));
}

static Bytes zip_of_pieces(Arena *arena, const Pieces *pieces) {
    Texts names = {0};
    Pieces contents = {0};
    for (size_t i = 1; i + 1 < pieces->count; i += 2) {
        PUSH(arena, names, text_of(arena, &pieces->items[i]));
        PUSH(arena, contents, pieces->items[i + 1]);
    }
    return zip_of(arena, &names, contents.items);
}

bool fuzz_one(Job *job, const uint8_t *data, size_t size) {
    if (size < 2) return true;
    Arena *arena = job->arena;
    Bytes archive = {0};
    const char *name = "download.zip";
    const char *keys = NULL;
    if (data[0] == 'g') name = "download.tif.gz";
    if (data[0] == 't') name = "download.tar";
    if (data[0] == 'z' || data[0] == 'g' || data[0] == 't') {
        bytes_append(arena, &archive, data + 1, size - 1);
    } else {
        Pieces pieces = pieces_of(arena, data + 1, size - 1);
        archive = zip_of_pieces(arena, &pieces);
        if (pieces.items[0].count) keys = arena_format(arena, "sheet=%s\n", text_of(arena, pieces.items));
    }
    ArchiveMembers members = archive_members(arena, memory_file(arena, name, archive.items, archive.count));
    EACH (member, members) REQUIRE(g_utf8_validate(member->name, -1, NULL));
    return read_all_cells(job, archive.items, archive.count, keys);
}
