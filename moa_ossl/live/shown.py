"""What the page shows of a day: its bouts, its corrections, and the names that they can have."""

from typing import Any

from moa_ossl.live.clocks import DayClock
from moa_ossl.live.corrections import standing
from moa_ossl.live.lessons import Teacher
from moa_ossl.live.today import Today
from moa_ossl.recognition.report.colours import colours, spoken


def describe_day(today: Today, teacher: Teacher, clock: DayClock) -> dict[str, Any]:
    """`zero` is when time 0 was, in seconds since 1970. `later_zeros` hold from their times on."""
    model, forgotten, bouts = teacher.contents, teacher.forgotten, today.bouts()
    names = tuple(dict.fromkeys([*model.activities, *today.names]))
    (_, zero), *later_zeros = clock.zeros()
    return {
        "zero": zero,
        "later_zeros": later_zeros,
        "bouts": bouts,
        "doubts": [[one.start, one.end, one.guess] for one in today.doubts(bouts)],
        "corrections": [
            one._asdict() | {"forgotten": one.id in forgotten}
            for one in standing(today.corrections)
        ],
        "activities": model.activities,
        "base_activities": model.base_activities,
        "colours": list(colours(names).items()),
        "spoken": [(name, spoken(name, model.base_activities)) for name in names],
    }
