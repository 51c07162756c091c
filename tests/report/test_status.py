"""The status that an unexpected exception stands for."""

import errno

import pytest

from clp_cli.report.status import failure


@pytest.mark.parametrize(
    ("error", "status"),
    [
        (MemoryError(), "MEMORY_ERROR"),
        (OSError(errno.ENOMEM, "Cannot allocate memory"), "MEMORY_ERROR"),
        (ImportError("trail.so: failed to map segment from shared object"), "MEMORY_ERROR"),
        (SystemError("error return without exception set"), "MEMORY_ERROR"),
        (SystemError("<function f> returned NULL without setting an exception"), "MEMORY_ERROR"),
        (SystemError("bad argument to internal function"), "ERROR"),
        (ImportError("No module named 'rich'"), "ERROR"),
        (OSError(errno.EIO, "Input/output error"), "ERROR"),
    ],
)
def test_each_way_of_running_out_of_memory_is_told_from_a_fault(error, status):
    result, message = failure(error)
    assert result.status == status
    assert ("Internal error" in message) == (status == "ERROR")
