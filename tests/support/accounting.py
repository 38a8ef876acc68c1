"""A pytest plugin that fails a run in which a collected test did not run."""

from collections import Counter

import pytest

MAX_NAMED = 10


class Accounting:
    def __init__(self):
        self.collected, self.ran, self.missing = Counter(), Counter(), Counter()

    def pytest_collection_finish(self, session):
        self.collected = Counter(item.nodeid for item in session.items)

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, ids):
        self.collected = Counter(ids)

    def pytest_runtest_logreport(self, report):
        self.ran[report.nodeid] += report.when == "setup"

    def pytest_sessionfinish(self, session):
        if session.exitstatus == pytest.ExitCode.OK:
            self.missing = self.collected - self.ran
        if self.missing:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter):
        if self.missing:
            named = ", ".join(list(self.missing)[:MAX_NAMED])
            line = f"{self.missing.total()} collected tests did not run: {named}"
            terminalreporter.write_line(line, red=True)


def pytest_configure(config):
    # Each of xdist's workers collects all the tests, and runs its share.
    if not (config.option.collectonly or hasattr(config, "workerinput")):
        config.pluginmanager.register(Accounting())
