"""Running members in this process, on this machine's cores, or on a Dask cluster."""

import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias

from windsim._version import VERSION
from windsim.errors import InputError, RunError, WindsimWarning, collect_warnings, import_extra
from windsim.study.outcome import Outcome, Quantity

Job: TypeAlias = Callable[[], dict[str, Quantity]]
Batch: TypeAlias = dict[str, Job]  # by fingerprint

_BATCH_SECONDS = 0.2  # quick members travel together, or sending them would take longer than running them


def run_batch(batch: Batch) -> tuple[dict[str, Outcome], float]:
    """The outcomes, and the time that each took."""
    start = time.perf_counter()
    return {key: _attempt(job) for key, job in batch.items()}, (time.perf_counter() - start) / len(batch)


@contextmanager
def quietly() -> Iterator[list[str]]:
    """Yield the warnings of the block, and show none: a study sums up those of its members."""
    with collect_warnings() as raised, warnings.catch_warnings():
        warnings.simplefilter("ignore", WindsimWarning)
        yield raised


def _attempt(job: Job) -> Outcome:
    with quietly() as raised:
        try:
            return Outcome(job(), raised)
        except (InputError, RunError) as error:
            return Outcome({}, raised, str(error), isinstance(error, InputError))
        except Exception as error:  # a user's function may raise anything
            return Outcome({}, raised, f"{type(error).__name__}: {error}")


@dataclass(frozen=True)
class Pool:
    submit: Callable[[Batch], Future[Any]]
    size: Callable[[], int]  # how many batches to keep under way


def outcomes_of(
    jobs: Batch, workers: int, scheduler: str | None
) -> Generator[dict[str, Outcome], None, None]:
    """The outcomes of `jobs`, as they come."""
    if not jobs:
        return
    if scheduler is None and min(workers, len(jobs)) == 1:
        for key, job in jobs.items():
            yield {key: _attempt(job)}
        return
    with _local(min(workers, len(jobs))) if scheduler is None else _cluster(scheduler) as pool:
        suspects: Batch = {}
        yield from _spread(pool, jobs, suspects)
        # A worker that dies takes other members with it. Alone, each shows whether it was the cause.
        for key, job in suspects.items():
            guilty: Batch = {}
            yield from _spread(pool, {key: job}, guilty)
            if guilty:
                yield {key: Outcome(failure="Its worker died twice, perhaps for lack of memory.")}


def _spread(pool: Pool, jobs: Batch, lost: Batch) -> Iterator[dict[str, Outcome]]:
    waiting, running, together = deque(jobs), dict[Future[Any], Batch](), 1
    while waiting or running:
        while waiting and len(running) < (size := pool.size()):
            keys = [waiting.popleft() for _ in range(min(together, -(-len(waiting) // size)))]
            batch = {key: jobs[key] for key in keys}
            running[pool.submit(batch)] = batch
        for future in wait(running, timeout=5.0, return_when=FIRST_COMPLETED).done:
            batch = running.pop(future)
            try:
                outcomes, seconds = future.result()
            except CancelledError:
                raise RunError(
                    "The connection to the workers was lost. Run the study again to go on."
                ) from None
            except Exception as error:
                if not isinstance(error, BrokenExecutor) and type(error).__name__ != "KilledWorker":
                    raise RunError(
                        f"A member could not be sent to a worker: {error!r}. Try workers=1."
                    ) from error
                lost |= batch
            else:
                together = max(int(_BATCH_SECONDS / max(seconds, 1e-4)), 1)
                yield outcomes


@contextmanager
def _local(workers: int) -> Iterator[Pool]:
    """loky needs no `if __name__ == "__main__"` in a script, sends lambdas, and replaces a broken pool."""
    from loky import get_reusable_executor

    def executor() -> Any:
        threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        return get_reusable_executor(workers, timeout=10, env=threads)

    def submit(batch: Batch) -> Future[Any]:
        try:
            return executor().submit(run_batch, batch)
        except BrokenExecutor:
            return executor().submit(run_batch, batch)

    try:
        yield Pool(submit, lambda: 2 * workers)
    except BaseException:
        executor().shutdown(wait=False, kill_workers=True)
        raise


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
    distributed = import_extra("distributed", "cluster")
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"there is no Dask scheduler at {address}: {error}. Start one, or correct the address."
        ) from None
    with client, client.get_executor(pure=False) as executor:
        try:
            yield Pool(
                lambda batch: executor.submit(_run_remotely, _Sealed(batch), VERSION),
                lambda: 2 * max(sum(client.nthreads().values()), 1),
            )
        except OSError as error:
            raise RunError(
                f"The connection to {address} was lost: {error}. Run the study again to go on."
            ) from None
        finally:
            executor.shutdown(wait=False)


class _Sealed:
    """Keeps Dask from looking inside a batch for tasks of its own."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch


def _run_remotely(sealed: _Sealed, version: str) -> tuple[dict[str, Outcome], float]:
    if version != VERSION:
        failure = f"Its worker has windsim {VERSION}, not {version}. Install the same version on both."
        return dict.fromkeys(sealed.batch, Outcome(failure=failure)), 1.0
    return run_batch(sealed.batch)
