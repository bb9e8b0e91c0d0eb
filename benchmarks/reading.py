"""Speed and memory of the reader. Times are medians."""

from core.reading.at_age_form import AT_AGE
from core.reading.reader import open_files, read
from tests.support.resaving import at_age_rows, delimited, xlsx

from .report import finish, record
from .timing import peak_megabytes, seconds


def reading() -> None:
    header, *ages = at_age_rows()[:5]
    for kind, save in (("CSV", delimited), ("xlsx", lambda rows: xlsx({"Data": rows}))):
        costs = []
        for years in (48, 480):
            rows = (
                [str(1700 + year), age, f"{float(n) + year / 7:.4f}", *rest]
                for year in range(years)
                for _, age, n, *rest in ages
            )
            content = save([header, *rows])

            def work(content: bytes = content) -> None:
                read(open_files([("file", content)]), AT_AGE).checked()

            costs.append((seconds(work, 7), peak_megabytes(work)))
        (time, memory), (long_time, long_memory) = costs
        record(
            f"Reading ten times the rows, {kind}: time", long_time / time, 10, "x", f"{1e3 * time:.0f} ms for 192 rows"
        )
        record(
            f"Reading ten times the rows, {kind}: memory",
            long_memory / memory,
            10,
            "x",
            f"{memory:.1f} MB for 192 rows",
        )


if __name__ == "__main__":
    reading()
    finish()
