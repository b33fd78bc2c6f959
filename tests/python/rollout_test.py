"""Plays a Deployment's rolling update, by the shipped manifests' numbers, with real processes."""

import math
import os
import re
import shutil
import subprocess
from pathlib import Path

import hubline
from fixture import ServerTest, at, eventually, run, trips

ROOT = Path(__file__).resolve().parents[2]
MANIFESTS = ROOT / "deploy" / "kubernetes"
BROKER = shutil.which("nats-server", path=os.pathsep.join(
    [str(ROOT / "build/tools/daemons/usr/sbin"), "/usr/sbin", os.environ["PATH"]]))


def setting(file, name):
    return re.search(rf"\b{name}: ([\w%]+)", (MANIFESTS / file).read_text())[1]


def pods(amount, replicas, rounding):
    return rounding(replicas * int(amount[:-1]) / 100) if amount.endswith("%") else int(amount)


class Pod:
    def __init__(self, test):
        self.process, self.client = test.server, test.client

    def is_ready(self):
        return self.client.status().state == hubline.ServerState.SERVING

    def stop(self):
        self.process.terminate()
        self.process.wait()


class RolloutTest(ServerTest):
    def start_broker(self):
        folder = self.scratch()
        with (folder / "log").open("w") as log:
            broker = subprocess.Popen([BROKER, "-a", "127.0.0.1", "-p", "-1", "-js", "-sd", folder],
                                      stderr=log)
        self.addCleanup(broker.wait)
        self.addCleanup(broker.kill)
        return eventually(lambda: re.search(r"client connections on (\S+).*Server is ready",
                                            (folder / "log").read_text(), re.S))[1]

    def pod(self, broker, *flags):
        self.launch(f"--gtfs={self.feed}", f"--now={at('07:30').isoformat()}",
                    f"--delay_log=nats://{broker}", *flags)
        return Pod(self)

    def test_the_base_has_one_server_at_a_time(self):
        self.assertEqual(setting("base/deployment.yaml", "replicas"), "1")
        self.assertEqual(setting("base/deployment.yaml", "type"), "Recreate")

    def test_a_rollout_that_changes_the_schedule_ends_and_loses_no_update(self):
        if not BROKER:
            self.skipTest("nats-server is not installed")
        replicas = int(setting("nats/autoscaler.yaml", "minReplicas"))
        most = replicas + pods(setting("nats/replicas.yaml", "maxSurge"), replicas, math.ceil)
        least = replicas - pods(setting("nats/replicas.yaml", "maxUnavailable"), replicas, int)
        self.feed = self.write_feed()
        broker = self.start_broker()
        old = [self.pod(broker) for _ in range(replicas)]
        eventually(lambda: all(pod.is_ready() for pod in old))
        version = old[0].client.report([hubline.Cancellation(run("a1"))]).version
        new = []

        def step():
            while len(new) < replicas and len(old) + len(new) < most:
                new.append(self.pod(broker, "--min_transfer=1m"))
            spare = len(old) + sum(pod.is_ready() for pod in new) - least
            for pod in sorted(old, key=Pod.is_ready)[:max(spare, 0)]:
                pod.stop()
                old.remove(pod)
            return not old and len(new) == replicas and all(pod.is_ready() for pod in new)

        eventually(step)
        for pod in new:
            answer = pod.client.plan(hubline.EarliestArrival("west", "hub", at("08:00")))
            self.assertEqual(trips(answer), ["a2"])
            self.assertNotEqual(answer.info.version.schedule_fingerprint,
                                version.schedule_fingerprint)
