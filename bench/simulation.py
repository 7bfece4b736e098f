"""Seeded, synthetic series of maps whose truth is known."""
from typing import Any, Sequence

import numpy as np

Array = Any

NAMES = ["forest", "upland", "grassland", "wetland", "settlement"]
FOREST, UPLAND, GRASSLAND, WETLAND, SETTLEMENT = range(5)
SHARES = [0.45, 0.25, 0.12, 0.06, 0.12]
# The share of each class that becomes each other in an interval. Nothing leaves settlements.
RATES = np.array([
    [0, 0.015, 0.005, 0, 0.010],
    [0.010, 0, 0.010, 0, 0.030],
    [0.030, 0.015, 0, 0, 0.015],
    [0, 0.005, 0, 0, 0.005],
    [0, 0, 0, 0, 0],
])
# How each class's errors are shared out.
MISTAKES = np.array([
    [0, 0.35, 0.45, 0.10, 0.10],
    [0.25, 0, 0.40, 0.10, 0.25],
    [0.40, 0.40, 0, 0.10, 0.10],
    [0.25, 0.35, 0.25, 0, 0.15],
    [0.15, 0.50, 0.25, 0.10, 0],
])


def smooth_noise(rng: Any, side: int, wavelength: float) -> Array:
    frequency = np.hypot(np.fft.fftfreq(side, 1.0)[:, None], np.fft.rfftfreq(side, 1.0))
    spectrum = np.fft.rfft2(rng.standard_normal((side, side))) * np.exp(-((frequency * wavelength) ** 2))
    return np.fft.irfft2(spectrum, (side, side))


def uniform_patches(rng: Any, side: int, wavelength: float) -> Array:
    """Evenly spread between 0 and 1, and alike in neighbouring cells."""
    ranks = smooth_noise(rng, side, wavelength).ravel().argsort().argsort()
    return ((ranks + 0.5) / ranks.size).reshape(side, side)


def draw(chances: Array, classes: Array, uniform: Array) -> Array:
    return (uniform[..., None] > np.cumsum(chances, 1)[classes]).sum(-1).clip(0, len(NAMES) - 1)


def true_maps(seed: int, side: int = 600, count: int = 7, fallow: float = 0) -> Array:
    """With `fallow`, that share of the forest is cleared to grassland for one map, and is forest again on the next."""
    rng = np.random.default_rng([seed, 1])
    maps = [np.searchsorted(np.cumsum(SHARES), uniform_patches(rng, side, 30))]
    while len(maps) < count:
        rates = RATES * rng.uniform(0.7, 1.3, RATES.shape)
        maps.append(draw(rates + np.diag(1 - rates.sum(1)), maps[-1], uniform_patches(rng, side, 8)))
    lying_fallow = (np.array(maps) == FOREST) & (np.array([uniform_patches(rng, side, 6) for _ in maps]) < fallow)
    return np.where(lying_fallow, GRASSLAND, maps)


def on_edges(cells: Array) -> Array:
    return np.any([cells != np.roll(cells, step, axis) for step in (-1, 1) for axis in (0, 1)], axis=0)


def mapped(truth: Array, seed: int, accuracy: Any = 0.9, persistence: float = 0, edge_share: float = 0) -> Array:
    """`accuracy` is one figure, or one for each map. A cell keeps its random draw with the chance `persistence`.
    With `edge_share`, that share of all errors falls on the edges of patches."""
    rng = np.random.default_rng([seed, 2])
    luck, choice = rng.random((2, *truth[0].shape))
    maps = []
    for cells, right in zip(truth, np.broadcast_to(accuracy, len(truth))):
        afresh = rng.random(cells.shape) >= persistence
        luck, choice = np.where(afresh, rng.random((2, *cells.shape)), (luck, choice))
        wrong = 1 - right
        if edge_share:
            edges = on_edges(cells)
            wrong = wrong * np.where(edges, edge_share / edges.mean(), (1 - edge_share) / (1 - edges.mean()))
        maps.append(np.where(luck < wrong, draw(MISTAKES, cells, choice), cells))
    return np.array(maps)


def parcel_series(base: Array, seed: int, yearly_shares: Sequence[float]) -> Array:
    """Maps five years apart that start from `base`, a square. Parcels of 5 by 6 cells change whole, and each interval
    has its yearly share of the land that changes."""
    rng = np.random.default_rng([seed, 3])
    side = len(base)
    rows, columns = np.indices(base.shape)
    parcels = rows // 5 * side + (columns + rng.integers(0, 6, side)[rows // 5]) // 6
    maps = [base]
    for share in yearly_shares:
        rates = RATES * 5 * share / RATES.sum(1)[maps[-1]].mean()
        maps.append(draw(rates + np.diag(1 - rates.sum(1)), maps[-1], rng.random(side * side)[parcels]))
    return np.array(maps)


def blurred(cells: Array, deviation_cells: float) -> Array:
    frequency = np.hypot(np.fft.fftfreq(len(cells), 1.0)[:, None], np.fft.rfftfreq(len(cells), 1.0))
    return np.fft.irfft2(np.fft.rfft2(cells) * np.exp(-2 * (np.pi * deviation_cells * frequency) ** 2), cells.shape)


def classified(truth: Array, seed: int, noise: float) -> Array:
    """A mock classifier, which follows none of the error model's assumptions. It picks the class with the top score:
    its blurred share of the cell, plus lasting noise, noise in clumps and noise of single cells."""
    rng = np.random.default_rng([seed, 4])

    def scores(deviation_cells: float) -> Array:
        fields = np.array([blurred(rng.standard_normal(truth[0].shape), deviation_cells) for _ in NAMES])
        return fields / fields.std()

    lasting = scores(1.5)
    maps = []
    for cells in truth:
        shares = np.array([blurred(1.0 * (cells == kind), 0.7) for kind in range(len(NAMES))])
        passing = rng.uniform(0.9, 1.1) * 0.7 * (scores(2) + scores(0))
        maps.append(np.argmax(shares + noise * (lasting + passing), 0))
    return np.array(maps)
