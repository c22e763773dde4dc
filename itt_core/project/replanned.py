"""Where a replanned day stands, for those who do not have its pings at hand."""

from datetime import datetime, time, timedelta

from itt_core.project.generated_day import generated_pings
from itt_core.project.live_pings import known_pings, listing
from itt_core.project.state import Project
from itt_core.project.today import Today, last_ping, track


def replanned_day(project: Project) -> Today | None:
    """The day at its last ping, or a generated one at its last replan.

    None if there is no replan, or if the pings that led to it are not on this machine.
    """
    tracking = project.tracking
    if not tracking.replans or tracking.day is None:
        return None
    at = tracking.replans[-1].at
    moment = datetime.combine(tracking.day, time()) + timedelta(minutes=at)
    if project.dataset.origin.generated:
        return track(project, generated_pings(project, at), moment)
    pings = known_pings(project, listing(project))
    return None if pings is None or last_ping(pings) < moment else track(project, pings)
