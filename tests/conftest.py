import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings
from support import ROOT

from symfem.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
os.environ["SYMFEM_TRACEBACK"] = "1"


def skip_outside_ci(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(f"CI must run this test, but {reason}")
    pytest.skip(reason)


@pytest.fixture
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "cases").is_dir():
        skip_outside_ci("the reference material is not beside the checkout")
    return folder


@pytest.fixture
def needs():
    def program(name):
        return shutil.which(name) or skip_outside_ci(f"{name} is not installed")

    return program


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def file(content, name="problem.toml") -> Path:
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return file
