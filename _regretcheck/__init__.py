"""The installed entry points. They have a name of their own, since a project's `verify.py` hides ours."""

import sys

from _regretcheck.clashes import clash


def main() -> None:
    if message := clash():
        print(f"error: {message}", file=sys.stderr)
        sys.exit(2)
    from verify import cli

    cli.main()
