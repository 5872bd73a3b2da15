import gc
import os
import secrets
import sys

import pytest
import sqlalchemy
from hypothesis import settings

from dashboard.valkey import bundled_valkey
from tests.kit.open_files import as_on_windows
from tests.kit.running import programs
from tests.kit.running.postgresql import postgresql
from tests.kit.site import Site
from tests.kit.tent import Tent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
gc.set_threshold(20_000, 20, 20)  # as the server has it


@pytest.fixture
def tent(tmp_path):
    return Tent(tmp_path, command_id="opening")


@pytest.fixture
def site(tent, caplog):
    yield Site(tent)
    assert [each for each in caplog.get_records("call") if each.name == "dashboard.fan_out"] == []


@pytest.fixture
def windows_files(tmp_path_factory):
    """Makes open files behave as they do on Windows."""
    if sys.platform != "linux":
        pytest.skip("it needs /proc")
    with as_on_windows(tmp_path_factory.mktemp("temporary")) as files:
        yield files


def installed(path, name):
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


@pytest.fixture(scope="session")
def certutil():
    return installed(programs.certutil(), "NSS's certutil")


@pytest.fixture(scope="session")
def initdb():
    return installed(programs.initdb(), "PostgreSQL")


@pytest.fixture(scope="session")
def nginx():
    return installed(programs.nginx(), "nginx")


@pytest.fixture(scope="session")
def postgresql_server(initdb):
    with postgresql(initdb) as server:
        yield server.url


@pytest.fixture
def postgresql_url(postgresql_server):
    name = f"test_{secrets.token_hex(4)}"
    admin = postgresql_server.replace("postgresql:", "postgresql+psycopg:") + "/postgres"
    engine = sqlalchemy.create_engine(admin, isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
    engine.dispose()
    return f"{postgresql_server}/{name}"


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    return request.getfixturevalue("postgresql_url") if request.param == "postgresql" else None


@pytest.fixture(scope="session")
def soffice():
    return installed(programs.soffice(), "LibreOffice")


@pytest.fixture
def redis_url():
    with bundled_valkey() as url:
        yield url
