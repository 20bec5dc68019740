"""The embedded queue overrides a private method of Kombu's. These fail if that stops working."""

import builtins
import inspect
import io
from uuid import uuid4

import pytest
from kombu import Connection
from kombu.transport import filesystem

from fueleu.jobs.transport import Transport


@pytest.fixture
def open_queue(tmp_path):
    options = {
        "data_folder_in": str(tmp_path),
        "data_folder_out": str(tmp_path),
        "control_folder": str(tmp_path / "control"),
    }

    name = uuid4().hex  # Kombu binds a name once in a process, whatever the folder.

    def connect(transport=Transport):
        return Connection(transport=transport, transport_options=options).SimpleQueue(name)

    return connect


def test_kombu_still_has_the_method_that_is_overridden():
    parameters = inspect.signature(vars(filesystem.Channel)["_put"]).parameters
    assert list(parameters) == ["self", "queue", "payload", "kwargs"]


def test_kombus_own_reader_gets_the_messages_in_order(open_queue, tmp_path):
    sender, receiver = open_queue(), open_queue(filesystem.Transport)
    for job_id in range(20):
        sender.put({"job": job_id})
    received = [receiver.get_nowait() for _ in range(20)]
    for message in received:
        message.ack()
    assert [message.payload for message in received] == [{"job": n} for n in range(20)]
    assert [path.name for path in tmp_path.iterdir()] == ["control"]


@pytest.mark.parametrize(
    ("transport", "visible"),
    [(Transport, 0), (filesystem.Transport, 1)],
    ids=["ours hides it", "kombu shows it, so the override is still needed"],
)
def test_a_message_that_is_not_yet_written(open_queue, monkeypatch, transport, visible):
    sender, receiver = open_queue(transport), open_queue(transport)
    sender.put({"job": 1})  # Lets Kombu write its own control files first.
    receiver.clear()
    real_open, sizes_while_writing = io.open, []

    def open_and_look(path, mode="r", *args, **kwargs):
        file = real_open(path, mode, *args, **kwargs)
        if "w" in mode:
            sizes_while_writing.append(receiver.qsize())
        return file

    with monkeypatch.context() as patch:
        patch.setattr(builtins, "open", open_and_look)
        patch.setattr(io, "open", open_and_look)
        sender.put({"job": 2})

    assert sizes_while_writing == [visible]
    assert receiver.qsize() == 1
