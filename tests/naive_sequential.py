"""The sequential paper's equations, transcribed plainly and slowly, to check the kernels by."""

import math

import numpy as np


def statistic(positions, frames):
    """Equation 3.1, from the first of these points, with the time that really elapsed."""
    reach = max(np.linalg.norm(point - positions[0]) for point in positions[1:])
    rates = [
        np.sum((positions[j] - positions[j - 1]) ** 2) / abs(frames[j] - frames[j - 1])
        for j in range(1, len(positions))
    ]
    variance = np.mean(rates) / positions.shape[1]
    return reach / math.sqrt(abs(frames[-1] - frames[0]) * variance)


def before_and_after(positions, frames, k):
    """Equation 4.1, by index."""
    before, after = {}, {}
    for i in range(k, len(positions) - k):
        before[i] = statistic(positions[i - k : i + 1][::-1], frames[i - k : i + 1][::-1])
        after[i] = statistic(positions[i : i + k + 1], frames[i : i + k + 1])
    return before, after


def extremes(positions, k, rank):
    """The two random variables of equation 5.3."""
    before, after = before_and_after(positions, np.arange(len(positions)), k)
    c, lows, highs = k // 2, [], []
    for i in range(k, len(positions) - k - c + 1):
        lows.append(sorted(min(before[j], after[j]) for j in range(i, i + c))[rank - 1])
        highs.append(sorted(max(before[j], after[j]) for j in range(i, i + c))[-rank])
    return min(lows), max(highs)


def change_points(positions, frames, k, lower, upper, c=None, needed=None):
    """Procedure 1; returns indices."""
    before, after = before_and_after(positions, frames, k)

    def decide(value):
        return 1 if value < lower else 2 if value > upper else 0

    c = c or k // 2

    def dense(start):
        inside = start + c - 1 in before
        flags = (decide(after[j]) != decide(before[j]) for j in range(start, start + c))
        return inside and sum(flags) >= (needed or math.ceil(0.75 * c))

    found, i = [], k
    while i in before:
        if dense(i):
            last = i
            while dense(last + 1):
                last += 1
            found.append(max(range(i, last + c), key=lambda j: abs(before[j] - after[j])))
            i = last + c
        else:
            i += 1
    return found
