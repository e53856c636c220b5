/* It uses every form of type, and every kind of pick. */
#include <quiesce.h>

QS_ENUMERATION(colour, red, green);
QS_STRUCT(mark, (qs_ref, by), (colour, colour), (qs_set, seen));
QS_TYPEDEF(marks, QS_SET_OF(mark));
QS_TYPEDEF(maybe, QS_OPTIONAL(qs_ref));
QS_STRUCT(row, (qs_ref, key), (QS_SEQUENCE(qs_int), numbers), (qs_bool, flag));
QS_STRUCT(painter, (marks, made), (QS_OPTIONAL(marks), saved), (QS_ARRAY(maybe, 2), last),
          (QS_OPTIONAL(maybe), twice));
QS_STRUCT(gallery, (QS_BAG_OF(mark), hung), (QS_MAP_OF(row), rows));
QS_STRUCT(history, (qs_counts, paintings));
QS_NAMED_SERVICE(east, gallery);
QS_NAMED_SERVICE(west, gallery);
QS_MESSAGE(SHOW, (qs_ref, from), (marks, some), (qs_int, price));
QS_BUDGET(paints, 1, "PAINT steps");
QS_BUDGET(shows, 1, "OFFER steps");
QS_CONSTANT(most_hung, 9, 0, 9, "marks that a gallery may have");
QS_STEP_WITNESS(erased, "a mark is erased");

QS_RULE(PAINT, painter, p, "makes a mark", .spends = paints)
{
    qs_set all = {0};
    QS_EACH_ACTOR(host, each)
        qs_add(host, &all, each);
    const colour chosen = QS_PICK_ENUM(host, colour);
    /* The saved set must stay as it was, though the two have the same memory until the insertion. */
    p->saved.is_set = true;
    p->saved.value = p->made;
    QS_INSERT(host, mark, &p->made, {qs_self(host), chosen, qs_pick_subset(host, &all, 0, 1)});
    p->last[chosen].is_set = 7;
    p->twice.is_set = true;
    qs_count_add(host, &QS_SHARED(host, history)->paintings, qs_self(host), 1);
    QS_GUARD(host, !QS_EQUAL(marks, p->made, p->saved.value));
}

QS_RULE(ERASE, painter, p, "removes a mark")
{
    QS_DELETE(host, mark, &p->made, QS_PICK(host, mark, &p->made));
    qs_observe(host, erased);
}

QS_RULE(OFFER, painter, p, "sends a gallery some marks", .spends = shows)
{
    const qs_ref to = qs_address(host, qs_pick_bool(host) ? east : west);
    const marks some = QS_PICK_SUBSET(host, mark, &p->made, 1, 2);
    QS_SEND(host, to, SHOW, qs_self(host), some, qs_pick_int(host, -1, 0));
}

QS_RECEIVE(HANG, gallery, g, SHOW, show, "hangs each mark twice")
{
    QS_FOR(each, &show->some) {
        QS_INSERT(host, mark, &g->hung, each);
        QS_INSERT(host, mark, &g->hung, each);
    }
    mark first = g->hung.items[0];
    first.colour = green;
    QS_DELETE_AT(host, &g->hung, 0);
    QS_INSERT(host, mark, &g->hung, first);
    row *own = QS_PUT(host, row, &g->rows, show->from);
    QS_INSERT(host, qs_int, &own->numbers, 0);
    *QS_EDIT(host, qs_int, &own->numbers, own->numbers.count - 1) = show->price;
}

QS_INVARIANT(roomy, "no gallery is too full")
{
    return QS_STATE(host, gallery, qs_address(host, east))->hung.count <= qs_value(host, most_hung) &&
           QS_STATE(host, gallery, qs_address(host, west))->hung.count <= qs_value(host, most_hung);
}

QS_EXPORT_PROTOCOL("nested", .actor = QS_TYPE(painter), .shared = QS_TYPE(history), .all_actors_exist = true,
                   .delivery = QS_UNORDERED, .reducible = &(const qs_reducible){QS_IN_ACTORS});
