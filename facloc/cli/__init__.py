"""The `facloc` command."""

from facloc.cli.command import main

__all__ = ["main"]
