#include "explorer/steps/situation.h"
#include "explorer/state/mapping.h"
#include "model/calls.h"
#include "model/offers.h"
#include "model/quiet.h"
#include "model/transaction.h"
#include "model/wellformed.h"

qs_situation qs_unpack_situation(qs_thread *thread, qs_situation_ids ids)
{
    return (qs_situation){ids.occasion,
                          qs_process_in(thread, ids.state),
                          qs_unpack_process(thread, ids.state),
                          qs_unpack_commons(thread, ids.commons),
                          ids.envelope ? qs_unpack_envelope(thread, ids.envelope) : (qs_envelope){0},
                          ids.shared ? qs_unpack_process(thread, ids.shared).state : NULL};
}

qs_host qs_host_in(qs_thread *thread, qs_situation *situation)
{
    return (qs_host){.pool = &thread->pool,
                     .model = thread->layout->model,
                     .self = situation->self,
                     .commons = &situation->commons,
                     .queue_looks_empty = situation->occasion == QS_BY_RULE_ON_EMPTY};
}

void qs_copy_situation(qs_thread *thread, const qs_situation *situation, qs_situation *copy)
{
    qs_host host = {.pool = &thread->pool, .model = thread->layout->model};
    const qs_record *shape = qs_record_of(host.model->protocol, situation->self);
    *copy = *situation;
    copy->process.state = qs_record_clone(&host, &(qs_record){shape->size + QS_STATE_MARGIN, shape->fields},
                                          situation->process.state);
    copy->commons.objects = qs_entries_clone(&host, &qs_object_record, &situation->commons.objects);
    if (situation->envelope.message)
        copy->envelope.message = qs_message_clone(&host, situation->envelope.message);
}

static void rename_envelope(const qs_protocol *protocol, qs_envelope *envelope, qs_renamer *rename,
                            void *context)
{
    const qs_record shape = qs_message_shape(protocol, envelope->message);
    qs_record_rename(&shape, envelope->message, rename, context);
    envelope->from = rename(context, envelope->from);
    envelope->to = rename(context, envelope->to);
}

static void rename_without_message(const qs_protocol *protocol, qs_situation *situation, qs_renamer *rename,
                                   void *context)
{
    qs_record_rename(qs_record_of(protocol, situation->self), situation->process.state, rename, context);
    qs_entries_rename(&qs_object_record, &situation->commons.objects, rename, context);
    if (situation->shared)
        qs_record_rename(qs_record_of(protocol, qs_shared_ref(protocol)), situation->shared, rename, context);
    situation->self = rename(context, situation->self);
}

void qs_rename_situation(qs_thread *thread, qs_situation *situation, qs_renamer *rename, void *context)
{
    const qs_protocol *protocol = thread->layout->model->protocol;
    rename_without_message(protocol, situation, rename, context);
    if (situation->envelope.message)
        rename_envelope(protocol, &situation->envelope, rename, context);
}

void qs_rename_firing(qs_firing *firing, qs_renamer *rename, void *context)
{
    qs_host *host = &firing->host;
    const qs_protocol *protocol = host->model->protocol;
    const qs_record bare_name = {sizeof(qs_ref)};
    rename_without_message(protocol, &firing->after, rename, context);
    host->self = firing->after.self;
    for (size_t at = 0; at < host->sent.count; at++)
        rename_envelope(protocol, &host->sent.items[at], rename, context);
    QS_EACH(qs_child, child, &host->children) {
        child->actor = rename(context, child->actor);
        qs_record_rename(&protocol->actor, child->state, rename, context);
    }
    for (size_t at = 0; at < host->collected.count; at++)
        host->collected.items[at] = rename(context, host->collected.items[at]);
    host->unshared = QS_COPY(host, qs_ref, &host->unshared);
    host->shared = QS_COPY(host, qs_ref, &host->shared);
    qs_entries_rename(&bare_name, &host->unshared, rename, context);
    qs_entries_rename(&bare_name, &host->shared, rename, context);
}

