"""Figure 1, the state model, and the supplement's figure 1, one binary split."""

import numpy as np

from trackswitch.api.tracks import movies_of
from trackswitch.methods.fic.family import Family
from trackswitch.methods.fic.likelihood import Model
from trackswitch.methods.fic.observations import Observations
from trackswitch.methods.fic.search import merging_loss
from trackswitch.plots.style import PALETTE, new_figure
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.states import true_changes
from trackswitch.studies.contract import Context, Finding, Item
from trackswitch.studies.fic.panels import draw_trace, standard_error, with_variance
from trackswitch.studies.fic.simulated import States, parsed, segmented, traces


def state_model(context: Context, *, states: States) -> Item:
    """Figure 1: four states, each of which shows one parameter at work."""
    result, truth = (
        segmented(context, next(traces(context, states, 1)), model="LLLL"),
        parsed(states),
    )
    figure, axes = new_figure(panel=(9, 3.4))
    draw_trace(axes, result.points, "x", 0.7)
    segments, findings = with_variance(result.segments), []
    shown = {"variance": "variance", "coupling": "coupling", "level": "level_x", "slope": "slope_x"}
    starts = [0, *true_changes(truth)]
    for (name, column), state, start in zip(shown.items(), truth, starts, strict=False):
        middle, wanted = start + state.steps / 2, getattr(state, name)
        row = int(np.searchsorted(segments["end_frame"], middle))
        value, error = segments[column][row], standard_error(segments, column)[row]
        text = f"fitted {value:.3g} ± {error:.2g}, simulated {wanted:g}"
        findings.append(Finding(name, bool(abs(value - wanted) <= 3 * error), text))
        place = axes.get_xaxis_transform()
        axes.text(middle, 0.02, f"{name} = {wanted:g}", transform=place, ha="center")
    return Item(findings=findings, figure=figure)


def binary_split(context: Context, *, states: States, elsewhere: int) -> Item:
    """Figure 1 of the supplement: the change in information at every place of one split."""
    (movie,) = movies_of(next(traces(context, states, 1)))
    observations, signal = Observations(Pieces.split(movie), False), movie.positions[1:, 0]
    model = Model.initial(observations, Family(1 / parsed(states)[0].variance, 0.0, "L"))
    places = np.arange(1, len(signal))
    first = np.zeros_like(places)
    change = -merging_loss(model, first, places, first + len(signal))
    best, truth = int(places[change.argmin()]), true_changes(parsed(states))[0]

    figure, (top, bottom) = new_figure(2, panel=(6.5, 2.5), sharex=True)
    top.plot(movie.frames[1:], signal, ".", markersize=3)
    bottom.plot(places, change, color="black")
    for place, colour, label in ((best, PALETTE[1], "best"), (elsewhere, PALETTE[2], "another")):
        levels = np.repeat([signal[:place].mean(), signal[place:].mean()], 2)
        top.plot([0, place, place, len(signal)], levels, color=colour, label=f"{label} split")
        bottom.axvline(place, color=colour, linestyle="--")
    top.set(ylabel="x")
    top.legend(frameon=False)
    bottom.set(xlabel="frame", ylabel="change in information (nats)")
    squares = [signal[:j].var() * j + signal[j:].var() * (len(signal) - j) for j in places]
    fitted = int(places[np.argmin(squares)])
    text = f"least information at frame {best}, best direct fit at {fitted}, true change at {truth}"
    return Item(findings=[Finding("least information", best == fitted, text)], figure=figure)
