"""Times commands side by side, and prints the rows of a Markdown table."""
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(order=True)
class Timing:
    seconds: float
    peak_mb: float
    printed: str


@dataclass
class Command:
    name: str
    words: list[object]
    # Removed before each try: toji would skip the survey of a folder that it has written before.
    output: Path | None = None

    def time(self) -> Timing:
        if self.output:
            shutil.rmtree(self.output, ignore_errors=True)
            self.output.mkdir()
        with tempfile.TemporaryFile("w+") as printed, tempfile.TemporaryFile("w+") as errors:
            start = time.perf_counter()
            process = subprocess.Popen([str(word) for word in self.words], stdout=printed, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            printed.seek(0)
            errors.seek(0)
            if status:
                sys.exit(f"{self.name} failed: {errors.read()}")
            return Timing(seconds, usage.ru_maxrss / 1024, printed.read())


def race(tries: int, *commands: Command) -> list[Timing]:
    """Each command's best time. They take turns, so that a busy spell slows them all."""
    rounds = [[command.time() for command in commands] for _ in range(tries)]
    return [min(timings) for timings in zip(*rounds)]


def print_header() -> None:
    print("| Work | toji, s | Peak, MB | Against | Its time, s | Its peak, MB | Ratio |")
    print("|---|--:|--:|---|--:|--:|--:|")


def print_row(work: str, ours: Timing, peer_name: str, peer: Timing) -> None:
    ratio = ours.seconds / peer.seconds
    print(
        f"| {work} | {ours.seconds:.2f} | {ours.peak_mb:.0f} | {peer_name} | {peer.seconds:.2f} | {peer.peak_mb:.0f} "
        f"| {ratio:.{2 if ratio > 0.1 else 3}f} |",
        flush=True,
    )
