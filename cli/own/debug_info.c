#include "cli/own/debug_info.h"

#ifndef QS_HAS_LIBDW

bool cli_find_line(const void *code, cli_label *line)
{
    (void)code, (void)line;
    return false;
}

bool cli_find_variable(const void *address, cli_label *name)
{
    (void)address, (void)name;
    return false;
}

bool cli_find_size(const void *address, size_t *size)
{
    (void)address;
    *size = 0;
    return false;
}

#else

#include "model/calls.h"

#include <dlfcn.h>
#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

/* The latest file stays open, since a guard may crash on many of the arguments that it is tested with. */
static struct {
    pthread_mutex_t lock;
    const void *base;
    Dwfl *session;
    Dwfl_Module *module;
} latest = {PTHREAD_MUTEX_INITIALIZER};

/* Only the file's own information is wanted, so nothing is looked for elsewhere. */
static int find_no_other_file(Dwfl_Module *module, void **data, const char *name, Dwarf_Addr base,
                              const char *file, const char *link, GElf_Word checksum,
                              char **found) /* NOLINT(readability-non-const-parameter) */
{
    (void)module, (void)data, (void)name, (void)base, (void)file, (void)link, (void)checksum, (void)found;
    return -1;
}

/* It takes the lock, even if it returns NULL. */
static Dwfl_Module *lock_module_of(const void *address)
{
    static const Dwfl_Callbacks callbacks = {.find_debuginfo = find_no_other_file};
    Dl_info file;
    pthread_mutex_lock(&latest.lock);
    if (!dladdr(address, &file))
        return NULL;
    if (file.dli_fbase != latest.base) {
        dwfl_end(latest.session);
        latest.base = file.dli_fbase;
        latest.session = dwfl_begin(&callbacks);
        latest.module =
            dwfl_report_elf(latest.session, "protocol", file.dli_fname, -1, (uintptr_t)file.dli_fbase, true);
        dwfl_report_end(latest.session, NULL, NULL);
    }
    return latest.module;
}

bool cli_find_line(const void *code, cli_label *line)
{
    Dwfl_Module *module = lock_module_of(code);
    Dwfl_Line *found = module ? dwfl_module_getsrc(module, (uintptr_t)code) : NULL;
    int number = 0;
    const char *path = found ? dwfl_lineinfo(found, NULL, &number, NULL, NULL, NULL) : NULL;
    if (path)
        snprintf(line->text, sizeof line->text, "%s:%d", strrchr(path, '/') ? strrchr(path, '/') + 1 : path,
                 number);
    pthread_mutex_unlock(&latest.lock);
    return path != NULL;
}

bool cli_find_variable(const void *address, cli_label *name)
{
    Dwfl_Module *module = lock_module_of(address);
    const char *symbol = module ? dwfl_module_addrname(module, (uintptr_t)address) : NULL;
    /* The compiler tells a function's static variables apart by a suffix, as in "calls.0". */
    if (symbol)
        snprintf(name->text, sizeof name->text, "%.*s", (int)strcspn(symbol, "."), symbol);
    pthread_mutex_unlock(&latest.lock);
    return symbol != NULL;
}

bool cli_find_size(const void *address, size_t *size)
{
    Dwfl_Module *module = lock_module_of(address);
    GElf_Off offset = 0;
    GElf_Sym symbol = {0};
    const bool is_found =
        module && dwfl_module_addrinfo(module, (uintptr_t)address, &offset, &symbol, NULL, NULL, NULL);
    pthread_mutex_unlock(&latest.lock);
    *size = symbol.st_size;
    return is_found && offset == 0 && symbol.st_size > 0;
}

/* The name of the member that holds the byte at `offset`. */
static const char *member_at(Dwarf_Die *type, size_t offset)
{
    const char *name = NULL;
    Dwarf_Die member;
    for (int end = dwarf_child(type, &member); end == 0; end = dwarf_siblingof(&member, &member)) {
        Dwarf_Attribute attribute;
        Dwarf_Word start;
        if (dwarf_tag(&member) == DW_TAG_member &&
            dwarf_formudata(dwarf_attr(&member, DW_AT_data_member_location, &attribute), &start) == 0 &&
            start <= offset)
            name = dwarf_diename(&member);
    }
    return name;
}

static bool is_of_quiesce(Dwarf_Die *type)
{
    const char *name = dwarf_diename(type), *file = dwarf_decl_file(type);
    return (name && strncmp(name, "qs_", 3) == 0) ||
           (file && strncmp(file, "/usr/", 5) == 0 && !strstr(file, "quiesce"));
}

/* Only the size tells which struct is meant, so where several have that size, each one's member is named. */
const char *qs_find_member_name(const void *code, size_t size, size_t offset, qs_text *name)
{
    Dwfl_Module *module = lock_module_of(code);
    Dwarf_Addr bias;
    for (Dwarf_Die *unit = NULL; module && (unit = dwfl_module_nextcu(module, unit, &bias));) {
        Dwarf_Die type;
        for (int end = dwarf_child(unit, &type); end == 0; end = dwarf_siblingof(&type, &type)) {
            const bool fits = dwarf_tag(&type) == DW_TAG_structure_type &&
                              (size_t)dwarf_bytesize(&type) == size && !is_of_quiesce(&type);
            const char *member = fits ? member_at(&type, offset) : NULL;
            if (member && !strstr(qs_text_string(name), member))
                qs_text_printf(name, "%s%s", name->length ? "` or `" : "", member);
        }
    }
    pthread_mutex_unlock(&latest.lock);
    return name->length && !name->failed ? name->bytes : NULL;
}

#endif
