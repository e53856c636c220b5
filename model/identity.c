#include "model/identity.h"
#include "model/reducible.h"

#define XXH_INLINE_ALL
#include <fcntl.h>
#include <link.h>
#include <unistd.h>
#include <xxhash.h>

typedef struct survey {
    const qs_spec *spec;
    qs_identity identity;
} survey;

static bool holds_address(const struct dl_phdr_info *file, uintptr_t address)
{
    for (const ElfW(Phdr) *segment = file->dlpi_phdr; segment < file->dlpi_phdr + file->dlpi_phnum; segment++)
        if (segment->p_type == PT_LOAD && address - (file->dlpi_addr + segment->p_vaddr) < segment->p_memsz)
            return true;
    return false;
}

#define HOLDS(file, pointer) holds_address(file, (uintptr_t)(pointer))

/* A spec that was made at run time lies in no file, so its functions count too. */
static bool holds_part_of(const struct dl_phdr_info *file, const qs_spec *spec)
{
    bool holds = HOLDS(file, spec) || HOLDS(file, spec->protocol) || HOLDS(file, spec->reducible) ||
                 HOLDS(file, spec->protocol->start) || HOLDS(file, spec->protocol->retire);
    for (const qs_rule *rule = spec->protocol->rules; rule->name; rule++)
        holds = holds || HOLDS(file, rule->fire) || HOLDS(file, rule->choose);
    for (const qs_property *property = spec->properties; property->name; property++)
        holds = holds || HOLDS(file, property->holds);
    return holds;
}

/* The file's headers and notes tell where its debugging information is, and what its hash is. */
static size_t end_of_headers(const struct dl_phdr_info *file)
{
    size_t end = sizeof(ElfW(Ehdr)) + file->dlpi_phnum * sizeof(ElfW(Phdr));
    for (const ElfW(Phdr) *segment = file->dlpi_phdr; segment < file->dlpi_phdr + file->dlpi_phnum; segment++)
        if (segment->p_type == PT_NOTE && segment->p_offset < end + 256 &&
            segment->p_offset + segment->p_filesz > end)
            end = segment->p_offset + segment->p_filesz;
    return end;
}

/* It reads the file, since relocation makes the loaded data differ from run to run. */
static bool hash_file(const struct dl_phdr_info *file, uint64_t *hash)
{
    const int descriptor = open(*file->dlpi_name ? file->dlpi_name : "/proc/self/exe", O_RDONLY | O_CLOEXEC);
    const size_t first = end_of_headers(file);
    bool is_read = descriptor >= 0;
    for (const ElfW(Phdr) *segment = file->dlpi_phdr; segment < file->dlpi_phdr + file->dlpi_phnum;
         segment++) {
        const size_t end = segment->p_type == PT_LOAD ? segment->p_offset + segment->p_filesz : 0;
        char block[1 << 15];
        for (size_t at = segment->p_offset < first ? first : segment->p_offset; is_read && at < end;
             at += sizeof block) {
            const size_t length = end - at < sizeof block ? end - at : sizeof block;
            is_read = pread(descriptor, block, length, (off_t)at) == (ssize_t)length;
            *hash = is_read ? XXH3_64bits_withSeed(block, length, *hash) : 0;
        }
    }
    if (descriptor >= 0)
        close(descriptor);
    return is_read;
}

static int visit_file(struct dl_phdr_info *file, size_t size, void *context)
{
    (void)size;
    survey *all = context;
    if (HOLDS(file, visit_file))
        return !hash_file(file, &all->identity.build);
    return holds_part_of(file, all->spec) && !hash_file(file, &all->identity.rules);
}

qs_identity qs_identity_of(const qs_spec *spec)
{
    survey all = {spec};
    if (dl_iterate_phdr(visit_file, &all) != 0)
        return (qs_identity){0};
    return (qs_identity){all.identity.build, all.identity.rules ? all.identity.rules : all.identity.build};
}
