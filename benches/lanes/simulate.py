"""The schedule of `src/portfolio/schedule`, run on a record in place of a formula."""

from dataclasses import dataclass

from records import Features, Lane, Record

# As in the schedule, in seconds; and three knobs of `auto`.
SLICE, LONGEST_SLICE, ENTRY = 0.015, 0.045, 0.008
FLOOR, FEW_GATES, EARLY_PREPROCESSING = 0.02, 2048, 3.0


@dataclass
class Term:
    owner: str
    feature: str
    weight: float
    least: float
    usual: float
    most: float


@dataclass
class Model:
    terms: list[Term]
    # The method and the form of each lane.
    table: dict[str, tuple[str, str]]

    def weight(self, lane: str, features: Features) -> float:
        owners, score = {lane, *self.table[lane]}, 0.0
        for term in self.terms:
            if term.owner in owners and term.feature == "base":
                score += term.weight
            elif term.owner in owners and term.feature in features:
                value = min(max(features[term.feature], term.least), term.most)
                score += term.weight * (value - term.usual)
        return float(2**score)


@dataclass
class Account:
    # A lane, or else the form that is being made.
    lane: Lane | None
    form: str
    end: float | None
    weight: float
    delay: float = 0.0
    ran: float = 0.0


def simulate(record: Record, model: Model, limit: float) -> tuple[float, float]:
    """The time to the answer, at most `limit`; and the part of the race that the winner had."""

    def entered(forms: set[str], delay: float) -> list[Account]:
        lanes = [lane for lane in record.lanes if lane.form in forms]
        weights = [model.weight(lane.name, lane.features(0)) for lane in lanes]
        pairs = zip(lanes, weights, strict=True)
        return [Account(lane, lane.form, lane.seconds, weight, delay) for lane, weight in pairs]

    if record.best() is None:
        return limit, 0.0
    accounts = entered({form for _, form in model.table.values()} - set(record.makers), 0.0)
    for form, (seconds, _) in record.makers.items():
        waiting = [name for name, (_, own) in model.table.items() if own == form]
        if waiting:
            weight = sum(model.weight(name, record.structure) for name in waiting)
            is_early = form == "preprocessed" and "classes" not in record.structure
            if is_early and 2 ** record.structure["gates"] < FEW_GATES:
                weight *= EARLY_PREPROCESSING
            accounts.append(Account(None, form, seconds, weight))
    now = record.before
    while now < limit and accounts:
        total = sum(account.weight for account in accounts)
        served = [it.delay + (it.ran + ENTRY) / max(it.weight / total, FLOOR) for it in accounts]
        account = accounts[served.index(min(served))]
        before, part = account.ran, max(account.weight / total, FLOOR)
        account.ran += min(max(account.ran / 4, SLICE), LONGEST_SLICE)
        if account.end is not None and account.ran >= account.end:
            account.ran = account.end
            accounts.remove(account)
            if account.lane is None and record.makers[account.form][1]:
                accounts += entered({account.form}, account.delay + (account.ran + ENTRY) / part)
        elif account.lane and any(before < time <= account.ran for time, _ in account.lane.moments):
            account.weight = model.weight(account.lane.name, account.lane.features(account.ran))
        now += account.ran - before
        if account.lane and account.lane.answered and account.ran == account.end:
            own = account.ran + record.cost(account.lane)
            return min(now, limit), own / max(now - record.before, 1e-6)
    return limit, 0.0
