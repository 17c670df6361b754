"""The question: its columns, its checks and its arrays."""

from facloc.scenario.scenario import Scenario

__all__ = ["Scenario"]
