"""Tasks for the child process to import."""

import os
import time

from facloc import ScenarioError


def endless(report):
    report("first plan")
    time.sleep(600)


def noisy(report):
    os.write(1, b"printed from C")
    return "done"


def refused(report):
    raise ScenarioError("Too large.")


def hungry(size, report):
    held = b"x" * size
    report(len(held))
    time.sleep(600)
