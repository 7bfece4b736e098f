#include "api/ranks.h"

#include "base/cluster.h"
#include "base/text.h"
#include "base/work.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#define PLUGIN "libtoji_mpi.so"

static bool launched_with_others(void) {
    static const char *const SIZES[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
    int size = 0;
    /* Under srun, PMIx gives the rank and Slurm the size. */
    if (getenv("PMIX_RANK") && getenv("SLURM_STEP_NUM_TASKS") &&
        text_to_int(getenv("SLURM_STEP_NUM_TASKS"), 2, G_MAXINT, &size))
        return true;
    for (size_t i = 0; i < G_N_ELEMENTS(SIZES); i++)
        if (getenv(SIZES[i]) && text_to_int(getenv(SIZES[i]), 2, G_MAXINT, &size)) return true;
    return false;
}

/* It lies beside the program in a build, and under the library's folder once installed. */
static void *open_plugin(Arena *arena) {
    Dl_info self;
    const char *own = dladdr(PLUGIN, &self) && strstr(self.dli_fname, ".so")
                          ? self.dli_fname
                          : arena_take(arena, g_file_read_link("/proc/self/exe", NULL));
    const char *folder = arena_take(arena, g_path_get_dirname(own ? own : "."));
    static const char *const PLACES[] = {".", "toji", "../" TOJI_LIBDIR "/toji"};
    void *plugin = NULL;
    /* Open MPI's own plug-ins need its symbols to be global. */
    for (size_t i = 0; !plugin && i < G_N_ELEMENTS(PLACES); i++)
        plugin = dlopen(arena_format(arena, "%s/%s/" PLUGIN, folder, PLACES[i]), RTLD_NOW | RTLD_GLOBAL);
    return plugin;
}

bool ranks_join(Job *job) {
    if (!launched_with_others()) return true;
    void *plugin = open_plugin(job->arena);
    ClusterJoin join = NULL;
    if (plugin) *(void **)&join = dlsym(plugin, CLUSTER_ENTRY);
    if (!join)
        return FAIL(job, "mpi_missing",
                    "this toji was built without MPI, or Open MPI is missing. Install libopenmpi-dev and build "
                    "again, or run it without mpirun");
    job->cluster = join();
    if (job->cluster) return true;
    return FAIL(job, "mpi_without_threads",
                "this MPI cannot be called from threads. Use one built with MPI_THREAD_SERIALIZED");
}

static const char *roll_order(Arena *arena, const char *output_folder) {
    return arena_format(arena, ORDER_ROLL "%s",
                        (char *)arena_take(arena, g_canonicalize_filename(output_folder, NULL)));
}

bool ranks_call_roll(Job *job, const char *output_folder) {
    if (!job->cluster) return true;
    return work_run(job, &(Work){.order = roll_order(job->arena, output_folder)});
}

bool ranks_answer_roll(Job *job, const char *order, const char *output_folder) {
    if (!text_equal(order, roll_order(job->arena, output_folder)))
        return REFUSE(job, "rank_folder_differs",
                      "%s is not the output folder of rank 0, %s. Ranks share one run: give them all the same command, "
                      "or start each project on its own",
                      output_folder, order + strlen(ORDER_ROLL));
    work_serve(job, &(Work){0});
    return true;
}
