"""Every command, TOML sample and Python sample of the manual is run."""

import pytest

from manual import DOCS, PAGES, Reader, samples

pytestmark = pytest.mark.usefixtures("in_a_new_folder")


@pytest.mark.parametrize("page", list(filter(samples, PAGES)), ids=lambda page: page.relative_to(DOCS).as_posix())
def test_a_reader_can_follow_the_page(page):
    reader = Reader(page, is_small=True)
    with reader.background:
        for sample in samples(page):
            reader.follow(sample)
            assert sample["role"] != "output" or sample["text"], "run tests/manual.py to fill in the output"


@pytest.mark.parametrize(
    "text",
    [
        "```sh\nstudwall run missing.toml\n```",
        "```toml\nwidth_m = 3\n```",
        "<!-- picture: missing.png -->\n![A plot](plot.png)",
    ],
)
def test_a_wrong_sample_is_caught(text, tmp_path):
    page = tmp_path / "tutorials" / "page.md"
    page.parent.mkdir()
    page.write_text(text)
    with pytest.raises(AssertionError):
        Reader(page, is_small=True).follow(*samples(page))
