import logging

from edge.startup import logs


def test_the_log_is_bounded_and_keeps_the_newest_lines(tmp_path, monkeypatch):
    monkeypatch.setattr(logs, "FILE_BYTES", 1000)
    with logs.logging_to(tmp_path):
        for n in range(500):
            logging.getLogger("drivers.test").info("ポンプ %d", n)
    files = list((tmp_path / "logs").iterdir())
    assert len(files) == logs.OLD_FILES + 1
    assert max(len(file.read_text(encoding="utf-8")) for file in files) <= 1000
    assert (tmp_path / "logs" / "dualdo.log").read_text(encoding="utf-8").endswith("ポンプ 499\n")


def test_without_a_writable_log_warnings_still_reach_the_console(tmp_path, capsys):
    (tmp_path / "logs").write_text("a file is in the folder's way", encoding="utf-8")
    with logs.logging_to(tmp_path):
        logging.getLogger("edge.test").warning("the PLC does not answer")
    assert "the PLC does not answer" in capsys.readouterr().err
