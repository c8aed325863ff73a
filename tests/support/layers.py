"""Fresnel's term, GGX, and a random walk through a coat, written apart from the renderer."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray


def fresnel(cosine: ArrayLike, eta: ArrayLike) -> NDArray:
    """`eta` may be complex."""
    cosine, eta = np.asarray(cosine), np.asarray(eta, complex)
    refracted = np.sqrt(1 - (1 - cosine**2) / eta**2)
    across = (cosine - eta * refracted) / (cosine + eta * refracted)
    along = (eta * cosine - refracted) / (eta * cosine + refracted)
    return (np.abs(across) ** 2 + np.abs(along) ** 2) / 2


def smith_lambda(direction: NDArray, alpha: ArrayLike) -> NDArray:
    slope2 = np.sum((direction[..., :2] * alpha) ** 2, axis=-1) / direction[..., 2] ** 2
    return (np.sqrt(1 + slope2) - 1) / 2


def unit(vectors: NDArray) -> NDArray:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def ggx_reflection(view: NDArray, light: NDArray, alpha: tuple[float, float], eta: ArrayLike) -> NDArray:
    """Without the cosine. The shadowing is correlated by height."""
    half = unit(view + light)
    density = 1 / (np.pi * np.prod(alpha) * (np.sum((half[:2] / alpha) ** 2) + half[2] ** 2) ** 2)
    shadowing = 1 / (1 + smith_lambda(view, alpha) + smith_lambda(light, alpha))
    return fresnel(view @ half, eta) * density * shadowing / (4 * view[2] * light[2])


def scatter(given: NDArray, alpha: float, eta: complex, rng: np.random.Generator) -> tuple[NDArray, NDArray]:
    """The next directions and their weights. A complex `eta` is a metal's; all that are given have z > 0."""
    stretch = np.array([max(alpha, 1e-7)] * 2 + [1])
    view = unit(given * stretch)
    z, turn = 1 - rng.random(len(given)) * (1 + view[:, 2]), 2 * np.pi * rng.random(len(given))
    radius = np.sqrt(1 - z**2)
    normal = unit((view + np.stack([radius * np.cos(turn), radius * np.sin(turn), z], axis=1)) * stretch)
    cosine = np.sum(given * normal, axis=1, keepdims=True)
    reflected = fresnel(cosine[:, 0], eta)
    following, weight = 2 * cosine * normal - given, reflected
    reflects = np.ones(len(given), bool)
    if not eta.imag:
        reflects, weight = rng.random(len(given)) < reflected, np.ones(len(given))
        refracted_cosine = np.sqrt(np.maximum(1 - (1 - cosine**2) / eta**2, 0))
        bent = (cosine / eta - refracted_cosine) * normal - given / eta
        following = np.where(reflects[:, None], following, bent)
    masked = 1 + smith_lambda(given, alpha)
    unshadowed = masked / (masked + smith_lambda(following, alpha))
    return following, weight * unshadowed * ((following[:, 2] > 0) == reflects)


Base = Callable[[NDArray, np.random.Generator], tuple[NDArray, NDArray]]


def lambertian(albedo: float) -> Base:
    def base(given: NDArray, rng: np.random.Generator) -> tuple[NDArray, NDArray]:
        return unit(unit(rng.normal(size=given.shape)) + np.array([0, 0, 1])), np.full(len(given), albedo)

    return base


def metal(alpha: float, eta: complex) -> Base:
    return lambda given, rng: scatter(given, alpha, eta, rng)


def coat_albedo(view: NDArray, alpha: float, eta: float, depth: float, bounces: int, base: Base) -> float:
    """Its standard error is below 0.5 / sqrt(paths), which is 0.002."""
    paths, rng, turned = 62500, np.random.default_rng(1), np.array([-1, -1, 1])
    direction, weight = scatter(np.tile(view, (paths, 1)), alpha, eta, rng)
    total, stays = weight[direction[:, 2] > 0].sum(), direction[:, 2] < 0
    for _ in range(bounces):
        direction, weight = direction[stays & (weight > 0)], weight[stays & (weight > 0)]
        direction[:, 2] = np.abs(direction[:, 2])
        up, kept = base(direction * turned, rng)
        weight = weight * kept * np.exp(-depth / direction[:, 2] - depth / np.abs(up[:, 2]))
        up[:, 2] = np.abs(up[:, 2])
        direction, kept = scatter(up * turned, alpha, 1 / eta, rng)
        weight *= kept
        total, stays = total + weight[direction[:, 2] < 0].sum(), direction[:, 2] > 0
    return total / paths
