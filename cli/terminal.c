#include "cli/terminal.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* No UTF-8 text has the first, so it can announce a style. The second starts the controls from U+0080 on. */
enum { STYLE_MARK = 0xff, LATIN_LEAD = 0xc2, LAST_CONTROL = 0x9f, DELETE = 0x7f };

typedef struct filter {
    int descriptor;
    FILE *unfiltered;
    bool has_colour, is_closed;
    unsigned char held; /* one of those two bytes, until the next shows what it means */
} filter;

static filter out = {STDOUT_FILENO}, err = {STDERR_FILENO};

/* Returns the length of what stands for the byte, which is below 16. */
static size_t translate(filter *self, unsigned char byte, char *to)
{
    static const char *const styles[] = {"\033[0m", "\033[1m", "\033[1;32m", "\033[1;31m", "\033[1;33m"};
    const unsigned char held = self->held;
    char *end = to;
    self->held = 0;
    if (held == STYLE_MARK && byte >= '0' && byte <= '0' + CLI_UNSURE)
        return (size_t)(stpcpy(to, styles[byte - '0']) - to);
    const bool ends_control = held == LATIN_LEAD && byte > DELETE && byte <= LAST_CONTROL;
    if (held && !ends_control)
        *end++ = (char)held;
    if (ends_control || byte == DELETE || (byte < ' ' && byte != '\n' && byte != '\t'))
        end += sprintf(end, "\\u%04x", byte);
    else if (byte == LATIN_LEAD || (byte == STYLE_MARK && self->has_colour))
        self->held = byte;
    else
        *end++ = (char)byte;
    return (size_t)(end - to);
}

static bool write_all(filter *self, const char *bytes, size_t length)
{
    while (length > 0) {
        const ssize_t written = TEMP_FAILURE_RETRY(write(self->descriptor, bytes, length));
        if (written < 0)
            return self->is_closed = errno == EPIPE;
        bytes += written;
        length -= (size_t)written;
    }
    return true;
}

static ssize_t write_filtered(void *context, const char *bytes, size_t length)
{
    filter *self = context;
    char block[1 << 13];
    for (size_t at = 0; at < length;) {
        size_t filled = 0;
        while (at < length && filled + 16 <= sizeof block)
            filled += translate(self, (unsigned char)bytes[at++], block + filled);
        if (!write_all(self, block, filled))
            return 0;
    }
    return (ssize_t)length;
}

static FILE *filtered(filter *self, FILE *stream, int buffering)
{
    self->unfiltered = stream;
    FILE *wrapper = fopencookie(self, "w", (cookie_io_functions_t){.write = write_filtered});
    if (!wrapper)
        return stream;
    setvbuf(wrapper, NULL, buffering, 0);
    return wrapper;
}

/* Unlike SIG_IGN, a handler is not passed on to the compiler. */
static void do_nothing(int signal_number)
{
    (void)signal_number;
}

void cli_filter_streams(void)
{
    const char *no_colour = getenv("NO_COLOR");
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = do_nothing}, NULL);
    stdout = filtered(&out, stdout, isatty(STDOUT_FILENO) ? _IOLBF : _IOFBF);
    stderr = filtered(&err, stderr, _IONBF);
    out.has_colour =
        stdout != out.unfiltered && cli_is_smart_terminal(STDOUT_FILENO) && !(no_colour && *no_colour);
}

FILE *cli_unfiltered(FILE *stream)
{
    fflush(stream);
    return stream == stdout ? out.unfiltered : err.unfiltered;
}

void cli_free_standard_output(void)
{
    fflush(stdout);
    out.descriptor = STDERR_FILENO;
    out.has_colour = false;
}

bool cli_has_lost_reader(FILE *stream)
{
    return (stream == stdout ? &out : &err)->is_closed;
}

/* mpirun gives each rank a terminal, wherever its own output goes. */
bool cli_is_smart_terminal(int descriptor)
{
    const char *kind = getenv("TERM");
    return isatty(descriptor) && !getenv("OMPI_COMM_WORLD_SIZE") && !(kind && strcmp(kind, "dumb") == 0);
}

const char *cli_colour(cli_style style)
{
    static const char marks[][3] = {"\3770", "\3771", "\3772", "\3773", "\3774"};
    return out.has_colour ? marks[style] : "";
}
