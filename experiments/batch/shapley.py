"""Exact Shapley shares."""

from math import comb

import numpy as np

from olg_support.arrays import Floats


def shapley_shares(worth: Floats) -> Floats:
    """Each player's gain on joining, averaged over every order of joining. The shares sum to worth[-1] - worth[0].

    Row `c` of `worth` is the coalition that holds player `p` if bit `p` of `c` is set. Further axes are kept.
    """
    players = len(worth).bit_length() - 1
    coalitions = np.arange(len(worth))
    weights = np.array([1 / (players * comb(players - 1, size)) for size in range(players)])
    shares = []
    for player in range(players):
        others = coalitions[coalitions & (1 << player) == 0]
        shares.append(weights[np.bitwise_count(others)] @ (worth[others | (1 << player)] - worth[others]))
    return np.array(shares)
