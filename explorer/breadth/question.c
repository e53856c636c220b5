#include "explorer/breadth/question.h"
#include "explorer/expand/claims.h"

#define XXH_INLINE_ALL
#include <inttypes.h>
#include <xxhash.h>

static void print_option(void *context, const char *option, const char *value)
{
    qs_text_printf(context, " --%s %s", option, value);
}

void qs_print_question(qs_text *text, const qs_model *model, const qs_check_options *options)
{
    const unsigned reductions = options->reductions & QS_REDUCE_ALL;
    const qs_world *from = options->from;
    qs_text_printf(text, "%s", model->protocol->name);
    qs_model_options(model, print_option, text);
    qs_text_printf(text, " --reduce %s", reductions ? "" : "none");
    for (unsigned left = reductions; left; left &= left - 1)
        qs_text_printf(text, "%s%s", left == reductions ? "" : ",", qs_claim_name(left & -left));
    if (!from)
        return;
    qs_text encoding = {0};
    qs_world_encode(&encoding, from);
    if (encoding.failed)
        text->failed = true;
    else
        qs_text_printf(text, " --from #%016" PRIx64, XXH3_64bits(encoding.bytes, encoding.length));
    qs_text_free(&encoding);
}
