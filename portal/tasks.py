"""Celery: one task that runs any job, on Redis or, with no REDIS_URL, on threads inside the server."""

import os
import threading
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

app = Celery("mesozone", broker=os.environ.get("REDIS_URL") or "memory://localhost")
app.conf.update(
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    worker_enable_remote_control=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_connection_timeout=2,
    broker_transport_options={
        "polling_interval": 0.05,
        "socket_connect_timeout": 2,
        "max_retries": 0,
        # An acknowledgement that fails while Redis is down holds its prefetch slot for good, and the worker never asks
        # for a message again. None is needed: the sweeper rings again for any job that was lost.
        "ack_emulation": False,
    },
)
app.set_default()


@app.task(name="mesozone.run_job")
def run_job(job_id: int) -> None:
    from django.db import connection

    from portal.services import jobs

    try:
        jobs.execute(job_id)
    finally:
        connection.close()


@signals.worker_ready.connect
def start_sweeper(**_: Any) -> None:
    from portal.services import jobs

    threading.Thread(target=jobs.sweep_forever, daemon=True, name="sweeper").start()


def start_embedded_worker(concurrency: int = 2) -> None:
    """A worker inside this process. No other can hold a job of the embedded broker, which dies with the server."""
    worker = app.WorkController(pool="threads", concurrency=concurrency, without_mingle=True, without_gossip=True)
    threading.Thread(target=worker.start, daemon=True, name="worker").start()
    start_sweeper()
