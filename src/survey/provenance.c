#include "survey/provenance.h"

#include "base/parallel.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <openssl/evp.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    Job *job;
    Names paths;
    const char **digests;
    double *sizes;
} Digests;

/* OpenSSL uses the processor's SHA instructions; gigabytes of parcels would otherwise take longer than their survey. */
static bool digest_file(void *state, int worker, size_t index) {
    (void)worker;
    Digests *digests = state;
    index = digests->paths.list.count - 1 - index; /* polygons, which are the largest files, are listed last */
    const char *path = digests->paths.list.items[index];
    uint8_t buffer[1 << 16];
    uint8_t digest[32] = {0};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = -1;
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    bool ok = file >= 0 && EVP_DigestInit(context, EVP_sha256());
    while (ok && (size = read(file, buffer, sizeof buffer)) > 0) {
        ok = EVP_DigestUpdate(context, buffer, (size_t)size);
        digests->sizes[index] += (double)size;
    }
    ok = (ok && !size && EVP_DigestFinal(context, digest, NULL)) ||
         REFUSE(digests->job, "input_unreadable", "%s: %s. Check its permissions", path, system_reason(errno));
    EVP_MD_CTX_free(context);
    if (file >= 0) close(file);
    char *text = NEW(digests->job->arena, char, 2 * sizeof digest + 1);
    for (size_t i = 0; i < sizeof digest; i++) g_snprintf(text + 2 * i, 3, "%02x", digest[i]);
    digests->digests[index] = text;
    return ok;
}

static void describe_texts(GString *description, const char *const *texts, size_t count) {
    for (size_t i = 0; i < count; i++) g_string_append_printf(description, "%s\037", texts[i] ? texts[i] : "");
    g_string_append_c(description, '\n');
}

static void describe_layer(GString *description, const LayerSpec *spec) {
    g_string_append_printf(description, "layer %d %d %d %d %d %d\n", spec->role, spec->epoch, spec->band, spec->prefix,
                           spec->unlisted_is_nodata, spec->rule);
    const char *legend = spec->legend ? spec->legend->document.name : NULL;
    g_autofree char *digest = legend ? g_compute_checksum_for_data(G_CHECKSUM_SHA256, spec->legend->document.data,
                                                                   spec->legend->document.size)
                                     : NULL;
    describe_texts(description, (const char *const[]){spec->field, spec->layer, spec->crs, spec->encoding, digest}, 5);
    describe_texts(description, spec->nodata.items, spec->nodata.count);
    describe_texts(description, spec->within.items, spec->within.count);
    describe_texts(description, &spec->parameter, 1);
    g_string_append_printf(description, "%d %a %d %a\n", spec->year, spec->scale, spec->has_uncertainty,
                           spec->uncertainty_pct);
    g_string_append_printf(description, "values %d %d %d %d\n", spec->age_form, spec->years_from, spec->date_order,
                           spec->all_bands);
    g_string_append_printf(description, "shift %a %a\n", spec->shift_east_m, spec->shift_north_m);
}

static void describe_project(GString *description, const Stack *stack) {
    const Project *project = stack->project;
    const Grid *grid = &stack->grid;
    g_string_append_printf(description, "%s %a %a %a %a %d %d %d %d %a %d\n", toji_version(), grid->west, grid->north,
                           grid->cell_width, grid->cell_height, grid->columns, grid->rows, project->plane_area,
                           project->exact_overlay, project->cleaning.min_area_m2, project->cleaning.flicker);
    g_string_append_printf(description, "align %d %d\n", project->alignment.automatic, project->alignment.epoch);
    describe_texts(description, grid->crs ? &grid->crs->wkt : NULL, !!grid->crs);
    describe_texts(description, project->constant, STRATUM_COUNT);
    describe_texts(description, project->cleaning.min_area_classes.items, project->cleaning.min_area_classes.count);
    EACH (transition, project->cleaning.forbidden)
        describe_texts(description, (const char *const[]){transition->from, transition->to}, 2);
    EACH (year, project->years) g_string_append_printf(description, "%d ", *year);
    EACH (each, project->classes)
        describe_texts(description,
                       (const char *const[]){each->name, CATEGORY_NAMES[each->category], each->like,
                                             each->managed ? "" : "no", each->label, each->colour},
                       6);
}

static const char *full_path(Arena *arena, const char *path) {
    g_autofree char *full = g_canonicalize_filename(path, NULL);
    return arena_take(arena, g_utf8_make_valid(full, -1));
}

bool provenance_make(Job *job, const Stack *stack, Provenance *provenance) {
    Digests digests = {.job = job};
    EACH (layer, stack->layers)
        EACH (file, layer->files)
            EACH (part, file->parts) names_add(job->arena, &digests.paths, *part);
    digests.digests = NEW(job->arena, const char *, digests.paths.list.count);
    digests.sizes = NEW(job->arena, double, digests.paths.list.count);
    TRY(parallel_for(job, N_("checksums"), digests.paths.list.count, digest_file, &digests));

    *provenance =
        (Provenance){table_open(job->arena, INPUT_COLUMNS), table_open(job->arena, LAYER_COLUMNS), NULL, true};
    g_autoptr(GString) description = g_string_new("");
    describe_project(description, stack);
    EACH (layer, stack->layers) {
        const LayerSpec *spec = layer->spec;
        describe_layer(description, spec);
        EACH (file, layer->files) {
            provenance->complete &= !file->has_other_parts;
            describe_texts(description, (const char *const[]){file->to_grid.pipeline, file->layer_name}, 2);
            g_string_append_printf(description, "%d %d %d %d\n", file->band_year, file->counted_years.least,
                                   file->counted_years.most, layer->codebook->counted_years.most);
            if (file->is_one_band_of_all && file->band > 1) continue;
            ADD_ROW(provenance->layers, TEXT(spec->title),
                    NUMBER(spec->role == ROLE_EPOCH ? (double)stack->project->years.items[spec->epoch] : NAN),
                    TEXT(full_path(job->arena, file->path)), TEXT(layer_kind(job->arena, layer)),
                    TEXT(spec->legend ? arena_take(job->arena, g_filename_display_basename(spec->legend->document.name))
                                      : ""),
                    TEXT(spec->field), TEXT(file->crs ? file->crs->name : ""), TEXT(file->to_grid.description),
                    NUMBER(file->to_grid.accuracy_m < 0 ? NAN : file->to_grid.accuracy_m), TEXT(file->to_grid.pipeline),
                    TEXT(spec->crs), TEXT(spec->encoding), TEXT(spec->layer));
            EACH (part, file->parts) {
                int number = names_find(&digests.paths, *part);
                describe_texts(description, &digests.digests[number], 1);
                ADD_ROW(provenance->inputs, TEXT(spec->title), TEXT(full_path(job->arena, *part)),
                        NUMBER(digests.sizes[number]), TEXT(digests.digests[number]));
            }
        }
    }
    provenance->fingerprint = arena_take(
        job->arena, g_compute_checksum_for_string(G_CHECKSUM_SHA256, description->str, (gssize)description->len));
    return true;
}
