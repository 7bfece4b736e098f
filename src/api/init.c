#include "api/call.h"
#include "draft/draft.h"

toji_status toji_init(toji_context *context, const char *const *paths, size_t path_count, const char *project_folder,
                      toji_table **lines) {
    Call call;
    call_begin(&call, context, NULL, "");
    call.result = draft_project(call.job, paths, path_count, project_folder);
    return call_end(&call, lines);
}
