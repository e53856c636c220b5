#include "cli/own/load.h"
#include "cli/command.h"
#include "cli/own/compiler.h"
#include "cli/own/statics.h"
#include "cli/own/supervisor.h"
#include "cli/own/tables.h"
#include "cli/own/watchdog.h"
#include "model/definition.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* dlopen maps a file that was cut short, and the process then dies of SIGBUS. The section headers come last,
 * so they show it. */
static bool is_cut_short(const char *path)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ElfW(Ehdr) header;
    const bool cut =
        read(file, &header, sizeof header) == sizeof header && memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
        header.e_ehsize == sizeof header &&
        (uint64_t)lseek(file, 0, SEEK_END) < header.e_shoff + (uint64_t)header.e_shnum * header.e_shentsize;
    close(file);
    return cut;
}

typedef struct opening {
    const char *path;
    void *library;
} opening;

static void open_now(void *context)
{
    opening *job = context;
    job->library = dlopen(job->path, RTLD_NOW | RTLD_LOCAL);
}

static bool is_known(int version)
{
    return version == QS_INTERFACE_VERSION || version == QS_INTERFACE_2;
}

static void *open_library(const char *path, qs_error *error)
{
    if (!cli_supervise(error))
        return NULL;
    if (is_cut_short(path)) {
        qs_error_set(error, QS_BAD_INPUT, "cannot be loaded: the file is cut short");
        return NULL;
    }
    opening job = {path};
    if (!cli_call_protocol("a constructor", "in the file", open_now, &job, error)) {
        /* The loader is in no state to go on. */
        cli_last_words(error->message, CLI_BAD_INPUT);
    }
    void *library = job.library;
    if (library)
        return library;
    const char *cause = dlerror();
    const size_t length = strlen(path);
    if (strncmp(cause, path, length) == 0 && cause[length] == ':')
        cause += length + strlen(": ");
    qs_error_set(error, QS_BAD_INPUT, "cannot be loaded: %s", cause);
    /* One for another version may well need a function that this one lacks; its version is the better news.
     */
    library = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    const int *version = library ? dlsym(library, "qs_exported_version") : NULL;
    return version && !is_known(*version) ? library : NULL;
}

typedef struct making {
    const qs_spec *(*exported)(qs_error *);
    const qs_spec *spec;
    qs_error *error;
} making;

static void call_exported(void *context)
{
    making *job = context;
    job->spec = job->exported(job->error);
}

/* A build for gcov counts in static variables, so it cannot have them protected. */
static const qs_spec *make_spec(void *library, const qs_spec *(*exported)(qs_error *), qs_error *error)
{
    making job = {exported, NULL, error};
    cli_release_statics();
    const bool is_made =
        cli_call_protocol("the function", "qs_exported_spec", call_exported, &job, error) && job.spec &&
        (dlsym(library, "__gcov_master") || cli_protect_statics((const void *)exported, error)) &&
        cli_check_tables(job.spec, error);
    return is_made ? job.spec : NULL;
}

static const qs_spec *spec_in(void *library, qs_error *error)
{
    const int *version = dlsym(library, "qs_exported_version");
    const qs_spec *(*exported)(qs_error *) =
        (const qs_spec *(*)(qs_error *))dlsym(library, "qs_exported_spec");
    if (version && !is_known(*version))
        qs_error_set(error, QS_BAD_INPUT,
                     "was built for interface version %d, and this Quiesce has versions %d and %d; compile "
                     "it again, with: cc -shared $(pkg-config --cflags quiesce-protocol) FILE.c -o FILE.so",
                     *version, QS_INTERFACE_VERSION, QS_INTERFACE_2);
    else if (!version || !exported)
        qs_error_set(
            error, QS_BAD_INPUT,
            "exports no protocol; end the source with QS_EXPORT_PROTOCOL(...); or QS_EXPORT(your_spec);");
    else
        return make_spec(library, exported, error);
    return NULL;
}

static const qs_spec *load(const char *library_path, const char *name, qs_error *error)
{
    void *library = open_library(library_path, error);
    const qs_spec *spec = library ? spec_in(library, error) : NULL;
    if (!spec)
        qs_error_locate(error, "%s", name);
    return spec;
}

