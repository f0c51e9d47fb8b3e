"""A worker for Alea that follows worker.proto: worker.py JOIN_FILE

It makes one run at a time, by calling model.evaluate on numbers. It keeps results in
memory until they are acknowledged, and applies no time-out.
"""

import itertools
import json
import math
import queue
import sys
import threading
import time
import traceback
import uuid
from collections.abc import Iterator
from pathlib import Path

import grpc
import worker_pb2 as pb
from model import evaluate

PATIENCE_SECONDS = 600
OPTIONS = [
    ("grpc.ssl_target_name_override", "coordinator"),
    ("grpc.enable_http_proxy", 0),
    ("grpc.max_receive_message_length", 64 << 20),
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.http2.max_pings_without_data", 0),
]

Outbox = queue.Queue[pb.WorkerMessage | None]  # None closes the stream


def attempt(model: pb.Model, task: pb.Task) -> pb.Result:
    result, began, width = pb.Result(task=task), time.monotonic(), len(model.inputs)
    try:
        for start in range(0, len(task.inputs), width):
            outputs = evaluate({i.name: x for i, x in zip(model.inputs, task.inputs[start : start + width])})
            result.outputs.extend(outputs[output.name] for output in model.outputs)
        if not all(map(math.isfinite, result.outputs)):
            raise ValueError("an output is not a finite number")
        result.layout.extend(pb.Column(name=output.name) for output in model.outputs)
    except Exception as error:
        result = pb.Result(task=task, failure=pb.Failure(reason=repr(error), output=traceback.format_exc()))
    result.seconds = time.monotonic() - began
    return result


class Worker:
    def __init__(self) -> None:
        self.hello = pb.Hello(worker=uuid.uuid4().hex, slots=1)
        self.model = pb.Model()
        self.heartbeat_seconds = 1.0
        self.last_contact = time.monotonic()
        self.outbox: Outbox = queue.Queue()
        self.changed = threading.Condition()  # guards the model, the outbox and what follows
        self.tasks: list[pb.Task] = []  # the first is under way
        self.kept: dict[int, pb.Result] = {}

    def make_runs(self) -> None:
        for serial in itertools.count(1):
            with self.changed:
                self.changed.wait_for(lambda: self.tasks)
                model, task = self.model, self.tasks[0]
            result = attempt(model, task)
            with self.changed:
                if self.tasks and self.tasks[0] is task:  # else the model has changed
                    del self.tasks[0]
                    result.serial = serial
                    self.kept[serial] = result
                    self.outbox.put(pb.WorkerMessage(report=pb.Report(results=[result])))

    def messages(self, outbox: Outbox) -> Iterator[pb.WorkerMessage]:
        yield pb.WorkerMessage(hello=self.hello)
        while True:
            try:
                if (message := outbox.get(timeout=self.heartbeat_seconds)) is None:
                    return
                yield message
            except queue.Empty:
                yield pb.WorkerMessage(heartbeat=pb.Heartbeat())

    def welcome(self, welcome: pb.Welcome, outbox: Outbox) -> None:
        if welcome.model != self.model:
            self.tasks.clear()
        self.model, self.heartbeat_seconds, self.outbox = welcome.model, welcome.heartbeat_seconds, outbox
        outbox.put(pb.WorkerMessage(report=pb.Report(results=self.kept.values())))
        outbox.put(pb.WorkerMessage(ready=pb.Ready(holding=self.tasks)))

    def hold_stream(self, join: dict[str, str]) -> bool:
        """Works until the stream closes, and tells whether the coordinator said End."""
        keys = grpc.ssl_channel_credentials(*(join[name].encode() for name in ("ca", "key", "certificate")))
        outbox: Outbox = queue.Queue()
        with grpc.secure_channel(join["address"], keys, OPTIONS) as channel:
            work = channel.stream_stream(
                "/alea.worker.v1.Dispatcher/Work", pb.WorkerMessage.SerializeToString, pb.CoordinatorMessage.FromString
            )
            try:
                for message in work(self.messages(outbox)):
                    if message.HasField("end"):
                        return True
                    with self.changed:
                        if message.HasField("welcome"):
                            self.welcome(message.welcome, outbox)
                        self.tasks.extend(message.lease.tasks)
                        for serial in message.ack.serials:
                            self.kept.pop(serial, None)
                        self.changed.notify()
            finally:
                outbox.put(None)
                if self.outbox is outbox:
                    self.last_contact = time.monotonic()
        return False


def main(join_file: Path) -> None:
    worker, campaign = Worker(), None
    threading.Thread(target=worker.make_runs, daemon=True).start()
    while time.monotonic() - worker.last_contact < PATIENCE_SECONDS or worker.tasks:
        try:
            join = json.loads(join_file.read_text())
            campaign = campaign or join["ca"]
            if join.get("ended") or join["ca"] != campaign or worker.hold_stream(join):
                return
        except OSError as error:
            print(error, file=sys.stderr)
        except grpc.RpcError as error:
            if error.code() == grpc.StatusCode.INVALID_ARGUMENT:
                sys.exit(error.details())
            print(f"cannot reach the coordinator at {join['address']}: {error.details()}", file=sys.stderr)
        time.sleep(1)
    sys.exit(f"gave up after {PATIENCE_SECONDS} s")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
