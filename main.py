"""`python main.py ARGS` is `preywatch ARGS`."""

from preywatch.cli import main

if __name__ == "__main__":
    main()
