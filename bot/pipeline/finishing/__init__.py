"""What step 5 adds to a worded reply: the persona, a picture or sources, and a nudge."""
