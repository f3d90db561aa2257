import pytest

from analysis.evaluate.labels import Labelled, read_labels


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_labels_are_read_in_the_encodings_of_other_files(tmp_path, encoding):
    (tmp_path / "labels.csv").write_text("path;person;label\r\nété.csv;Hélène;natural\r\n", encoding=encoding)
    assert read_labels(tmp_path / "labels.csv") == [Labelled(tmp_path / "été.csv", "Hélène", False)]
