"""The bars, cards and dialogs of the window."""
