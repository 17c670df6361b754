import os
import subprocess
import sys
import time
from functools import partial

import psutil

from facloc.jobs import job as jobs
from facloc.jobs.job import Job
from facloc.jobs.queue import MEGABYTE, Queue, resident_bytes
from facloc.solver.solve import solve_reporting
from tests.jobs import tasks
from tests.scenarios import two_bays


def until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def running_job(queue=None, **options):
    job = Job(tasks.endless, 600, queue or Queue(1), **options)
    until(lambda: job.value)
    return job


def ended(job):
    pid = job.pid
    until(lambda: job.ending)
    assert pid is None or not psutil.pid_exists(pid)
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


def test_a_job_ends_only_when_its_visitor_has_gone(monkeypatch):
    monkeypatch.setattr(jobs, "ABSENT_SECONDS", 0)
    is_there = [True]
    job = running_job(is_wanted=lambda: is_there[0])
    assert job.ending is None
    is_there[0] = False
    assert ended(job) == ("abandoned", "first plan")


def room_for(megabytes):
    return Queue(2, memory=(resident_bytes(os.getpid()) + megabytes * MEGABYTE) / 0.9)


def test_a_job_that_would_not_fit_waits_but_runs_alone():
    queue = room_for(100)
    first, second = running_job(queue), Job(tasks.noisy, 60, queue)
    assert (second.position, second.pid) == (1, None)
    first.stop()
    assert ended(second) == ("finished", "done")


def test_a_job_that_outgrows_its_room_is_held_back_and_starts_again():
    queue = room_for(450)
    first, second = running_job(queue), Job(partial(tasks.hungry, 300 * MEGABYTE), 600, queue)
    assert second.position == 0
    until(lambda: second.position == 1 and second.pid is None)
    assert (first.ending, second.ending) == (None, None)
    first.stop()
    until(lambda: resident_bytes(second.pid) > 300 * MEGABYTE)
    second.stop()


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
