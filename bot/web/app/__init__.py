"""The pages of the web app. They only read: their forms write through the same routes as any program."""