qs_set qs_mentions_in(qs_thread *thread, const qs_situation *situation)
{
    qs_host host = {.pool = &thread->pool};
    const qs_protocol *protocol = thread->layout->model->protocol;
    qs_set mentioned = {0};
    qs_add_mentions(&host, qs_record_of(protocol, situation->self), situation->process.state, &mentioned);
    if (situation->envelope.message) {
        const qs_record shape = qs_message_shape(protocol, situation->envelope.message);
        qs_add_mentions(&host, &shape, situation->envelope.message, &mentioned);
    }
    if (situation->shared)
        qs_add_mentions(&host, qs_record_of(protocol, qs_shared_ref(protocol)), situation->shared,
                        &mentioned);
    return mentioned;
}

bool qs_rule_fits(const qs_model *model, const qs_rule *rule, const qs_situation *situation)
{
    const void *message = situation->envelope.message;
    const bool takes_it =
        message ? qs_rule_takes(rule, qs_message_kind_of(message)) : !(rule->flags & (QS_TAKES | QS_STARTS));
    return takes_it && qs_rule_is_for(rule, situation->self) &&
           qs_budgets_allow(model, &situation->commons, rule);
}

/* A step may leave two names for one map. Renaming that twice would be wrong, so each gets a copy. */
static void separate_maps(qs_firing *firing)
{
    qs_host *host = &firing->host;
    const qs_protocol *protocol = host->model->protocol;
    firing->after.process.state =
        qs_record_clone(host, qs_record_of(protocol, host->self), firing->after.process.state);
    qs_separate_new_maps(host);
}

/* An actor that collects itself may touch the commons as it retires, so that is done here. */
static void finish_firing(qs_firing *firing)
{
    qs_host *host = &firing->host;
    qs_situation *after = &firing->after;
    size_t others = 0;
    for (size_t at = 0; at < host->collected.count; at++) {
        if (host->collected.items[at] != after->self) {
            host->collected.items[others++] = host->collected.items[at];
            continue;
        }
        qs_retire(host, after->process.state);
        after->process.collected = true;
    }
    host->collected.count = others;
    qs_note_goal(host);
}

void qs_fire_on_copy(qs_thread *thread, const qs_situation *situation, const qs_host *probe,
                     const qs_args *args, qs_firing *firing)
{
    const qs_protocol *protocol = thread->layout->model->protocol;
    qs_situation *after = &firing->after;
    qs_host *host = &firing->host;
    qs_copy_situation(thread, situation, after);
    *host = qs_host_in(thread, after);
    host->unshared = probe->unshared;
    host->shared = probe->shared;
    firing->rule = (int)(probe->rule - protocol->rules);
    qs_fire_enabled(host, probe->rule, after->process.state, args, after->envelope.message);
    qs_require_clean_margin(host, qs_record_of(protocol, after->self), after->process.state);
    if (qs_require_wellformed(host, after->process.state, NULL, SIZE_MAX))
        separate_maps(firing);
    finish_firing(firing);
}

qs_process qs_if_retired(qs_thread *thread, const qs_situation *situation)
{
    qs_situation copy;
    qs_copy_situation(thread, situation, &copy);
    qs_host host = qs_host_in(thread, &copy);
    host.copies_on_write = qs_defined_of(host.model->protocol) != NULL;
    qs_retire(&host, copy.process.state);
    copy.process.collected = true;
    return copy.process;
}

typedef struct listing {
    qs_thread *thread;
    const qs_situation *situation;
    qs_situation probed; /* the copy that guards and `choose` see */
    qs_host probe;
    bool is_careful;
    unsigned reads;
    qs_firing_visitor *visit;
    void *context;
} listing;

/* The name of something that differs between the situation and its copy, or NULL. */
static const char *changed_member(const listing *all)
{
    const qs_protocol *protocol = all->thread->layout->model->protocol;
    const qs_situation *before = all->situation, *now = &all->probed;
    QS_EACH_FIELD(field, qs_record_of(protocol, before->self))
        if (qs_field_compare(field, before->process.state, now->process.state))
            return field->name;
    if (before->envelope.message &&
        qs_message_compare(protocol, before->envelope.message, now->envelope.message))
        return "message";
    return qs_same_commons(&before->commons, &now->commons) ? NULL : "objects";
}

static void require_unchanged(const listing *all, const char *where)
{
    const char *member = all->is_careful ? changed_member(all) : NULL;
    if (member)
        qs_blame(&all->probe, "changes `%s` %s", member, where);
}

static void note_reads(listing *all, const qs_host *host)
{
    all->reads |= (host->reads_objects ? QS_READS_OBJECTS : 0U) | (host->reads_queue ? QS_READS_QUEUE : 0U);
}

