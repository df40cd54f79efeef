"""The program of a worker process: tasks come on standard input, and replies leave on output."""

import os
import pickle
import threading
from queue import SimpleQueue
from typing import BinaryIO


def send(pipe: BinaryIO, message: bytes) -> None:
    pipe.write(len(message).to_bytes(8) + message)
    pipe.flush()


def receive(pipe: BinaryIO) -> bytes:
    size = int.from_bytes(header := pipe.read(8))
    if len(header) < 8 or len(message := pipe.read(size)) < size:
        raise EOFError
    return message


def serve() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for standard in (0, 1):  # a stray print must not land among the replies
        os.dup2(nowhere, standard)
    tasks: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, tasks), daemon=True).start()
    try:
        while True:
            send(replies, _carry_out(tasks.get()))
    except OSError:
        os._exit(0)


def _listen(requests: BinaryIO, tasks: SimpleQueue[bytes]) -> None:
    """However the parent ends, its pipe closes, and that ends this process even in mid-run."""
    try:
        while True:
            tasks.put(receive(requests))
    finally:
        os._exit(0)


def _carry_out(task: bytes) -> bytes:
    try:
        return pickle.dumps((pickle.loads(task)(), None))
    except Exception as error:
        return pickle.dumps((None, error))


if __name__ == "__main__":
    serve()
