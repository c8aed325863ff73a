"""The methods of a SceneBuilder that add lights."""

from numpy.typing import ArrayLike

from . import _arguments as check
from . import _items as items
from . import _specs as specs
from ._adder import Adder
from ._errors import Error
from ._items import Texture, Triple

LIGHT_TYPES = ("point", "spot", "distant", "environment", "sky")


class LightAdder(Adder):
    def _add_light(self, kind: str, color: Triple, name: str | None, **fields: object) -> None:
        self._add(specs.ag_light_spec(type=LIGHT_TYPES.index(kind), color=color, **fields), name)

    def add_point_light(
        self, position: ArrayLike, intensity: ArrayLike, *, radius: float = 0.0, name: str | None = None
    ) -> None:
        """`intensity` is per steradian. With a radius it is a sphere, which the camera does not see."""
        place = {"position": items.triple("position", position), "radius": check.number("radius", radius)}
        self._add_light("point", items.color("intensity", intensity), name, **place)

    def add_spot_light(
        self,
        position: ArrayLike,
        direction: ArrayLike,
        intensity: ArrayLike,
        *,
        outer_degrees: float,
        inner_degrees: float = 0.0,
        radius: float = 0.0,
        name: str | None = None,
    ) -> None:
        """A point light that falls between two half angles, as a smoothstep in the cosine."""
        self._add_light(
            "spot",
            items.color("intensity", intensity),
            name,
            position=items.triple("position", position),
            direction=items.triple("direction", direction),
            outer_degrees=check.number("outer_degrees", outer_degrees),
            inner_degrees=check.number("inner_degrees", inner_degrees),
            radius=check.number("radius", radius),
        )

    def add_distant_light(
        self,
        direction: ArrayLike,
        irradiance: ArrayLike,
        *,
        radius_degrees: float = 0.0,
        name: str | None = None,
    ) -> None:
        """The light travels in `direction`, and `irradiance` is on a surface that faces it."""
        self._add_light(
            "distant",
            items.color("irradiance", irradiance),
            name,
            direction=items.triple("direction", direction),
            radius_degrees=check.number("radius_degrees", radius_degrees),
        )

    def add_environment(
        self, radiance: ArrayLike | Texture, *, rotation: float = 0.0, name: str | None = None
    ) -> None:
        """A colour, or an equirectangular texture that is placed as the `environment` of argali.load is."""
        degrees = check.number("rotation", rotation)
        if not isinstance(radiance, Texture):
            self._add_light("environment", items.color("radiance", radiance), name, rotation_degrees=degrees)
        elif self._own("radiance", radiance, Texture)._channel:
            raise Error("radiance must be a whole texture, not one channel")
        else:
            self._add_light(
                "environment", radiance._factor, name, texture=radiance._id, rotation_degrees=degrees
            )

    def add_sky(
        self,
        direction: ArrayLike,
        *,
        strength: ArrayLike = 1.0,
        turbidity: float = 3.0,
        ground_albedo: float = 0.0,
        radius_degrees: float | None = None,
        name: str | None = None,
    ) -> None:
        """Hosek and Wilkie's, with a sun whose light travels in `direction`. Its size is the real one's."""
        self._add_light(
            "sky",
            items.color("strength", strength),
            name,
            direction=items.triple("direction", direction),
            turbidity=check.positive("turbidity", turbidity),
            ground_albedo=check.number("ground_albedo", ground_albedo),
            radius_degrees=check.positive("radius_degrees", radius_degrees),
        )
