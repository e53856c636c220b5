#include "explorer/identity.h"

#define XXH_INLINE_ALL
#include <inttypes.h>
#include <link.h>
#include <stdio.h>
#include <xxhash.h>

static void print_option(void *context, const char *option, const char *value)
{
    qs_text_printf(context, " --%s %s", option, value);
}

void qs_print_question(qs_text *text, const qs_model *model, const qs_world *from, unsigned reductions)
{
    qs_text_printf(text, "%s", model->protocol->name);
    qs_model_options(model, print_option, text);
    qs_text_printf(text, " --reduce %s", reductions ? "" : "none");
    for (unsigned left = reductions; left; left &= left - 1)
        qs_text_printf(text, "%s%s", left == reductions ? "" : ",", qs_reduction_name(left & -left));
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

typedef struct inventory {
    uintptr_t addresses[3];
    uint64_t hash;
} inventory;

static bool holds_one(const struct dl_phdr_info *object, const inventory *wanted)
{
    for (size_t at = 0; at < object->dlpi_phnum; at++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[at];
        for (size_t which = 0; which < 3 && segment->p_type == PT_LOAD; which++)
            if (wanted->addresses[which] - (object->dlpi_addr + segment->p_vaddr) < segment->p_memsz)
                return true;
    }
    return false;
}

static int hash_object(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    inventory *wanted = context;
    if (!holds_one(object, wanted))
        return 0;
    FILE *file = fopen(*object->dlpi_name ? object->dlpi_name : "/proc/self/exe", "rbe");
    if (!file)
        return 1;
    char block[1 << 14];
    for (size_t length; (length = fread(block, 1, sizeof block, file)) > 0;)
        wanted->hash = XXH3_64bits_withSeed(block, length, wanted->hash);
    const int failed = ferror(file);
    fclose(file);
    return failed;
}

uint64_t qs_code_identity(const qs_model *model)
{
    inventory wanted = {{(uintptr_t)qs_code_identity, (uintptr_t)model->spec->properties[0].holds,
                         (uintptr_t)model->protocol->rules[0].fire}};
    return dl_iterate_phdr(hash_object, &wanted) == 0 ? wanted.hash : 0;
}
