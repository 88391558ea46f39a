"""What one candidate's supports tell about the next, so that few candidates need sizing in full.

The placements that governed the leader are real loads on any bridge like it. The widths that bear them are
therefore no more than that bridge needs, and seldom much less. No estimate is ever reported as a design.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...analysis import SolverError
from ...analysis.loads.traffic import Placement
from ...analysis.solvers.questions import Question
from ...analysis.support_sizing.sizing import Sizes, estimate_sizes, sizes_of_unstated
from ...analysis.support_sizing.trials import Witness
from ...design import Design, InputError
from ...design.sections.optimise import Search
from ..basics.limits import geometric_limits
from .evaluation import quantities
from .results import Trial

# The objectives that only grow as a support widens.
_GROWING = ("masonry_volume", "cost", "carbon")
# The share by which estimates may improve on the last full sizing, before another is made.
_TRUSTED_GAIN = 0.03
# A ring with this much to spare on every check, and a trial that loses by no more than this share.
_AMPLE = 0.25
_NEAR_MISS = 0.04


def with_sizes_carried(trial: Trial, design: Design, search: Search) -> Trial:
    """A trial that has just been sized in full, with its widths and placements if the search can use them."""
    if not trial.feasible or search.objectives[1:] or search.objectives[0] not in _GROWING:
        return trial
    return replace(trial, carried=_carried(sizes_of_unstated(design), trial.values[search.objectives[0]]))


def estimated(blank: Trial, design: Design, search: Search, leader: Trial) -> Trial | None:
    """The trial with its supports estimated from those of `leader`, and its ring not yet checked.

    None if it must be sized in full, because it gains so much or the leader has nothing to carry.
    """
    if not leader.carried:
        return None
    witnesses = tuple(map(_witness, leader.carried["placements"]))
    try:
        sizes, structure = estimate_sizes(design, Sizes(leader.carried["widths"], {}, None, witnesses))
    except (InputError, SolverError):  # the full checks will say what is wrong
        return None
    least = quantities(structure, search)
    proved = leader.carried["proved"]
    if least[search.objectives[0]] <= proved * (1 - _trusted_gain(search)):
        return None
    limits = {limit.name: limit.slack for limit in geometric_limits(design, search, structure.layout)}
    carried = _carried(sizes, proved)
    return replace(blank, state="estimated", values=dict(least), limits=limits, carried=carried)


def is_outdone(trial: Trial, leader: Trial, search: Search) -> bool:
    """Whether an estimate loses to the leader so plainly that its ring is not worth checking.

    Beside a leader whose ring only just passes, a near miss shows where the boundary lies.
    """
    (objective,) = search.objectives
    margin = 0.0 if min(leader.checks.values()) > _AMPLE else _NEAR_MISS
    return (trial.values[objective] or 0.0) > (1 + margin) * (leader.values[objective] or 0.0)


def _trusted_gain(search: Search) -> float:
    """Nothing, where a limit that an estimate does not check could fail."""
    if (search.max_thrust, search.max_bearing, search.percentile) == (None, None, None):
        return _TRUSTED_GAIN
    return 0.0


def _carried(sizes: Sizes, proved: float | None) -> dict[str, Any]:
    """Plain data, for a study to keep. `proved` is the objective of the last trial to be sized in full."""
    return {"widths": sizes.widths, "placements": list(map(_stored, sizes.witnesses)), "proved": proved}


def _stored(witness: Witness) -> dict[str, Any]:
    placement = witness.placement
    return {
        "question": witness.question.name,
        "case": witness.case,
        "axles": np.array(placement.axles).tolist(),
        "extents": np.array(placement.extents).tolist(),
        "acceleration": float(placement.acceleration),
        "landmarks": witness.landmarks.tolist(),
    }


def _witness(stored: Mapping[str, Any]) -> Witness:
    placement = Placement(
        axles=tuple((x, force) for x, force in stored["axles"]),
        extents=tuple((start, end) for start, end in stored["extents"]),
        acceleration=stored["acceleration"],
    )
    landmarks = np.array(stored["landmarks"])
    return Witness(Question[stored["question"]], None, stored["case"], placement, landmarks)
