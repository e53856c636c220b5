/* After Savina's bank: a teller moves money between 1,000 accounts. Each transfer names its payee to the
 * payer, so who holds whom changes all the time. Unlike Savina's, a payer does not wait for its payee. The
 * size counts transfers. */
#include "bench/suite/random.h"
#include "bench/suite/suite.h"

enum { PAY = 1, DEPOSIT, RECEIPT, AUDIT, STATEMENT };
enum { ACCOUNTS = 1000, IN_FLIGHT = 1000, MOST_AMOUNT = 1000 };

static void run_account(actor_context *context, void *state, const actor_message *message)
{
    int64_t *balance = state;
    switch (message->id) {
    case PAY:
        *balance -= message->value;
        send_message(context, message->peer,
                     (actor_message){.id = DEPOSIT, .value = message->value, .reply_to = message->reply_to});
        break;
    case DEPOSIT:
        *balance += message->value;
        send_value(context, message->reply_to, RECEIPT, 0);
        break;
    case AUDIT:
        /* Any transfers leave a sum of zero, so each balance is weighted by its account's number. */
        send_value(context, message->reply_to, STATEMENT, *balance * message->value);
        break;
    }
}

ACTOR_TYPE(account_type, sizeof(int64_t), run_account, NULL);

typedef struct teller {
    actor *accounts[ACCOUNTS];
    int64_t transfers, receipts, weighted_total;
    tally statements;
    uint64_t seed;
} teller;

static void trace_teller(actor_tracer *tracer, const void *state)
{
    const teller *self = state;
    for (int i = 0; i < ACCOUNTS; i++)
        trace_actor(tracer, self->accounts[i]);
}

static void transfer(actor_context *context, teller *self)
{
    if (self->transfers == work_size)
        return;
    self->transfers++;
    const int payer = random_below(&self->seed, ACCOUNTS);
    const int payee = (payer + 1 + random_below(&self->seed, ACCOUNTS - 1)) % ACCOUNTS;
    const int64_t amount = 1 + random_below(&self->seed, MOST_AMOUNT);
    self->weighted_total += amount * (payee - payer);
    send_message(
        context, self->accounts[payer],
        (actor_message){
            .id = PAY, .value = amount, .reply_to = this_actor(context), .peer = self->accounts[payee]});
}

static void audit(actor_context *context, const teller *self)
{
    for (int i = 0; i < ACCOUNTS; i++)
        send_message(context, self->accounts[i],
                     (actor_message){.id = AUDIT, .value = i, .reply_to = this_actor(context)});
}

static void run_teller(actor_context *context, void *state, const actor_message *message)
{
    teller *self = state;
    switch (message->id) {
    case START:
        for (int i = 0; i < ACCOUNTS; i++)
            self->accounts[i] = spawn(context, &account_type);
        for (int i = 0; i < IN_FLIGHT; i++)
            transfer(context, self);
        break;
    case RECEIPT:
        if (++self->receipts < work_size)
            transfer(context, self);
        else
            audit(context, self);
        break;
    case STATEMENT:
        gather(&self->statements, message->value, ACCOUNTS, self->weighted_total);
        break;
    }
}

ACTOR_TYPE(teller_type, sizeof(teller), run_teller, trace_teller);

const program bank_program = {.name = "bank", .first = &teller_type, .full_size = 1000000};
