"""Themes found one after another: how distinct, how well they track, how often exact, and how quick."""

import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
from genomes import SHAPE, genome
from measure import print_table, reference_file, seconds
from quality import values_of
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.linalg import eigh
from scipy.spatial.distance import squareform
from sklearn.decomposition import PCA
from sklearn.metrics import roc_auc_score

import tighten
from tighten import datasets
from tighten.base.subspace import varimax
from tighten.pages.analysis.opening import opening_settings
from tighten.pages.analysis.problem import Problem

K, SIZE = 8, 10
FOLDS, REWEIGHTINGS = 4, 4
MODULES = (40, 20, 10, 6, 4)
RESPONDERS = {"FKBP5", "ZBTB16", "PER1", "KLF15", "DUSP1", "CRISPLD2"}
RUNS = 20


def standardised(x, like):
    return (x - like.mean(axis=0)) / like.std(axis=0)


def first_components(x, lists):
    """d × k: on each list, its own first principal component."""
    basis = np.zeros((x.shape[1], len(lists)))
    for column, members in enumerate(lists):
        basis[members, column] = np.linalg.svd(x[:, members], full_matrices=False)[2][0]
    return basis


def in_turn(x):
    return tighten.find_themes(x, K, SIZE).basis


def weighted_for_tracking(x):
    """The same lists. Each in turn gets the weights that add most to what the others track."""
    basis, covariance = in_turn(x).copy(), x.T @ x
    for theme in list(range(K)) * REWEIGHTINGS:
        members, others = np.flatnonzero(basis[:, theme]), np.delete(basis, theme, axis=1)
        shared = covariance @ others
        left = covariance[members] - shared[members] @ np.linalg.solve(others.T @ shared, shared.T)
        basis[members, theme] = eigh(left @ left.T, left[:, members])[1][:, -1]
    return basis


def joint(x):
    return np.column_stack([theme.direction for theme in tighten.fit(x, K, K * SIZE).themes])


