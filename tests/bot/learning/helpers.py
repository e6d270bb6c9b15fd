from bot.learning import loop, replays
from bot.models import Replay
from inbox import feedback
from inbox.models import ChatMessage, Role


def last_reply():
    return ChatMessage.objects.filter(role=Role.ASSISTANT).latest("pk")


def review(reviewer, rating="bad", **said):
    """Give feedback on the newest reply, and return the change that it proposes."""
    return loop.learn_from(feedback.give(last_reply(), reviewer, rating=rating, **said))


def correct(reviewer, **changed):
    """The same, with these arguments of its one call put right."""
    [call] = feedback.calls_of(last_reply())
    return review(reviewer, right_calls=[{"name": call["name"], "arguments": call["arguments"] | changed}])


def entry(**arguments):
    return [{"name": "register_transaction", "arguments": arguments}]


def replayed(proposal):
    loop.replay(proposal)
    replays.run_waiting()
    return Replay.objects.get(proposal=proposal)


def approve(proposal, admin, **options):
    loop.approve(proposal, admin, replay_id=replayed(proposal).pk, **options)
    proposal.refresh_from_db()
