"""How a reviewer's correction becomes a better bot.

1. `corrections` makes a case of it, in the format of `cases`.
2. `proposing` finds a change that would put it right.
3. `replays` plays the evaluation set without the change and with it, in a `scratch` process.
4. `changes` puts it in use once an admin approves, and takes it back.

`reviews` stores the feedback, and `loop` takes it through those steps.
"""
