"""The blocks and joints of one span, as one ring or as several in frictional contact."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...design import Design, InputError
from ...geometry.arrays import Array, Indices, norm
from ...geometry.ring import Ring
from .assembly import Assembly, PartKind, Surface

# The `part` of a joint or hinge in a bridge of one span and one ring, which text need not name.
ONLY_RING = "arch"


@dataclass(frozen=True, eq=False)
class Barrel:
    """The numbers of a span's blocks and joints, with a row for each ring from the intrados."""

    blocks: Indices
    joints: Indices


def span_name(design: Design, index: int) -> str:
    return ONLY_RING if len(design.arches) == 1 else f"span {index + 1}"


def add_barrel(assembly: Assembly, design: Design, index: int, ring: Ring) -> Barrel:
    """Add a span that springs from its two seats, with its extrados as a loaded surface."""
    arch, masonry, name = design.arches[index], design.masonry, span_name(design, index)
    layers = (
        [ring]
        if arch.rings == 1
        else [ring.layer(a, b) for a, b in pairwise(np.linspace(0, 1, arch.rings + 1))]
    )
    below, above = mortar_losses(design, index, layers)
    seats = assembly.seats[index]
    blocks, joints = [], []
    for number, layer in enumerate(layers):
        mine = assembly.add_blocks(layer.outlines, index)
        assembly.add_weight("masonry", mine, masonry.unit_weight * arch.width * layer.areas, layer.centroids)
        inner, outer = ring.section_ends() if arch.rings == 1 else layer.inner, layer.outer
        lost = np.stack([(number == 0) * below, (number == arch.rings - 1) * above], axis=1)
        if arch.mortar_loss:
            along = (outer - inner) / norm(outer - inner)[:, None]
            inner, outer = inner + lost[:, :1] * along, outer - lost[:, 1:] * along
        chain = np.concatenate([seats[:1], mine, seats[1:]])
        title = name if arch.rings == 1 else f"{name} ring {number + 1}"
        joints.append(
            assembly.add_contacts(
                title,
                chain[:-1],
                chain[1:],
                inner,
                outer,
                strength=masonry.strength,
                friction=masonry.friction,
            )
        )
        blocks.append(mine)
        if arch.mortar_loss:
            assembly.losses.append((joints[-1], lost))
    for number, layer in enumerate(layers[1:], 1):
        title = f"{name} between rings {number} and {number + 1}"
        add_interface(
            assembly,
            title,
            blocks[number - 1],
            blocks[number],
            layer,
            masonry.strength,
            arch.ring_friction or 0.0,
        )
    assembly.masonry_volume += arch.width * float(ring.areas.sum())
    assembly.surfaces.append(Surface(ring.extrados, blocks[-1]))
    if design.stones is not None:
        _add_projecting_stone(assembly, design, ring, blocks[-1])
    return Barrel(np.array(blocks), np.array(joints))


def add_interface(
    assembly: Assembly,
    name: str,
    lower: Indices,
    upper: Indices,
    ring: Ring,
    strength: float | None,
    friction: float,
) -> Indices:
    """Frictional contacts along the intrados of `ring`, the upper one.

    They may slide whatever the question.
    """
    right, left = ring.intrados[:, -1], ring.intrados[:, 0]
    touching = np.hypot(*(right - left).T) > 1e-9
    return assembly.add_contacts(
        name,
        lower[touching],
        upper[touching],
        right[touching],
        left[touching],
        strength=strength,
        friction=friction,
        geometric=False,
        chain=False,
        kind=PartKind.INTERFACE,
    )


def mortar_losses(design: Design, index: int, layers: list[Ring]) -> tuple[Array, Array]:
    """The depth lost at each joint from the intrados and from the extrados. The deepest entry counts."""
    count = layers[0].count
    below, above = np.zeros((2, count + 1))
    for number, loss in enumerate(design.arches[index].mortar_loss, 1):
        key = design.arch_key(index, f"mortar_loss.{number}")
        if loss.joints and max(loss.joints) > count:
            problem = f"there is no joint {max(loss.joints)}; they run from 0 to {count}"
            raise InputError(f"{key}.joints", problem, design.source)
        chosen = list(loss.joints or range(count + 1))
        below[chosen] = np.maximum(below[chosen], loss.intrados)
        above[chosen] = np.maximum(above[chosen], loss.extrados)
        lost = below + above if len(layers) == 1 else np.maximum(below, above)
        if (gone := lost >= 0.999 * layers[0].depths).any():
            problem = (
                f"leaves nothing of joint {np.argmax(gone)} of a ring; reduce it, or leave that ring out"
            )
            raise InputError(key, problem, design.source)
    return below, above


def _add_projecting_stone(assembly: Assembly, design: Design, ring: Ring, blocks: Indices) -> None:
    from .voussoir_count import added_slices

    voussoirs, areas, centroids = added_slices(design, ring)
    blocks = blocks[voussoirs]
    volumes = areas * design.width
    assembly.add_weight("masonry", blocks, design.masonry.unit_weight * volumes, centroids)
    assembly.masonry_volume += float(volumes.sum())
    if (fill := design.fill) is None:
        return
    x, y = centroids.T
    buried = volumes if assembly.placed is None else volumes * (y <= assembly.placed(x))
    backed = buried * (y <= fill.backing.height) if fill.backing else 0 * buried
    assembly.add_weight("fill", blocks, -fill.unit_weight * (buried - backed), centroids)
    if fill.backing:
        assembly.add_weight("masonry", blocks, -fill.backing.unit_weight * backed, centroids)
        assembly.masonry_volume -= float(backed.sum())
