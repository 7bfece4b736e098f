#include "api/call.h"
#include "inventory/comparison.h"

static bool compare(Call *call, const char *first_folder, const char *second_folder) {
    Job *job = call->job;
    Results first;
    Results second;
    TRY(results_open(job, first_folder, &first));
    TRY(results_open(job, second_folder, &second));
    int first_year = MAX(ledger_first_year(&first.ledger), ledger_first_year(&second.ledger)) + 1;
    int last_year = MIN(ledger_last_year(&first.ledger), ledger_last_year(&second.ledger));
    if (first_year > last_year)
        return REFUSE(job, "no_common_years",
                      "%s and %s have no year of fluxes in common. Compare accounts that overlap", first_folder,
                      second_folder);
    if (ledger_first_year(&first.ledger) != ledger_first_year(&second.ledger) ||
        ledger_last_year(&first.ledger) != ledger_last_year(&second.ledger))
        job_warn(job, NO_STAKE, "years_differ", "the two accounts cover different years; only %d-%d are compared",
                 first_year, last_year);
    TRY(call_years(call, first_year, last_year, &first_year, &last_year));
    call->result = compare_accounts(job, &first, &second, first_year, last_year);
    TRY(call->result);
    call->result->caption = call->result->row_count
                                ? say(job->arena, "%s less %s, in t CO2e. The causes add up to the difference.",
                                      second_folder, first_folder)
                                : _("The two accounts do not differ.");
    return true;
}

toji_status toji_compare(toji_context *context, const char *first_folder, const char *second_folder,
                         const char *const *options, toji_table **differences) {
    Call call;
    if (call_begin(&call, context, options, "year years") && call_needs(&call, first_folder, N_("the first folder")) &&
        call_needs(&call, second_folder, N_("the second folder")))
        compare(&call, first_folder, second_folder);
    return call_end(&call, differences);
}
