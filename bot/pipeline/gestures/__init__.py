"""Step 3 for what people do other than write: press a button, edit a message, give a thumb."""
