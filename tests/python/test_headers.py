"""The package's structs, prototypes and enums against include/argali/.

Both sides are spelled as C types. Equal types in equal order have one layout, which the compiler confirms.
"""

import ctypes
import re
import subprocess
import sys

import pytest

import argali
from argali._library import Function
from support.command import ROOT

HEADERS = sorted((ROOT / "include/argali").glob("*.h"))
TEXT = "".join(path.read_text() for path in HEADERS)
TEXT = " ".join(re.sub(r"/\*.*?\*/|^#[^\n]*|\bconst\b", " ", TEXT, flags=re.DOTALL | re.MULTILINE).split())
BODIES = dict(re.findall(r"typedef struct (\w+) \{(.*?)\}", TEXT))
ENUMS = {
    name: re.findall(r"\bAG_\w+", body) for name, body in re.findall(r"typedef enum (\w+) \{(.*?)\}", TEXT)
}
ALIASES = {name: kind for kind, name in re.findall(r"typedef (\w+) (\w+);", TEXT)}
PROTOTYPE = r"([\w *]+?) ?\b(\w+)\(([^)]*)\);"
PROTOTYPES = {name: (result, rest) for result, name, rest in re.findall(f"AG_API {PROTOTYPE}", TEXT)}
CALLBACKS = {name: (result, rest) for result, name, rest in re.findall(f"typedef {PROTOTYPE}", TEXT)}

MODULES = [vars(module) for name, module in sys.modules.items() if name.startswith("argali.")]
MEMBERS = {name: member for module in MODULES for name, member in module.items()}
STRUCTS = {
    name: member
    for name, member in MEMBERS.items()
    if isinstance(member, type) and issubclass(member, ctypes.Structure) and hasattr(member, "_fields_")
}
FUNCTIONS = {
    member.pointer.__name__: member.pointer for member in MEMBERS.values() if isinstance(member, Function)
}

SCALARS = {
    getattr(ctypes, f"c_{name.removesuffix('_t')}"): name
    for name in ("bool", "char", "float", "double", "int", "uint8_t", "uint16_t", "uint32_t", "uint64_t")
}
SCALARS |= {None: "void", ctypes.c_char_p: "char*", ctypes.c_void_p: "void*", ctypes.py_object: "void*"}
SAME = {"size_t": SCALARS[ctypes.c_size_t], "int32_t": "int"} | dict.fromkeys(ENUMS, "int") | ALIASES


def python_type(kind):
    if kind in SCALARS:
        return SCALARS[kind]
    if issubclass(kind, ctypes.Structure):
        return kind.__name__
    if issubclass(kind, ctypes.Array):
        return re.sub(r"(?=\[)|$", f"[{kind._length_}]", python_type(kind._type_), count=1)
    if hasattr(kind, "_argtypes_"):
        return python_signature(kind._restype_, kind._argtypes_)
    return python_type(kind._type_) + "*"


def python_signature(result, parameters):
    return f"{python_type(result)}({', '.join(map(python_type, parameters))})"


def c_type(base, declarator=""):
    """A struct that Python does not spell out is opaque to it."""
    stars = "*" * (base + declarator).count("*")
    name = base.replace("*", "").strip()
    if name in CALLBACKS:
        return c_signature(*CALLBACKS[name])
    if stars and name.startswith("ag_") and name not in STRUCTS | SAME:
        name = "void"
    return SAME.get(name, name) + stars + "".join(re.findall(r"\[\w+\]", declarator))


def c_signature(result, parameters):
    declarations = [each.split(None, 1) for each in parameters.split(",") if each != "void"]
    kinds = [c_type(base, re.sub(r"\[\w*\]", "*", rest)) for base, rest in declarations]
    return f"{c_type(result)}({', '.join(kinds)})"


def c_fields(body):
    for declaration in filter(None, map(str.strip, body.split(";"))):
        if callback := re.fullmatch(r"(.*)\(\*(\w+)\)\((.*)\)", declaration):
            yield callback[2], c_signature(callback[1], callback[3])
        else:
            base, declarators = declaration.split(None, 1)
            yield from ((re.search(r"\w+", each)[0], c_type(base, each)) for each in declarators.split(","))


def test_the_package_is_searched():
    assert {"ag_error", "ag_render_options"} <= set(STRUCTS) and "ag_render_run" in FUNCTIONS
    assert argali.__version__ == ".".join(
        re.findall(r"define AG_VERSION_\w+ (\d+)", (ROOT / "include/argali/version.h").read_text())
    )


@pytest.mark.parametrize("name", sorted(STRUCTS))
def test_a_struct_has_the_fields_of_the_header(name):
    assert [(field, python_type(kind)) for field, kind in STRUCTS[name]._fields_] == list(
        c_fields(BODIES[name])
    )


def test_the_compiler_lays_the_structs_out_alike():
    claims = [f"sizeof({name}) == sizeof(int)" for name in ENUMS]
    for name, struct in STRUCTS.items():
        claims.append(f"sizeof({name}) == {ctypes.sizeof(struct)}")
        claims += [
            f"offsetof({name}, {field}) == {getattr(struct, field).offset}" for field, _ in struct._fields_
        ]
    source = "".join(f'#include "{path}"\n' for path in HEADERS)
    source += "".join(f'_Static_assert({each}, "{each}");\n' for each in claims)
    command = ["cc", "-fsyntax-only", f"-I{ROOT / 'include'}", "-xc", "-"]
    assert subprocess.run(command, input=source, text=True, capture_output=True).stderr == ""


def test_the_functions_have_the_prototypes_of_the_headers():
    declared = {name: python_signature(each.restype, each.argtypes) for name, each in FUNCTIONS.items()}
    expected = {name: c_signature(*PROTOTYPES[name]) for name in FUNCTIONS}
    for name, signature in declared.items():
        if signature.startswith("void*("):  # Text that must be freed cannot become bytes at once.
            expected[name] = re.sub(r"^char\*", "void*", expected[name])
    assert declared == expected


@pytest.mark.parametrize(
    ("enum", "pattern", "names"),
    [
        ("ag_shadows", "AG_SHADOWS_{}", "SHADOWS"),
        ("ag_report_style", "AG_REPORT_{}", "REPORT_STYLES"),
        ("ag_outcome", "AG_OUTCOME_{}", "OUTCOMES"),
        ("ag_verdict", "AG_VERDICT_{}", "VERDICTS"),
        ("ag_table_part", "AG_TABLE_{}", "TABLE_PARTS"),
        ("ag_texel_type", "AG_TEXELS_{}", "TEXEL_TYPES"),
        ("ag_texel_encoding", "AG_TEXELS_{}", "TEXEL_ENCODINGS"),
        ("ag_texture_wrap", "AG_TEXTURE_{}", "TEXTURE_WRAPS"),
        ("ag_texture_channel", "AG_TEXTURE_{}", "TEXTURE_CHANNELS"),
        ("ag_material_type", "AG_{}_MATERIAL", "MATERIAL_TYPES"),
        ("ag_light_type", "AG_{}_LIGHT", "LIGHT_TYPES"),
    ],
)
def test_names_are_in_the_order_of_their_enum(enum, pattern, names):
    members = [member for member in ENUMS[enum] if not member.endswith("_COUNT")]
    assert [pattern.format(name.upper()) for name in MEMBERS[names]] == members
