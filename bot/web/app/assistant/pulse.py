"""When Tally may speak first."""

from django.http import HttpResponse

from bot.assistant.scheduling import pulses
from bot.assistant.scheduling.shapes import PulseShape
from bot.replies.assistant import times
from bot.web.app.shell import Visit, page


@page
def pulse_page(visit: Visit) -> HttpResponse:
    pulse = PulseShape.of(pulses.of(visit.user)).data()
    spare = [{"start": "", "end": ""}] * (len(pulse["quiet_hours"]) < pulses.MOST_QUIET_RANGES)
    context = {
        "pulse": pulse,
        "next": pulse["next_run_at"] and times.moment(visit.voice, pulse["next_run_at"]),
        "days": [(day, visit.voice.weekday_name(day), day in pulse["active_days"]) for day in range(7)],
        "ranges": pulse["quiet_hours"] + spare,
        "most_a_day": pulses.MOST_A_DAY,
        "longest_notes": pulses.LONGEST_NOTES,
    }
    return visit.render("web/assistant/pulse.html", context)
