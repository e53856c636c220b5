"""The C interface: the installed headers, what they declare, and the symbols behind that."""
import shutil
from collections import defaultdict

from support import lines, sections, shell

SONAME = "libquiesce.so.0"


def has_type(lvalue, spelling):
    # Pointers are compared, since the built-in ignores an outermost const.
    return f"__builtin_types_compatible_p(__typeof__(&{lvalue}), __typeof__({spelling}) *)"


def condition(kind, *columns):
    match kind, columns:
        case "function" | "inline" | "foreign", (name, spelling) if spelling.endswith(")"):
            # GCC puts _Noreturn into the type of a pointer to the function.
            return f"__builtin_types_compatible_p(__typeof__({name}), __typeof__({spelling}))"
        case "object" | "inline" | "foreign", (name, spelling):
            return has_type(name, spelling)
        case "typedef", (name, spelling):
            return f"__builtin_types_compatible_p({name} *, __typeof__({spelling}) *)"
        case "size" | "growing", (record, size, alignment):
            relation = "==" if kind == "size" else ">="
            return f"sizeof({record}) {relation} {size} && _Alignof({record}) == {alignment}"
        case "member", (record, name, offset, spelling):
            member = f"(({record} *)0)->{name}"
            return f"__builtin_offsetof({record}, {name}) == {offset} && {has_type(member, spelling)}"
        case "nested", (record, name, offset, size):
            return f"__builtin_offsetof({record}, {name}) == {offset} && sizeof((({record} *)0)->{name}) == {size}"
        case "constant", (name, value):
            return f"{name} == {value}"
    raise ValueError(f"{kind} {columns} is no row of a list")


def assertion(row):
    if row[0] == "macro":
        return f"#ifndef {row[1]}\n#error the macro {row[1]} is gone\n#endif\n"
    return f'_Static_assert({condition(*row)}, "{" ".join(row)}");\n'


def compile_headers(directory, rows):
    """Each header is compiled alone, since a program may include only that one."""
    includes = {header: others for header, *others in map(str.split, lines("headers.txt"))}

    def reach(header):
        return {header}.union(*map(reach, includes[header]))

    (directory / "alone").mkdir()
    for header in includes:
        assertions = "".join(assertion(row) for other in sorted(reach(header)) for row in rows[other])
        (directory / "alone" / f"{header.replace('/', '-')}.c").write_text(f"#include <{header}>\n{assertions}")
    done = shell("cc -std=gnu11 -fsyntax-only $(pkg-config --cflags quiesce) alone/*.c", directory)
    if done.returncode:
        # One change fails in every header that includes it.
        errors = {line.partition("error: ")[2] for line in done.stderr.splitlines() if "error: " in line}
        yield from (f"headers: {error}" for error in sorted(errors) or [done.stderr])


def find_symbols(directory, rows, binary):
    done = shell(f"nm -D --defined-only --format=just-symbols '{binary}'", directory)
    if done.returncode:
        yield done.stderr
        return
    promised = {row[1] for some in rows.values() for row in some if row[0] in ("function", "object")}
    yield from (f"{binary} does not export {name}" for name in sorted(promised - set(done.stdout.split())))


def breaches(directory, libraries):
    rows = defaultdict(list)
    for header, some in sections("declarations.txt") + sections("layouts.txt"):
        rows[header] += (line.split("\t") for line in some)
    yield from compile_headers(directory, rows)
    # A program finds its symbols in the library, and a plug-in finds them in the command.
    yield from find_symbols(directory, rows, libraries / SONAME)
    yield from find_symbols(directory, rows, shutil.which("quiesce"))