def average_linkage(x, cuts=None):
    """The cores of the K largest clusters, at the one of the `cuts` of the tree where those track best."""
    correlations = np.corrcoef(x.T)
    tree, bases = linkage(squareform(1 - correlations, checks=False), "average"), []
    for clusters in cut_tree(tree, cuts or range(K, x.shape[1] // 2, K)).T:
        largest = [np.flatnonzero(clusters == it) for it in np.argsort(-np.bincount(clusters))[:K]]
        cores = [it[np.argsort(-correlations[np.ix_(it, it)].sum(axis=0))[:SIZE]] for it in largest]
        bases.append(first_components(x, cores))
    return max(bases, key=lambda basis: tracked(x, x, basis))


def varimax_tops(x):
    rotated = varimax(dense(x))
    return np.where(np.abs(rotated) >= np.sort(np.abs(rotated), axis=0)[-SIZE], rotated, 0)


def dense(x):
    return PCA(K, svd_solver="full").fit(x).components_.T


def tracked(training, x, basis):
    """The share of `x` that the scores predict, by the slopes learnt in `training`."""
    slopes = np.linalg.lstsq(training @ basis, training)[0]
    return 1 - np.sum((x - x @ basis @ slopes) ** 2) / np.sum(x**2)


def purity(basis, sectors):
    """Of those that load most on each theme, the share that are in its main sector."""
    used = basis.any(axis=1)
    counts = pd.crosstab(np.abs(basis[used]).argmax(axis=1), sectors[used])
    return counts.max(axis=1).sum() / used.sum(), counts.idxmax(axis=1).nunique()


def closest_pair(x, basis):
    return np.abs(np.corrcoef((x @ basis).T) - np.eye(basis.shape[1])).max()


def stocks():
    data = datasets.prepare(datasets.load("sp500"))
    x, sectors, rows = standardised(data.values, data.values), data.groups.to_numpy(), []
    methods = {
        "One after another": in_turn,
        "The same lists, weighted to track": weighted_for_tracking,
        "The joint subspace": joint,
        "Average linkage, cut at k clusters": partial(average_linkage, cuts=[K]),
        "Average linkage, at its best cut": average_linkage,
        "Varimax PCA's top ten": varimax_tops,
    }
    for name, method in methods.items():
        held_out = []
        for fold in np.array_split(np.arange(len(x)), FOLDS):
            seen = np.delete(x, fold, axis=0)
            training, unseen = standardised(seen, seen), standardised(x[fold], seen)
            held_out.append([tracked(training, unseen, find(training)) for find in (method, dense)])
        ours, of_dense = np.mean(held_out, axis=0)
        basis = method(x)
        pure, reached = purity(basis, sectors)
        shares = (f"{100 * it:.1f} %" for it in (tracked(x, x, basis), ours, ours / of_dense, pure))
        rows.append([name, *shares, reached, f"{closest_pair(x, basis):.2f}"])
    header = ["Tracking", "Held out", "÷ dense PCA's", "Purity", "Sectors", "Closest pair"]
    print_table([f"Stocks, {K} × {SIZE}", *header], rows)


def genes():
    cells = datasets.prepare(datasets.load("pbmc"))
    scores, types = (
        tighten.find_themes(cells.values, 6, 10).transform(cells.values),
        cells.samples["cell type"],
    )
    areas = np.array([[roc_auc_score(types == it, score) for score in scores.T] for it in types.unique()])
    separated = np.maximum(areas, 1 - areas).max(axis=1)
    rows = [
        ["pbmc, 6 × 10: cell types at an AUC above 0.9", f"{np.sum(separated > 0.9)} of {len(separated)}"]
    ]

    counts = datasets.read(reference_file("airway_counts.csv.gz"))
    airway = datasets.annotate(counts, samples=reference_file("airway_samples.csv"))
    settings = opening_settings("own", airway).changed(remove=["donor"])
    analysis = Problem.of(airway, settings).analyse(settings)
    first = analysis.labels[analysis.following["Theme"] == analysis.names[0]]
    rows.append(
        ["airway without the donors: known genes in or following the first theme", len(RESPONDERS & {*first})]
    )

    modules, whole = np.split(np.arange(sum(MODULES)), np.cumsum(MODULES)[:-1]), 0
    for seed in range(RUNS):
        rng = np.random.default_rng(seed)
        x = rng.standard_normal((300, 500))
        for module in modules:
            x[:, module] += rng.standard_normal((300, 1))
        themes = tighten.find_themes(x, len(MODULES), max(MODULES), scale=True).themes
        whole += sorted(sorted(theme.members) for theme in themes) == [it.tolist() for it in modules]
    rows.append(
        ["Planted modules of 40, 20, 10, 6 and 4: runs with all found and none padded", f"{whole} of {RUNS}"]
    )
    print_table(["Genes", "Result"], rows)


def noise():
    def market(rng):
        return rng.standard_normal((500, 200)) + rng.standard_normal((500, 1)) * rng.uniform(0.4, 1.2, 200)

    kinds = {
        "Normal, 200 × 300": (lambda rng: rng.standard_normal((200, 300)), {"scale": True}),
        "Normal, 20 × 900, unequal variances": (
            lambda rng: rng.normal(0, rng.lognormal(0, 0.4, 900), (20, 900)),
            {},
        ),
        "t₃ with shared volatility": (
            lambda rng: rng.standard_t(3, (300, 200)) * rng.lognormal(0, 0.5, (300, 1)),
            {"scale": True},
        ),
        "Log counts": (lambda rng: np.log1p(rng.poisson(rng.lognormal(-1, 1, 400), (300, 400))), {}),
        "A market with no groups": (market, {"scale": True, "market": True}),
    }
    rows = []
    for name, (draw, options) in kinds.items():
        found = [
            tighten.find_themes(draw(np.random.default_rng(it)), K, SIZE, test=True, **options)
            for it in range(RUNS)
        ]
        rows.append([name, f"{sum(theme.stands_out for it in found for theme in it.themes)} of {K * RUNS}"])
    print_table(["Noise", "Themes that stand out"], rows)


def proofs():
    rows, everything = [], []
    for name in ("sp500", "pbmc", "tissue", "golub", "colon", "lymphoma", "all_leukemia"):
        x = datasets.load(name).values if name == "tissue" else values_of(name)
        themes = tighten.find_themes(x, K, SIZE, scale=name == "sp500", prove=True).themes
        shares = np.array([theme.fit.explained / theme.fit.upper_bound for theme in themes])
        rows.append((name, shares))
        everything.extend(shares)
    print_table(
        [f"{K} × {SIZE}, as each opens", "Proved the best", "Mean share of the ceiling", "Worst"],
        [
            [
                name,
                f"{np.sum(it > 1 - 1e-7)} of {len(it)}",
                f"{100 * it.mean():.2f} %",
                f"{100 * it.min():.2f} %",
            ]
            for name, it in [*rows, ("All", np.array(everything))]
        ],
    )


def peak_bytes(function):
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def speed():
    wide, rows = genome(*SHAPE), []
    cases = [
        ("Stocks", values_of("sp500"), True, 25),
        ("{} × {:,}".format(*SHAPE), wide, False, 3),
        ("The same, standardised", wide, True, 3),
    ]
    for name, x, scale, repeats in cases:
        given = x / x.std(axis=0) if scale else x
        ours = partial(tighten.find_themes, x, K, SIZE, scale=scale)
        took, yardstick = seconds(ours, repeats), seconds(partial(PCA(K, random_state=0).fit, given), repeats)
        memory = peak_bytes(ours) / peak_bytes(partial(tighten.fit, x, K, K * SIZE, scale=scale))
        rows.append([name, f"{took:.3f}", f"{took / yardstick:.2f}", f"{memory:.2f}"])
    print_table([f"{K} × {SIZE}", "Seconds", "× dense PCA", "Peak memory ÷ fit's"], rows)


def main():
    speed()
    stocks()
    genes()
    noise()
    proofs()
