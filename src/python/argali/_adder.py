"""The library's scene builder, and the way into it."""

import threading
from ctypes import POINTER, c_bool, c_uint32, c_void_p
from typing import NoReturn

from numpy.typing import ArrayLike

from . import _arguments as check
from . import _items as items
from . import _specs as specs
from ._errors import Error, Notes
from ._items import AnItem
from ._library import Fallible, Function, Handle
from ._structs import Sized, ag_notes

ag_scene_builder_create = Fallible(
    "ag_scene_builder_create", c_void_p, POINTER(specs.ag_scene_builder_options), POINTER(ag_notes)
)
ag_scene_builder_free = Function("ag_scene_builder_free", None, c_void_p)
_ADDERS: dict[type[Sized], Fallible] = {
    spec: Fallible(f"ag_scene_builder_add_{kind}", result, c_void_p, POINTER(spec))
    for kind, spec, result in (
        ("texture", specs.ag_texture_spec, c_uint32),
        ("material", specs.ag_material_spec, c_uint32),
        ("mesh", specs.ag_mesh_spec, c_uint32),
        ("instance", specs.ag_instance_spec, c_bool),
        ("light", specs.ag_light_spec, c_bool),
        ("camera", specs.ag_camera_spec, c_bool),
    )
}


class Adder:
    def __init__(self, name: str = "scene", *, up: ArrayLike = (0, 1, 0)) -> None:
        options = specs.ag_scene_builder_options(name=check.text("name", name), up=items.direction("up", up))
        self._notes = Notes()
        self._lock = threading.Lock()  # The library's builder is for one thread at a time.
        address = ag_scene_builder_create(options, self._notes.receiver)
        self._handle = Handle(address, ag_scene_builder_free, self._notes)
        self._owner = object()  # Its items know it by this, and do not keep it alive.

    def __reduce__(self) -> NoReturn:
        raise TypeError("a builder cannot be pickled or copied; pass on a function that fills one")

    def _add(self, spec: Sized, name: str | None) -> int:
        spec.name = check.text("name", name)
        with self._lock:
            result = _ADDERS[type(spec)](self._handle, spec)
        self._notes.warn()
        return int(result)

    def _own(self, name: str, item: object, kind: type[AnItem]) -> AnItem:
        checked = check.instance(name, item, kind)
        if checked._owner is not self._owner:
            raise Error(f"{name} is from another builder")
        return checked
