from fuzz import run, targets


def test_a_short_run_finds_nothing():
    assert run.run(range(300), seed=0) == 0


def test_a_planted_fault_is_found(monkeypatch, tmp_path):
    def read(path, **keywords):
        raise IndexError

    monkeypatch.setattr(targets, "read", read)
    assert isinstance(run.run_case(tmp_path, seed=0, case=0)[2], IndexError)
