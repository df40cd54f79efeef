"""The control that cures with the least harm, its alternatives, and when to use it."""
