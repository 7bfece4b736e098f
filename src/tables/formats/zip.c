#include "tables/formats/zip.h"

#include "base/limits.h"
#include "base/text.h"
#include "io/document.h"
#include "io/gdal_use.h"

#include <cpl_vsi.h>
#include <libdeflate.h>
#include <string.h>

enum { MAX_TABLE_BYTES = MAX_TABLE_MB << 20 };

static void unlink_from_memory(void *path) {
    VSIUnlink(path);
}

const char *path_in_memory(Arena *arena, const uint8_t *data, size_t size, const char *extension) {
    /* GDAL remembers an archive's listing by its path, so each file gets a new one. */
    const char *unique = arena_take(arena, g_uuid_string_random());
    char *path = arena_format(arena, "/vsimem/toji-%s.%s", unique, extension);
    VSIFCloseL(VSIFileFromMemBuffer(path, (GByte *)data, size, false));
    return arena_adopt(arena, path, unlink_from_memory);
}

const char *zip_readable_name(Arena *arena, const char *name) {
    if (g_str_is_ascii(name)) return name;
    const char *bytes = g_utf8_validate(name, -1, NULL)
                            ? arena_take(arena, g_convert(name, -1, "CP437", "UTF-8", NULL, NULL, NULL))
                            : name;
    if (!bytes) return text_clean(arena, name);
    const char *korean = reads_as_utf8(arena, bytes) ? bytes : korean_from_cp949(arena, bytes);
    return text_clean(arena, korean ? korean : arena_take(arena, g_utf8_make_valid(name, -1)));
}

Zip zip_open(Arena *arena, const uint8_t *data, size_t size) {
    Zip zip = {.directory = memmem(data, size, "PK\1\2", 4)};
    if (!zip.directory) return zip;
    zip.directory_size = size - (size_t)(zip.directory - data);
    const char *root = arena_format(arena, "/vsizip/{%s}", path_in_memory(arena, data, size, "zip"));
    for (char **entry = own_list(arena, VSIReadDirRecursive(root)); entry && *entry; entry++) {
        ZipMember member = {zip_readable_name(arena, *entry), arena_format(arena, "%s/%s", root, *entry), 0};
        VSIStatBufL status;
        if (VSIStatL(member.gdal_path, &status) || VSI_ISDIR(status.st_mode)) continue;
        member.size = (size_t)status.st_size;
        PUSH(arena, zip.members, member);
    }
    return zip;
}

const ZipMember *zip_find(const Zip *zip, const char *name) {
    EACH (member, zip->members)
        if (!g_ascii_strcasecmp(member->name, name)) return member;
    return NULL;
}

Unpacking zip_failure(const Zip *zip) {
    enum { FLAGS_AT = 8, METHOD_AT = 10, ENCRYPTED = 1, STORED = 0, DEFLATED = 8 };
    for (size_t at = 0; at + METHOD_AT < zip->directory_size; at++) {
        const uint8_t *entry = zip->directory + at;
        if (memcmp(entry, "PK\1\2", 4) != 0) continue;
        if (entry[FLAGS_AT] & ENCRYPTED) return NEEDS_PASSWORD;
        if (entry[METHOD_AT] != STORED && entry[METHOD_AT] != DEFLATED) return NEEDS_OTHER_METHOD;
    }
    return UNPACKING_FAILED;
}

/* GDAL neither tells a member's checksum nor verifies that of a stored one, but the directory must hold it. */
static bool has_listed_checksum(const Zip *zip, const Bytes *bytes) {
    uint32_t checksum = GUINT32_TO_LE(libdeflate_crc32(0, bytes->items, bytes->count));
    return memmem(zip->directory, zip->directory_size, &checksum, sizeof checksum);
}

Unpacking zip_unpack(Arena *arena, const Zip *zip, const ZipMember *member, Bytes *bytes) {
    if (member->size > MAX_TABLE_BYTES) return UNPACKS_TOO_LARGE;
    VSILFILE *file = VSIFOpenL(member->gdal_path, "rb");
    if (!file) return zip_failure(zip);
    *bytes = (Bytes){NEW(arena, uint8_t, member->size + 1), 0, member->size + 1};
    bytes->count = VSIFReadL(bytes->items, 1, member->size, file);
    VSIFCloseL(file);
    return bytes->count == member->size && has_listed_checksum(zip, bytes) ? UNPACKED : zip_failure(zip);
}

static void free_decompressor(void *decompressor) {
    libdeflate_free_decompressor(decompressor);
}

Unpacking gzip_unpack(Arena *arena, const uint8_t *data, size_t size, Bytes *bytes) {
    enum { MOST_INFLATION = 1032 }; /* that DEFLATE can reach */
    struct libdeflate_decompressor *decompressor =
        arena_adopt(arena, libdeflate_alloc_decompressor(), free_decompressor);
    size_t room = MIN(size * MOST_INFLATION, MAX_TABLE_BYTES);
    *bytes = (Bytes){NEW(arena, uint8_t, room + 1), 0, room + 1};
    /* Several streams may follow one another. */
    for (size_t done = 0; done < size;) {
        size_t read = 0;
        size_t written = 0;
        enum libdeflate_result result = libdeflate_gzip_decompress_ex(
            decompressor, data + done, size - done, bytes->items + bytes->count, room - bytes->count, &read, &written);
        if (result == LIBDEFLATE_INSUFFICIENT_SPACE && room == MAX_TABLE_BYTES) return UNPACKS_TOO_LARGE;
        if (result != LIBDEFLATE_SUCCESS) return UNPACKING_FAILED;
        done += read;
        bytes->count += written;
    }
    return UNPACKED;
}
