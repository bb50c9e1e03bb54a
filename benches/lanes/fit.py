"""Fits the weights, by gradient descent on a smooth estimate of the logarithm of the time.

A lane's run is cut into stages. In each it has the part of the time that the features at the
start of the stage give it, so a stage takes its length divided by that part. One more stage makes
the lane's form. A penalty on the weights leaves most of them at 0.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from records import Record
from simulate import FLOOR, SLICE, Model, Term

Array = NDArray[np.float64]

# When each stage starts, in the lane's own time.
STARTS = (0.0, 0.02, 0.08, 0.3)
# A form that takes less than so many times a stage's start counts as made by then.
FORM_AHEAD = 3.0
# The race ends with its fastest lane. This power stands in for that minimum.
SHARPNESS = 8.0
# What is added to each run, and to each lane's time. It is far less than a real start takes, since
# the lane that is first on an easy file is mostly first on the hard ones of its family.
OVERHEAD = 0.002
ROUNDS, RATE = 300, 0.4


@dataclass
class Problem:
    """The records as arrays, by file, stage, lane and feature."""

    table: dict[str, tuple[str, str]]
    # With a weight of 0, and the feature's standard deviation.
    terms: list[tuple[Term, float]]
    # For each term, the lanes and the feature that it goes with.
    places: Array
    values: Array
    is_alive: Array
    lengths: Array
    # By file and lane: whether it answers, and the time for its form.
    answers: Array
    costs: Array
    # By file: the time before the race, and that of the fastest lane.
    before: Array
    best: Array
    families: list[str]


def lane_table(records: list[Record]) -> dict[str, tuple[str, str]]:
    return {lane.name: (lane.method, lane.form) for record in records for lane in record.lanes}


def candidate_terms(
    records: list[Record], table: dict[str, tuple[str, str]]
) -> list[tuple[Term, float]]:
    """A method has the structure and its own progress. A form has what it has removed."""
    seen: dict[tuple[str, str], list[float]] = {}
    for lane in (lane for record in records for lane in record.lanes):
        # Later values are not fitted, so a term must not reach out to them.
        for time, features in (moment for moment in lane.moments if moment[0] <= STARTS[-1]):
            for feature, value in features.items():
                seen.setdefault((lane.method if time else "", feature), []).append(value)
    methods, forms = ({names[place] for names in table.values()} for place in (0, 1))
    terms = [(Term(it, "base", 0, 0, 0, 0), 1.0) for it in sorted({*table, *methods, *forms})]
    for (method, feature), values in sorted(seen.items()):
        least, usual, most = (float(it) for it in np.percentile(values, [2, 50, 98]))
        spread = float(np.std(np.clip(values, least, most)))
        owners = {method} if method else methods
        if feature.startswith("removed"):
            owners = forms
        if spread > 0.01:
            terms += [(Term(it, feature, 0, least, usual, most), spread) for it in sorted(owners)]
    return terms


def problem(records: list[Record]) -> Problem:
    table = lane_table(records)
    terms, names = candidate_terms(records, table), list(table)
    records = [record for record in records if record.best() is not None]
    features = sorted({term.feature for term, _ in terms})
    places = np.zeros((len(terms), len(names), len(features)))
    scales: dict[tuple[str, str], tuple[Term, float]] = {}
    for index, (term, spread) in enumerate(terms):
        for column, name in enumerate(names):
            if term.owner in (name, *table[name]):
                places[index, column, features.index(term.feature)] = 1
                scales[name, term.feature] = (term, spread)

    shape = (len(records), len(STARTS) + 1, len(names))
    values, is_alive, lengths = np.zeros((*shape, len(features))), np.zeros(shape), np.zeros(shape)
    answers, costs = np.zeros(shape[::2]), np.zeros(shape[::2])
    values[..., features.index("base")] = 1
    for row, record in enumerate(records):
        lanes = {lane.name: lane for lane in record.lanes}
        for column, name in enumerate(names):
            lane, (cost, _) = lanes.get(name), record.makers.get(table[name][1], (0.0, True))
            # The last stage is that of making the forms.
            for stage, start in enumerate((*STARTS, STARTS[1])):
                is_waiting = cost is None or cost > FORM_AHEAD * start
                if table[name][1] in record.makers and (stage == len(STARTS) or is_waiting):
                    known = (
                        lane.features(start)
                        if lane and lane.answered and stage < len(STARTS)
                        else record.structure
                    )
                elif lane and (
                    lane.seconds is None or lane.answered or lane.seconds > max(start, SLICE)
                ):
                    known = lane.features(start)
                else:
                    continue
                is_alive[row, stage, column] = 1
                for feature, value in known.items():
                    if (name, feature) in scales:
                        term, spread = scales[name, feature]
                        scaled = (min(max(value, term.least), term.most) - term.usual) / spread
                        values[row, stage, column, features.index(feature)] = scaled
            if lane and lane.answered and lane.seconds is not None:
                answers[row, column], costs[row, column] = 1, record.cost(lane)
                ends = np.minimum([*STARTS[1:], np.inf], lane.seconds + OVERHEAD)
                lengths[row, :-1, column] = np.maximum(ends - STARTS, 0)
    before = np.array([record.before + OVERHEAD for record in records])
    best = np.array([record.best() for record in records])
    families = [record.family for record in records]
    return Problem(
        table, terms, places, values, is_alive, lengths, answers, costs, before, best, families
    )


def gradient(data: Problem, weights: Array, importance: Array) -> Array:
    forms = np.array([form for _, form in data.table.values()])
    same_form = (forms[:, None] == forms[None, :]).astype(float)
    scores = np.einsum("fslk,lk->fsl", data.values, np.tensordot(weights, data.places, 1))
    powers = 2 ** (scores - scores.max(axis=2, keepdims=True)) * data.is_alive + 1e-30
    parts = powers / powers.sum(axis=2, keepdims=True)
    shares = parts + FLOOR
    form_shares = parts[:, -1] @ same_form + FLOOR
    times = data.before[:, None] + (data.lengths / shares).sum(axis=1) + data.costs / form_shares
    speeds = data.answers * times**-SHARPNESS
    by_time = importance[:, None] * speeds / speeds.sum(axis=1, keepdims=True) / times
    by_part = -by_time[:, None] * data.lengths / shares**2
    by_part[:, -1] -= (by_time * data.costs / form_shares**2) @ same_form
    by_score = np.log(2) * parts * (by_part - (by_part * parts).sum(axis=2, keepdims=True))
    by_place = np.einsum("fsl,fslk->lk", by_score, data.values)
    return np.tensordot(data.places, by_place, 2)


def fit(data: Problem, sparsity: float, shrinkage: float, without: str = "") -> Model:
    """The model for all families but one. A hard file counts for more, a large family for less."""
    sizes = Counter(data.families)
    importance = np.array([(it != without) * sizes[it] ** -0.25 for it in data.families])
    importance *= np.sqrt(data.best + 0.01)
    importance /= importance.sum()
    weights, velocity = np.zeros(len(data.terms)), np.zeros(len(data.terms))
    for _ in range(ROUNDS):
        ahead = weights + 0.9 * velocity
        step = ahead - RATE * (gradient(data, ahead, importance) + shrinkage * ahead)
        step = np.sign(step) * np.maximum(np.abs(step) - RATE * sparsity, 0)
        weights, velocity = step, step - weights
    terms = [
        Term(term.owner, term.feature, float(weight) / spread, term.least, term.usual, term.most)
        for (term, spread), weight in zip(data.terms, weights, strict=True)
        if abs(weight) > 0.01
    ]
    return Model(sorted(terms, key=lambda term: (term.owner, term.feature != "base")), data.table)
