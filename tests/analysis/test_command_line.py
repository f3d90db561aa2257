import json
import re

from analysis.__main__ import main
from tests.exports import motion, plain_csv, table


def test_a_line_for_each_path_in_order_and_status_1_for_a_refusal(tmp_path, capsys):
    (tmp_path / "gång.csv").write_text(plain_csv(duration_s=15))
    paths = [str(tmp_path / name) for name in ("missing.csv", "gång.csv")]
    assert main(["--json", "--placement", "pocket", *paths]) == 1
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [(line["path"], line["status"]) for line in lines] == [(paths[0], "refused"), (paths[1], "ok")]
    contract = {
        "message",
        "algorithm_version",
        "input",
        "warnings",
        "metrics",
        "withheld",
        "contacts",
        "methods",
    }
    assert contract | {"strides", "turns"} <= lines[1].keys()


def test_the_summary_is_readable_and_a_question_names_its_flag(tmp_path, capsys):
    (tmp_path / "walk.csv").write_text(plain_csv(duration_s=15))
    main([str(tmp_path / "walk.csv")])
    assert "--placement" in capsys.readouterr().out
    assert main(["--placement", "pocket", str(tmp_path)]) == 0
    assert "steps/min" in capsys.readouterr().out


def test_one_refusal_names_every_flag_that_is_needed(tmp_path, capsys):
    (tmp_path / "walk.csv").write_text(table("ax,ay,az", motion()[1] - motion()[1].mean(axis=0)))
    main([str(tmp_path / "walk.csv")])
    assert re.findall(r"--[\w-]+", capsys.readouterr().out) == ["--placement", "--rate-hz", "--acc-unit"]


def test_placements_against_the_names_need_a_flag_and_get_a_warning(tmp_path, capsys):
    for side in "left", "right":
        (tmp_path / f"{side}.csv").write_text(plain_csv(f"{side}_foot"))
    swapped = ["--placement", "right_foot,left_foot", str(tmp_path)]
    assert main(swapped) == 1
    assert "--ignore-names" in capsys.readouterr().out
    assert main(["--ignore-names", *swapped]) == 0
    assert "Warning: The sensor that the file calls left was read as right foot" in capsys.readouterr().out
