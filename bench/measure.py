"""What the benchmarks share: running a command under measurement, and a row of the table."""
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Callable, Optional, Sequence, Union

ROOT = Path(__file__).resolve().parent.parent
Command = Sequence[Union[str, Path]]


def caretaker() -> Path:
    """The program under measurement."""
    return Path(os.environ.get("CARETAKER_BUILD", ROOT / "build")).resolve() / "bin" / "caretaker"


@dataclass
class Cost:
    cpu: float
    wall: float
    mebibytes: float
    output: str


@dataclass
class Row:
    """Our figure beside a peer's, both from this run and in the same unit."""
    work: str
    ours: float
    peer: str
    theirs: float
    unit: str = "s"
    note: str = ""


def measure(command: Command, cwd: Optional[Path] = None, statuses: Sequence[int] = (0,)) -> Cost:
    """Runs the command once. The cost includes its children; any other exit status is an error."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.monotonic()
        process = subprocess.Popen(command, cwd=cwd, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in statuses:
            errors.seek(0)
            raise RuntimeError(f"{command} exited {process.returncode}: {errors.read()[-2000:]!r}")
        output.seek(0)
        text = output.read().decode(errors="replace")
    return Cost(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024, text)


def in_turns(jobs: Sequence[Callable[[], Cost]], turns: int) -> list[Cost]:
    """Each job's run of least CPU time. They take turns, so a slow spell hits them all."""
    costs = [job() for _ in range(turns) for job in jobs]
    return [min(costs[first::len(jobs)], key=lambda cost: cost.cpu) for first in range(len(jobs))]


def mean_of(job: Callable[[], Cost], runs: int) -> Cost:
    """A short job that is set beside a long one must run about as long, or the least of its turns
    would be one that met no slow spell."""
    costs = [job() for _ in range(runs)]
    return Cost(mean(cost.cpu for cost in costs), mean(cost.wall for cost in costs),
                costs[0].mebibytes, costs[0].output)


def best(command: Command, cwd: Optional[Path] = None, statuses: Sequence[int] = (0,),
         runs: int = 3) -> Cost:
    """The run that took the least CPU time."""
    return in_turns([lambda: measure(command, cwd, statuses)], runs)[0]
