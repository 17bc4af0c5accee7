"""Our Celery settings against a real Redis."""

import shutil
import sys
from contextlib import ExitStack

import pytest

from tests.support.homes import Home, free_port, kill, wait_for

PROGRAM = """
import pathlib, sys, time
from celery import signals
from portal import tasks

signals.worker_ready.disconnect(tasks.start_sweeper)

@tasks.app.task(name="step")
def step(name):
    pathlib.Path(f"{name}.begun").touch()
    while pathlib.Path(f"{name}.held").exists():
        time.sleep(0.05)

if sys.argv[1] == "worker":
    tasks.app.worker_main(["worker", "--pool=threads", "--concurrency=1", "--without-mingle", "--without-gossip"])
else:
    for name in sys.argv[1:]:
        step.delay(name)
"""


@pytest.mark.skipif(not shutil.which("redis-server"), reason="needs redis-server on the PATH")
def test_a_worker_that_began_a_task_while_redis_was_down_goes_on_consuming(tmp_path):
    redis = pytest.importorskip("redis", reason="needs the extra “production”")
    port = free_port()
    home = Home(tmp_path, [sys.executable, "-c", PROGRAM], REDIS_URL=f"redis://127.0.0.1:{port}/0")
    with ExitStack() as stack:

        def start_redis():
            server = home.start_redis(port)
            stack.callback(kill, server)
            return server

        server = start_redis()
        stack.callback(kill, home.start("worker"))
        (tmp_path / "first.held").touch()
        home.run("first", "second")
        wait_for((tmp_path / "first.begun").exists)
        wait_for(lambda: redis.Redis("127.0.0.1", port).llen("celery") == 0)
        kill(server)
        (tmp_path / "first.held").unlink()
        wait_for((tmp_path / "second.begun").exists)
        start_redis()
        home.run("third")
        wait_for((tmp_path / "third.begun").exists, 60)