static bool try_offer(void *context, const qs_args *args, bool is_void)
{
    listing *all = context;
    const qs_rule *rule = all->probe.rule;
    if (rule->choose)
        require_unchanged(all, "in its `choose`");
    if (is_void)
        return true;
    const bool is_enabled =
        qs_fire(&all->probe, rule, all->probed.process.state, args, all->probed.envelope.message);
    require_unchanged(all, "before QS_EFFECT; a guard must change nothing");
    if (!is_enabled)
        return true;
    if (rule->choose)
        qs_require_nameable_arguments(&all->probe, rule, args);
    qs_firing firing;
    qs_fire_on_copy(all->thread, all->situation, &all->probe, args, &firing);
    note_reads(all, &firing.host);
    if (all->visit)
        all->visit(all->context, &firing);
    return true;
}

static bool take_transaction(void *context, qs_transaction *run, bool is_enabled)
{
    listing *all = context;
    const int rule = (int)(run->host.rule - run->host.model->protocol->rules);
    note_reads(all, &run->host);
    all->reads |= run->lacks_shared ? qs_sharing_bit(rule) : 0;
    if (!is_enabled || !run->shared != !all->situation->shared)
        return true;
    qs_firing firing = {rule, *all->situation, run->host};
    firing.after.process.state = run->state;
    firing.after.commons = run->commons;
    firing.after.shared = run->shared;
    firing.host.commons = &firing.after.commons;
    firing.host.transaction = NULL;
    finish_firing(&firing);
    if (all->visit)
        all->visit(all->context, &firing);
    return true;
}

/* Each runs on copies, so none can change the situation. */
static unsigned take_transactions(listing *all)
{
    const qs_model *model = all->thread->layout->model;
    const qs_situation *situation = all->situation;
    const qs_host host = qs_host_in(all->thread, (qs_situation *)situation);
    for (int at = 0; at < model->rule_count; at++) {
        const qs_premises premises = {&host, &model->protocol->rules[at], situation->process.state,
                                      situation->envelope.message, situation->shared};
        if (!(situation->idle_rules & qs_sharing_bit(at)) && qs_rule_fits(model, premises.rule, situation))
            qs_each_transaction(&premises, QS_CHOOSE_ALL, NULL, take_transaction, all);
    }
    return all->reads;
}

static void take_common_step(listing *all)
{
    const qs_occasion occasion = all->situation->occasion;
    const int which = occasion == QS_BY_FLUSH ? QS_FLUSH : occasion == QS_BY_LOSE ? QS_LOSE : QS_CRASH;
    qs_firing firing = {qs_common_rule(all->probe.model, which), all->probed};
    firing.host = qs_host_in(all->thread, &firing.after);
    if (which == QS_FLUSH)
        qs_queue_insert(firing.host.pool, &firing.host.sent, 0, firing.after.envelope);
    else if (which == QS_LOSE)
        firing.after.commons.lost = true;
    else
        firing.after.commons.crashed = firing.after.process.crashed = true;
    if (all->visit)
        all->visit(all->context, &firing);
}

unsigned qs_each_firing(qs_thread *thread, const qs_situation *situation, bool is_careful,
                        qs_firing_visitor *visit, void *context)
{
    const qs_model *model = thread->layout->model;
    listing all = {thread, situation, .is_careful = is_careful, .visit = visit, .context = context};
    if (qs_defined_of(model->protocol) && situation->occasion <= QS_BY_RULE_ON_EMPTY)
        return take_transactions(&all);
    qs_copy_situation(thread, situation, &all.probed);
    all.probe = qs_host_in(thread, &all.probed);
    if (situation->occasion > QS_BY_RULE_ON_EMPTY) {
        take_common_step(&all);
        return 0;
    }
    for (const qs_rule *rule = model->protocol->rules; rule->name; rule++)
        if (qs_rule_fits(model, rule, situation))
            qs_each_offer(&all.probe, rule, all.probed.process.state, QS_CHOOSE_ALL, NULL, try_offer, &all);
    if (!is_careful && changed_member(&all)) {
        qs_each_firing(thread, situation, true, NULL, NULL);
        qs_thread_fail(thread, QS_BAD_INPUT, "a rule of %s changes something before QS_EFFECT",
                       model->protocol->name);
    }
    note_reads(&all, &all.probe);
    return all.reads;
}
