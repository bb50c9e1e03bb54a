"""The records of `record.py`, and the family of each file."""

import json
import lzma
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Features = dict[str, float]

# The lane that makes each form. The others are there from the start.
MAKERS = {"merged": "merging", "preprocessed": "preprocessing"}
# What runs alone, before the race.
BEFORE = ("gates", "first-try", "words")

# Files that one encoder made, or that state one problem, under names that do not show it. The model
# never sees these labels: they only say what is left out together.
FAMILIES = {
    "hex": r"hein|browne",
    "described games": r"^g[bd]_",
    "lifted games": r"\.ig\.|^game-",
    "lifted plans": r"_problem\d+_length|^sc-ungrounded",
    "reductions": r"query",
    "controllers": r"\.sat\.qdimacs|^bloem",
    "fixpoints": r"fixpoint",
    "diameters": r"\.[A-Z]-[df]\d|^s\d+_d\d+",
    "drivers": r"\.c\.qdimacs",
    "services": r"Service",
    "debugging": r"_PR_|^b\d+_C_",
    "automata": r"telatko",
    "umbrella": r"Umbrella",
    "black boxes": r"^biu|^scholl_|\.blif_",
    "decomposition": r"all_bit_differing|^bob|^eijkbs|^kenflash|^pdt",
    "arithmetic": r"^(ceiling|floor|decomposition|equalization|intermediate|max)\d",
    "modal logic": r"^k_",
    "conformant plans": r"^cube_|^emptyroom|pddl",
    "succinct SAT": r"^(battleship|crn|f600|lksat|mod2|sgen|urquhart)",
}


@dataclass
class Lane:
    name: str
    method: str
    form: str
    # When it ended, or None if it was still at work when its time was up.
    seconds: float | None
    answered: bool
    # Its structure, and then its progress, each with the lane's time.
    moments: list[tuple[float, Features]]

    def features(self, seconds: float) -> Features:
        latest = [features for time, features in self.moments if time <= seconds][-1]
        return self.moments[0][1] | latest


@dataclass
class Record:
    set: str
    file: str
    shuffle: int
    family: str
    # The time before the race.
    before: float
    lanes: list[Lane]
    # For each form that has a maker: its time or None, and whether the form came of it.
    makers: dict[str, tuple[float | None, bool]]
    # The structure of the simplified gates, by which a maker is weighed.
    structure: Features

    def cost(self, lane: Lane) -> float:
        """The time for making its form."""
        return self.makers.get(lane.form, (0.0, True))[0] or 0.0

    def best(self, without: str = "") -> float | None:
        """The time of the fastest lane alone."""
        lanes = [lane for lane in self.lanes if lane.answered and lane.name != without]
        times = [self.before + self.cost(lane) + (lane.seconds or 0.0) for lane in lanes]
        return min(times, default=None)


def family(file: str, folder: str) -> str:
    if folder == "crafted":
        return folder
    named = (name for name, pattern in FAMILIES.items() if re.search(pattern, file))
    return next(named, re.split(r"[^A-Za-z]", file)[0] or "numbered")


def ending(lane: dict[str, Any]) -> float | None:
    return None if lane["status"].startswith("stopped") else float(lane["seconds"])


def parsed(row: dict[str, Any], dropped: set[str]) -> Record:
    known = row["lanes"]
    lanes = [
        Lane(name, it["method"], it["form"], ending(it), it["status"] == "answered", it["moments"])
        for name, it in known.items()
        if "moments" in it
    ]
    structure = next((lane.moments[0][1] for lane in lanes if lane.form == "simplified"), {})
    makers = {
        form: (ending(known[name]), known[name]["status"] in ("done", "answered"))
        for form, name in MAKERS.items()
        if name in known
    }
    if known.get("preprocessing", {}).get("status") == "answered":
        # The short try within it counts as its first lane.
        name = "preprocessed-abstraction"
        lanes.append(Lane(name, "abstraction", "preprocessed", 0.0, True, [(0.0, structure)]))
    return Record(
        row["set"],
        row["file"],
        row["shuffle"],
        family(row["file"], row["set"]),
        sum(known[name]["seconds"] for name in BEFORE if name in known),
        [lane for lane in lanes if lane.name not in dropped],
        makers,
        structure,
    )


def read(path: Path, dependent: bool, dropped: set[str]) -> list[Record]:
    """Those of DQBF or of QBF on which a race was run. Of two for one file, the later counts."""
    data = path.read_bytes()
    rows = map(json.loads, (lzma.decompress(data) if path.suffix == ".xz" else data).splitlines())
    latest = {(row["set"], row["file"], row["shuffle"]): row for row in rows}
    records = [parsed(row, dropped) for row in latest.values()]
    return [it for it in records if it.lanes and ("classes" in it.structure) == dependent]
