"""Animals as arrays, and one small compiled function for each rule of their life cycle."""
