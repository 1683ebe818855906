"""Open a workbook to write. Import this late: XlsxWriter would slow the program's start."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

MOST_COLUMNS = 16_384
MOST_ROWS = 1_048_576


@contextlib.contextmanager
def new_workbook(path: Path) -> Iterator[Workbook]:
    """Fill each sheet from the top down: a row leaves memory when the next one begins.

    The file is written only if the block ends well. A failure to write is an `OSError`.
    """
    with tempfile.TemporaryDirectory() as scratch, path.open("wb") as file:
        workbook = Workbook(file, {"constant_memory": True, "tmpdir": scratch})
        try:
            yield workbook
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            for sheet in workbook.worksheets():  # XlsxWriter closes these only on success
                sheet.row_data_fh.close()
