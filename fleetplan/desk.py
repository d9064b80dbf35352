"""Where a run's page and workbook go."""

from fleetplan.job import Job
from lcp_common.base.atomic import check_outputs, refuse_if_held_open, write_whole
from lcp_common.formats.overwriting import refuse_a_model


class Desk:
    """Either both reports are written, or neither is. --watch has a desk that does not wait for Excel."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.page, self.workbook = job.reports

    def check(self) -> None:
        """Last time's workbook is often still open in Excel, and it is better to learn that before a long search."""
        self.check_the_names()
        for path in self.job.reports:
            refuse_if_held_open(path)

    def check_the_names(self) -> None:
        job = self.job
        working_files = [path for case in job.cases for path in (case.matrix, case.solution)]
        check_outputs([*job.reports, *working_files], [case.model for case in job.cases])
        for path in job.reports:
            refuse_a_model(path)

    def write(self, page: bytes, workbook: bytes) -> None:
        self.check_the_names()
        write_whole({self.page: page, self.workbook: workbook})
