#include "cli/own/statics.h"

#include <link.h>
#include <stdatomic.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_FILES = 16 };

typedef struct range {
    uintptr_t start, end;
} range;

typedef struct loaded_file {
    range all, statics;
} loaded_file;

/* They change only while no protocol's code is running. */
static loaded_file files[MOST_FILES];
static size_t file_count;
static atomic_bool is_unprotected;

static bool is_in(range addresses, const void *address)
{
    return (uintptr_t)address >= addresses.start && (uintptr_t)address < addresses.end;
}

typedef struct survey {
    const void *inside;
    loaded_file file;
    bool has_thread_locals;
} survey;

static int survey_file(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    survey *found = context;
    const uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
    uintptr_t constant_end = 0;
    *found = (survey){found->inside, {{UINTPTR_MAX, 0}}};
    for (const ElfW(Phdr) *segment = object->dlpi_phdr; segment < object->dlpi_phdr + object->dlpi_phnum;
         segment++) {
        const uintptr_t start = object->dlpi_addr + segment->p_vaddr, end = start + segment->p_memsz;
        found->has_thread_locals |= segment->p_type == PT_TLS;
        constant_end = segment->p_type == PT_GNU_RELRO ? end / page * page : constant_end;
        if (segment->p_type != PT_LOAD)
            continue;
        found->file.all = (range){start < found->file.all.start ? start : found->file.all.start, end};
        if (segment->p_flags & PF_W)
            found->file.statics = (range){start / page * page, (end + page - 1) / page * page};
    }
    /* The loader has made the start of that segment read-only already. */
    if (constant_end > found->file.statics.start && constant_end <= found->file.statics.end)
        found->file.statics.start = constant_end;
    return is_in(found->file.all, found->inside);
}

static void set_access(range pages, int access)
{
    mprotect((void *)pages.start, pages.end - pages.start, access);
}

bool cli_protect_statics(const void *inside, qs_error *error)
{
    survey found = {inside};
    if (!dl_iterate_phdr(survey_file, &found))
        return true;
    if (found.has_thread_locals)
        return QS_FAIL(error, QS_BAD_INPUT,
                       "has thread-local variables, and a protocol may keep nothing outside its states");
    if (!cli_is_in_protocol(inside) && file_count < MOST_FILES)
        files[file_count++] = found.file;
    for (size_t at = 0; at < file_count; at++)
        set_access(files[at].statics, PROT_READ);
    return true;
}

void cli_release_statics(void)
{
    for (size_t at = 0; at < file_count; at++)
        set_access(files[at].statics, PROT_READ | PROT_WRITE);
}

void cli_stop_protecting_statics(void)
{
    atomic_store(&is_unprotected, true);
    cli_release_statics();
}

bool cli_are_statics_unprotected(void)
{
    return atomic_load(&is_unprotected);
}

bool cli_is_static_of_protocol(const void *address)
{
    for (size_t at = 0; at < file_count; at++)
        if (is_in(files[at].statics, address))
            return true;
    return false;
}

bool cli_is_in_protocol(const void *address)
{
    for (size_t at = 0; at < file_count; at++)
        if (is_in(files[at].all, address))
            return true;
    return false;
}
