"""The run behind the window. It lives in a process of its own, and knows nothing of pygame."""
