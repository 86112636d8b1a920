"""`python -m cppg` is the `cppg` command."""

from ._host import main

if __name__ == "__main__":
    main()
