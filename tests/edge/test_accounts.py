"""Accounts, the throttle, the audit trail and `dualdo user`."""

import json
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from config.errors import InputError
from controllers.events import Event
from edge.accounts.audit import AuditTrail, Entry
from edge.accounts.throttle import Throttle
from edge.accounts.users import Accounts, User, fresh_login
from edge.cli.main import build_app
from tests.edge.history.making import MIDNIGHT, fill, frame

PASSWORD = "correct horse"


def test_only_hashes_are_stored_and_width_does_not_matter(tmp_path):
    accounts = Accounts(tmp_path)
    accounts.add("Sato", "operator", PASSWORD)
    token, _ = accounts.open_session("sato", 60)
    stored = (tmp_path / "accounts.sqlite").read_bytes()
    assert b"$argon2id$" in stored
    assert PASSWORD.encode() not in stored and token.encode() not in stored
    assert accounts.verify("ｓａｔｏ ", "ｃｏｒｒｅｃｔ　ｈｏｒｓｅ") == User("Sato", "operator")
    assert accounts.verify("sato", PASSWORD.upper()) is None
    assert accounts.verify("nobody\ud800", PASSWORD) is None


@pytest.mark.parametrize(
    ("name", "password", "words"),
    [
        ("<b>", PASSWORD, "name has"),
        ("a/b", PASSWORD, "name has"),
        ("", PASSWORD, "name has"),
        ("Calendar", PASSWORD, "keeps the name"),
        ("sato", "short", "10 to 200"),
        ("sato", "1111111111", "too easy"),
        ("supervisor", "Supervisor", "too easy"),
    ],
)
def test_a_bad_account_is_not_made(tmp_path, name, password, words):
    with pytest.raises(InputError, match=words):
        Accounts(tmp_path).add(name, "viewer", password)
    assert Accounts(tmp_path).users() == []


def test_each_fresh_login_replaces_the_last(tmp_path):
    accounts, first = Accounts(tmp_path), fresh_login(tmp_path)
    token, _ = accounts.open_session("demo", 60)
    second = fresh_login(tmp_path)
    assert accounts.verify("demo", first) is None and accounts.session(token) is None
    assert accounts.verify("demo", second)


def test_a_later_or_damaged_file_is_named_and_left_alone(tmp_path):
    path = tmp_path / "accounts.sqlite"
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="later dualdo"):
        Accounts(tmp_path).users()
    path.write_bytes(b"x" * 1000)
    with pytest.raises(InputError, match=r"accounts\.sqlite"):
        Accounts(tmp_path).users()
    assert path.read_bytes() == b"x" * 1000


def test_the_wait_doubles_and_holds_back_only_that_address():
    throttle = Throttle()
    assert [throttle.attempt("a", "sato", 0) for _ in range(6)] == [0, 0, 0, 0, 0, 15]
    assert throttle.attempt("b", "sato", 0) == 0
    assert [throttle.attempt("a", "sato", at) for at in (14, 15, 15)] == [1, 0, 30]
    throttle.succeeded("a", "sato")
    assert throttle.attempt("a", "sato", 15) == 0


def test_trying_many_names_is_throttled_but_logging_in_often_is_not():
    throttle = Throttle()
    for _ in range(100):
        assert throttle.attempt("a", "sato", 0) == 0
        throttle.succeeded("a", "sato")
    assert sum(throttle.attempt("a", f"name{n}", 0) == 0 for n in range(100)) == 30


def order(by):
    return Event("order", "reactor1", {"order": "set-mode", "by": by, "from": '"auto"', "to": "{}"})


def test_the_trail_copies_each_order_once_and_outlives_the_history(tmp_path):
    trail = AuditTrail(tmp_path)
    events = [order("sato"), order("calendar"), Event("start", "air1.blower1", {})]
    fill(tmp_path, [frame(MIDNIGHT, [1, 2, 3])], events)
    trail.catch_up()
    trail.catch_up()
    for path in tmp_path.glob("history.sqlite*"):
        path.unlink()
    fill(tmp_path, [frame(MIDNIGHT + 60, [1, 2, 3])], [order("ito")])
    trail.catch_up()
    assert list(trail.search().values()) == [
        Entry(MIDNIGHT + 60, "ito", "set-mode", "reactor1", "auto", {}),
        Entry(MIDNIGHT, "sato", "set-mode", "reactor1", "auto", {}),
    ]


@pytest.mark.parametrize("statement", ["DELETE FROM entries", "UPDATE entries SET who = 'ito'"])
def test_the_trail_is_append_only(tmp_path, statement):
    AuditTrail(tmp_path).append(Entry(0.0, "sato", "login"))
    with (
        closing(sqlite3.connect(tmp_path / "audit.sqlite")) as db,
        pytest.raises(sqlite3.IntegrityError, match="append-only"),
    ):
        db.execute(statement)


def test_the_user_command(tmp_path):
    folder, app = tmp_path / "new", build_app()

    def user(*args, typed=None):
        arguments = ["user", *args, "--data-dir", str(folder)]
        return CliRunner().invoke(app, arguments, typed, catch_exceptions=False).stdout

    with pytest.raises(InputError, match="no data folder"):
        user("list")
    user("add", "sato", "--role", "viewer", typed=f"{PASSWORD}\r\n")
    accounts = Accounts(folder)
    assert accounts.verify("sato", PASSWORD)
    user("role", "sato", "engineer")
    token = user("token", "sato").strip()
    assert accounts.session(token).user == User("sato", "engineer")
    assert accounts.verify("sato", user("password", "sato", "--generate").split()[-1])
    assert accounts.session(token) is None
    assert json.loads(user("list", "--json"))["users"] == [{"username": "sato", "role": "engineer"}]
    user("remove", "sato")
    with pytest.raises(InputError, match="no user named sato"):
        user("remove", "sato")
    actions = [entry.action for entry in AuditTrail(folder).search().values()]
    assert actions[::-1] == ["add-user", "set-role", "issue-token", "set-password", "remove-user"]


def test_a_clock_that_jumps_ahead_deletes_no_token(tmp_path, monkeypatch):
    accounts = Accounts(tmp_path)
    accounts.add("sato", "viewer", PASSWORD)
    monkeypatch.setattr("edge.accounts.users._EXPIRED_KEPT", 3)
    token, _ = accounts.open_session("sato", 365 * 86400.0)
    over = [accounts.open_session("sato", -1.0)[0] for _ in range(9)]
    with monkeypatch.context() as patch:
        patch.setattr("edge.accounts.users.time", SimpleNamespace(time=lambda: 4e9))
        accounts.open_session("sato", 60.0)
        assert accounts.session(token) is None
    assert accounts.session(token).user.name == "sato"
    monkeypatch.setattr("edge.accounts.users.time", SimpleNamespace(time=lambda: 0.0))
    assert sum(accounts.session(old) is not None for old in over) == 2
