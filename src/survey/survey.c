#include "survey/survey.h"

#include "base/text.h"
#include "base/work.h"
#include "ledger/ledger_file.h"
#include "ledger/tables.h"
#include "ledger/warnings.h"
#include "survey/align/align.h"
#include "survey/layers/layer_receipt.h"
#include "survey/layers/value_checks.h"
#include "survey/polygon/ingest.h"
#include "survey/polygon/shared_ingest.h"
#include "survey/raster/large_blocks.h"
#include "survey/raster/sieve.h"
#include "survey/tally/merge.h"

#include <stdlib.h>
#include <string.h>

const char *const SURVEY_TABLES[] = {"jimok_areas", "disagreements", "cleaning", "alignment", NULL};

typedef struct {
    Job *job;
    Arena *arena;
    const Stack *stack;
    const Rules *rules;
    Tiling tiling;
    bool keep_cells;
    TileSurveyor **surveyors;
    Journal *journal;
} Scan;

static bool produce_tile(void *state, int worker, size_t tile, Arena *arena, Bytes *result) {
    Scan *scan = state;
    TileSurveyor **surveyor = &scan->surveyors[worker];
    if (!*surveyor) {
        *surveyor =
            tile_surveyor_open(scan->job, scan->arena, scan->stack, scan->rules, scan->tiling, scan->keep_cells);
        TRY(*surveyor);
    }
    return tile_survey(*surveyor, tile, arena, result);
}

static bool consume_tile(void *state, size_t tile, const uint8_t *result, size_t size) {
    return journal_add(((Scan *)state)->journal, tile, result, size);
}

/* Rank 0 has a journal; any other rank has none. */
static bool scan_tiles(Job *job, const Stack *stack, Tiling tiling, bool keep_cells, bool list_codes,
                       Journal *journal) {
    g_autoptr(Arena) arena = arena_open();
    Scan scan = {job,
                 arena,
                 stack,
                 rules_open(arena, stack, list_codes),
                 tiling,
                 keep_cells,
                 NEW(arena, TileSurveyor *, job->thread_count),
                 journal};
    Work work = {.stage = N_("survey"),
                 .order = arena_format(arena, ORDER_SURVEY " %d %d %d", tiling.width, tiling.height, keep_cells),
                 .count = tiling.count,
                 .done = journal ? journal->done : NULL,
                 .state = &scan,
                 .produce = produce_tile,
                 .consume = consume_tile};
    if (journal) return work_run(job, &work);
    work_serve(job, &work);
    return true;
}

/* Every rank does this for itself, once it has the polygons. Returns the table of alignment. */
static Table *prepare_layers(Job *job, Arena *arena, Stack *stack) {
    TRY(stack_prepare_blocks(job, arena, stack));
    Table *alignment = stack_align_or_warn(job, stack);
    TRY(alignment);
    TRY(stack_add_sieved_layers(job, stack));
    return alignment;
}

static bool read_polygons(Job *job, Arena *arena, Stack *stack, const Provenance *provenance, const char *folder) {
    if (!job->cluster) return stack_ingest_polygons(job, stack);
    const char *shared = arena_take(arena, g_canonicalize_filename(folder, NULL));
    const char *order = arena_format(arena, ORDER_PREPARE "%s %s", provenance->fingerprint, shared);
    return stack_share_polygons(job, arena, stack, shared, order);
}

bool survey_serve_preparation(Job *job, Stack *stack, const Provenance *provenance, const char *order) {
    const char *fingerprint = order + strlen(ORDER_PREPARE);
    const char *folder = strchr(fingerprint, ' ') + 1;
    bool ready = stack;
    if (ready && !g_str_has_prefix(fingerprint, provenance->fingerprint))
        ready = REFUSE(job, "rank_inputs_differ",
                       "%s or its layers differ from those of rank 0. Give every rank the same project and files",
                       stack->project->file.name);
    return stack_serve_polygons(job, ready ? stack : NULL, folder) && prepare_layers(job, job->arena, stack);
}

void survey_serve(Job *job, const Stack *stack, const char *order) {
    if (!stack) {
        work_serve(job, NULL);
        return;
    }
    const char **words = text_split(job->arena, order, " ").items;
    Tiling tiling = tiling_of(&stack->grid, (int)strtol(words[1], NULL, 10), (int)strtol(words[2], NULL, 10));
    scan_tiles(job, stack, tiling, text_equal(words[3], "1"), false, NULL);
}

