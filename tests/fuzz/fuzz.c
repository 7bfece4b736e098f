#include "fuzz.h"

#include "io/files.h"

#include <cpl_vsi.h>
#include <stdlib.h>
#include <string.h>

static const char *const ONE_THREAD[] = {"threads=1", NULL};
static char *scratch_folder;

static void remove_scratch_folder(void) {
    tree_remove(scratch_folder);
}

const char *scratch_path(Arena *arena, const char *name) {
    return arena_format(arena, "%s/%s", scratch_folder, name);
}

Document document_of(Arena *arena, const char *name, const uint8_t *data, size_t size) {
    return (Document){scratch_path(arena, name), memcpy(NEW(arena, uint8_t, size + 1), data, size), size, false, NULL};
}

static void remove_memory_file(void *path) {
    VSIUnlink(path);
}

const char *memory_file(Arena *arena, const char *name, const uint8_t *data, size_t size) {
    /* GDAL remembers an archive's listing by its path. */
    static size_t file_count;
    char *path = arena_format(arena, "/vsimem/%zu-%s", file_count++, name);
    VSIFCloseL(VSIFileFromMemBuffer(path, (GByte *)data, size, false));
    return arena_adopt(arena, path, remove_memory_file);
}

static void check_message(const char *message, void *user_data G_GNUC_UNUSED) {
    REQUIRE(g_utf8_validate(message, -1, NULL) && !strchr(message, '\n'));
}

int LLVMFuzzerInitialize(int *argc G_GNUC_UNUSED, char ***argv G_GNUC_UNUSED) {
    static Call lasting;
    /* GLib only complains of a bad argument, such as a NULL text, and carries on. */
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    scratch_folder = g_dir_make_tmp("toji-fuzz-XXXXXX", NULL);
    REQUIRE(scratch_folder && !atexit(remove_scratch_folder));
    REQUIRE(call_begin(&lasting, toji_context_open(), ONE_THREAD, "") && fuzz_prepare(lasting.job));
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    toji_context *context = toji_context_open();
    toji_context_on_warning(context, check_message, NULL);
    Call call;
    bool accepted = call_begin(&call, context, ONE_THREAD, "") && fuzz_one(call.job, data, size);
    toji_status status = call_end(&call, NULL);
    const char *error = toji_context_error(context);
    /* Whatever the input, it is either taken or refused with a reason; no check of toji's own may fail. */
    if (status != (accepted ? TOJI_OK : TOJI_BAD_INPUT))
        g_error("the input is %s, but the status is %d: %s", accepted ? "accepted" : "not accepted", status, error);
    check_message(error, NULL);
    toji_context_close(context);
    return 0;
}
