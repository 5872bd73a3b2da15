"""Jobs for a reader process that go wrong in the ways in which a parser can."""

import mmap
import os
import sys
import time

from state.refusal import Conflict, Offer

KEPT = []


def process_id(data, progress):
    return os.getpid()


def echo(data, progress):
    print("A library's chatter")
    sys.stdout.flush()
    for share in (0.25, 0.5):
        progress(share)
    return data


def refuse(data, progress):
    raise Conflict("不行", "no", "file", offers=[Offer(("好", "Yes"))])


def crash(data, progress):
    os.abort()


def fail(data, progress):
    raise KeyError("a bug")


def hang(data, progress):
    progress(0.1)
    time.sleep(3600)


def hoard(data, progress):
    """Takes and keeps as many megabytes as the file says."""
    KEPT.append(b"x" * (int(data) << 20))
    return os.getpid()


def map_memory(data, progress):
    """Takes memory of a kind that Linux's limit does not count, as no limit does elsewhere."""
    with mmap.mmap(-1, int(data) << 20) as pages:
        for at in range(0, len(pages), 4096):
            pages[at] = 1
        time.sleep(3600)
