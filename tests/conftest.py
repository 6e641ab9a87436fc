import dis
import inspect
import os
import shutil
import socket
import subprocess
from pathlib import Path

import pytest
from helpers import write_hapt
from hypothesis import HealthCheck, settings

import moa_ossl

settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("few", settings.get_profile("quick"), max_examples=8)
settings.load_profile("quick")

SLOW_FIXTURES = {"real_data", "browser", "client", "live"}
"""These give the real data, Chromium, a Dask cluster and a live server."""

SLOW_TESTS = {
    "test_a_budget_that_buys_no_label_changes_nothing",
    "test_a_frame_a_csv_file_and_an_arff_file_give_the_same",
    "test_a_journal_is_not_reused_for_other_settings_or_another_learner",
    "test_a_pipeline_is_searched_in_other_processes",
    "test_a_second_run_redoes_only_what_has_changed",
    "test_a_trained_model_can_be_corrected_and_says_that_it_needs_a_gyroscope",
    "test_a_turned_phone_changes_nothing_for_the_personal_method",
    "test_a_value_that_a_lambda_captured_is_part_of_its_identity",
    "test_a_zip_bomb_and_an_endless_line_are_refused",
    "test_an_upgrade_that_would_pass_the_most_activities_is_refused",
    "test_any_change_to_the_document_gets_one_verdict",
    "test_budgets_that_share_their_training_give_what_each_gives_alone",
    "test_capymoas_learners_run_as_a_name_a_class_an_object_or_a_callable",
    "test_corrections_outlive_a_restart_once_each_and_can_be_undone",
    "test_daily_use_replaces_the_model_and_keeps_its_lessons_within_their_size",
    "test_each_point_equals_an_evaluation_of_its_own",
    "test_each_share_and_repeat_is_the_run_that_it_stands_for",
    "test_every_output_says_who_was_trained_and_tested",
    "test_it_needs_no_flag_changes_no_model_and_makes_the_totals",
    "test_no_output_is_half_written_or_lost",
    "test_plot_draws_a_recording_with_labels_and_predictions_or_a_data_sets_samples",
    "test_saving_between_recordings_equals_never_stopping",
    "test_scikit_learns_own_checks",
    "test_table_4_chooses_without_the_test_users",
    "test_the_limits_hold_in_gzip_and_excel",
    "test_the_page_the_record_and_classify_agree_on_every_sample",
    "test_the_papers_learners_give_table_5s_cells_and_a_method_gives_its_evaluation",
    "test_the_sample_of_unlabelled_windows_is_bounded",
    "test_the_seed_reaches_every_kind_of_python_learner",
    "test_whatever_is_lost_is_a_gap_and_the_rest_is_covered",
    "test_with_labels_drawn_by_lot_every_sort_of_learner_scores_at_chance",
}
"""These take seconds each. To find more, run: make test-quick ARGS=--durations=20"""


@pytest.hookimpl(tryfirst=True)  # The markers must be there before `-m` reads them.
def pytest_collection_modifyitems(items):
    """Mark as quick the first case of each test that is not slow."""
    seen = set()
    for item in items:
        test = item.nodeid.partition("[")[0]
        if test not in seen and not _is_slow(item):
            seen.add(test)
            item.add_marker("quick")


def _is_slow(item):
    return (
        item.name.partition("[")[0] in SLOW_TESTS
        or not SLOW_FIXTURES.isdisjoint(item.fixturenames)
        or _starts_a_process(getattr(item, "function", None))
    )


def _starts_a_process(value, callers=()):
    """Whether a test uses `subprocess`, itself or through the tests' helpers."""
    if value is subprocess:
        return True
    if inspect.isclass(value):
        value = value.__init__
    if not inspect.isfunction(value) or value in callers:
        return False
    if not Path(value.__code__.co_filename).is_relative_to(Path(__file__).parent):
        return False
    names = {step.argval for step in dis.get_instructions(value) if step.opname == "LOAD_GLOBAL"}
    return any(_starts_a_process(value.__globals__.get(name), (*callers, value)) for name in names)


@pytest.fixture(scope="session", autouse=True)
def _isolated(tmp_path_factory):
    """A private cache, no data of the developer's, and a download address that refuses."""
    with pytest.MonkeyPatch.context() as patch, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        patch.setenv("MOA_OSSL_HAPT_URL", f"http://127.0.0.1:{closed.getsockname()[1]}/hapt.zip")
        patch.setenv("MOA_OSSL_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("no_proxy", "127.0.0.1")
        patch.delenv("MOA_OSSL_DATA", raising=False)
        yield


@pytest.fixture(scope="session")
def real_data():
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("MOA_OSSL_TEST_DATA", default))
    if not (folder / "hapt.zip").exists():
        verdict = pytest.fail if os.environ.get("MOA_OSSL_REQUIRE_DATA") else pytest.skip
        verdict(f"no real data at {folder}; set MOA_OSSL_TEST_DATA")
    return folder


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    if not (path := shutil.which("chromium")):
        verdict = pytest.fail if os.environ.get("MOA_OSSL_REQUIRE_DATA") else pytest.skip
        verdict("there is no chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def hapt(real_data):
    return moa_ossl.load(real_data / "hapt.zip")


@pytest.fixture(scope="session")
def small():
    return moa_ossl.simulate(users=4, seconds=8)


@pytest.fixture(scope="session")
def small_folder(small, tmp_path_factory):
    return write_hapt(small, tmp_path_factory.mktemp("hapt"))


@pytest.fixture(scope="session", params=["paper", "personal"])
def method(request):
    return {"paper": moa_ossl.PaperMethod, "personal": moa_ossl.PersonalMethod}[request.param]()


@pytest.fixture(scope="session")
def everyday():
    return moa_ossl.Model.everyday()


@pytest.fixture(scope="session")
def model(small, method):
    return moa_ossl.train(small.only("1-3"), method)