const qs_spec *cli_load_library(const char *path, qs_error *error)
{
    /* Given a bare name, dlopen would search the system's directories. */
    char *real = realpath(path, NULL);
    if (!real) {
        qs_error_set(error, QS_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    const qs_spec *spec = load(real, path, error);
    free(real);
    return spec;
}

/* What is in the cache gets run, so nobody else may be able to write there. */
static bool find_cache(qs_text *directory)
{
    const char *base = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    if (base && *base == '/')
        qs_text_put(directory, base);
    else if (home && *home == '/')
        qs_text_printf(directory, "%s/.cache", home);
    else
        return false;
    qs_text_put(directory, "/quiesce");
    if (directory->failed)
        return false;
    char *path = directory->bytes;
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, S_IRWXU);
    }
    mkdir(path, S_IRWXU);
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           !(status.st_mode & (S_IWGRP | S_IWOTH)) && access(path, W_OK) == 0;
}

static bool make_temporary(qs_text *directory, qs_error *error)
{
    const char *base = getenv("TMPDIR");
    qs_text_reset(directory);
    qs_text_printf(directory, "%s/quiesce-XXXXXX", base && *base ? base : "/tmp");
    return qs_text_ok(directory, error) &&
           (mkdtemp(directory->bytes) ||
            QS_FAIL(error, QS_IO_FAILED, "cannot make %s: %s", directory->bytes, strerror(errno)));
}

/* The library gets its name only when it is whole, and only if it was built from what the name stands for. */
static bool build(const cli_compiler *compiler, const cli_digest *digest, const char *library,
                  qs_error *error)
{
    qs_text draft = {0};
    qs_text_printf(&draft, "%s.%ld.tmp", library, (long)getpid());
    cli_digest after;
    const bool built =
        qs_text_ok(&draft, error) && cli_compiler_build(compiler, draft.bytes, error) &&
        cli_compiler_digest(compiler, &after, error) &&
        (strcmp(after.hex, digest->hex) == 0 ||
         QS_FAIL(error, QS_BAD_INPUT, "%s changed while it was being compiled, or uses __TIME__",
                 compiler->source)) &&
        (rename(draft.bytes, library) == 0 ||
         QS_FAIL(error, QS_IO_FAILED, "cannot write %s: %s", library, strerror(errno)));
    if (!built)
        unlink(qs_text_string(&draft));
    qs_text_free(&draft);
    return built;
}

/* Returns the open library. */
static void *compile(const char *path, bool is_for_runtime, qs_error *error)
{
    qs_text directory = {0}, library = {0};
    cli_compiler compiler = {.is_for_runtime = is_for_runtime};
    cli_digest digest;
    void *opened = NULL;
    const bool cached = find_cache(&directory), temporary = !cached && make_temporary(&directory, error);
    if ((cached || temporary) && cli_compiler_open(&compiler, path, directory.bytes, error) &&
        cli_compiler_digest(&compiler, &digest, error)) {
        qs_text_printf(&library, "%s/%s.so", directory.bytes, digest.hex);
        /* A damaged entry is simply built again. */
        if (qs_text_ok(&library, error) && !(opened = open_library(library.bytes, error)) &&
            build(&compiler, &digest, library.bytes, error) && !(opened = open_library(library.bytes, error)))
            qs_error_locate(error, "%s", path);
    }
    cli_compiler_close(&compiler);
    if (temporary) {
        unlink(qs_text_string(&library));
        rmdir(directory.bytes);
    }
    qs_text_free(&library);
    qs_text_free(&directory);
    return opened;
}

const qs_spec *cli_load_source(const char *path, qs_error *error)
{
    void *library = compile(path, false, error);
    const qs_spec *spec = library ? spec_in(library, error) : NULL;
    if (library && !spec)
        qs_error_locate(error, "%s", path);
    return spec;
}

const qs_rt_source *cli_load_collector(const char *path, qs_error *error)
{
    void *library = compile(path, true, error);
    return library ? dlsym(library, CLI_COLLECTOR_SYMBOL) : NULL;
}
