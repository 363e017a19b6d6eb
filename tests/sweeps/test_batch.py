import os
import shutil
from pathlib import Path

import pytest

from ringstar.jobs import Task
from ringstar.model import InputError
from ringstar.sweeps import RunStore, run_batch
from tests.sweeps import work

VERSION_1 = Path(__file__).with_name("runs-version-1.jsonl")


def test_errors_and_crashes_are_records_and_the_rest_go_on():
    tasks = {name: Task(work.act, name) for name in ("raise", "crash", "answer")}
    records = run_batch({**tasks, "twin": Task(work.act, "answer")}, workers=1)
    assert records["raise"] == {"status": "error", "message": "ValueError: as asked"}
    assert "crashed" in records["crash"]["message"]
    assert records["answer"]["pid"] != os.getpid()
    assert records["twin"] == records["answer"], "equal tasks run once"


def test_a_store_of_version_1_is_read_and_nothing_in_it_runs_again():
    store = RunStore(VERSION_1, {"time_limit": 5})
    assert run_batch({"first": Task(work.act, "raise")}, store) == {"first": {"cost": 12.5}}


def test_a_line_cut_short_is_dropped(tmp_path):
    path = tmp_path / "runs.jsonl"
    path.write_bytes(VERSION_1.read_bytes()[:-9])
    RunStore(path, {"time_limit": 5}).add("third", {})
    assert list(RunStore(path, {"time_limit": 5}).records) == ["first", "third"]


def test_other_settings_are_refused(tmp_path):
    path = shutil.copy(VERSION_1, tmp_path)
    with pytest.raises(InputError, match="time_limit was 5 and is now 6"):
        RunStore(path, {"time_limit": 6})


@pytest.mark.parametrize("content", ["my notes", "my\nnotes", "[1]\n", '{"a": 1}\n'])
def test_some_other_file_is_refused_and_left_alone(tmp_path, content):
    path = tmp_path / "runs.jsonl"
    path.write_text(content)
    with pytest.raises(InputError, match="line 1"):
        RunStore(path)
    assert path.read_text() == content
