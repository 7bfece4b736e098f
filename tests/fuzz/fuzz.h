/* What the fuzz targets share. */
#pragma once

#include "api/call.h"

/* libFuzzer calls these. */
int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Each target has its own. `fuzz_prepare` runs once, in a job that never ends. */
bool fuzz_prepare(Job *job);
/* Follows the library's error convention, which the caller holds it to. */
bool fuzz_one(Job *job, const uint8_t *data, size_t size);

/* In a folder that is removed at exit. */
const char *scratch_path(Arena *arena, const char *name);
/* With a copy of the bytes, terminated like a file that was read. */
Document document_of(Arena *arena, const char *name, const uint8_t *data, size_t size);
/* The path under which GDAL finds the bytes, until the arena closes. */
const char *memory_file(Arena *arena, const char *name, const uint8_t *data, size_t size);

#define FIXTURE_FOLDER SOURCE_FOLDER "/tests/fixtures/ledger-v1"

/* Stops the fuzzer, which then saves the input. */
#define REQUIRE(condition)                                                                                             \
    ((condition) ? (void)0 : g_assertion_message_expr(NULL, __FILE__, __LINE__, G_STRFUNC, #condition))
