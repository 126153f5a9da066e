"""Other libraries' detectors. Each gives, for every penalty, the steps at which a track changes."""

import numpy as np

from trackswitch.support.ragged import Floats, Ints

_FEWEST_STEPS = 3


def ruptures_mean(steps: Floats, penalties: list[float], seed: int) -> list[Ints]:
    """Changes in the mean of (steps, dimension) steps, in units of their standard deviation."""
    return _kernel_cpd(steps / np.sqrt(steps.var(axis=0).mean()), penalties)


def ruptures_size(steps: Floats, penalties: list[float], seed: int) -> list[Ints]:
    """Changes in the mean of the logarithm of the squared step."""
    squares = (steps**2).sum(axis=1)
    return _kernel_cpd(np.log(squares + 1e-9 * squares.mean()), penalties)


def _kernel_cpd(signal: Floats, penalties: list[float]) -> list[Ints]:
    from ruptures import KernelCPD

    fitted = KernelCPD("linear", min_size=_FEWEST_STEPS).fit(signal)
    return [np.array(fitted.predict(pen=penalty)[:-1], np.int64) for penalty in penalties]


def hmmlearn_states(steps: Floats, penalties: list[float], seed: int) -> list[Ints]:
    """The Viterbi path of two Gaussian states, if they gain over one by the penalty, in nats.

    It keeps the better of two starts: states that differ in variance, and in velocity.
    """
    from hmmlearn.hmm import GaussianHMM

    steps = (steps - steps.mean(axis=0)) / np.sqrt(steps.var(axis=0).mean())
    window = min(30, len(steps) // 2)
    path = np.cumsum(steps, axis=0)
    velocities = (path[window:] - path[:-window]) / window
    fastest = velocities[np.linalg.norm(velocities, axis=1).argmax()]
    models = []
    for means, variances in ((0 * fastest, [0.5, 1.5]), (fastest, [1.0, 1.0])):
        model = GaussianHMM(2, "spherical", n_iter=25, tol=0.05, init_params="", random_state=seed)
        model.n_features = steps.shape[1]
        model.startprob_, model.transmat_ = np.full(2, 0.5), np.array([[0.98, 0.02], [0.02, 0.98]])
        model.means_, model.covars_ = np.stack([0 * means, means]), np.array(variances)
        model.fit(steps)
        if np.allclose(model.transmat_.sum(axis=1), 1):
            models.append((model.score(steps), model))
    if not models:
        return [np.empty(0, np.int64)] * len(penalties)
    score, best = max(models, key=lambda pair: pair[0])
    gain = score + steps.size / 2 * (1 + np.log(2 * np.pi))
    changes = np.flatnonzero(np.diff(best.predict(steps))) + 1
    return [changes if gain > penalty else changes[:0] for penalty in penalties]


PEERS = {
    "ruptures-mean": ruptures_mean,
    "ruptures-size": ruptures_size,
    "hmmlearn": hmmlearn_states,
}
