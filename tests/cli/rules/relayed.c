/* a0 writes to the clerk, and then tells a1 to. With one mailbox, a0's letter is always read first. The
 * mailbox reduction also allows the other order, which is the required witness. */
#include <quiesce.h>

QS_STRUCT(writer, (qs_bool, has_written));
QS_STRUCT(desk, (qs_ref, first));
QS_NAMED_SERVICE(clerk, desk);
QS_MESSAGE(LETTER, (qs_ref, from));
QS_MESSAGE(GO);

QS_RULE(WRITE, writer, w, "writes, and tells the other to")
{
    QS_GUARD(host, qs_index(qs_self(host)) == 0 && !w->has_written);
    w->has_written = true;
    QS_SEND(host, qs_address(host, clerk), LETTER, qs_self(host));
    QS_SEND(host, qs_actor_ref(1), GO);
}

QS_RECEIVE(FOLLOW, writer, w, GO, go, "writes too")
{
    QS_SEND(host, qs_address(host, clerk), LETTER, qs_self(host));
}

QS_RECEIVE(READ, desk, d, LETTER, letter, "notes who wrote first")
{
    d->first = d->first ? d->first : letter->from;
}

QS_WITNESS(overtaken, "the second letter is read first", .is_required = true)
{
    return QS_STATE(host, desk, qs_address(host, clerk))->first == qs_actor_ref(1);
}

static qs_ref sender(const void *message)
{
    return ((const LETTER_message *)message)->from;
}

QS_EXPORT_PROTOCOL("relayed", .actor = QS_TYPE(writer), .all_actors_exist = true,
                   .reducible = &(const qs_reducible){.service_channel = sender});
