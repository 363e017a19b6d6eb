"""Runs long work in worker processes, with live progress, for several visitors at once."""

from ringstar.jobs.pool import Pool, Visitor, shared_pool
from ringstar.jobs.run import Job, Point
from ringstar.jobs.task import Task, solve_task

__all__ = ["Job", "Point", "Pool", "Task", "Visitor", "shared_pool", "solve_task"]