static bool check_land(Job *job, const Stack *stack, const Journal *journal) {
    const Notes *notes = &journal->notes;
    int64_t land = notes_total(notes, NOTE_LAND, 0);
    const char *file = stack->project->file.name;
    TRY(notes_check_unlisted(job, stack, notes));
    if (!land)
        return REFUSE(job, "no_land", "%s: no cell of any map has a class%s. Check `nodata:` and each `crs:`", file,
                      project_has_layer(stack->project, ROLE_BOUNDARY) ? _(" inside the boundary") : "");
    bool ok = true;
    for (size_t i = 0; i < stack->layers.count; i++)
        if (notes_total(notes, NOTE_UNCOVERED, i) == land && !stack->layers.items[i].spec->is_one_of_several)
            ok = REFUSE(job, "layer_misses_land",
                        "%s (%s) has a value for none of the land. If its coordinate system is mislabelled, set "
                        "`crs:`; else check `field:` and `nodata:`",
                        layer_path(job->arena, &stack->layers.items[i]), stack->layers.items[i].spec->title);
    TRY(ok);
    TRY(layers_check_values(job, stack, notes, &journal->strata[REGION].list));
    layers_warn_of_unused(job, stack, notes);
    return true;
}

bool survey_inspect(Job *job, const Stack *stack, Notes *notes) {
    Journal journal;
    bool ok = journal_open(job, job->arena, NULL, NULL, &stack->grid, tiling_choose(job, stack), &journal) &&
              scan_tiles(job, stack, journal.tiling, false, true, &journal);
    *notes = journal.notes;
    if (ok) notes_warn(job, stack, notes);
    TRY(ok);
    return check_land(job, stack, &journal);
}

static bool put_tables(Job *job, Ledger *ledger, const Stack *stack, const Provenance *provenance, const Notes *notes) {
    static const NoteKind KINDS[] = {NOTE_JIMOK, NOTE_DISAGREEMENT, NOTE_CLEANING};
    for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++)
        TRY(ledger_put_table(ledger, SURVEY_TABLES[i], notes_table(ledger->arena, stack, notes, KINDS[i])));
    Documents legends = {0};
    EACH (legend, stack->project->legends) PUSH(ledger->arena, legends, (*legend)->document);
    TRY(ledger_put_table(ledger, "inputs", provenance->inputs));
    TRY(ledger_put_table(ledger, "layers", provenance->layers));
    const Table *receipt = layer_receipt(ledger->arena, stack, notes);
    TRY(ledger_put_table(ledger, LAYER_RECEIPT_TABLE, receipt));
    /* So that a later account can show both in Korean. */
    Table *phrases = table_open(ledger->arena, "phrase");
    EACH (cell, provenance->layers->cells) ADD_ROW(phrases, TEXT(cell->text));
    EACH (cell, receipt->cells) ADD_ROW(phrases, TEXT(cell->text));
    TRY(ledger_put_warnings(ledger, &job->warnings, phrases));
    return ledger_put_documents(ledger, "legends", &legends);
}

static void warn_of_age_classes(Job *job, const Stack *stack, const Ledger *ledger) {
    enum { LAST_AGE_CLASS = 9 };
    int oldest = ledger->trait_layers.oldest_age;
    EACH (layer, stack->layers)
        if (layer->spec->role == ROLE_STAND_AGE && !layer->spec->legend && !layer->spec->age_form && oldest > 0 &&
            oldest <= LAST_AGE_CLASS)
            job_warn(job, WHOLE_SECTOR(FOREST), "ages_may_be_classes",
                     "%s makes no stand more than %d years old. If it holds 영급, give it `legend: kr-age-class`",
                     layer_path(job->arena, layer), oldest);
}

bool survey_run(Job *job, Stack *stack, const Provenance *provenance, const char *folder, bool keep_cells,
                Notes *notes) {
    g_autoptr(Arena) arena = arena_open();
    const Project *project = stack->project;
    Journal journal;
    TRY(read_polygons(job, arena, stack, provenance, folder));
    const Table *alignment = prepare_layers(job, arena, stack);
    TRY(alignment);
    TRY(journal_open(
        job, notes ? job->arena : arena, arena_format(arena, "%s/" JOURNAL_FILE, folder),
        arena_format(arena, "%s %d",
                     provenance->complete ? provenance->fingerprint : (char *)arena_take(arena, g_uuid_string_random()),
                     keep_cells),
        &stack->grid, tiling_choose(job, stack), &journal));
    TRY(scan_tiles(job, stack, journal.tiling, keep_cells, notes != NULL, &journal));
    if (notes) *notes = journal.notes;
    TRY(check_land(job, stack, &journal));
    notes_warn(job, stack, &journal.notes);
    Ledger ledger = {.fingerprint = provenance->fingerprint,
                     .project = arena_take(arena, g_canonicalize_filename(project->file.name, NULL)),
                     .approach = 3,
                     .grid = stack->grid,
                     .plane_area = project->plane_area,
                     .exact_overlay = project->exact_overlay,
                     .years = project->years,
                     .classes = project->classes,
                     .trait_layers = stack->trait_layers};
    TRY(journal_merge(job, stack, &journal, arena_format(arena, "%s/" LEDGER_FILE, folder),
                      keep_cells ? arena_format(arena, "%s/" UNITS_FILE, folder) : NULL, arena, &ledger));
    warn_of_age_classes(job, stack, &ledger);
    TRY(put_tables(job, &ledger, stack, provenance, &journal.notes));
    TRY(ledger_put_table(&ledger, "alignment", alignment));
    return ledger_finish(&ledger);
}
