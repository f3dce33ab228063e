"""Who is let in, and who is not."""

import re
import sqlite3
from contextlib import closing

import pytest

from config.web import Web
from edge.accounts.users import Accounts
from edge.history.reader import StoreError
from tests.edge.web.stage import PASSWORD, Stage
from tests.support import ROOT, wait_for

RELEASE = {"kind": "force-load-mode", "unit": "reactor1", "mode": None}
NAME = "edge1.plant.example"


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    def named(plant):
        return plant.model_copy(update={"web": Web(allowed_hosts=(NAME,))})

    with Stage(tmp_path_factory.mktemp("data"), plant=named) as running:
        yield running


def routes(client, *methods):
    paths = client.get("/openapi.json").json()["paths"]
    found = [(method.upper(), path) for path, own in paths.items() for method in own]
    return [(method, re.sub(r"\{\w+\}", "x", path)) for method, path in found if method in methods]


def login(client, username, password=PASSWORD):
    return client.post("/api/login", json={"username": username, "password": password})


def test_a_stranger_and_a_viewer_are_refused_on_every_changing_route(stage, stranger):
    viewer = stage.client("viewer")
    changing = routes(stranger, "POST", "PUT", "PATCH", "DELETE")
    assert len(changing) >= 12
    for method, path in changing:
        if path != "/api/login":
            assert stranger.request(method, path, json=RELEASE).status_code == 401, path
        if path not in ("/api/login", "/api/logout"):
            assert viewer.request(method, path, json=RELEASE).status_code == 403, path


def test_only_an_engineer_sees_or_manages_users(stranger, operator):
    assert stranger.get("/api/users").status_code == 401
    for method, path in routes(stranger, "GET", "POST", "PATCH", "DELETE"):
        if "users" in path:
            assert operator.request(method, path).status_code == 403, path


@pytest.mark.parametrize("elsewhere", [{"Host": NAME}, {"X-Forwarded-For": "127.0.0.2"}])
def test_from_elsewhere_reading_needs_a_login_too(stage, stranger, elsewhere):
    remote = stage.client(headers=elsewhere)
    for _, path in [*routes(stranger, "GET"), ("GET", "/openapi.json")]:
        wanted = 200 if path in ("/api/health", "/api/session") else 401
        assert remote.get(path).status_code == wanted, path
    assert remote.get("/").status_code == remote.get("/static/js/main.js").status_code == 200
    assert stage.client("viewer", headers=elsewhere).get("/api/tags").status_code == 200


@pytest.mark.parametrize("host", ["other.example", "localhost.other.example", f"x.{NAME}", "[", ""])
def test_a_foreign_host_header_is_refused(operator, host):
    reply = operator.get("/api/tags", headers={"Host": host})
    assert (reply.status_code, reply.json()["code"]) == (400, "foreign-host")


