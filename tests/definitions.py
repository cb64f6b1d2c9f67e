"""The paper's definitions as plain loops, sharing no code with the package."""

from itertools import combinations, product

import numpy as np


def random_layers(seed, n_nodes, n_layers, density=0.35, weighted=False):
    rng = np.random.default_rng(seed)
    shape = (n_layers, n_nodes, n_nodes)
    upper = np.triu((rng.random(shape) < density) * (rng.uniform(0.1, 5, shape) if weighted else 1.0), k=1)
    return upper + upper.transpose(0, 2, 1)


def supra(layers, eps=0.0, omega=None):
    """The supra-adjacency matrix, indexed [k, i, m, j]."""
    A = [layer / layer[layer > 0].mean() if layer.any() else layer for layer in np.asarray(layers, dtype=float)]
    L, N = len(A), len(A[0])
    out = np.zeros((L, N, L, N))
    for k, i, m, j in np.ndindex(out.shape):
        if k == m:
            out[k, i, m, j] = A[k][i, j]
        elif i == j:
            out[k, i, m, j] = sum(min(A[k][i, h], A[m][i, h]) for h in range(N)) if omega is None else omega
        if i == j:
            out[k, i, m, j] += eps
    return out


def dissimilarity(layers, t, eps=1.0, omega=None):
    A = supra(layers, eps, omega)
    L, N = A.shape[:2]
    kappa = A.sum(axis=(2, 3))
    P = np.linalg.matrix_power((A / kappa[:, :, None, None]).reshape(L * N, L * N), t).reshape(A.shape)
    S = np.zeros(A.shape)
    for k, i, m, j in np.ndindex(A.shape):
        for h in range(N):
            if k != m:
                S[k, i, m, j] += (P[k, i, k, h] / kappa[k, h] ** 0.5 - P[m, j, m, h] / kappa[m, h] ** 0.5) ** 2
                S[k, i, m, j] += (P[k, i, m, h] / kappa[m, h] ** 0.5 - P[m, j, k, h] / kappa[k, h] ** 0.5) ** 2
            for other in range(L):
                if k == m or other not in (k, m):
                    S[k, i, m, j] += (P[k, i, other, h] - P[m, j, other, h]) ** 2 / kappa[other, h]
    return np.sqrt(S).reshape(L * N, L * N)


def constrained_linkage(S, adjacency):
    """Every mean is taken afresh from S; of tied pairs, the one with the lowest rows merges."""
    clusters, merges = {a: [a] for a in range(len(S))}, []
    while True:
        pairs = [
            (S[np.ix_(A, B)].mean(), sorted([min(A), min(B)]), a, b)
            for (a, A), (b, B) in combinations(clusters.items(), 2)
            if adjacency[np.ix_(A, B)].any()
        ]
        if not pairs:
            return np.reshape(merges, (-1, 4))
        limit = min(pairs)[0] * (1 + 1e-8) + 1e-14
        height, _, a, b = min((pair for pair in pairs if pair[0] <= limit), key=lambda pair: pair[1])
        clusters[len(S) + len(merges)] = members = clusters.pop(a) + clusters.pop(b)
        merges.append([a, b, height, len(members)])


def modularity(layers, labels, gamma=1.0, omega=None):
    A = supra(layers, omega=omega)
    total = 0.0
    for (k, i), (m, j) in product(np.ndindex(labels.shape), repeat=2):
        if labels[k, i] == labels[m, j]:
            total += A[k, i, m, j]
            if k == m and A[k, :, k].any():
                total -= gamma * A[k, i, k].sum() * A[k, j, k].sum() / A[k, :, k].sum()
    return total / A.sum() if A.any() else 0.0


def same_partition(x, y):
    x, y = np.ravel(x), np.ravel(y)
    return len(set(zip(x, y))) == len(set(x)) == len(set(y))
