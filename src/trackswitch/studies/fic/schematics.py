"""Figure 1, the state model, and the supplement's figure 1, one binary split."""

from typing import Any

import numpy as np

from trackswitch.api.tracks import movies_of
from trackswitch.methods.fic.family import Family
from trackswitch.methods.fic.likelihood import Model
from trackswitch.methods.fic.observations import Observations
from trackswitch.methods.fic.search import merging_loss
from trackswitch.plots.style import PALETTE
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.states import State, true_changes
from trackswitch.studies.contract import Context, Item
from trackswitch.studies.fic.panels import draw_trace
from trackswitch.studies.fic.simulated import States, parsed, segmented, traces
from trackswitch.studies.figures import COLUMN, legend_below, print_figure
from trackswitch.studies.parameters import Count
from trackswitch.support.errors import InputError


def state_model(context: Context, *, states: States, model: str = "LLLL", **options: Any) -> Item:
    """Figure 1: states that each show one parameter at work."""
    result = segmented(context, next(traces(context, states, 1)), options, model=model)
    figure, axes = print_figure(1, 1, 2.4)
    draw_trace(axes, result.points, "x", 0.6)
    truth, before = parsed(states, 1), State(steps=1)
    for state, start in zip(truth, [0, *true_changes(truth)], strict=True):
        new = [
            f"{name} = {np.ravel(value)[0]:g}"
            for name, value in state.model_dump(exclude={"steps"}).items()
            if value != getattr(before, name) or (name == "variance" and not start)
        ]
        place, before = axes.get_xaxis_transform(), state
        axes.text(start + state.steps / 2, 0.02, "\n".join(new), transform=place, ha="center")
    axes.margins(y=0.25)
    return Item(figure=figure)


def binary_split(context: Context, *, states: States, elsewhere: Count) -> Item:
    """Figure 1 of the supplement: the change in information at every place of one split."""
    (movie,) = movies_of(next(traces(context, states, 1)))
    variance, last = parsed(states, 1)[0].variance, len(movie.frames) - 2
    if elsewhere > last or not variance:
        raise InputError(f"give the first state a variance above 0, and elsewhere at most {last}.")
    observations, signal = Observations(Pieces.split(movie), False), movie.positions[1:, 0]
    model = Model.initial(observations, Family(1 / variance, 0.0, "L"))
    places = np.arange(1, len(signal))
    first = np.zeros_like(places)
    change = -merging_loss(model, first, places, first + len(signal))
    best = int(places[change.argmin()])

    figure, (top, bottom) = print_figure(2, 1, 3.4, COLUMN, sharex=True)
    top.plot(movie.frames[1:], signal, ".", markersize=2)
    bottom.plot(places, change, color="black")
    for place, colour, label in ((best, PALETTE[1], "best"), (elsewhere, PALETTE[2], "another")):
        levels = np.repeat([signal[:place].mean(), signal[place:].mean()], 2)
        top.plot([0, place, place, len(signal)], levels, color=colour, label=f"{label} split")
        bottom.axvline(place, color=colour, linestyle="--")
    top.set(ylabel="x")
    bottom.set(xlabel="frame", ylabel="change in information (nats)")
    legend_below(figure)
    return Item(figure=figure)
