import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

from facloc.jobs import job as jobs
from facloc.jobs.job import Job
from facloc.jobs.queue import Queue
from facloc.solver.solve import solve_reporting
from tests.jobs import tasks
from tests.scenarios import two_bays


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(jobs, "UNWATCHED_SECONDS", 600)


def until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def running_job(queue=None):
    job = Job(tasks.endless, 600, queue or Queue(1))
    until(lambda: job.value)
    return job


def ended(job):
    until(lambda: job.ending)
    assert job.pid is None or not psutil.pid_exists(job.pid)
    return job.ending, job.value


def test_a_solve_returns_its_result():
    ending, result = ended(Job(partial(solve_reporting, two_bays(), 60, "auto", "likely", 0), 60))
    assert (ending, result.status, result.cost) == ("finished", "optimal", 14)


def test_output_from_c_does_not_corrupt_the_answer():
    assert ended(Job(tasks.noisy, 60)) == ("finished", "done")


def test_a_refusal_keeps_its_message():
    job = Job(tasks.refused, 60)
    assert (ended(job), job.refusal) == (("refused", None), "Too large.")


def test_stop_keeps_the_best_so_far():
    job = running_job()
    job.stop()
    assert ended(job) == ("stopped", "first plan")


def test_a_task_that_ignores_its_time_limit_is_ended():
    job = running_job()
    job.time_limit = 0
    assert ended(job) == ("timed out", "first plan")


def test_a_killed_solver_is_reported():
    job = running_job()
    psutil.Process(job.pid).kill()
    assert ended(job) == ("died", "first plan")


def test_a_job_that_nobody_watches_is_ended(monkeypatch):
    job = running_job()
    monkeypatch.setattr(jobs, "UNWATCHED_SECONDS", 0)
    assert ended(job) == ("abandoned", "first plan")


def test_visitors_queue_and_a_long_job_gives_way(monkeypatch):
    queue = Queue(1)
    first = running_job(queue)
    second, third = Job(tasks.noisy, 60, queue), Job(tasks.noisy, 60, queue)
    assert (second.position, third.position, second.pid) == (1, 2, None)
    third.stop()
    assert ended(third) == ("stopped", None)
    monkeypatch.setattr(jobs, "TURN_SECONDS", 0)
    assert ended(first) == ("gave way", "first plan")
    assert ended(second) == ("finished", "done")


def test_the_child_ends_when_the_server_is_killed():
    server = "from tests.jobs.test_job import *; print(running_job().pid, flush=True); time.sleep(600)"
    with subprocess.Popen([sys.executable, "-c", server], stdout=subprocess.PIPE) as process:
        child = psutil.Process(int(process.stdout.readline()))
        process.kill()

    def is_gone():
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    until(is_gone)
