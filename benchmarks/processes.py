"""Worker processes that each keep to one core."""

import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context


def single_threaded_pool(workers: int) -> ProcessPoolExecutor:
    """The workers are spawned, since BLAS reads its number of threads only when it loads."""
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    return ProcessPoolExecutor(workers, get_context("spawn"))
