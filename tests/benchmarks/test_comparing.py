"""The comparison of two revisions lists what got worse, and not what noise explains."""

import subprocess
from itertools import chain, repeat
from pathlib import Path

import click
import pytest

from benchmarks.comparing.cases import Case, Selection, folder_cases, generated_cases
from benchmarks.comparing.report import comparison_report, regressions
from benchmarks.comparing.revisions import CHECKOUT, Build, built_revision
from benchmarks.comparing.trials import run_trials, take_turn
from benchmarks.comparing.verdicts import Sample
from benchmarks.judging import Result


def proof(seconds=1.0, value="100", mebibytes=50):
    return Sample(Result("m", "clp", "MIN", seconds, "finished", value), mebibytes)


def stopped(value):
    return Sample(Result("m", "clp", "MIN", 10, "stopped", value), 50)


def failure(state="failed"):
    return Sample(Result("m", "clp", "MIN", 0.1, state, remark="no such flag"), 20)


def compare(*scripts, set_name="set", task="solve", answer=""):
    """A script is the turns of one model. Its last turn is repeated as often as is asked."""
    turns = {f"m{n}": chain(script, repeat(script[-1])) for n, script in enumerate(scripts)}
    cases = [Case(set_name, name, Path("m.csv"), task, answer) for name in turns]
    return run_trials(cases, lambda pending, _: [next(turns[case.name]) for case in pending])


def listed(*scripts, **details):
    return [line.partition(",")[0] for line in regressions(compare(*scripts, **details))]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (proof(0.9), proof(1.9), ["set/m0: time +100%"]),
        (proof(1.9), proof(0.9), []),
        (proof(1.0), proof(1.2), []),
        (proof(0.05), proof(0.09), []),
        (proof(1.92), stopped("100"), ["set/m0: time +400%"]),
        (proof(9.5), stopped("100"), []),
        (stopped("99"), stopped("100"), ["set/m0: value +1.00%"]),
        (stopped("100"), stopped("99"), []),
        (stopped("10000"), stopped("10001"), []),
        (stopped("5"), stopped(""), ["set/m0: value +100.00%"]),
        (proof(), proof(mebibytes=150), ["set/m0: memory +100%"]),
        (proof(mebibytes=17), proof(mebibytes=22), []),
    ],
)
def test_a_loss_beyond_the_noise_is_listed(old, new, expected):
    assert listed([(old, new)]) == expected


def test_only_a_suspect_is_measured_again():
    trials = compare([(proof(), proof())], [(proof(), proof(3))])
    assert [len(trial.new) for trial in trials] == [1, 3]


def test_a_loss_that_does_not_come_again_is_noise():
    assert listed([(proof(), proof(3)), (proof(), proof())]) == []
    assert listed([(proof(), proof(3)), (proof(), proof(3)), (proof(3), proof(3))]) == []


def test_small_losses_add_up():
    scripts = [[(stopped("10000"), stopped(str(10_008 + n)))] for n in range(5)]
    assert listed(*scripts) == ["set as a whole: value +0.10% (5/5)"]
    assert listed(*scripts, [(stopped("10000"), stopped("9900"))]) == []


def test_start_up_has_a_finer_measure():
    assert listed([(proof(0.10), proof(0.13))], set_name="startup") == ["startup/m0: start-up +30%"]


def test_a_stopped_listing_is_timed_by_the_solution():
    old, new = (Sample(Result("m", "", "all", 10, "stopped", n), 50) for n in ("999", "499"))
    assert listed([(old, new)], task="all") == ["set/m0: time +100%"]


def test_a_wrong_answer_or_a_failure_is_listed():
    assert listed([(stopped("99"), proof())]) == ["set/m0: wrong; clp found 99"]
    assert listed([(failure(), proof())], answer="7") == ["set/m0: wrong; the known answer is 7"]
    assert listed([(proof(), failure())]) == ["set/m0: failed; no such flag"]


@pytest.mark.parametrize("state", ["failed", "wrong"])
def test_what_the_old_revision_cannot_read_is_skipped(state):
    trials = compare([(failure(state), proof())])
    assert regressions(trials) == []
    assert f"wrong:\n- set/m0: {state}; no such flag" in comparison_report(trials, "v1")


def test_a_sample_is_spread_over_its_set():
    names = list("abcdef")
    assert Selection().of(names, 3) == ["a", "c", "e"]
    assert Selection(is_whole=True).of(names, 3) == names
    assert Selection(["b", "[ef]"]).of(names, 1) == ["b", "e", "f"]


def test_real_runs_are_checked_and_have_their_own_peak_memory(tmp_path):
    ballast = b"x" * (200 * 2**20)
    [model, project] = generated_cases("startup", Selection(["money", "shop*"]), 1, tmp_path)
    (model.path.parent / "INDEX.tsv").write_text("name\ttask\tanswer\nmoney\tall\t1\n")
    [listing] = folder_cases(model.path.parent, Selection())
    (model.path.parent / "INDEX.tsv").write_text(f"name\toptimal_makespan\n{project.name}\t9\n")
    [schedule] = folder_cases(model.path.parent, Selection())
    assert (listing.task, schedule.task, schedule.answer) == ("all", "schedule", "9")
    for case in (listing, schedule):
        builds = Build("old", CHECKOUT), Build("new", CHECKOUT)
        old, new = take_turn(builds, 60, case._replace(set_name="set"), 1)
        assert (old.result.solver, old.result.state) == ("old", "finished")
        assert old.result.value == new.result.value != ""
        assert 5 < new.mebibytes < len(ballast) / 2**20


def test_a_revision_is_built_once_and_a_failed_build_is_not_kept(tmp_path):
    source, cache, log = tmp_path / "source", tmp_path / "cache", tmp_path / "log"
    (source / "clp_cli").mkdir(parents=True)
    (source / "clp_cli" / "__init__.py").touch()
    (source / "clp_cli" / "__main__.py").write_text("print('clp 0 (compiled engine)')")
    git = ["git", "-C", source, "-c", "user.name=a", "-c", "user.email=a@example.org"]
    subprocess.run([*git, "init", "-q"], check=True)
    for setup in ("raise SystemExit('no Cython')", f"open({str(log)!r}, 'a').write('built')"):
        (source / "setup.py").write_text(setup)
        subprocess.run([*git, "add", "."], check=True)
        subprocess.run([*git, "commit", "-qm", "Change"], check=True)
    for revision, message in (("HEAD~", "no Cython"), ("v9", "Cannot find v9")):
        with pytest.raises(click.ClickException, match=message):
            built_revision(revision, cache, source)
    builds = [built_revision(revision, cache, source) for revision in ("HEAD", "HEAD~0")]
    assert [build.folder for build in builds] == [*cache.iterdir()] * 2
    assert log.read_text() == "built"
