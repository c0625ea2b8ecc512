"""The weeks of a plan in words: as dates where it has a start, and otherwise as numbers."""

import datetime
from collections.abc import Iterable

from xlopt.problem.settings import Settings
from xlopt.tables.text import listed

# Spelled out here, since strftime would follow the computer's language.
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_MOST_STRETCHES = 5  # so that a sentence stays short


def day_in_words(day: datetime.date) -> str:
    """Write a date as in "9 March 2026"."""
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def start_of(settings: Settings, week: int) -> str:
    """Say when a week starts, as in "9 March 2026" or "week 3"."""
    day = settings.date_of(week)
    return day_in_words(day) if day else f"week {week}"


def start_cell(settings: Settings, week: int) -> str:
    """Say when a week starts, for a cell of its own."""
    return day_in_words(day) if (day := settings.date_of(week)) else f"Week {week}"


def short_start(settings: Settings, week: int) -> str:
    """Say when a week starts in little room, as in "9 Mar" or "Week 3"."""
    day = settings.date_of(week)
    return f"{day.day} {_MONTHS[day.month - 1][:3]}" if day else f"Week {week}"


def week_label(settings: Settings, week: int, between: str = ", ") -> str:
    """Label a week's row or column with its number, and its first day if it has one, as in "Week 3, 9 Mar"."""
    return f"Week {week}" + (f"{between}{short_start(settings, week)}" if settings.plan_starts else "")


def dates_of(settings: Settings, first: int, last: int) -> str:
    """Name the first and the last day of these weeks, or nothing if weeks have no dates."""
    start = settings.date_of(first)
    after = settings.date_of(last + 1)
    if start is None or after is None:
        return ""
    return f"{day_in_words(start)} to {day_in_words(after - datetime.timedelta(days=1))}"


def stretches(weeks: Iterable[int]) -> list[range]:
    """Cut rising weeks into stretches without a gap."""
    found: list[range] = []
    for week in weeks:
        if found and found[-1].stop == week:
            found[-1] = range(found[-1].start, week + 1)
        else:
            found.append(range(week, week + 1))
    return found


def weeks_in_words(settings: Settings, weeks: Iterable[int]) -> str:
    """Name rising weeks, as in "weeks 1 to 3 and 7". A single stretch gets its dates too."""
    found = stretches(weeks)
    parts = []
    for stretch in found:
        parts += [f"{stretch[0]} to {stretch[-1]}"] if len(stretch) > 2 else list(map(str, stretch))
    noun = "week" if sum(map(len, found)) == 1 else "weeks"
    if len(parts) > _MOST_STRETCHES:
        return f"{sum(map(len, found))} of weeks {found[0][0]} to {found[-1][-1]}"
    dates = dates_of(settings, found[0][0], found[0][-1]) if len(found) == 1 else ""
    return f"{noun} {listed(parts)}" + (f" ({dates})" if dates else "")
