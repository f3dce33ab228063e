"""`dualdo user`."""

import getpass
import sys
import time
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from config.errors import InputError
from edge.cli.common import DEFAULT_DATA_DIR, DataDirOption, JsonOption, print_json

if TYPE_CHECKING:
    from edge.accounts.users import Accounts


class _Role(StrEnum):
    viewer = "viewer"
    operator = "operator"
    engineer = "engineer"


_Name = Annotated[str, typer.Argument(metavar="NAME", help="The user's name.")]
_Generate = Annotated[bool, typer.Option("--generate", help="Make a password up, and print it.")]


def add(
    name: _Name,
    role: Annotated[_Role, typer.Option(help="What the user may do.")] = _Role.operator,
    generate: _Generate = False,
    data_dir: DataDirOption = DEFAULT_DATA_DIR,
) -> None:
    """Add a user. The password is asked for, or read from a pipe."""
    try:
        data_dir.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the data folder {data_dir}: {error.strerror}.") from None
    secret = _new_password(generate)
    user = _accounts(data_dir).add(name, role.value, secret)
    _audit(data_dir, "add-user", user.name, new=user.role)
    print(f"Added {user.name} as {user.role}." + (f" Password: {secret}" if generate else ""))


def password(
    name: _Name, generate: _Generate = False, data_dir: DataDirOption = DEFAULT_DATA_DIR
) -> None:
    """Set a user's password, and end their sessions."""
    accounts, secret = _accounts(data_dir), _new_password(generate)
    user = accounts.change(name, password=secret)
    _audit(data_dir, "set-password", user.name)
    print(f"Changed the password of {user.name}." + (f" Password: {secret}" if generate else ""))


def role(name: _Name, role: _Role, data_dir: DataDirOption = DEFAULT_DATA_DIR) -> None:
    """Set a user's role, and end their sessions."""
    user = _accounts(data_dir).change(name, role=role.value)
    _audit(data_dir, "set-role", user.name, user.role, role.value)
    print(f"{user.name} is now {role.value}.")


def remove(name: _Name, data_dir: DataDirOption = DEFAULT_DATA_DIR) -> None:
    """Remove a user. What they did stays in the audit trail."""
    user = _accounts(data_dir).remove(name)
    _audit(data_dir, "remove-user", user.name, user.role)
    print(f"Removed {user.name}.")


def token(
    name: _Name,
    days: Annotated[int, typer.Option(min=1, max=3660, help="How long it lasts.")] = 365,
    data_dir: DataDirOption = DEFAULT_DATA_DIR,
) -> None:
    """Print a bearer token for a program, such as Prometheus. A new password revokes it."""
    secret, session = _accounts(data_dir).open_session(name, days * 86400.0)
    _audit(data_dir, "issue-token", session.user.name, new={"days": days})
    print(secret)


def list_users(data_dir: DataDirOption = DEFAULT_DATA_DIR, as_json: JsonOption = False) -> None:
    """List the users and their roles."""
    users = _accounts(data_dir).users()
    if as_json:
        print_json({"users": [{"username": user.name, "role": user.role} for user in users]})
    else:
        lines = [f"{user.role:9} {user.name}" for user in users]
        print("\n".join(lines) or "There are no users; add one with: dualdo user add NAME")


def _accounts(data_dir: Path) -> "Accounts":
    from edge.accounts.users import Accounts

    if not data_dir.is_dir():
        raise InputError(f"There is no data folder {data_dir}; give the service's --data-dir.")
    return Accounts(data_dir)


def _audit(data_dir: Path, action: str, name: str, old: object = None, new: object = None) -> None:
    from edge.accounts.audit import AuditTrail, Entry
    from edge.accounts.users import CONSOLE

    AuditTrail(data_dir).append(Entry(time.time(), CONSOLE, action, name, old, new))


def _new_password(generate: bool) -> str:
    from edge.accounts.users import fresh_password

    if generate:
        return fresh_password()
    try:
        return _given_password().encode().decode()  # some locales let bad bytes by as surrogates
    except UnicodeError:
        raise InputError(
            f"The password is not {sys.stdin.encoding} text; nothing was changed."
        ) from None


def _given_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n").removeprefix("\ufeff")
    typed = getpass.getpass("Password: ")
    if typed != getpass.getpass("Again: "):
        raise InputError("The two passwords differ; nothing was changed.")
    return typed


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, help="Manage the accounts for the page and the API.")
    for command in (add, password, role, remove, token):
        group.command()(command)
    group.command("list")(list_users)
    app.add_typer(group, name="user", rich_help_panel="Data")
