/* A violation that time does not allow to be confirmed is still reported. */
#include "explorer/driver/details.h"
#include "tests/explorer/relay.h"
#include "tests/support/models.h"

#include <criterion/criterion.h>
#include <unistd.h>

static bool (*parent_first)(qs_host *host, const qs_world *world);
static double deadline;

/* The time runs out at the moment that the violation is found. */
static bool slow_to_fail(qs_host *host, const qs_world *world)
{
    const bool holds = parent_first(host, world);
    while (!holds && qs_now() < deadline)
        usleep(10000);
    return holds;
}

Test(unconfirmed, when_time_ends)
{
    qs_spec spec = relay_spec(&(qs_reducible){.service_channel = relay_sender});
    parent_first = spec.properties[1].holds;
    spec.properties = (const qs_property[]){{"parent-first", "", slow_to_fail, true}, {0}};
    const qs_model model = model_of(&spec, "");
    const qs_check_options options = {.reductions = QS_REDUCE_ALL, .threads = 1, .seconds = 2};
    qs_report report;
    qs_details details;
    qs_error error;
    deadline = qs_now() + options.seconds + 0.5;
    cr_assert(qs_check_in_detail(&model, &options, &(qs_extra_options){0}, &report, &details, &error));
    cr_assert_eq(report.verdict, QS_INCOMPLETE);
    cr_assert_str_eq(report.stopped_by, "time");
    cr_assert(details.finding.kind == QS_PROPERTY_FAILS && details.finding.path.count == 4);
    qs_report_free(&report);
    qs_details_free(&details);
}