@pytest.mark.parametrize("host", ["localhost:8080", "LOCALHOST", "[::1]:80", f"{NAME}.:443"])
def test_its_own_names_are_accepted(operator, host):
    assert operator.get("/api/tags", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_another_sites_page_cannot_use_the_cookie(stage, headers):
    browser = stage.client()
    cookie = login(browser, "operator").headers["set-cookie"].lower()
    assert "httponly" in cookie
    assert "samesite=strict" in cookie
    assert browser.post("/api/orders", json=RELEASE, headers=headers).status_code == 403
    own = {"Origin": stage.url, "Sec-Fetch-Site": "same-origin"}
    assert browser.post("/api/orders", json=RELEASE, headers=own).status_code == 200


def test_a_form_post_is_no_order(operator):
    text = '{"kind": "resume", "unit": "reactor1"}'
    reply = operator.post("/api/orders", content=text, headers={"Content-Type": "text/plain"})
    assert reply.status_code == 422
    assert "application/json" in reply.json()["detail"]


def test_guessing_is_throttled_even_for_the_right_password(stage):
    Accounts(stage.data_dir).add("guessed", "operator", PASSWORD)
    client = stage.client()
    assert [login(client, "guessed", "wrong").status_code for _ in range(5)] == [401] * 5
    reply = login(client, "ＧＵＥＳＳＥＤ")
    assert reply.status_code == 429
    assert int(reply.headers["Retry-After"]) > 0
    assert login(client, "operator").status_code == 200


def test_a_password_is_never_echoed_or_recorded(stranger):
    secret = "my-secret-" * 30
    assert "my-secret" not in login(stranger, "operator", secret).text
    assert login(stranger, secret[:40]).status_code == 401
    assert "my-secret" not in stranger.get("/api/audit").text


def test_a_session_ends_by_logout_by_expiry_and_with_its_account(stage):
    accounts = Accounts(stage.data_dir)
    accounts.add("leaver", "operator", PASSWORD)
    first, second = stage.client("leaver"), stage.client("leaver", headers={"Host": NAME})
    assert first.post("/api/logout").status_code == 200
    assert first.post("/api/orders", json=RELEASE).status_code == 401
    assert second.get("/api/tags").status_code == 200
    accounts.remove("leaver")
    assert second.post("/api/orders", json=RELEASE).status_code == 401
    wait_for(lambda: second.get("/api/tags").status_code == 401, "reading to end")

    late = stage.client("engineer")
    with closing(sqlite3.connect(stage.data_dir / "accounts.sqlite")) as db, db:
        db.execute("UPDATE sessions SET expires = expires - 12 * 3600 WHERE name = 'engineer'")
    assert late.post("/api/orders", json=RELEASE).status_code == 401


def test_a_full_disk_does_not_lock_operators_out(stage, monkeypatch):
    def full(*_):
        raise StoreError("database or disk is full")

    monkeypatch.setattr("edge.history.database.Database.writing", full)
    assert stage.client("operator").post("/api/orders", json=RELEASE).status_code == 200


def test_an_engineer_manages_users_and_the_trail_shows_it(stage):
    engineer, path = stage.client("engineer"), "/api/users/佐藤 花子"
    new = {"username": "佐藤 花子", "password": PASSWORD, "role": "viewer"}
    assert engineer.post("/api/users", json=new).status_code == 201
    assert "already" in engineer.post("/api/users", json=new).json()["detail"]
    assert engineer.patch(path, json={"role": "operator"}).status_code == 200
    own, change = stage.client("佐藤 花子"), {"old": PASSWORD, "new": "another secret"}
    assert own.post("/api/password", json=change | {"old": "wrong"}).status_code == 403
    assert own.post("/api/password", json=change).status_code == 200
    assert own.post("/api/orders", json=RELEASE).status_code == 401
    stage.client("佐藤 花子", "another secret")
    assert engineer.delete(path).status_code == 200
    assert engineer.delete("/api/users/Engineer").status_code == 409
    assert engineer.patch("/api/users/engineer", json={"role": "viewer"}).status_code == 409
    entries = engineer.get("/api/audit", params={"target": "佐藤 花子"}).json()["entries"]
    assert [(e["by"], e["action"], e["old"], e["new"]) for e in reversed(entries)] == [
        ("engineer", "add-user", None, "viewer"),
        ("engineer", "set-role", "viewer", "operator"),
        ("佐藤 花子", "set-password", None, None),
        ("engineer", "remove-user", "operator", None),
    ]


@pytest.mark.parametrize("path", ["/", "/api/tags", "/api/users", "/static/icon.svg", "/nothing"])
def test_every_reply_carries_a_strict_policy(stranger, path):
    policy = stranger.get(path).headers["content-security-policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


def test_no_script_makes_markup_of_text():
    for script in (ROOT / "edge/web/static/js").rglob("*.js"):
        assert not re.search(r"(inner|outer|Adjacent)HTML|\beval\(", script.read_text("utf-8"))
