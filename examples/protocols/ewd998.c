/* Safra's termination detection (Dijkstra, EWD 998), in which messages take time. The machines are a0, a1 and
 * so on, and the token is a message that waits at the machine which holds it. */
#include <quiesce.h>

QS_ENUMERATION(colour, white, black);
/* `balance` is the number of messages that it has sent, less those that it has received. */
QS_STRUCT(machine, (qs_bool, active), (colour, colour), (qs_int, balance));
QS_MESSAGE(WORK);
QS_MESSAGE(TOKEN, (qs_int, sum), (colour, colour));

QS_VARIANT(stays_white, "receiving a message leaves no mark", .is_faulty = true);
QS_VARIANT(one_round, "a0 does not start another round for messages that are in flight", .is_faulty = true);

static void start(qs_host *host)
{
    QS_EACH_ACTOR(host, each) {
        QS_STATE(host, machine, each)->active = qs_pick_bool(host);
        QS_STATE(host, machine, each)->colour = QS_PICK_ENUM(host, colour);
    }
    QS_SEND(host, qs_pick_actor(host), TOKEN, 0, black);
}

QS_RECEIVE(PROBE, machine, m, TOKEN, token, "a0 starts another round, since the last one showed nothing")
{
    const bool is_unbalanced = m->balance + token->sum > 0 && !qs_is_variant(host, one_round);
    QS_GUARD(host, qs_index(qs_self(host)) == 0);
    QS_GUARD(host, token->colour == black || m->colour == black || is_unbalanced);
    QS_SEND(host, qs_actor_ref(qs_actor_count(host) - 1), TOKEN, 0, white);
    m->colour = white;
}

QS_RECEIVE(PASS, machine, m, TOKEN, token, "a passive machine adds its balance, and hands the token down")
{
    const size_t place = qs_index(qs_self(host));
    QS_GUARD(host, place > 0 && !m->active);
    QS_SEND(host, qs_actor_ref(place - 1), TOKEN, token->sum + m->balance,
            m->colour == black ? black : token->colour);
    m->colour = white;
}

QS_RULE(SEND, machine, m, "an active machine sends another some work")
{
    const qs_ref other = qs_pick_actor(host);
    QS_GUARD(host, m->active && other != qs_self(host));
    QS_SEND(host, other, WORK);
    m->balance++;
}

QS_RECEIVE(RECEIVE, machine, m, WORK, work, "takes work, and becomes active and black")
{
    m->balance--;
    m->active = true;
    m->colour = qs_is_variant(host, stays_white) ? m->colour : black;
}

QS_RULE(REST, machine, m, "an active machine becomes passive")
{
    QS_GUARD(host, m->active);
    m->active = false;
}

/* What the properties need to know of the messages in flight. */
typedef struct traffic {
    TOKEN_message token;
    size_t holder;
    qs_int work;
} traffic;

static traffic traffic_in(qs_host *host, const qs_world *world)
{
    traffic all = {0};
    QS_IN_FLIGHT(mail, world) {
        const TOKEN_message *token = QS_AS(host, TOKEN, mail);
        if (token)
            all = (traffic){*token, qs_index(mail->to), all.work};
        else
            all.work++;
    }
    return all;
}

static bool has_terminated(qs_host *host, const qs_world *world)
{
    QS_EACH_ACTOR(host, each)
        if (QS_STATE(host, machine, each)->active)
            return false;
    return traffic_in(host, world).work == 0;
}

static bool is_detected(qs_host *host, const qs_world *world)
{
    const machine *first = QS_STATE(host, machine, qs_actor_ref(0));
    if (first->active || first->colour == black)
        return false;
    const traffic all = traffic_in(host, world);
    return all.holder == 0 && all.token.colour == white && all.token.sum + first->balance == 0;
}

QS_INVARIANT(sound, "termination is announced only once it has happened")
{
    return !is_detected(host, world) || has_terminated(host, world) ||
           qs_refute(host, "a0 announces termination too soon");
}

QS_INVARIANT(inductive, "the balances count the work in flight, and the token's sum is right or will be void")
{
    const traffic all = traffic_in(host, world);
    qs_int behind = 0, ahead = 0;
    bool has_missed_one = false, is_void = all.token.colour == black;
    QS_EACH_ACTOR(host, each) {
        const machine *m = QS_STATE(host, machine, each);
        const bool is_behind = qs_index(each) > all.holder;
        *(is_behind ? &behind : &ahead) += m->balance;
        has_missed_one |= is_behind && m->active;
        is_void |= !is_behind && m->colour == black;
    }
    if (behind + ahead != all.work)
        return qs_refute(host, "the balances do not add up to the work in flight");
    return (!has_missed_one && all.token.sum == behind) || ahead + all.token.sum > 0 || is_void ||
           qs_refute(host, "the token is out of date, and nothing will void the round");
}

QS_CONSTRAINT(small, "no balance and no queue of work is above 3, and the token's sum is at most 9")
{
    QS_EACH_ACTOR(host, each)
        if (QS_STATE(host, machine, each)->balance > 3 || qs_in_flight_to(host, each, WORK) > 3)
            return false;
    return traffic_in(host, world).token.sum <= 9;
}

QS_FAIR(token_moves, PROBE, PASS);
QS_LEADS_TO(live, has_terminated, is_detected, "termination is detected in the end");

QS_EXPORT_PROTOCOL("ewd998", "termination detection with messages that take time", .actor = QS_TYPE(machine),
                   .actors = 3, .all_actors_exist = true, .delivery = QS_UNORDERED, .start = start);
