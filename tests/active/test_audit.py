import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skmemc import SemiSupervisedSDPClassifier, audit, read_journal
from skmemc.active._audit_interval import estimate, lower_bound
from skmemc.active._audit_sample import draw_sample
from skmemc.datasets import make_sbm

ADJACENCY, TRUTH = make_sbm(300, 2, 8, 4, random_state=0)
KNOWN = np.arange(0, 300, 15)


@pytest.fixture(scope="module")
def model():
    return SemiSupervisedSDPClassifier(ADJACENCY, random_state=0).fit(KNOWN, TRUTH[KNOWN])


@cache
def bound(hits, size):
    return lower_bound(np.array(hits), np.full(5, 10), np.full(5, size), 0.025)


@pytest.mark.parametrize("size", [15, 2000])
@pytest.mark.parametrize(
    "shares",
    [[share] * 5 for share in (0.3, 0.5, 0.8, 0.9, 0.94, 0.99)]
    + [[0.5, 0.7, 0.8, 0.95, 1], [1, 1, 1, 1, 0.6], [0, 0.05, 1, 1, 0.95]],
    ids=str,
)
def test_the_interval_covers_and_is_no_wider_than_the_exact_binomial(shares, size):
    right = np.rint(np.multiply(shares, size)).astype(int)
    draws = np.random.default_rng(0).hypergeometric(right, size - right, 10, (3000, 5))
    low = np.array([bound(tuple(hits), size) for hits in np.sort(draws)])
    high = 5 * size - np.array([bound(tuple(misses), size) for misses in np.sort(10 - draws)])
    assert np.mean((low <= right.sum()) & (right.sum() <= high)) >= 0.94
    exact = np.diff([stats.binomtest(k, 50).proportion_ci() for k in range(51)]).ravel()
    chances = stats.binom.pmf(range(51), 50, right.mean() / size)
    assert np.mean(high - low) / (5 * size) <= exact @ chances


def test_bounds_agree_with_what_was_seen():
    rng = np.random.default_rng(0)
    for _ in range(500):
        sizes = np.full(5, rng.choice([10, 11, 50, 10**6])) + rng.integers(0, 2, 5)
        asked = np.minimum(rng.choice([1, 8, 10, 11, 3000]) + rng.integers(0, 2, 5), sizes)
        hits = rng.binomial(asked, rng.choice([0, 0.5, 1], 5))
        loose, tight = (lower_bound(hits, asked, sizes, risk) for risk in (1e-6, 0.25))
        assert hits.sum() <= loose <= tight <= estimate(hits, asked, sizes) + 1e-6


def test_every_node_is_as_likely_to_be_asked_at_any_length():
    keys, confidence = list(map(str, range(110))), np.linspace(0, 1, 110).round(1)
    orders = [draw_sample(keys, np.arange(110) >= 100, confidence, seed) for seed in range(1500)]
    for length in 1, 7, 50:
        counts = np.bincount(np.concatenate([rows[:length] for rows, _ in orders]))
        assert len(counts) == 100 and stats.chisquare(counts).pvalue > 0.001
    rows, strata = orders[0]
    assert np.bincount(strata[:50]).tolist() == [10] * 5
    assert confidence[rows[strata == 0]].max() <= confidence[rows[strata == 1]].min()


def test_audits_of_a_real_fit_hold_its_accuracy_and_leave_it_alone(model):
    accuracy, before = model.score(range(300), TRUTH), pickle.dumps(model.to_frame())
    checks = [audit(model, TRUTH, 50, random_state=seed) for seed in range(200)]
    assert np.mean([check.low <= accuracy <= check.high for check in checks]) >= 0.92
    assert np.mean([check.accuracy for check in checks]) == pytest.approx(accuracy, abs=0.015)
    assert checks[0].answers == TRUTH[checks[0].nodes].tolist()
    assert len({*checks[0].nodes, *KNOWN}) == 70
    assert pickle.dumps(model.to_frame()) == before

    whole = audit(model, TRUTH, 1000)
    assert whole.low == whole.accuracy == whole.high == pytest.approx(accuracy)


def test_skipping_just_the_errors_does_not_flatter(model):
    truth = np.where(np.arange(300) % 3 == 1, 7, model.transduction_)
    check = audit(model, lambda node: None if truth[node] == 7 else truth[node], 50, random_state=0)
    assert check.low < 2 / 3 and check.high == 1
    assert len(check.nodes) + len(check.skipped) == 50 and set(truth[check.skipped]) == {7}
    nothing = audit(model, lambda node: None, 5)
    assert np.isnan(nothing.accuracy) and (nothing.low, nothing.high) == (20 / 300, 1)


@pytest.mark.parametrize("ending", [StopIteration, KeyboardInterrupt])
def test_a_journal_resumes_the_same_sample_without_a_seed(model, tmp_path, ending):
    path, asked = tmp_path / "audit.jsonl", []

    def oracle(node):
        if len(asked) == 12:
            asked.append(None)
            raise ending
        asked.append(node)
        return TRUTH[node]

    try:
        first = audit(model, oracle, 50, journal=path, random_state=3)
    except KeyboardInterrupt as error:
        first = error.partial_result
    assert first == audit(model, TRUTH, 12, random_state=3)
    assert audit(model, oracle, 50, journal=path) == audit(model, TRUTH, 50, random_state=3)
    assert len(asked) == 51 and len(read_journal(path)) == 50


