"""Run one of our nodes unchanged, and print when each garbage collection began and ended."""

import gc
import runpy
import sys
import time


def _note(phase: str, _details: dict[str, int]) -> None:
    print("gc", phase, time.time(), time.thread_time(), flush=True)


if __name__ == "__main__":
    gc.callbacks.append(_note)
    runpy.run_module(sys.argv.pop(1), run_name="__main__")
