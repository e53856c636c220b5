/* The relay with a mailbox reduction, under which `parent-first` fails although it holds. */
#include "tests/explorer/relay.c" /* NOLINT(bugprone-suspicious-include): a plug-in is one file. */

#include <quiesce.h>
#include <signal.h>
#include <unistd.h>

/* If the file exists, Ctrl-C comes at the moment that the violation is found. */
static bool interrupting(qs_host *host, const qs_world *world)
{
    const bool holds = parent_first(host, world);
    if (!holds && unlink("interrupt-once") == 0)
        raise(SIGINT);
    return holds;
}

static const qs_spec spec = {
    QS_INTERFACE_VERSION, &protocol,
    QS_PROPERTIES({"parent-first", "the first report is from a0", interrupting, .is_default = true}),
    .reducible = &(const qs_reducible){.service_channel = relay_sender}};
QS_EXPORT(spec);
