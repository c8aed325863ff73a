"""Today's headers and library against the headers of version 1.0.0."""

import re
import subprocess

import pytest

from released.release import FROZEN, digest, recorded
from support.command import ARGALI, ROOT

HEADERS = re.sub(
    r"/\*.*?\*/",
    "",
    "".join(path.read_text() for path in sorted((FROZEN / "include/argali").iterdir())),
    flags=re.DOTALL,
)
FUNCTIONS = {
    name: text for text, name in re.findall(r"^(AG_API [^(;]*?(\w+)\([^;]*;)", HEADERS, re.MULTILINE)
}
STRUCTS = dict(re.findall(r"typedef struct (\w+) \{(.*?)\}", HEADERS, re.DOTALL))
ENUMS = re.findall(r"\benum \w* ?\{(.*?)\}", HEADERS, re.DOTALL)
FILLED_BY_THE_LIBRARY = ("ag_progress", "ag_comparison")  # These may grow, as may those with a `size`.


def fields(body):
    declarations = re.sub(r"\(\*(\w+)\)\([^)]*\)", r"\1", body)
    return re.findall(r"(\w+)(?:\[\d+\])?[,;]", declarations)


def assertion(condition, message):
    return f'_Static_assert({condition}, "{message}");'


def struct_checks():
    for name, body in STRUCTS.items():
        old = f"struct released_{name}"
        yield f"{old} {{{body}}};"
        grows = fields(body)[0] == "size" or name in FILLED_BY_THE_LIBRARY
        yield assertion(f"sizeof({name}) {'>=' if grows else '=='} sizeof({old})", f"the size of {name}")
        yield assertion(f"_Alignof({name}) == _Alignof({old})", f"the alignment of {name}")
        for field in fields(body):
            if field != "reserved":  # A later field may take its place.
                types = ", ".join(f"__typeof__(&(({each} *)0)->{field})" for each in (name, old))
                yield assertion(f"offsetof({name}, {field}) == offsetof({old}, {field})", f"{field} moved")
                yield assertion(f"__builtin_types_compatible_p({types})", f"the type of {name}.{field}")


def constant_checks():
    macros = re.findall(r"^#define (AG_NO_OFFSET|AG_MAX_SAMPLES) (.*)", HEADERS, re.MULTILINE)
    yield from (assertion(f"{name} == ({value})", name) for name, value in macros)
    for body in ENUMS:
        yield f"enum {{{body.replace('AG_', 'RELEASED_AG_')}}};"
        for name in re.findall(r"AG_\w+", body):
            yield assertion(f"(long){name} == (long)RELEASED_{name}", name)


def function_checks():
    """A second declaration of another type is an error."""
    yield from (assertion(f"sizeof &{name}", name) for name in FUNCTIONS)
    yield from FUNCTIONS.values()
    yield from re.findall(r"typedef \w+ \w+\([^;]*;", HEADERS)


def compile_with_todays_headers(lines):
    command = ["cc", "-std=c11", "-fsyntax-only", "-I", ROOT / "include", "-x", "c", "-"]
    result = subprocess.run(command, input="\n".join(lines), capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def symbols(path, *flags):
    listing = subprocess.run(["nm", "--dynamic", *flags, path], capture_output=True, text=True, check=True)
    return set(re.findall(r" (ag_\w+)", listing.stdout))


def test_the_frozen_files_are_as_they_were():
    assert digest() == recorded()["digest"]


def test_the_patterns_find_all_that_was_declared():
    assert (len(FUNCTIONS), len(STRUCTS), len(ENUMS)) == (51, 16, 8)
    assert sum(len(fields(body)) for body in STRUCTS.values()) == 134


@pytest.mark.parametrize("checks", [struct_checks, constant_checks, function_checks])
def test_todays_headers_keep_the_declarations(checks):
    compile_with_todays_headers(["#include <argali/argali.h>", *checks()])


def test_every_header_is_still_there():
    compile_with_todays_headers(
        f'#include "{ROOT}/include/argali/{path.name}"' for path in FROZEN.rglob("*.h")
    )


def test_every_function_is_still_exported():
    assert set(FUNCTIONS) <= symbols(ARGALI.parent / "tests/libargali.so.1", "--defined-only")


def test_the_client_uses_every_function_field_and_constant():
    assert symbols(ARGALI.parent / "tests/released-client", "--undefined-only") == set(FUNCTIONS)
    source = "".join(path.read_text() for path in (FROZEN.parent / "client").iterdir())
    named = {field for body in STRUCTS.values() for field in fields(body)} - {"reserved"}
    assert named - set(re.findall(r"(?:\.|->)(\w+)", source)) == set()
    assert {*STRUCTS, *re.findall(r"AG_\w+", "".join(ENUMS))} - set(re.findall(r"\w+", source)) == set()
