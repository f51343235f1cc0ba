"""A server's calendar that a test moves, through libfaketime. No sanitizer runs beside that."""

import time
from pathlib import Path


class MovableClock:
    def __init__(self, folder):
        [library] = Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1")
        self.offset = folder / "clock"
        self.offset.write_text("+0")
        self.wrapper = ("env", f"LD_PRELOAD={library}", f"FAKETIME_TIMESTAMP_FILE={self.offset}",
                        "FAKETIME_NO_CACHE=1", "FAKETIME_DONT_FAKE_MONOTONIC=1")

    def run_from(self, seconds_since_1970):
        self.run_ahead(int(seconds_since_1970 - time.time()))

    def run_ahead(self, by):
        """From now on it is this far ahead of the true time, such as "2m" or "8d"."""
        draft = self.offset.with_suffix(".next")
        draft.write_text(f"+{by}".replace("+-", "-"))
        draft.replace(self.offset)
