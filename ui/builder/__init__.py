"""A food web, built by hand: its diagram, its equations, and where they lead."""