def test_an_estimator_that_was_taught_the_answers_gets_a_fresh_sample(model):
    longer = audit(model, TRUTH, 60, random_state=0).nodes
    known = [*KNOWN, *longer[:30]]
    taught = SemiSupervisedSDPClassifier(ADJACENCY).fit(known, TRUTH[known])
    assert len(set(audit(taught, TRUTH, 30, random_state=0).nodes) & set(longer)) < 12


def test_a_pipeline_of_feature_rows():
    X = np.random.default_rng(0).normal(size=(40, 2))
    truth = (X[:, 0] > 0).astype(int)
    pipeline = make_pipeline(StandardScaler(), SemiSupervisedSDPClassifier())
    pipeline.fit(X, np.where(np.arange(40) < 10, truth, -1))
    assert audit(pipeline, truth, 30).accuracy == pytest.approx(pipeline.score(X, truth))


def test_bad_input_is_named(model):
    with pytest.raises(ValueError, match="confidence.*95"):
        audit(model, TRUTH, 5, confidence=95)
    with pytest.raises(ValueError, match="'[01]'.*kind of the estimator's classes"):
        audit(model, TRUTH.astype(str), 5)
    for blank in (
        SemiSupervisedSDPClassifier(ADJACENCY),
        SemiSupervisedSDPClassifier(ADJACENCY).fit(KNOWN),
    ):
        with pytest.raises(NotFittedError):
            audit(blank, TRUTH, 5)


@pytest.mark.parametrize(("is_useful", "most_width"), [(True, 0.8), (False, 1.05)])
def test_shares_are_covered_also_for_a_rare_class_and_a_useless_model(is_useful, most_width):
    adjacency, groups = make_sbm(1000, 50, 400, 1, random_state=0)
    truth = np.array(["rare", "some", "most"])[np.digitize(groups, [1, 15])]
    known = np.unique(groups, return_index=True)[1]
    if not is_useful:
        others = np.setdiff1d(range(1000), known)
        truth[others] = np.random.default_rng(0).permutation(truth[others])
    model = SemiSupervisedSDPClassifier(adjacency, random_state=0).fit(known, truth[known])
    actual = np.unique(truth, return_counts=True)[1] / 1000
    checks = [audit(model, truth, 80, random_state=seed).shares for seed in range(200)]
    assert checks[0].index.tolist() == ["most", "rare", "some"]
    share, low, high = np.transpose(checks, (2, 0, 1))
    assert ((low <= actual) & (actual <= high)).mean(axis=0).min() >= 0.93
    np.testing.assert_allclose(share.mean(axis=0), actual, atol=0.01)
    np.testing.assert_allclose(share.sum(axis=1), 1, atol=0.005)
    exact = np.diff([stats.binomtest(k, 80).proportion_ci() for k in range(81)]).ravel()
    binomial = stats.binom.pmf(range(81), 80, actual[:, None]) @ exact
    assert np.mean((high - low) / binomial) <= most_width


def test_shares_are_exact_after_all_nodes_and_leave_room_for_skips(model):
    truth = np.where((np.arange(300) % 15 == 1), 7, TRUTH)  # A class that the model lacks.
    exact = audit(model, truth, 300, random_state=0).shares
    assert exact.index.tolist() == [0, 1, 7]
    for column in "share", "low", "high":
        np.testing.assert_allclose(exact[column], np.bincount(truth)[[0, 1, 7]] / 300)
    shy = audit(model, lambda node: TRUTH[node] or None, 100, random_state=0).shares
    assert (shy.low <= np.bincount(TRUTH) / 300).all() and (
        shy.high >= np.bincount(TRUTH) / 300
    ).all()
    assert audit(model, truth, 0).shares.share.isna().all()


def test_each_source_of_hints_gets_an_interval_from_the_same_questions():
    rng, rows = np.random.default_rng(0), np.arange(300)
    hints = pd.DataFrame({"good": np.where(rng.random(300) < 0.85, TRUTH, 1 - TRUTH)})
    hints["partial"] = np.where(rows % 2, np.where(rng.random(300) < 0.7, TRUTH, 1 - TRUTH), -1)
    model = SemiSupervisedSDPClassifier(ADJACENCY, hints=hints, random_state=0)
    model.fit(KNOWN, TRUTH[KNOWN])
    actual = [(hints["good"] == TRUTH).mean(), (hints["partial"] == TRUTH)[1::2].mean()]

    whole = audit(model, TRUTH, 300).hint_accuracy
    assert whole.index.tolist() == ["good", "partial"] and whole["answers"].tolist() == [280, 140]
    np.testing.assert_allclose(whole[["accuracy", "low", "high"]].T, [actual] * 3)
    checks = [audit(model, TRUTH, 50, random_state=seed) for seed in range(100)]
    accuracy, low, high, _ = np.transpose([check.hint_accuracy for check in checks], (2, 0, 1))
    assert ((low <= actual) & (actual <= high)).mean(axis=0).min() >= 0.92
    np.testing.assert_allclose(accuracy.mean(axis=0), actual, atol=0.02)
    opened = pickle.loads(pickle.dumps(checks[0]))
    pd.testing.assert_frame_equal(opened.hint_accuracy, checks[0].hint_accuracy)
