"""Tests of the table writer, and of the page that it writes to."""

import unittest

import measure
from tables import latex, markers, with_table
from timing import BENCHMARKS

PAGE = "Before.\n\n<!-- benchmark a -->\n\nBetween.\n\n<!-- benchmark a-b -->\n"


class Tables(unittest.TestCase):
    def test_a_long_table_is_cut_into_floats_that_fit_a_page(self) -> None:
        floats = latex([{"what": "row"}] * 112, "Long.", "long").split(r"\begin{table*}")[1:]
        self.assertEqual([table.count(r"row \\") for table in floats], [48, 48, 16])

    def test_a_table_follows_its_marker(self) -> None:
        rows = [{"what": "x|y\n\\1", "MB": "1,200"}, {"what": "z"}]
        self.assertEqual(
            with_table(PAGE, "a", rows, "on this"),
            "Before.\n\n<!-- benchmark a -->\n\n"
            "| what | MB |\n| --- | ---: |\n| x\\|y \\1 | 1,200 |\n| z |  |\n\n"
            "*Measured by `scripts/benchmark a` on this.*\n\nBetween.\n\n<!-- benchmark a-b -->\n",
        )

    def test_a_second_run_replaces_its_own_table_alone(self) -> None:
        page = with_table(PAGE, "a-b", [{"kept": "1"}], "here")
        old = with_table(page, "a", [{"old": "1"}, {"old": "2"}], "there")
        new = [{"new": "3"}]
        self.assertEqual(with_table(old, "a", new, "here"), with_table(page, "a", new, "here"))

    def test_a_doubtful_place_or_an_empty_table_is_refused(self) -> None:
        for page, rows, words in [
            ("", [{"x": "1"}], "0 times"),
            (PAGE * 2, [{"x": "1"}], "2 times"),
            ("<!-- benchmark a -->\n\n| x |\n", [{"x": "1"}], "lost its caption"),
            (PAGE, [], "measured nothing"),
        ]:
            with self.assertRaisesRegex(ValueError, words):
                with_table(page, "a", rows, "here")

    def test_each_benchmark_has_one_place_in_the_page(self) -> None:
        page = measure.PAGE.read_text()
        self.assertCountEqual(markers(page), BENCHMARKS)
        for name in BENCHMARKS:
            written = with_table(page, name, [{"x": "1"}], "here")
            self.assertEqual(written.count(f"by `scripts/benchmark {name}`"), 1)
