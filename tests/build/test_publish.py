from pathlib import Path

import pytest

from sapbook.build import publish


def stage(root, text):
    folders = {name: root / f"staged-{text}" / name for name in ("trial", "html")}
    for folder in folders.values():
        folder.mkdir(parents=True)
        (folder / "file").write_text(text)
    return folders


class Killed(BaseException):
    pass


@pytest.mark.parametrize("renames", range(5))
def test_a_swap_cut_short_at_any_step_is_undone(tmp_path, monkeypatch, renames):
    out, previous = tmp_path / "out", tmp_path / "previous"
    out.mkdir()
    publish.publish(stage(tmp_path, "old"), out, previous)
    rename, allowed = Path.rename, iter(range(renames))

    def rename_until_killed(path, target):
        if next(allowed, None) is None:
            raise Killed
        return rename(path, target)

    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(Path, "rename", rename_until_killed)
        publish.publish(stage(tmp_path, "new"), out, previous)
    publish.restore(out, previous)
    assert [(out / name / "file").read_text() for name in ("trial", "html")] == ["old", "old"]
